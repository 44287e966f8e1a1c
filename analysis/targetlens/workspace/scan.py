"""Surveying all build files of some folders, and keeping that up as files change."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from targetlens.limits import LimitError
from targetlens.workspace import discovery
from targetlens.workspace.analysis import Analysis
from targetlens.workspace.index import Survey
from targetlens.workspace.workspace import Workspace

_Value = TypeVar("_Value")


class Finding(NamedTuple):
    """One file is done, of `total`. It has no survey if it is gone, is no build file, or is read through others."""

    path: str
    identity: str
    survey: Survey | None
    analysis: Analysis | None
    done: int
    total: int


class Scan:
    """Works on the disk alone, in a workspace of its own, so that it can run beside the editor's."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.folders: list[str] = []
        # For each surveyed file, the paths near the folders that it depends on, whether they exist or not.
        self._inputs: dict[str, frozenset[str]] = {}
        self._fragments: set[str] = set()

    def folder(self, folder: str) -> Iterator[Finding]:
        self.folders.append(folder)
        yield from self._survey(discovery.candidates(self.workspace.host, folder, self.workspace.is_excluded))

    def neighbours(self, folder: str) -> Iterator[Finding]:
        """For a file that is in none of the folders."""
        self.workspace.refresh()
        yield from self._survey(discovery.neighbours(self.workspace.host, folder))

    def changed(self, paths: Sequence[str]) -> Iterator[Finding]:
        """Files or folders that were made, changed or deleted."""
        workspace, host = self.workspace, self.workspace.host
        workspace.refresh()
        # A new file also changes the list of its folder, which a wildcard may have read.
        touched = {*paths, *(host.folder_of(path) for path in paths if path not in self._inputs)}
        stale = [path for path, inputs in self._inputs.items() if not touched.isdisjoint(inputs)]
        for path in paths:
            if not host.is_file(path):
                stale += [each for each in (*self._inputs, *self._fragments) if host.contains(path, each)]
            if self._is_searched(path):
                stale += discovery.candidates(host, path, workspace.is_excluded) if host.is_folder(path) else [path]
        # A fragment that has lost its last importer is a project of its own again.
        imported = {
            each
            for path in stale
            if (old := workspace.index.surveys.get(workspace.files.identity(path)))
            for each in old.imports
        }
        stale += [path for path in self._fragments if workspace.files.identity(path) in imported]
        yield from self._survey(dict.fromkeys(stale))

    def attempt(self, path: str, read: Callable[[str], _Value]) -> _Value | None:
        """All reading of a file goes through here. A subclass may give nothing, to pass the file over."""
        return read(path)

    def _is_searched(self, path: str) -> bool:
        workspace, host = self.workspace, self.workspace.host
        is_folder = host.is_folder(path)
        if not (is_folder or discovery.is_candidate(host.name_of(path))) or workspace.is_excluded(path, is_folder):
            return False
        return any(
            host.contains(each, path) and not discovery.is_passed_over(host, each, path) for each in self.folders
        )

    def _survey(self, paths: Iterable[str]) -> Iterator[Finding]:
        workspace = self.workspace
        ranks = {path: self.attempt(path, self._rank) for path in paths}
        known = self._inputs.keys() | self._fragments
        wanted = [path for path, rank in ranks.items() if rank is not None or path in known]
        # Entries first: they show which fragments need no loading of their own.
        for done, path in enumerate(sorted(wanted, key=lambda each: ranks[each] or 0), 1):
            identity = workspace.files.identity(path)
            is_read = ranks[path] == 0 or (ranks[path] == 1 and not workspace.index.importers(identity))
            is_read = is_read and not workspace.index.is_read_by_ring(identity)
            analysis = self.attempt(path, workspace.survey) if is_read else None
            if analysis:
                inputs = workspace.inputs(analysis)
                self._inputs[path] = frozenset(each for each in inputs if not analysis.project.is_library(each))
            else:
                workspace.index.remove(identity)
                self._inputs.pop(path, None)
            (self._fragments.add if ranks[path] == 1 else self._fragments.discard)(path)
            yield Finding(path, identity, workspace.index.surveys.get(identity), analysis, done, len(wanted))

    def _rank(self, path: str) -> int | None:
        """0 for an entry, 1 for a fragment, nothing for any other file."""
        workspace = self.workspace
        try:
            dialect = workspace.dialect(path) if discovery.may_be_build_file(workspace.host, path) else None
        except (OSError, LimitError):
            dialect = None
        if dialect is None:
            workspace.files.forget([path])
            return None
        return 0 if workspace.is_entry(path, dialect) else 1
