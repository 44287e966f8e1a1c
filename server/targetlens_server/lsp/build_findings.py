"""What the checks that simulate a build last found in one open file. It moves with the text until they run again."""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from typing import NamedTuple

from lsprotocol import types

from targetlens.model import Diagnostic
from targetlens.syntax import Document
from targetlens_server.lsp.mapper import Mapper


class _Finding(NamedTuple):
    start: int
    end: int
    converted: types.Diagnostic


class BuildFindings:
    """`state` is what the file's diagnostics depended on when these were found."""

    def __init__(self, mapper: Mapper, found: Iterable[Diagnostic], state: object) -> None:
        self.state = state
        self._mapper = mapper
        self._found = [_Finding(each.span.start, each.span.end, mapper.diagnostic(each)) for each in found]

    def move(self, start: int, end: int, length: int) -> None:
        """Follow the replacement of a stretch by text of some length. One whose text is all gone is dropped."""
        growth = length - (end - start)
        self._found = [
            each._replace(
                start=each.start + growth if each.start >= end else min(each.start, start),
                end=each.end if each.end <= start else max(each.end, end) + growth,
            )
            for each in self._found
            if not start <= each.start < each.end <= end
        ]

    def touches(self, start: int, end: int) -> bool:
        return any(each.start <= end and start <= each.end for each in self._found)

    def placed_in(self, buffer: Document) -> list[types.Diagnostic]:
        placed = [copy(each.converted) for each in self._found]
        for each, (start, end, _) in zip(placed, self._found, strict=True):
            each.range = self._mapper.range(buffer.span(start, end))
        return placed
