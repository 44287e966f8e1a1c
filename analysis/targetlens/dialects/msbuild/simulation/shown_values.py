"""Properties, parameters and items in the form that a trace holds. What is costly is made when it is first read."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from targetlens.dialects.msbuild.expressions.call_syntax import closing_bracket
from targetlens.dialects.msbuild.expressions.errors import ExpressionError
from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.dialects.msbuild.expressions.expansion import expand
from targetlens.dialects.msbuild.expressions.holes import HOLE, hole, known_part, reason_of
from targetlens.dialects.msbuild.expressions.item_syntax import item_references
from targetlens.dialects.msbuild.expressions.items import METADATA_REFERENCE, Item
from targetlens.dialects.msbuild.expressions.properties import mentioned_properties
from targetlens.dialects.msbuild.expressions.scope import ExpressionScope
from targetlens.dialects.msbuild.loading.elements import written_value
from targetlens.dialects.msbuild.loading.reads import is_property
from targetlens.limits import LimitError
from targetlens.model import trace as tracing
from targetlens.model.trace import Value
from targetlens.syntax import Element

_REFERENCE_START = re.compile(r"[$@%]\(")


class _Unescaped(str):
    """Escaping it again would not tell which of its characters had been escaped."""

    escaped: str

    @classmethod
    def of(cls, escaped: str) -> _Unescaped:
        text = cls(unescape(escaped))
        text.escaped = escaped
        return text


def shown(text: str, unexpanded: str, is_private: bool, is_surely_set: bool = True) -> Value:
    """`text` is escaped, and may have holes."""
    if HOLE in text:
        has_known_part = not is_private and known_part(text).strip()
        partial = unescape(known_part(text, "…")) if has_known_part else unexpanded
        return Value(partial, reason_of(text), None, is_surely_set)
    plain = _Unescaped.of(text) if "%" in text else text
    return Value.from_environment(unexpanded, plain) if is_private else Value(plain)


def held(value: Value) -> str:
    """The reverse of `shown`. Of a value that is known in part, nothing is kept."""
    text = value.known if value.concealed is None else value.concealed
    return hole(value.unknown) if text is None else text.escaped if isinstance(text, _Unescaped) else text


class PrivateItems:
    """The item types, the metadata and the lines of one project that may hold something of the environment's."""

    def __init__(self) -> None:
        self.types: set[str] = set()
        self.metadata: set[str] = set()
        self.lines: set[Element] = set()

    def are_read_by(self, text: str, scope: ExpressionScope, batched: Iterable[str]) -> bool:
        if not (self.types or self.metadata):
            return False
        # A property that was set outside targets keeps its `@(…)` and `%(…)` for later.
        text = " ".join([text, *(scope.properties.get(key, "") for key in mentioned_properties(text))]).lower()
        types = {reference.item_type for reference in item_references(text)}
        for mark in METADATA_REFERENCE.finditer(text):
            types.update([mark[1]] if mark[1] else batched)
        reads_metadata = "%(" in text or "->" in text
        return not self.types.isdisjoint(types) or (reads_metadata and any(key in text for key in self.metadata))


def is_private(
    text: str, scope: ExpressionScope, keys: Collection[str], items: PrivateItems, batched: Iterable[str]
) -> bool:
    """`keys` are the private properties, and `batched` the item types that a bare `%(Name)` may refer to."""
    if "(" not in text:
        return False
    return any(key in keys for key in mentioned_properties(text)) or items.are_read_by(text, scope, batched)


class Expander:
    """Expands text for showing. The arguments are as for `is_private`."""

    __slots__ = ("_batched", "_items", "_keys", "_scope")

    def __init__(
        self, scope: ExpressionScope, keys: Collection[str], items: PrivateItems, batched: Collection[str]
    ) -> None:
        self._scope = scope
        self._keys = keys
        self._items = items
        self._batched = batched

    def is_private(self, text: str) -> bool:
        return is_private(text, self._scope, self._keys, self._items, self._batched)

    def expanded(self, text: str) -> Value:
        # Looking at a value must not use up what the build may spend.
        self._scope.budget = self._scope.budget.renewed()
        try:
            whole = expand(text, self._scope)
            if HOLE not in whole and not self.is_private(text):
                return Value(unescape(whole))
            partial = "".join(map(self._piece, _pieces(text)))
        except (ExpressionError, LimitError):
            return Value(text, "an expansion that fails")
        return Value(partial, reason_of(whole)) if HOLE in whole else Value.from_environment(partial, unescape(whole))

    def _piece(self, text: str) -> str:
        value = expand(text, self._scope)
        return text if HOLE in value or self.is_private(text) else unescape(value)


class Parameters(Expander, Mapping[str, Value]):
    """The attributes of an element, and a property's text. `scope` must not change afterwards."""

    __slots__ = ("_element", "_values")

    def __init__(
        self,
        element: Element,
        scope: ExpressionScope,
        keys: Collection[str],
        items: PrivateItems,
        batched: Collection[str],
    ) -> None:
        Expander.__init__(self, scope, keys, items, batched)
        self._element = element
        self._values: dict[str, Value] | None = None

    def _texts(self) -> Mapping[str, str]:
        element = self._element
        if element.name == "Target":
            return {
                name: text for name, text in element.attributes.items() if name in ("Condition", "DependsOnTargets")
            }
        return {**element.attributes, "#text": written_value(element)} if is_property(element) else element.attributes

    def __iter__(self) -> Iterator[str]:
        return iter(self._texts())

    def __len__(self) -> int:
        return len(self._texts())

    def __getitem__(self, name: str) -> Value:
        if self._values is None:
            self._values = {}
        if name not in self._values:
            self._values[name] = self.expanded(self._texts()[name])
        return self._values[name]


def _pieces(text: str) -> Iterator[str]:
    """Each outermost reference, and the stretches between them."""
    position = 0
    while (mark := _REFERENCE_START.search(text, position)) and (end := closing_bracket(text, mark.end())) >= 0:
        yield from (text[position : mark.start()], text[mark.start() : end + 1])
        position = end + 1
    yield text[position:]


class LazyItems(Sequence[tracing.Item]):
    """`source` is the list as expressions see it, if this is a whole list."""

    def __init__(self, make: Callable[[], list[tracing.Item]], source: Sequence[Item] = ()) -> None:
        self._make = make
        self.source = source

    @cached_property
    def _items(self) -> list[tracing.Item]:
        return self._make()

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, index: Any) -> Any:
        return self._items[index]
