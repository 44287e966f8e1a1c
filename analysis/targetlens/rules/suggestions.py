"""Fixes that put in the name that was probably meant."""

from __future__ import annotations

from targetlens.model import Edit, Fix
from targetlens.spelling import Tied
from targetlens.syntax import Element, Span
from targetlens.syntax.escapes import escape


def change_to(text: str, *spans: Span) -> Fix:
    """Pass what `spelling.nearest` gave as it is, since that tells whether it is the only answer."""
    edits = [Edit(span, escape(str(text), span)) for span in spans]
    return Fix(f"Change to '{text}'", edits, is_only_answer=not isinstance(text, Tied))


def maybe_change_to(text: str, *spans: Span) -> Fix:
    """For a correction that is one of several, which `check --fix` leaves to the user."""
    return change_to(text, *spans)._replace(is_only_answer=False)


def rename_element(element: Element, local_name: str) -> Fix:
    """In both its tags, keeping any prefix."""
    spans = filter(None, (element.name_span, element.end_name_span))
    return change_to(local_name, *(span._replace(first=span.last - len(element.local_name)) for span in spans))
