"""Properties that are read before they are set, and assignments to one that is read-only."""

from __future__ import annotations

from targetlens.model import Kind, Mention
from targetlens.rules.order import ignored_assignments
from targetlens.rules.order.early_reads import EarlyReads
from targetlens.syntax import Element


def _is_test(element: Element, mention: Mention) -> bool:
    """A name in quotes is the argument of a function such as `property::exists`."""
    span = mention.span
    return span.block.text[span.first - 1] == "'" or f"exists('{mention.name}')" in element.top.span.text


def _is_default(element: Element) -> bool:
    return element.local_name != "property" or not element.attributes.keys().isdisjoint(("overwrite", "unless"))


EARLY_READS = EarlyReads(
    _is_test, {Kind.PROPERTY: "reading its value fails the build"}, ("depends", ", "), "Pass it in <properties>."
).check
IGNORED_ASSIGNMENTS = ignored_assignments.check(
    _is_default, "where it is made read-only", 'Remove readonly there. For a default, write overwrite="false".'
)
