"""The general entities that a DOCTYPE declares in its own text. External subsets are never fetched."""

import re

from targetlens.syntax.escapes import REFERENCE, character
from targetlens.syntax.policy import Entity

_DECLARATION = (
    r"""(?s)<!--.*?(?:-->|\Z)|<!ENTITY\s++(%\s++)?([^\s"']++)\s++(SYSTEM\s*+|PUBLIC\s*+(?:"[^"]*+"|'[^']*+')\s*+)?"""
    r"""("[^"]*+"|'[^']*+')"""
)


def declared_entities(text: str, start: int, end: int) -> dict[str, Entity]:
    entities: dict[str, Entity] = {}
    for match in re.compile(_DECLARATION).finditer(text, start, end):
        is_parameter, name, is_external, quoted = match.groups()
        if name and not is_parameter:
            value = quoted[1:-1]
            if not is_external:
                value = REFERENCE.sub(lambda found: character(found[1]) or found[0], re.sub(r"\r\n?", "\n", value))
            entities.setdefault(name, Entity(name, value, bool(is_external), match.start(4) + 1))
    return entities
