"""Text with `${…}` to a tree. Offsets are indexes in that text.

NAnt evaluates while it parses, so a problem to the left of a syntax error comes first. The tree therefore keeps all
that was read before the error, which also lets the editor work in a half-typed expression.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from targetlens import limits
from targetlens.model import Code

_TOKEN = re.compile(
    r"\s*(?:(?P<number>[0-9]+)|(?P<name>[^\W\d][\w.\\-]*)|(?P<string>'[^']*(?:''[^']*)*'?)"
    r"|(?P<sign>::|[=!<>]=|&&|\|\||.)|(?P<end>\Z))",
    re.DOTALL,
)
_DOLLAR = re.compile(r"\$[${]")
_OR, _AND, _COMPARISON, _SUM, _PRODUCT = range(5)
_LEVELS = {
    "or": _OR,
    "and": _AND,
    **dict.fromkeys(("==", "!=", "<", "<=", ">", ">="), _COMPARISON),
    **dict.fromkeys("+-", _SUM),
    **dict.fromkeys("*/%", _PRODUCT),
}
_ADVICE = {
    "&&": " Write 'and'.",
    "AND": " Write 'and' in lower case.",
    "||": " Write 'or'.",
    "OR": " Write 'or' in lower case.",
    "!": " Write 'not'.",
    "=": " Write '==' to compare.",
    '"': " Strings take single quotes.",
    "$": " Inside an expression, a property is written without '${' and '}'.",
}
_LONGEST_CACHED = 1000


class Literal(NamedTuple):
    start: int
    end: int
    kind: str
    text: str


class Name(NamedTuple):
    start: int
    end: int
    name: str


class Call(NamedTuple):
    """`if(…)` is one too. `commas` are offsets; a call that is not closed ends where the reading stopped."""

    start: int
    end: int
    name: str
    arguments: list[Node]
    commas: list[int]
    is_closed: bool


class Unary(NamedTuple):
    start: int
    end: int
    operator: str
    operand: Node


class Chain(NamedTuple):
    """Operands of one precedence, with an operator between each two. Flat, so that length costs no depth."""

    start: int
    end: int
    operators: list[str]
    operands: list[Node]


class Broken(NamedTuple):
    """Where the syntax error is, after `before` if that was read."""

    start: int
    end: int
    before: Node | None


Node = Literal | Name | Call | Unary | Chain | Broken


class Flaw(NamedTuple):
    start: int
    end: int
    message: str
    code: Code = Code.INVALID_EXPRESSION


class Expression(NamedTuple):
    """One `${…}`, braces included."""

    start: int
    end: int
    root: Node
    flaw: Flaw | None


Template = tuple[str | Expression, ...]


def parse(text: str) -> Template:
    """The literal stretches and the expressions, in order."""
    return _parse_cached(text) if len(text) <= _LONGEST_CACHED else _parse(text)


def _parse(text: str) -> Template:
    parts: list[str | Expression] = []
    position = 0
    while match := _DOLLAR.search(text, position):
        if match[0] == "$$":
            parts.append(text[position : match.start() + 1])
            position = match.end()
        else:
            expression = _Parser(text, match.end()).expression()
            parts += text[position : match.start()], expression
            position = expression.end
    parts.append(text[position:])
    return tuple(part for part in parts if part != "")


_parse_cached = lru_cache(maxsize=4096)(_parse)


def expressions(text: str) -> list[Expression]:
    return [part for part in parse(text) if isinstance(part, Expression)] if "${" in text else []


def literal(text: str) -> str | None:
    """What the text expands to, if it has no expression."""
    if "$" not in text:
        return text
    parts = parse(text)
    pieces = [part for part in parts if isinstance(part, str)]
    return "".join(pieces) if len(pieces) == len(parts) else None


def walk(root: Node) -> Iterator[Node]:
    """Each node before those inside it, left to right."""
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        if isinstance(node, Call):
            pending += reversed(node.arguments)
        elif isinstance(node, Chain):
            pending += reversed(node.operands)
        elif isinstance(node, Unary):
            pending.append(node.operand)
        elif isinstance(node, Broken) and node.before:
            pending.append(node.before)


class _Parser:
    """After the first flaw there are no more tokens, so every open rule ends by itself."""

    def __init__(self, text: str, position: int) -> None:
        self.text = text
        self.opening = position - 2
        self.flaw: Flaw | None = None
        self.depth = 0
        self.kind = self.token = ""
        self.start = self.end = self.last_end = position
        self._advance()

    def expression(self) -> Expression:
        root = self._binary(_OR)
        if self.token != "}":
            self._expected("an operator or '}'")
        if self.flaw is None:
            return Expression(self.opening, self.end, root, None)
        closing = self.text.find("}", self.start)
        return Expression(self.opening, closing + 1 if closing >= 0 else len(self.text), root, self.flaw)

    def _advance(self) -> None:
        match = _TOKEN.match(self.text, self.end)
        if self.flaw is None and match and match.lastgroup:
            self.last_end = self.end
            self.kind = match.lastgroup
            self.token = match[self.kind]
            self.start, self.end = match.span(self.kind)

    def _fail(self, start: int, end: int, message: str, code: Code = Code.INVALID_EXPRESSION) -> Broken:
        self.flaw = self.flaw or Flaw(start, end, message, code)
        self.kind, self.token = "end", ""
        return Broken(start, end, None)

    def _expected(self, what: str) -> Broken:
        if self.flaw:
            return Broken(self.start, self.start, None)
        if self.kind == "end":
            return self._fail(self.opening, self.end, f"The expression is not closed: expected {what}.")
        advice = _ADVICE.get(self.token, "")
        if _LEVELS.get(self.token) == _COMPARISON and self.text[self.last_end - 1] == "<":
            advice = " Write '!=' for 'not equal'."
        shown = self.token[:40] if self.kind == "string" else f"'{self.token[:40]}'"
        return self._fail(self.start, self.end, f"Expected {what}, but found {shown}.{advice}")

    def _binary(self, lowest: int) -> Node:
        node = self._value()
        highest = _PRODUCT
        while lowest <= (level := _LEVELS.get(self.token, -1)) <= highest:
            operators: list[str] = []
            operands = [node]
            while _LEVELS.get(self.token) == level and not (operators and level == _COMPARISON):
                operators.append(self.token)
                self._advance()
                operands.append(self._binary(level + 1))
            node = Chain(node.start, operands[-1].end, operators, operands)
            highest = level - 1
        return node

    def _value(self) -> Node:
        if self.depth > limits.EXPRESSION_DEPTH:
            message = f"The expression is nested more than {limits.EXPRESSION_DEPTH} deep."
            return self._fail(self.start, self.end, message, Code.LIMIT)
        self.depth += 1
        node = self._operand()
        self.depth -= 1
        return node

    def _operand(self) -> Node:
        start, end, kind, token = self.start, self.end, self.kind, self.token
        if token in ("-", "not"):
            self._advance()
            operand = self._value()
            return Unary(start, operand.end, token, operand)
        if token == "(":
            self._advance()
            inner = self._binary(_OR)
            if self.token != ")":
                return self._expected("')'")._replace(before=inner)
            self._advance()
            return inner
        if kind == "number":
            return self._number()
        if kind == "string":
            if token.count("'") % 2:
                self._fail(start, end, "The string has no closing quote.")
                return Broken(start, end, Literal(start, end, "string", token[1:]))
            self._advance()
            return Literal(start, end, "string", token[1:-1].replace("''", "'"))
        if kind != "name":
            return self._expected("a value")
        if token.endswith((".", "-")):
            return self._fail(start, end, f"A name cannot end in '{token[-1]}'.")
        self._advance()
        if token in ("true", "false"):
            return Literal(start, end, "bool", token)
        if token == "if":
            return self._call(start, token)
        if self.token != "::" or self.start != end:
            return Name(start, end, token)
        self._advance()
        if self.kind != "name" or self.start != self.last_end:
            return self._fail(start, self.last_end, f"Expected the name of a function right after '{token}::'.")
        name = f"{token}::{self.token}"
        self._advance()
        return self._call(start, name)

    def _number(self) -> Node:
        start, digits = self.start, self.token
        self._advance()
        if self.token != ".":
            if len(digits.lstrip("0")) > 19 or int(digits[-19:]) >= 2**63:
                return self._fail(start, self.last_end, "The number is too large for a long.")
            return Literal(start, self.last_end, "int", digits[-19:])
        self._advance()
        if self.kind != "number":
            return self._expected("digits after the point")
        digits += "." + self.token
        self._advance()
        return Literal(start, self.last_end, "double", digits)

    def _call(self, start: int, name: str) -> Node:
        if self.token != "(":
            return self._expected(f"'(' after '{name}'")
        self._advance()
        arguments: list[Node] = []
        commas: list[int] = []
        # NAnt lets a comma follow the last argument of a function, though not of `if`.
        while self.token != ")" or name == "if":
            arguments.append(self._binary(_OR))
            if self.token != "," or (name == "if" and len(arguments) == 3):
                break
            commas.append(self.start)
            self._advance()
        if name == "if" and len(arguments) < 3:
            self._expected("',': 'if' takes a condition and two values")
        elif self.token != ")":
            self._expected("')'" if name == "if" else "',' or ')'")
        if self.flaw:
            return Call(start, max(self.start, self.flaw.end), name, arguments, commas, False)
        self._advance()
        return Call(start, self.last_end, name, arguments, commas, True)
