"""A detailed trace, indexed by element and by name."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from targetlens.model.trace import (
    ElementReached,
    Event,
    FileEntered,
    ItemsChanged,
    PropertyRead,
    PropertySet,
    Scope,
    TargetEntered,
    Trace,
)
from targetlens.simulation.state import State
from targetlens.syntax import Element, Span


def build_of(scope: Scope) -> Scope:
    """The outermost scope, which is that of one build of one project."""
    while scope.parent is not None:
        scope = scope.parent
    return scope


class Journal:
    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self.visits: dict[Element, list[ElementReached]] = {}
        # The names of the targets whose turn came, skipped or not.
        self.entered: set[Span] = set()
        # For each build, where its loading begins.
        self.starts: dict[Scope, FileEntered] = {}
        self._accesses: dict[Event | None, list[PropertyRead | PropertySet]] = {}
        self._writes: dict[str, list[PropertySet]] = {}
        for event in trace.events:
            if type(event) is ElementReached:
                self.visits.setdefault(event.element, []).append(event)
            elif type(event) is PropertyRead:
                self._accesses.setdefault(event.parent, []).append(event)
            elif type(event) is PropertySet:
                self._accesses.setdefault(event.parent, []).append(event)
                self._writes.setdefault(event.scope.key(event.name), []).append(event)
            elif type(event) is TargetEntered:
                self.entered.add(event.span)
            elif type(event) is FileEntered:
                self.starts.setdefault(build_of(event.scope), event)

    @classmethod
    def of(cls, trace: Trace) -> Journal:
        if cls not in trace.memo:
            trace.memo[cls] = cls(trace)
        found: Journal = trace.memo[cls]
        return found

    @cached_property
    def state(self) -> State:
        return State.of(self.trace)

    def reads(self, reader: Event, name: str) -> list[PropertyRead]:
        return [each for each in self._accesses_of(reader, name) if isinstance(each, PropertyRead)]

    def writes_by(self, writer: Event, name: str) -> list[PropertySet]:
        return [each for each in self._accesses_of(writer, name) if isinstance(each, PropertySet)]

    def _accesses_of(self, event: Event, name: str) -> list[PropertyRead | PropertySet]:
        key = event.scope.key
        return [each for each in self._accesses.get(event, ()) if key(each.name) == key(name)]

    def writes(self, name: str, scope: Scope) -> Sequence[PropertySet]:
        """In all builds. `scope` only tells which names are the same."""
        return self._writes.get(scope.key(name), ())

    def item_changes(self, name: str, scope: Scope) -> list[ItemsChanged]:
        """Those of the scope's build, loading first."""
        build, key = build_of(scope), scope.key(name)
        later = (each for each in self.trace.of(ItemsChanged) if scope.key(each.name) == key)
        return [*build.item_history(name), *(each for each in later if build_of(each.scope) is build)]

    def call_of(self, scope: Scope) -> ElementReached | None:
        """The task that started the scope's build; nothing for the first build."""
        start = self.starts.get(build_of(scope))
        return next((each for each in start.ancestors() if isinstance(each, ElementReached)), None) if start else None

    def end_of(self, event: Event) -> int:
        """The index of the first event that it did not bring about."""
        inside: set[Event | None] = {event}
        events, index = self.trace.events, event.index + 1
        while index < len(events) and events[index].parent in inside:
            inside.add(events[index])
            index += 1
        return index
