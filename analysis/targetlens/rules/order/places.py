"""Where in the files, and where in the build, the events of a trace are."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property

from targetlens.model import Kind, Mention, Target
from targetlens.model.project import Project
from targetlens.model.trace import ElementReached, Event, TargetRequested
from targetlens.rules.context import Context, fact
from targetlens.rules.names.usage import readers
from targetlens.syntax import Element, Span

_SEARCHES_WORTH_AN_INDEX = 100


def element_of(event: Event) -> Element | None:
    """Of the task or the line that reads or writes."""
    return event.parent.element if isinstance(event.parent, ElementReached) else None


def calls_of(event: Event) -> tuple[ElementReached, ...]:
    """The tasks that called the targets under which an event lies, the outermost first."""
    requests = (each for each in event.ancestors() if isinstance(each, TargetRequested))
    return tuple(each.parent for each in requests if isinstance(each.parent, ElementReached))[::-1]


def step_of(event: Event) -> TargetRequested | None:
    """Nothing while the first project loads."""
    return next((each for each in event.ancestors() if isinstance(each, TargetRequested)), None)


@fact()
def targets_by_element(context: Context[Project]) -> dict[Element, Target]:
    projects = (build.project for build in reversed(context.all_builds))
    found = (each for project in projects for each in (*project.overridden(), *project.targets.values()))
    return {each.element: each for each in sorted(found, key=lambda each: not each.is_alias)}


def line_of(span: Span, seen_from: Span, project: Project) -> str:
    file = "" if span.document is seen_from.document else f" of {project.sources.name_of(span.path)}"
    return f"line {span.line}{file}"


def mentions_in(context: Context[Project], element: Element, kind: Kind, name: str) -> list[Mention]:
    """In the element's own tag and text."""
    project = readers(context).get(element.document) if element.document not in context.project.documents else None
    project, document = project or context.project, element.document
    return [
        each
        for each in project.editor.mentions(element.top)
        if each.kind is kind and project.key(each.name) == project.key(name)
        if each.span.document is document and document.element_at(each.span.start) is element
    ]


_Definition = tuple[Mention, Element | None]


class _Definitions:
    """A search of the text is quicker for a few names, and an index for many."""

    def __init__(self, context: Context[Project]) -> None:
        self._readers = [each for each in readers(context).items() if not each[1].is_library(each[0].path)]
        self._key = context.project.key
        self._searches = 0

    def _in_parts_with(self, text: str) -> Iterator[_Definition]:
        for document, project in self._readers:
            if document.root and text not in document.text.lower():
                continue
            tops = [each for each in document.elements if text in each.block.text.lower()]
            for part in tops if document.root else [document]:
                for each in project.editor.mentions(part):
                    if each.is_definition:
                        yield each, document.element_at(each.span.start) if document.root else None

    @cached_property
    def _index(self) -> dict[tuple[Kind, str], list[_Definition]]:
        index: dict[tuple[Kind, str], list[_Definition]] = {}
        for each in self._in_parts_with(""):
            index.setdefault((each[0].kind, self._key(each[0].name)), []).append(each)
        return index

    def of(self, kind: Kind, name: str) -> Iterable[_Definition]:
        self._searches += 1
        key = self._key(name)
        if self._searches > _SEARCHES_WORTH_AN_INDEX:
            return self._index.get((kind, key), ())
        found = self._in_parts_with(name.lower())
        return (each for each in found if each[0].kind is kind and self._key(each[0].name) == key)


_definitions = fact()(_Definitions)


def definitions(context: Context[Project], kind: Kind, name: str) -> Iterator[_Definition]:
    """In the user's files of any configuration, each with its element if the file is XML."""
    return iter(_definitions(context).of(kind, name))
