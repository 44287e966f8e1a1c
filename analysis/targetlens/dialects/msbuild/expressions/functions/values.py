"""The .NET values that property functions pass about, and how they print and convert."""

from __future__ import annotations

import re
from collections.abc import Sequence

from targetlens import limits

Value = object

_INTEGER = re.compile(r"\s*[+-]?[0-9]{1,40}\s*")
_DOUBLE = re.compile(r"\s*([+-]?(?:(?:[0-9][0-9,]*(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|Infinity)|NaN)\s*")


class CallError(Exception):
    """MSBuild fails here. The message says why, and never quotes a value, which might come from the environment."""


class NotModelled(Exception):
    """MSBuild may well accept the call, but this table cannot tell its result."""


class Typed:
    """A value for which Python has no type of its own."""

    __slots__ = ()
    kind = ""
    """The class that has its members."""

    def text(self) -> str:
        raise NotImplementedError

    def item(self, key: Value) -> Value:
        raise NotModelled


class Wrapped(Typed):
    __slots__ = ("content",)

    def __init__(self, content: str) -> None:
        self.content = content

    def text(self) -> str:
        return self.content


class Escaped(Wrapped):
    """A string that MSBuild takes as escaped already."""

    __slots__ = ()


class Char(Wrapped):
    __slots__ = ()
    kind = "system.char"


class Exact(Wrapped):
    """A `System.Decimal`, which keeps its trailing zeros."""

    __slots__ = ()


class Version(Typed):
    __slots__ = ("parts",)
    kind = "system.version"

    def __init__(self, parts: tuple[int, ...]) -> None:
        self.parts = parts

    def text(self) -> str:
        return ".".join(map(str, self.parts))


class Array(Typed):
    __slots__ = ("elements", "type_name")
    kind = "system.array"

    def __init__(self, elements: Sequence[Value], type_name: str = "System.String[]") -> None:
        self.elements = elements
        self.type_name = type_name

    def text(self) -> str:
        return self.type_name

    def item(self, key: Value) -> Value:
        return self.elements[as_position(key, len(self.elements))]


def show(value: Value) -> str:
    """What `ToString()` gives."""
    if isinstance(value, str):
        return value
    if isinstance(value, Typed):
        return value.text()
    if isinstance(value, float):
        return _show_double(value)
    return "" if value is None else str(value)


def _show_double(number: float) -> str:
    shortest = repr(number)
    if shortest[-1] in "fn":
        return {"inf": "Infinity", "-inf": "-Infinity", "nan": "NaN"}[shortest]
    if 1e16 <= abs(number) < 1e17:  # Python turns to exponents one power of ten before .NET does.
        sign, digits = ("-" if number < 0 else ""), shortest.lstrip("-").partition("e")[0].replace(".", "")
        return sign + digits.ljust(17, "0")
    return shortest.removesuffix(".0").upper()


def as_text(value: Value) -> str:
    """An argument where a string is needed."""
    if isinstance(value, str):
        return value
    if isinstance(value, Char | Version | Exact | int | float) and not isinstance(value, bool):
        raise CallError("an argument is the typed result of a call, where text is needed; add .ToString() to it")
    if isinstance(value, Array):
        raise NotModelled
    return show(value)


def as_characters(value: Value) -> str:
    """An argument where a string or characters will do."""
    if isinstance(value, Array):
        return "".join(map(show, value.elements))
    return value.content if isinstance(value, Char) else as_text(value)


def as_character(value: Value) -> str:
    character = show(value)
    if len(units(character)) != 1:
        raise CallError("an argument must be exactly one character")
    return character


def parse_integer(value: Value, bits: int) -> int | None:
    if isinstance(value, bool):
        return None
    if isinstance(value, Exact):
        value = float(value.content)
    if (isinstance(value, float) and value.is_integer()) or (isinstance(value, str) and _INTEGER.fullmatch(value)):
        value = int(value)
    return value if isinstance(value, int) and -(1 << bits - 1) <= value < 1 << bits - 1 else None


def as_integer(value: Value, bits: int = 32) -> int:
    number = parse_integer(value, bits)
    if number is None:
        if isinstance(value, float | Exact | Char | bool) or value is None:
            raise NotModelled
        raise CallError(f"an argument must be a whole number of at most {bits} bits")
    return number


def as_position(value: Value, count: int) -> int:
    """An index from 0 to just below `count`."""
    position = as_integer(value)
    if not 0 <= position < count:
        raise CallError("a position or a length is out of range")
    return position


def parse_double(value: Value) -> float | None:
    if isinstance(value, int | float):
        return None if isinstance(value, bool) else float(value)
    found = _DOUBLE.fullmatch(show(value))
    return float(found[1].replace(",", "")) if found else None


def as_double(value: Value) -> float:
    number = parse_double(value)
    if number is None:
        raise CallError("an argument must be a number")
    return number


def as_names(value: Value, enumeration: str, bare: bool = False) -> list[str] | None:
    """The names in `Type.Name|Type.Name`, or `None` if it is not written so. `enumeration` is the type's full name."""
    if not isinstance(value, str):
        return None
    names = []
    for flag in value.replace(",", "|").split("|"):
        owner, _, name = flag.strip().rpartition(".")
        if owner not in (enumeration, enumeration.rpartition(".")[2]) and not (bare and not owner):
            return None
        names.append(name)
    return names


def wrap(number: int, bits: int) -> int:
    """The number as a signed integer of that width."""
    half = 1 << bits - 1
    return (number + half) % (2 * half) - half


def sign(left: object, right: object) -> int:
    return int(left > right) - int(left < right)  # type: ignore[operator]


def units(text: str) -> str:
    """The text with one character for each UTF-16 unit, which is what .NET counts."""
    if text.isascii() or max(text) <= "\uffff":
        return text
    return "".join(map(chr, memoryview(text.encode("utf-16", "surrogatepass")).cast("H")[1:]))


def from_units(text: str) -> str:
    return text if text.isascii() else text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")


def character_at(text: str, position: Value) -> Char:
    characters = units(text)
    return Char(from_units(characters[as_position(position, len(characters))]))


def upper(text: str) -> str:
    """Upper case as .NET has it: one character for one."""
    if text.isascii():
        return text.upper()
    return "".join(changed if len(changed := each.upper()) == 1 else each for each in text)


def lower(text: str) -> str:
    if text.isascii():
        return text.lower()
    return "".join(changed if len(changed := each.lower()) == 1 else each for each in text)


def check_length(length: int) -> None:
    """To be called before a long result is made."""
    if length > limits.EXPANDED_CHARACTERS:
        raise limits.LimitError(f"a function's result is longer than {limits.EXPANDED_CHARACTERS:,} characters")


def check_count(count: int) -> None:
    if count > limits.ITEMS:
        raise limits.LimitError(f"a function's result has more than {limits.ITEMS:,} elements")
