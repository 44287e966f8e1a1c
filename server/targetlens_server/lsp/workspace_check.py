"""Diagnostics for closed files: when the workspace is checked, and what of that is shown."""

from __future__ import annotations

import asyncio
import contextlib
import time
from collections.abc import Callable, Sequence
from functools import partial

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from targetlens.host import Host
from targetlens_server.lsp.crashes import CrashReporter, crash_message
from targetlens_server.lsp.mapper import SOURCE, Mapper
from targetlens_server.lsp.progress import Progress
from targetlens_server.lsp.protocol import Server
from targetlens_server.lsp.publisher import Publisher
from targetlens_server.workers.checking import Advance, CheckState, Outcome
from targetlens_server.workers.scanning import ScanOptions
from targetlens_server.workers.wire import Crash
from targetlens_server.workers.worker import JobError, Worker, WorkerLostError

_TITLE = "Checking build files"
_ACTION = "check the workspace"
# After a check the worker rests for as long as that took, within these limits, since changes come in bursts.
_LEAST_REST_SECONDS, _MOST_REST_SECONDS = 0.3, 10.0


class WorkspaceCheck:
    """It follows the disk while the setting says so, or while a problem that the command found is left."""

    def __init__(
        self, server: Server, host: Host, mapper: Mapper, publisher: Publisher, crashes: CrashReporter
    ) -> None:
        self._server, self._host, self._mapper = server, host, mapper
        self._publisher, self._crashes = publisher, crashes
        self._options: ScanOptions | None = None
        self._is_always_on = False
        self._worker: Worker[CheckState] | None = None
        self._outcome = Outcome({}, [])
        self._is_due = False
        self._following: asyncio.Task[None] | None = None
        self._turn = asyncio.Lock()

    @property
    def _is_wanted(self) -> bool:
        return self._is_always_on or bool(self._outcome.problems or self._outcome.unreadable)

    def configure(self, options: ScanOptions, is_always_on: bool) -> None:
        if (options, is_always_on) == (self._options, self._is_always_on):
            return
        is_turned_off = self._is_always_on and not is_always_on
        self._options, self._is_always_on = options, is_always_on
        self._stop_following()
        self._end_worker()
        if is_turned_off:
            self._show(Outcome({}, []))
        self.note_changes([])

    def note_changes(self, paths: Sequence[str]) -> None:
        if not (self._is_wanted or self._turn.locked()):
            return
        if not self._outcome.problems.keys().isdisjoint(paths):
            self._show(self._outcome)
        self._is_due = True
        if not self._following or self._following.done():
            self._following = asyncio.get_running_loop().create_task(self._follow())

    async def check_now(self, progress_token: int | str | None) -> dict[str, int]:
        """The answer of `targetlens.checkWorkspace`."""
        if not self._options or not self._options.folders:
            raise JsonRpcException("No folder is open. Open one to check it.", types.LSPErrorCodes.RequestFailed)
        self._stop_following()
        try:
            outcome = await self._check(is_asked_for=True, progress_token=progress_token)
        except (JobError, WorkerLostError) as error:
            raise JsonRpcException(crash_message(_ACTION, str(error)), types.LSPErrorCodes.RequestFailed) from None
        warnings = outcome.warnings + len(outcome.unreadable)
        return {"files": outcome.files, "errors": outcome.errors, "warnings": warnings}

    def _stop_following(self) -> None:
        if self._following:
            self._following.cancel()
            self._following = None

    def _end_worker(self) -> None:
        worker, self._worker = self._worker, None
        if worker:
            # While a job is under way, its thread does the rest.
            (worker.interrupt if self._turn.locked() else worker.close)()

    async def _follow(self) -> None:
        rest = _LEAST_REST_SECONDS
        while self._is_due:
            await asyncio.sleep(rest)
            self._is_due, started = False, time.monotonic()
            try:
                await self._check(is_asked_for=False)
            except JobError as error:
                self._crashes.report(_ACTION, error.crash)
            except WorkerLostError as error:
                self._crashes.report(_ACTION, Crash(str(error), ""))
            rest = min(max(time.monotonic() - started, _LEAST_REST_SECONDS), _MOST_REST_SECONDS)

    async def _check(self, is_asked_for: bool, progress_token: int | str | None = None) -> Outcome:
        task = asyncio.current_task()
        assert task
        with contextlib.ExitStack() as stack:
            progress: Progress | None = None

            def show_progress() -> Progress:
                nonlocal progress
                if not progress:
                    progress = Progress(self._server, _TITLE, task.cancel, progress_token)
                    stack.callback(progress.end)
                return progress

            def report(advance: Advance) -> None:
                done, total = advance
                show_progress().report(f"{done:,} of {total:,}", 100 * done // total)

            if is_asked_for:
                show_progress()
            async with self._turn:
                outcome = await self._run_in_worker(report)
            self._show(outcome)
        if not self._is_wanted:
            self._end_worker()
        return outcome

    async def _run_in_worker(self, report: Callable[[Advance], None]) -> Outcome:
        loop = asyncio.get_running_loop()

        def work(worker: Worker[CheckState]) -> Outcome:
            def pass_on(advance: Advance) -> None:
                if self._worker is worker:
                    report(advance)

            message: Advance | Outcome
            for message in worker.run(CheckState.run):
                if isinstance(message, Advance):
                    loop.call_soon_threadsafe(pass_on, message)
            assert isinstance(message, Outcome)
            return message

        while True:
            assert self._options
            worker = self._worker = self._worker or Worker(partial(CheckState, self._options))
            try:
                outcome = await asyncio.to_thread(work, worker)
            except BaseException as error:
                is_replaced = self._worker is not worker
                self._end_worker()
                # New settings end the worker, and the check starts again with them.
                if not (is_replaced and isinstance(error, WorkerLostError)):
                    raise
            else:
                if self._worker is worker:
                    return outcome

    def _show(self, outcome: Outcome) -> None:
        """The places in a file that has changed since are wrong, so its problems wait for the next check."""
        self._outcome = outcome
        by_path = {
            path: [self._mapper.problem(each) for each in problems]
            for path, (status, problems) in outcome.problems.items()
            if status == self._host.status(path)
        }
        start = types.Range(types.Position(0, 0), types.Position(0, 0))
        for path, why in outcome.unreadable:
            message = f"This cannot be read, so it is not checked: {why}."
            by_path[path] = [types.Diagnostic(start, message, types.DiagnosticSeverity.Warning, source=SOURCE)]
        self._publisher.show_closed(by_path)
