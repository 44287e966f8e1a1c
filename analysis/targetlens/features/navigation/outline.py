"""A file's outline, and the symbols of the workspace."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from targetlens.model import Kind, Target
from targetlens.syntax import Document, Element, Span
from targetlens.syntax.lines import Encoding
from targetlens.workspace.analysis import Analysis, View
from targetlens.workspace.workspace import Workspace

_OUTLINED = (Kind.PROPERTY, Kind.ID, Kind.MACRO, Kind.ITEM)
_MOST_SYMBOLS = 500


class Heading(NamedTuple):
    """`kind` is a `Kind`'s value, or "extension-point"."""

    name: str
    kind: str
    detail: str
    whole: Span
    name_span: Span


class Landmark(NamedTuple):
    """A heading that holds on to no syntax tree. The ends are lines and columns from 0."""

    name: str
    kind: str
    path: str
    start: tuple[int, int]
    end: tuple[int, int]


def outline(workspace: Workspace, path: str) -> list[Heading]:
    views = workspace.views(path)
    return _headings(views[0].analysis, views[0].document) if views and views[0].document.root else []


def written_targets(view: View) -> dict[Element, tuple[Analysis, Target]]:
    """Each definition in a file under its best name: one that is in force, and if it can be, no alias."""
    found: dict[Element, tuple[Analysis, Target]] = {}
    for build in view.builds:
        for target in sorted(build.definitions_in(view.document), key=lambda each: _rank(build, each)):
            found.setdefault(target.element, (build, target))
    return found


def _rank(build: Analysis, target: Target) -> tuple[bool, bool]:
    return build.project.find(target.name) is not target, target.is_alias


def _headings(analysis: Analysis, document: Document) -> list[Heading]:
    project = analysis.project
    targets = written_targets(View(analysis, document))
    found = []
    for element, (build, target) in targets.items():
        name = target.name[len(target.prefix) :]
        found.append(Heading(name, target.kind, build.project.description(target), element.span, target.name_span))
    parts: Sequence[Element | Document] = document.elements if document.root else [document]
    for part in parts:
        for mention in () if part in targets else project.editor.mentions(part):
            if mention.is_definition and mention.kind in _OUTLINED and mention.span.document is document:
                holder = document.element_at(mention.span.start)
                whole = holder.span if holder else mention.span
                found.append(Heading(mention.name, mention.kind.value, "", whole, mention.span))
    return sorted((each for each in found if each.name.strip()), key=lambda each: each.name_span.start)


def landmarks(analysis: Analysis, document: Document, encoding: Encoding) -> list[Landmark]:
    position = document.lines.position
    return [
        Landmark(name, kind, document.path, position(span.start, encoding), position(span.end, encoding))
        for name, kind, _, _, span in _headings(analysis, document)
        if kind != Kind.ITEM
    ]


def search(candidates: Iterable[Landmark], query: str) -> list[Landmark]:
    """Those that have the query's characters in order; closer matches first, and targets before other names."""
    query = query.lower()

    def fits(name: str) -> bool:
        rest = iter(name)
        return all(character in rest for character in query)

    def closeness(each: Landmark) -> tuple[bool, bool, bool, bool]:
        name = each.name.lower()
        return name != query, not name.startswith(query), query not in name, each.kind in _OUTLINED

    found = sorted((each for each in candidates if fits(each.name.lower())), key=closeness)
    # Only the suggestions are cut short, never the definitions of the very name.
    return found[: max(_MOST_SYMBOLS, sum(each.name.lower() == query for each in found))]
