"""Unknown stretches inside text.

`A;$(FromATask);B` still names two targets, so an unknown does not swallow the text round it. It stays in place as a
*hole*: its reason between two control characters that XML cannot hold. A hole may stand for any text, or for none.
"""

from __future__ import annotations

import re

from targetlens.model.unknown import Unknown

HOLE = "\0"
_END = "\1"
_HOLES = re.compile("\0[^\1]*\1?")
# A reason must be inert wherever text is split, unescaped or parsed, so its syntax moves to a private-use block.
_HIDE = {ord(character): 0xF700 + ord(character) for character in "%*?@$();'\"`\\/,=[]\0\1"}
_SHOW = {hidden: plain for plain, hidden in _HIDE.items()}


def hole(reason: str) -> str:
    return HOLE + reason.translate(_HIDE) + _END


FAILED = hole("an expression that could not be worked out")
LONG_LIST = hole("the metadata of a long list of items")
NOT_READ = hole("files that could not be read")


def first_hole(text: str) -> str:
    """Empty if the text is wholly known."""
    found = _HOLES.search(text) if HOLE in text else None
    return found[0] if found else ""


def reason_of(text: str) -> str:
    found = first_hole(text)
    return found[1:-1].translate(_SHOW) if found.endswith(_END) else "text that holds a null character"


def unknown_of(text: str) -> Unknown:
    return Unknown(reason_of(text))


def known_part(text: str, filler: str = "") -> str:
    return _HOLES.sub(filler, text) if HOLE in text else text


def either(old: str, new: str, doubt: str) -> str:
    """What is known of a value that was perhaps changed from `old` to `new`."""
    if old == new:
        return old
    # A list that was only added to keeps the entries that it had.
    if new.startswith(old) and known_part(old).strip() and new[len(old) :].lstrip().startswith(";"):
        return old if old.endswith(_END) else f"{old};{doubt}"
    return doubt
