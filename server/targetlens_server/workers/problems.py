"""Diagnostics on their way to an editor, as plain data that can leave a worker."""

from __future__ import annotations

from typing import NamedTuple

from targetlens.model import Code, Diagnostic, Severity
from targetlens.syntax import Span
from targetlens.syntax.lines import Encoding

# No editor shows more, and sending them would slow every keystroke.
MOST_PER_FILE = 1000


class Place(NamedTuple):
    """A span without its document, as lines and columns."""

    path: str
    start: tuple[int, int]
    end: tuple[int, int]

    @classmethod
    def of(cls, span: Span, encoding: Encoding) -> Place:
        position = span.document.lines.position
        return cls(span.path, position(span.start, encoding), position(span.end, encoding))


class Problem(NamedTuple):
    """A diagnostic as plain data."""

    place: Place
    severity: Severity
    code: Code
    message: str
    related: list[tuple[Place, str]]

    @classmethod
    def of(cls, found: Diagnostic, encoding: Encoding) -> Problem:
        related = [(Place.of(each.span, encoding), each.message) for each in found.related]
        return cls(Place.of(found.span, encoding), found.severity, found.code, found.message, related)


def capped(found: list[Diagnostic]) -> list[Diagnostic]:
    """The most severe problems in one file, and a note of how many are left out."""
    if len(found) <= MOST_PER_FILE:
        return found
    found = sorted(found, key=lambda each: each.severity)
    message = f"{len(found) - MOST_PER_FILE:,} more problems are not shown. 'targetlens check' lists all."
    return [*found[:MOST_PER_FILE], Diagnostic(found[MOST_PER_FILE].span, Severity.INFORMATION, Code.LIMIT, message)]
