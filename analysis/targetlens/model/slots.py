"""Completion in a list of targets and in a path, which all dialects write alike."""

from __future__ import annotations

from targetlens.model import Role, TargetSlot
from targetlens.syntax import Span, Value


def list_slot(
    value: Value, offset: int, separators: str, role: Role, prefix: str = "", project: str | None = None
) -> TargetSlot:
    """A new entry gets the first of the separators."""
    listed = [name for name, place in value.split(separators) if name and not place.touches(offset)]
    return TargetSlot(value.entry_at(offset, separators), role, listed, prefix, project, separators[0])


def split_path(value: Value, offset: int, separators: str = "", closers: str = "") -> tuple[str, Span]:
    """The folder as written before the part of a path that is being typed, and the span of that part.

    `separators` divide the paths of a list. `closers` end an expression that may itself end in a slash.
    """
    text, index = value.text, value.index_at(offset)
    entry = max((text.rfind(each, 0, index) + 1 for each in separators), default=0)
    start = max(entry, *(text.rfind(each, 0, index) + 1 for each in "/\\" + closers))
    end = min((at for each in "/\\" + separators if (at := text.find(each, index)) >= 0), default=len(text))
    return text[entry:start], value.span(start, end)
