"""Patterns as in `.gitignore`.

They are matched here because pathspec lets a folder's pattern, such as `!/src`, decide for all that is below it.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

_TOKEN = re.compile(rb"\\.|\[[!^]?+\]?+(?:\\.|\[:[^\]]*:\]|[^\]\\]|)*+\]|.", re.DOTALL)
_MEMBER = re.compile(rb"\[:([^\]]*):\]|\\?(.)(?:-\\?(.))?", re.DOTALL)
_CLASSES = {
    b"alnum": b"0-9A-Za-z",
    b"alpha": b"A-Za-z",
    b"blank": b" \t",
    b"cntrl": b"\0-\x1f\x7f",
    b"digit": b"0-9",
    b"graph": b"!-~",
    b"lower": b"a-z",
    b"print": b" -~",
    b"punct": rb"!-/:-@\[-`{-~",
    b"space": b" \t\n\r",
    b"upper": b"A-Z",
    b"xdigit": b"0-9A-Fa-f",
}


class _Rule(NamedTuple):
    fits: Callable[[bytes], object]
    is_anchored: bool
    is_for_folders: bool
    is_negated: bool


class Rules:
    """The lines of one file. Paths are relative to its folder, and have slashes. Ill-formed lines are passed over."""

    def __init__(self, lines: Iterable[str]) -> None:
        self._last_first = [rule for line in lines if (rule := _rule(line))][::-1]

    def verdict(self, path: str, is_folder: bool) -> bool | None:
        """Whether the last pattern that fits this very path takes it in or, with `!`, out; nothing if none fits."""
        whole = _bytes(path) + b"/"
        name = whole[whole.rfind(b"/", 0, -1) + 1 :]
        for fits, is_anchored, is_for_folders, is_negated in self._last_first:
            if (is_folder or not is_for_folders) and fits(whole if is_anchored else name):
                return not is_negated
        return None

    def verdicts(self, path: str, is_folder: bool) -> list[bool]:
        """Those that there are for the path and the folders above it, nearest first. Git ignores it if any is true."""
        found = []
        while path:
            if (verdict := self.verdict(path, is_folder)) is not None:
                found.append(verdict)
            path, is_folder = path.rpartition("/")[0], True
        return found


def is_usable(line: str) -> bool:
    return not line.strip() or line.startswith("#") or _rule(line) is not None


def _bytes(text: str) -> bytes:
    """To git, `?` is one byte."""
    return text.encode("utf-8", "surrogatepass")


def _rule(line: str) -> _Rule | None:
    tokens = _TOKEN.findall(_bytes(line.removeprefix("!")))
    while tokens[-1:] == [b" "]:
        tokens.pop()
    if is_for_folders := tokens[-1:] == [b"/"]:
        tokens.pop()
    if not tokens or line.startswith("#"):
        return None
    is_anchored = any(b"/" in token for token in tokens)
    names: list[list[bytes]] = [[]]
    for token in tokens[tokens[0] == b"/" :]:
        if token in (b"/", b"\\/"):
            names.append([])
        else:
            names[-1].append(token)
    try:
        return _Rule(re.compile(_path(names)).fullmatch, is_anchored, is_for_folders, line.startswith("!"))
    except LookupError:
        return None


def _path(names: Sequence[Sequence[bytes]]) -> bytes:
    """The expression for a path in which every name is followed by a slash."""
    parts = [b""]
    for name in names:
        if len(name) > 1 and set(name) == {b"*"}:
            parts.append(b"")
        else:
            parts[-1] += _name(name) + b"/"
    # A final `**` stands for at least one name.
    parts[-1] = parts[-1] or b"[^/]+/"
    return _with_gaps(parts, b"(?:[^/]+/)*")


def _name(tokens: Sequence[bytes]) -> bytes:
    parts = [b""]
    for token in tokens:
        if token == b"*":
            parts.append(b"")
        else:
            parts[-1] += _character(token)
    return _with_gaps(parts, b"[^/]*")


def _with_gaps(parts: Sequence[bytes], gap: bytes) -> bytes:
    """Each inner part keeps the first place that it fits, so that many stars cause no backtracking."""
    inner = b"".join(b"(?>%s?%s)" % (gap, part) for part in parts[1:-1])
    return parts[0] + inner + gap + parts[-1] if parts[1:] else parts[0]


def _character(token: bytes) -> bytes:
    """Raises `LookupError` for an unclosed bracket, a final backslash or an unknown class."""
    if token in (b"[", b"\\"):
        raise LookupError(token)
    if not token.startswith(b"["):
        return b"[^/]" if token == b"?" else re.escape(token[-1:])
    is_negated = token[1] in b"!^"
    members = b""
    for member in _MEMBER.finditer(token[1 + is_negated : -1]):
        named, first, last = member.groups()
        members += _CLASSES[named] if first is None else rb"\x%02x-\x%02x" % (first[0], max(first, last or first)[0])
    return b"(?!/)[%s%s]" % (b"^" * is_negated, members)
