"""The properties that an element reads. They are written in it, so one list serves every project and costs no load."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from targetlens.dialects.msbuild.expressions.call_syntax import NAME
from targetlens.dialects.msbuild.loading.elements import written_value
from targetlens.syntax import Element

_MENTION = re.compile(rf"\$\(\s*({NAME})(?![\w:-])")
# What a target reads when its condition is tested. The rest is read before or after that.
_OF_A_TARGET = ("DependsOnTargets",)


class Reads(NamedTuple):
    """Each maps names in lower case to their spelling. `guarded` are read only if the condition holds."""

    condition: Mapping[str, str]
    guarded: Mapping[str, str]
    every: Mapping[str, str]


def names_read(texts: Iterable[str]) -> dict[str, str]:
    return {name.lower(): name for text in texts if "$(" in text for name in _MENTION.findall(text)}


def is_property(element: Element) -> bool:
    return element.parent is not None and element.parent.name == "PropertyGroup"


def reads_of(element: Element) -> Reads:
    """An item's include those of its metadata, and a task's those of its `Output` elements."""
    memo = element.block.memo
    reads: Reads | None = memo.get((Reads, element))
    if reads is None:
        condition = names_read([element.attributes.get("Condition", "")])
        guarded = names_read(_guarded_texts(element))
        reads = memo[Reads, element] = Reads(condition, guarded, guarded | condition if condition else guarded)
    return reads


def _guarded_texts(element: Element) -> list[str]:
    if is_property(element):
        return [written_value(element)]
    if element.name == "Target":
        return [element.attributes.get(name, "") for name in _OF_A_TARGET]
    texts = [text for name, text in element.attributes.items() if name not in ("Condition", "Label")]
    if not element.name.endswith("Group") and element.name not in ("Project", "When", "Otherwise"):
        texts += (text for child in element.children for text in (written_value(child), *child.attributes.values()))
    return texts
