"""Puts the details of a build in the trace: elements, and what they read and set. Unused in a plain plan."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence

from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.dialects.msbuild.expressions.holes import reason_of
from targetlens.dialects.msbuild.expressions.items import Item
from targetlens.dialects.msbuild.expressions.scope import THIS_FILE_PROPERTIES, ExpressionScope, ItemLookup
from targetlens.dialects.msbuild.loading.elements import item_of
from targetlens.dialects.msbuild.loading.reads import names_read, reads_of
from targetlens.dialects.msbuild.simulation.project_scope import ProjectScope, why_skipped
from targetlens.dialects.msbuild.simulation.shown_values import Parameters, is_private, shown
from targetlens.model import trace as tracing
from targetlens.model.trace import (
    Effect,
    ElementReached,
    Event,
    ItemEffect,
    ItemsChanged,
    PropertyRead,
    PropertySet,
    Trace,
    Value,
)
from targetlens.syntax import Element, Span

_NO_LISTS: Mapping[str, Sequence[Item]] = {}


class Recorder:
    """Follows one set of properties and items: a project's own, or a copy that a batch works on.

    It keeps the trace's `current` on the element in hand, which is the parent of what follows and of a failure.
    """

    def __init__(self, trace: Trace, project: ProjectScope, scope: tracing.Scope) -> None:
        self.trace = trace
        self.project = project
        self.scope = scope
        # By key: the last write of each property, and those that hold something of the environment's.
        self._writes: dict[str, PropertySet] = {}
        self._private = set(project.evaluation.environment_variables)
        self._type_names: dict[str, str] = {}

    def fork(self) -> Recorder:
        """For a copy of the properties and items as they are now."""
        return self._copy(self.trace, self.scope.inner(self.trace, is_snapshot=True), self._type_names)

    def continued_in(self, trace: Trace) -> Recorder:
        """For another trace that has had the same events so far."""
        return self._copy(trace, self.scope, dict(self._type_names))

    def _copy(self, trace: Trace, scope: tracing.Scope, type_names: dict[str, str]) -> Recorder:
        copy = Recorder(trace, self.project, scope)
        copy._writes, copy._private, copy._type_names = dict(self._writes), set(self._private), type_names
        return copy

    # Elements

    def reach(
        self,
        parent: Event | None,
        element: Element,
        scope: ExpressionScope,
        items: ItemLookup | None = None,
        shares: Mapping[str, Sequence[Item]] = _NO_LISTS,
        is_task: bool = False,
    ) -> ElementReached:
        """`items` gives the lists as they are now, even later. `shares` are those of which a batch sees a part."""
        trace, inner = self.trace, self.scope
        if shares:
            trace.current, inner = parent, inner.inner(trace)
            self.carry_lists(element, shares, inner)
        event = trace.add(ElementReached(parent, inner, element, is_task))
        trace.current = event
        reads, properties = reads_of(element), scope.properties
        if shares and any("$(%" in text for text in (element.text, *element.attributes.values())):
            # The metadata names the property.
            seen, private = dict(properties), set(self._private)
        else:
            seen = {key: properties[key] for key in reads.every if key in properties}
            private = self._private.intersection(seen)
        frozen = ExpressionScope(seen, scope.disk, scope.file, scope.budget, items, scope.metadata, scope.unsettled)
        event.parameters = Parameters(element, frozen, private, self.project.private_items, shares)
        if not scope.file.is_library and any("::" in text for text in (element.text, *element.attributes.values())):
            # A function may ask for a file that the build makes later.
            event.parameters = dict(event.parameters)
        self._read(event, reads.condition)
        return event

    def settle(self, event: ElementReached, doubt: str | None) -> None:
        """`doubt` is absent if the element's condition is false."""
        if doubt is None:
            event.status, event.detail = "skip", why_skipped(event.element, event.element)
            return
        if doubt:
            event.status, event.detail = "maybe", f"it depends on {reason_of(doubt)}"
        reads = reads_of(event.element)
        self._read(event, reads.guarded, reads.condition)

    def read_attributes(self, event: ElementReached, names: Iterable[str]) -> None:
        self.trace.current = event
        self._read(event, names_read(event.element.attributes.get(name, "") for name in names))

    def _read(self, event: ElementReached, names: Mapping[str, str], already: Collection[str] = ()) -> None:
        for key, name in names.items():
            if key in already:
                continue
            value = self.value(key, name)
            if key in THIS_FILE_PROPERTIES:
                value = Value(unescape(self.project.evaluation.files[event.element.document].describe(key)))
            self.trace.add(PropertyRead(event, event.scope, name, value))

    def value(self, key: str, name: str) -> Value | None:
        write = self._writes.get(key)
        return write.value if write else self.project.starting_value(name)

    def is_private(self, texts: Iterable[str], scope: ExpressionScope, batched: Collection[str] = ()) -> bool:
        return any(is_private(text, scope, self._private, self.project.private_items, batched) for text in texts)

    # Properties

    def assigned(
        self, span: Span, name: str, text: str, is_private: bool, doubt: str = "", effect: Effect = "set"
    ) -> None:
        """`text` is what the property holds afterwards."""
        key = name.lower()
        if is_private:
            self._private.add(key)
        elif not doubt:
            self._private.discard(key)
        is_surely_set = not doubt or bool((old := self.value(key, name)) and old.is_surely_set)
        self._write(span, name, shown(text, f"$({name})", key in self._private, is_surely_set), effect)

    def _write(self, span: Span, name: str, value: Value | None, effect: Effect) -> None:
        write = PropertySet(self.trace.current, self.scope, span, name, value, effect)
        self._writes[name.lower()] = self.trace.add(write)

    def not_assigned(self, line: Element, effect: Effect, reason: str, offered: Value | None = None) -> None:
        self.trace.add(PropertySet(self.trace.current, self.scope, line.name_span, line.name, offered, effect, reason))

    def carry_properties(self, source: Recorder, keys: Iterable[str]) -> None:
        for key in sorted(keys):
            if write := source._writes.get(key):
                (self._private.add if key in source._private else self._private.discard)(key)
                self._write(write.span, write.name, write.value, "carried")

    # Items

    def note_private_parts(self, line: Element, scope: ExpressionScope, batched: Collection[str] = ()) -> None:
        written, private = item_of(line), self.project.private_items
        batched = (written.item_type, *batched)
        if self.is_private([line.attributes.get("Include", "")], scope, batched):
            private.types.add(written.item_type)
            private.lines.add(line)
        private.metadata.update([each.key for each in written.metadata if self.is_private([each.text], scope, batched)])

    def changed(
        self, line: Element, name: str, effect: ItemEffect, before: Sequence[Item], after: Sequence[Item]
    ) -> None:
        self._type_names.setdefault(name.lower(), name)
        self.project.additions.append((line, after[len(before) :] if effect == "add" else ()))
        self.trace.add(self.project.items_changed(self.trace.current, self.scope, line, name, effect, before, after))

    def skipped_items(self, line: Element, reason: str) -> None:
        """The list itself is left out, as nothing may have asked for it to be worked out."""
        self.trace.add(
            ItemsChanged(self.trace.current, self.scope, line.name_span, line.name, "skipped", (), (), reason)
        )

    def carry_lists(
        self, place: Element, lists: Mapping[str, Sequence[Item]], scope: tracing.Scope | None = None
    ) -> None:
        for key, items in lists.items():
            name, parent = self._type_names.get(key, key), self.trace.current
            self.trace.add(
                self.project.items_changed(parent, scope or self.scope, place, name, "carried", items, items)
            )
