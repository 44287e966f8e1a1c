"""Written text to the text that the tool sees: references, line ends, comments and CDATA."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping

from targetlens import limits
from targetlens.syntax.policy import Entity
from targetlens.syntax.spans import XML_SPACE, Block, Piece, Span, Value

PREDEFINED = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}
REFERENCE = re.compile(r"&([^\s&;<>\"']+);")
_IN_ATTRIBUTE = re.compile(rf"{REFERENCE.pattern}|\r\n|[\t\r\n]")
_IN_TEXT = re.compile(rf"{REFERENCE.pattern}|\r\n?")
_IN_CDATA = re.compile(r"\r\n?")
_MARKUP = re.compile(r"<!--.*?(?:-->|\Z)|<\?.*?(?:\?>|\Z)|<!\[CDATA\[(.*?)(?:\]\]>|\Z)", re.DOTALL)

# Decoded text, the offsets that it is written between, and whether each character stands for itself.
_Part = tuple[str, int, int, bool]


def character(reference: str) -> str | None:
    """What `&#…;` stands for, given the part between `&` and `;`."""
    if not reference.startswith("#"):
        return None
    try:
        number = int(reference[2:], 16) if reference.startswith("#x") else int(reference[1:])
        # Half a pair cannot be printed, and the first two characters mark what is unknown in a value.
        return "\ufffd" if number < 2 or 0xD800 <= number <= 0xDFFF else chr(number)
    except (ValueError, OverflowError):
        return None


def _expand(name: str, entities: Mapping[str, Entity], blank: str | None, depth: int = 0) -> str:
    # Sizes need no check here: a document drops its entities when lxml finds that they grow too much.
    known = PREDEFINED.get(name) or character(name)
    if known is not None:
        return known
    entity = entities.get(name)
    if entity is None or entity.is_external or depth > limits.ENTITY_DEPTH:
        return f"&{name};"
    text = re.sub(r"[\t\r\n]", blank, entity.text) if blank else entity.text
    return REFERENCE.sub(lambda match: _expand(match[1], entities, blank, depth + 1), text)


def _pieces(block: Block, first: int, last: int, pattern: re.Pattern[str]) -> Iterator[_Part]:
    document, text = block.document, block.text
    blank = " " if pattern is _IN_ATTRIBUTE else None
    for match in pattern.finditer(text, first, last):
        if match.lastindex:
            decoded = _expand(match[1], document.entities, blank)
        elif document.policy.normalizes:
            decoded = blank or "\n"
        else:
            continue
        yield text[first : match.start()], first, match.start(), True
        yield decoded, match.start(), match.end(), False
        first = match.end()
    yield text[first:last], first, last, True


def _join(parts: Iterable[_Part], whole: Span) -> Value:
    texts, pieces, length = [], [], 0
    for text, first, last, is_literal in parts:
        if text:
            texts.append(text)
            pieces.append(Piece(length, first, last, is_literal))
            length += len(text)
    return Value("".join(texts), whole, pieces)


def attribute_text(written: str, block: Block) -> str:
    document = block.document
    if document.policy.normalizes:
        written = written.replace("\r\n", " ").replace("\r", " ").replace("\n", " ").replace("\t", " ")
    return REFERENCE.sub(lambda match: _expand(match[1], document.entities, " "), written)


def attribute_value(whole: Span) -> Value:
    written = whole.text
    if _IN_ATTRIBUTE.search(written) is None:
        return Value(written, whole)
    return _join(_pieces(whole.block, whole.first, whole.last, _IN_ATTRIBUTE), whole)


def runs(block: Block, first: int, last: int) -> Iterator[tuple[int, int, bool]]:
    """The stretches of character data between two tags, each with whether it is CDATA."""
    for match in _MARKUP.finditer(block.text, first, last):
        yield first, match.start(), False
        if match.lastindex:
            yield match.start(1), match.end(1), True
        first = match.end()
    yield first, last, False


def _text_pieces(block: Block, gaps: Iterable[tuple[int, int]]) -> Iterator[_Part]:
    drops_blanks = block.document.policy.drops_blank_text
    for gap in gaps:
        for first, last, is_cdata in runs(block, *gap):
            if is_cdata:
                yield from _pieces(block, first, last, _IN_CDATA)
            elif not drops_blanks or block.text[first:last].strip(XML_SPACE):
                yield from _pieces(block, first, last, _IN_TEXT)


def element_text(block: Block, gaps: Iterable[tuple[int, int]]) -> str:
    return "".join(piece[0] for piece in _text_pieces(block, gaps))


def element_value(whole: Span, gaps: Iterable[tuple[int, int]]) -> Value:
    return _join(_text_pieces(whole.block, gaps), whole)


def is_in_cdata(place: Span) -> bool:
    written, at = place.block.text, place.first
    return written.rfind("<![CDATA[", 0, at) > written.rfind("]]>", 0, at)


def escape(text: str, place: Span) -> str:
    """Text as it must be written at a place: inside CDATA as it is, in an attribute with its quote escaped."""
    if place.document.root is None or is_in_cdata(place):
        return text
    text = text.replace("&", "&amp;").replace("<", "&lt;")
    element = place.document.element_at(place.start)
    for attribute in element.written_attributes if element else ():
        if attribute.value and attribute.value.whole.touches(place.start):
            quote = attribute.value.whole.block.text[attribute.value.whole.first - 1]
            return text.replace(quote, "&quot;" if quote == '"' else "&apos;")
    return text
