"""The syntax of `@(…)`, and the splitting of lists round it."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from targetlens.dialects.msbuild.expressions.call_syntax import NAME, closing_bracket
from targetlens.dialects.msbuild.expressions.scope import LONG_TEXT

_START = re.compile(r"@\(\s*([A-Za-z_](?:[A-Za-z0-9_]|-(?!>))*)\s*")
_STEP = re.compile(rf"->\s*(?:'([^']*)'\s*|({NAME})\s*\()")
_END = re.compile(r"(?:,\s*'([^']*)'\s*)?\)")
_SPACE = re.compile(r"\s*")
_MOST_READINGS = 4


class Transform(NamedTuple):
    """A function with the source of its arguments or, if `function` is empty, a template."""

    function: str
    text: str


class ItemReference(NamedTuple):
    start: int
    end: int
    item_type: str
    """In lower case."""
    transforms: tuple[Transform, ...]
    separator: str | None


def item_references(text: str) -> tuple[ItemReference, ...]:
    """Each well-formed `@(…)`. What does not fit the form is plain text."""
    if "@(" not in text:
        return ()
    return _scan(text) if len(text) > LONG_TEXT else _scan_short(text)


def _scan(text: str) -> tuple[ItemReference, ...]:
    found = []
    position = wasted = 0
    # What does not fit is read again from its inside, which must not happen once for every character.
    while wasted <= _MOST_READINGS * len(text) and (start := _START.search(text, position)):
        position = start.end()
        transforms = []
        while step := _STEP.match(text, position):
            position = step.end()
            if not step[2]:
                transforms.append(Transform("", step[1]))
            elif (end := closing_bracket(text, position)) >= 0:
                transforms.append(Transform(step[2], text[position:end]))
                position = space.end() if (space := _SPACE.match(text, end + 1)) else end + 1
            else:
                position = len(text)
        if close := _END.match(text, position):
            position = close.end()
            found.append(ItemReference(start.start(), position, start[1].lower(), tuple(transforms), close[1]))
        else:
            wasted += position - start.end()
            position = start.end()
    return tuple(found)


_scan_short = lru_cache(maxsize=1024)(_scan)


def split_list(text: str) -> list[str]:
    """The trimmed entries between semicolons outside `@(…)`, without the empty ones."""
    entries: list[str] = []
    start = position = 0
    for reference in item_references(text):
        if (last := text.rfind(";", position, reference.start)) >= 0:
            first = text.index(";", position)
            entries += text[start:first], *text[first + 1 : last].split(";")
            start = last + 1
        position = reference.end
    rest = text[position:].split(";")
    rest[0] = text[start:position] + rest[0]
    return [entry for entry in map(str.strip, entries + rest) if entry]
