"""MSBuild's switches, as it reads them from its command line and from response files."""

from __future__ import annotations

import re


def split_list(text: str) -> list[str]:
    """The entries of a switch's value: `;` and `,` separate them, except in double quotes."""
    return [_unquoted(each) for each in _split(text, ";,")]


def _split(text: str, separators: str) -> list[str]:
    """The parts keep their quotes. A quote after an odd number of backslashes is text."""
    parts, is_quoted = [""], False
    for piece in re.findall(r'(?s)\\[\\"]|.', text):
        is_quoted ^= piece == '"'
        if piece in separators and not is_quoted:
            parts.append("")
        else:
            parts[-1] += piece
    return [each for each in parts if each]


def _unquoted(text: str) -> str:
    """Before a quote, two backslashes stand for one. Within quotes, so do two quotes."""
    pieces: list[str] = []
    is_quoted = has_just_closed = False
    for found in re.finditer(r'(\\*)"|\\+|[^\\"]+', text):
        slashes = found[1]
        is_mark = slashes is not None and len(slashes) % 2 == 0
        pieces.append(found[0] if slashes is None else slashes[: len(slashes) // 2] + '"' * (not is_mark))
        if is_mark and has_just_closed and not slashes:
            pieces.append('"')
        has_just_closed = is_mark and is_quoted
        is_quoted ^= is_mark
    return "".join(pieces)
