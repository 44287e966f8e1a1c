"""`System.Version`, and the looser versions of the `[MSBuild]::Version…` comparisons."""

from __future__ import annotations

import re

from targetlens.dialects.msbuild.expressions.functions.table import instances, statics
from targetlens.dialects.msbuild.expressions.functions.values import (
    CallError,
    NotModelled,
    Value,
    Version,
    as_position,
    as_text,
    sign,
)
from targetlens.simulation import dotnet

STATIC = statics("System.Version")
VERSION = instances("System.Version")

_LOOSE = re.compile(r"[vV]?([0-9]{1,20}(?:\.[0-9]{1,20}){0,3})(?:[-+].*)?", re.DOTALL)


def loose_version(value: Value) -> tuple[int, ...]:
    """Four parts, from text such as `v4.7` or `10.0.100-rc.1`."""
    found = _LOOSE.fullmatch(as_text(value).strip())
    parts = tuple(map(int, found[1].split("."))) if found else ()
    if not parts or max(parts) >> 31:
        raise CallError("an argument is empty or is not a version")
    return parts + (0,) * (4 - len(parts))


@STATIC.member("Parse(text)", "Reads a version of two to four numbers.")
def parse_version(text: Value) -> Version:
    numbers = dotnet.version_parts(as_text(text))
    if numbers is None:
        raise CallError("a version is two to four whole numbers with dots between")
    return Version(numbers)


@STATIC.member("new(text)", "Makes a version from text, or from two to four numbers.")
def _new(*parts: Value) -> Version:
    if len(parts) == 1:
        return parse_version(parts[0])
    return parse_version(".".join(str(as_position(part, 1 << 31)) for part in parts or (0, 0)))


def _declare_part(name: str, position: int) -> None:
    about = f"Part {position + 1} of the version, or -1 if it has none."
    VERSION.add(name, about, lambda version: dotnet.version_part(version.parts, position))


for _position, _name in enumerate(("Major", "Minor", "Build", "Revision")):
    _declare_part(_name, _position)


@VERSION.member("ToString([parts])", "The version as text, cut to a number of parts.")
def _to_string(version: Version, count: Value) -> str:
    return Version(version.parts[: as_position(count, len(version.parts) + 1)]).text()


@VERSION.member("CompareTo(version)", "-1, 0 or 1 as the versions sort.")
def _compare_to(version: Version, other: Value) -> int:
    if not isinstance(other, Version):
        raise NotModelled
    return sign(version.parts, other.parts)


VERSION.add("Equals(version)", "Whether the versions are the same.", lambda own, other: not _compare_to(own, other))
