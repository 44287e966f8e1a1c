"""Values that come from outside the build files, marked with where they came from."""

from __future__ import annotations


class Private(str):
    """Text that came, in part, from the environment, and so stays out of messages."""

    origin = ""


class Sourced(str):
    """The value of a property that the tool is given in some other way than with -D."""

    origin = ""


def given_in(place: str, value: str, is_private: bool = False) -> str:
    marked = Private(value) if is_private else Sourced(value)
    marked.origin = f"given in {place}"
    return marked


def marked_like(original: str, value: str) -> str:
    """Text that was made from a value keeps its mark."""
    if not isinstance(original, Private | Sourced):
        return value
    marked = type(original)(value)
    marked.origin = original.origin
    return marked


def origin_of(value: object) -> str:
    """Empty for a value without a mark."""
    return value.origin if isinstance(value, Private | Sourced) else ""
