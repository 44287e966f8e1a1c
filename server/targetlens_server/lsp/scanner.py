"""The workspace scan, on a thread that stands still whenever the editor wants something."""

from __future__ import annotations

import asyncio
import logging
import queue
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from targetlens.features.outline import Landmark, landmarks
from targetlens.host import Entry, Host, Status
from targetlens.settings import Reading
from targetlens.syntax.lines import Encoding
from targetlens.workspace.configuration import Patterns
from targetlens.workspace.index import Survey
from targetlens.workspace.scan import Finding, Scan
from targetlens.workspace.workspace import Workspace

_LOG = logging.getLogger(__name__)
_SECONDS_PER_BATCH = 0.25


class Batch(NamedTuple):
    """What the scan found since the last one, by the identities of the files. A file that is gone has no survey."""

    surveys: dict[str, Survey | None]
    landmarks: dict[str, list[Landmark]]
    done: int
    total: int


class _PausingHost(Host):
    def __init__(self, host: Host, may_go_on: threading.Event) -> None:
        super().__init__(host.system, host.environment, host.working_folder)
        self._host = host
        self._wait = may_go_on.wait

    def status(self, path: str) -> Status | None:
        self._wait()
        return self._host.status(path)

    def entries(self, folder: str) -> Sequence[Entry]:
        self._wait()
        return self._host.entries(folder)

    def read(self, path: str) -> bytes:
        self._wait()
        return self._host.read(path)

    def real_path(self, path: str) -> str:
        self._wait()
        return self._host.real_path(path)


class Scanner:
    """All its methods but `pause` are for the event loop, where `on_batch` and `on_idle` are called too."""

    def __init__(self, host: Host, on_batch: Callable[[Batch], None], on_idle: Callable[[], None]) -> None:
        self.idle = asyncio.Event()
        self.idle.set()
        self._may_go_on = threading.Event()
        self._host = _PausingHost(host, self._may_go_on)
        self._on_batch, self._on_idle = on_batch, on_idle
        self._jobs: queue.SimpleQueue[tuple[Scan, Callable[[Scan], Iterable[Finding]]]] = queue.SimpleQueue()
        self._waiting = 0
        self._scan = Scan(Workspace(self._host))
        self._encoding: Encoding = "utf-16"
        self._thread: threading.Thread | None = None

    def pause(self) -> None:
        self._may_go_on.clear()

    def resume(self) -> None:
        self._may_go_on.set()

    def restart(self, folders: Sequence[str], reading: Reading, exclude: Sequence[str], encoding: Encoding) -> None:
        """Give up what is under way, and scan these folders from the start."""
        self._scan = Scan(Workspace(self._host, reading, kept_projects=1))
        self._encoding = encoding

        def scan_all(scan: Scan) -> Iterator[Finding]:
            scan.workspace.excludes = [Patterns(self._host, folder, exclude) for folder in folders]
            for folder in folders:
                yield from scan.folder(folder)

        if folders:
            self._submit(scan_all)

    def look_around(self, folder: str) -> None:
        self._submit(lambda scan: scan.neighbours(folder))

    def note_changes(self, paths: Sequence[str]) -> None:
        self._submit(lambda scan: scan.changed(paths))

    def _submit(self, job: Callable[[Scan], Iterable[Finding]]) -> None:
        self._waiting += 1
        self.idle.clear()
        self._jobs.put((self._scan, job))
        if self._thread is None:
            self._thread = threading.Thread(
                target=self._work, args=(asyncio.get_running_loop(),), name="scan", daemon=True
            )
            self._thread.start()

    def _deliver(self, scan: Scan, batch: Batch, is_last: bool) -> None:
        if scan is self._scan and batch.surveys:
            self._on_batch(batch)
        self._waiting -= is_last
        if not self._waiting:
            self.idle.set()
            self._on_idle()

    def _work(self, loop: asyncio.AbstractEventLoop) -> None:
        while not loop.is_closed():
            scan, job = self._jobs.get()
            batch, sent = Batch({}, {}, 0, 0), time.monotonic()
            seen: set[str] = set()
            try:
                self._may_go_on.wait()
                for finding in job(scan) if scan is self._scan else ():
                    if scan is not self._scan:
                        break
                    batch = self._take(scan, batch, finding, seen)
                    if time.monotonic() - sent > _SECONDS_PER_BATCH:
                        loop.call_soon_threadsafe(self._deliver, scan, batch, False)
                        batch, sent = Batch({}, {}, 0, 0), time.monotonic()
            except Exception:
                _LOG.exception("The scan of the workspace stopped")
            if not loop.is_closed():
                loop.call_soon_threadsafe(self._deliver, scan, batch, True)

    def _take(self, scan: Scan, batch: Batch, finding: Finding, seen: set[str]) -> Batch:
        batch.surveys[finding.identity] = finding.survey
        if finding.analysis:
            for document in finding.analysis.own_documents:
                identity = scan.workspace.files.identity(document.path)
                if identity not in seen:
                    seen.add(identity)
                    batch.landmarks[identity] = landmarks(finding.analysis, document, self._encoding)
        elif not scan.workspace.index.importers(finding.identity) or not self._host.is_file(finding.path):
            batch.landmarks[finding.identity] = []
        return batch._replace(done=finding.done, total=finding.total)
