"""The call stack: how the build came to an event."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from targetlens.features.values.journal import Journal, build_of
from targetlens.features.values.moments import macro_names
from targetlens.model.project import Project
from targetlens.model.trace import ElementReached, Event, Failed, FileEntered, TargetRequested
from targetlens.syntax import Span
from targetlens_server.dap.timeline import holds


class Frame(NamedTuple):
    """`span` is where the frame has come to. Its values are those just before the event `at`."""

    name: str
    span: Span
    at: Event


def frames_of(event: Event, journal: Journal, project: Project) -> list[Frame]:
    """Innermost first."""
    found = list(_frames(event, journal, project))
    return found or [Frame(f"project {project.sources.name_of(event.scope.project)}", event.span, event)]


def _frames(event: Event, journal: Journal, project: Project) -> Iterator[Frame]:
    # The place that the next frame has come to, if an element tells it.
    place: Span | None = event.span
    at = event
    for each in event.ancestors():
        if isinstance(each, ElementReached):
            if place is None:
                place, at = each.span, each
            elif _is_macro_around(each, place, project):
                # A failure may be blamed on a place outside its task.
                if not (isinstance(event, Failed) and each is event.parent):
                    yield Frame(f"macro {each.element.name}", place, at)
                place, at = each.span, each
        elif isinstance(each, TargetRequested | FileEntered):
            is_first = each.parent is None or build_of(each.parent.scope) is not build_of(each.scope)
            if isinstance(each, TargetRequested):
                yield Frame(f"{each.name} ({each.reason})", place or each.span, at)
                if is_first and (start := journal.starts.get(build_of(each.scope))):
                    yield Frame(f"project {project.sources.name_of(each.scope.project)}", start.span, at)
            else:
                kind, path = ("project", each.scope.project) if is_first else ("import", each.span.path)
                yield Frame(f"{kind} {project.sources.name_of(path)}", place or each.span, at)
            place = None


def _is_macro_around(task: ElementReached, place: Span, project: Project) -> bool:
    """A container in a macro may also carry out what is written elsewhere: the tasks that the macro was given."""
    if not task.is_task or holds(task.span, place):
        return False
    element = place.document.element_at(place.start) if task.element.children else None
    if element is None:
        return not task.element.children
    return task.element.local_name in (each.rpartition(":")[2] for each in macro_names(project, element.top))
