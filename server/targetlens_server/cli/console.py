"""Writing to a terminal, a file or a pipe, whatever its encoding, so that users' text stays text."""

from __future__ import annotations

import errno
import os
import sys
from collections.abc import Iterable
from typing import Literal, TextIO

Style = Literal["plain", "bold", "dim", "red", "yellow", "green", "cyan"]

_CODES: dict[Style, str] = {"bold": "1", "dim": "2", "red": "1;31", "yellow": "1;33", "green": "32", "cyan": "36"}
_PLAINER = {"→": "->", "…": "..."}
# Controls, line and paragraph separators, and the marks that reorder a line.
_UNSAFE = (*range(0x20), *range(0x7F, 0xA0), *range(0x2028, 0x202F), *range(0x2066, 0x206A))
_SPELLED = {code: ascii(chr(code))[1:-1] for code in _UNSAFE}


class WrongCallError(Exception):
    """The arguments are the lines of a message. The exit status is 2."""


def visible(text: str) -> str:
    """One line, with whatever a terminal would obey spelled as an escape."""
    return text if text.isprintable() else text.translate(_SPELLED)


def width(text: str) -> int:
    """In the cells of a terminal."""
    if text.isascii():
        return len(text)
    from unicodedata import category, east_asian_width

    spacing = (each for each in text if category(each) not in ("Mn", "Me", "Cf"))
    return sum(2 if east_asian_width(each) in "WF" else 1 for each in spacing)


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def quoted(names: Iterable[str]) -> str:
    return ", ".join(f"'{name}'" for name in names)


class Console:
    """One output stream. Any text of the user's goes through `paint` or `cell` before it is written."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream
        self._encoding: str = getattr(stream, "encoding", None) or "utf-8"
        self.is_terminal = stream is not None and stream.isatty() and _takes_escapes(stream)
        self._has_colour = self.is_terminal and not os.environ.get("NO_COLOR")

    @property
    def columns(self) -> int | None:
        """Nothing if lines may be of any length."""
        try:
            return (os.get_terminal_size(self._stream.fileno()).columns or None) if self._stream else None
        except (OSError, ValueError):
            return None

    def shown(self, text: str) -> str:
        """The text as it will appear, for measuring."""
        return self._encodable(visible(text))

    def paint(self, text: str, style: Style = "plain") -> str:
        text = self.shown(text)
        return f"\x1b[{_CODES[style]}m{text}\x1b[0m" if self._has_colour and text and style != "plain" else text

    def cell(self, text: str, cells: int, style: Style = "plain") -> str:
        return self.paint(text, style) + " " * (cells - width(self.shown(text)))

    def lines(self, lines: Iterable[str]) -> None:
        self.write("".join(f"{line.rstrip(' ')}\n" for line in lines))

    def status_line(self, text: str) -> None:
        """On a terminal, a line that the next one replaces. An empty one clears it."""
        if self.is_terminal:
            self.write(f"\r\x1b[K{self.paint(text[: (self.columns or 80) - 1], 'dim')}")

    def complain(self, message: str, *more: str) -> None:
        self.lines([f"{self.paint('targetlens:', 'red')} {self.paint(message)}", *map(self.paint, more)])

    def json(self, value: object) -> None:
        """In ASCII, which every encoding carries."""
        import json

        self.write(json.dumps(value, indent=2) + "\n")

    def source(self, lines: Iterable[str]) -> None:
        """For a program that reads UTF-8 whatever the code page is."""
        self.write("".join(f"{line}\n" for line in lines), as_utf8=True)

    def write(self, text: str, as_utf8: bool = False) -> None:
        stream = self._stream
        if stream is None:
            return
        try:
            if as_utf8 and hasattr(stream, "buffer"):
                stream.buffer.write(text.encode("utf-8", "backslashreplace"))
            else:
                stream.write(self._encodable(text))
            stream.flush()
        except OSError as error:
            self._stream = None
            # Python would try the rest again as it exits, and complain.
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())
            # Windows reports a reader that has gone as EINVAL.
            if error.errno not in (errno.EPIPE, errno.EINVAL) and stream is not sys.stderr:
                raise WrongCallError(f"cannot write the output: {error.strerror}.") from error

    def _encodable(self, text: str) -> str:
        if text.isascii():
            return text
        for sign, plainer in _PLAINER.items():
            if sign in text and not sign.encode(self._encoding, "ignore"):
                text = text.replace(sign, plainer)
        return text.encode(self._encoding, "backslashreplace").decode(self._encoding)


def _takes_escapes(stream: TextIO) -> bool:
    """A Windows console has to be asked to."""
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        virtual_terminal_processing = 4
        kernel, mode = ctypes.windll.kernel32, ctypes.c_ulong()
        handle = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno()))
        return bool(
            kernel.GetConsoleMode(handle, ctypes.byref(mode))
            and kernel.SetConsoleMode(handle, mode.value | virtual_terminal_processing)
        )
    return os.environ.get("TERM") != "dumb"
