"""Compiles a condition to a function with three values: true, false or unknown."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Literal

from targetlens.dialects.msbuild.expressions import comparison
from targetlens.dialects.msbuild.expressions.call_syntax import NAME
from targetlens.dialects.msbuild.expressions.condition_syntax import Node, parse_condition
from targetlens.dialects.msbuild.expressions.errors import ExpressionError, MalformedError, quoted
from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.dialects.msbuild.expressions.expansion import expand, expand_items, finish, metadata_references
from targetlens.dialects.msbuild.expressions.holes import HOLE, known_part, unknown_of
from targetlens.dialects.msbuild.expressions.items import WELL_KNOWN
from targetlens.dialects.msbuild.expressions.properties import Expansion, compile_properties, failing
from targetlens.dialects.msbuild.expressions.scope import LONG_TEXT, THIS_FILE_PROPERTIES, ExpressionScope
from targetlens.dialects.msbuild.expressions.transforms import exists
from targetlens.limits import LimitError
from targetlens.model.unknown import Unknown

Truth = bool | Unknown
Test = Callable[[ExpressionScope], Truth]
Sees = Literal["properties", "items", "metadata", "all"]
"""What may be referred to beside properties. `metadata` is for item definitions, which see no items, and
no well-known metadata."""

_COMMONEST_FORM = re.compile(rf"\s*'\$\(({NAME})\)'\s*([=!]=)\s*'([\w. -]*)'\s*")
_ONE_PROPERTY = re.compile(rf"\$\(({NAME})\)")
_ONE_LIST = re.compile(rf"@\(({NAME})\)")
_TOOLS_VERSION = "msbuildtoolsversion"
_ORDERS = {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}


def holds(source: str, scope: ExpressionScope) -> Truth:
    """Tests a condition that may refer to all that the scope sees. Raises `ExpressionError` or `LimitError`."""
    if not source:
        return True
    if scope.items is None:
        return compile_condition(source, "properties" if scope.metadata is None else "metadata")(scope)
    return compile_condition(source, "items" if scope.metadata is None else "all")(scope)


@lru_cache(maxsize=2048)
def compile_condition(source: str, sees: Sees) -> Test:
    """Never raises: a condition that cannot be read gives a function that does."""
    if common := _COMMONEST_FORM.fullmatch(source):
        return _equality(Node("operand", f"$({common[1]})"), Node("operand", common[3]), common[2] == "==")
    try:
        return _test(check_condition(source, sees))
    except (MalformedError, LimitError) as error:
        return failing(error)


def check_condition(source: str, sees: Sees) -> Node:
    """Raises `MalformedError` or `LimitError` if the condition fails wherever it is reached."""
    node = parse_condition(source)
    if sees in ("properties", "metadata") and "@(" in source:
        raise MalformedError(f'the condition "{quoted(source)}" reads an item list, and there are no items here yet')
    if sees != "all" and "%(" in source:
        for operand in operands(node):
            for mark in metadata_references(operand):
                if sees != "metadata" or mark[2].lower() in WELL_KNOWN:
                    raise MalformedError(f"metadata such as {quoted(mark[0])} cannot be used in this condition")
    return node


def clauses_of(source: str) -> list[Test]:
    """What `and` and `or` join, each as a test of its own, so that none keeps another from being tried."""
    try:
        pending, found = [check_condition(source, "all")], []
    except (MalformedError, LimitError) as error:
        return [failing(error)]
    while pending:
        node = pending.pop()
        if node.kind in ("and", "or", "!"):
            pending += node.children
        else:
            found.append(_test(node))
    return found


def operands(node: Node) -> Iterator[str]:
    if node.kind == "operand":
        yield node.text
    for child in node.children:
        yield from operands(child)


def _test(node: Node) -> Test:
    kind, children = node.kind, node.children
    if kind in ("==", "!="):
        return _equality(children[0], children[1], kind == "==")
    if kind in ("and", "or"):
        return _connective([_test(child) for child in children], decider=kind == "or")
    if kind == "!":
        return _negation(_test(children[0]))
    if kind == "function":
        return _function(node)
    return _boolean(node.text) if kind == "operand" else _ordering(node)


def _value(source: str) -> Expansion:
    if "%(" in source:
        return lambda scope: expand(source, scope)
    if "$(" in source:
        properties = compile_properties(source)
        return lambda scope: finish(properties(scope), scope)
    if "@(" in source or "%" in source:
        return lambda scope: finish(source, scope)
    return lambda scope: source


def _connective(tests: list[Test], decider: bool) -> Test:
    neutral = not decider

    def test(scope: ExpressionScope) -> Truth:
        result: Truth = neutral
        for part in tests:
            try:
                truth = part(scope)
            except ExpressionError:
                # After an unknown, MSBuild may have stopped early and never met this.
                if result is neutral:
                    raise
                return result
            if truth is decider:
                return decider
            if result is neutral:
                result = truth
        return result

    return test


def _negation(inner: Test) -> Test:
    def test(scope: ExpressionScope) -> Truth:
        truth = inner(scope)
        return truth if isinstance(truth, Unknown) else not truth

    return test


def _boolean(source: str) -> Test:
    value_of = _value(source)

    def test(scope: ExpressionScope) -> Truth:
        value = value_of(scope)
        if HOLE in value:
            return unknown_of(value)
        truth = comparison.BOOLEANS.get(unescape(value).lower())
        if truth is None:
            what = "is empty" if not value else "is neither"
            raise ExpressionError(f"the condition needs true or false, but '{quoted(source)}' {what}")
        return truth

    return test


def _function(node: Node) -> Test:
    name = node.text.lower()
    if name not in ("exists", "hastrailingslash"):
        return failing(MalformedError(f"a condition knows Exists and HasTrailingSlash, but not {quoted(node.text)}"))
    if len(node.children) != 1:
        return failing(MalformedError(f"{node.text} takes one argument, not {len(node.children)}"))
    source = node.children[0].text

    def all_exist(scope: ExpressionScope) -> Truth:
        items = expand_items(source, scope)
        result: Truth = bool(items)
        for item in items:
            found = unknown_of(item.doubt) if item.doubt else exists(item.name, scope)
            if found is False:
                return False
            if found is not True:
                result = found
        return result

    def has_trailing_slash(scope: ExpressionScope) -> Truth:
        items = expand_items(source, scope)
        for item in items:
            if not item.is_certain:
                return unknown_of(item.doubt or item.name)
        if len(items) > 1:
            raise ExpressionError(f"HasTrailingSlash takes one value, but '{quoted(source)}' is a list")
        return bool(items) and unescape(items[0].name).endswith(("/", "\\"))

    return all_exist if name == "exists" else has_trailing_slash


def _equality(left: Node, right: Node, wanted: bool) -> Test:
    if left.kind != "operand" or right.kind != "operand":
        return _equality_of_truths(left, right, wanted)
    single = _ONE_PROPERTY.fullmatch(left.text)
    literal = right.text
    if not literal and (listed := _ONE_LIST.fullmatch(left.text)):
        return _emptiness(listed[1].lower(), wanted)
    if not single or "(" in literal or "%" in literal or "\\" in literal:
        return _equality_of_texts(left.text, literal, wanted)
    key = single[1].lower()
    if key in THIS_FILE_PROPERTIES or key == _TOOLS_VERSION:
        return _equality_of_texts(left.text, literal, wanted)
    if_unset = wanted == (not literal)

    def test(scope: ExpressionScope) -> Truth:
        value = scope.properties.get(key)
        if not value:
            return if_unset
        if value == literal:
            return wanted
        if len(value) > LONG_TEXT or HOLE in value or "@(" in value or (literal and not value.isalnum()):
            return _equality_of_texts(left.text, literal, wanted)(scope)
        return wanted == (bool(literal) and comparison.are_equal(value, literal))

    return test


def _emptiness(item_type: str, wanted: bool) -> Test:
    """`'@(Type)' == ''`, without joining a list that may be long."""

    def test(scope: ExpressionScope) -> Truth:
        items = scope.items(item_type) if scope.items else ()
        if items and all(item.doubt for item in items):
            return unknown_of(items[0].doubt)
        return wanted == (not items)

    return test


def _may_be_empty(source: str) -> bool:
    return not source or (source.startswith(("$(", "@(", "%(")) and source.endswith(")"))


@lru_cache(maxsize=512)
def _equality_of_texts(left_source: str, right_source: str, wanted: bool) -> Test:
    sources = left_source, right_source
    left_of, right_of = map(_value, sources)
    left_first, right_first = map(_may_be_empty, sources)
    reads_tools_version = f"$({_TOOLS_VERSION})" in map(str.lower, sources)

    def test(scope: ExpressionScope) -> Truth:
        # A side that cannot be empty is not expanded, and so cannot fail, if the other one is empty.
        left = left_of(scope) if left_first else None
        right = right_of(scope) if right_first else None
        if left == "" or right == "":
            other = right if left == "" else left
            if other and HOLE in other and not known_part(other):
                return unknown_of(other)
            return wanted == (other == "")
        left, right = left or left_of(scope), right or right_of(scope)
        if HOLE in left or HOLE in right:
            return unknown_of(left + right)
        left, right = unescape(left), unescape(right)
        if comparison.are_equal(left, right):
            return wanted
        if reads_tools_version:
            left, right = _as_ordered(left_source, left, scope), _as_ordered(right_source, right, scope)
            return wanted == comparison.are_equal(left, right)
        return not wanted

    return test


def _equality_of_truths(left: Node, right: Node, wanted: bool) -> Test:
    """At least one side is a comparison, a negation or a function."""
    if left.kind == "operand":
        left, right = right, left
    first = _test(left)
    second = _value(right.text) if right.kind == "operand" else _test(right)

    def test(scope: ExpressionScope) -> Truth:
        other = second(scope)
        if other == "":
            return not wanted
        if isinstance(other, str) and HOLE in other:
            return unknown_of(other)
        truth = first(scope)
        if isinstance(truth, Unknown):
            return truth
        if isinstance(other, Unknown):
            return other
        expected = comparison.BOOLEANS.get(unescape(other).lower()) if isinstance(other, str) else other
        if expected is None and left.kind != "!":
            raise ExpressionError(f"'{quoted(right.text)}' is compared with a Boolean, but is neither true nor false")
        return wanted == (truth is expected)

    return test


def _as_ordered(source: str, value: str, scope: ExpressionScope) -> str:
    """The tools version is the text `Current`, yet compares as the number of the engine."""
    if value == "Current" and source.lower() == f"$({_TOOLS_VERSION})":
        return scope.properties.get("msbuildassemblyversion") or value
    return value


def _ordering(node: Node) -> Test:
    if any(child.kind != "operand" for child in node.children):
        return failing(MalformedError(f"{node.kind} compares numbers or versions, not Booleans"))
    sides = [(child.text, _value(child.text)) for child in node.children]
    accepts = _ORDERS[node.kind]

    def test(scope: ExpressionScope) -> Truth:
        values = []
        for source, value_of in sides:
            value = _as_ordered(source, value_of(scope), scope)
            if HOLE in value:
                return unknown_of(value)
            values.append(unescape(value))
            if not comparison.is_ordered(values[-1]):
                what = "is empty" if not value else "is neither"
                raise ExpressionError(f"{node.kind} needs a number or a version, but '{quoted(source)}' {what}")
        return bool(accepts(comparison.order(*values), 0))

    return test
