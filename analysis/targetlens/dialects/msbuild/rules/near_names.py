"""Names that people write for one another in MSBuild, though no typo turns one into the other."""

from __future__ import annotations

import re
from functools import cache, lru_cache

from targetlens.dialects.msbuild.data import names
from targetlens.model import Kind
from targetlens.rules.names.likeness import words_of
from targetlens.rules.names.usage import Name
from targetlens.spelling import is_mistyped

_SAME_WORDS = {
    **dict.fromkeys(("directory", "folder"), "dir"),
    **dict.fromkeys(("document", "documentation"), "doc"),
    "configuration": "config",
    "language": "lang",
    "uri": "url",
}
_SHORTEST_STEM = 4


def _plain_words(name: str) -> tuple[str, ...]:
    """In the singular, and short."""
    singular = (re.sub(r"(?<=\w[^is])s$", "", re.sub("ies$", "y", each)) for each in words_of(name))
    return tuple(_SAME_WORDS.get(each, each) for each in singular)


@cache
def _well_known(kind: Kind) -> dict[str, tuple[str, ...]]:
    tables = {
        Kind.PROPERTY: [*names.known_properties().values()],
        Kind.ITEM: [*names.known_items().values()],
        Kind.METADATA: [*names.known_metadata().values(), *names.built_in_metadata().values()],
    }
    return {each.name: _plain_words(each.name) for each in tables[kind]}


@lru_cache(maxsize=4096)
def well_known_meant(name: Name, is_read: bool) -> str | None:
    """The well-known name that one stands for which is only read, or only set."""
    kind, text = name
    words = _plain_words(text)
    if len(words) < 2 or not text[0].isalpha() or text.isupper():
        return None
    for other, theirs in _well_known(kind).items():
        is_singular = other.lower() == f"{text.lower()}s" and kind is not Kind.ITEM
        if is_singular or (len(theirs) > 1 and len(other) > 8 and is_mistyped(text, other)):
            return other
        # A name that is only read is often a switch, and switches are named much like the tool's properties.
        if _is_reserved_reworded(words, other) if is_read else _is_reworded(words, theirs):
            return other
    return None


def _is_reserved_reworded(words: tuple[str, ...], other: str) -> bool:
    is_reserved = other.startswith(("MSBuildThis", "MSBuildProject")) or other in ("RecursiveDir", "RelativeDir")
    return is_reserved and "".join(words).replace("thisdir", "thisfiledir") == "".join(_plain_words(other))


def _is_reworded(ours: tuple[str, ...], theirs: tuple[str, ...]) -> bool:
    """Short names of places, such as `PublishDirectory`, are what people call their own."""
    if len(ours) != len(theirs) or (len(ours) < 4 and ours[-1] in ("dir", "path")):
        return False
    pairs = [pair for pair in zip(ours, theirs, strict=True) if pair[0] != pair[1]]
    if len(pairs) != 1:
        return not pairs
    short, long = sorted(pairs[0], key=len)
    is_same_stem = len(short) >= _SHORTEST_STEM and long.startswith(short[:_SHORTEST_STEM])
    # In a short name, a word that is only longer or has another ending often means something else.
    is_same_end = short[-_SHORTEST_STEM:] == long[-_SHORTEST_STEM:] or long == f"{short}al"
    return (short, long) == ("dir", "path") or (is_same_stem and (len(ours) > 2 or is_same_end))


def are_twins(name: str, other: str) -> bool:
    """Whether they say the same, or a private or a long one says it with a word more."""
    short, long = sorted((_plain_words(name), _plain_words(other)), key=len)
    is_telling = len(short) > (1 if name[0] == other[0] == "_" else 3)
    has_a_word_more = is_telling and any(long[:at] + long[at + 1 :] == short for at in range(1, len(long) - 1))
    return name.isupper() == other.isupper() and (short == long or has_a_word_more)
