"""Well-known targets, properties, items, metadata and functions. Properties and items come most used first."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache

from targetlens.dialects.msbuild.data.grammar import SHAPES
from targetlens.vocabulary import Field, Rows, Vocabulary, fields_of

_PACKAGE = "targetlens.dialects.msbuild"
ITEMS = Vocabulary(_PACKAGE, "items")
"""The types of items. Their attributes are their metadata, and `Include` where it must name existing files."""


def _descriptions(file: str) -> Mapping[str, str]:
    return {name: field.description for name, field in fields_of(Rows(_PACKAGE, file)).items()}


@cache
def known_targets() -> Mapping[str, str]:
    return _descriptions("targets")


@cache
def item_functions() -> Mapping[str, str]:
    """Descriptions by signature."""
    return _descriptions("item-functions")


@cache
def condition_functions() -> Mapping[str, str]:
    """Descriptions by signature."""
    return _descriptions("condition-functions")


@cache
def known_properties() -> Mapping[str, Field]:
    """By lower-case name."""
    return {name.lower(): field for name, field in fields_of(Rows(_PACKAGE, "properties")).items()}


@cache
def known_items() -> Mapping[str, Field]:
    """By lower-case name."""
    return {item.key.lower(): Field(item.key, item.description) for item in ITEMS.values() if item.kind == "type"}


def sdk_names() -> Mapping[str, list[str]]:
    """What the .NET SDK reads, under "property", "item" and "metadata"."""
    table = Rows(_PACKAGE, "sdk-names.generated")
    return {kind: [name for row in rows for name in row["names"].split()] for kind, rows in table.items()}


def built_in_metadata() -> Mapping[str, Field]:
    """What every item has, and nothing can set."""
    return ITEMS["any item"].attributes


def known_metadata(item_type: str = "") -> Mapping[str, Field]:
    """What can be set on one type of item, or on any, by lower-case name."""
    items = map(ITEMS.find, [item_type] if item_type else known_items())
    found: dict[str, Field] = {}
    for field in (field for item in items if item for field in item.attributes.values()):
        if field.name not in SHAPES["item"].attributes:
            found.setdefault(field.name.lower(), field)
    return found
