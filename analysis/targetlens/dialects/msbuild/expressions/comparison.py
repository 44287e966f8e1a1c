"""How a condition reads and compares unescaped text."""

from __future__ import annotations

import re

BOOLEANS = {
    **dict.fromkeys(("true", "on", "yes", "!false", "!off", "!no"), True),
    **dict.fromkeys(("false", "off", "no", "!true", "!on", "!yes"), False),
}
_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)|0[xX]0*([0-9a-fA-F]{1,8})")
_VERSION = re.compile(r"\s*\+?[0-9]{1,20}\s*(?:\.\s*\+?[0-9]{1,20}\s*){1,3}")
_INT32 = 1 << 31


def folded(text: str) -> str:
    """Upper case, one character for one, as .NET compares text and sorts paths."""
    upper = text.upper()
    if len(upper) == len(text):
        return upper
    return "".join(character if len(character.upper()) > 1 else character.upper() for character in text)


def as_number(text: str) -> float | None:
    found = _NUMBER.fullmatch(text)
    if not found:
        return None
    return (int(found[1], 16) + _INT32) % (2 * _INT32) - _INT32 if found[1] else float(text)


def as_version(text: str) -> tuple[int, ...] | None:
    if not _VERSION.fullmatch(text):
        return None
    parts = tuple(int(part.strip()) for part in text.split("."))
    return parts if max(parts) < _INT32 else None


def are_equal(left: str, right: str) -> bool:
    if left == right:
        return True
    if (number := as_number(left)) is not None and (other := as_number(right)) is not None:
        return number == other
    if (truth := BOOLEANS.get(left.lower())) is not None:
        return truth is BOOLEANS.get(right.lower())
    return folded(left) == folded(right)


def is_ordered(text: str) -> bool:
    return as_number(text) is not None or as_version(text) is not None


def order(left: str, right: str) -> int:
    """Negative, zero or positive. Each side must be a number or a version."""
    left_number, right_number = as_number(left), as_number(right)
    if left_number is not None and right_number is not None:
        return (left_number > right_number) - (left_number < right_number)
    left_version, right_version = as_version(left), as_version(right)
    # A number counts as a version of one part, which is less than any longer one with the same start.
    first: tuple[float, ...] = left_version or (left_number or 0,)
    second: tuple[float, ...] = right_version or (right_number or 0,)
    return (first > second) - (first < second)
