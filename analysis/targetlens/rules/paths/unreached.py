"""Events for elements that no trace comes to: those in a skipped target, after a failure, or in an unknown task."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.model.trace import ElementReached, Event, Scope, Trace, Value
from targetlens.simulation.state import State
from targetlens.syntax import Element

_REFERENCE = re.compile(r"\$\{([\w.-]+)\}")
_HOLD_TASKS = frozenset(
    {"target", "sequential", "parallel", "retry", "if", "ifnot", "then", "else", "elseif", "when", "otherwise"}
    | {"foreach", "do", "try", "catch", "finally", "case", "default"}
)
_TEMPLATES = ("macrodef", "presetdef", "scriptdef")


class StandIns:
    """Their properties have the values with which a trace ends."""

    def __init__(self, trace: Trace, scope: Scope) -> None:
        self._state, self._scope, self._end = State.of(trace), scope, len(trace.events)

    def value(self, name: str) -> str | None:
        found = self._state.value(name, self._scope, self._end)
        return found.known if found else None

    def _expanded(self, written: str) -> Value:
        text = _REFERENCE.sub(lambda match: self.value(match[1]) or match[0], written)
        return Value(text, "a property with no known value" if "${" in text or "@{" in text else "")

    def within(self, holder: Element, parent: Event | None = None) -> Iterator[ElementReached]:
        pending = [(each, parent) for each in reversed(holder.children)]
        while pending:
            element, outer = pending.pop()
            if element.local_name not in _TEMPLATES:
                is_task = element.parent is not None and element.parent.local_name in _HOLD_TASKS
                event = ElementReached(outer, self._scope, element, is_task)
                event.parameters = {name: self._expanded(text) for name, text in element.attributes.items()}
                yield event
                pending += [(each, event) for each in reversed(element.children)]


def is_guarded(element: Element) -> bool:
    """Whether it runs only under some condition, which may well be that its files are there."""
    return any(
        each.local_name in ("if", "ifnot", "when", "otherwise", "switch")
        or any(name.partition(":")[0] in ("if", "unless") for name in each.attributes)
        for each in (element, *element.ancestors())
    )
