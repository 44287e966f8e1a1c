"""What part of the XML an offset is in."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

from targetlens.syntax import escapes
from targetlens.syntax.document import Document
from targetlens.syntax.spans import Span, Value
from targetlens.syntax.tree import Element

Zone = Literal["element-name", "attribute-name", "attribute-value", "text"]


class Cursor(NamedTuple):
    """`element` is the one whose tag or text holds the offset; for "element-name" it is the *parent*.

    `word` is the element or attribute name under the cursor, perhaps empty. In an attribute's value `attribute` is
    its name; there and in text, `value` is the decoded whole.
    """

    offset: int
    zone: Zone
    element: Element
    word: Span
    attribute: str | None = None
    value: Value | None = None


def cursor_at(document: Document, offset: int) -> Cursor | None:
    """Nothing in a comment, an end tag, the root's name, or outside the root."""
    element = document.element_at(offset)
    if element is None:
        return None
    block = element.block
    at = offset - block.start
    here = Span(block, at, at)
    if element.name and element.name_span.touches(offset):
        return Cursor(offset, "element-name", element.parent, element.name_span) if element.parent else None
    if at < element.tag_last or (at == element.tag_last and element.name and block.text[at - 1] != ">"):
        return _in_tag(element, offset, here)
    for gap in element.gaps():
        if gap[0] <= at <= gap[1]:
            for first, last, is_cdata in escapes.runs(block, *gap):
                if first <= at <= last and not is_cdata and block.text.endswith("<", first, at):
                    return Cursor(offset, "element-name", element, here)
                if first <= at <= last and not re.search(r"</[^<>]*\Z", block.text[first:at]):
                    return Cursor(offset, "text", element, here, None, _text_around(element, first, last))
    return None


def _text_around(element: Element, first: int, last: int) -> Value:
    """The element's text; or just this run of it, if the policy drops it or children stand beside it."""
    run = Span(element.block, first, last)
    if element.children or not run.text.strip():
        return Value(run.text, run)
    return element.text_value


def _in_tag(element: Element, offset: int, here: Span) -> Cursor | None:
    for attribute in element.written_attributes:
        if attribute.name_span.touches(offset):
            return Cursor(offset, "attribute-name", element, attribute.name_span)
        if attribute.value and attribute.value.whole.touches(offset):
            return Cursor(offset, "attribute-value", element, here, attribute.name, attribute.value)
        if attribute.span.touches(offset):
            return None
    return Cursor(offset, "attribute-name", element, here) if element.block.text[here.first - 1].isspace() else None
