"""`<!-- targetlens-ignore: code, code -->` silences those codes for the element that follows it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.codes import CODES
from targetlens.rules.suggestions import change_to
from targetlens.spelling import nearest
from targetlens.syntax import Document, Element, Span

MARKER = "targetlens-ignore"
_DIRECTIVE = re.compile(rf"\s*{MARKER}\s*:\s*([\w-]+(?:\s*,\s*[\w-]+)*)")

# Text that only looks like a comment is matched too, so that it is passed over.
_COMMENT = re.compile(r"<!--(.*?)(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)|<\?.*?(?:\?>|\Z)", re.DOTALL)
_WORD = re.compile(r"[\w-]+")
_PROSE_GOES_ON = re.compile(r"[ \t]+\w")


def is_suppressible(diagnostic: Diagnostic) -> bool:
    """A file that the tool cannot even read is never passed in silence."""
    return diagnostic.code != Code.XML_SYNTAX


def element_of(span: Span) -> Element | None:
    return span.document.element_at(span.start + (span.text[:1] == "<"))


def is_suppressed(diagnostic: Diagnostic) -> bool:
    return any(_silencers(diagnostic))


def _silencers(diagnostic: Diagnostic) -> Iterator[Span]:
    if not is_suppressible(diagnostic) or (element := element_of(diagnostic.span)) is None:
        return
    # A comment covers what is inside its element; but one above the root covers only the root's own tag.
    for each in (element, *(each for each in element.ancestors() if each.parent is not None)):
        yield from (comment for comment in each.comments_above() if diagnostic.code in _codes(comment))


def unused(document: Document, found: Iterable[Diagnostic]) -> list[Diagnostic]:
    """The comments that silence none of a file's problems."""
    used = {comment.start for each in found for comment in _silencers(each)}
    message = "This comment silences nothing, since there is no such problem here. Remove it."
    return [
        Diagnostic.of(Code.UNUSED_SUPPRESSION, document.span(*directive.span(1)), message)
        for directive in _directives(document)
        if directive.pos not in used and CODES.keys() >= set(_WORD.findall(directive[1]))
    ]


def _directives(document: Document) -> Iterator[re.Match[str]]:
    text = document.text
    if document.contains(MARKER) and document.policy.form != "plain":
        comments = (each.span(1) for each in _COMMENT.finditer(text) if each[1])
        yield from filter(None, (_DIRECTIVE.match(text, *comment) for comment in comments))


def _codes(comment: Span) -> list[str]:
    directive = _DIRECTIVE.match(comment.text)
    return re.split(r"\s*,\s*", directive[1]) if directive else []


def unknown_codes(document: Document) -> Iterator[Diagnostic]:
    """A misspelled code silences nothing."""
    text = document.text
    for directive in _directives(document):
        for word in _WORD.finditer(text, *directive.span(1)):
            if word[0] in CODES:
                continue
            near = _nearest_code(word[0])
            # A reason may follow the codes, as in "cycle, since it is never met".
            is_prose = word.start() > directive.start(1) and _PROSE_GOES_ON.match(text, word.end())
            if near or not is_prose:
                yield _unknown_code(document.span(*word.span()), near)


def _nearest_code(word: str) -> str | None:
    from difflib import get_close_matches

    return nearest(word, CODES) or next(iter(get_close_matches(word.lower(), CODES, 1, 0.7)), None)


def _unknown_code(span: Span, near: str | None) -> Diagnostic:
    advice = f"Did you mean '{near}'?" if near else "Use the code that is shown with the problem."
    fixes = [change_to(near, span)] if near else []
    message = f"There is no code named '{span.text}', so it silences nothing. {advice}"
    return Diagnostic(span, Severity.WARNING, Code.UNKNOWN_CODE, message, fixes=fixes)
