"""`BeforeTargets` and `AfterTargets` that name no target. MSBuild passes over them in silence."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from targetlens.dialects.msbuild.data.names import TARGETS
from targetlens.dialects.msbuild.loading.evaluation import Definition
from targetlens.model import Code, Diagnostic, Edit, Fix, Reference, Role, Severity
from targetlens.spelling import nearest
from targetlens.syntax.escapes import escape

if TYPE_CHECKING:
    from targetlens.dialects.msbuild.editor.services import Services

# Each is sought among all targets.
_MOST_SUGGESTIONS = 200


class DanglingHooks:
    def __init__(self, services: Services) -> None:
        self._services = services
        self._unchecked: list[Definition] | None = None
        self._found: dict[Definition, list[Diagnostic]] = {}

    def follow(self, old: Definition, new: Definition) -> None:
        self._found.pop(old, None)
        if self._unchecked is not None:
            self._unchecked.append(new)

    def check(self) -> Iterator[Diagnostic]:
        own = self._services.own_targets
        for hook in own.values() if self._unchecked is None else self._unchecked:
            if hook.has_hooks and own.get(hook.key) is hook:
                references = self._services.references.held_by(hook)
                if problems := list(filter(None, map(self._problem, references))):
                    self._found[hook] = problems
        self._unchecked = []
        for problems in self._found.values():
            yield from problems

    @cached_property
    def _names(self) -> list[str]:
        project = self._services.project.outer or self._services.project
        names = [target.name for build in (project, *project.inner) for target in build.targets.values()]
        return [*names, *(TARGETS if project.is_fragment else ())]

    def _problem(self, reference: Reference) -> Diagnostic | None:
        name, project = reference.name, self._services.project
        if reference.role not in (Role.BEFORE, Role.AFTER) or not isinstance(name, str) or project.find(name):
            return None
        outer = project.outer or project
        builds = [outer, *outer.inner]
        if any(not each.is_complete or each.find(name) for each in builds) or self._services.verdicts.is_private(
            reference
        ):
            return None
        is_well_known = name.lower() in map(str.lower, TARGETS)
        if is_well_known and project.is_fragment:
            return None
        is_doubted = not is_well_known and not self._services.verdicts.lacks_a_workload
        near = nearest(name, self._names) if is_doubted and len(self._found) < _MOST_SUGGESTIONS else None
        if reference.holder and near == reference.holder.name:
            near = None
        message = f"There is no target named '{name}', so this hook does nothing"
        if near is None:
            message += " unless a package or another project's imports bring one."
            return Diagnostic(reference.span, Severity.HINT, Code.DANGLING_HOOK, message, depends_on_importer=True)
        fixes = [
            Fix(f"Change to '{near}'", [Edit(reference.span, escape(near, reference.span))])
        ] * reference.is_literal
        message += f". Did you mean '{near}'?"
        return Diagnostic(reference.span, Severity.WARNING, Code.DANGLING_HOOK, message, (), fixes, True)
