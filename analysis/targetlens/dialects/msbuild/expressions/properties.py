"""The `$(…)` pass: compiles a text to a function that fills in properties and calls."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NoReturn

from targetlens import limits
from targetlens.dialects.msbuild.expressions import functions
from targetlens.dialects.msbuild.expressions.call_syntax import NAME, Call, closing_bracket, parse_call
from targetlens.dialects.msbuild.expressions.errors import ExpressionError, MalformedError, quoted
from targetlens.dialects.msbuild.expressions.escaping import escape, unescape
from targetlens.dialects.msbuild.expressions.holes import HOLE, first_hole, hole, unknown_of
from targetlens.dialects.msbuild.expressions.scope import LONG_TEXT, THIS_FILE_PROPERTIES, ExpressionScope
from targetlens.model.unknown import Unknown

Expansion = Callable[[ExpressionScope], str]
_Typed = Callable[[ExpressionScope], object]

_PLAIN_REFERENCE = re.compile(rf"\$\(({NAME})\)")
_MENTION = re.compile(rf"\$\(\s*({NAME})")
_CALL_SIGN = re.compile(r"[.\[$]")
_REGEX = "system.text.regularexpressions.regex"
_REMEMBERED_RESULTS = 32
_LONGEST_REMEMBERED = 4096
# Old Visual Studio templates hold these, so MSBuild takes them as unset.
_ALWAYS_EMPTY = (
    "solutions.vsversion",
    r"hkey_local_machine\software\microsoft\visualstudio\9.0\vstsdb@vstsdbdirectory",
)


def mentioned_properties(text: str) -> list[str]:
    """The names, in lower case, that the text reads, be it directly or as the receiver of a call."""
    return _MENTION.findall(text.lower()) if "$(" in text else []


@lru_cache(maxsize=2048)
def compile_properties(text: str) -> Expansion:
    """Never raises: a text that cannot be read gives a function that does, as MSBuild fails only on reaching it."""
    try:
        return _Compiler().text(text)
    except (MalformedError, limits.LimitError) as error:
        return failing(error)


def check_properties(text: str) -> None:
    """Raises `MalformedError` or `LimitError` if the text can never be expanded."""
    _Compiler().text(text)


def failing(error: Exception) -> Callable[[ExpressionScope], NoReturn]:
    kind, message = type(error), str(error)

    def fail(scope: ExpressionScope) -> NoReturn:
        raise kind(message)

    return fail


class _Compiler:
    """`_is_constant` stays true while the calls met depend on nothing but properties."""

    def __init__(self) -> None:
        self._depth = self._characters_read = 0
        self._is_constant = True

    def text(self, text: str) -> Expansion:
        if "$(" not in text:
            return lambda scope: text
        pieces = _pieces(text)
        if len(pieces) == 3 and not pieces[0] and not pieces[2]:
            return _alone(self._reference(pieces[1], whole=True))
        return _joined(pieces[::2], [self._reference(body, whole=False) for body in pieces[1::2]])

    def _reference(self, body: str, whole: bool) -> Expansion:
        if HOLE in body and not _CALL_SIGN.search(body):
            return lambda scope: first_hole(body)
        if body[:9].lower() == "registry:":
            return lambda scope: "" if scope.disk.is_unix else hole("a value in the Windows registry")
        if not _is_call(body):
            return _lookup(body)
        outermost = not self._depth
        if outermost:
            self._is_constant = True
        call = self._call(body.strip())

        def print_result(scope: ExpressionScope) -> str:
            result = call(scope)
            return hole(result.reason) if type(result) is Unknown else functions.printed(result, whole)

        return _remembered(print_result, f"$({body}") if outermost and self._is_constant else print_result

    def _call(self, body: str) -> _Typed:
        self._depth += 1
        # Each level of nesting reads its inside again.
        self._characters_read += len(body)
        if self._characters_read > limits.EXPANDED_CHARACTERS:
            raise limits.LimitError("the calls in this text are too long to be read")
        if self._depth > limits.EXPRESSION_DEPTH:
            raise limits.LimitError(f"calls are nested more than {limits.EXPRESSION_DEPTH} deep")
        call = parse_call(body)
        is_situated = bool(call.class_name) and not functions.is_constant(call.class_name, call.links[0].member)
        if is_situated:
            self._is_constant = False
        links = [
            (member, None if sources is None else [self._argument(source) for source in sources])
            for member, sources in call.links
        ]
        self._depth -= 1
        chain = _chain(body, call, links, is_situated)
        if call.class_name.lower() == _REGEX:
            return lambda scope: scope.budget.stopwatch.run(chain, scope)
        return chain

    def _argument(self, source: str | None) -> _Typed:
        if source is None:
            return lambda scope: None
        if "$(" not in source:
            constant = unknown_of(source) if HOLE in source else unescape(source)
            return lambda scope: constant
        pieces = _pieces(source)
        if len(pieces) == 3 and not pieces[0] and not pieces[2] and _is_call(pieces[1]):
            return _typed(self._call(pieces[1].strip()))
        return _as_argument(self.text(source))


def _pieces(text: str) -> list[str]:
    """Literal stretches, with the body of a `$(…)` between each two."""
    pieces = _PLAIN_REFERENCE.split(text)
    if len(pieces) // 2 == text.count("$("):
        return pieces
    pieces = []
    position = 0
    while (start := text.find("$(", position)) >= 0 and (end := closing_bracket(text, start + 2)) >= 0:
        pieces += text[position:start], text[start + 2 : end]
        position = end + 1
    pieces.append(text[position:])
    return pieces


def _is_call(body: str) -> bool:
    return bool(_CALL_SIGN.search(body)) and body[:9].lower() != "registry:" and body.lower() not in _ALWAYS_EMPTY


def _lookup(name: str) -> Expansion:
    key = name.lower()
    if key in THIS_FILE_PROPERTIES:
        return lambda scope: scope.file.describe(key)
    return lambda scope: scope.properties.get(key, "")


def _alone(reference: Expansion) -> Expansion:
    def expand(scope: ExpressionScope) -> str:
        value = reference(scope)
        if len(value) > LONG_TEXT:
            scope.budget.spend_on_text(len(value))
        return scope.disk.adjusted(value) if "\\" in value else value

    return expand


def _joined(literals: list[str], references: list[Expansion]) -> Expansion:
    first = literals[0]
    rest = list(zip(references, literals[1:], strict=True))

    def expand(scope: ExpressionScope) -> str:
        pieces = [first]
        length = 0
        for reference, literal in rest:
            value = reference(scope)
            pieces += value, literal
            length += len(value)
            if length > limits.EXPANDED_CHARACTERS:
                break
        if length > LONG_TEXT:
            scope.budget.spend_on_text(length)
        text = "".join(pieces)
        return "".join(map(scope.disk.adjusted, pieces)) if "\\" in text else text

    return expand


def _as_argument(expansion: Expansion) -> _Typed:
    def evaluate(scope: ExpressionScope) -> object:
        value = expansion(scope)
        return unknown_of(value) if HOLE in value else unescape(value)

    return evaluate


def _typed(call: _Typed) -> _Typed:
    def evaluate(scope: ExpressionScope) -> object:
        result = call(scope)
        if type(result) is str and "\\" in result:
            return unescape(scope.disk.adjusted(escape(result)))
        return "" if result is None else result

    return evaluate


def _chain(body: str, call: Call, links: list[tuple[str, list[_Typed] | None]], is_situated: bool) -> _Typed:
    receiver = None if call.class_name else _as_argument(_lookup(call.property_name))

    def evaluate(scope: ExpressionScope) -> object:
        context = call_context(scope)
        if is_situated:
            scope.disk.note_use_of_home()
        value = receiver(scope) if receiver else None
        class_name = call.class_name
        for member, sources in links:
            if type(value) is Unknown:
                return value
            if isinstance(value, str) and len(value) > LONG_TEXT:
                scope.budget.spend_on_text(len(value))
            arguments = None if sources is None else [source(scope) for source in sources]
            for argument in arguments or ():
                if type(argument) is Unknown:
                    return argument
            try:
                if class_name:
                    value, class_name = functions.call_static(class_name, member, arguments, context), ""
                elif member:
                    value = functions.call_member(value, member, arguments, context)
                elif arguments and len(arguments) == 1:
                    value = functions.index(value, arguments[0])
                else:
                    raise functions.CallError("an index is one value")
            except functions.CallError as error:
                raise ExpressionError(f"in $({quoted(body)}), {error}") from None
            if type(value) is functions.Array:
                scope.budget.spend_on_items(len(value.elements), len(value.elements))
        return value

    return evaluate


def call_context(scope: ExpressionScope) -> functions.Context:
    return functions.Context(
        scope.disk.host, scope.disk.folder, scope.file.folder, scope.unsettled, scope.disk.vs_tools
    )


def _remembered(call: Expansion, source: str) -> Expansion:
    """Most projects put the same few values into the SDK's calls, so a result is kept with the values that gave it."""
    names = set(mentioned_properties(source))
    if not names.isdisjoint(THIS_FILE_PROPERTIES):
        return call
    results: dict[tuple[str | None, ...], str] = {}

    def expand(scope: ExpressionScope) -> str:
        disk = scope.disk
        key = (disk.host.system, *map(scope.properties.get, names))
        result = results.get(key)
        if result is None:
            path_tests = disk.path_tests
            result = call(scope)
            if (
                disk.path_tests == path_tests
                and len(result) + sum(len(part or "") for part in key) < _LONGEST_REMEMBERED
            ):
                if len(results) >= _REMEMBERED_RESULTS:
                    results.clear()
                results[key] = result
        return result

    return expand
