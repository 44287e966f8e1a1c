"""The events of a trace at which a debugger can stop, and where each kind of step leads."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable
from typing import NamedTuple

from targetlens.model import StepStatus
from targetlens.model.trace import (
    ElementReached,
    Event,
    Failed,
    ItemsChanged,
    PropertySet,
    TargetEntered,
    TargetRequested,
    Trace,
)
from targetlens.syntax import Element, Span


class Stop(NamedTuple):
    """Just before a target or an element, or at a failure. A target has the `level` of its own tasks.

    Steps pass over one that `is_hidden`, and what it brings about is no deeper for it.
    """

    event: Event
    element: Element | None
    level: int
    is_hidden: bool
    status: StepStatus
    detail: str


def holds(outer: Span, inner: Span) -> bool:
    return outer.block is inner.block and outer.first <= inner.first and inner.last <= outer.last


class Timeline:
    """A position is an index of `stops`. One that is out of range stands for the start or the end of the build."""

    def __init__(self, trace: Trace, is_hidden: Callable[[Span], bool]) -> None:
        self.stops: list[Stop] = []
        # By element, the stops before it or before the task of which it is a parameter.
        self.positions: dict[Element, list[int]] = {}
        self._is_hidden = is_hidden
        self._levels: dict[Event | None, int] = {None: 0}
        # Each task and each of its parameters, with the position of the task.
        self._tasks: dict[Event | None, int] = {}
        steps = trace.steps()
        for event in trace.events:
            level = self._levels[event] = self._levels.get(event.parent, 0)
            if isinstance(event, ElementReached):
                self._reach(event, level)
            elif isinstance(event, TargetEntered) and (step := steps.get(event)):
                self._add(event, event.span.document.element_at(event.span.start), level, step.status, step.reason)
            elif isinstance(event, Failed):
                self.stops.append(Stop(event, None, level, False, "run", event.error.message))
            elif isinstance(event, PropertySet | ItemsChanged) and (task := self._tasks.get(event.parent)) is not None:
                self._note_output(event.span, task)

    def _reach(self, event: ElementReached, level: int) -> None:
        parent = event.parent
        if isinstance(parent, TargetRequested) and event.element is event.element.top:
            return  # a target's stop is where its body begins, after its dependencies
        if not event.is_task and parent in self._tasks:
            self._tasks[event] = self._tasks[parent]
            self.positions.setdefault(event.element, []).append(self._tasks[parent])
            return
        if event.is_task:
            self._tasks[event] = len(self.stops)
        stop = self._add(event, event.element, level, event.status, event.detail)
        self._levels[event] = level + (not stop.is_hidden)

    def _add(self, event: Event, element: Element | None, level: int, status: StepStatus, detail: str) -> Stop:
        if element:
            self.positions.setdefault(element, []).append(len(self.stops))
        self.stops.append(Stop(event, element, level, self._is_hidden(event.span), status, detail))
        return self.stops[-1]

    def _note_output(self, span: Span, position: int) -> None:
        task = self.stops[position].element
        for child in task.children if task else ():
            if holds(child.span, span):
                self.positions.setdefault(child, []).append(position)

    def _first(self, positions: Iterable[int], marks: Container[int], ends_step: Callable[[Stop], bool]) -> int | None:
        for position in positions:
            stop = self.stops[position]
            if position in marks or isinstance(stop.event, Failed) or (not stop.is_hidden and ends_step(stop)):
                return position
        return None

    def _forwards(self, start: int, marks: Container[int], ends_step: Callable[[Stop], bool]) -> int:
        found = self._first(range(start + 1, len(self.stops)), marks, ends_step)
        return len(self.stops) if found is None else found

    def _backwards(self, start: int, marks: Container[int], ends_step: Callable[[Stop], bool]) -> int:
        found = self._first(range(start - 1, -1, -1), marks, ends_step)
        return -1 if found is None else found

    def onwards(self, start: int, marks: Container[int]) -> int:
        """`marks` are the positions of breakpoints. Any movement ends at one, and at a failure."""
        return self._forwards(start, marks, lambda _: False)

    def back_to_mark(self, start: int, marks: Container[int]) -> int:
        return self._backwards(start, marks, lambda _: False)

    def into(self, start: int, marks: Container[int]) -> int:
        return self._forwards(start, marks, lambda _: True)

    def over(self, start: int, marks: Container[int]) -> int:
        """Past all the batches of an element."""
        here, position = self.stops[start], start
        while True:
            position = self._forwards(position, marks, lambda stop: stop.level <= here.level)
            if position == len(self.stops) or not _is_same_visit(here, self.stops[position]):
                return position

    def back(self, start: int, marks: Container[int]) -> int:
        """The reverse of `over`."""

        def previous(position: int) -> int:
            return self._backwards(position, marks, lambda stop: stop.level <= self.stops[position].level)

        found = previous(start)
        while found > 0 and found not in marks and not isinstance(self.stops[start].event, Failed):
            earlier = previous(found)
            if earlier < 0 or not _is_same_visit(self.stops[found], self.stops[earlier]):
                break
            found = earlier
        return found

    def out(self, start: int, marks: Container[int]) -> int:
        """Past the rest of the target, macro, group or file."""
        level = self.stops[start].level

        def has_left(stop: Stop) -> bool:
            return stop.level < level or (stop.level == level and isinstance(stop.event, TargetEntered))

        return self._forwards(start, marks, has_left)


def _is_same_visit(one: Stop, other: Stop) -> bool:
    return one.element is other.element and one.event.parent is other.event.parent and one.element is not None
