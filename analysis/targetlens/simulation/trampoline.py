"""Nested work without Python's stack, so that imports and calls can go as deep as a build likes."""

from collections.abc import Generator
from typing import Any, TypeVar

from targetlens.model.trace import Event, Trace

_Result = TypeVar("_Result")

# Where a function would call another, a routine writes `result = yield other(...)`.
Routine = Generator["Routine[Any]", Any, _Result]


def run(routine: Routine[_Result]) -> _Result:
    """Results and exceptions pass from each routine to the one that yielded it, as they would between functions."""
    stack: list[Routine[Any]] = [routine]
    value: Any = None
    error: Exception | None = None
    while stack:
        try:
            inner = stack[-1].send(value) if error is None else stack[-1].throw(error)
        except StopIteration as stop:
            stack.pop()
            value, error = stop.value, None
        except Exception as raised:
            stack.pop()
            if not stack:
                raise
            error = raised
        else:
            stack.append(inner)
            value = error = None
    result: _Result = value
    return result


def within(trace: Trace, event: Event, routine: Routine[_Result]) -> Routine[_Result]:
    """Runs a routine whose events have this one as their parent."""
    with trace.under(event):
        result: _Result = yield routine
    return result
