"""Offsets to lines and columns, and back. Only CR, LF and CRLF end a line."""

import re
from bisect import bisect_left, bisect_right
from typing import Literal

Encoding = Literal["utf-8", "utf-16", "utf-32"]

_LINE_END = re.compile(r"\r\n?|\n")


class LineIndex:
    """Lines and columns count from 0, and columns in the units of the encoding."""

    __slots__ = ("_lag", "_lag_from", "_starts", "text")

    def __init__(self, text: str) -> None:
        self.text = text
        self._starts = [0, *(match.end() for match in _LINE_END.finditer(text))]
        # The starts from `_lag_from` on are too small by `_lag`: typing in one place then moves no other line.
        self._lag_from = len(self._starts)
        self._lag = 0

    def replace(self, start: int, end: int, new_text: str) -> None:
        """Take up `new_text`, which is the whole text after `start:end` was replaced."""
        growth = len(new_text) - len(self.text)
        # One character more on each side, since an edit can join or part a CR and an LF.
        first = self.line_of(max(start - 1, 0)) + 1
        last = self.line_of(end + 1) + 1
        starts = self._starts
        low, high = sorted((self._lag_from, last))
        if self._lag:
            step = self._lag if last > self._lag_from else -self._lag
            starts[low:high] = [offset + step for offset in starts[low:high]]
        stop = end + growth + 1
        found = (match.end() for match in _LINE_END.finditer(new_text, max(start - 1, 0), stop + 1))
        fresh = [offset for offset in found if offset <= stop]
        starts[first:last] = fresh
        self._lag_from = first + len(fresh)
        self._lag += growth
        self.text = new_text

    def line_of(self, offset: int) -> int:
        starts, edge = self._starts, self._lag_from
        if edge < len(starts) and offset >= starts[edge] + self._lag:
            return bisect_right(starts, offset - self._lag, edge) - 1
        return bisect_left(starts, offset + 1, 0, edge) - 1

    def line_start(self, line: int) -> int:
        if line >= len(self._starts):
            return len(self.text)
        return self._starts[line] + (self._lag if line >= self._lag_from else 0)

    def line_text(self, line: int) -> str:
        """Without its line end."""
        return self.text[self.line_start(line) : self.line_start(line + 1)].rstrip("\r\n")

    def position(self, offset: int, encoding: Encoding = "utf-32") -> tuple[int, int]:
        line = self.line_of(offset)
        start = self.line_start(line)
        if encoding == "utf-32" or self.text.isascii():
            return line, offset - start
        return line, _units(self.text[start:offset], encoding)

    def offset(self, line: int, column: int, encoding: Encoding = "utf-32") -> int:
        """A position past the end of its line, or of the text, stands for that end."""
        line, column = max(line, 0), max(column, 0)
        text = self.line_text(line)[:column]
        if encoding != "utf-32" and not text.isascii():
            count = bisect_right(range(len(text) + 1), column, key=lambda length: _units(text[:length], encoding))
            return self.line_start(line) + count - 1
        return self.line_start(line) + len(text)


def _units(text: str, encoding: Encoding) -> int:
    if encoding == "utf-8":
        return len(text.encode("utf-8", "surrogatepass"))
    return len(text.encode("utf-16-le", "surrogatepass")) // 2
