"""`System.Math`, `Convert`, `Char` and the integer types."""

from __future__ import annotations

import math
import re
from collections.abc import Callable

from targetlens.dialects.msbuild.expressions.functions.strings import WHITE_SPACE
from targetlens.dialects.msbuild.expressions.functions.table import instances, statics
from targetlens.dialects.msbuild.expressions.functions.values import (
    CallError,
    Char,
    Exact,
    NotModelled,
    Value,
    as_character,
    as_double,
    as_integer,
    as_names,
    as_position,
    as_text,
    from_units,
    lower,
    parse_double,
    show,
    sign,
    units,
    upper,
    wrap,
)

MATH = statics("System.Math")
CONVERT = statics("System.Convert")
CHAR = statics("System.Char")
INTEGER = instances("System.Int32")

_ROUNDINGS = {"ToEven": "ROUND_HALF_EVEN", "AwayFromZero": "ROUND_HALF_UP"}

MATH.add("Max(first, second)", "The greater number.", lambda first, second: max(as_double(first), as_double(second)))
MATH.add("Min(first, second)", "The lesser number.", lambda first, second: min(as_double(first), as_double(second)))


@MATH.member("Pow(base, exponent)", "A number raised to a power.")
def _power(base: Value, exponent: Value) -> float:
    try:
        return math.pow(as_double(base), as_double(exponent))
    except (OverflowError, ValueError):
        raise NotModelled from None


@MATH.member("Sqrt(number)", "The square root.")
def _square_root(number: Value) -> float:
    return math.sqrt(as_double(number)) if as_double(number) >= 0 else math.nan


def _rounded(number: Value, places: int | None, rounding: str) -> Value:
    """Text is read as a decimal, so no binary fraction disturbs a half. No `places` asks for the absolute value."""
    import decimal

    if not abs(as_double(number)) < 1e28 or (isinstance(number, str) and "e" in number.lower()):
        raise NotModelled
    exact = decimal.Decimal(number if isinstance(number, float) else show(number).strip().replace(",", ""))
    if places is None:
        exact = exact.copy_abs()
    elif -int(exact.as_tuple().exponent) > places:
        exact = exact.quantize(decimal.Decimal(1).scaleb(-places), rounding, decimal.Context(prec=60))
    return float(exact) if isinstance(number, float) else Exact(format(exact if exact else exact.copy_abs(), "f"))


MATH.add("Abs(number)", "The number without its sign.", lambda number: _rounded(number, None, ""))
MATH.add("Floor(number)", "The number rounded down.", lambda number: _rounded(number, 0, "ROUND_FLOOR"))
MATH.add("Ceiling(number)", "The number rounded up.", lambda number: _rounded(number, 0, "ROUND_CEILING"))
MATH.add("Truncate(number)", "The number without its fraction.", lambda number: _rounded(number, 0, "ROUND_DOWN"))


@MATH.member("Round(number[, places][, mode])", "The nearest number; halves go to the even side.", overloaded=True)
def _round(number: Value, places: Value = 0, mode: Value = "MidpointRounding.ToEven") -> Value:
    if "MidpointRounding" in show(places):
        places, mode = 0, places
    names = as_names(mode, "System.MidpointRounding")
    if not names or names[0] not in _ROUNDINGS:
        raise NotModelled
    return _rounded(number, as_position(places, 29), _ROUNDINGS[names[0]])


def _base(value: Value) -> int:
    if (base := as_integer(value)) not in (2, 8, 10, 16):
        raise CallError("the base must be 2, 8, 10 or 16")
    return base


def _integer_reader(bits: int) -> Callable[..., int]:
    def read(value: Value, base: Value = 10) -> int:
        if _base(base) == 10:
            is_fraction = isinstance(value, float | Exact) and math.isfinite(as_double(value))
            return as_integer(round(as_double(value)) if is_fraction else value, bits)
        digits = as_text(value).lower().removeprefix("0x" if _base(base) == 16 else "")
        if not digits or digits.strip("0123456789abcdef"[: _base(base)]) or int(digits, _base(base)) >> bits:
            raise CallError(f"the text is not a number of {bits} bits in that base")
        return wrap(int(digits, _base(base)), bits)

    return read


def _declare_integer(bits: int) -> None:
    about = f"Reads a whole number of {bits} bits."
    CONVERT.add(f"ToInt{bits}(value[, base])", about, _integer_reader(bits))
    table = statics(f"System.Int{bits}")
    table.add("Parse(text)", about, lambda text: as_integer(as_text(text), bits), overloaded=True)
    table.add("MaxValue", "The greatest value of the type.", lambda: (1 << bits - 1) - 1)
    table.add("MinValue", "The least value of the type.", lambda: -(1 << bits - 1))


_declare_integer(32)
_declare_integer(64)
statics("System.UInt16").add("MaxValue", "65535, the greatest part of an assembly's version.", lambda: 65535)
CONVERT.add("ToDouble(value)", "Reads a number.", lambda value: as_double(value), overloaded=True)
statics("System.Double").add("Parse(text)", "Reads a number.", lambda text: as_double(text), overloaded=True)


@CONVERT.member("ToChar(value)", "The one character of a text, or the character with a typed number.", overloaded=True)
def _to_character(value: Value) -> Char:
    return Char(from_units(chr(as_position(value, 0x10000))) if type(value) is int else as_character(value))


@CONVERT.member("ToString(value[, base])", "The value as text; a number, in a base.")
def _to_string(value: Value, base: Value = None) -> str:
    if base is None:
        return show(value)
    number = as_integer(value, 64)
    if number < 0 and _base(base) != 10:
        raise NotModelled  # The width of the two's complement depends on the overload that MSBuild picks.
    return format(number, {2: "b", 8: "o", 10: "d", 16: "x"}[_base(base)])


@CONVERT.member("ToBoolean(value)", "Reads true or false.", overloaded=True)
def _to_boolean(value: Value) -> bool:
    if isinstance(value, int | float) or value is None:
        return bool(value)
    if (word := show(value).strip().lower()) not in ("true", "false"):
        raise CallError("the text must be true or false")
    return word == "true"


@INTEGER.member("ToString([format])", "The number as text, in a format such as D3, X4 or 00.", overloaded=True)
def _format_integer(number: int, form: Value) -> str:
    found = re.fullmatch(r"([DdXx])([0-9]{0,3})|0+", show(form))
    if found is None or (number < 0 and found[1] in ("X", "x")):
        raise NotModelled
    width = int(found[2] or 0) if found[1] else len(found[0])
    return "-" * (number < 0) + format(abs(number), found[1] if found[1] in ("X", "x") else "d").zfill(width)


for _table in (INTEGER, instances("System.Double")):
    _table.add("Equals(number)", "Whether the numbers are the same.", lambda own, other: own == parse_double(other))
    _table.add("CompareTo(number)", "-1, 0 or 1 as the numbers sort.", lambda own, other: sign(own, as_double(other)))


def _character_test(test: Callable[[str], bool]) -> Callable[..., bool]:
    def holds(value: Value, position: Value = None) -> bool:
        if position is None:
            return test(as_character(value))
        characters = units(as_text(value))
        return test(characters[as_position(position, len(characters))])

    return holds


_CHARACTER_TESTS: dict[str, tuple[str, Callable[[str], bool]]] = {
    "IsDigit": ("a digit", str.isdecimal),
    "IsLetter": ("a letter", str.isalpha),
    "IsLetterOrDigit": ("a letter or a digit", lambda character: character.isalpha() or character.isdecimal()),
    "IsUpper": ("an upper-case letter", str.isupper),
    "IsLower": ("a lower-case letter", str.islower),
    "IsWhiteSpace": ("white space", WHITE_SPACE.__contains__),
}
for _name, (_what, _test) in _CHARACTER_TESTS.items():
    CHAR.add(f"{_name}(text[, position])", f"Whether the character is {_what}.", _character_test(_test))

CHAR.add("ToUpperInvariant(character)", "The character in upper case.", lambda each: Char(upper(as_character(each))))
CHAR.add("ToLowerInvariant(character)", "The character in lower case.", lambda each: Char(lower(as_character(each))))


@CHAR.member("ConvertFromUtf32(code)", "The character with that Unicode number.")
def _from_code(code: Value) -> str:
    number = as_position(code, 0x110000)
    if 0xD800 <= number < 0xE000:
        raise CallError("the number is that of a surrogate")
    return chr(number)
