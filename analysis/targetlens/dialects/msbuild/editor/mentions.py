"""Where properties, items, metadata and functions are named. It takes only the text, so half-typed XML will do."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from targetlens.dialects.msbuild.data.grammar import SHAPES, child_role, role_of
from targetlens.dialects.msbuild.editor.written import spelling_of
from targetlens.dialects.msbuild.expressions.call_syntax import NAME
from targetlens.model import Kind, Mention
from targetlens.syntax import Element, Value

ITEM_NAME = r"[A-Za-z_](?:[A-Za-z0-9_]|-(?!>))*"

_PASSING_METADATA = ("additionalproperties", "undefineproperties", "globalpropertiestoremove")
_NAMED = re.compile(
    rf"""\$\((?P<plain>{NAME})\)
       | \$\(\s*(?P<receiver>{NAME})(?=\s*[.\[])(?:\s*\.\s*(?P<member>\w+))?
       | \$\(\s*\[(?P<class>[\w.]+)\]::\s*(?P<static>\w+)
       | @\(\s*(?P<item>{ITEM_NAME})
       | %\(\s*(?:(?P<owner>{NAME})\s*\.\s*)?(?P<metadata>{NAME})\s*\)
       | ->\s*(?P<transform>\w+)(?=\s*\()
       | [)\]]\.(?P<link>\w+)(?=\s*[().\[])
       | \b(?P<test>(?i:Exists|HasTrailingSlash))(?=\s*\()""",
    re.VERBOSE,
)


def with_roles(top: Element) -> Iterator[tuple[Element, str]]:
    """The element and those below it that are part of the language, in document order."""
    pending = [(top, role_of(top))]
    while pending:
        element, role = pending.pop()
        if role is not None:
            yield element, role
            pending.extend((child, child_role(role, child.name)) for child in reversed(element.children))


def mentions_in(top: Element) -> Sequence[Mention]:
    """Within a child of the root; or, for the root, within its own tag."""
    if top.parent is None:
        return [*_listed(top.value("TreatAsLocalProperty")), *_in_attributes(top)]
    memo = top.block.memo
    if mentions_in not in memo:
        memo[mentions_in] = [mention for element, role in with_roles(top) for mention in _of_element(element, role)]
    found: list[Mention] = memo[mentions_in]
    return found


def _of_element(element: Element, role: str) -> Iterator[Mention]:
    if role == "property":
        yield Mention(Kind.PROPERTY, element.name, element.name_span, True)
    elif role == "metadata":
        yield Mention(Kind.METADATA, element.name, element.name_span, True)
    elif role in ("item", "definition"):
        yield Mention(Kind.ITEM, element.name, element.name_span, "Include" in element.attributes)
        for attribute in element.written_attributes:
            if attribute.name not in SHAPES["item"].attributes:
                yield Mention(Kind.METADATA, attribute.name, attribute.name_span, True)
    elif role == "Output":
        for name, kind in (("PropertyName", Kind.PROPERTY), ("ItemName", Kind.ITEM)):
            if (value := element.value(name)) and re.fullmatch(NAME, value.text):
                yield Mention(kind, value.text, value.whole, True)
    if role in ("task", "item"):
        yield from passed_properties(element)
    yield from _in_attributes(element)
    if role in ("property", "metadata", "Task") and "(" in element.content_span.text:
        for inner in element.walk():
            yield from _in_expression(inner.text_value, False)
            if inner is not element:
                yield from _in_attributes(inner)


def passed_properties(element: Element) -> Iterator[Mention]:
    """The global properties that an `MSBuild` task, or an item for one, sets or removes."""
    if element.name.lower() == "msbuild":
        for name in ("Properties", "RemoveProperties"):
            yield from _listed(element.value(spelling_of(element, name)))
    elif element.parent and element.parent.name == "ItemGroup":
        values = [(each.name, each.value) for each in element.written_attributes]
        for name, value in (*values, *((each.name, each.text_value) for each in element.children)):
            # Other tasks read metadata of that name too, and then it is no list of properties.
            if name.lower() in _PASSING_METADATA or (name.lower() == "properties" and value and "=" in value.text):
                yield from _listed(value)


def _listed(value: Value | None) -> Iterator[Mention]:
    """The properties of a list such as `A;B` or `A=1;B=2`."""
    for found in re.finditer(rf"(?:^|;)\s*({NAME})\s*(?=[=;]|$)", value.text) if value else ():
        assert value
        yield Mention(Kind.PROPERTY, found[1], value.span(*found.span(1)), is_passed=True)


def _in_attributes(element: Element) -> Iterator[Mention]:
    if "(" in element.tag_span.text:
        for attribute in element.written_attributes:
            if attribute.value:
                yield from _in_expression(attribute.value, attribute.name == "Condition")


def _in_expression(value: Value, is_condition: bool) -> Iterator[Mention]:
    for found in _NAMED.finditer(value.text):
        for group, name in found.groupdict().items():
            if name is None or group == "class" or (group == "test" and not is_condition):
                continue
            span = value.span(*found.span(group))
            match group:
                case "plain":
                    yield Mention(Kind.PROPERTY, name, span, expansion=value.span(*found.span()))
                case "receiver":
                    yield Mention(Kind.PROPERTY, name, span)
                case "item" | "owner":
                    yield Mention(Kind.ITEM, name, span)
                case "metadata":
                    yield Mention(Kind.METADATA, name, span)
                case _ if group != "link" or _is_inside_call(value.text, found.start("link")):
                    prefix = {"static": f"[{found['class']}]::", "transform": "->", "test": ""}.get(group, ".")
                    yield Mention(Kind.FUNCTION, prefix + name, span, prefix=prefix)


def _is_inside_call(text: str, index: int) -> bool:
    return any(text.endswith("$", 0, start) for start, _ in open_brackets(text, index))


def open_brackets(text: str, index: int) -> list[tuple[int, int]]:
    """The place of each `(` that is still open at an index, with the number of commas that it holds so far."""
    opened: list[tuple[int, int]] = []
    # A call is seldom longer, and a bound keeps the many calls of one huge value from taking quadratic time.
    for mark in _BRACKET.finditer(text, max(index - 2000, 0), index):
        if mark[0] == "(":
            opened.append((mark.start(), 0))
        elif opened and mark[0] == ")":
            opened.pop()
        elif opened and mark[0] == ",":
            opened[-1] = (opened[-1][0], opened[-1][1] + 1)
    return opened


# A quoted argument that holds no expression is passed over, with any brackets and commas in it.
_BRACKET = re.compile(r"""(?<=[(, ])(?:'[^'$@%]*'|`[^`$@%]*`|"[^"$@%]*")|[(),]""")
