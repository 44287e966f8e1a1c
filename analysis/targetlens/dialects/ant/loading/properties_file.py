"""Java's properties files."""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from targetlens.dialects.ant.expressions.values import ExpansionError, Text, Unsure, expand, likely, names_in
from targetlens.host import Host
from targetlens.simulation import trampoline
from targetlens.syntax import Document, XmlPolicy

POLICY = XmlPolicy(form="plain", encoding="latin-1")

# A backslash before a line end joins the next line on, less its indentation.
_JOIN = r"\\(?:\r\n?|\n|\Z)[ \t\f]*+"
_GAP = rf"(?:[ \t\f]|{_JOIN}|)*+"
_LINE = re.compile(
    rf"(?:[ \t\f\r\n]|{_JOIN}|)*+(?:[#!][^\r\n]*+"
    rf"|((?:[^\\=: \t\f\r\n]++|{_JOIN}|\\.|)*+){_GAP}[=:]?{_GAP}((?:[^\\\r\n]++|{_JOIN}|\\.|)*+))"
)
_ESCAPES = {"t": "\t", "n": "\n", "r": "\r", "f": "\f"}


class PropertyLine(NamedTuple):
    """The offsets are those of the key and the value as written. A malformed `\\u` makes Java refuse the file."""

    key: str
    value: str
    key_range: tuple[int, int]
    value_range: tuple[int, int]
    is_malformed: bool


def entries(document: Document) -> list[PropertyLine]:
    found: list[PropertyLine] | None = document.memo.get(PropertyLine)
    if found is None:
        found = document.memo[PropertyLine] = list(parse(document.text))
    return found


def as_java_reads(document: Document, host: Host) -> tuple[list[PropertyLine], str]:
    """As Latin-1, a byte order mark included. Returns the entries that survive, and what to tell of the others."""
    found: tuple[list[PropertyLine], str] | None = document.memo.get(as_java_reads)
    if found is None:
        found = document.memo[as_java_reads] = _surviving(document, host)
    return found


def _surviving(document: Document, host: Host) -> tuple[list[PropertyLine], str]:
    meant = entries(document)
    try:
        data = host.read(document.path)
    except OSError:
        return meant, ""
    if not meant or data.isascii():
        return meant, ""
    if not data.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        read = zip(meant, parse(data.decode("latin-1")), strict=False)
        return [entry._replace(key=java.key, value=java.value) for entry, java in read], ""
    if not data.startswith(codecs.BOM_UTF8):
        return [], "is saved as UTF-16, so Java finds none of its properties. Save it as ISO-8859-1."
    values = {entry.key: entry.value for entry in parse(data.decode("latin-1"))}
    kept = [entry._replace(value=values[entry.key]) for entry in meant if entry.key in values]
    if meant[0].key in values or document.span(*meant[0].key_range).line > 1:
        return kept, ""
    return kept, "begins with a byte order mark, so Java misreads the first name in it. Save it without the mark."


def parse(text: str) -> Iterator[PropertyLine]:
    for match in _LINE.finditer(text):
        if match[1] is not None and match.start(1) < len(text):
            key, value = _unescape(match[1]), _unescape(match[2])
            yield PropertyLine(key or "", value or "", match.span(1), match.span(2), key is None or value is None)


def escaped(text: str) -> str:
    """In ASCII, which Java reads the same however the file is saved, and never as the start of a comment."""
    text = re.sub(r"[\\=: ]|\A[#!]", r"\\\g<0>", text)
    return re.sub(r"[^ -~]", lambda match: "\\u" + match[0].encode("utf-16-be").hex(" ", 2).replace(" ", "\\u"), text)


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
        # Ant expands such a value once more if it came to that name first, and it takes the names in hash order.
        if isinstance(own, str) and "$$" in written[key_for(name)] and ("${" in own or "$$" in own):
            own = Unsure(f"the order in which Ant expands '{name}' and its users")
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
