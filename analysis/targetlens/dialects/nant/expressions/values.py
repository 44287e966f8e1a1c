"""The types of NAnt's expressions, with their conversions and operators. Each raises `ValueError` as NAnt fails."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from targetlens.dialects.nant.expressions import times
from targetlens.dialects.nant.expressions.times import DateTime, TimeSpan
from targetlens.model.unknown import Unknown
from targetlens.simulation import dotnet


class Long(int):
    """A 64-bit number; a plain `int` has 32."""


class Version(NamedTuple):
    numbers: tuple[int, ...]

    def __str__(self) -> str:
        return ".".join(map(str, self.numbers))


class Typed(Unknown):
    """An unknown whose type is certain."""

    __slots__ = ("type",)

    def __init__(self, reason: str, type_name: str) -> None:
        super().__init__(reason)
        self.type = type_name


Known = str | bool | int | float | Version | DateTime | TimeSpan
Value = Known | Unknown

_TYPE_NAMES = {
    str: "string",
    bool: "bool",
    int: "int",
    Long: "long",
    float: "double",
    Version: "version",
    DateTime: "datetime",
    TimeSpan: "timespan",
}
_NUMBERS = ("int", "long", "double")
_COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_OTHER_ARITHMETIC = {
    ("string", "+", "string"): "string",
    ("datetime", "+", "timespan"): "datetime",
    ("datetime", "-", "timespan"): "datetime",
    ("datetime", "-", "datetime"): "timespan",
    ("timespan", "+", "timespan"): "timespan",
    ("timespan", "-", "timespan"): "timespan",
}
_WHOLE = r"([+-]?)0*([0-9]{1,19})"
_FRACTIONAL = r"[+-]?(?:[0-9][0-9,]*(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_NOT_FINITE = {"NaN": math.nan, "Infinity": math.inf, "-Infinity": -math.inf}


def type_of(value: Value) -> str | None:
    return value.type if isinstance(value, Typed) else _TYPE_NAMES.get(type(value))


def described(type_name: str | None) -> str:
    name = type_name or "value"
    return f"an {name}" if name[0] in "aeiou" else f"a {name}"


def quoted(text: str) -> str:
    return f"'{text}'" if len(text) <= 80 else f"'{text[:80]}…'"


def to_text(value: Known) -> str:
    if isinstance(value, float):
        if not math.isfinite(value):
            return "NaN" if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"
        return f"{value + 0.0:.15G}"
    return str(value)


def read_boolean(text: str) -> bool | None:
    return {"true": True, "false": False}.get(text.strip().lower())


def convert(value: Value, wanted: str) -> Value:
    """As NAnt converts an argument."""
    actual = type_of(value)
    if actual == wanted:
        return value
    if wanted == "enum":
        return value
    if not (
        actual is None
        or (wanted == "string" and actual in (*_NUMBERS, "bool", "datetime", "enum"))
        or (wanted in _NUMBERS and actual in (*_NUMBERS, "string", "enum"))
        or (wanted in ("bool", "datetime") and actual == "string")
    ):
        raise ValueError(f"{described(actual)} cannot be converted to {described(wanted)}")
    if isinstance(value, Unknown):
        return Typed(value.reason, wanted)
    if wanted == "string":
        return to_text(value)
    if isinstance(value, str):
        return parse(value, wanted)
    assert isinstance(value, int | float)
    if wanted == "double":
        return float(value)
    if not math.isfinite(value) or (whole := _wrapped(round(value), wanted)) != round(value):
        raise ValueError(f"{to_text(value)} does not fit in {described(wanted)}")
    return whole


def parse(text: str, wanted: str) -> Value:
    trimmed = text.strip()
    found: Value | None = None
    if wanted == "bool":
        found = read_boolean(text)
    elif wanted == "double":
        number = float(trimmed.replace(",", "")) if re.fullmatch(_FRACTIONAL, trimmed) else math.inf
        found = number if math.isfinite(number) else _NOT_FINITE.get(trimmed)
    elif wanted == "datetime":
        found = times.read_date(trimmed) or Typed(f"how .NET reads the date {quoted(text)}", wanted)
    elif wanted == "timespan":
        found = times.read_duration(trimmed)
    elif wanted == "version":
        numbers = dotnet.version_parts(text)
        found = Version(numbers) if numbers else None
    else:
        found = _read_whole(trimmed, wanted)
    if found is None:
        raise ValueError(f"{quoted(text)} is not {'true or false' if wanted == 'bool' else described(wanted)}")
    return found


def _read_whole(text: str, wanted: str) -> int | None:
    match = re.fullmatch(_WHOLE, text)
    if match is None:
        return None
    number = int(match[1] + match[2])
    return _wrapped(number, wanted) if _wrapped(number, wanted) == number else None


def _wrapped(number: int, wanted: str) -> int:
    half: int = 2**31 if wanted == "int" else 2**63
    number = (number + half) % (2 * half) - half
    return number if wanted == "int" else Long(number)


def negate(value: Value) -> Value:
    kind = type_of(value)
    if kind is not None and kind not in _NUMBERS:
        raise ValueError(f"'-' needs a number, not {described(kind)}{_advice(kind, 'int')}")
    if isinstance(value, int):
        return _wrapped(-value, kind or "int")
    return -value if isinstance(value, float) else value


def operate(left: Value, sign: str, right: Value) -> Value:
    """A comparison, or arithmetic. Neither converts its operands."""
    result = _result_type(type_of(left), sign, type_of(right))
    if sign in "/%" and right == 0:
        raise ValueError("the divisor is zero")
    for side in (left, right):
        if isinstance(side, Unknown):
            return Typed(side.reason, result) if result else Unknown(side.reason)
    if sign in _COMPARISONS:
        if isinstance(left, str) and isinstance(right, str) and sign not in ("==", "!="):
            return _COMPARISONS[sign](_alphabetical(left), _alphabetical(right))
        return _COMPARISONS[sign](left, right)
    if isinstance(left, str) and isinstance(right, str):
        return left + right
    if isinstance(left, DateTime | TimeSpan) and isinstance(right, DateTime | TimeSpan):
        ticks = left.ticks + right.ticks if sign == "+" else left.ticks - right.ticks
        return times.date(ticks) if result == "datetime" else times.duration(ticks)
    assert isinstance(left, int | float) and isinstance(right, int | float) and result
    return _calculate(left, sign, right, result)


def _result_type(left: str | None, sign: str, right: str | None) -> str | None:
    if left is None or right is None:
        return "bool" if sign in _COMPARISONS else None
    are_numbers = left in _NUMBERS and right in _NUMBERS
    if sign in _COMPARISONS:
        if are_numbers or (left == right and left in _TYPE_NAMES.values()) or "enum" in (left, right):
            return "bool"
    elif are_numbers:
        return max(left, right, key=_NUMBERS.index)
    elif result := _OTHER_ARITHMETIC.get((left, sign, right)):
        return result
    raise ValueError(f"'{sign}' cannot take {described(left)} and {described(right)}{_advice(left, right)}")


def _advice(left: str, right: str) -> str:
    other = right if left == "string" else left
    if "string" in (left, right) and other in (*_NUMBERS, "bool", "version"):
        return f"; a property is always a string, which {other}::parse converts"
    return ""


def _calculate(left: float, sign: str, right: float, result: str) -> float:
    if sign in "+-*":
        number = left + right if sign == "+" else left - right if sign == "-" else left * right
    elif result == "double":
        number = left / right if sign == "/" else math.fmod(left, right) if math.isfinite(left) else math.nan
    else:
        quotient = abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)
        number = quotient if sign == "/" else left - quotient * right
    return float(number) if result == "double" else _wrapped(int(number), result)


def _alphabetical(text: str) -> tuple[object, ...]:
    """The invariant culture's order: signs, digits, letters; then accents, then case, then hyphens and quotes."""
    import unicodedata

    letters = unicodedata.normalize("NFD", text).replace("-", "").replace("'", "")
    bare = [(each.isalnum(), each) for each in letters.lower() if not unicodedata.combining(each)]
    return bare, letters.lower(), letters.swapcase(), len(text), text
