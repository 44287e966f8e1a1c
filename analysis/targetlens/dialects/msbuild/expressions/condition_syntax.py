"""Parses a condition. This comes before any expansion, so a value is never syntax."""

from __future__ import annotations

import re
from typing import NamedTuple

from targetlens import limits
from targetlens.dialects.msbuild.expressions.errors import MalformedError, quoted

COMPARISONS = frozenset(("==", "!=", "<", ">", "<=", ">="))

_TOKEN = re.compile(
    r"""\s*(?:
        '(?P<plain>[^'@]*)'
      | (?P<sign>[=!<>]=|[<>!(),])
      | (?P<word>[^\W\d]\w*)
      | (?P<number>0[xX][0-9a-fA-F]+|[+\-0-9.][0-9.]*)
      | (?P<other>.|\Z)
    )""",
    re.VERBOSE | re.DOTALL,
)
_QUOTE_OR_ITEMS = re.compile(r"'|@\(")
_BRACKETS = re.compile(r"[()]")
_BRACKETS_OUTSIDE_QUOTES = re.compile(r"[()]|'[^']*'?")
_SPACED_NAME = re.compile(r"(?=[^\s]*\s)[\w\s-]*")
_HINTS = {
    "=": "a comparison is written ==",
    '"': "text is quoted with ', not \"",
    "&": "write 'and', not &&",
    "|": "write 'or', not ||",
}


class Node(NamedTuple):
    """`kind` is `operand` or `function`, with `text`; or `and`, `or`, `!` or a comparison."""

    kind: str
    text: str
    children: tuple[Node, ...] = ()


def parse_condition(source: str) -> Node:
    """Raises `MalformedError` or `LimitError`."""
    parser = _Parser(source)
    node = parser.either()
    parser.expect("end", "'and', 'or' or the end")
    return node


def _tokens(source: str) -> list[tuple[str, str]]:
    tokens = []
    position = 0
    while mark := _TOKEN.match(source, position):
        group = mark.lastgroup or ""
        text = mark[group]
        position = mark.end()
        if group == "sign":
            tokens.append((text, text))
        elif group == "word":
            tokens.append((text.lower() if text.lower() in ("and", "or") else "word", text))
        elif group != "other":
            tokens.append(("operand", text))
        elif not text:
            break
        else:
            start = position - 1
            position = _end_of_operand(source, start)
            tokens.append(("operand", source[start + 1 : position - 1] if text == "'" else source[start:position]))
    tokens.append(("end", ""))
    return tokens


def _end_of_operand(source: str, start: int) -> int:
    first = source[start]
    if first == "'":
        position = start + 1
        while mark := _QUOTE_OR_ITEMS.search(source, position):
            if mark[0] == "'":
                return mark.end()
            position = _end_of_brackets(source, mark.start())
        raise _malformed(source, "a quote is not closed")
    if first not in "$%@" or not source.startswith("(", start + 1):
        raise _malformed(source, _HINTS.get(first) or f"{first} is not allowed outside quotes")
    end = _end_of_brackets(source, start)
    if first != "@" and _SPACED_NAME.fullmatch(source, start + 2, end - 1):
        raise _malformed(source, f"{quoted(source[start:end])} has white space in its name")
    return end


def _end_of_brackets(source: str, start: int) -> int:
    depth = 0
    for mark in (_BRACKETS_OUTSIDE_QUOTES if source[start] == "@" else _BRACKETS).finditer(source, start):
        depth += (mark[0] == "(") - (mark[0] == ")")
        if not depth:
            return mark.end()
    raise _malformed(source, f"a {source[start]}( is not closed")


def _malformed(source: str, why: str) -> MalformedError:
    return MalformedError(f'the condition "{quoted(source)}" cannot be read: {why}')


class _Parser:
    def __init__(self, source: str) -> None:
        self._source = source
        self._tokens = _tokens(source)[::-1]
        self._depth = 0

    def either(self) -> Node:
        alternatives = []
        while True:
            terms = [self._comparison()]
            while self._takes("and"):
                terms.append(self._comparison())
            alternatives.append(terms[0] if len(terms) == 1 else Node("and", "", tuple(terms)))
            if not self._takes("or"):
                return alternatives[0] if len(alternatives) == 1 else Node("or", "", tuple(alternatives))

    def expect(self, kind: str, wanted: str) -> None:
        if not self._takes(kind):
            raise self._unexpected(wanted)

    def _comparison(self) -> Node:
        left = self._factor()
        if self._tokens[-1][0] not in COMPARISONS:
            return left
        return Node(self._tokens.pop()[0], "", (left, self._factor()))

    def _factor(self) -> Node:
        kind = self._tokens[-1][0]
        if kind == "word" and self._tokens[-2][0] == "(":
            return self._function()
        if kind not in ("(", "!"):
            return self._operand()
        self._tokens.pop()
        self._depth += 1
        if self._depth > limits.EXPRESSION_DEPTH:
            raise limits.LimitError(f"a condition is nested more than {limits.EXPRESSION_DEPTH} deep")
        if kind == "!":
            node = Node("!", "", (self._factor(),))
        else:
            node = self.either()
            self.expect(")", "a )")
        self._depth -= 1
        return node

    def _function(self) -> Node:
        name = self._tokens.pop()[1]
        self._tokens.pop()
        arguments = []
        if not self._takes(")"):
            arguments.append(self._operand())
            while self._takes(","):
                arguments.append(self._operand())
            self.expect(")", "a )")
        return Node("function", name, tuple(arguments))

    def _operand(self) -> Node:
        if self._tokens[-1][0] not in ("operand", "word"):
            raise self._unexpected("a value")
        return Node("operand", self._tokens.pop()[1])

    def _takes(self, kind: str) -> bool:
        if self._tokens[-1][0] != kind:
            return False
        self._tokens.pop()
        return True

    def _unexpected(self, wanted: str) -> MalformedError:
        kind, text = self._tokens[-1]
        found = "it ends" if kind == "end" else f"'{quoted(text)}' stands"
        return _malformed(self._source, f"{found} where {wanted} must come")
