"""The parts of a target's body, and the metadata that MSBuild batches them by."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from targetlens.dialects.msbuild.expressions.expansion import metadata_references
from targetlens.dialects.msbuild.expressions.item_syntax import item_references
from targetlens.syntax import Element, Span, Value

NOT_TASKS = ("PropertyGroup", "ItemGroup", "ItemDefinitionGroup", "OnError")
_NO_METADATA = frozenset(
    {"Include", "Exclude", "Remove", "Update", "Condition", "Label", "KeepMetadata", "RemoveMetadata"}
    | {"KeepDuplicates", "MatchOnMetadata", "MatchOnMetadataOptions"}
)


class MetadataUse(NamedTuple):
    """A `%(Owner.Name)` outside any transform. `owner` is empty in `%(Name)`."""

    owner: str
    name: str
    span: Span


def body_of(top: Element) -> Sequence[Element]:
    """Nothing unless it is a well-formed target."""
    return top.children if top.name == "Target" and top.block.is_tidy else ()


def tasks_of(top: Element) -> list[Element]:
    return [each for each in body_of(top) if each.name not in NOT_TASKS]


def items_of(top: Element) -> list[Element]:
    return [each for group in body_of(top) if group.name == "ItemGroup" for each in group.children]


def metadata_of(item: Element) -> Iterator[tuple[str, Value | None]]:
    """What an item element sets, in MSBuild's order."""
    if not (item.is_tag_tidy and _NO_METADATA.issuperset(item.attributes)):  # spans are costly, and most set none
        yield from ((each.name, each.value) for each in item.written_attributes if each.name not in _NO_METADATA)
    yield from ((each.name, each.text_value) for each in item.children)


def metadata_uses(*values: Value | None) -> list[MetadataUse]:
    return [
        MetadataUse(mark[1] or "", mark[2], value.span(*mark.span()))
        for value in values
        if value and "%(" in value.text
        for mark in metadata_references(value.text)
    ]


def batched_types(target: Element) -> set[str]:
    """In lower case, the types of item that the whole target runs once for each of."""
    values = [value for name in ("Inputs", "Outputs", "Returns") if (value := target.value(name))]
    types = {each.owner.lower() for each in metadata_uses(*values)}
    if "" in types:
        types.update(each.item_type for value in values for each in item_references(value.text))
    return types - {""}
