"""What the user wrote differently, apart from what was only moved or laid out anew."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from targetlens.features.comparison.changes import Change
from targetlens.model.project import Project
from targetlens.syntax import Document, Element, Span


class Line(NamedTuple):
    """Of a file that is not XML. `number` counts from 1."""

    document: Document
    number: int


Place = Element | Line


def place_of(span: Span) -> Place | None:
    document = span.document
    return document.element_at(span.start + 1) if document.root else Line(document, span.line)


def causes_of(change: Change, spans: Iterable[Span], edits: set[Place]) -> set[Place]:
    """The edits that make a change themselves."""
    causes = {place for place in map(place_of, spans) if place and place in edits}
    if change.kind == "item" and change.form == "value":
        # An item's span is of what added it, but any line of its type may have changed or removed it.
        text = f"{change.before} {change.after}"
        for each in edits:
            if isinstance(each, Element) and each.parent:
                is_metadata = each.parent.name == change.name and f' {each.name}="' in text
                if is_metadata or (each.name == change.name and change.subject in each.attributes.values()):
                    causes.add(each)
    return causes


def edits_between(
    old: Sequence[Document], new: Sequence[Document], projects: Iterable[Project]
) -> tuple[set[Place], set[Place]]:
    """The places of each side that have no equal on the other, in whichever of its files."""
    targets = {
        target.element: target.name_span.text
        for project in projects
        for target in (*project.targets.values(), *project.overridden())
    }
    before, after = ({place: form for each in side for place, form in _forms(each, targets)} for side in (old, new))
    return set(_without_equal(before, after)), set(_without_equal(after, before))


def with_other_conditions(went: set[Place], came: set[Place], conditions: Collection[str]) -> set[Place]:
    """Those of `came` that were there before, under other conditions of their own or of what holds them."""

    def split(element: Element) -> tuple[Hashable, frozenset[tuple[str, str]]]:
        around = (pair for each in (element, *element.ancestors()) for pair in each.attributes.items())
        tests = frozenset((name, "".join(text.split())) for name, text in around if name in conditions)
        return _own_form(element, conditions), tests

    before = {split(each) for each in went if isinstance(each, Element)}
    forms = {form for form, _ in before}
    after = ((each, split(each)) for each in came if isinstance(each, Element) and not each.children)
    return {each for each, parts in after if parts[0] in forms and parts not in before}


def _without_equal(side: dict[Place, Hashable], other: dict[Place, Hashable]) -> Iterator[Place]:
    left = Counter(other.values())
    for place, form in side.items():
        left[form] -= 1
        if left[form] < 0:
            yield place


def _forms(document: Document, targets: dict[Element, str]) -> Iterator[tuple[Place, Hashable]]:
    if document.root is None:
        for number, line in enumerate(document.text.replace("\r\n", "\n").split("\n"), 1):
            yield Line(document, number), line.strip()
        return
    # What stands round an element is part of it, since a condition there applies to it too.
    surroundings: dict[Element | None, Hashable] = {document.root: None}
    for element in document.root.walk():
        if element is not document.root:
            form = surroundings[element.parent], _own_form(element)
            if element in targets:
                surroundings[element] = targets[element]
                yield element, (form, tuple(map(_own_form, element.walk())))
            else:
                surroundings[element] = form
                yield element, form


def _own_form(element: Element, left_out: Collection[str] = ()) -> Hashable:
    attributes = frozenset((name, *text.split()) for name, text in element.attributes.items() if name not in left_out)
    return element.name, attributes, tuple(element.text.split())
