"""Places in a file that stay right while other parts of it are edited."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from targetlens.syntax.document import Document
    from targetlens.syntax.tree import Element

XML_SPACE = " \t\r\n"


class Block:
    """The text of one child of the root: the unit that an edit rescans or reuses.

    Offsets inside it are relative, so an edit elsewhere only moves `start`. `memo` is for whatever a dialect compiles
    from this text alone; it is shared by all projects and dies with the block.
    """

    __slots__ = ("document", "element", "is_tidy", "memo", "start", "text")

    element: Element

    def __init__(self, document: Document, start: int, text: str = "") -> None:
        self.document = document
        self.start = start
        self.text = text
        self.is_tidy = True
        self.memo: dict[object, Any] = {}

    @property
    def end(self) -> int:
        return self.start + len(self.text)


class Span(NamedTuple):
    """`first` and `last` are relative to the block; `start` and `end` are offsets in the document as it is now."""

    block: Block
    first: int
    last: int

    @property
    def document(self) -> Document:
        return self.block.document

    @property
    def path(self) -> str:
        return self.block.document.path

    @property
    def start(self) -> int:
        return self.block.start + self.first

    @property
    def end(self) -> int:
        return self.block.start + self.last

    @property
    def text(self) -> str:
        """As written."""
        return self.block.text[self.first : self.last]

    @property
    def line(self) -> int:
        """Counted from 1."""
        return self.block.document.lines.line_of(self.start) + 1

    @property
    def column(self) -> int:
        """Counted from 1, in characters."""
        return self.block.document.lines.position(self.start)[1] + 1

    def touches(self, offset: int) -> bool:
        return self.first <= offset - self.block.start <= self.last

    def __repr__(self) -> str:
        return f"Span({self.path}:{self.start} {self.text[:40]!r})"


class Piece(NamedTuple):
    """Decoded text from `index_in_text` on is written at `first:last`: character for character, or as one reference."""

    index_in_text: int
    first: int
    last: int
    is_literal: bool


class Value:
    """The decoded text of an attribute or an element, which knows where each of its characters is written."""

    __slots__ = ("_pieces", "text", "whole")

    def __init__(self, text: str, whole: Span, pieces: Sequence[Piece] = ()) -> None:
        self.text = text
        self.whole = whole
        self._pieces = pieces or (Piece(0, whole.first, whole.last, True),)

    def _written(self, index: int) -> tuple[int, int]:
        start, first, last, is_literal = self._pieces[bisect_left(self._pieces, (index + 1,)) - 1]
        return (first + index - start, first + index - start + 1) if is_literal else (first, last)

    def span(self, start: int, end: int) -> Span:
        """Where `text[start:end]` is written."""
        end = min(end, len(self.text))
        first = self._written(start)[0] if start < len(self.text) else self.whole.last
        return Span(self.whole.block, first, self._written(end - 1)[1] if start < end else first)

    def index_at(self, offset: int) -> int:
        """The index in `text` of an offset in the document."""
        relative = offset - self.whole.block.start
        for start, first, last, is_literal in self._pieces:
            if relative < last:
                return min(start + max(relative - first, 0) * is_literal, len(self.text))
        return len(self.text)

    def split(self, separators: str) -> Iterator[tuple[str, Span]]:
        """Each entry of a list, trimmed, with its span; empty entries too."""
        position = 0
        text = self.text
        for separator in separators[1:]:
            text = text.replace(separator, separators[0])
        for piece in text.split(separators[0]):
            entry = piece.strip(XML_SPACE)
            start = position + (piece.index(entry) if entry else 0)
            yield entry, self.span(start, start + len(entry))
            position += len(piece) + 1

    def entry_at(self, offset: int, separators: str) -> Span:
        """The trimmed entry of a list that is being typed at an offset; an empty span there if none is begun."""
        index = self.index_at(offset)
        text = self.text
        start = max((text.rfind(separator, 0, index) + 1 for separator in separators), default=0)
        end = min((at for separator in separators if (at := text.find(separator, index)) >= 0), default=len(text))
        start += len(text[start:index]) - len(text[start:index].lstrip(XML_SPACE))
        return self.span(start, index + len(text[index:end].rstrip(XML_SPACE)))


def as_written(span: Span) -> Span:
    """The span itself, unless the tool generates its file: then the place in a real file that it stands for."""
    place: Span = span.block.memo.get(as_written, span)
    return place


def is_generated_place(span: Span) -> bool:
    return as_written in span.block.memo
