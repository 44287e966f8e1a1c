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
_UNCLOSED_CALLS = 16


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
    position = unclosed = 0
    # Each unclosed call is sought to the end of the text, which must not happen once for every character.
    while unclosed < _UNCLOSED_CALLS and (start := _START.search(text, position)):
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
                unclosed += 1
                break
        if not step and (close := _END.match(text, position)):
            position = close.end()
            found.append(ItemReference(start.start(), position, start[1].lower(), tuple(transforms), close[1]))
        else:
            position = start.end()
    return tuple(found)


_scan_short = lru_cache(maxsize=1024)(_scan)


def split_list(text: str) -> list[str]:
    """The trimmed entries between semicolons outside `@(…)`, without the empty ones."""
    entries = [""]
    position = 0
    for reference in item_references(text):
        first, *others = text[position : reference.start].split(";")
        entries[-1] += first
        entries += others
        entries[-1] += text[reference.start : reference.end]
        position = reference.end
    first, *others = text[position:].split(";")
    entries[-1] += first
    return [entry for entry in map(str.strip, entries + others) if entry]
