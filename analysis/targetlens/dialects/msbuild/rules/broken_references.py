"""References that have lost or gained a sign or a bracket, in the ways that only MSBuild's syntax allows."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from targetlens.dialects.msbuild.data.members import members_of
from targetlens.dialects.msbuild.data.names import known_properties
from targetlens.dialects.msbuild.expressions.call_syntax import closing_bracket
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.names import NAMING, text_kind, values_in
from targetlens.model import Code, Diagnostic, Kind
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.rules.names.likeness import words_of
from targetlens.rules.names.sigils import Text
from targetlens.rules.names.usage import Name, ProjectNames
from targetlens.rules.suggestions import maybe_change_to
from targetlens.syntax import Element, Span, Value

_NAME = r"[A-Za-z_]\w*"
_WELL_FORMED = re.compile(r"\$\(\w+\)|%\(\w+(?:\.\w+)?\)|@\(\w+\)")
_MAY_BE_BROKEN = re.compile(r"[()]|\$\[|\$_|_\.\w").search
# `#`, `&`, `S` and `4` are near the dollar sign on a keyboard, or look like it.
_NO_DOLLAR = re.compile(rf"(?:(?<![\w$@%(\]>-])[#&S4£€]?|(?<=\$\())\(({_NAME})\)")
_TWO_DOLLARS = re.compile(rf"(?<![\w$)])\$\$\(({_NAME})\)(?!\$)")
_OPENED = re.compile(rf"(?:[$@%]\(|%\({_NAME}\.)({_NAME})(?![\w.}}\]-])|\$\(\[[\w.]+\]::")
_ANY_OPENING = re.compile(r"[$@%]\(")
_CALL_WITHOUT_OPENING = re.compile(r"(?:(?<![\w$@%(])\(|\$)\[(?:MSBuild|System\.[\w.]+)\]::", re.IGNORECASE)
_CALL_OUTSIDE = re.compile(rf"\$\(({_NAME})\)\.({_NAME})\(")
_AS_METADATA = re.compile(rf"[$@]\(({_NAME})\.({_NAME})\)")
_METADATA_OF_A_LIST = re.compile(rf"%\(({_NAME})\.({_NAME})\)")
_AS_TRANSFORM = re.compile(rf"\$\(({_NAME})(?=\s*->)")
_NOT_AS_PROPERTY = re.compile(rf"[@%]\(({_NAME})\)")
_PROSE = re.compile(r"(?i)text|.*(?:description|message|notes|summary|title|copyright|comment)")
_LONGEST_SEARCHED = 2000


class _Broken(NamedTuple):
    """It is a mistake only if the project has the name `needs`, and lacks the name `lacks`."""

    span: Span
    effect: str
    right: str | None
    needs: Name | None = None
    lacks: Name | None = None


def _candidates(top: Element) -> Sequence[_Broken]:
    memo = top.block.memo
    if _Broken not in memo:
        memo[_Broken] = [each for place in values_in(top) if "(" in place[2].text for each in _in(*place)]
    found: Sequence[_Broken] = memo[_Broken]
    return found


def _in(element: Element, key: str, value: Value) -> Iterator[_Broken]:
    source = value.text
    if element.name == "Output" and key in ("PropertyName", "ItemName"):
        yield from _value_for_name(key, value)
    if not key and element.top.name == "PropertyGroup" and element.name.lower() in known_properties():
        yield from _own_value_as_list(element, value)
    if key == "Include" and element.top.name == "ItemGroup" and "@(" not in source:
        for match in _METADATA_OF_A_LIST.finditer(source):
            effect = f"Outside a target there is no batching, so {match[0]} stays as it is written"
            right = f"@({match[1]}->'{source.replace(match[1] + '.', '')}')"
            if ";" not in source and source.count("%(") == source.count(f"%({match[1]}."):
                yield _Broken(value.whole, effect, right, (Kind.ITEM, match[1]))
    has_dotted = "." in source and _AS_METADATA.search(source)
    if len(source) > _LONGEST_SEARCHED or not (has_dotted or _MAY_BE_BROKEN(_WELL_FORMED.sub("_", source))):
        return
    kind = text_kind(element, key)
    if kind is Text.PATTERN:
        return
    yield from _of_lists(value)
    is_prose = bool(_PROSE.fullmatch(key or element.name))
    found = list(_without_dollar(value, is_prose))
    # In a condition MSBuild refuses most of these, and in a script they may be the shell's.
    if key != "Condition" and (kind is Text.PLAIN or key == "Command"):
        found += _unbalanced(value, is_prose or kind is Text.FOREIGN)
    if kind is Text.PLAIN and not is_prose:
        found += _misplaced(value)
    # The arguments of Replace, Format and the like are any text.
    calls = [
        value.span(each.start(), end)
        for each in re.finditer(r"[$@]\((?=\[|\w+\s*(?:\.|->))", source)
        if (end := closing_bracket(source, each.end())) > 0
    ]
    yield from (each for each in found if not any(call.first < each.span.first < call.last for call in calls))


def _value_for_name(key: str, value: Value) -> Iterator[_Broken]:
    if match := re.fullmatch(rf"([$@])\(({_NAME})\)", value.text):
        effect = f"'{key}' takes a name, but {match[0]} gives a value"
        if match[1] == "@":
            yield _Broken(value.whole, effect, match[2])
        elif not re.search(r"(?i)name|property|item", match[2]):
            yield _Broken(value.whole, effect, match[2], lacks=(Kind.PROPERTY, match[2]))


def _own_value_as_list(element: Element, value: Value) -> Iterator[_Broken]:
    for match in _NOT_AS_PROPERTY.finditer(value.text):
        if match[1].lower() == element.name.lower():
            other = Kind.ITEM if match[0][0] == "@" else Kind.METADATA
            effect = f"{match[0]} does not read the property's old value"
            yield _Broken(value.span(*match.span()), effect, f"$({match[1]})", lacks=(other, match[1]))


def _of_lists(value: Value) -> Iterator[_Broken]:
    for match in _AS_METADATA.finditer(value.text):
        if not is_string_member(match[2]):
            effect = f"{match[0]} does not read the metadata of the item list '{match[1]}'"
            yield _Broken(value.span(*match.span()), effect, f"%{match[0][1:]}", (Kind.ITEM, match[1]))
    for match in _AS_TRANSFORM.finditer(value.text):
        yield _Broken(value.span(*match.span()), "Only an item list can be transformed with ->", f"@({match[1]}")


def is_string_member(name: str) -> bool:
    members = members_of("system.string", False)
    return members is not None and name.lower() in members.names


def _without_dollar(value: Value, is_prose: bool) -> Iterator[_Broken]:
    source = value.text
    for match in _NO_DOLLAR.finditer(source):
        name, before, after = match[1], source[: match.start()], source[match.end() : match.end() + 1]
        is_aside = is_prose and after not in ("/", "\\")
        # `if (IsDebug)` and `Exists (Path)`; or a label beside the value, as in "(OutDir) $(OutDir)".
        is_other_syntax = bool(re.search(r"(?i)\b(?:if|in|exists|while|not)\s+$", before))
        is_other_syntax = is_other_syntax or (f"$({name})" in source and after in (" ", ":", "="))
        is_joined = re.search(r"\$\(\w+\)$", before) and not is_prose
        if (len(words_of(name)) > 1 or is_joined) and not name.isupper() and not is_aside and not is_other_syntax:
            effect = f"{match[0]} does not read the property '{name}'"
            right = name if before.endswith("$(") else f"$({name})"
            yield _Broken(value.span(*match.span()), effect, right, (Kind.PROPERTY, name))


def _unbalanced(value: Value, may_be_text: bool) -> Iterator[_Broken]:
    source = value.text
    for match in _OPENED.finditer(source):
        # A shell's command has one word, in lower case.
        if closing_bracket(source, match.start() + 2) < 0 and len(words_of(match[0])) > bool(match[1]):
            effect = f"No bracket closes {match[0]}, so it stays as it is written"
            yield _Broken(value.span(*match.span()), effect, f"{match[0]})" if match[1] else None)
    if may_be_text or source.count(")") <= source.count("("):
        return
    for match in _ANY_OPENING.finditer(source):
        end, before = closing_bracket(source, match.end()), source[: match.start()]
        if end > 0 and source[end + 1 : end + 2] == ")" and before.count("(") == before.count(")"):
            effect = "This has one closing bracket too many, which becomes part of the value"
            yield _Broken(value.span(match.start(), end + 2), effect, source[match.start() : end + 1])


def _misplaced(value: Value) -> Iterator[_Broken]:
    source = value.text
    for match in _TWO_DOLLARS.finditer(source):
        effect = "The first of the two dollar signs becomes part of the value"
        yield _Broken(value.span(*match.span()), effect, match[0][1:], (Kind.PROPERTY, match[1]))
    for match in _CALL_WITHOUT_OPENING.finditer(source):
        # Further on, it may be PowerShell's.
        if match.start() == 0 or source[match.start() - 1] in "';" or "[msbuild]" in match[0].lower():
            yield _Broken(value.span(*match.span()), "A property function is called only within $( and )", None)
    for match in _CALL_OUTSIDE.finditer(source):
        end = closing_bracket(source, match.end())
        if end > 0 and is_string_member(match[2]):
            effect = f"'{match[2]}' is outside the brackets, so it is not called"
            right = f"$({match[1]}.{source[match.start(2) : end + 1]})"
            yield _Broken(value.span(match.start(), end + 1), effect, right)


def _is_mistake(names: ProjectNames, found: _Broken) -> bool:
    needs, lacks = found.needs, found.lacks
    if needs and not (names.is_set(needs) or needs in names.reads):
        return False
    return not (lacks and (lacks in names.sets or lacks[1].lower() in names.own.others))


def find(context: Context[MSBuildProject], top: Element) -> Iterator[Diagnostic]:
    for each in _candidates(top) if top.block.is_tidy else ():
        if _is_mistake(NAMING.names(context), each):
            message = f"{each.effect}. Write {each.right}." if each.right else f"{each.effect}. Add what is missing."
            fixes = [maybe_change_to(each.right, each.span)] if each.right else []
            yield Diagnostic.of(Code.WRONG_SIGIL, each.span, message, (), fixes)


def _names_in(top: Element) -> object:
    usage = NAMING.usage(top)
    return usage.sets, usage.reads, usage.others


CHECK = ElementCheck(find, _names_in, uses_values=False)
