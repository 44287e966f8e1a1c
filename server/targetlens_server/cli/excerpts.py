"""A diagnostic for people: its place and message, the source line with the span marked, and related places."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.model import Diagnostic, Severity
from targetlens.reports import ShowPath
from targetlens.syntax import Span
from targetlens_server.cli.console import Console, Style, count, width

_STYLES: dict[Severity, Style] = {
    Severity.ERROR: "red",
    Severity.WARNING: "yellow",
    Severity.INFORMATION: "cyan",
    Severity.HINT: "cyan",
}
_WIDEST = 160
_NARROWEST = 30
_MOST_RELATED = 12
_CUT = "..."


def location(span: Span, show_path: ShowPath) -> str:
    return f"{show_path(span.path)}:{span.line}:{span.column}"


def diagnostic_lines(console: Console, diagnostic: Diagnostic, show_path: ShowPath) -> Iterator[str]:
    paint, style = console.paint, _STYLES[diagnostic.severity]
    yield (
        f"{paint(location(diagnostic.span, show_path) + ':', 'bold')} "
        f"{paint(diagnostic.severity.name.lower() + ':', style)} "
        f"{paint(diagnostic.message)} {paint(f'[{diagnostic.code}]', 'dim')}"
    )
    yield from _excerpt(console, diagnostic.span, style)
    for span, message in diagnostic.related[:_MOST_RELATED]:
        yield f"  {paint(location(span, show_path) + ':', 'dim')} {paint(message)}"
    if len(diagnostic.related) > _MOST_RELATED:
        yield paint(f"  and {count(len(diagnostic.related) - _MOST_RELATED, 'more place')}", "dim")


def _excerpt(console: Console, span: Span, style: Style) -> Iterator[str]:
    lines = span.document.lines
    line, column = lines.position(span.start)
    number = f"{line + 1:>5}"
    room = max(min(console.columns or _WIDEST, _WIDEST) - len(number) - 4, _NARROWEST)
    # Only what can be shown is copied, since a whole file may be one line.
    start = lines.line_start(line)
    text = lines.text[span.start - min(column, room + 1) : min(lines.line_start(line + 1), span.start + room + 1)]
    text, mark = text.rstrip("\r\n"), min(span.start - start, room + 1)
    if not text.strip():
        return
    parts = text[:mark].lstrip(" \t"), text[mark : mark + span.end - span.start], text[mark + span.end - span.start :]
    before, marked, after = (console.shown(part.replace("\t", "    ")) for part in parts)
    if width(before + marked + after) > room:
        before = _keep_end(before, max(room // 3, room - width(marked) - min(width(after), room // 3)))
        rest = room - width(before)
        if width(marked) + len(_CUT) > rest:
            marked, after = _keep_start(marked + after, rest), ""
        else:
            after = _keep_start(after, rest - width(marked))
    yield f"{console.paint(f'{number} |', 'dim')} {before}{console.paint(marked, 'bold')}{after}"
    gutter = console.paint(" " * len(number) + " |", "dim")
    yield f"{gutter} {' ' * width(before)}{console.paint('^' * max(width(marked), 1), style)}"


def _keep_start(text: str, cells: int) -> str:
    if width(text) <= cells:
        return text
    used = len(_CUT)
    for index, character in enumerate(text):
        if (used := used + width(character)) > cells:
            return text[:index] + _CUT
    return text


def _keep_end(text: str, cells: int) -> str:
    return _keep_start(text[::-1], cells)[::-1]
