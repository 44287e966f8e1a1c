"""Choosing which projects a search must load. Loading is dear, so the index and the files' bytes are asked first."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from functools import cache, partial

from targetlens.workspace.analysis import Analysis
from targetlens.workspace.discovery import holds_any
from targetlens.workspace.files import RecordingSources
from targetlens.workspace.index import Survey
from targetlens.workspace.workspace import Workspace


class Sharers:
    """A queue of the projects that read a file in which something was found.

    Past the first `always_loaded` importers of a file, only those are queued that bring another file with a needle.
    """

    def __init__(self, workspace: Workspace, needles: Sequence[str], always_loaded: int) -> None:
        self.has_needle = cache(partial(holds_any, RecordingSources(workspace.files), words=needles))
        self.passed_over: list[Survey] = []
        # The entries that are waiting; with `each_once`, also those that have had their turn.
        self.queued: set[str] = set()
        self._workspace = workspace
        self._always_loaded = always_loaded
        self._pending: deque[str] = deque()
        self._covered: set[str] = set()

    def add_project(self, path: str) -> None:
        if path not in self.queued:
            self.queued.add(path)
            self._pending.append(path)

    def add_readers_of(self, path: str) -> None:
        index, identity = self._workspace.index, self._workspace.files.identity(path)
        own = index.surveys.get(identity)
        self._add_some([*([own] if own else []), *index.importers(identity)])

    def add_callers_of(self, path: str) -> None:
        self._add_some(self._workspace.index.callers(self._workspace.files.identity(path)))

    def _add_some(self, surveys: Sequence[Survey]) -> None:
        for count, survey in enumerate(surveys):
            files = {survey.identity, *survey.imports} - self._covered
            self._covered |= files
            if count < self._always_loaded or any(map(self.has_needle, files)):
                self.add_project(survey.path)
            else:
                self.passed_over.append(survey)

    def load(self, path: str) -> Analysis | None:
        self._workspace.checkpoint()
        return self._workspace.analysis(path)

    def each_once(self) -> Iterator[Analysis]:
        """For a search that finds in a project all that it ever will."""
        while self._pending:
            if analysis := self.load(self._pending.popleft()):
                yield from analysis.all_builds

    def __iter__(self) -> Iterator[Analysis]:
        while self._pending:
            path = self._pending.popleft()
            self.queued.remove(path)
            if analysis := self.load(path):
                yield from analysis.all_builds
