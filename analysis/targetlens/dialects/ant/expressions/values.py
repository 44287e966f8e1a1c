"""The values of properties, and `${}` expansion."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from typing import NamedTuple

from targetlens import limits
from targetlens.model.unknown import Unknown
from targetlens.simulation.given import Private as Private

# What Java's `trim` takes off.
BLANKS = "".join(map(chr, range(33)))
TRUE_WORDS = ("true", "yes", "on")
FALSE_WORDS = ("false", "no", "off")


class Premise(NamedTuple):
    """One of the two answers to a question that only a build can settle."""

    question: Hashable
    answer: bool


class Unsure(Unknown):
    """`is_set` says that the property has some value for certain. `likely` is the one that the files suggest."""

    __slots__ = ("is_set", "likely", "set_if", "temporary_in")

    def __init__(self, reason: str, is_set: bool = True, likely: str | None = None) -> None:
        super().__init__(reason)
        self.is_set = is_set
        self.likely = likely
        # The property is set for certain if this holds.
        self.set_if: Premise | None = None
        # The value is the path of a temporary file in this folder, or begins with one.
        self.temporary_in: str | None = None


Text = str | Unsure
Truth = bool | Unsure


class ExpansionError(Exception):
    """Ant refuses the text. The message is a sentence."""


def is_true(text: str) -> bool:
    return text.lower() in TRUE_WORDS


def negate(truth: Truth) -> Truth:
    return truth if isinstance(truth, Unsure) else not truth


def likely(value: Text | None) -> str | None:
    return value.likely if isinstance(value, Unsure) else value


def transform(value: Text, function: Callable[[str], str]) -> Text:
    """Apply a function, keeping any doubt and privacy."""
    if isinstance(value, Unsure):
        return Unsure(value.reason, likely=None if value.likely is None else likely(transform(value.likely, function)))
    return Private(function(value)) if isinstance(value, Private) else function(value)


def shown(value: Text, written: str) -> str:
    """What a message may quote."""
    return written if isinstance(value, (Unsure, Private)) else value


def expansions(text: str) -> Iterator[tuple[int, int]]:
    """The offsets of each `${name}` and `$$`. An unclosed `${` comes last, and ends at -1."""
    start = text.find("$")
    while start >= 0:
        following = text[start + 1 : start + 2]
        end = start + 1
        if following == "$":
            end += 1
            yield start, end
        elif following == "{":
            end = text.find("}", start) + 1
            yield start, end or -1
            if not end:
                return
        start = text.find("$", end)


def names_in(text: str) -> list[str]:
    return [text[start + 2 : end - 1] for start, end in expansions(text) if end > start + 2]


def unclosed_at(text: str) -> int | None:
    if text.rfind("${") <= text.rfind("}"):
        return None
    return next((start for start, end in expansions(text) if end < 0), None)


UNCLOSED = "This '${' is never closed. Add the '}', or write '$${' for the two characters themselves."


def expand(text: str, lookup: Callable[[str], Text | None]) -> Text:
    """A name that is unset stays as written. Raises `ExpansionError` and `LimitError`."""
    if "$" not in text:
        return text
    pieces: list[str] = []
    position = size = 0
    doubt: Unsure | None = None
    is_private, has_likely = isinstance(text, Private), True
    for start, end in expansions(text):
        if end < 0:
            raise ExpansionError(UNCLOSED)
        value = "$" if end == start + 2 else lookup(text[start + 2 : end - 1])
        if isinstance(value, Unsure):
            if doubt is None or (has_likely and value.likely is None):
                doubt = value
            value = value.likely
            has_likely = has_likely and value is not None
        if value is not None:
            is_private = is_private or isinstance(value, Private)
            pieces += (text[position:start], value)
            position = end
            size += len(value)
            if size > limits.EXPANDED_CHARACTERS:
                raise limits.LimitError(f"a value grows past {limits.EXPANDED_CHARACTERS:,} characters")
    result = "".join(pieces) + text[position:]
    if is_private:
        result = Private(result)
    if doubt is None:
        return result
    unsure = Unsure(doubt.reason, likely=result if has_likely else None)
    if doubt.temporary_in is not None and result.startswith("${") and result.count("$") == 1 and ".." not in result:
        unsure.temporary_in = doubt.temporary_in
    return unsure
