"""Choosing which projects a search must load. Loading is slow, so the index and the files' bytes are asked first."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial

from targetlens.host import Host
from targetlens.limits import LimitError
from targetlens.workspace import discovery
from targetlens.workspace.analysis import Analysis
from targetlens.workspace.files import RecordingSources
from targetlens.workspace.index import Survey
from targetlens.workspace.workspace import Workspace

# Ways to spell a name without its letters in a row: in XML, and in a properties file.
_ESCAPE = re.compile(rb"&#|\A(?!\W*<).*\\(?:[\r\n]|u[0-9a-fA-F]{4})", re.DOTALL)


@contextmanager
def searching(workspace: Workspace, near: str, names: Sequence[str]) -> Iterator[None]:
    """While it lasts, no project is loaded twice, and the index also has the excluded projects that may use a name."""
    known = set(workspace.index.surveys)
    with workspace.keeping_all():
        excluded = list(_excluded_files(workspace, near))
        sources = RecordingSources(workspace.files)
        naming = [path for path in excluded if _may_name(sources, names, path)]
        try:
            # A fragment means nothing without its importer, which need not have the name.
            for path in excluded if any(map(workspace.is_meant_as_fragment, naming)) else naming:
                workspace.checkpoint()
                workspace.survey(path)
            yield
        finally:
            for identity in set(map(workspace.files.identity, excluded)) - known:
                workspace.forget_survey(identity)


def _excluded_files(workspace: Workspace, near: str) -> Iterator[str]:
    host = workspace.host
    patterns = (workspace.configuration(host.folder_of(near)).exclude, *workspace.excludes)
    for folder in dict.fromkeys(folder for each in patterns for folder in each.folders):
        found = discovery.candidates(host, folder, lambda path, is_folder: False)
        yield from (each for each in found if workspace.is_excluded(each) and discovery.may_be_build_file(host, each))


def _may_name(host: Host, names: Sequence[str], path: str) -> bool:
    try:
        return discovery.holds_any(host, path, names) or _ESCAPE.search(host.read(path)) is not None
    except (OSError, LimitError):
        return False


class ProjectQueue:
    """The projects that read a file in which something was found.

    Past the first `always_loaded` importers of a file, only those are queued that bring another file with a needle.
    """

    def __init__(self, workspace: Workspace, needles: Sequence[str], always_loaded: int) -> None:
        self.has_needle = cache(partial(_may_name, RecordingSources(workspace.files), needles))
        self.passed_over: dict[str, Survey] = {}
        # The entries that are waiting; with `each_once`, also those that have had their turn.
        self.queued: set[str] = set()
        self._workspace = workspace
        self._always_loaded = always_loaded
        self._pending: deque[str] = deque()
        # The files of the projects that were chosen, and those projects.
        self._covered: set[str] = set()
        self._chosen: set[str] = set()
        # By caller, the files that it asks for the name.
        self._asked: dict[str, set[str]] = {}

    def add_project(self, path: str) -> None:
        if path not in self.queued:
            self.queued.add(path)
            self._pending.append(path)

    def add_readers_of(self, path: str) -> list[Survey]:
        """Returns those that it passes over for the first time."""
        index, identity = self._workspace.index, self._workspace.files.identity(path)
        own = index.surveys.get(identity)
        return self._add_some([*([own] if own else []), *index.importers(identity)])

    def add_callers_of(self, path: str, endings: tuple[str, ...]) -> None:
        """Those that ask the file for a name with one of the endings, given in lower case."""
        identity = self._workspace.files.identity(path)
        for survey in self._workspace.index.callers(identity):
            if survey.identity not in self._asked:
                self._asked[survey.identity] = {file for file, name in survey.calls if name.endswith(endings)}
            # The index may be behind an open file.
            is_open = survey.identity in self._workspace.files.buffers
            if is_open or identity in self._asked[survey.identity]:
                self.add_project(survey.path)

    def _add_some(self, surveys: Sequence[Survey]) -> list[Survey]:
        passed_over = []
        for count, survey in enumerate(surveys):
            files = {survey.identity, *survey.imports} - self._covered
            if count < self._always_loaded or survey.path in self._chosen or any(map(self.has_needle, files)):
                self._covered |= files
                self._chosen.add(survey.path)
                self.add_project(survey.path)
            elif survey.path not in self.passed_over:
                self.passed_over[survey.path] = survey
                passed_over.append(survey)
        return passed_over

    def load(self, path: str) -> Analysis | None:
        self._workspace.checkpoint()
        return self._workspace.analysis(path)

    def each_once(self) -> Iterator[str]:
        """For a search that finds in a project all that it ever will."""
        while self._pending:
            yield self._pending.popleft()

    def __iter__(self) -> Iterator[Analysis]:
        while self._pending:
            path = self._pending.popleft()
            self.queued.remove(path)
            if analysis := self.load(path):
                yield from analysis.all_builds
