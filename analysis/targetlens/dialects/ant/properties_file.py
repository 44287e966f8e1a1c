"""Java's properties files."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from targetlens.dialects import trampoline
from targetlens.dialects.ant.values import ExpansionError, Text, Unsure, expand, likely, names_in
from targetlens.syntax import Document, XmlPolicy

POLICY = XmlPolicy(form="plain", encoding="latin-1")

# A backslash before a line end joins the next line on, less its indentation.
_JOIN = r"\\(?:\r\n?|\n|\Z)[ \t\f]*+"
_GAP = rf"(?:[ \t\f]|{_JOIN})*+"
_LINE = re.compile(
    rf"(?:[ \t\f\r\n]|{_JOIN})*+(?:[#!][^\r\n]*+"
    rf"|((?:[^\\=: \t\f\r\n]++|{_JOIN}|\\.)*+){_GAP}[=:]?{_GAP}((?:[^\\\r\n]++|{_JOIN}|\\.)*+))"
)
_ESCAPES = {"t": "\t", "n": "\n", "r": "\r", "f": "\f"}


class Entry(NamedTuple):
    """The offsets are those of the key and the value as written. A malformed `\\u` makes Java refuse the file."""

    key: str
    value: str
    key_range: tuple[int, int]
    value_range: tuple[int, int]
    is_malformed: bool


def entries(document: Document) -> list[Entry]:
    found: list[Entry] | None = document.memo.get(Entry)
    if found is None:
        found = document.memo[Entry] = list(parse(document.text))
    return found


def parse(text: str) -> Iterator[Entry]:
    for match in _LINE.finditer(text):
        if match[1] is not None and match.start(1) < len(text):
            key, value = _unescape(match[1]), _unescape(match[2])
            yield Entry(key or "", value or "", match.span(1), match.span(2), key is None or value is None)


def _unescape(written: str) -> str | None:
    if "\\" not in written:
        return written
    joined = re.sub(rf"{_JOIN}|(\\.)", lambda match: match[1] or "", written)
    try:
        text = re.sub(r"(?s)\\(?:u([0-9a-fA-F]{4})|(.))", _character, joined)
    except ValueError:
        return None
    return text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")


def _character(match: re.Match[str]) -> str:
    if match[2] == "u":
        raise ValueError(match[0])
    return chr(int(match[1], 16)) if match[1] else _ESCAPES.get(match[2], match[2])


def resolve(
    written: Mapping[str, str],
    lookup: Callable[[str], Text | None],
    charge: Callable[[Text], None],
    prefix: str = "",
    prefixes_values: bool = False,
) -> dict[str, Text]:
    """Expand each value whose name is still free. References may point forward, and a name that is set wins."""
    done: dict[str, Text] = {}
    begun: set[str] = set()

    def outer(name: str) -> Text | None:
        return lookup(prefix + name if prefixes_values else name)

    def key_for(name: str) -> str:
        return name if prefixes_values else prefix + name

    def value_of(name: str) -> Text | None:
        earlier, own = outer(name), done.get(key_for(name))
        if isinstance(earlier, Unsure) and not earlier.is_set and own is not None:
            return Unsure(earlier.reason, likely=likely(own))
        return own if earlier is None else earlier

    def work_out(key: str) -> trampoline.Routine[None]:
        begun.add(key)
        for name in names_in(written[key]):
            needed, earlier = key_for(name), outer(name)
            if needed in written and needed not in done and _is_free(earlier):
                if needed not in begun:
                    yield work_out(needed)
                elif earlier is None:
                    raise ExpansionError(f"The property '{name}' is defined in terms of itself.")
        done[key] = expand(written[key], value_of)
        charge(done[key])

    for key, text in written.items():
        if "$" not in text:
            done[key] = text
        elif key not in done and _is_free(lookup(prefix + key)):
            trampoline.run(work_out(key))
    return done


def _is_free(value: Text | None) -> bool:
    return value is None or (isinstance(value, Unsure) and not value.is_set)
