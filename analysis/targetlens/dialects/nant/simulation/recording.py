"""Puts the details of one build in the trace: elements, and what they read and set. Unused in a plain plan."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

from targetlens.dialects.nant.simulation.properties import Properties, Property
from targetlens.dialects.nant.simulation.run import BuildError, Run
from targetlens.model.trace import (
    BranchAssumed,
    Effect,
    ElementReached,
    Event,
    PropertiesDoubted,
    PropertyRead,
    PropertySet,
    Scope,
    Value,
)
from targetlens.model.unknown import Unknown
from targetlens.simulation.state import DYNAMIC
from targetlens.syntax import Element, Span

_CONDITIONS = ("if", "unless")


def _as_value(name: str, entry: Property | None) -> Value | None:
    if entry is None:
        return None
    if entry.absence is not None:
        return Value(f"${{{name}}}", entry.absence.reason, is_surely_set=False)
    if isinstance(entry.value, Unknown):
        return Value(f"${{{name}}}", entry.value.reason)
    return Value(entry.value, DYNAMIC if entry.is_dynamic and "${" in entry.value else "")


class BuildScope(Scope):
    """`start` holds the properties as they were before the first task."""

    start: Mapping[str, Property] = {}

    def starting_value(self, name: str) -> Value | None:
        return _as_value(name, self.start.get(name))

    def starting_names(self) -> Iterable[str]:
        return self.start


class Recorder:
    """Each way that the run tries is a scope, which is dropped when the way is undone."""

    def __init__(self, run: Run, scope: BuildScope, properties: Properties, root: Span) -> None:
        self._run = run
        self._trace = run.trace
        self._scope = scope
        self._properties = properties
        self._root = root
        self._outer_ways = len(run.ways)
        self._last_reads: dict[str, tuple[Event, Value | None]] = {}
        scope.start = dict(properties.table.entries)
        for prefix, cause in properties.open_prefixes.items():
            self.doubted(prefix, cause)

    @property
    def scope(self) -> Scope:
        ways = self._run.ways
        known = len(ways)
        while known > self._outer_ways and self._scope not in ways[known - 1]:
            known -= 1
        scope = ways[known - 1][self._scope] if known > self._outer_ways else self._scope
        for way in ways[known:]:
            scope = way[self._scope] = scope.inner(self._trace)
        return scope

    @property
    def _actor(self) -> Event | None:
        event = self._trace.current
        while isinstance(event, BranchAssumed):
            event = event.parent
        return event

    def _event_of(self, element: Element) -> ElementReached | None:
        event = self._actor
        return event if isinstance(event, ElementReached) and event.element is element else None

    # Elements

    @contextmanager
    def reaching(self, element: Element, is_task: bool, parent: Event | None) -> Iterator[ElementReached]:
        event = self._trace.add(ElementReached(parent or self._trace.current, self.scope, element, is_task))
        if (doubt := self._run.doubt) is not None:
            event.status, event.detail = "maybe", f"depends on {doubt.reason}"
        with self._trace.under(event):
            try:
                yield event
            except BuildError as failure:
                failure.event = failure.event or event
                raise

    def decided(self, element: Element, verdict: Unknown | str) -> None:
        """Its condition is unknown, or the attribute of this name skips it."""
        event = self._event_of(element)
        if event is None:
            return
        if isinstance(verdict, Unknown):
            event.status, event.detail = "maybe", f"its condition depends on {verdict.reason}"
            return
        event.status, event.detail = "skip", f"its '{verdict}' is {'false' if verdict == 'if' else 'true'}"
        name = element.get("name")
        if event.is_task and element.name == "property" and name and "$" not in name:
            self._write(name, element.value_span("name"), None, "skipped", event.detail)

    def parameter(self, element: Element, attribute: str | None, shown: str, cause: Unknown | None = None) -> None:
        event = self._event_of(element)
        if event and attribute not in _CONDITIONS and element.local_name != "target" and (attribute or shown.strip()):
            value = Value(shown, "" if cause is None else cause.reason)
            parameters = {**event.parameters, attribute or "#text": value}
            event.parameters = {name: parameters[name] for name in (*element.attributes, "#text") if name in parameters}

    # Properties

    def read(self, name: str, entry: Property | None) -> None:
        reader, value = self._actor, _as_value(name, entry)
        if isinstance(reader, ElementReached) and self._last_reads.get(name) != (reader, value):
            self._last_reads[name] = reader, value
            self._trace.add(PropertyRead(reader, self.scope, name, value))

    def read_dynamic(self, name: str, expanded: Property) -> None:
        """It has this value for this one read, so in a scope that nothing else sees."""
        reader = self._actor
        if isinstance(reader, ElementReached):
            scope, value = self.scope.inner(self._trace), _as_value(name, expanded)
            self._trace.add(PropertySet(reader, scope, _place_of(name, expanded, reader.span), name, value, "carried"))
            self._trace.add(PropertyRead(reader, scope, name, value))

    def assigned(self, name: str, offered: Property, refusal: str) -> None:
        span = _place_of(name, offered, self._place)
        if refusal:
            is_given = name in self._scope.given and name in self._scope.start
            self._write(name, span, offered, "ignored", "it was given to the build" if is_given else refusal)
        else:
            self._write(name, span, self._properties.table.entries.get(name), "set")

    def changed(self, name: str) -> None:
        self._write(name, self._place, self._properties.table.entries.get(name), "carried")

    def doubted(self, prefix: str, cause: Unknown) -> None:
        """Undoing a way does not undo this."""
        self._trace.add(PropertiesDoubted(self._actor, self._scope, self._place, prefix, cause.reason))

    @property
    def _place(self) -> Span:
        return self._trace.current.span if self._trace.current else self._root

    def _write(self, name: str, span: Span, entry: Property | None, effect: Effect, reason: str = "") -> None:
        self._trace.add(PropertySet(self._actor, self.scope, span, name, _as_value(name, entry), effect, reason))


def _place_of(name: str, entry: Property, otherwise: Span) -> Span:
    source = entry.source
    if source is None:
        return otherwise
    if source.name == "property":
        return source.value_span("name")
    naming = (key for key, text in source.attributes.items() if key.lower().endswith("property") and name in text)
    return next((source.value_span(key) for key in naming), source.name_span)
