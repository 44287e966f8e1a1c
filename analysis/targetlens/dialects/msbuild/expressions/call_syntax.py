"""The syntax of `$(…)`: where it ends, and the links and arguments of a call."""

from __future__ import annotations

import re
from typing import NamedTuple

from targetlens.dialects.msbuild.expressions.errors import MalformedError, quoted

NAME = r"[A-Za-z_][A-Za-z0-9_-]*"
QUOTES = "'\"`"

_BRACKETS_AND_QUOTES = re.compile(r"""[()]|'[^']*'|"[^"]*"|`[^`]*`|['"`]""")
_ARGUMENT_MARKS = re.compile(r""",|\$\(|'[^']*'|"[^"]*"|`[^`]*`|['"`]""")
_CLASS = re.compile(r"\[([^\]\s,]+(?:,[^\]]*)?)\]::")
_RECEIVER = re.compile(rf"({NAME})\s*(?=[.\[])")
_MEMBER = re.compile(rf"\s*({NAME})\s*")


class Link(NamedTuple):
    """`member` is empty for an index. `arguments` is `None` without brackets, and an argument is `None` for `null`."""

    member: str
    arguments: tuple[str | None, ...] | None


class Call(NamedTuple):
    """It starts from either a class or a property."""

    class_name: str
    property_name: str
    links: list[Link]


def closing_bracket(text: str, start: int) -> int:
    """The place of the `)` that matches a `(` just before `start`, skipping quoted stretches; -1 if there is none."""
    depth = 1
    for mark in _BRACKETS_AND_QUOTES.finditer(text, start):
        found = mark[0]
        if found == "(":
            depth += 1
        elif found == ")":
            depth -= 1
            if not depth:
                return mark.start()
        elif len(found) == 1:
            break
    return -1


def split_arguments(text: str) -> tuple[str | None, ...]:
    """The source of each argument, rid of its quotes."""
    if not text.strip():
        return ()
    arguments = []
    start = position = 0
    while mark := _ARGUMENT_MARKS.search(text, position):
        position = mark.end()
        if mark[0] == ",":
            arguments.append(_unquoted(text[start : mark.start()]))
            start = position
        elif mark[0] == "$(":
            position = closing_bracket(text, position) + 1
            if not position:
                raise MalformedError(f"a $( is not closed in the arguments {quoted(text)}")
        elif len(mark[0]) == 1:
            raise MalformedError(f"a quote is not closed in the arguments {quoted(text)}")
    arguments.append(_unquoted(text[start:]))
    return tuple(arguments)


def _unquoted(argument: str) -> str | None:
    argument = argument.strip()
    if argument and argument[0] in QUOTES and argument[-1] == argument[0]:
        return argument.strip(argument[0])
    return None if argument.lower() == "null" else argument


def parse_call(body: str) -> Call:
    """`body` is the trimmed text between `$(` and `)`."""
    links: list[Link] = []
    if static := _CLASS.match(body):
        call = Call(static[1], "", links)
        position = _read_member(body, static.end(), links)
    elif receiver := _RECEIVER.match(body):
        call = Call("", receiver[1], links)
        position = receiver.end()
    elif body.startswith("["):
        raise _malformed(body, "a static call is written [Class]::Member")
    else:
        raise _malformed(body, "it is neither a property's name nor a call")
    while position < len(body):
        if body[position].isspace():
            position += 1
        elif body[position] == ".":
            position = _read_member(body, position + 1, links)
        elif body[position] == "[" and (end := body.find("]", position)) > 0:
            if links and links[-1].arguments is None and body.find(".", end) < 0:
                raise _malformed(body, "an index after a member without brackets needs another member behind it")
            links.append(Link("", split_arguments(body[position + 1 : end])))
            position = end + 1
        else:
            raise _malformed(body, f"only .Member or [index] can follow, not {quoted(body[position:])}")
    return call


def _read_member(body: str, position: int, links: list[Link]) -> int:
    member = _MEMBER.match(body, position)
    if not member:
        raise _malformed(body, "the name of a member is missing")
    position = member.end()
    if not body.startswith("(", position):
        links.append(Link(member[1], None))
        return position
    end = closing_bracket(body, position + 1)
    if end < 0:
        raise _malformed(body, f"the brackets of {member[1]} are not closed")
    links.append(Link(member[1], split_arguments(body[position + 1 : end])))
    return end + 1


def _malformed(body: str, why: str) -> MalformedError:
    return MalformedError(f"$({quoted(body)}) cannot be read: {why}")
