"""The inside of a start tag, read tolerantly."""

import re
from typing import NamedTuple

SPACE = r"[ \t\r\n]"
NAME = r"""[^ \t\r\n<>/=!?"'&][^ \t\r\n<>/="']*+"""

TIDY_ATTRIBUTE = re.compile(rf"""({NAME}){SPACE}*+={SPACE}*+(?:"([^"]*+)"|'([^']*+)')""")
# A quote closes a value unless it plainly opens the next one. An unclosed value ends where the tag seems to go on.
_PART = re.compile(
    rf"""(?P<end>/?>)|(?P<name>{NAME})(?:{SPACE}*+={SPACE}*+(?:(?P<quote>["'])
         (?:(?P<closed>(?:(?!(?P=quote)).|)*+)(?:(?<!=)(?P=quote)|(?P=quote)(?={SPACE}|/?>|\Z))
           |(?P<open>.*?)(?={SPACE}{NAME}{SPACE}*+={SPACE}*+["']|/?>{SPACE}*+\Z|\Z)))?)?""",
    re.VERBOSE | re.DOTALL,
)


class WrittenAttribute(NamedTuple):
    name: str
    name_start: int
    # Absent while no quote has been typed.
    value: tuple[int, int] | None
    is_closed: bool


def tidy_attributes(text: str, start: int, end: int) -> list[WrittenAttribute]:
    return [
        WrittenAttribute(match[1], match.start(), match.span(match.lastindex or 0), True)
        for match in TIDY_ATTRIBUTE.finditer(text, start, end)
    ]


def untidy_attributes(text: str, start: int, end: int) -> tuple[list[WrittenAttribute], re.Match[str] | None]:
    """The attributes of a half-typed tag, and the `>` or `/>` that ends it, if there is one."""
    found: list[WrittenAttribute] = []
    for match in _PART.finditer(text, start, end):
        if match["end"]:
            return found, match
        group = "closed" if match["closed"] is not None else "open" if match["open"] is not None else None
        found.append(
            WrittenAttribute(match["name"], match.start(), match.span(group) if group else None, group == "closed")
        )
    return found, None
