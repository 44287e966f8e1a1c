"""One file's text and tree, kept in step with edits."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from typing import Any, NamedTuple

from targetlens import limits
from targetlens.limits import LimitError
from targetlens.syntax import wellformed
from targetlens.syntax.decoding import Problem, unknown_encoding
from targetlens.syntax.doctype import declared_entities
from targetlens.syntax.lines import LineIndex
from targetlens.syntax.policy import Entity, XmlPolicy
from targetlens.syntax.scanner import Scan, scan_children, scan_root
from targetlens.syntax.spans import Block, Span
from targetlens.syntax.tree import Element


class Change(NamedTuple):
    """An edit that did no more than replace some neighbouring children of the root. Both lists may be empty."""

    document: Document
    removed: list[Element]
    added: list[Element]


class Document:
    """`memo` is for whatever a dialect compiles from the whole text; every edit empties it."""

    def __init__(self, path: str, text: str, policy: XmlPolicy, unreadable: Problem | None = None) -> None:
        self.path = path
        self.text = text
        self.policy = policy
        self.memo: dict[object, Any] = {}
        self._lines: LineIndex | None = None
        self._absent: set[str] = set()
        self._problems: list[Problem] | None = None
        self._scan_all(unreadable)

    def __repr__(self) -> str:
        return f"Document({self.path!r})"

    @property
    def lines(self) -> LineIndex:
        if self._lines is None:
            self._lines = LineIndex(self.text)
        return self._lines

    @property
    def elements(self) -> list[Element]:
        """The children of the root."""
        return self.root.children if self.root else []

    def elements_named(self, *names: str) -> list[Element]:
        """Among the children of the root. The list is kept through the edits of other elements."""
        if names not in self._named:
            self._named[names] = [each for each in self.elements if each.name in names]
        return self._named[names]

    def contains(self, word: str) -> bool:
        """For a rare word that is looked for after each edit: only the edited place is searched again."""
        if word not in self._absent and word not in self.text:
            self._absent.add(word)
        return word not in self._absent

    @property
    def problems(self) -> list[Problem]:
        """Why the tool would not read the file; empty if it is well-formed."""
        if self._problems is None:
            encoding = unknown_encoding(self.text)
            self._problems = [encoding] if encoding else wellformed.problems(self)
        return self._problems

    def span(self, start: int, end: int) -> Span:
        """A span by offsets in the whole text. Unlike an element's, it does not move with edits."""
        return Span(self.head, start, end)

    def element_at(self, offset: int) -> Element | None:
        """The innermost element that an offset is strictly inside, or at the unfinished end of."""
        element = self.root
        if element is None or not _holds(element, offset):
            return None
        while index := bisect_left(element.children, offset, key=_start):
            child: Element = element.children[index - 1]
            if not _holds(child, offset):
                break
            element = child
        return element

    def edit(self, start: int, end: int, replacement: str) -> Change | None:
        """Replace `text[start:end]`. Returns nothing if more may have changed than some children of the root."""
        growth = len(replacement) - (end - start)
        self.text = self.text[:start] + replacement + self.text[end:]
        self.memo = {}
        stop = start + len(replacement)
        self._absent = {
            each for each in self._absent if each not in self.text[max(start - len(each), 0) : stop + len(each)]
        }
        if self._lines is not None:
            self._lines.replace(start, end, self.text)
        root = self.root
        if root and self._is_rescannable and root.tag_last <= start and end <= root.content_last < root.last:
            try:
                self._check_size()
                return self._rescan(root, start, end, growth)
            except LimitError:
                pass
        self._scan_all(None)
        return None

    def _scan_all(self, unreadable: Problem | None) -> None:
        self.head = Block(self, 0, self.text)
        self.root: Element | None = None
        self._named: dict[tuple[str, ...], list[Element]] = {}
        self.doctype: tuple[int, int] | None = None
        self.entities: dict[str, Entity] = {entity.name: entity for entity in self.policy.outer_entities}
        self._problems = [unreadable] if unreadable else None
        self._is_rescannable = False
        if self.policy.form == "plain":
            self._problems = []
            return
        if self.policy.form == "content":
            self.root = self.head.element = Element("", self.head, None, 0, 0)
            self.root.is_closed = False
        else:
            self.root, self.doctype = scan_root(self.head)
        root = self.root
        if root is not None and not root.is_closed:
            try:
                self._check_size()
                scan = scan_children(root, root.tag_last)
            except LimitError as error:
                self._problems = [Problem(root.first, root.tag_last, f"The file is not read: {error}.", True)]
                return
            root.children = scan.elements
            self._end_root(root, scan)
            self._is_rescannable = root.is_tag_tidy and root.is_closed and not (scan.is_repaired or unreadable)
        if self.doctype and self.policy.reads_doctype:
            self.entities = declared_entities(self.text, *self.doctype)
            # Only lxml has measured how far they expand, and only if it read the whole text.
            self._is_rescannable = self._is_rescannable and not self.entities
            if self.entities and self.problems:
                self.entities = {name: each for name, each in self.entities.items() if _is_harmless(each)}

    def _check_size(self) -> None:
        if len(self.text) > limits.FILE_BYTES:
            raise LimitError(f"it is larger than {limits.FILE_BYTES >> 20} MiB")
        if len(self.text) > limits.TAGS and self.text.count("<") > limits.TAGS:
            raise LimitError(f"it has more than {limits.TAGS:,} tags")

    def _end_root(self, root: Element, scan: Scan) -> None:
        root.content_last = scan.stop
        root.last = scan.stop if scan.root_end is None else scan.root_end
        root.is_closed = scan.root_end is not None
        root.may_have_text = root.may_have_text or scan.has_text

    def _rescan(self, root: Element, start: int, end: int, growth: int) -> Change | None:
        children = root.children
        self.head.text = self.text
        first = bisect_right(children, start, key=_end)
        while first and not children[first - 1].block.is_tidy:
            first -= 1
        resumed = last = len(children)

        def can_reuse(offset: int) -> bool:
            nonlocal resumed
            index = bisect_left(children, offset - growth, first, key=_start)
            if offset - growth < end or index == last:
                return False
            block = children[index].block
            resumed = index if block.start == offset - growth and block.is_tidy else last
            return resumed < last

        position = _end(children[first - 1]) if first else root.tag_last
        scan = scan_children(root, position, can_reuse)
        if scan.is_repaired or (resumed == last and scan.stop != root.content_last + growth):
            self._scan_all(None)
            return None
        for child in children[resumed:]:
            child.block.start += growth
        removed = children[first:resumed]
        children[first:resumed] = scan.elements
        edited = {each.name for each in (*removed, *scan.elements)}
        self._named = {names: found for names, found in self._named.items() if edited.isdisjoint(names)}
        root.content_last += growth
        root.last += growth
        root.may_have_text = root.may_have_text or scan.has_text
        if self._problems != [] or not wellformed.is_part_well_formed(self, root, position, scan.stop):
            self._problems = None
        if root.may_have_text:
            root.may_have_text = root.stray_text() is not None
            return None
        return Change(self, removed, scan.elements)


def _is_harmless(entity: Entity) -> bool:
    return entity.is_external or ("&" not in entity.text and len(entity.text) <= 256)


def _start(element: Element) -> int:
    return element.block.start + element.first


def _end(element: Element) -> int:
    return element.block.start + element.last


def _holds(element: Element, offset: int) -> bool:
    if offset == _end(element):
        return not (element.is_closed and element.span.text.endswith(">"))
    return _start(element) < offset < _end(element) or not element.name
