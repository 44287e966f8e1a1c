"""The tasks in a detailed trace, each with its step and its nested elements."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from targetlens.model.trace import ElementReached, Event, FileEntered, TargetEntered, Trace


class Task(NamedTuple):
    """`step` is absent while a project loads. `nested` are the elements that are its parameters, with their depths."""

    event: ElementReached
    step: TargetEntered | None
    depth: int
    nested: list[tuple[ElementReached, int]]


class _Position(NamedTuple):
    """What holds for the events that one event brings about."""

    step: TargetEntered | None = None
    depth: int = 0
    task: Task | None = None
    nesting: int = 0


def tasks_of(trace: Trace) -> Iterator[Task]:
    """In the order in which they begin. Each `nested` is whole only once all have been taken."""
    outside = _Position()
    positions: dict[Event | None, _Position] = {}
    for event in trace.own_events:
        position = positions.get(event.parent, outside)
        if isinstance(event, TargetEntered):
            position = _Position(event)
        elif isinstance(event, FileEntered) and event.parent and event.scope is not event.parent.scope:
            position = _Position()
        elif isinstance(event, ElementReached) and event.is_task:
            task = Task(event, position.step, position.depth, [])
            position = _Position(position.step, position.depth + 1, task)
            yield task
        elif isinstance(event, ElementReached) and position.task and _is_parameter(event):
            position.task.nested.append((event, position.nesting))
            position = position._replace(nesting=position.nesting + 1)
        positions[event] = position


def _is_parameter(event: ElementReached) -> bool:
    """A target that a task calls has the request between them."""
    return isinstance(event.parent, ElementReached)
