"""Whether two names differ as a typo does, or as two names of a family do (`jar.file` and `war.file`)."""

from __future__ import annotations

import re
from collections.abc import Callable
from enum import IntEnum
from functools import lru_cache

from targetlens.spelling import is_within

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+|\d+")
_LONGEST_COMPARED = 200
# With an `s` these are no plurals.
_PROTOCOLS = ("http", "ftp", "imap", "ldap", "smtp")


class Likeness(IntEnum):
    NONE = 0
    # As a plural is to its singular: a mistake only if more speaks for that.
    RELATED = 1
    # The same words, joined in another way or with a plural inside.
    VARIANT = 2
    TYPO = 3


@lru_cache(maxsize=16384)
def words_of(name: str) -> tuple[str, ...]:
    return tuple(each.lower() for each in _WORD.findall(name))


def likeness(name: str, other: str, is_word: Callable[[str], bool]) -> Likeness:
    """`is_word` tells the words that other names are made of, and that are therefore no typos."""
    if abs(len(name) - len(other)) > 2 or not 3 <= len(name) <= _LONGEST_COMPARED:
        return Likeness.NONE
    # A public name beside a private one, or an environment variable beside a property.
    if name[0].isalnum() != other[0].isalnum() or name.isupper() != other.isupper():
        return Likeness.NONE
    ours, theirs = words_of(name), words_of(other)
    if "".join(ours) == "".join(theirs):
        return Likeness.VARIANT if name.strip("_-.") != other.strip("_-.") else Likeness.NONE
    if sorted(ours) == sorted(theirs):
        return Likeness.RELATED
    is_last = ours[-1:] != theirs[-1:]
    while ours[:1] == theirs[:1]:
        ours, theirs = ours[1:], theirs[1:]
    while ours[-1:] == theirs[-1:]:
        ours, theirs = ours[:-1], theirs[:-1]
    # A typo may also hit the capital or the dot that parts two words; but a whole word more is none.
    word, meant = "".join(ours), "".join(theirs)
    is_one_word = min(len(ours), len(theirs)) == 1 or (sorted(word) == sorted(meant) and is_within(word, meant, 1))
    is_one_word = is_one_word and set(ours).isdisjoint(theirs)
    # With one letter changed, a word as short as `os` is another word.
    is_one_word = is_one_word and all(len(each) > 2 or each in word for each in theirs if len(theirs) > 1)
    return _of_words(word, meant, is_last, is_word) if is_one_word else Likeness.NONE


def is_clear_typo(name: str, other: str) -> bool:
    return likeness(name, other, lambda _: False) is Likeness.TYPO


def _of_words(word: str, other: str, is_last: bool, is_word: Callable[[str], bool]) -> Likeness:
    short, long = sorted((word, other), key=len)
    if len(long) < 3 or re.sub(r"\D", "", word) != re.sub(r"\D", "", other):
        return Likeness.NONE
    if long in (f"{short}s", f"{short}es", f"{short.removesuffix('y')}ies") and not short.endswith("s"):
        return Likeness.RELATED if is_last or short in _PROTOCOLS else Likeness.VARIANT
    if not is_within(word, other, 1 if len(short) < 8 else 2):
        return Likeness.NONE
    found = _of_edit(short, long)
    if is_word(word):
        return Likeness.RELATED if found is Likeness.TYPO else Likeness.NONE
    return found


def _of_edit(short: str, long: str) -> Likeness:
    same = next((index for index, letter in enumerate(short) if letter != long[index]), len(short))
    is_doubled = re.sub(r"(.)\1+", r"\1", short) == re.sub(r"(.)\1+", r"\1", long)
    if sorted(short) == sorted(long) or is_doubled:
        return Likeness.TYPO
    if same == 0:
        # `html` and `xhtml`, `import` and `export`; but `onfiguration`.
        return Likeness.TYPO if len(long) > 6 and long[1:] == short else Likeness.NONE
    if len(short) == len(long) and len(long) < 5:
        return Likeness.NONE
    if not is_within(short, long, 1):
        return Likeness.TYPO if 1 < same < len(short) - 3 else Likeness.RELATED
    if same >= len(long) - 1:
        # `java` and `javac`, `compiled` and `compiler`.
        return Likeness.RELATED if len(long) < 5 or long.endswith(("c", "ed", "er", "or", "x")) else Likeness.TYPO
    return Likeness.TYPO
