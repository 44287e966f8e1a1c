"""Values that are typos whichever SDK reads them."""

from __future__ import annotations

import re

from targetlens.spelling import is_within, nearest

_FAMILIES = ("netstandard", "netcoreapp")


def misspelled_truth(word: str) -> str | None:
    """Only swapped or doubled letters count, since `tree` and `fals` may be words of their own."""
    word = word.lower()
    meant = (each for each in ("true", "false") if set(word) == set(each) and is_within(word, each, 1))
    return next((each for each in meant if each != word), None)


def misspelled_framework(name: str) -> str | None:
    if dotted := re.fullmatch(r"\.(net[a-z]*\d[\d.]*)", name.lower()):
        return dotted[1]
    parts = re.fullmatch(r"([a-z]+)(\d.*)", name.lower())
    family = parts and nearest(parts[1], _FAMILIES)
    return f"{family}{parts[2]}" if parts and family else None
