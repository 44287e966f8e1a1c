"""`System.Text.RegularExpressions.Regex`, and its matches."""

from __future__ import annotations

import re
from itertools import islice

from targetlens import limits
from targetlens.dialects.msbuild.expressions.functions.patterns import RegexPattern, translate
from targetlens.dialects.msbuild.expressions.functions.table import instances, statics
from targetlens.dialects.msbuild.expressions.functions.values import (
    Array,
    CallError,
    NotModelled,
    Typed,
    Value,
    as_names,
    as_text,
    check_count,
    check_length,
    parse_integer,
    show,
    units,
)

_NAMESPACE = "System.Text.RegularExpressions"
_SUBSTITUTION = re.compile(r"\$(?:([0-9]+)|\{(\w+)\}|([$&`'+_]))")

REGEX = statics(f"{_NAMESPACE}.Regex")
MATCH = instances(f"{_NAMESPACE}.Match")
GROUPS = instances(f"{_NAMESPACE}.GroupCollection")


class Match(Typed):
    """A match, perhaps a failed one, or one of its groups."""

    __slots__ = ("found", "group", "pattern")
    kind = f"{_NAMESPACE}.Match".lower()

    def __init__(self, pattern: RegexPattern, found: re.Match[str] | None, group: int = 0) -> None:
        self.pattern = pattern
        self.found = found if found is not None and found[group] is not None else None
        self.group = group

    def text(self) -> str:
        return self.found[self.group] if self.found else ""

    def position(self) -> int:
        return len(units(self.found.string[: self.found.start(self.group)])) if self.found else 0


class Groups(Typed):
    __slots__ = ("match",)
    kind = f"{_NAMESPACE}.GroupCollection".lower()

    def __init__(self, match: Match) -> None:
        self.match = match

    def text(self) -> str:
        return f"{_NAMESPACE}.GroupCollection"

    def item(self, key: Value) -> Match:
        # MSBuild passes the key as text, so a number finds only the groups whose name it is: the unnamed ones.
        pattern, name = self.match.pattern, show(key)
        group = pattern.groups.get(name)
        if group is None or (isinstance(key, str) and name.isdigit() and int(name) > pattern.unnamed):
            return Match(pattern, None)
        return Match(pattern, self.match.found, group)


def _pattern(source: Value, options: Value) -> RegexPattern:
    names = [] if options is None else as_names(options, f"{_NAMESPACE}.RegexOptions")
    if names is None:
        if parse_integer(options, 32) is not None:
            raise NotModelled
        raise CallError("the options must be written like RegexOptions.IgnoreCase")
    return translate(as_text(source), tuple(names))


@REGEX.member("Match(text, pattern[, options])", "The first match of a pattern.", overloaded=True)
def _match(text: Value, source: Value, options: Value = None) -> Match:
    pattern = _pattern(source, options)
    return Match(pattern, next(pattern.matches(as_text(text)), None))


@REGEX.member("IsMatch(text, pattern[, options])", "Whether the pattern matches anywhere in the text.", overloaded=True)
def _is_match(text: Value, source: Value, options: Value = None) -> bool:
    return next(_pattern(source, options).matches(as_text(text)), None) is not None


@REGEX.member("Matches(text, pattern[, options])", "All matches of a pattern.", overloaded=True)
def _matches(text: Value, source: Value, options: Value = None) -> Array:
    pattern = _pattern(source, options)
    matches = [Match(pattern, found) for found in islice(pattern.matches(as_text(text)), limits.ITEMS + 1)]
    check_count(len(matches))
    return Array(matches, f"{_NAMESPACE}.MatchCollection")


@REGEX.member("Split(text, pattern[, options])", "Cuts the text at each match.", overloaded=True)
def _split(text: Value, source: Value, options: Value = None) -> Array:
    pattern, whole, start, length = _pattern(source, options), as_text(text), 0, 0
    pieces: list[str] = []
    for found in pattern.matches(whole):
        captured = (found[pattern.groups[str(number + 1)]] for number in range(pattern.count))
        added = [whole[start : found.start()], *(each for each in captured if each is not None)]
        check_length(length := length + len(added) + sum(map(len, added)))
        pieces += added
        start = found.end()
    return Array([*pieces, whole[start:]])


def _substitution(pattern: RegexPattern, found: re.Match[str], mark: re.Match[str]) -> str:
    match mark[3]:
        case "$":
            return "$"
        case "`":
            return found.string[: found.start()]
        case "'":
            return found.string[found.end() :]
        case "_":
            return found.string
        case "&" | "+":
            key = "0" if mark[3] == "&" else str(pattern.count)
        case _:
            key = (mark[1] or mark[2]).lstrip("0") or "0"
    return (found[pattern.groups[key]] or "") if key in pattern.groups else mark[0]


@REGEX.member("Replace(text, pattern, replacement[, options])", "Replaces each match; $1 is a group.", overloaded=True)
def _replace(text: Value, source: Value, replacement: Value, options: Value = None) -> str:
    pattern, whole, template = _pattern(source, options), as_text(text), as_text(replacement)
    marks = list(_SUBSTITUTION.finditer(template))
    pieces: list[str] = []
    start = length = 0
    for found in pattern.matches(whole):
        pieces.append(whole[start : found.start()])
        copied = 0
        for mark in marks:
            pieces += template[copied : mark.start()], _substitution(pattern, found, mark)
            check_length(length := length + len(pieces[-1]))
            copied = mark.end()
        pieces.append(template[copied:])
        check_length(length := length + len(template))
        start = found.end()
    return "".join(pieces) + whole[start:]


_ESCAPES = str.maketrans(
    {each: "\\" + each for each in "\\*+?|{[()^$.# "} | {"\t": "\\t", "\n": "\\n", "\r": "\\r", "\f": "\\f"}
)
REGEX.add("Escape(text)", "A pattern that matches just this text.", lambda text: as_text(text).translate(_ESCAPES))

MATCH.add("Value", "The text that matched.", lambda match: match.text())
MATCH.add("Success", "Whether anything matched.", lambda match: match.found is not None)
MATCH.add("Index", "Where the match begins.", lambda match: match.position())
MATCH.add("Length", "How long the match is.", lambda match: len(units(match.text())))
MATCH.add("Groups", "The groups, by number or name.", lambda match: Groups(match))
GROUPS.add("Item(key)", "One group.", lambda groups, key: groups.item(key))
GROUPS.add("Count", "The number of groups.", lambda groups: groups.match.pattern.count + 1 if groups.match.found else 1)
