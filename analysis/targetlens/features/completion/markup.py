"""Completion where the tree has no place yet: an end tag, and a file with nothing in it."""

from __future__ import annotations

import re

from targetlens import dialects
from targetlens.model import Kind, Word, WordSlot
from targetlens.syntax import Document
from targetlens.workspace.workspace import Workspace

_NAME = r"[\w:.-]*"
_LONGEST_NAME = 200
_MARKUP = re.compile(
    r"""<!--.*?--> | <!\[CDATA\[.*?\]\]> | (?P<unfinished><!--|<!\[CDATA\[) | </(?P<closed>[\w:.-]+)
      | <(?P<opened>[\w:.-]+)(?![\w:.-])(?:[^<>"']|"[^<"]*"|'[^<']*')*>""",
    re.VERBOSE | re.DOTALL,
)


def end_tag(document: Document, offset: int) -> WordSlot | None:
    """After `</`, the innermost element that is open there."""
    text = document.text
    begun = re.compile(rf"</({_NAME})\Z").search(text, max(offset - _LONGEST_NAME, 0), offset)
    name = _open_element(text, begun.start()) if begun and document.root else None
    if begun is None or name is None:
        return None
    rest = re.compile(rf"{_NAME}>?").match(text, offset)
    span = document.span(begun.start(1), rest.end() if rest else offset)
    return WordSlot(span, [Word(Kind.ELEMENT, name, detail="end tag")])


def _open_element(text: str, end: int) -> str | None:
    """The tree will not do: it guesses where an element without an end tag stops."""
    names: list[str] = []
    for found in _MARKUP.finditer(text, 0, end):
        if found["unfinished"]:
            return None
        if found["closed"] in names:
            del names[len(names) - 1 - names[::-1].index(found["closed"]) :]
        elif found["opened"] and not found[0].endswith("/>"):
            names.append(found["opened"])
    return names[-1] if names else None


def skeletons(workspace: Workspace, path: str) -> WordSlot | None:
    """For an open file that has at most the start of a word or a tag, so that only its name tells what it is."""
    document, file_name = workspace.files.buffer(path), workspace.host.name_of(path)
    if document is None or len(document.text) > _LONGEST_NAME:
        return None
    typed, dialect = re.fullmatch(r"(?:<\?xml[^<>]*>)?\s*(<?\w*)\s*", document.text), dialects.by_name(file_name)
    words = dialect.skeletons(file_name.lower()) if typed and dialect else ()
    return WordSlot(document.span(*typed.span(1)), words) if typed and words else None


def without_placeholders(snippet: str) -> str:
    """For an editor that takes no snippets."""
    return re.sub(r"\$\{\d+:([^}]*)\}|\$\d+", lambda each: each[1] or "", snippet)
