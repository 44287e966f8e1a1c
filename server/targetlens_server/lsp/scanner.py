"""Keeping a worker at the scan of the workspace, and starting another when it dies."""

from __future__ import annotations

import asyncio
import contextlib
import logging
import queue
import threading
import time
from collections.abc import Callable, Sequence
from functools import partial

from targetlens_server.workers.scanning import Batch, Opening, ScanJob, ScanOptions, ScanState
from targetlens_server.workers.wire import Crash
from targetlens_server.workers.worker import JobError, Worker, WorkerLostError

_LOG = logging.getLogger(__name__)
_MOST_LOSSES_IN_A_ROW = 5
_SECONDS_PER_FILE = 120.0
# An editor opens its files right after the start, and changes that call for a new scan come in bursts.
_SECONDS_BEFORE_START = 0.1


class _Round:
    """One worker and its jobs. Its thread only waits for plain data, and hands that to the event loop."""

    def __init__(self, worker: Worker[ScanState], post: Callable[[_Round, object], None]) -> None:
        self.waiting = 0
        # The file that the worker is reading, and since when.
        self.reading: tuple[str | None, float] = None, 0.0
        self._worker = worker
        loop = asyncio.get_running_loop()
        self._post: Callable[[object], object] = lambda message: loop.call_soon_threadsafe(post, self, message)
        self._jobs: queue.SimpleQueue[ScanJob | None] = queue.SimpleQueue()
        threading.Thread(target=self._work, name="scan", daemon=True).start()

    def submit(self, job: ScanJob) -> None:
        self.waiting += 1
        self._jobs.put(job)

    def end(self) -> None:
        self._worker.interrupt()
        self._jobs.put(None)

    def _work(self) -> None:
        """Posts batches, and after each job its error or nothing."""
        time.sleep(_SECONDS_BEFORE_START)
        with contextlib.closing(self._worker), contextlib.suppress(RuntimeError):  # the loop has closed
            while job := self._jobs.get():
                try:
                    message: Batch | Opening
                    for message in self._worker.run(partial(ScanState.run, job=job)):
                        if isinstance(message, Opening):
                            self.reading = message.path, time.monotonic()
                        else:
                            self._post(message)
                except JobError as error:
                    self._post(error)
                except Exception as error:
                    self._post(error if isinstance(error, WorkerLostError) else WorkerLostError(repr(error)))
                    return
                else:
                    self._post(None)
                self.reading = None, 0.0


class Scanner:
    """For the event loop, where the callbacks are called too. `on_loss` must call `restart`."""

    def __init__(
        self,
        on_batch: Callable[[Batch], None],
        on_idle: Callable[[], None],
        on_loss: Callable[[], None],
        on_crash: Callable[[Crash], None],
    ) -> None:
        self.idle = asyncio.Event()
        self.idle.set()
        # Why the folders could not be searched to the end, if they could not.
        self.failure: str | None = None
        self._on_batch, self._on_idle, self._on_loss, self._on_crash = on_batch, on_idle, on_loss, on_crash
        self._round: _Round | None = None
        self._losses_in_a_row = 0
        self._suspects: set[str] = set()
        self._fatal: dict[str, Crash] = {}

    def restart(self, options: ScanOptions) -> None:
        """Give up what is under way, and scan the folders from the start."""
        self.stop()
        self.failure = None
        self._round = _Round(Worker(partial(ScanState, options, dict(self._fatal))), self._receive)
        if options.folders:
            self._submit(ScanJob("folders", options.folders))
        else:
            self._become_idle()

    def stop(self) -> None:
        if self._round:
            self._round.end()
            self._round = None

    def look_around(self, folder: str) -> None:
        self._submit(ScanJob("neighbours", [folder]))

    def note_changes(self, paths: Sequence[str]) -> None:
        for path in paths:
            self._fatal.pop(path, None)
        self._submit(ScanJob("changes", paths))

    def check_progress(self) -> None:
        """Call this now and then. A worker that is stuck in one file counts as dead."""
        path, since = self._round.reading if self._round else (None, 0.0)
        if path and time.monotonic() - since > _SECONDS_PER_FILE:
            self._recover(path, f"reading took more than {_SECONDS_PER_FILE:g} seconds")

    def _submit(self, job: ScanJob) -> None:
        if self._round:
            self.idle.clear()
            self._round.submit(job)

    def _receive(self, sender: _Round, message: object) -> None:
        if sender is not self._round:
            return
        if isinstance(message, Batch):
            self._on_batch(message)
        elif isinstance(message, WorkerLostError):
            self._recover(sender.reading[0], str(message))
        else:
            self._losses_in_a_row = 0
            sender.waiting -= 1
            if isinstance(message, JobError):
                self._fail(message.crash)
            if not sender.waiting:
                self._become_idle()

    def _recover(self, path: str | None, cause: str) -> None:
        """A file under which two workers die is passed over. Other losses are tried again only a few times."""
        _LOG.warning("The scan was interrupted%s: %s", f" in {path}" if path else "", cause)
        self._losses_in_a_row += 1
        if path in self._suspects:
            self._fatal[path], self._losses_in_a_row = Crash(cause, ""), 0
        elif path:
            self._suspects.add(path)
        if self._losses_in_a_row < _MOST_LOSSES_IN_A_ROW:
            self._on_loss()
        else:
            self.stop()
            self._fail(Crash(cause, ""))
            self._become_idle()

    def _fail(self, crash: Crash) -> None:
        self.failure = crash.cause
        self._on_crash(crash)

    def _become_idle(self) -> None:
        self.idle.set()
        self._on_idle()
