"""The call stack: how the build came to an event."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from targetlens.features.values.journal import Journal, build_of
from targetlens.host import Host
from targetlens.model.trace import ElementReached, Event, Failed, FileEntered, TargetRequested
from targetlens.syntax import Span
from targetlens_server.dap.timeline import holds


class Frame(NamedTuple):
    """`span` is where the frame has come to. Its values are those just before the event `at`."""

    name: str
    span: Span
    at: Event


def frames_of(event: Event, journal: Journal, host: Host) -> list[Frame]:
    """Innermost first."""
    found = list(_frames(event, journal, host))
    return found or [Frame(f"project {host.name_of(event.scope.project)}", event.span, event)]


def _frames(event: Event, journal: Journal, host: Host) -> Iterator[Frame]:
    # The place that the next frame has come to, if an element tells it.
    place: Span | None = event.span
    at = event
    for each in event.ancestors():
        if isinstance(each, ElementReached):
            if place is None:
                place, at = each.span, each
            elif _is_macro_around(each, place):
                # A failure may be blamed on a place outside its task.
                if not (isinstance(event, Failed) and each is event.parent):
                    yield Frame(f"macro {each.element.name}", place, at)
                place, at = each.span, each
        elif isinstance(each, TargetRequested | FileEntered):
            is_first = each.parent is None or build_of(each.parent.scope) is not build_of(each.scope)
            if isinstance(each, TargetRequested):
                yield Frame(f"{each.name} ({each.reason})", place or each.span, at)
                if is_first and (start := journal.starts.get(build_of(each.scope))):
                    yield Frame(f"project {host.name_of(each.scope.project)}", start.span, at)
            else:
                kind, path = ("project", each.scope.project) if is_first else ("import", each.span.path)
                yield Frame(f"{kind} {host.name_of(path)}", place or each.span, at)
            place = None


def _is_macro_around(task: ElementReached, place: Span) -> bool:
    """Whether what the task is carrying out is written elsewhere: neither in it, nor in a use of a macro round it."""
    for each in (task, *task.ancestors()):
        if isinstance(each, TargetRequested | FileEntered):
            break
        if isinstance(each, ElementReached) and holds(each.span, place):
            return False
    return task.is_task
