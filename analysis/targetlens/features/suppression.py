"""`<!-- targetlens-ignore: code, code -->` silences those codes for the element that follows it."""

from __future__ import annotations

import re

from targetlens.model import Diagnostic
from targetlens.syntax import Element, Span

MARKER = "targetlens-ignore"
_DIRECTIVE = re.compile(rf"\s*{MARKER}\s*:\s*([\w-]+(?:\s*,\s*[\w-]+)*)")


def is_suppressible(diagnostic: Diagnostic) -> bool:
    """A file that the tool cannot even read is never passed in silence."""
    return diagnostic.code != "xml-syntax"


def element_of(span: Span) -> Element | None:
    return span.document.element_at(span.start + (span.text[:1] == "<"))


def is_suppressed(diagnostic: Diagnostic) -> bool:
    if not is_suppressible(diagnostic) or (element := element_of(diagnostic.span)) is None:
        return False
    # A comment covers what is inside its element; but one above the root covers only the root's own tag.
    covering = [element, *(each for each in element.ancestors() if each.parent is not None)]
    return any(diagnostic.code in _codes(comment) for each in covering for comment in each.comments_above())


def _codes(comment: Span) -> list[str]:
    directive = _DIRECTIVE.match(comment.text)
    return re.split(r"\s*,\s*", directive[1]) if directive else []
