"""The value of a property or of metadata that holds XML: MSBuild parses it, and writes it out again in its own way."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from targetlens.syntax import Element
from targetlens.syntax.escapes import attribute_text, element_text
from targetlens.syntax.spans import XML_SPACE

_SECTION = re.compile(r"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)|<\?.*?(?:\?>|\Z)", re.DOTALL)
_IN_TEXT = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
_IN_ATTRIBUTE = _IN_TEXT | str.maketrans({'"': "&quot;", "\n": "&#xA;", "\r": "&#xD;"})


class _Inherited(NamedTuple):
    """From the elements of the value round this one: the prefixes that they declare, and `xml:space`."""

    prefixes: frozenset[str] = frozenset()
    keeps_space: bool = False


def inner_xml(element: Element) -> str:
    """If it begins with CDATA, it is only the text."""
    pieces: list[str] = []
    texts: list[tuple[Element, tuple[int, int]]] = []
    pending = [_content(element, _Inherited(), texts)]
    while pending:
        part = next(pending[-1], None)
        if part is None:
            pending.pop()
        elif isinstance(part, str):
            pieces.append(part)
        else:
            pending.append(_element(*part, texts))
    xml = "".join(pieces)
    return "".join(element_text(each.block, [gap]) for each, gap in texts) if xml.startswith("<![CDATA[") else xml


_Parts = Iterator[str | tuple[Element, _Inherited]]


def _content(element: Element, inherited: _Inherited, texts: list[tuple[Element, tuple[int, int]]]) -> _Parts:
    first = element.tag_last
    for child in (*element.children, None):
        last = child.first if child else element.content_last
        texts.append((element, (first, last)))
        yield from _between_tags(element, element.block.text[first:last], inherited.keeps_space)
        if child:
            yield child, inherited
            first = child.last


def _between_tags(element: Element, written: str, keeps_space: bool) -> Iterator[str]:
    for text, section in zip(_SECTION.split(written), [*_SECTION.findall(written), ""], strict=True):
        if keeps_space or text.strip(XML_SPACE):
            yield attribute_text(text, element.block).translate(_IN_TEXT)
        yield re.sub(r"\s+", " ", section, count=1) if section.startswith("<?") else section


def _element(element: Element, outer: _Inherited, texts: list[tuple[Element, tuple[int, int]]]) -> _Parts:
    attributes = dict(element.attributes)
    declared = outer.prefixes | {name[6:] for name in attributes if name.partition(":")[0] == "xmlns"}
    used = [element.name.rpartition(":")[0], *(name.partition(":")[0] for name in attributes if ":" in name)]
    # The value stands alone, so it declares again what it took from the project.
    for prefix in used:
        if prefix not in (*declared, "xml", "xmlns") and (namespace := element.namespace_for(prefix)):
            attributes[f"xmlns:{prefix}".rstrip(":")] = namespace
    yield f"<{element.name}"
    yield from (f' {name}="{value.translate(_IN_ATTRIBUTE)}"' for name, value in attributes.items())
    if element.last <= element.tag_last:
        yield " />"
        return
    space = attributes.get("xml:space")
    yield ">"
    yield from _content(
        element, _Inherited(declared | set(used), space == "preserve" if space else outer.keeps_space), texts
    )
    yield f"</{element.name}>"
