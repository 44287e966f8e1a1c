"""Answers the editor's questions on an Ant project. Hover and completion are imported on first use."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from targetlens.dialects.ant.editor.references import References
from targetlens.dialects.ant.expressions.values import FALSE_WORDS
from targetlens.dialects.ant.simulation.loaded import LoadedProject
from targetlens.model import (
    Kind,
    Link,
    Mention,
    Reference,
    Role,
    Slot,
    Symbol,
    Target,
    TargetKind,
)
from targetlens.model.editor import Editor
from targetlens.model.trace import Event, Trace, Value
from targetlens.syntax import Document, Element, Span

if TYPE_CHECKING:
    from targetlens.dialects.ant.editor.mentions import Mentions
    from targetlens.syntax.cursor import Cursor


class AntEditor(Editor):
    def __init__(self, project: LoadedProject) -> None:
        self.project = project

    @cached_property
    def uses(self) -> References:
        return References(self.project)

    @cached_property
    def names(self) -> Mentions:
        from targetlens.dialects.ant.editor.mentions import Mentions

        return Mentions(self.project)

    def forget(self, removed: Iterable[Element]) -> None:
        for element in removed:
            for cache in vars(self).keys() & {"uses", "names"}:
                vars(self)[cache].forget(element)

    # Targets

    def details(self, target: Target) -> Sequence[tuple[str, str]]:
        attributes = target.element.attributes
        return [(name, attributes[name]) for name in ("if", "unless", "onMissingExtensionPoint") if name in attributes]

    # Other names

    def mentions(self, part: Element | Document) -> Sequence[Mention]:
        return self.names.within(part)

    def passes(self, call: Element, name: str) -> bool:
        starter = next((each for each in (call, *call.ancestors()) if each.name in ("ant", "subant")), None)
        if starter is None or any(each.name == "propertyset" or each.get("name") == name for each in starter.children):
            return True
        written = next((text for key, text in starter.attributes.items() if key.lower() == "inheritall"), None)
        reads_a_file = any(each.name == "property" and "name" not in each.attributes for each in starter.children)
        return reads_a_file or (starter.name == "ant" if written is None else written.lower() not in FALSE_WORDS)

    def computed_property_names(self) -> Iterable[Span]:
        return [*self.names.computed(), *self.uses.open_calls()]

    def symbol(self, kind: Kind, name: str) -> Symbol | None:
        from targetlens.dialects.ant.editor.symbols import symbol

        return symbol(self, kind, name)

    def links(self, document: Document) -> Iterable[Link]:
        return self.uses.links(document)

    def evaluate(self, text: str, trace: Trace, at: Event) -> Value:
        from targetlens.dialects.ant.editor.evaluating import evaluate

        return evaluate(self.project.library, text, trace, at)

    # Typing

    def slot(self, cursor: Cursor) -> Slot | None:
        from targetlens.dialects.ant.editor.completion import slot

        return slot(self, cursor)

    def new_target(self, name: str, kind: TargetKind) -> tuple[str, Mapping[str, str]]:
        return kind, {"name": name}

    def tolerance(self, reference: Reference) -> tuple[str, str] | None:
        return ("onMissingExtensionPoint", "ignore") if reference.role is Role.EXTENDS else None
