"""What targets, properties and items say, read once from their elements and shared by all projects."""

from __future__ import annotations

import re
from typing import NamedTuple

from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.dialects.msbuild.loading.inner_xml import inner_xml
from targetlens.dialects.msbuild.loading.problems import CONTENT
from targetlens.dialects.msbuild.loading.structure import ITEM_ATTRIBUTES
from targetlens.model import Target
from targetlens.syntax import Element

_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)


class TargetDefinition(Target):
    """One `<Target>` element. `key` is its name in lower case."""

    __slots__ = ("has_hooks", "key")

    def __init__(self, element: Element) -> None:
        attributes = element.attributes
        super().__init__(unescape(attributes.get("Name", "")), element, "Name")
        self.key = self.name.lower()
        self.has_hooks = "BeforeTargets" in attributes or "AfterTargets" in attributes

    @property
    def is_switched_off(self) -> bool:
        """A target cannot be removed, only given a condition that never holds."""
        return (self.element.get("Condition") or "").strip(" '").lower() == "false"


def definition_of(element: Element) -> TargetDefinition:
    """The same object for as long as the element lives."""
    memo = element.block.memo
    definition: TargetDefinition | None = memo.get(TargetDefinition)
    if definition is None:
        definition = memo[TargetDefinition] = TargetDefinition(element)
    return definition


def written_value(element: Element) -> str:
    """Of a property or of metadata: its text or, if it holds more than that, its XML."""
    written = element.block.text[element.tag_last : element.content_last]
    if "<" in written and (element.children or any(mark in _COMMENT.sub("", written) for mark in ("<![CDATA[", "<?"))):
        return inner_xml(element)
    return element.text


class Metadata(NamedTuple):
    """It is written in `attribute` of the item's element or, if that is empty, as the element of its own."""

    key: str
    text: str
    element: Element
    attribute: str


class ItemElement(NamedTuple):
    """An item or an item definition. `operation` is `Include`, `Remove`, `Update` or empty."""

    element: Element
    item_type: str
    operation: str
    metadata: list[Metadata]

    def texts(self) -> list[str]:
        """Every expression in it."""
        found = [text for name, text in self.element.attributes.items() if name != "Label"]
        for metadata in self.metadata:
            if not metadata.attribute:
                found += metadata.text, metadata.element.attributes.get("Condition", "")
        return found


def item_of(element: Element) -> ItemElement:
    memo = element.block.memo
    item: ItemElement | None = memo.get((ItemElement, element))
    if item is None:
        attributes = element.attributes
        metadata = [
            Metadata(name.lower(), text, element, name)
            for name, text in attributes.items()
            if name not in ITEM_ATTRIBUTES
        ]
        metadata += [Metadata(child.name.lower(), written_value(child), child, CONTENT) for child in element.children]
        operation = next((name for name in ("Include", "Remove", "Update") if name in attributes), "")
        item = memo[ItemElement, element] = ItemElement(element, element.name.lower(), operation, metadata)
    return item
