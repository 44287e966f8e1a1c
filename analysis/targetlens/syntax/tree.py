"""Elements and their attributes. Both are decoded on first use."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from targetlens.syntax import escapes, tags
from targetlens.syntax.spans import XML_SPACE, Block, Span, Value

if TYPE_CHECKING:
    from targetlens.syntax.document import Document

_NEEDS_DECODING = re.compile(r"[&\t\r\n]").search
_TEXT_NEEDS_DECODING = re.compile(r"[&<\r]").search


class Attribute(NamedTuple):
    name: str
    name_span: Span
    # Absent while no quote has been typed.
    value: Value | None
    is_closed: bool

    @property
    def span(self) -> Span:
        """From the name through the closing quote."""
        last = self.value.whole.last + self.is_closed if self.value else self.name_span.last
        return self.name_span._replace(last=last)


class Element:
    """`name` is as written, with any prefix. The four offsets are relative to the block.

    The start tag is `first:tag_last`, the content `tag_last:content_last`, and the end tag `content_last:last`.
    """

    __slots__ = (
        "_attributes",
        "_written",
        "block",
        "children",
        "content_last",
        "first",
        "is_closed",
        "is_tag_tidy",
        "last",
        "may_have_text",
        "name",
        "parent",
        "tag_last",
    )

    def __init__(self, name: str, block: Block, parent: Element | None, first: int, tag_last: int) -> None:
        self.name = name
        self.block = block
        self.parent = parent
        self.first = first
        self.tag_last = self.content_last = self.last = tag_last
        self.children: list[Element] = []
        self.is_closed = self.is_tag_tidy = True
        self.may_have_text = False
        self._attributes: dict[str, str] | None = None
        self._written: list[Attribute] | None = None

    def __repr__(self) -> str:
        return f"Element({self.tag_span.text[:60]!r})"

    @property
    def document(self) -> Document:
        return self.block.document

    @property
    def top(self) -> Element:
        """The child of the root that holds this element; for the root, itself."""
        return self.block.element

    @property
    def span(self) -> Span:
        return Span(self.block, self.first, self.last)

    @property
    def tag_span(self) -> Span:
        return Span(self.block, self.first, self.tag_last)

    @property
    def name_span(self) -> Span:
        return Span(self.block, self.first + 1, self.first + 1 + len(self.name))

    @property
    def end_name_span(self) -> Span | None:
        """The name in the end tag, if there is one."""
        start = self.content_last + 2
        return Span(self.block, start, start + len(self.name)) if self.content_last < self.last else None

    @property
    def content_span(self) -> Span:
        return Span(self.block, self.tag_last, self.content_last)

    @property
    def local_name(self) -> str:
        return self.name.rpartition(":")[2]

    @property
    def namespace(self) -> str:
        return self.namespace_for(self.name.rpartition(":")[0])

    def namespace_for(self, prefix: str) -> str:
        """What a prefix stands for here; "" asks for the default namespace. Empty if it is not declared."""
        declaration = f"xmlns:{prefix}" if prefix else "xmlns"
        element: Element | None = self
        while element is not None:
            if (found := element.attributes.get(declaration)) is not None:
                return found
            element = element.parent
        return dict(self.document.policy.outer_namespaces).get(declaration, "")

    @property
    def attributes(self) -> dict[str, str]:
        """Decoded values by the names as written, in document order, `xmlns` included. Do not change it."""
        found = self._attributes
        if found is None:
            if self.is_tag_tidy:
                block = self.block
                found = {}
                start = self.first + 1 + len(self.name)
                for name, double, single in tags.TIDY_ATTRIBUTE.findall(block.text, start, self.tag_last):
                    text = double or single
                    found[name] = escapes.attribute_text(text, block) if _NEEDS_DECODING(text) else text
            else:
                found = {each.name: each.value.text for each in self.written_attributes if each.value}
            self._attributes = found
        return found

    def get(self, name: str) -> str | None:
        return self.attributes.get(name)

    @property
    def written_attributes(self) -> list[Attribute]:
        """With their spans, which costs more than `attributes`."""
        if self._written is None:
            block, start = self.block, min(self.first + 1 + len(self.name), self.tag_last)
            if self.is_tag_tidy:
                found = tags.tidy_attributes(block.text, start, self.tag_last)
            else:
                found = tags.untidy_attributes(block.text, start, self.tag_last)[0]
            self._written = [
                Attribute(
                    each.name,
                    Span(block, each.name_start, each.name_start + len(each.name)),
                    escapes.attribute_value(Span(block, *each.value)) if each.value else None,
                    each.is_closed,
                )
                for each in found
            ]
        return self._written

    def attribute(self, name: str) -> Attribute | None:
        return next((each for each in reversed(self.written_attributes) if each.name == name), None)

    def value(self, name: str) -> Value | None:
        attribute = self.attribute(name)
        return attribute.value if attribute else None

    def value_span(self, name: str) -> Span:
        """Where to report a problem with an attribute: its value, else its name, else the element's name."""
        attribute = self.attribute(name)
        if attribute is None:
            return self.name_span
        return attribute.value.whole if attribute.value and attribute.value.text else attribute.span

    @property
    def text(self) -> str:
        """The character data directly inside: references and CDATA resolved, comments dropped."""
        if not self.children:
            written = self.block.text[self.tag_last : self.content_last]
            if not _TEXT_NEEDS_DECODING(written):
                return "" if self.document.policy.drops_blank_text and not written.strip(XML_SPACE) else written
        return escapes.element_text(self.block, self.gaps())

    @property
    def text_value(self) -> Value:
        """`text`, with spans."""
        return escapes.element_value(self.content_span, self.gaps())

    def gaps(self) -> list[tuple[int, int]]:
        """The stretches of content before, between and after the children."""
        found = []
        position = self.tag_last
        for child in self.children:
            shift = child.block.start - self.block.start
            found.append((position, child.first + shift))
            position = child.last + shift
        found.append((position, self.content_last))
        return found

    def stray_text(self) -> Span | None:
        """The first line of text directly inside, other than white space and the document's own entities."""
        if not self.may_have_text:
            return None
        block = self.block
        for gap in self.gaps():
            for first, last, is_cdata in escapes.runs(block, *gap):
                text = escapes.REFERENCE.sub(self._blank_unless_text, block.text[first:last])
                if "<" in text and not is_cdata:  # what is left of a tag, which the scanner takes for no text
                    text = re.sub(r"</[^<>]*>?|<", lambda junk: " " * len(junk[0]), text)
                if stripped := text.lstrip(XML_SPACE):
                    start = last - len(stripped)
                    return Span(
                        block, start, start + len(re.split(r"[\r\n]", stripped, maxsplit=1)[0].rstrip(XML_SPACE))
                    )
        return None

    @staticmethod
    def _blank_unless_text(reference: re.Match[str]) -> str:
        meaning = escapes.PREDEFINED.get(reference[1]) or escapes.character(reference[1]) or " "
        return " " * len(reference[0]) if meaning in XML_SPACE else reference[0]

    def comments_above(self) -> list[Span]:
        """The comments that stand just before this element with nothing else between, less `<!--` and `-->`."""
        head = self.document.head
        text, end = head.text, self.span.start
        found: list[Span] = []
        while True:
            while end and text[end - 1] in XML_SPACE:
                end -= 1
            if not text.endswith("-->", 0, end) or (start := text.rfind("<!--", 0, end - 3)) < 0:
                return found[::-1]
            found.append(Span(head, start + 4, end - 3))
            end = start

    def walk(self) -> Iterator[Element]:
        """This element and all below it, in document order."""
        pending = [self]
        while pending:
            element = pending.pop()
            yield element
            pending.extend(reversed(element.children))

    def ancestors(self) -> Iterator[Element]:
        """From the parent up to the root."""
        element = self.parent
        while element is not None:
            yield element
            element = element.parent
