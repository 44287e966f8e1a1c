"""Fixes that put in the name that was probably meant."""

from __future__ import annotations

from targetlens.model import Edit, Fix
from targetlens.syntax import Element, Span
from targetlens.syntax.escapes import escape


def change_to(text: str, *spans: Span) -> Fix:
    return Fix(f"Change to '{text}'", [Edit(span, escape(text, span)) for span in spans], is_only_answer=True)


def rename_element(element: Element, local_name: str) -> Fix:
    """In both its tags, keeping any prefix."""
    spans = filter(None, (element.name_span, element.end_name_span))
    return change_to(local_name, *(span._replace(first=span.last - len(element.local_name)) for span in spans))
