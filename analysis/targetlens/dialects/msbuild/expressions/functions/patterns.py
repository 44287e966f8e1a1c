"""Runs .NET regular expressions on Python's engines, in bounded time."""

from __future__ import annotations

import re
import time
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from targetlens import limits
from targetlens.dialects.msbuild.expressions.functions.values import NotModelled

_OPTIONS = {
    "IgnoreCase": "i",
    "Multiline": "m",
    "Singleline": "s",
    "IgnorePatternWhitespace": "x",
    "ExplicitCapture": "n",
}
_WITHOUT_EFFECT = ("None", "Compiled", "CultureInvariant", "NonBacktracking")
_LARGEST_PATTERN = 20_000
_SAFE_STEPS = 20_000_000

_TOKEN = re.compile(
    r"""(?P<skipped>\(\?\#[^)]*\))
      | \\k[<'](?P<reference>\w+)[>'] | \\(?P<number>[1-9][0-9]{0,5})
      | (?P<set>\[\^?\]?(?:\\.|[^\]\\])*\])
      | \(\?[<'](?P<name>[^\W\d]\w*)[>']
      | \(\?(?P<switch>[imsx]*(?:-[imsx]+)?)\)
      | (?P<open>\((?:\?(?:[=!>]|<[=!]|[imsx]*(?:-[imsx]+)?:)|(?!\?)))
      | (?P<repeat>[*+?]|\{(?P<least>[0-9]{1,9})(?P<range>,[0-9]{0,9})?\})\??
      | \\[pP]\{\w+\} | \\. | .""",
    re.VERBOSE | re.DOTALL,
)
_RESPELLED = {"\\z": "\\Z", "\\Z": "(?=\\n?\\Z)", "\\e": "\\x1b", "{": "\\{"}


class _Level:
    """An open group. A match from one position tries at most `ways * length ** degree` paths through it."""

    __slots__ = ("degree", "size", "switches", "ways")

    def __init__(self) -> None:
        self.degree: float = 0
        self.ways: float = 1
        self.size = 1
        self.switches: list[str] = []


class RegexPattern:
    """A translated pattern. `groups` maps .NET's group numbers and names to Python's numbers."""

    def __init__(self, source: str, options: str) -> None:
        self._explicit = "n" in options
        self._flags = options.replace("n", "")
        self._names: list[str | None] = []
        self._pieces: list[str] = []
        self._references: dict[int, str] = {}
        self._levels = [_Level()]
        self._last = _Level()
        self._follows_repeat = False
        if len(source) > _LARGEST_PATTERN:
            raise limits.LimitError("a regular expression is too large")
        for token in _TOKEN.finditer(source):
            self._take(token)
        if len(self._levels) != 1:
            raise NotModelled
        self._pieces.append(")" * len(self._levels[0].switches))
        numbered = sorted(range(len(self._names)), key=lambda group: self._names[group] is not None)
        self.groups = {str(number): group + 1 for number, group in enumerate([-1, *numbered])}
        self.groups |= {name: group + 1 for group, name in enumerate(self._names) if name}
        self.unnamed = self._names.count(None)
        self.count = len(self._names)
        for position, key in self._references.items():
            if key not in self.groups:
                raise NotModelled
            self._pieces[position] = f"(?:\\{self.groups[key]})"
        self._text = (f"(?{self._flags})" if self._flags else "") + "".join(self._pieces)

    def _take(self, token: re.Match[str]) -> None:
        level, piece, last = self._levels[-1], token[0], _Level()
        if token["skipped"]:
            return
        # .NET refuses `a*+`, which Python would take for a possessive repeat.
        if token["repeat"] and self._follows_repeat:
            raise NotModelled
        self._follows_repeat = bool(token["repeat"])
        if key := token["reference"] or token["number"]:
            self._references[len(self._pieces)] = key
            level.degree += 1
        elif token["set"]:
            if re.search(r"(?<!\\)-\[", piece):  # Subtraction of sets.
                raise NotModelled
            # Python reserves these for operations on sets.
            piece = "[" + re.sub(r"\\.|([\[&~|])", lambda found: "\\" * bool(found[1]) + found[0], piece[1:])
        elif token["name"] or token["open"]:
            piece = self._open(token["name"], piece)
        elif token["switch"] is not None:
            piece = f"(?{token['switch']}:"
            level.switches.append(piece)
        elif token["repeat"]:
            self._repeat(level, token)
        elif piece == "|":
            level.ways *= 2
            piece = ")" * len(level.switches) + "|" + "".join(level.switches)
        elif piece == ")" and len(self._levels) > 1:
            last = self._levels.pop()
            piece += ")" * len(last.switches)
            self._include(self._levels[-1], last, 1)
        elif piece in ("(", ")", "["):
            raise NotModelled
        self._last = last
        self._pieces.append(_RESPELLED.get(piece, piece))
        if len(self._levels) + len(level.switches) > limits.EXPRESSION_DEPTH:
            raise limits.LimitError("a regular expression is nested too deeply")

    def _open(self, name: str | None, piece: str) -> str:
        self._levels.append(_Level())
        if name and name in self._names:
            raise NotModelled
        if name or (piece == "(" and not self._explicit):
            self._names.append(name)
            return "("
        return "(?:" if piece == "(" else piece

    def _repeat(self, level: _Level, token: re.Match[str]) -> None:
        inner, least = self._last, int(token["least"] or 1)
        self._include(level, inner, max(least - 1, 0))
        if token["repeat"] == "?":
            level.ways *= 2
        elif token["least"] is None or token["range"]:
            level.degree += 1 if inner.degree == 0 and inner.ways == 1 else float("inf")

    @staticmethod
    def _include(level: _Level, inner: _Level, times: int) -> None:
        level.size += inner.size * times
        if level.size > _LARGEST_PATTERN:
            raise limits.LimitError("a regular expression is too large")
        if times:
            level.degree += inner.degree * times
            level.ways *= (
                inner.ways**times if times < 20 and inner.ways < 1e6 else 1 if inner.ways == 1 else float("inf")
            )

    def matches(self, text: str) -> Iterator[re.Match[str]]:
        """Each match, from the left. Python's own engine cannot be interrupted, so it only gets work of known size."""
        whole = self._levels[0]
        is_safe = (
            whole.degree < 12 and whole.ways * len(self._text) * (len(text) + 1.0) ** (whole.degree + 1) < _SAFE_STEPS
        )
        # Atomic groups are new in Python 3.11's engine, and its early releases are not trusted with arbitrary ones.
        plain = _compiled_plainly(self._text) if is_safe and "(?>" not in self._text else None
        deadline, position = time.process_time() + limits.REGEX_SECONDS, 0
        while position <= len(text):
            found = plain.search(text, position) if plain else self._search_with_care(text, position, deadline)
            if found is None:
                return
            yield found
            position = found.end() + (found.start() == found.end())

    def _search_with_care(self, text: str, position: int, deadline: float) -> re.Match[str] | None:
        import regex

        try:
            compiled: Any = regex.compile(self._text)
            if (remaining := deadline - time.process_time()) <= 0:
                raise TimeoutError
            found: re.Match[str] | None = compiled.search(text, position, timeout=remaining)
        except (regex.error, OverflowError):
            raise NotModelled from None
        except (TimeoutError, MemoryError):
            raise limits.LimitError(f"a regular expression runs for more than {limits.REGEX_SECONDS} seconds") from None
        return found


def _compiled_plainly(text: str) -> re.Pattern[str] | None:
    try:
        return re.compile(text)
    except (re.error, OverflowError):
        return None


@lru_cache(maxsize=256)
def translate(source: str, option_names: tuple[str, ...] = ()) -> RegexPattern:
    if not all(name in _OPTIONS or name in _WITHOUT_EFFECT for name in option_names):
        raise NotModelled
    return RegexPattern(source, "".join({_OPTIONS.get(name, "") for name in option_names}))
