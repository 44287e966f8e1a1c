"""Columns of text."""

from __future__ import annotations

from collections.abc import Iterable

from targetlens_server.cli.console import Console, Style, width

_NARROWEST_WRAPPED = 24


def column_width(console: Console, texts: Iterable[str], most: int) -> int:
    """An entry wider than `most` sticks out, rather than push all the others aside."""
    widths = (width(console.shown(text)) for text in texts)
    return max((each for each in widths if each <= most), default=0)


def wrapped(console: Console, text: str, indent: int, style: Style = "plain") -> str:
    """The last column of a row. On a terminal, further lines begin below its first."""
    room = (console.columns or 0) - indent - 1 if console.is_terminal else 0
    if room < _NARROWEST_WRAPPED:
        return console.paint(text, style)
    lines: list[str] = []
    for word in console.shown(text).split(" "):
        if lines and width(lines[-1]) + 1 + width(word) <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return f"\n{' ' * indent}".join(console.paint(line, style) for line in lines)
