"""A loaded Ant project. What only the editor asks for lives in modules that are imported on first use."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from targetlens.dialects.ant.loading.outline import TargetDefinition, compiled
from targetlens.dialects.ant.loading.table import AntTarget
from targetlens.dialects.ant.simulation import optional_files
from targetlens.dialects.ant.simulation.build import Build
from targetlens.dialects.ant.simulation.loaded import LoadedProject
from targetlens.dialects.ant.simulation.loading import INVOKED_TARGETS, load_entry
from targetlens.model import (
    Diagnostic,
    Reference,
    Target,
)
from targetlens.model.project import Project
from targetlens.model.trace import Trace
from targetlens.syntax import Change

if TYPE_CHECKING:
    from targetlens.dialects.ant.editor.editor import AntEditor


class AntProject(LoadedProject):
    def with_optional_files(self) -> Project | None:
        files = optional_files.properties_files(self.build)
        has_all = all(prefix in self.prefixes_of(document) for document, prefix in files)
        if has_all and next(optional_files.unread_imports(self.build), None) is None:
            return None
        return AntProject(
            self.dialect, self.entry, self.sources, self.library.properties, self.library.is_usual_ant, is_widened=True
        )

    def load_error(self) -> Diagnostic | None:
        """Also what is no error in the editor: a <fail> at the top level, or a path that needs a property."""
        return self.build.fork().failure()

    def load_error_for_editor(self) -> Diagnostic | None:
        return super().load_error() or self._problem_in_import

    @cached_property
    def _problem_in_import(self) -> Diagnostic | None:
        """Those that the checks and the resolver show there."""
        if len(self.outlines) < 2:
            return None
        problems = [
            problem for each in self.definitions.values() for problem in (*each.early_problems, *each.late_problems)
        ]
        if self.is_complete and not self.record.may_gain_targets:
            problems += self.build.fork().table.unbound
        elsewhere = (problem for problem in problems if problem.span.document is not self.entry)
        return min(elsewhere, key=lambda problem: (problem.span.path, problem.span.start), default=None)

    @cached_property
    def ant_editor(self) -> AntEditor:
        from targetlens.dialects.ant.editor.editor import AntEditor

        return AntEditor(self)

    def _new_editor(self) -> AntEditor:
        return self.ant_editor

    def simulate(self, request: Sequence[str] | None, trace: Trace) -> Trace:
        from targetlens.dialects.ant.simulation.planner import simulate

        # It takes a load of its own if that leaves events, or if tasks at the top level can see the request.
        is_seen = any(INVOKED_TARGETS in document.text for document in self.documents)
        loading = trace.of_loading() if trace.of_loading and not (is_seen or self.build.run.trace.events) else None
        if loading and loading.is_detailed and not loading.error:
            trace.borrow(loading, len(loading.events))
            build = loading.memo[Build].fork(trace)
        elif is_seen or trace.is_detailed or self.build.run.trace.events:
            build = load_entry(self.library, self.entry, self.entry_span, trace, request)
            build.record = None
            if request is None:
                trace.memo[Build] = build
            # As after a fork, the targets get the whole budget.
            build.run.work = build.run.calls = build.run.scanned = 0
        else:
            build = self.build.fork(trace)
        simulate(build, request, self.entry_span)
        return trace

    def amend(self, change: Change) -> Sequence[tuple[Target, Target]] | None:
        outline = self.library.outlines.get(change.document)
        if outline is None or outline.pasted or len(change.removed) != len(change.added):
            return None
        pairs = [
            (self.definitions[old], definition)
            for old, new in zip(change.removed, change.added, strict=True)
            if old in self.definitions and isinstance(definition := compiled(new, {}), TargetDefinition)
        ]
        if len(pairs) < len(change.added):
            return None
        if outline not in self.outlines or not all(self._declares_the_same(old, new) for old, new in pairs):
            return None
        self._later_work = 0
        records = [self._files_read_by(new) for _, new in pairs]
        if [each and each.prefixes for each in records] != [
            each and each.prefixes for each in map(self._read_later.get, change.removed)
        ]:
            return None
        replaced: list[tuple[Target, Target]] = []
        for (old, new), record in zip(pairs, records, strict=True):
            if record:
                self._read_later = {
                    (new.element if element is old.element else element): record if element is old.element else each
                    for element, each in self._read_later.items()
                }
            outline.definitions[outline.definitions.index(old)] = new
            replaced += self._replace(old, new)
        self.library.tables.clear()
        if change.document is not self.entry:
            vars(self).pop("_problem_in_import", None)
        if "ant_editor" in vars(self):
            self.ant_editor.forget(change.removed)
        return replaced

    def _declares_the_same(self, old: TargetDefinition, new: TargetDefinition) -> bool:
        if (old.kind, old.name, old.extends) != (new.kind, new.name, new.extends):
            return False
        # The tasks that a target defines reach into all the others, and its scripts may start any of them.
        if old.definers or new.definers or "script" in old.tags or "script" in new.tags:
            return False
        if optional_files.readers_in(old) != optional_files.readers_in(new):
            return False
        spans = (span for problem in self.problems for span in (problem.span, *(each.span for each in problem.related)))
        return not self.build.run.calls and not any(span.block is old.element.block for span in spans)

    def _replace(self, old: TargetDefinition, new: TargetDefinition) -> list[tuple[AntTarget, AntTarget]]:
        pairs = [
            (each, AntTarget(new, each.prefix, each.list_prefix, each.is_alias)) for each in self.names_of(old.element)
        ]
        for before, after in pairs:
            if self.targets.get(before.name) is before:
                self.targets[before.name] = after
            else:
                self._overridden[self._overridden.index(before)] = after
        self._names.pop(old.element, None)
        self._names[new.element] = [after for _, after in pairs]
        del self.definitions[old.element]
        self.definitions[new.element] = new
        return pairs

    # Targets

    def references(self, holder: Target | None) -> Sequence[Reference]:
        uses = self.ant_editor.uses
        return uses.of_target(holder) if isinstance(holder, AntTarget) else uses.of_project()

    def description(self, target: Target) -> str:
        return " ".join((target.element.get("description") or "").split())

    def overridden(self) -> Iterable[Target]:
        return self._overridden

    def has_outside_callers(self, target: Target) -> bool:
        name = target.name[len(target.prefix) :]
        return any(name in text for text in self._scripts)

    @cached_property
    def _scripts(self) -> list[str]:
        holders = [each.element for each in self.definitions.values() if {"script", "scriptdef"} & each.tags]
        holders += [
            task.element
            for each in self.outlines
            for task in each.tasks
            if task.element.may_have_text or task.element.children
        ]
        return [each.text for holder in holders for each in holder.walk() if each.name in ("script", "scriptdef")]
