"""The members of the classes that property functions can reach, as the real engine has them."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from targetlens.vocabulary import Rows

_CLASSES = Rows("targetlens.dialects.msbuild", "functions.generated")


class Members(NamedTuple):
    """The static members of a class, or those of its instances. `names` and `refused` go by lower case."""

    class_name: str
    names: Mapping[str, str]
    refused: frozenset[str]
    """Those that exist, but that MSBuild does not let an expression use."""


@cache
def members_of(class_key: str, is_static: bool) -> Members | None:
    """`class_key` is the class's full name in lower case."""
    name = next((each for each in _CLASSES if each.lower() == class_key), None)
    side = "static" if is_static else "instance"
    rows = [row for row in _CLASSES[name] if side in row] if name else []
    if name is None or not rows:
        return None
    refused = frozenset(row[side].lower() for row in rows if row.get("is_refused"))
    return Members(name, {row[side].lower(): row[side] for row in rows}, refused)
