"""Small changes to XML that keep the file's indentation, quotes and line ends."""

from __future__ import annotations

import re
from collections.abc import Mapping

from targetlens.model import Edit, Fix
from targetlens.syntax import Document, Element, Span
from targetlens.syntax.spans import XML_SPACE


def line_end(document: Document) -> str:
    found = re.search(r"\r\n|\r|\n", document.text)
    return found[0] if found else "\n"


def indentation(span: Span) -> str | None:
    """The white space before a span that begins its line."""
    lines = span.document.lines
    before = lines.text[lines.line_start(lines.line_of(span.start)) : span.start]
    return None if before.strip(" \t") else before


def _break_before(span: Span) -> str:
    """What puts something new on a line of its own, indented like the span; nothing if that shares its line."""
    indent = indentation(span)
    return "" if indent is None else line_end(span.document) + indent


def _attribute_text(like: Element, name: str, value: str) -> str:
    model = next((each.value.whole for each in like.written_attributes if each.value), None)
    quote = model.block.text[model.first - 1] if model else '"'
    escaped = value.replace("&", "&amp;").replace("<", "&lt;").replace(quote, "&quot;" if quote == '"' else "&apos;")
    return f"{name}={quote}{escaped}{quote}"


def set_attribute(element: Element, name: str, value: str) -> Edit:
    text = _attribute_text(element, name, value)
    if present := element.attribute(name):
        return Edit(present.span, text)
    last = element.written_attributes[-1].span if element.written_attributes else element.name_span
    return Edit(last._replace(first=last.last), (_break_before(last) or " ") + text)


def insert_before(element: Element, markup: str) -> Edit:
    return Edit(element.span._replace(last=element.first), markup + _break_before(element.span))


def append_child(root: Element, after: Element | None, name: str, attributes: Mapping[str, str]) -> Edit | None:
    """A new empty child of the root: after the given one, else the last. Nothing if the root is not closed."""
    sibling = after or (root.children[-1] if root.children else None)
    prefix = root.name[: -len(root.local_name)] if root.name else ""
    model = next((each for each in (sibling, *root.walk()) if each and each.attributes), root)
    written = " ".join(_attribute_text(model, *each) for each in attributes.items())
    space = " " * (sibling is not None and " />" in sibling.span.text)
    markup = f"<{prefix}{name.removeprefix(prefix)} {written}{space}/>"
    if sibling is not None:
        return Edit(sibling.span._replace(first=sibling.last), _break_before(sibling.span) + markup)
    newline, indent = line_end(root.document), indentation(root.span) or ""
    if root.tag_span.text.endswith("/>"):
        end = root.tag_span._replace(first=root.first + len(root.tag_span.text[:-2].rstrip(XML_SPACE)))
        return Edit(end, f">{newline}{indent}  {markup}{newline}{indent}</{root.name}>")
    here = root.tag_span._replace(first=root.tag_last)
    return Edit(here, f"{newline}{indent}  {markup}") if root.is_closed else None


def _with_space_before(span: Span) -> Span:
    text = span.document.text
    start = span.start
    while start and text[start - 1] in XML_SPACE:
        start -= 1
    return span.document.span(start, span.end)


def remove_element(element: Element) -> Fix:
    return Fix(f"Remove this <{element.name}>", [Edit(_with_space_before(element.span), "")])


def remove_entry(entry: Span, is_call: bool) -> Edit | None:
    """Take a name out of its list. An attribute that is left empty goes too, and so does a call of nothing."""
    element = entry.document.element_at(entry.start)
    if element is None:
        return None
    attribute = next((each for each in element.written_attributes if each.span.touches(entry.start)), None)
    whole = attribute.value.whole if attribute and attribute.value else element.content_span
    before, after = whole.block.text[whole.first : entry.first], whole.block.text[entry.last : whole.last]
    if attribute and not (before + after).strip(XML_SPACE + ",;"):
        return Edit(_with_space_before(element.span if is_call else attribute.span), "")
    if following := re.match(r"[ \t\r\n]*+[,;]?+[ \t\r\n]*+(?=.)", after):
        return Edit(entry._replace(last=entry.last + following.end()), "")
    kept = before.rstrip(XML_SPACE)
    kept = kept[:-1].rstrip(XML_SPACE) if kept.endswith((",", ";")) else kept
    return Edit(entry._replace(first=whole.first + len(kept)), "")


def move_before(element: Element, other: Element) -> list[Edit]:
    return [insert_before(other, element.span.text), Edit(_with_space_before(element.span), "")]
