"""Where in a build a line is reached, or why it never is."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from targetlens.features.values.journal import Journal
from targetlens.features.values.moments import holding_target
from targetlens.model.trace import FileEntered, TargetEntered
from targetlens.reports.explain import elements_on
from targetlens.reports.why import verdict_of, why_report
from targetlens.rules.context import Context
from targetlens.syntax import Document, Element
from targetlens.workspace.request import Request
from targetlens_server.dap.timeline import Timeline


class Placement(NamedTuple):
    """`line` is that of the element, from 1. Without `positions`, `message` says why."""

    line: int
    positions: Sequence[int] = ()
    message: str = ""


class Placer:
    def __init__(self, request: Request, journal: Journal, timeline: Timeline) -> None:
        self._request = request
        self._journal = journal
        self._timeline = timeline
        self._context = Context(request.project)
        self._verdicts: dict[str, tuple[str, bool]] = {}
        self._documents: dict[str, list[Document]] = {}
        entered = (each.span.document for each in journal.trace.of(FileEntered))
        for document in dict.fromkeys((*request.project.documents, *entered)):
            self._documents.setdefault(request.workspace.files.identity(document.path), []).append(document)

    def place(self, path: str, line: int) -> Placement:
        workspace = self._request.workspace
        documents = self._documents.get(workspace.files.identity(workspace.host.absolute(path)), ())
        if not documents:
            return Placement(line, message=self._unless_cut_short("This build does not read this file."))
        # A file that is read under two names is two documents.
        alike = list(zip(*(elements_on(each, line) for each in documents), strict=False))
        # One that only holds others, as a <Choose> does, gives way to the first of those that is reached.
        holders = alike[0] if alike and alike[0][0] not in self._timeline.positions else ()
        for elements in chain(alike, zip(*(each.walk() for each in holders), strict=False)):
            if positions := [position for each in elements for position in self._positions(each)]:
                return Placement(elements[0].span.line, positions)
        if not alike:
            return Placement(line, message="There is no element to stop at on this line or after it.")
        return Placement(line, message=self._why_not(alike[0][0]))

    def _positions(self, element: Element) -> list[int]:
        known, stops = self._timeline.positions, self._timeline.stops
        found, parent = known.get(element, []), element.parent
        # Metadata is reached with its item.
        if not found and parent and parent is not parent.top and not any(each in known for each in parent.children):
            is_item = all(not each.is_task for each in self._journal.visits.get(parent, ()))
            found = known.get(parent, []) if is_item else []
        return [each for each in found if stops[each].status != "skip"]

    def _why_not(self, element: Element) -> str:
        project, known, stops = self._request.project, self._timeline.positions, self._timeline.stops
        nearest = next((stops[known[each][0]] for each in (element, *element.ancestors()) if each in known), None)
        is_skipped = nearest is not None and nearest.status == "skip"
        if nearest and nearest.element and is_skipped and not isinstance(nearest.event, TargetEntered):
            return f"<{nearest.element.name}> on line {nearest.element.span.line} is skipped: {nearest.detail}."
        target = holding_target(project, element)
        if target and project.find(target.name) is not target and not nearest:
            return f"Another definition of '{target.name}' takes the place of this one."
        name = target.name if target else _called_target(element)
        if name and (is_skipped or not nearest):
            verdict, runs = self._verdict(name)
            if not runs:
                return verdict
        if nearest and nearest.status in ("skip", "up-to-date"):
            return f"The target is {'skipped' if is_skipped else 'up to date'}: {nearest.detail}."
        if self._journal.trace.error:
            return self._unless_cut_short("The build does not reach this line before it fails.")
        return self._unless_cut_short("The build does not reach this line with these targets and properties.")

    def _verdict(self, name: str) -> tuple[str, bool]:
        """The answer of `why`, and whether the target may run."""
        if name not in self._verdicts:
            report = why_report(self._context, name, self._request.targets, str)
            reason = f" Reason: {report['reason']}." if report["status"] == "skip" else ""
            verdict = (
                verdict_of(report) if report["status"] else f"'{name}' does not run: nothing in this build leads to it."
            )
            self._verdicts[name] = verdict + reason, report["status"] in ("run", "maybe")
        return self._verdicts[name]

    def _unless_cut_short(self, message: str) -> str:
        cause = self._journal.trace.cut_short
        return (
            f"This line is not reached before the simulation stops following tasks, because {cause}."
            if cause
            else message
        )


def _called_target(element: Element) -> str | None:
    """The name of the target that holds an element, in a project that the build calls."""
    top = element.top
    return top.get("Name") or top.get("name") if top.local_name.lower() == "target" else None
