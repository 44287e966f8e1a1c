"""Metadata of two lists in one element. MSBuild goes through one list and then the other, never through pairs."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.target_parts import (
    MetadataUse,
    body_of,
    items_of,
    metadata_of,
    metadata_uses,
    tasks_of,
)
from targetlens.model import Code, Diagnostic, Related
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.syntax import Element

_OWNERS = re.compile(r"%\(\s*([\w-]+)\s*\.").findall


def find(_: Context[MSBuildProject], top: Element) -> Iterator[Diagnostic]:
    if len(set(_OWNERS(top.block.text))) < 2:
        return
    properties = [each for group in body_of(top) if group.name == "PropertyGroup" for each in group.children]
    for element in (*tasks_of(top), *properties, *items_of(top)):
        if pair := _clash(element):
            first, second = pair
            message = (
                f"MSBuild runs this once for each '{first.owner}' and then once for each '{second.owner}', so either "
                f"{first.span.text} or {second.span.text} is always empty. To pair them, first make one list, as in "
                f'<Pair Include="@({first.owner})" {second.owner}="{second.span.text}"/>.'
            )
            yield Diagnostic.of(Code.BATCHING, second.span, message, [Related(first.span, "The other list")])


def _clash(element: Element) -> tuple[MetadataUse, MetadataUse] | None:
    holder = element.parent.name if element.parent else ""
    if holder == "ItemGroup":
        # An item's metadata may read what the same element has just set.
        uses = metadata_uses(element.value("Include"))
        written = (value for _, value in metadata_of(element))
        uses += [each for each in metadata_uses(*written) if each.owner.lower() != element.name.lower()]
    elif holder == "PropertyGroup":
        uses = metadata_uses(element.text_value)
    else:
        uses = metadata_uses(*(each.value for each in element.written_attributes if each.name != "Condition"))
    condition = element.value("Condition")
    # With `or`, each list may have a test of its own.
    if condition and not re.search(r"(?i)\bor\b", condition.text):
        uses += metadata_uses(condition)
    uses = [each for each in uses if each.owner]
    other = next((each for each in uses if each.owner.lower() != uses[0].owner.lower()), None)
    return None if other is None or _are_alternatives(uses) else (uses[0], other)


def _are_alternatives(uses: Sequence[MetadataUse]) -> bool:
    """`%(A.Name)%(B.Name)` and `%(A.Name);%(B.Name)` mean "whichever list's turn it is"."""
    text = uses[0].span.block.text
    gaps = (text[a.span.last : b.span.first] for a, b in pairwise(uses) if a.span.last <= b.span.first)
    return any(gap.strip() == ";" or not gap for gap in gaps)


CHECK = ElementCheck(find)
