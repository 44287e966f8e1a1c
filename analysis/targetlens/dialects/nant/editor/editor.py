"""The answers to the editor's questions, kept until an edit replaces the element that they are about."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from targetlens.dialects.nant.editor import references, slots, symbols
from targetlens.dialects.nant.editor.loaded import LoadedBuild
from targetlens.model import (
    Kind,
    Link,
    Mention,
    Signature,
    Slot,
    Symbol,
    Target,
    TargetKind,
    Word,
)
from targetlens.model.editor import Editor
from targetlens.model.trace import Event, Trace, Value
from targetlens.syntax import Document, Element, Span
from targetlens.syntax.cursor import Cursor


class NAntEditor(Editor):
    def __init__(self, loaded: LoadedBuild) -> None:
        self._loaded = loaded
        self._mentions: dict[Element, Sequence[Mention]] = {}
        self._links: dict[Element, Sequence[Link]] = {}

    def forget(self, replaced: Element) -> None:
        self._mentions.pop(replaced, None)
        self._links.pop(replaced, None)

    def details(self, target: Target) -> Sequence[tuple[str, str]]:
        return [(name, text) for name in ("if", "unless") if (text := target.element.get(name))]

    def assumed_targets(self) -> Sequence[Word]:
        found = {} if self._loaded.build.gap is None else self._loaded.survey.dormant_targets
        return [Word(Kind.TARGET, name, description, "if it is included") for name, description in found.items()]

    def mentions(self, part: Element | Document) -> Sequence[Mention]:
        if not isinstance(part, Element) or part.parent is None:
            return ()
        if part not in self._mentions:
            self._mentions[part] = symbols.mentions(self._loaded, part)
        return self._mentions[part]

    def symbol(self, kind: Kind, name: str) -> Symbol | None:
        if kind is Kind.PROPERTY:
            return symbols.property_symbol(self._loaded, name)
        return symbols.vocabulary_symbol(kind, name)

    def passes(self, call: Element, name: str) -> bool:
        starter = next((each for each in (call, *call.ancestors()) if each.name == "nant"), None)
        if starter is None or (starter.get("inheritall") or "").strip().lower() != "false":
            return True
        return any(each.name == "property" and each.get("name") == name for each in starter.walk())

    def computed_property_names(self) -> Iterable[Span]:
        return symbols.computed_property_names(self._loaded)

    def links(self, document: Document) -> Iterable[Link]:
        for top in document.elements:
            if top not in self._links:
                self._links[top] = tuple(references.links(self._loaded, top))
            yield from self._links[top]

    def evaluate(self, text: str, trace: Trace, at: Event) -> Value:
        from targetlens.dialects.nant.editor.evaluating import evaluate

        return evaluate(self._loaded.build, text, trace, at)

    def slot(self, cursor: Cursor) -> Slot | None:
        return slots.slot(self._loaded, cursor)

    def signature(self, cursor: Cursor) -> Signature | None:
        return slots.signature(cursor)

    def new_target(self, name: str, kind: TargetKind) -> tuple[str, Mapping[str, str]]:
        root = self._loaded.build.entry.root
        return (root.name.removesuffix(root.local_name) if root else "") + "target", {"name": name}
