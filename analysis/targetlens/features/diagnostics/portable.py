"""Diagnostics as plain data, to pass from one process to another that reads the same files."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from targetlens.model import Diagnostic, Edit
from targetlens.syntax import Span, XmlPolicy
from targetlens.workspace.files import Files


class _Place(NamedTuple):
    path: str
    policy: XmlPolicy
    start: int
    end: int


class PortableDiagnostic:
    def __init__(self, diagnostic: Diagnostic) -> None:
        self._diagnostic = _with_spans(diagnostic, lambda at: _Place(at.path, at.document.policy, at.start, at.end))

    def placed_in(self, files: Files) -> Diagnostic:
        """Raises `OSError` or `LimitError` if a file cannot be read here."""

        def span(place: _Place) -> Span:
            return files.document(place.path, place.policy).span(place.start, place.end)

        return _with_spans(self._diagnostic, span)


def _with_spans(diagnostic: Diagnostic, convert: Callable[[Any], Any]) -> Diagnostic:
    def converted(edits: Sequence[Edit]) -> list[Edit]:
        return [each._replace(span=convert(each.span)) for each in edits]

    return diagnostic._replace(
        span=convert(diagnostic.span),
        related=[each._replace(span=convert(each.span)) for each in diagnostic.related],
        fixes=[
            fix._replace(edits=converted(fix.edits), edits_if_unshared=converted(fix.edits_if_unshared))
            for fix in diagnostic.fixes
        ],
    )
