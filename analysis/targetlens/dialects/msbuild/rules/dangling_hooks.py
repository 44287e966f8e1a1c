"""`BeforeTargets` and `AfterTargets` that name no target. MSBuild passes over them in silence."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import lru_cache

from targetlens.dialects.msbuild.data.names import known_targets
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.certainty import is_private
from targetlens.dialects.msbuild.rules.missing_targets import lacks_a_workload
from targetlens.model import Code, Diagnostic, Reference, Role, Severity
from targetlens.model.checks import ProjectCheck
from targetlens.rules.context import Context, fact, loading_alone
from targetlens.rules.names.likeness import is_clear_typo
from targetlens.rules.suggestions import change_to
from targetlens.spelling import nearest
from targetlens.syntax import Element

# Each is sought among all targets.
_MOST_SUGGESTIONS = 200


def find(context: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    index, count = context.project.index, 0
    for hook in (each for each in index.own_targets.values() if each.has_hooks):
        references = index.references.held_by(hook)
        problems = [found for each in references if (found := _problem(context, each, count < _MOST_SUGGESTIONS))]
        count += bool(problems)
        yield from problems


@fact(loading_alone, uses_values=False)
def _nearest_target(context: Context[MSBuildProject]) -> Callable[[str], str | None]:
    names = [target.name for build in context.builds for target in build.project.targets.values()]
    names += known_targets() if context.project.is_fragment else ()
    return lru_cache(2 * _MOST_SUGGESTIONS)(lambda name: nearest(name, names))


def _problem(context: Context[MSBuildProject], reference: Reference, advises: bool) -> Diagnostic | None:
    name, project = reference.name, context.project
    if reference.role not in (Role.BEFORE, Role.AFTER) or not isinstance(name, str) or project.find(name):
        return None
    if reference.is_literal and (problem := _wrong_separator(context, reference)):
        return problem
    outer = project.outer or project
    builds = [outer, *outer.inner]
    if any(not each.is_complete or each.find(name) for each in builds) or is_private(project, reference):
        return None
    is_well_known = name.lower() in map(str.lower, known_targets())
    if is_well_known and project.is_fragment:
        return None
    is_doubted = not is_well_known and not lacks_a_workload(context)
    near = _nearest_target(context.outer or context)(name) if is_doubted and advises else None
    if reference.holder and near == reference.holder.name:
        near = None
    message = f"There is no target named '{name}', so this hook does nothing"
    if near is None:
        message += " unless a package or another project's imports bring one."
        return Diagnostic(reference.span, Severity.HINT, Code.DANGLING_HOOK, message, depends_on_importer=True)
    fixes = [change_to(near, reference.span)] * reference.is_literal
    message += f". Did you mean '{near}'?"
    is_typo = is_clear_typo(name, near)
    return Diagnostic(reference.span, Severity.WARNING, Code.DANGLING_HOOK, message, (), fixes, True, is_typo)


def _wrong_separator(context: Context[MSBuildProject], reference: Reference) -> Diagnostic | None:
    names = re.findall(r"[^\s,|]+", str(reference.name))
    projects = [each.project for each in (context.outer or context).builds]
    if not names or any(each.find(str(reference.name)) for each in projects):
        return None
    if not all(any(each.find(name) for each in projects) for name in names):
        return None
    message = (
        "Only a semicolon separates targets, so MSBuild reads this as one unknown name, and the hook does nothing."
    )
    fixes = [change_to(";".join(names), reference.span)]
    return Diagnostic(reference.span, Severity.WARNING, Code.DANGLING_HOOK, message, (), fixes)


def _anchors(target: Element) -> object:
    return target.get("BeforeTargets"), target.get("AfterTargets")


CHECK = ProjectCheck(find, reads=_anchors)
