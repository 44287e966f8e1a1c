"""In a project that is not all there, a name of a target that is clearly a typo. What is missing will not have it."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.data.names import known_targets
from targetlens.dialects.msbuild.editor.written import outline_of
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.model import Code, Diagnostic, Role, Severity
from targetlens.model.checks import ProjectCheck
from targetlens.rules.context import Context
from targetlens.rules.names.likeness import is_clear_typo
from targetlens.rules.suggestions import maybe_change_to
from targetlens.spelling import nearest

# Each is sought among all targets.
_MOST_SOUGHT = 200


def find(context: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    project = context.project
    if project.is_complete:
        return
    index, builds = project.index, [each.project for each in context.root.all_builds]
    references = (each for holder in (None, *index.own_targets.values()) for each in index.references.held_by(holder))
    absent = [
        each
        for each in references
        if each.is_literal and each.project is None and each.role is not Role.MENTIONS
        if not project.is_library(each.span.path) and not any(build.find(str(each.name)) for build in builds)
    ]
    names = [*(each.name for each in project.targets.values()), *known_targets()] if absent else []
    for reference in absent[:_MOST_SOUGHT]:
        name = str(reference.name)
        near = _meant(context, name, names)
        if not near or (reference.holder and near == reference.holder.name):
            continue
        is_hook = reference.role in (Role.BEFORE, Role.AFTER)
        message = f"No file that could be read has a target named '{name}'. Did you mean '{near}'?"
        code, fixes = Code.DANGLING_HOOK if is_hook else Code.MISSING_TARGET, [maybe_change_to(near, reference.span)]
        yield Diagnostic(reference.span, Severity.WARNING, code, message, (), fixes, stands_alone=True)


def _meant(context: Context[MSBuildProject], name: str, names: list[str]) -> str | None:
    project, parts = context.project, re.findall(r"[^\s,]+", name)
    if len(parts) > 1 and all(each.lower() in map(str.lower, names) for each in parts):
        return ";".join(parts)
    if name.endswith("DependsOn") and name.lower() in project.evaluation.properties:
        return f"$({name})"
    near = nearest(name, names)
    if near is None or is_clear_typo(name, near):
        return near
    # A plural is a mistake only if the target that has the other form is then left unused.
    own = project.index.own_targets.get(near.lower())
    is_unused = own and not own.has_hooks and not context.resolver.uses(own)
    return near if is_unused and name.lower().removesuffix("s") == near.lower().removesuffix("s") else None


CHECK = ProjectCheck(find, outline_of)
