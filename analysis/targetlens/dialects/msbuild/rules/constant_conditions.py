"""Conditions whose answer no property can change, and defaults whose test is the wrong way round."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.data.names import known_properties
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.names import NAMING
from targetlens.model import Code, Diagnostic, Kind, Severity
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.rules.names.likeness import words_of
from targetlens.rules.suggestions import maybe_change_to
from targetlens.spelling import is_within
from targetlens.syntax import Element, Value

_NAME_AS_TEXT = re.compile(r"(?:^|(?<=[\s(!]))'(\$?[({]?([A-Z_]\w*[a-z]\w*)[)}]?)'\s*[=!]=\s*'[\w.| -]*'")
_TEST = r"'?\$\((\w+)\)'?\s*([=!]=)\s*'([\w.-]*)'"
_TWO_TESTS = re.compile(rf"(?i)(?:^|(?<=[\s(]))(?={_TEST}\s+(and|or)\s+{_TEST}(\s*$|\s*\)|\s+(?:and|or)\b))")
_WILDCARD_TEST = re.compile(r"(?i)\bExists\s*\(\s*'((?:[^'(*]|\(\w+\))*\*[^'(]*)'")
_ONLY_TEST = re.compile(r"(?i)\s*Exists\s*\(\s*'([^']{1,300})'\s*\)\s*")
_IS_SET = re.compile(r"'\$\((\w+)\)'\s*(!=)\s*''")


def find(context: Context[MSBuildProject], top: Element) -> Iterator[Diagnostic]:
    memo = top.block.memo
    if find not in memo:
        elements = top.walk() if top.block.is_tidy and "Condition" in top.block.text else ()
        memo[find] = [each for each in elements if _is_suspect(each.get("Condition") or "")]
    for element in memo[find]:
        if element.name == "Import":
            yield from _test_of_another_file(element)
        if value := element.value("Condition"):
            yield from _names_as_text(context, value)
            yield from _contradictions(value)
            yield from _wildcard_tests(value)
            yield from _inverted_default(element, value)


def _is_suspect(condition: str) -> bool:
    return any(each.search(condition) for each in (_NAME_AS_TEXT, _TWO_TESTS, _IS_SET, _WILDCARD_TEST, _ONLY_TEST))


def _names_as_text(context: Context[MSBuildProject], value: Value) -> Iterator[Diagnostic]:
    for match in _NAME_AS_TEXT.finditer(value.text):
        written, name = match.groups()
        is_name = written != name or len(words_of(name)) > 1 or NAMING.names(context).is_set((Kind.PROPERTY, name))
        # A generator of projects may have put a value in, or a template's engine will.
        is_generated = match[0].count(name) > 1 or name.endswith("_") or name in ("AnyCPU", "Windows_NT")
        if is_name and not is_generated and not written.startswith("$("):
            span, right = value.span(*match.span(1)), f"$({name})"
            message = f"'{written}' is only text, so this comparison always gives the same answer. Write {right}."
            fix = maybe_change_to(right, span)
            yield Diagnostic.of(Code.WRONG_SIGIL, span, message, (), [fix])


def _contradictions(value: Value) -> Iterator[Diagnostic]:
    for match in _TWO_TESTS.finditer(value.text):
        name, test, word, joint, other_name, other_test, other_word, after = (each.lower() for each in match.groups())
        # Numbers and truths have several spellings, and `and` binds more tightly than `or`.
        is_bound = joint == "or" and ("and" in after or value.text[: match.start()].lower().rstrip().endswith("and"))
        if name != other_name or word == other_word or is_bound or {word, other_word} & {"on", "off", "yes", "no"}:
            continue
        if test == other_test and (test, joint) in (("==", "and"), ("!=", "or")):
            span, meant = value.span(*match.span(4)), "or" if joint == "and" else "and"
            outcome = "never both hold" if joint == "and" else "never both fail"
            message = f"'{match[1]}' has only one value, so these two tests {outcome}. Did you mean '{meant}'?"
            fix = maybe_change_to(meant, span)
            yield Diagnostic.of(Code.INVALID_VALUE, span, message, (), [fix])


def _wildcard_tests(value: Value) -> Iterator[Diagnostic]:
    for match in _WILDCARD_TEST.finditer(value.text):
        message = "Exists does not expand wildcards, so it never finds this. Make a list of items, and test that."
        yield Diagnostic.of(Code.UNEXPANDED_WILDCARD, value.span(*match.span(1)), message)


def _test_of_another_file(element: Element) -> Iterator[Diagnostic]:
    """Of a file whose path is nearly that of the imported one."""
    value, path = element.value("Condition"), element.get("Project") or ""
    match = value and _ONLY_TEST.fullmatch(value.text)
    if value and match:
        tested, imported = (re.sub(r"[\\/]+", "/", each.strip()).lower() for each in (match[1], path))
        is_same_depth = tested.count("/") == imported.count("/")
        if tested != imported and is_same_depth and is_within(tested, imported, 2):
            span = value.span(*match.span(1))
            message = f"This tests for another file than the one that is imported, '{path}'. Correct one of the two."
            fix = maybe_change_to(path, span)
            yield Diagnostic(span, Severity.WARNING, Code.INVALID_VALUE, message, (), [fix])


def _inverted_default(line: Element, value: Value) -> Iterator[Diagnostic]:
    """To replace any value by a truth or by nothing is a way to normalize it."""
    if line.parent is None or line.parent.name != "PropertyGroup" or line.name.lower() in known_properties():
        return
    match = next((each for each in _IS_SET.finditer(value.text) if each[1].lower() == line.name.lower()), None)
    if match is None or line.text.strip().lower() in ("", "true", "false") or line.name.lower() in line.text.lower():
        return
    # An earlier line of the group that names it shows that the order was thought about.
    earlier = line.parent.children[: line.parent.children.index(line)]
    if value.text.count(f"$({match[1]}") == 1 and not any(line.name in each.span.text for each in earlier):
        span = value.span(*match.span(2))
        message = (
            f"This sets '{line.name}' only if it has a value already, and throws that value away. "
            "For a default, test with ==."
        )
        fix = maybe_change_to("==", span)
        yield Diagnostic.of(Code.INVALID_VALUE, span, message, (), [fix])


CHECK = ElementCheck(find, lambda top: NAMING.usage(top).sets, uses_values=False)
