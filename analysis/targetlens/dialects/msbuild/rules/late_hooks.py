"""Hooks on a target that exists, but that runs after the work or not at all."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.editor.written import outline_of
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.model import Code, Diagnostic, Reference, Related, Role, Severity
from targetlens.model.checks import ProjectCheck
from targetlens.rules.context import Context
from targetlens.rules.suggestions import change_to, maybe_change_to

# Targets that people ask for, which leave the work to their dependencies; each with what runs at its start.
_STARTS = {
    "build": "BeforeBuild",
    "rebuild": "BeforeRebuild",
    "clean": "BeforeClean",
    "corebuild": "BeforeBuild",
    "compile": "CoreCompile",
    "publish": "PrepareForPublish",
    "pack": "GenerateNuspec",
}
_EXTENSION_POINT = re.compile("(before|after)(build|rebuild|clean|publish)")


def find(context: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    project = context.project
    for hook in (each for each in project.index.own_targets.values() if each.has_hooks and not each.is_switched_off):
        anchors = [each for each in project.index.references.held_by(hook) if each.role in (Role.BEFORE, Role.AFTER)]
        # One anchor that works is enough, and the others may be there for other kinds of project.
        if all(problems := [_never_runs(project, each) or _follows_the_work(project, each) for each in anchors]):
            yield from filter(None, problems)


def _never_runs(project: MSBuildProject, anchor: Reference) -> Diagnostic | None:
    target = project.find(anchor.name) if isinstance(anchor.name, str) and anchor.is_literal else None
    point = _EXTENSION_POINT.fullmatch(target.name.lower()) if target else None
    if not target or not point or not project.is_complete or not project.is_sdk_style:
        return None
    owner = project.find(point[2])
    if not owner or project.index.is_own(target.element) or point[0] in project.index.graph.below([point[2]]):
        return None
    role, instead = (Role.BEFORE, _STARTS[point[2]]) if point[1] == "before" else (Role.AFTER, owner.name)
    message = f"'{target.name}' exists, but this project's '{owner.name}' does not run it, so this hook does not run."
    fixes = []
    if project.find(instead) and instead != target.name:
        message += f' Use {"Before" if role is Role.BEFORE else "After"}Targets="{instead}" instead.'
        fixes = [change_to(instead, anchor.span)] * (anchor.role is role)
    related = [Related(owner.name_span, f"'{owner.name}' is defined here")]
    return Diagnostic.of(Code.SURPRISING_HOOK, anchor.span, message, related, fixes)


def _follows_the_work(project: MSBuildProject, anchor: Reference) -> Diagnostic | None:
    key, graph = str(anchor.name).lower(), project.index.graph
    target = project.find(key) if anchor.role is Role.BEFORE and anchor.is_literal else None
    if target is None or not graph.steps(key).dependencies:
        return None
    if project.index.is_own(target.element):
        if target.element.children or (key not in _STARTS and target.name not in project.defaults):
            return None
        start = project.targets[graph.steps(key).dependencies[0]]
    elif not (found := project.find(_STARTS.get(key, ""))):
        return None
    else:
        start = found
    message = (
        f"This hook runs after the dependencies of '{target.name}', and they do all of its work. "
        f'To run before the work, use BeforeTargets="{start.name}".'
    )
    fix = maybe_change_to(start.name, anchor.span)
    related = [Related(target.name_span, f"'{target.name}' is defined here")]
    return Diagnostic(anchor.span, Severity.HINT, Code.SURPRISING_HOOK, message, related, [fix])


CHECK = ProjectCheck(find, reads=outline_of)
