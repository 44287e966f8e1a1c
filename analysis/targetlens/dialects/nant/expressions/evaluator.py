"""Evaluation in which any value may be unknown. A subclass says what properties and the project's functions give."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

from targetlens import limits
from targetlens.dialects.nant.data import catalog
from targetlens.dialects.nant.expressions import functions, parser, values
from targetlens.dialects.nant.expressions.parser import Broken, Call, Chain, Expression, Literal, Name, Node, Unary
from targetlens.dialects.nant.expressions.values import Long, Typed, Value
from targetlens.host import Host
from targetlens.model import Code
from targetlens.model.unknown import Unknown
from targetlens.spelling import suggestion

# In operators, which keeps evaluation well within Python's stack. A dynamic property counts as three.
_DEEPEST = 3 * limits.EXPRESSION_DEPTH - 20


class ExpressionError(Exception):
    """`start` and `end` are indexes in the text being expanded. `missing` names an unset property or no function."""

    def __init__(
        self, message: str, start: int = 0, end: int = 0, code: Code = Code.INVALID_EXPRESSION, missing: str = ""
    ) -> None:
        super().__init__(message)
        self.message = message
        self.start = start
        self.end = end
        self.code = code
        self.missing = missing

    def at(self, node: Node) -> ExpressionError:
        return ExpressionError(self.message, node.start, node.end, self.code, self.missing)


class _FlawReachedError(Exception):
    """Evaluation has come to the syntax error."""


class Evaluator(ABC):
    def __init__(self, host: Host) -> None:
        self.host = host
        self._depth = 0

    @abstractmethod
    def read(self, name: str) -> str | Unknown:
        """A property. Raises `ExpressionError`, which need not have a place."""

    @abstractmethod
    def ask(self, function: catalog.Function, arguments: list[Any]) -> Value:
        """A built-in function that is not pure, on known arguments. May raise `ValueError` too."""

    @abstractmethod
    def may_have_more_functions(self) -> bool: ...

    @abstractmethod
    def spend(self, work: int) -> None:
        """Raises `LimitError` once too much has been spent."""

    @abstractmethod
    def note_possible(self, error: ExpressionError) -> None:
        """A problem in a part that only an unknown can lead to."""

    def expand(self, text: str, shown: list[str] | None = None) -> str | Unknown:
        """`shown` is given the pieces of the result, with each unknown one as it is written."""
        if "$" not in text and shown is None:
            return text
        pieces = []
        length = 0
        unknown = None
        for part in parser.parse(text):
            value = part if isinstance(part, str) else self.evaluate(part)
            if isinstance(value, Unknown):
                unknown = value if unknown is None else unknown
            else:
                pieces.append(values.to_text(value))
                length += len(pieces[-1])
                functions.check_length(length)
            if shown is not None:
                is_unknown = isinstance(value, Unknown)
                shown.append(text[part.start : part.end] if is_unknown and not isinstance(part, str) else pieces[-1])
        self.spend(length >> 8)
        return "".join(pieces) if unknown is None else unknown

    def evaluate(self, expression: Expression) -> Value:
        flaw = expression.flaw
        self._depth += 2
        try:
            value = self._evaluate(expression.root)
        except _FlawReachedError:
            value = ""
        finally:
            self._depth -= 2
        if flaw:
            raise ExpressionError(flaw.message, flaw.start, flaw.end, flaw.code)
        return value

    def _evaluate(self, node: Node) -> Value:
        if isinstance(node, Literal):
            return _constant(node)
        if self._depth > _DEEPEST:
            raise limits.LimitError("expressions and dynamic properties are nested too deep")
        self.spend(1)
        self._depth += 1
        try:
            if isinstance(node, Name):
                try:
                    value = self.read(node.name)
                except ExpressionError as error:
                    raise error.at(node) from None
                return Typed(value.reason, "string") if isinstance(value, Unknown) else value
            if isinstance(node, Chain):
                return self._logic(node) if node.operators[0] in ("and", "or") else self._arithmetic(node)
            if isinstance(node, Call):
                return self._choice(node) if node.name == "if" else self._call(node)
            if isinstance(node, Unary):
                return self._unary(node)
            if isinstance(node, Broken) and node.before:
                self._evaluate(node.before)
            raise _FlawReachedError
        finally:
            self._depth -= 1

    def _unary(self, node: Unary) -> Value:
        if node.operator == "not":
            truth = _truth(self._evaluate(node.operand), node.operand, "not")
            return truth if isinstance(truth, Unknown) else not truth
        try:
            return values.negate(self._evaluate(node.operand))
        except ValueError as error:
            raise ExpressionError(f"{error}.").at(node) from None

    def _logic(self, node: Chain) -> Value:
        operator = node.operators[0]
        decisive = operator == "or"
        # A first operand that decides is the result as it stands: with p set to "TRUE", `p or q` is that string.
        first = self._evaluate(node.operands[0])
        truth = _truth(first, node.operands[0], operator)
        if truth is decisive:
            return first
        doubt = truth if isinstance(truth, Unknown) else None
        if doubt is not None and values.type_of(first) != "bool":
            doubt = Unknown(doubt.reason)
        for operand in node.operands[1:]:
            try:
                truth = _truth(self._evaluate(operand), operand, operator)
            except ExpressionError as error:
                if doubt is None:
                    raise
                self.note_possible(error)
                continue
            if truth is decisive:
                return decisive
            if isinstance(truth, Unknown) and doubt is None:
                doubt = truth
        return not decisive if doubt is None else doubt

    def _arithmetic(self, node: Chain) -> Value:
        left = self._evaluate(node.operands[0])
        for sign, operand in zip(node.operators, node.operands[1:], strict=True):
            right = self._evaluate(operand)
            if isinstance(left, str) and isinstance(right, str):
                functions.check_length(len(left) + len(right))
                self.spend((len(left) + len(right)) >> (8 if sign in ("+", "==", "!=") else 4))
            try:
                left = values.operate(left, sign, right)
            except ValueError as error:
                raise ExpressionError(f"{str(error)[0].upper()}{str(error)[1:]}.", node.start, operand.end) from None
        return left

    def _choice(self, node: Call) -> Value:
        condition, *sides = node.arguments
        truth = _truth(self._evaluate(condition), condition, "if")
        if not isinstance(truth, Unknown):
            value = self._evaluate(sides[not truth]) if len(sides) > (not truth) else ""
        else:
            outcomes = []
            for side in sides:
                try:
                    outcomes.append(self._evaluate(side))
                except ExpressionError as error:
                    self.note_possible(error)
            value = _either(outcomes, truth)
        if not node.is_closed:
            raise _FlawReachedError
        return value

    def _call(self, node: Call) -> Value:
        arguments = [self._evaluate(argument) for argument in node.arguments]
        if not node.is_closed:
            raise _FlawReachedError
        function = catalog.function(node.name)
        if function is None:
            if self.may_have_more_functions():
                return Unknown(f"the result of {node.name}()")
            message = f"There is no function '{node.name}'.{suggestion(node.name, catalog.function_names())}"
            raise ExpressionError(message, node.start, node.start + len(node.name), missing=node.name)
        parameters = function.parameters_for(len(arguments))
        if parameters is None:
            raise ExpressionError(f"'{node.name}' takes {_counted(function)}, not {len(arguments)}.").at(node)
        for index, parameter in enumerate(parameters):
            try:
                arguments[index] = values.convert(arguments[index], parameter.type)
            except ValueError as error:
                message = f"The argument '{parameter.name}' of '{node.name}' is wrong: {error}."
                raise ExpressionError(message).at(node.arguments[index]) from None
        try:
            result = self._apply(function, arguments)
        except ValueError as error:
            raise ExpressionError(f"'{node.name}' fails: {error}.").at(node) from None
        except ExpressionError as error:
            raise error.at(node) from None
        self.spend(sum(len(each) for each in (*arguments, result) if isinstance(each, str)) >> 8)
        return Typed(result.reason, function.result) if isinstance(result, Unknown) else result

    def _apply(self, function: catalog.Function, arguments: list[Value]) -> Value:
        for argument in arguments:
            if isinstance(argument, Unknown):
                return argument
        if pure := functions.PURE.get(function.name):
            return pure(*arguments)
        if on_paths := functions.ON_PATHS.get(function.name):
            return on_paths(self.host, *arguments)
        return self.ask(function, arguments)


def _truth(value: Value, node: Node, operator: str) -> bool | Unknown:
    try:
        value = values.convert(value, "bool")
    except ValueError as error:
        raise ExpressionError(f"'{operator}' needs true or false: {error}.").at(node) from None
    return value if isinstance(value, Unknown) else bool(value)


def _constant(node: Literal) -> Value:
    if node.kind == "int":
        number = int(node.text)
        return number if number < 2**31 else Long(number)
    return node.text if node.kind == "string" else float(node.text) if node.kind == "double" else node.text == "true"


def _either(outcomes: list[Value], doubt: Unknown) -> Value:
    kinds = {values.type_of(outcome) for outcome in outcomes}
    if len(kinds) != 1 or not (kind := kinds.pop()):
        return Unknown(doubt.reason)
    return outcomes[0] if len(outcomes) == 2 and outcomes[0] == outcomes[1] else Typed(doubt.reason, kind)


def _counted(function: catalog.Function) -> str:
    most = len(function.parameters)
    if any(parameter.is_optional for parameter in function.parameters):
        return f"{most - 1} or {most} arguments"
    return "1 argument" if most == 1 else f"{most or 'no'} arguments"
