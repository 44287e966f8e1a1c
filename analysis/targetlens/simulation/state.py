"""Properties and items at any event of a detailed trace, looked up from the writes before it."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import TypeVar

from targetlens.model.trace import Event, Item, ItemsChanged, PropertiesDoubted, PropertySet, Scope, Trace, Value

# The `unknown` of a value whose text is an expression.
DYNAMIC = "a dynamic property, which is expanded each time it is read"
_Write = TypeVar("_Write", bound=Event)


class State:
    """A moment is a scope and the index of an event, and means just before that event."""

    def __init__(self, trace: Trace) -> None:
        self._writes: dict[Scope, dict[str, list[PropertySet]]] = {}
        self._changes: dict[Scope, dict[str, list[ItemsChanged]]] = {}
        self._doubts: dict[Scope, list[PropertiesDoubted]] = {}
        for event in trace.events:
            if type(event) is PropertySet and event.effect in ("set", "carried"):
                self._writes.setdefault(event.scope, {}).setdefault(event.scope.key(event.name), []).append(event)
            elif type(event) is ItemsChanged and event.effect != "skipped":
                self._changes.setdefault(event.scope, {}).setdefault(event.scope.key(event.name), []).append(event)
            elif type(event) is PropertiesDoubted:
                self._doubts.setdefault(event.scope, []).append(event)

    @classmethod
    def of(cls, trace: Trace) -> State:
        """Of a finished trace, which keeps it."""
        if cls not in trace.memo:
            trace.memo[cls] = cls(trace)
        found: State = trace.memo[cls]
        return found

    def last_write(self, name: str, scope: Scope, index: int) -> PropertySet | None:
        key = scope.key(name)
        writes = (_last(self._writes.get(each, {}).get(key, ()), at) for each, at in _outwards(scope, index))
        return next(filter(None, writes), None)

    def value(self, name: str, scope: Scope, index: int) -> Value | None:
        """Nothing if the property is not set."""
        if write := self.last_write(name, scope, index):
            found = write.value
        else:
            found = next(filter(None, (each.starting_value(name) for each, _ in _outwards(scope, index))), None)
        return found or self._doubted(name, scope, index)

    def _doubted(self, name: str, scope: Scope, index: int) -> Value | None:
        for doubt in self.doubts(scope, index):
            if name.startswith(doubt.prefix):
                return Value("", doubt.reason, is_surely_set=False)
        return None

    def doubts(self, scope: Scope, index: int) -> Iterator[PropertiesDoubted]:
        for each, at in _outwards(scope, index):
            yield from (doubt for doubt in self._doubts.get(each, ()) if doubt.index < at)

    def properties(self, scope: Scope, index: int) -> dict[str, Value]:
        names: dict[str, str] = {}
        for each, at in _outwards(scope, index):
            written = (writes[0].name for writes in self._writes.get(each, {}).values() if writes[0].index < at)
            for name in (*written, *each.starting_names()):
                names.setdefault(scope.key(name), name)
        return {name: value for name in names.values() if (value := self.value(name, scope, index))}

    def items(self, name: str, scope: Scope, index: int) -> Sequence[Item]:
        key = scope.key(name)
        for each, at in _outwards(scope, index):
            if change := _last(self._changes.get(each, {}).get(key, ()), at):
                return change.after
            if history := each.item_history(name):
                change = _last(history, at)
                return change.after if change else ()
            if items := each.starting_items(name):
                return items
        return ()

    def item_names(self, scope: Scope, index: int) -> list[str]:
        names: dict[str, str] = {}
        # The outermost scope has the spelling of the files.
        for each, at in reversed([*_outwards(scope, index)]):
            changed = (changes[0].name for changes in self._changes.get(each, {}).values() if changes[0].index < at)
            for name in (*each.item_names(), *changed):
                names.setdefault(scope.key(name), name)
        return list(names.values())


def _outwards(scope: Scope, index: int) -> Iterator[tuple[Scope, int]]:
    """A scope and its parents, each with the moment at which it is seen."""
    current: Scope | None = scope
    while current is not None:
        yield current, index
        index = index if current.snapshot_at is None else min(index, current.snapshot_at)
        current = current.parent


def _last(writes: Sequence[_Write], index: int) -> _Write | None:
    count = bisect_left(writes, index, key=lambda each: each.index)
    return writes[count - 1] if count else None
