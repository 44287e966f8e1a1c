"""Where in the files, and where in the build, the events of a trace are."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.model import Kind, Mention, Target
from targetlens.model.project import Project
from targetlens.model.trace import ElementReached, Event, TargetRequested
from targetlens.rules.context import Context, fact
from targetlens.rules.names.usage import readers
from targetlens.syntax import Element, Span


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


def definitions(context: Context[Project], kind: Kind, name: str) -> Iterator[tuple[Mention, Element | None]]:
    """In the user's files of any configuration, each with its element if the file is XML."""
    lowered = name.lower()
    for document, project in readers(context).items():
        if project.is_library(document.path) or (document.root and lowered not in document.text.lower()):
            continue
        tops = [each for each in document.elements if lowered in each.block.text.lower()]
        for part in tops if document.root else [document]:
            for each in project.editor.mentions(part):
                if each.is_definition and each.kind is kind and project.key(each.name) == project.key(name):
                    yield each, document.element_at(each.span.start) if document.root else None
