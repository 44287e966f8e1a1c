"""The workspace scan as jobs for a worker."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence
from typing import Literal, NamedTuple, TypeVar

from targetlens.features.navigation.outline import Landmark, landmarks
from targetlens.host import LocalHost
from targetlens.settings import Reading
from targetlens.syntax.lines import Encoding
from targetlens.workspace.configuration import Patterns
from targetlens.workspace.index import Survey
from targetlens.workspace.scan import Finding, Scan
from targetlens.workspace.workspace import Workspace
from targetlens_server.workers.wire import Crash

_SECONDS_PER_BATCH = 0.25
_Value = TypeVar("_Value")


class ScanOptions(NamedTuple):
    folders: Sequence[str]
    reading: Reading
    exclude: Sequence[str]
    encoding: Encoding


class ScanJob(NamedTuple):
    """To search folders, to look around the folders of loose files, or to follow changes to files and folders."""

    kind: Literal["folders", "neighbours", "changes"]
    paths: Sequence[str]


class Batch(NamedTuple):
    """What the scan found since the last one, by the identities of the files. A file that is gone has no survey."""

    surveys: dict[str, Survey | None]
    landmarks: dict[str, list[Landmark]]
    # By path. Nothing for a file that crashed before and no longer does.
    crashes: dict[str, Crash | None]
    done: int = 0
    total: int = 0


class Opening(NamedTuple):
    """Sent before a file is read or a folder searched, so that the parent knows where a dead worker was."""

    path: str | None


class ScanState(Scan):
    """`fatal` holds the files that have ended earlier workers, and how. They are not read again."""

    def __init__(self, options: ScanOptions, fatal: dict[str, Crash]) -> None:
        self._host = LocalHost()
        for folder in options.folders:
            self._host.allow_share_of(folder)
        super().__init__(Workspace(self._host, options.reading, kept_projects=1))
        self.workspace.excludes = [Patterns(self._host, folder, options.exclude) for folder in options.folders]
        self._encoding = options.encoding
        self._fatal = {path: (self._host.status(path), crash) for path, crash in fatal.items()}
        self._crashed: set[str] = set()

    def run(self, send: Callable[[Batch | Opening], None], job: ScanJob) -> None:
        self._send, self._batch = send, Batch({}, {}, {})
        seen: set[str] = set()
        sent = time.monotonic()
        try:
            for finding in self._findings(job):
                self._take(finding, seen)
                if time.monotonic() - sent > _SECONDS_PER_BATCH:
                    send(self._batch)
                    self._batch, sent = Batch({}, {}, {}), time.monotonic()
        finally:
            send(self._batch)

    def attempt(self, path: str, read: Callable[[str], _Value]) -> _Value | None:
        """One file that crashes must not hide the others."""
        status, crash = self._fatal.get(path, (None, None))
        if crash is None or status != self._host.status(path):
            self._send(Opening(path))
            try:
                value = read(path)
            except Exception as error:
                crash = Crash.of(error)
            else:
                if path in self._crashed:
                    self._crashed.discard(path)
                    self._batch.crashes[path] = None
                return value
        self._crashed.add(path)
        self._batch.crashes[path] = crash
        return None

    def _findings(self, job: ScanJob) -> Iterable[Finding]:
        if job.kind == "changes":
            yield from self.changed(job.paths)
            return
        for folder in job.paths:
            self._send(Opening(None))
            self._host.allow_share_of(folder)
            yield from self.folder(folder) if job.kind == "folders" else self.neighbours(folder)

    def _take(self, finding: Finding, seen: set[str]) -> None:
        batch = self._batch = self._batch._replace(done=finding.done, total=finding.total)
        batch.surveys[finding.identity] = finding.survey
        if analysis := finding.analysis:

            def note_landmarks(_: str) -> None:
                for document in analysis.own_documents:
                    identity = self.workspace.files.identity(document.path)
                    if identity not in seen:
                        seen.add(identity)
                        batch.landmarks[identity] = landmarks(analysis, document, self._encoding)

            self.attempt(finding.path, note_landmarks)
        elif not self.workspace.index.importers(finding.identity) or not self._host.is_file(finding.path):
            batch.landmarks[finding.identity] = []
