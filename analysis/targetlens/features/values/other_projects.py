"""The moments at which other projects come to a place: those that import its file too, or call its project."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from targetlens import limits
from targetlens.features.values.journal import Journal
from targetlens.features.values.moments import Finder, Moment
from targetlens.model import Mention
from targetlens.model.trace import Trace
from targetlens.syntax import Element
from targetlens.workspace.analysis import Analysis
from targetlens.workspace.discovery import holds_any
from targetlens.workspace.workspace import Workspace


class OtherProjects(NamedTuple):
    """`entries` has the project that each journal is of. `is_partial` says that some were not simulated."""

    moments: Sequence[Moment]
    entries: Mapping[Journal, str]
    is_partial: bool = False


class _BudgetSpentError(Exception):
    """Ends a simulation. What it has traced so far is still true."""


def other_projects(workspace: Workspace, reader: Analysis, mention: Mention) -> OtherProjects:
    """For a property, beside the builds of `reader`."""
    importers, _ = workspace.readers(mention.span.path)
    callers = _callers(workspace, reader, mention.name)
    entries = [each for each in dict.fromkeys([*callers, *importers]) if each != reader.project.entry.path]
    # Diagnostics keep the importers up to date. Straight after a keystroke, a hover does not wait for that.
    nearest = entries[: limits.OTHER_PROJECTS_FOR_A_HOVER]
    ready = [each for each in nearest if each not in importers or workspace.is_at_hand(each)]
    search = _Search(mention)
    try:
        for entry in ready:
            search.require_budget()
            other = workspace.analysis(entry)
            if other and entry in callers:
                search.through_calls(other, reader.project.entry.path)
            elif other:
                search.as_importer(other)
    except _BudgetSpentError:
        return OtherProjects(search.moments, search.entries, True)
    return OtherProjects(search.moments, search.entries, len(ready) < len(entries))


def _callers(workspace: Workspace, reader: Analysis, name: str) -> list[str]:
    """Only one that may set the property in a file of its own can pass another value, so the rest are not loaded."""
    entry, shared = reader.project.entry.path, {each.path for each in reader.own_documents}
    words = [form.format(name.lower()) for form in ("{}=", "{} =", '"{}"', "'{}'")]

    def may_set(path: str) -> bool:
        buffer = workspace.files.buffer(path)
        return any(map(buffer.text.lower().__contains__, words)) if buffer else holds_any(workspace.host, path, words)

    callers = workspace.index.callers(workspace.files.identity(entry))
    projects = (each for each in callers if each.is_entry and not each.members)
    setting = (each.path for each in projects if any(path not in shared and may_set(path) for path, _ in each.read.own))
    return sorted(setting, key=lambda each: (workspace.distance(entry, each), each))


class _Search:
    def __init__(self, mention: Mention) -> None:
        self.moments: list[Moment] = []
        self.entries: dict[Journal, str] = {}
        self._mention = mention
        self._element = mention.span.document.element_at(mention.span.start)
        self._traces: set[Trace] = set()

    def require_budget(self) -> None:
        if sum(len(each.events) for each in self._traces) > limits.EVENTS_FOR_HINTS:
            raise _BudgetSpentError

    def _add(self, moment: Moment, project: Analysis) -> None:
        self.moments.append(moment)
        self.entries[moment.journal] = project.project.entry.path
        self._traces.add(moment.journal.trace)

    def as_importer(self, importer: Analysis) -> None:
        mention, element = self._mention, self._element
        if builds := [each for each in importer.builds if mention.span.document in each.project.documents]:
            arrivals = Finder(builds, focus=(mention.name, element) if element else None).at_mention(mention)
            for moment in arrivals.moments if arrivals.is_reached else ():
                self._add(moment, importer)

    def through_calls(self, caller: Analysis, callee: str) -> None:
        """The builds that come to a call are simulated again, this time into the projects that they call."""
        if self._element is None or callee not in caller.files_given(self._mention.name):
            return
        finder = Finder(caller.builds, limits.EVENTS_FOR_HINTS)
        links = (link for each in caller.own_documents for link in caller.project.editor.links(each))
        calls = (each.span.document.element_at(each.span.start) for each in links if callee in each.paths)
        requests = (tuple(moment.request or ()) for call in calls if call for moment in finder.at(call).moments)
        for request in dict.fromkeys(requests):
            self._follow(caller, request, self._element)

    def _follow(self, caller: Analysis, request: Sequence[str], element: Element) -> None:
        def checkpoint() -> None:
            caller.project.sources.give_way()
            self.require_budget()

        trace = Trace(is_detailed=True)
        trace.checkpoint = checkpoint
        self._traces.add(trace)
        try:
            caller.project.simulate(request, trace)
        finally:
            journal = Journal(trace)
            for visit in journal.visits.get(element, ()):
                moment = Moment.before(visit, journal, request)
                self._add(moment.after_visit() if self._mention.is_definition else moment, caller)
