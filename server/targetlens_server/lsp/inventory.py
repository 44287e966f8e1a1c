"""The build files of the workspace and their symbols: what the scan found, less what has been deleted since."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from targetlens import dialects
from targetlens.features.navigation.outline import Landmark, landmarks
from targetlens.host import is_remote
from targetlens.workspace.index import Survey
from targetlens.workspace.workspace import Workspace
from targetlens_server.lsp.crashes import crash_message
from targetlens_server.lsp.mapper import Mapper
from targetlens_server.workers.scanning import Batch


class Inventory:
    def __init__(self, workspace: Workspace, mapper: Mapper) -> None:
        self._workspace = workspace
        self._mapper = mapper
        self._host = workspace.host
        # By the identity of the file, as the scan found them on the disk.
        self.landmarks: dict[str, list[Landmark]] = {}
        # By path, why the scan could not read the file.
        self.crashes: dict[str, str] = {}
        # The open files that have been seen on the disk. The others are new, not deleted.
        self._saved: set[str] = set()

    def clear(self) -> None:
        self._workspace.forget_surveys()
        self.landmarks.clear()
        self.crashes.clear()

    def take(self, batch: Batch) -> None:
        index = self._workspace.index
        for identity, survey in batch.surveys.items():
            if survey is None and identity not in self._mapper.open_files:
                index.remove(identity)
            elif survey and not self._workspace.is_surveyed(identity):
                index.record(survey)
        self.landmarks.update(batch.landmarks)
        for path, crash in batch.crashes.items():
            if crash:
                self.crashes[path] = crash.cause
            else:
                self.crashes.pop(path, None)

    def note_changes(self, paths: Sequence[str]) -> bool:
        """Files or folders that may have come or gone. Returns whether a build file is among those that have gone."""
        host, index = self._host, self._workspace.index
        opened = self._mapper.open_files.values()
        self._saved = {each.path for each in opened if each.path in self._saved or host.is_file(each.path)}
        separator = host.paths.sep
        starts = tuple(host.key(path + separator) for path in paths if not host.is_file(path))
        if not starts:
            return False

        def is_gone(path: str) -> bool:
            return host.key(path + separator).startswith(starts) and self._is_deleted(path)

        self.crashes = {path: cause for path, cause in self.crashes.items() if not is_gone(path)}
        gone = [each.identity for each in index.surveys.values() if is_gone(each.path)]
        for identity in gone:
            if identity not in self._mapper.open_files:
                index.remove(identity)
        return bool(gone)

    def _is_deleted(self, path: str) -> bool:
        if self._host.is_file(path):
            return False
        opened = self._mapper.open_file(path)
        return opened is None or opened.path in self._saved

    # Not every client watches files, so the answers ask the disk themselves.

    def files(self) -> list[dict[str, object]]:
        """The answer of `targetlens.files`."""
        found = {each.path: self._described(each) for each in self._workspace.index.surveys.values()}
        for path, cause in self.crashes.items():
            dialect = dialects.by_name(self._host.name_of(path)) or dialects.DIALECTS[0]
            found.setdefault(path, {"dialect": dialect.name, "entry": True, "error": crash_message("read it", cause)})
        return [{"uri": self._mapper.uri(path), **found[path]} for path in sorted(found) if not self._is_deleted(path)]

    def _described(self, survey: Survey) -> dict[str, object]:
        described: dict[str, object] = {"dialect": survey.dialect, "entry": survey.is_entry}
        if survey.members:
            # A solution may spell a path in another letter case than the list does.
            surveys, identity = self._workspace.index.surveys, self._workspace.files.identity
            listed = (surveys.get(identity(each)) for each in survey.members.paths if not is_remote(each))
            described["projects"] = [self._mapper.uri(each.path) for each in listed if each]
        return described

    def symbols(self) -> Iterable[Landmark]:
        by_file = dict(self.landmarks)
        for identity, opened in self._mapper.open_files.items():
            views = self._workspace.views(opened.path)
            by_file[identity] = landmarks(views[0].analysis, views[0].document, self._mapper.encoding) if views else []
        return (each for found in by_file.values() if found and not self._is_deleted(found[0].path) for each in found)
