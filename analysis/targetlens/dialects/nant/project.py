"""A NAnt project, as the resolver and the features see it. What only the editor needs is loaded on first use."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.simulation import starting
from targetlens.dialects.nant.simulation.build import Definition
from targetlens.model import (
    Code,
    Diagnostic,
    Kind,
    Link,
    Mention,
    Reference,
    Role,
    Severity,
    Signature,
    Slot,
    Symbol,
    Target,
    TargetKind,
    Word,
)
from targetlens.model import editor as model_editor
from targetlens.model.dialect import Dialect, Sources
from targetlens.model.project import Project, syntax_problems
from targetlens.model.trace import Trace
from targetlens.syntax import Change, Document, Element, Span

if TYPE_CHECKING:
    from targetlens.dialects.nant.editor.editor import Editor
    from targetlens.syntax.cursor import Cursor


class NAntProject(Project, model_editor.Editor):
    def __init__(
        self,
        dialect: Dialect,
        entry: Document,
        sources: Sources,
        properties: Mapping[str, str],
        is_widened: bool = False,
    ) -> None:
        super().__init__(dialect, entry, sources)
        self._build, self._record = starting.load(entry, sources, properties)
        self._is_widened = is_widened
        if is_widened:
            from targetlens.dialects.nant.editor.optional_includes import unread_includes

            starting.include_also(self._build, self._record, unread_includes(self._build))
        self.documents = list(self._build.documents.values())
        self.targets = {name: each.target for name, each in self._build.definitions.items()}
        self.defaults = [self._build.default] if self._build.default else []
        self.is_complete = self._build.gap is None
        if self._record.failures or self._record.remarks or self._build.run.possible_problems:
            self.problems = self._editor.loading_problems()

    @cached_property
    def _editor(self) -> Editor:
        from targetlens.dialects.nant.editor.editor import Editor

        return Editor(self._build, self._record)

    def _new_editor(self) -> model_editor.Editor:
        return self

    def simulate(self, request: Sequence[str] | None, trace: Trace) -> Trace:
        starting.simulate(self._build, request, trace)
        return trace

    def load_error(self) -> Diagnostic | None:
        """It is a warning where the editor should not blame the file for it."""
        if malformed := next((problem for document in self.documents for problem in syntax_problems(document)), None):
            return malformed
        for failure in self._record.failures:
            if failure.is_nested or failure.problem.code != Code.XML_SYNTAX:
                is_own = any(
                    each.span == failure.problem.span and each.severity is Severity.ERROR for each in self.problems
                )
                return failure.problem._replace(severity=Severity.ERROR if is_own else Severity.WARNING)
        return None

    def amend(self, change: Change) -> Sequence[tuple[Target, Target]] | None:
        replaced = self._editor.amend(change)
        self.targets.update((new.name, new) for _, new in replaced or ())
        return replaced

    def with_optional_files(self) -> Project | None:
        from targetlens.dialects.nant.editor.optional_includes import unread_includes

        if next(unread_includes(self._build), None) is None:
            return None
        return NAntProject(self.dialect, self.entry, self.sources, self._build.given, is_widened=True)

    def overridden(self) -> Iterable[Target]:
        """NAnt overrides nothing, but includes that exclude each other may define the same name."""
        return [each.target for each in self._record.duplicates] if self._is_widened else ()

    def _definition(self, target: Target) -> Definition:
        found = self._build.definitions[target.name]
        if found.target is target:
            return found
        return next((each for each in self._record.duplicates if each.target is target), found)

    def references(self, holder: Target | None) -> Sequence[Reference]:
        return self._editor.references(self._definition(holder) if holder else None)

    def description(self, target: Target) -> str:
        return self._definition(target).description

    def details(self, target: Target) -> Sequence[tuple[str, str]]:
        return [(name, text) for name in ("if", "unless") if (text := target.element.get(name))]

    def stand_in(self) -> Target | None:
        return self.targets.get(grammar.WILD)

    def assumed_targets(self) -> Sequence[Word]:
        return () if self.is_complete else self._editor.dormant_targets

    def has_outside_callers(self, target: Target) -> bool:
        return self._editor.may_be_called_unseen(target.name)

    def check_element(self, element: Element) -> Iterable[Diagnostic]:
        return self._editor.check(element)

    def judge_missing(self, reference: Reference) -> Severity | None:
        return self._editor.judge_missing(reference)

    def judge_cycle(self, loop: Sequence[Reference]) -> tuple[Severity, str] | None:
        is_through_wild = any(isinstance(each.name, str) and each.name not in self.targets for each in loop)
        if is_through_wild and not self.is_complete:
            return None
        severity = Severity.ERROR if all(each.is_literal for each in loop) else Severity.WARNING
        if loop[-1].role is Role.CALLS:
            is_certain = self._editor.is_certain_call(loop[-1], is_swallowable=len(loop) > 1)
            note = "NAnt refuses a call of the target that it stands directly in, or of one that depends on that."
            return severity if is_certain else Severity.WARNING, note
        if is_through_wild:
            return severity, "An unknown name stands for the wild target, with its dependencies."
        return severity, "NAnt checks the whole graph, so this stops every target."

    def mentions(self, part: Element | Document) -> Sequence[Mention]:
        return self._editor.mentions(part) if isinstance(part, Element) and part.parent is not None else ()

    def symbol(self, kind: Kind, name: str) -> Symbol | None:
        return self._editor.symbol(kind, name)

    def passes(self, call: Element, name: str) -> bool:
        starter = next((each for each in (call, *call.ancestors()) if each.name == "nant"), None)
        if starter is None or (starter.get("inheritall") or "").strip().lower() != "false":
            return True
        return any(each.name == "property" and each.get("name") == name for each in starter.walk())

    def computed_property_names(self) -> Iterable[Span]:
        return self._editor.computed_property_names()

    def links(self, document: Document) -> Iterable[Link]:
        return self._editor.links(document)

    def slot(self, cursor: Cursor) -> Slot | None:
        return self._editor.slot(cursor)

    def signature(self, cursor: Cursor) -> Signature | None:
        return self._editor.signature(cursor)

    def new_target(self, name: str, kind: TargetKind) -> tuple[str, Mapping[str, str]]:
        root = self.entry.root
        return (root.name.removesuffix(root.local_name) if root else "") + "target", {"name": name}
