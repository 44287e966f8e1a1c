"""Targets of the user's that a later definition replaces."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import count

from targetlens.dialects.msbuild.editor.written import outline_of
from targetlens.dialects.msbuild.loading.evaluation import TargetDefinition
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.reading_order import ReadingOrder, file_of
from targetlens.model import Code, Diagnostic, Edit, Fix, Related, Severity
from targetlens.model.checks import ProjectCheck
from targetlens.rules.context import Context
from targetlens.syntax import Span
from targetlens.syntax.escapes import escape

_OVERRIDE_POINT = re.compile("(before|after)(build|rebuild|clean|compile|resolvereferences|resgen|publish)")


def find(context: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    project = context.project
    evaluation, order = project.evaluation, ReadingOrder(project)
    for lost in project.overridden():
        if isinstance(lost, TargetDefinition) and project.index.is_own(lost.element):
            winner = evaluation.targets[lost.key]
            if _is_unintended(project, order, lost, winner):
                yield _overridden(project, order, lost, winner)
    root = evaluation.entry.root
    # With no SDK to read, it is still certain that its empty targets come after the project's body.
    if evaluation.toolset.folder is None and root and (root.get("Sdk") or "").startswith("Microsoft.NET.Sdk"):
        for key, lost in project.index.own_targets.items():
            if _OVERRIDE_POINT.fullmatch(key) and lost.element.document is evaluation.entry:
                message = f"'{lost.name}' never runs: the SDK defines it again after the project's body."
                yield _with_hook_fix(project, lost, message, "", ())


def _is_empty(target: TargetDefinition) -> bool:
    element = target.element
    return target.is_switched_off or not (element.children or target.has_hooks or element.get("DependsOnTargets"))


def _is_unintended(
    project: MSBuildProject, order: ReadingOrder, lost: TargetDefinition, winner: TargetDefinition
) -> bool:
    document = lost.element.document
    is_in_entry = document is project.evaluation.entry
    if document is winner.element.document:
        return True
    # An empty definition in a shared file is there to be replaced.
    if not project.index.is_own(winner.element):
        return is_in_entry or not _is_empty(lost) or bool(_OVERRIDE_POINT.fullmatch(lost.key))
    # Among the user's own files, replacing what one has imported is the way to customise it.
    return not _is_empty(lost) and any(each.document is document for each in order.importers(winner.element.document))


def _overridden(
    project: MSBuildProject, order: ReadingOrder, lost: TargetDefinition, winner: TargetDefinition
) -> Diagnostic:
    related = [Related(winner.name_span, "This definition wins")]
    if winner.element.document is lost.element.document:
        message = (
            f"This '{lost.name}' never runs: a later definition in this file replaces it, whatever their conditions. "
            "Give them different names, or merge them."
        )
        return Diagnostic(lost.name_span, Severity.WARNING, Code.OVERRIDDEN_TARGET, message, related)
    message = f"This '{lost.name}' never runs: {file_of(project, winner.element)} is read later and defines it again."
    place = None if _is_idle(project, lost) else order.later_place(lost.element, winner.element)
    if _is_empty(lost) and not _OVERRIDE_POINT.fullmatch(lost.key):
        advice = f"To switch that one off, move this {place}." if place else "It can be removed."
        return Diagnostic(lost.name_span, Severity.WARNING, Code.OVERRIDDEN_TARGET, f"{message} {advice}", related)
    return _with_hook_fix(
        project, lost, message, f" To replace that one instead, move it {place}." if place else "", related
    )


def _is_idle(project: MSBuildProject, lost: TargetDefinition) -> bool:
    """The plain SDK's Publish runs neither of its override points."""
    is_point = lost.key in ("beforepublish", "afterpublish")
    return is_point and not (
        "publish" in project.evaluation.targets and lost.key in project.index.graph.below(["publish"])
    )


def _hook_for(project: MSBuildProject, lost: TargetDefinition) -> tuple[str, str]:
    """The attribute and the anchor that run a target when the lost one was meant to."""
    point = _OVERRIDE_POINT.fullmatch(lost.key)
    winner = project.find(lost.name)
    name = winner.name if winner else lost.name
    if point is None:
        return "AfterTargets", name
    if point[1] == "before":
        # A hook before Build itself would run after all of Build's dependencies.
        is_idle = _is_idle(project, lost) and project.is_sdk_style
        return "BeforeTargets", "PrepareForPublish" if is_idle else name
    # With several frameworks, a hook on Build would run once more, in the outer build.
    is_safe = point[2] == "publish" or (point[2] == "build" and project.outer is None)
    return "AfterTargets", point[2].capitalize() if is_safe else name


def _own_uses(project: MSBuildProject, lost: TargetDefinition) -> list[Span]:
    """Where the user names an override point and means their own target."""
    if not _OVERRIDE_POINT.fullmatch(lost.key):
        return []
    holders = (None, *project.targets.values(), *(each for each in project.overridden() if each is not lost))
    uses = (each for holder in holders for each in project.references(holder) if each.is_literal and not each.project)
    named = (each.span for each in uses if isinstance(each.name, str) and project.key(each.name) == lost.key)
    return [each for each in dict.fromkeys(named) if not project.is_library(each.path)]


def _with_hook_fix(
    project: MSBuildProject, lost: TargetDefinition, message: str, more: str, related: Sequence[Related]
) -> Diagnostic:
    names = (f"Custom{lost.name}{number if number > 1 else ''}" for number in count(1))
    name = next(each for each in names if not project.find(each))
    span, written = lost.name_span, lost.element.attribute("Name")
    renamed = [Edit(each, escape(name, each)) for each in (span, *_own_uses(project, lost))]
    edits = [each for each in renamed if each.span.document in (span.document, project.evaluation.entry)]
    elsewhere = [each for each in renamed if each not in edits]
    if lost.has_hooks or written is None:
        advice, title = "Give it a name of its own.", f"Rename to '{name}'"
    else:
        attribute, anchor = _hook_for(project, lost)
        quote, end = written.span.text[-1], written.span._replace(first=written.span.last)
        edits.append(Edit(end, f" {attribute}={quote}{escape(anchor, span)}{quote}"))
        advice = f'Give it a name of its own and {attribute}="{anchor}".'
        title = f"Turn into the hook '{name}' with {attribute}=\"{anchor}\""
    fix = Fix(title, edits, edits_if_unshared=elsewhere)
    return Diagnostic(span, Severity.WARNING, Code.OVERRIDDEN_TARGET, f"{message} {advice}{more}", related, [fix])


CHECK = ProjectCheck(find, reads=outline_of)
