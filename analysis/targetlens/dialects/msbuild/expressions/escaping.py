"""MSBuild's `%XX` escapes, which keep a character from meaning anything."""

import re

_ESCAPES = {ord(character): f"%{ord(character):02x}" for character in "%*?@$();'"}
_SEQUENCE = re.compile("%([0-9A-Fa-f]{2})")
_has_special = re.compile(r"[%*?@$();']").search


def escape(text: str) -> str:
    return text.translate(_ESCAPES) if _has_special(text) else text


def unescape(text: str) -> str:
    return _SEQUENCE.sub(lambda found: chr(int(found[1], 16)), text) if "%" in text else text
