"""The answers to the editor's questions, kept until an edit replaces the element that they are about."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

from targetlens.dialects.nant.editor import references, slots, symbols
from targetlens.dialects.nant.editor.context import Context
from targetlens.dialects.nant.editor.survey import provisions
from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.loading.outline import is_unconditional
from targetlens.dialects.nant.rules import checks
from targetlens.dialects.nant.simulation.build import Build, Definition
from targetlens.dialects.nant.simulation.loading import Record, define
from targetlens.model import (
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
    Word,
)
from targetlens.syntax import Change, Document, Element, Span
from targetlens.syntax.cursor import Cursor


class Editor:
    def __init__(self, build: Build, record: Record) -> None:
        self._build = build
        self._record = record
        self._context = Context(build, record)
        self._references: dict[Element | None, Sequence[Reference]] = {}
        self._mentions: dict[Element, Sequence[Mention]] = {}
        self._links: dict[Element, Sequence[Link]] = {}

    def amend(self, change: Change) -> list[tuple[Target, Target]] | None:
        """Only edits within targets are taken up: any other child of the root runs while the project loads."""
        if len(change.removed) != len(change.added):
            return None
        pairs = list(zip(change.removed, change.added, strict=True))
        successors = [self._successor(old, new) for old, new in pairs]
        if not all(successors):
            return None
        replaced = []
        for definition in filter(None, successors):
            old = self._build.definitions[definition.target.name].target
            self._build.definitions[old.name] = definition
            replaced.append((old, definition.target))
            for kept in self._references, self._mentions, self._links:
                kept.pop(old.element, None)
        self._context.forget_places()
        return replaced

    def _successor(self, old: Element, new: Element) -> Definition | None:
        build, context = self._build, self._context
        name = old.get("name") or ""
        former = build.definitions.get(name)
        if former is None or former.target.element is not old or old.block in self._blocks_of_loading:
            return None
        if new.name != old.name or new.get("name") != name or not grammar.counts(new, build.entry):
            return None
        if provisions(context.outline(old)) != provisions(context.outline(new)):
            return None
        expanded = ("depends", "description")
        if all(old.get(attribute) == new.get(attribute) for attribute in expanded):
            return former._replace(target=Target(name, new))
        # A call while loading has walked the graph, and an expression saw the properties of its moment.
        is_computed = any("$" in (element.get(attribute) or "") for element in (old, new) for attribute in expanded)
        if is_computed or build.run.trace.events or self._record.failures:
            return None
        return define(build, new, self._record.failures.append)

    @cached_property
    def _blocks_of_loading(self) -> set[object]:
        """Those that loading ran, or found a problem in."""
        run, record = self._build.run, self._record
        problems = [*(each.problem for each in record.failures), *record.remarks, *run.possible_problems]
        spans = [*(each.span for each in problems), *(each.span for problem in problems for each in problem.related)]
        return {span.block for span in (*spans, *(event.span for event in run.trace.events))}

    def loading_problems(self) -> list[Diagnostic]:
        return list(checks.loading_problems(self._context))

    def check(self, top: Element) -> Iterable[Diagnostic]:
        return checks.check(self._context, top)

    def references(self, definition: Definition | None) -> Sequence[Reference]:
        key = definition.target.element if definition else None
        if key not in self._references:
            context = self._context
            found = references.of_target(context, definition) if definition else references.of_project(context)
            self._references[key] = found
        return self._references[key]

    def judge_missing(self, reference: Reference) -> Severity | None:
        survey = self._context.survey
        is_dormant = reference.name in survey.dormant_targets
        if reference.if_missing is None or (is_dormant and reference.role is Role.CALLS):
            return None
        if self._context.may_be_included:
            return Severity.HINT
        return Severity.WARNING if is_dormant or survey.has_unread_includes else reference.if_missing

    def is_certain_call(self, call: Reference, is_swallowable: bool) -> bool:
        element = call.span.document.element_at(call.span.start)
        if element is None or (is_swallowable and "failonerror" in element.attributes):
            return False
        return is_unconditional(element) and is_unconditional(element.top)

    def may_be_called_unseen(self, name: str) -> bool:
        """By a script, from an include that is not loaded now, or by a project that starts a set of files."""
        survey = self._context.survey
        if survey.dormant_targets or survey.has_unread_includes or any(f'"{name}"' in each for each in survey.scripts):
            return True
        callers = (each for caller in self._context.callers for each in caller.build.documents.values())
        return any(name in document.text for document in callers)

    @cached_property
    def dormant_targets(self) -> list[Word]:
        found = self._context.survey.dormant_targets
        return [Word(Kind.TARGET, name, description, "if it is included") for name, description in found.items()]

    def mentions(self, top: Element) -> Sequence[Mention]:
        if top not in self._mentions:
            self._mentions[top] = symbols.mentions(self._context, top)
        return self._mentions[top]

    def symbol(self, kind: Kind, name: str) -> Symbol | None:
        if kind is Kind.PROPERTY:
            return symbols.property_symbol(self._context, name)
        return symbols.vocabulary_symbol(kind, name)

    def computed_property_names(self) -> Iterable[Span]:
        return symbols.computed_property_names(self._context)

    def links(self, document: Document) -> Iterable[Link]:
        for top in document.elements:
            if top not in self._links:
                self._links[top] = tuple(references.links(self._context, top))
            yield from self._links[top]

    def slot(self, cursor: Cursor) -> Slot | None:
        return slots.slot(self._context, cursor)

    def signature(self, cursor: Cursor) -> Signature | None:
        return slots.signature(cursor)
