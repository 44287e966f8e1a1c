"""The tolerant scanner. It always moves forward, and a new `<` ends an unfinished tag."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from targetlens import limits
from targetlens.syntax.spans import Block
from targetlens.syntax.tags import NAME, SPACE, untidy_attributes
from targetlens.syntax.tree import Element

# A possessive repeat of a group ends in an empty alternative, `|)*+`, and captures nothing. Early releases of
# Python 3.11 lose their place when the last round of such a repeat fails, and this way no round does.
_COMMENT = r"<!--[^-]*+(?:-(?!->)[^-]*+|)*+(?:-->)?"
_INSTRUCTION = r"<\?.*?(?:\?>|\Z)"
_QUOTED = r""""[^"]*+"|'[^']*+'"""
_TIDY_TAG = rf"""<({NAME})(?:{SPACE}++{NAME}{SPACE}*+={SPACE}*+(?:"[^"<]*+"|'[^'<]*+')|)*+{SPACE}*+"""
_TOKEN = re.compile(
    rf"""{SPACE}*+(?:{_TIDY_TAG}(?:(/>)|(>)(?:([^<]*+)</\1{SPACE}*+>)?)|</({NAME}){SPACE}*+>|{_COMMENT}"""
    rf"""|(<!\[CDATA\[.*?(?:\]\]>|\Z)|[^<]++)|{_INSTRUCTION}|<({NAME})[^<]*+|</[^<>]*+>?|<|\Z)""",
    re.DOTALL,
)
# The last group that matched tells the kind of token.
_EMPTY, _OPEN, _LEAF, _END, _TEXT, _UNTIDY = range(2, 8)

_DOCTYPE = (
    rf"""<!DOCTYPE(?:[^\[<>"']++|{_QUOTED}|)*+"""
    rf"""(?:\[(?:[^\]<"']++|{_COMMENT}|{_INSTRUCTION}|{_QUOTED}|<!|)*+\]?)?{SPACE}*+>?"""
)
_FILLER = rf"[^<]++|{_COMMENT}|{_INSTRUCTION}|<(?!{NAME}|!DOCTYPE)"
_PROLOG = re.compile(rf"(?:{_FILLER}|)*+({_DOCTYPE})?(?:{_FILLER}|{_DOCTYPE}|)*+", re.DOTALL)


class Scan(NamedTuple):
    """Children of the root, and where scanning stopped: at a block to reuse, the root's end tag or the text's end."""

    elements: list[Element]
    stop: int
    root_end: int | None
    has_text: bool
    # A child of the root was never closed, so where it ends depends on all the text after it.
    is_repaired: bool


def scan_root(head: Block) -> tuple[Element | None, tuple[int, int] | None]:
    """The root's start tag, and the offsets of the DOCTYPE before it."""
    text = head.text
    doctype = None
    prolog = _PROLOG.match(text)
    assert prolog is not None
    if prolog[1]:
        doctype = prolog.span(1)
    token = _TOKEN.match(text, prolog.end())
    if token is None or token.lastindex is None:
        return None, doctype
    if token.lastindex == _UNTIDY:
        root = _untidy_element(token, head, None)
        root.is_closed = text.endswith("/>", 0, root.tag_last)
    else:
        is_empty = token.lastindex == _EMPTY
        root = Element(token[1], head, None, prolog.end(), token.end(_EMPTY if is_empty else _OPEN))
        root.is_closed = is_empty
    head.element = root
    return root, doctype


def scan_children(root: Element, position: int, can_reuse: Callable[[int], bool] | None = None) -> Scan:
    """Scan from an offset between children of the root. `can_reuse` is asked at each child whether to stop there."""
    block = root.block
    document, text = block.document, block.text
    holder = Element("", block, None, 0, 0)
    parent = holder
    base = depth = 0
    stop, root_end, is_repaired = len(text), None, False
    for token in _TOKEN.finditer(text, position):
        kind = token.lastindex
        if kind is None:
            continue
        if kind == _TEXT:
            parent.may_have_text = True
        elif kind == _END:
            name, start = token[_END], token.start(_END) - 2
            if name != parent.name:
                block.is_tidy = block.is_tidy and not depth
                closed = next((each for each in parent.ancestors() if each.name == name), None) if depth else None
                if closed is None or closed is root:
                    if name == root.name:
                        stop, root_end = start, token.end()
                        break
                    continue
                while parent is not closed:
                    parent, depth = _leave_unclosed(parent, holder, start), depth - 1
            parent.content_last = start - base
            parent.last = token.end() - base
            depth -= 1
            if depth:
                parent = parent.parent or holder
            else:
                block.text = text[base : token.end()]
                parent = holder
        else:
            start = token.start(_UNTIDY if kind == _UNTIDY else 1) - 1
            if not depth:
                if can_reuse is not None and can_reuse(start):
                    stop = start
                    break
                base = start
                block = Block(document, start)
            owner = parent if depth else root
            if kind == _UNTIDY:
                element = _untidy_element(token, block, owner)
                kind = _OPEN if _takes_content(element, token) else _EMPTY
            else:
                element = Element(token[1], block, owner, start - base, token.end(min(kind, _OPEN)) - base)
                if kind == _LEAF:
                    element.content_last = token.end(_LEAF) - base
                    element.last = token.end() - base
                    element.may_have_text = True
            parent.children.append(element)
            if not depth:
                block.element = element
                if kind != _OPEN:
                    block.text = text[base : base + element.last]
            if kind == _OPEN:
                parent = element
                depth += 1
                if depth >= limits.ELEMENT_DEPTH:
                    raise limits.LimitError(f"elements are nested more than {limits.ELEMENT_DEPTH} deep")
    if depth:
        is_repaired = True
        known = len(holder.children) - 1
        while parent is not holder:
            parent = _leave_unclosed(parent, holder, stop)
        for element in holder.children[known:]:
            _give_own_block(element, root)
    # Those hold the lists of targets, in which each name costs far more than its few characters.
    if len(text) > limits.TAG_CHARACTERS and any(_tag_length(each) > limits.TAG_CHARACTERS for each in holder.children):
        raise limits.LimitError(f"a tag is longer than {limits.TAG_CHARACTERS:,} characters")
    return Scan(holder.children, stop, root_end, holder.may_have_text, is_repaired)


def _tag_length(element: Element) -> int:
    return element.tag_last - element.first


def _untidy_element(token: re.Match[str], block: Block, parent: Element | None) -> Element:
    end = untidy_attributes(token.string, token.end(_UNTIDY), token.end())[1]
    first, last = token.start(_UNTIDY) - 1, end.end() if end else token.end()
    element = Element(token[_UNTIDY], block, parent, first - block.start, last - block.start)
    element.is_tag_tidy = block.is_tidy = False
    return element


def _takes_content(element: Element, token: re.Match[str]) -> bool:
    """Whether what follows a half-typed start tag is inside it: go by its `>`, its end tag or the indentation."""
    text, start, end = token.string, element.span.start, element.span.end
    if text.endswith(">", 0, end):
        return not text.endswith("/>", 0, end)
    if text.startswith(f"</{element.name}>", end):
        return True
    own, following = _indentation(text, start), _indentation(text, end)
    return own is not None and following is not None and following > own


def _indentation(text: str, offset: int) -> int | None:
    """Of a tag that begins its line."""
    start = offset
    while start and text[start - 1] in " \t":
        start -= 1
    return offset - start if start == 0 or text[start - 1] in "\r\n" else None


def _leave_unclosed(element: Element, holder: Element, stop: int) -> Element:
    """End an element that has no end tag before its first child that looks like a sibling. Returns its parent."""
    text = element.document.text
    parent = holder if element is element.top else element.parent or holder
    own = _indentation(text, element.span.start)

    def is_sibling(child: Element) -> bool:
        indentation = _indentation(text, child.span.start)
        return child.name == element.name or (own is not None and indentation is not None and indentation <= own)

    cut = next((index for index, child in enumerate(element.children) if is_sibling(child)), len(element.children))
    siblings = element.children[cut:]
    del element.children[cut:]
    for sibling in siblings:
        sibling.parent = element.parent
    parent.children.extend(siblings)
    element.content_last = element.last = siblings[0].first if siblings else stop - element.block.start
    element.is_closed = element.block.is_tidy = False
    return parent


def _give_own_block(element: Element, root: Element) -> None:
    shift, span = element.first, element.span
    block = Block(root.document, span.start, root.block.text[span.start : span.end])
    block.element = element
    for each in element.walk():
        each.block = block
        each.first -= shift
        each.tag_last -= shift
        each.content_last -= shift
        each.last -= shift
        block.is_tidy = block.is_tidy and each.is_closed and each.is_tag_tidy
