"""Puts the details of one build in the trace: elements, and what they read and set. Unused in a plain plan."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager

from targetlens.dialects.ant.expressions.values import BLANKS, ExpansionError, Private, Text, Unsure, expand
from targetlens.dialects.ant.loading.tasks import Task, attribute_key
from targetlens.dialects.ant.simulation.properties import Properties
from targetlens.limits import LimitError
from targetlens.model.trace import (
    Effect,
    ElementReached,
    Event,
    PropertiesDoubted,
    PropertyRead,
    PropertySet,
    Scope,
    Trace,
    Value,
)
from targetlens.syntax import Span


def as_value(text: Text, unexpanded: str) -> Value:
    if isinstance(text, Unsure):
        return Value(unexpanded, text.reason, is_surely_set=text.is_set)
    return Value.from_environment(unexpanded, str(text)) if isinstance(text, Private) else Value(text)


def expanded(text: str, written: Callable[[], str], lookup: Callable[[str], Text | None]) -> Value:
    """`written` gives the text before a macro filled it in. Raises `ExpansionError` and `LimitError`."""

    def plain_value(name: str) -> str | None:
        value = lookup(name)
        return None if isinstance(value, (Unsure, Private)) else value

    whole = expand(text, lookup)
    if type(whole) is str:
        return Value(whole)
    # A macro has filled in something that may not be shown.
    is_tainted = isinstance(text, Private) or "\0" in text
    return as_value(whole, written() if is_tainted else str(expand(text, plain_value)))


def _property_value(name: str, text: Text | None) -> Value | None:
    return None if text is None else as_value(text, f"${{{name}}}")


class BuildScope(Scope):
    """`start` holds the properties as they were before the first task."""

    start: Properties | None = None

    def starting_value(self, name: str) -> Value | None:
        return _property_value(name, self.start.get(name)) if self.start else None

    def starting_names(self) -> Iterable[str]:
        return (*self.start.values, *self.start.system) if self.start else ()


class Recorder:
    def __init__(
        self, trace: Trace, scope: BuildScope, properties: Properties, lookup: Callable[[str], Text | None], root: Span
    ) -> None:
        self._trace = trace
        self._scope = scope
        self._properties = properties
        self._lookup = lookup
        self._root = root
        self._is_assigning = False
        self._last_reads: dict[str, tuple[Event, Text | None]] = {}

    def begin(self) -> None:
        self._scope.start = self._properties.copy()
        self._properties.listener = self

    def reach(self, task: Task, is_task: bool = True) -> ElementReached:
        return self._trace.add(ElementReached(self._trace.current, self._scope, task.element, is_task))

    def configure(self, event: ElementReached, task: Task, with_nested: bool) -> None:
        """Ant expands all of a task before it runs any of it. Its nested elements follow it in the trace."""
        pending = [(task, event)]
        while pending:
            part, parent = pending.pop()
            own = event if part is task else self._trace.add(ElementReached(parent, self._scope, part.element, False))
            own.status = event.status
            with self._trace.under(own):
                own.parameters = self._parameters(part)
            pending += [(child, own) for child in reversed(part.children)] if with_nested else ()

    def _parameters(self, task: Task) -> Mapping[str, Value]:
        names = {attribute_key(task.element, name): name for name in task.element.attributes}
        found = {
            names.get(key, key): self._expanded(text, task, key)
            for key, text in task.attributes.items()
            if ":" not in key
        }
        if task.text.strip(BLANKS):
            found["#text"] = self._expanded(task.text, task, None)
        return found

    def _expanded(self, text: str, task: Task, attribute: str | None) -> Value:
        def written() -> str:
            return task.written(attribute) if attribute else task.element.text

        try:
            return expanded(text, written, self._lookup)
        except (ExpansionError, LimitError):
            return Value(written(), "an expansion that fails")

    def read(self, name: str, text: Text | None) -> None:
        reader = self._trace.current
        if reader and self._trace.is_detailed and self._last_reads.get(name) != (reader, text):
            self._last_reads[name] = reader, text
            self._trace.add(PropertyRead(reader, self._scope, name, _property_value(name, text)))

    @contextmanager
    def assigning(self) -> Iterator[None]:
        """A change meanwhile is one that the caller will report with `assigned`."""
        self._is_assigning = True
        try:
            yield
        finally:
            self._is_assigning = False

    def assigned(self, name: str, span: Span, offered: Text | None, has_won: bool) -> None:
        if has_won:
            self._write(name, span, self._properties.get(name), "set", "")
        elif offered is None:
            self._write(name, span, None, "skipped", "its test is false")
        else:
            why = "it was given to the build" if name in self._properties.user else "it is already set"
            if span.document.root is None and self._properties.get(name) is None:
                why = "a later line of the file has the same key"
            self._write(name, span, offered, "ignored", why)

    def changed(self, name: str) -> None:
        if not self._is_assigning:
            self._write(name, self._place, self._properties.get(name), "carried", "")

    def doubted(self, prefix: str, reason: str) -> None:
        if self._trace.is_detailed:
            self._trace.add(PropertiesDoubted(self._trace.current, self._scope, self._place, prefix, reason))

    @property
    def _place(self) -> Span:
        return self._trace.current.span if self._trace.current else self._root

    def _write(self, name: str, span: Span, text: Text | None, effect: Effect, reason: str) -> None:
        if self._trace.is_detailed:
            value = _property_value(name, text)
            self._trace.add(PropertySet(self._trace.current, self._scope, span, name, value, effect, reason))
