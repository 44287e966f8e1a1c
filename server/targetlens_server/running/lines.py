"""From a tool's bytes to lines of text."""

from __future__ import annotations

import locale
import sys
from collections.abc import Sequence

LONGEST_LINE = 64 * 1024


class LineSplitter:
    """CR, LF and CRLF end a line. A longer one than `LONGEST_LINE` bytes comes in parts."""

    def __init__(self, legacy_encodings: Sequence[str] = ()) -> None:
        # On Windows, Java writes to a pipe in the ANSI code page, and the .NET Framework in the OEM one.
        self._legacy_encodings = legacy_encodings or [locale.getencoding(), *["oem"] * (sys.platform == "win32")]
        self._rest = b""
        self._is_after_cr = False

    def feed(self, chunk: bytes) -> list[str]:
        text = self._rest + (chunk.removeprefix(b"\n") if self._is_after_cr else chunk)
        self._is_after_cr = chunk.endswith(b"\r")
        *lines, rest = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n").split(b"\n")
        *parts, self._rest = _parts(rest)
        return [self.decode(part) for part in (*(part for line in lines for part in _parts(line)), *parts)]

    def finish(self) -> list[str]:
        rest, self._rest = self._rest, b""
        return [self.decode(rest)] if rest else []

    def decode(self, line: bytes) -> str:
        try:
            return line.decode("utf-8").removeprefix("\ufeff")
        except UnicodeDecodeError:
            readings = (line.decode(encoding, "replace") for encoding in self._legacy_encodings)
            return max(readings, key=lambda reading: sum(map(str.isalpha, reading)))


def _parts(line: bytes) -> list[bytes]:
    parts = []
    while len(line) > LONGEST_LINE:
        # Not in the middle of a character of UTF-8.
        starts = (at for at in range(LONGEST_LINE, LONGEST_LINE - 4, -1) if line[at] & 0xC0 != 0x80)
        cut = next(starts, LONGEST_LINE)
        parts.append(line[:cut])
        line = line[cut:]
    return [*parts, line]
