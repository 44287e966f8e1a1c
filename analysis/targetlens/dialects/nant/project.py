"""A NAnt project, as the resolver and the features see it. What only the editor needs is loaded on first use."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.simulation import starting
from targetlens.dialects.nant.simulation.build import ParsedTarget
from targetlens.model import (
    Code,
    Diagnostic,
    Reference,
    Severity,
    Target,
)
from targetlens.model.dialect import Dialect, Sources
from targetlens.model.project import Project, syntax_problems
from targetlens.model.trace import Trace
from targetlens.syntax import Change, Document, Element

if TYPE_CHECKING:
    from targetlens.dialects.nant.editor.amending import Amender
    from targetlens.dialects.nant.editor.editor import NAntEditor
    from targetlens.dialects.nant.editor.loaded import LoadedBuild


class NAntProject(Project):
    def __init__(
        self,
        dialect: Dialect,
        entry: Document,
        sources: Sources,
        properties: Mapping[str, str],
        is_widened: bool = False,
    ) -> None:
        super().__init__(dialect, entry, sources)
        self._build, self._log = starting.load(entry, sources, properties)
        self._is_widened = is_widened
        self._references: dict[Element | None, Sequence[Reference]] = {}
        if is_widened:
            from targetlens.dialects.nant.editor.optional_includes import unread_includes

            starting.include_also(self._build, self._log, unread_includes(self._build))
        self.documents = list(self._build.documents.values())
        self.targets = {name: each.target for name, each in self._build.definitions.items()}
        self.defaults = [self._build.default] if self._build.default else []
        self.is_complete = self._build.gap is None
        if self._log.failures or self._log.remarks or self._build.run.possible_problems:
            from targetlens.dialects.nant.editor.loading_problems import loading_problems

            self.problems = list(loading_problems(self.loaded))

    @cached_property
    def loaded(self) -> LoadedBuild:
        from targetlens.dialects.nant.editor.loaded import LoadedBuild

        return LoadedBuild(self._build, self._log)

    @cached_property
    def _amender(self) -> Amender:
        from targetlens.dialects.nant.editor.amending import Amender

        return Amender(self.loaded)

    def _new_editor(self) -> NAntEditor:
        from targetlens.dialects.nant.editor.editor import NAntEditor

        return NAntEditor(self.loaded)

    def simulate(self, request: Sequence[str] | None, trace: Trace) -> Trace:
        starting.simulate(self._build, request, trace)
        return trace

    def load_error(self) -> Diagnostic | None:
        """It is a warning where the editor should not blame the file for it."""
        if malformed := next((problem for document in self.documents for problem in syntax_problems(document)), None):
            return malformed
        for failure in self._log.failures:
            if failure.is_nested or failure.problem.code != Code.XML_SYNTAX:
                is_own = any(
                    each.span == failure.problem.span and each.severity is Severity.ERROR for each in self.problems
                )
                return failure.problem._replace(severity=Severity.ERROR if is_own else Severity.WARNING)
        return None

    def amend(self, change: Change) -> Sequence[tuple[Target, Target]] | None:
        replaced = self._amender.amend(change)
        for old, new in replaced or ():
            self.targets[new.name] = new
            self._references.pop(old.element, None)
            if editor := vars(self).get("editor"):
                editor.forget(old.element)
        return replaced

    def with_optional_files(self) -> Project | None:
        from targetlens.dialects.nant.editor.optional_includes import unread_includes

        if next(unread_includes(self._build), None) is None:
            return None
        return NAntProject(self.dialect, self.entry, self.sources, self._build.given, is_widened=True)

    def overridden(self) -> Iterable[Target]:
        """NAnt overrides nothing, but includes that exclude each other may define the same name."""
        return [each.target for each in self._log.duplicates] if self._is_widened else ()

    def _definition(self, target: Target) -> ParsedTarget:
        found = self._build.definitions[target.name]
        if found.target is target:
            return found
        return next((each for each in self._log.duplicates if each.target is target), found)

    def references(self, holder: Target | None) -> Sequence[Reference]:
        key = holder.element if holder else None
        if key not in self._references:
            from targetlens.dialects.nant.editor.references import of_project, of_target

            self._references[key] = (
                of_target(self.loaded, self._definition(holder)) if holder else of_project(self.loaded)
            )
        return self._references[key]

    def description(self, target: Target) -> str:
        return self._definition(target).description

    def stand_in(self) -> Target | None:
        return self.targets.get(grammar.WILD)

    def has_outside_callers(self, target: Target) -> bool:
        return self.loaded.may_be_called_unseen(target.name)
