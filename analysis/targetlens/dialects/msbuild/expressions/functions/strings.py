"""`System.String`, and the arrays that it makes."""

from __future__ import annotations

import re
from collections.abc import Callable

from targetlens.dialects.msbuild.expressions.functions.table import instances, statics
from targetlens.dialects.msbuild.expressions.functions.values import (
    Array,
    CallError,
    Char,
    NotModelled,
    Value,
    as_character,
    as_characters,
    as_integer,
    as_names,
    as_position,
    as_text,
    character_at,
    check_count,
    check_length,
    from_units,
    lower,
    parse_double,
    parse_integer,
    show,
    sign,
    units,
    upper,
)

STRING = instances("System.String")
STATIC = statics("System.String")
ARRAY = instances("System.Array")

WHITE_SPACE = "\t\n\v\f\r \x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B)))

_CULTURES = ("Ordinal", "InvariantCulture", "CurrentCulture")
_CULTURE_ORDER = "\t\n\v\f\r _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$0123456789abcdefghijklmnopqrstuvwxyz"


def _comparison(value: Value, bare: bool = False) -> str:
    names = as_names(value, "System.StringComparison", bare)
    if names and len(names) == 1 and names[0].removesuffix("IgnoreCase") in _CULTURES:
        return names[0]
    if parse_integer(value, 32) is not None or show(value).lower() in ("true", "false"):
        raise NotModelled
    raise CallError("the comparison must be written like StringComparison.OrdinalIgnoreCase")


def _folded(text: str, other: str, comparison: Value, bare: bool = False) -> tuple[str, str]:
    if comparison is not None and _comparison(comparison, bare).endswith("IgnoreCase"):
        return upper(text), upper(other)
    return text, other


@STRING.member("Contains(text[, comparison])", "Whether the text occurs in this one.")
def _contains(text: str, part: Value, comparison: Value = None) -> bool:
    whole, wanted = _folded(text, as_characters(part), comparison)
    return wanted in whole


@STRING.member("StartsWith(text[, comparison])", "Whether this text begins with the other.", overloaded=True)
def _starts_with(text: str, part: Value, comparison: Value = None) -> bool:
    return str.startswith(*_folded(text, as_characters(part), comparison))


@STRING.member("EndsWith(text[, comparison])", "Whether this text ends with the other.", overloaded=True)
def _ends_with(text: str, part: Value, comparison: Value = None) -> bool:
    return str.endswith(*_folded(text, as_characters(part), comparison, bare=True))


def _as_numbers(text: str, other: Value) -> tuple[float, float] | None:
    left = parse_double(text)
    right = None if left is None else parse_double(other)
    return None if left is None or right is None else (left, right)


@STRING.member("Equals(text[, comparison])", "Whether the two are the same. Two numbers are compared by value.")
def _equals(text: str, other: Value, comparison: Value = None) -> bool:
    if comparison is None and (numbers := _as_numbers(text, other)):
        return numbers[0] == numbers[1] or text == other
    return other is not None and _same(text, show(other), comparison)


@STATIC.member("Equals(first, second[, comparison])", "Whether two texts are the same.")
def _same(first: Value, second: Value, comparison: Value = None) -> bool:
    left, right = _folded(as_text(first), as_text(second), comparison)
    return left == right and (first is None) == (second is None)


@STRING.member("CompareTo(text)", "-1, 0 or 1 as this sorts before, with or after the other.", overloaded=True)
def _compare_to(text: str, other: Value) -> int:
    numbers = _as_numbers(text, other)
    return sign(*numbers) if numbers else _compare(text, show(other))


@STATIC.member("Compare(first, second[, comparison])", "Below, at or above 0 as two texts sort.", overloaded=True)
def _compare(first: Value, second: Value, comparison: Value = "StringComparison.CurrentCulture") -> int:
    if show(comparison).lower() in ("true", "false"):
        comparison = "StringComparison.CurrentCulture" + "IgnoreCase" * (show(comparison).lower() == "true")
    left, right = _folded(as_text(first), as_text(second), comparison)
    if left == right:
        return 0
    if _comparison(comparison).startswith("Ordinal"):
        pairs = zip(units(left), units(right), strict=False)
        return next((ord(a) - ord(b) for a, b in pairs if a != b), len(units(left)) - len(units(right)))
    return sign(_culture_key(left), _culture_key(right))


STATIC.add(
    "CompareOrdinal(first, second)",
    "Below, at or above 0 as two texts sort by their characters' numbers.",
    lambda first, second: _compare(first, second, "StringComparison.Ordinal"),
    overloaded=True,
)


def _culture_key(text: str) -> tuple[list[int], str]:
    ranks = [_CULTURE_ORDER.find(character) for character in lower(text)]
    if -1 in ranks:
        raise NotModelled
    return ranks, text.swapcase()


@STRING.member("Replace(old, new[, comparison])", "Replaces every occurrence of a text.", overloaded=True)
def _replace(text: str, old: Value, new: Value, comparison: Value = None) -> str:
    wanted, replacement = as_characters(old), as_characters(new)
    if not wanted:
        raise CallError("the text to look for is empty")
    whole, wanted = _folded(text, wanted, comparison)
    check_length(len(text) + whole.count(wanted) * (len(replacement) - len(wanted)))
    if whole is text:
        return text.replace(wanted, replacement)
    pieces, start = [], 0
    for piece in whole.split(wanted):
        pieces.append(text[start : start + len(piece)])
        start += len(piece) + len(wanted)
    return replacement.join(pieces)


def _gathered(arguments: tuple[Value, ...]) -> tuple[Value, ...]:
    """Typed characters may stand one to an argument, though text may not."""
    return (Array(arguments),) if arguments and all(type(each) is Char for each in arguments) else arguments


@STRING.member("Split([characters[, count][, options]])", "Cuts the text at each of the characters.")
def _split(text: str, *arguments: Value) -> Array:
    separators, *rest = _gathered(arguments) or (None,)
    count = as_position(rest.pop(0), 1 << 31) if rest and parse_integer(rest[0], 32) is not None else None
    if None in rest:
        raise NotModelled
    names = as_names(rest[0], "System.StringSplitOptions") if rest else ["None"]
    if len(rest) > 1 or names is None or not {"None", "RemoveEmptyEntries", "TrimEntries"}.issuperset(names):
        raise CallError("the separators go in one argument, such as ',;', and only a count and options may follow")
    characters = as_characters(separators) or WHITE_SPACE
    pieces = text.translate(dict.fromkeys(map(ord, characters), characters[0])).split(characters[0])
    if count is not None and count < len(pieces):
        if "RemoveEmptyEntries" in names and not all(piece.strip(WHITE_SPACE) for piece in pieces):
            raise NotModelled
        kept = pieces[: max(count - 1, 0)]
        pieces = [*kept, text[sum(map(len, kept)) + len(kept) :]][:count]
    if "TrimEntries" in names:
        pieces = [piece.strip(WHITE_SPACE) for piece in pieces]
    return Array([piece for piece in pieces if piece] if "RemoveEmptyEntries" in names else pieces)


def _trimmer(strip: Callable[[str, str], str]) -> Callable[..., str]:
    def trim(text: str, *arguments: Value) -> str:
        characters, *others = _gathered(arguments) or (None,)
        if others:
            raise CallError("the characters go in one argument, such as ',;'")
        return strip(
            text, (as_characters(characters) if isinstance(characters, Array) else show(characters)) or WHITE_SPACE
        )

    return trim


for _name, _strip, _where in (
    ("", str.strip, "both ends"),
    ("Start", str.lstrip, "the start"),
    ("End", str.rstrip, "the end"),
):
    _about = f"Takes the characters, or else white space, off {_where}."
    STRING.add(f"Trim{_name}([characters])", _about, _trimmer(_strip))

STRING.add("ToLower()", "The text in lower case.", lambda text: lower(text), overloaded=True)
STRING.add("ToUpper()", "The text in upper case.", lambda text: upper(text), overloaded=True)
STRING.add("ToLowerInvariant()", "The text in lower case, whatever the user's language.", lambda text: lower(text))
STRING.add("ToUpperInvariant()", "The text in upper case, whatever the user's language.", lambda text: upper(text))
STRING.add("ToString()", "The text itself.", lambda text: text, overloaded=True)
STRING.add("get_Chars(index)", "The character at a position.", lambda text, at: character_at(text, at))
STRING.add("Length", "The number of UTF-16 units in the text.", lambda text: len(units(text)))


@STRING.member("ToCharArray([start, length])", "The text's characters, as an array.")
def _to_char_array(text: str, *bounds: Value) -> Array:
    if len(bounds) not in (0, 2):
        raise CallError("a start needs a length, and nothing more")
    check_count(len(text))
    characters = _cut(text, *bounds)[1] if bounds else units(text)
    return Array([Char(from_units(unit)) for unit in characters], "System.Char[]")


def _cut(text: str, start: Value, length: Value) -> tuple[str, str, str]:
    """What lies before, in and after a range."""
    characters = units(text)
    first = as_position(start, len(characters) + 1)
    end = len(characters) if length is None else first + as_position(length, len(characters) - first + 1)
    return characters[:first], characters[first:end], characters[end:]


@STRING.member("Substring(start[, length])", "The part that begins at a position, counted from 0.")
def _substring(text: str, start: Value, length: Value = None) -> str:
    return from_units(_cut(text, start, length)[1])


@STRING.member("Remove(start[, length])", "The text without the part that begins at a position.")
def _remove(text: str, start: Value, length: Value = None) -> str:
    before, _, after = _cut(text, start, length)
    return from_units(before + after)


@STRING.member("Insert(start, text)", "Puts a text in at a position.")
def _insert(text: str, start: Value, addition: Value) -> str:
    before, _, after = _cut(text, start, 0)
    return from_units(before + show(addition) + after)


def _search_terms(text: str, part: Value, rest: tuple[Value, ...]) -> tuple[str, str, tuple[Value, ...]]:
    """The text and what is looked for, in UTF-16 units and one case if need be, and the start and count if given."""
    comparison = None
    if rest and isinstance(rest[-1], str) and parse_integer(rest[-1], 64) is None:
        comparison, rest = rest[-1], rest[:-1]
    if len(rest) == 3 and comparison is None:
        raise NotModelled  # the comparison, as a number
    if len(rest) > 2:
        raise CallError("only a start, a count and a comparison may follow the text")
    whole, wanted = _folded(text, as_characters(part), comparison, bare=True)
    return units(whole), units(wanted), rest


def _forwards(length: int, start: Value = 0, count: Value = None) -> tuple[int, int]:
    """The bounds of a search that goes on from `start`."""
    first = as_position(start or 0, length + 1)
    return first, length if count is None else first + as_position(count, length - first + 1)


def _backwards(length: int, starts: int, start: Value = None, count: Value = None) -> tuple[int, int]:
    """The bounds of a search that goes back from `start`, which must be below `starts`."""
    if start is None or (not length and as_integer(start) in (-1, 0)):
        return 0, length
    end = as_position(start, starts) + 1
    return 0 if count is None else end - as_position(count, end + 1), end


@STRING.member("IndexOf(text[, start[, count]][, comparison])", "The position of the first occurrence, or -1.")
def _index_of(text: str, part: Value, *rest: Value) -> int:
    whole, wanted, bounds = _search_terms(text, part, rest)
    return whole.find(wanted, *_forwards(len(whole), *bounds))


@STRING.member("LastIndexOf(text[, start[, count]][, comparison])", "The position of the last occurrence, or -1.")
def _last_index_of(text: str, part: Value, *rest: Value) -> int:
    whole, wanted, bounds = _search_terms(text, part, rest)
    # With a count, one character is taken as a Char, whose search may not start past the end.
    is_character = len(rest) == len(bounds) == 2 and len(wanted) == 1
    if is_character and not whole:
        return -1
    return whole.rfind(wanted, *_backwards(len(whole), len(whole) + (not is_character), *bounds))


@STRING.member("IndexOfAny(characters[, start[, count]])", "The first position of any of the characters, or -1.")
def _index_of_any(text: str, characters: Value, start: Value = 0, count: Value = None) -> int:
    whole, wanted = units(text), set(as_characters(characters))
    return next((at for at in range(*_forwards(len(whole), start, count)) if whole[at] in wanted), -1)


@STRING.member("LastIndexOfAny(characters[, start[, count]])", "The last position of any of the characters, or -1.")
def _last_index_of_any(text: str, characters: Value, start: Value = None, count: Value = None) -> int:
    whole, wanted = units(text), set(as_characters(characters))
    places = range(*_backwards(len(whole), len(whole), start, count)) if whole else ()
    return next((at for at in reversed(places) if whole[at] in wanted), -1)


def _padding(text: str, width: Value, character: Value) -> str:
    wanted = as_position(width, 1 << 31)
    check_length(wanted)
    return as_character(character) * (wanted - len(units(text)))


STRING.add(
    "PadLeft(width[, character])",
    "Fills the text up to a width, on the left.",
    lambda text, width, character=" ": _padding(text, width, character) + text,
)
STRING.add(
    "PadRight(width[, character])",
    "Fills the text up to a width, on the right.",
    lambda text, width, character=" ": text + _padding(text, width, character),
)

STATIC.add("Copy(text)", "The text itself: the way to call string members on metadata.", lambda text: as_text(text))
STATIC.add("new(text)", "The text itself.", lambda text="": as_characters(text), overloaded=True)
STATIC.add("Empty", "Empty text.", lambda: "")
STATIC.add("IsNullOrEmpty(text)", "Whether the text is empty.", lambda text: not as_text(text))
STATIC.add(
    "IsNullOrWhiteSpace(text)",
    "Whether the text holds nothing but white space.",
    lambda text: not as_text(text).strip(WHITE_SPACE),
)


@STATIC.member("Join(separator, values…)", "The values, or the elements of one array, with a separator between.")
def _join(separator: Value, *values: Value) -> str:
    if values and isinstance(values[0], Array):
        if len(values) > 1:
            raise NotModelled
        values = tuple(values[0].elements)
    pieces = [show(value) for value in values]
    check_length(sum(map(len, pieces)) + len(show(separator)) * len(pieces))
    return show(separator).join(pieces)


STATIC.add("Concat(values…)", "The values, one after the other.", lambda *values: _join("", *values))


@STATIC.member("Format(template, values…)", "The template with {0}, {1} and so on filled in.")
def _format(template: Value, *values: Value) -> str:
    if len(values) == 1 and isinstance(values[0], Array):
        raise NotModelled
    length = 0

    def fill(found: re.Match[str]) -> str:
        nonlocal length
        if found[0] in ("{{", "}}"):
            return found[0][0]
        if found[1] is None or int(found[1]) >= len(values):
            raise CallError("the template has a stray brace, or a number for which there is no value")
        value = values[int(found[1])]
        layout = re.fullmatch(r" *(?:, *(-?[0-9]{1,6}) *)?(:.*)?", found[2] or "")
        # Text has no formats of its own, so one is passed over.
        if layout is None or (layout[2] and not isinstance(value, str)):
            raise NotModelled
        width, shown = int(layout[1] or 0), show(value)
        length += len(shown) + abs(width)
        check_length(length)
        padding = _padding(shown, abs(width), " ")
        return padding + shown if width > 0 else shown + padding

    return re.sub(r"\{\{|\}\}|\{([0-9]{1,6})([ ,:][^{}]*)?\}|[{}]", fill, as_text(template))


ARRAY.add("Length", "The number of elements.", lambda array: len(array.elements))
ARRAY.add("Count", "The number of elements.", lambda array: len(array.elements))
ARRAY.add("GetValue(index)", "The element at a position, counted from 0.", lambda array, key: array.item(key))
