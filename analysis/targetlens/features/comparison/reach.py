"""Which projects a change can reach."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import islice

from targetlens.features.comparison.builds import own_targets, trace_of
from targetlens.features.comparison.outcome import loading_of
from targetlens.limits import LimitError
from targetlens.model.project import Project
from targetlens.workspace import discovery
from targetlens.workspace.files import RecordingSources
from targetlens.workspace.workspace import Workspace

_LOADING_STAGES = 2


class ChangedFiles:
    def __init__(self, old: Workspace, new: Workspace, paths: Collection[str]) -> None:
        self._old, self._new = old, new
        self.paths = sorted(paths)
        host = new.host
        self._edited = {*map(host.key, paths), *map(new.files.identity, paths)}
        # What is there on one side only, and the folders whose listings show that.
        self._listed: set[str] = set()
        for path in paths:
            for each in host.ancestors(path):
                if bool(old.files.status(each)) == bool(new.files.status(each)):
                    break
                self._listed.update((host.key(each), host.key(host.folder_of(each))))
        self._has_links = any(side.files.real_path(path) != path for side in (old, new) for path in paths)

    def has(self, path: str) -> bool:
        return self._new.host.key(path) in self._edited or self._new.files.identity(path) in self._edited

    def bear_on(self, project: Project, only_loading: bool = False) -> bool:
        """If nothing that it asks of the disk has changed, the other side goes the same way and need not be loaded."""
        sources = project.sources
        if self._has_links or not isinstance(sources, RecordingSources):
            return True
        identity = self._new.files.identity
        for _ in islice(_stages(project, bool(self._listed)), _LOADING_STAGES if only_loading else None):
            if any(map(self.has, (*sources.parsed, *sources.read_whole))):
                return True
            if self._listed and not self._listed.isdisjoint(map(identity, sources.asked)):
                return True
        return False

    def build_files(self, folder: str, on_unreadable: Callable[[str, OSError], None]) -> tuple[list[str], list[str]]:
        """The entries of either side under a folder, and the changed fragments."""
        new, host = self._new, self._new.host
        changed = [
            path
            for path in self.paths
            if host.contains(folder, path) and discovery.is_candidate(host.name_of(path)) and not new.is_excluded(path)
        ]
        return self.sort([*discovery.candidates(host, folder, new.is_excluded, on_unreadable), *changed], on_unreadable)

    def sort(self, paths: Iterable[str], on_unreadable: Callable[[str, OSError], None]) -> tuple[list[str], list[str]]:
        entries, fragments = [], []
        for path in sorted(set(paths)):
            try:
                verdicts = {_is_entry(side, path) for side in (self._new, *[self._old] * self.has(path))}
            except OSError as error:
                on_unreadable(path, error)
            except LimitError as error:
                on_unreadable(path, OSError(str(error)))
            else:
                if True in verdicts:
                    entries.append(path)
                elif False in verdicts and self.has(path):
                    fragments.append(path)
        return entries, fragments


def _is_entry(side: Workspace, path: str) -> bool | None:
    """Nothing if it is no build file."""
    host = side.host
    if not host.is_file(path) or not discovery.may_be_build_file(host, path) or discovery.is_bulk_data(host, path):
        return None
    dialect = side.dialect(path)
    return side.is_entry(path, dialect) if dialect else None


def _stages(project: Project, with_wildcards: bool) -> Iterator[None]:
    """Has the project ask all that a comparison would, the cheapest first, and pauses after each part."""
    yield
    builds = [project, *project.inner_builds()]
    yield
    for build in builds:
        if with_wildcards:
            loading_of(build, trace_of(build, None))
            yield
        entered = {
            each.name for each in trace_of(build, [], is_detailed=False).steps().values() if each.status != "skip"
        }
        yield
        for name in own_targets(build):
            if name not in entered:
                steps = trace_of(build, [name], is_detailed=False).steps().values()
                entered.update(each.name for each in steps if each.status != "skip")
                yield
