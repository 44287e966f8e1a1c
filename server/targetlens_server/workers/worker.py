"""A copy of targetlens that does jobs for this one: a job goes in, and plain data comes out.

`multiprocessing` is not used because its children import from the working folder, which is the user's repository.
"""

from __future__ import annotations

import contextlib
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from typing import Generic, TypeVar

from targetlens_server.workers import wire

State = TypeVar("State")
Result = TypeVar("Result")

_BOOTSTRAP = "import sys; sys.path[:] = sys.argv[1:]; from targetlens_server.workers.child import main; main()"

if sys.platform == "win32":
    _WITHOUT_CONSOLE = subprocess.CREATE_NO_WINDOW
else:
    _WITHOUT_CONSOLE = 0


class WorkerLostError(Exception):
    """The process ended or could not be started. Its state is gone, and the next job starts a new one."""


class JobError(Exception):
    """The job raised an exception. The process lives on."""

    def __init__(self, crash: wire.Crash) -> None:
        super().__init__(crash.cause)
        self.add_note(crash.traceback)
        self.crash = crash


class Worker(Generic[State]):
    """Jobs, and `make_state`, are pickled: functions of a module, or `partial`s of them over plain data.

    The process starts with the first job, and never outlives this one. One thread at a time runs its jobs.
    """

    def __init__(self, make_state: Callable[[], State]) -> None:
        self._make_state = make_state
        self._process: subprocess.Popen[bytes] | None = None
        self._is_closed = False
        self._starting = threading.Lock()

    def run(self, job: Callable[[State, Callable[[Result], None]], None]) -> Iterator[Result]:
        """Calls `job(state, send)` in the process, and yields what it sends. Raises `WorkerLostError` or `JobError`.

        Leaving the loop early ends the process, since nothing else can stop the job.
        """
        is_new = self._process is None
        process = self._process or self._start()
        assert process.stdin and process.stdout
        try:
            if is_new:
                wire.write(process.stdin, self._make_state)
            wire.write(process.stdin, job)
            while not isinstance(message := pickle.load(process.stdout), wire.JobEnd):
                yield message
        except (EOFError, OSError, pickle.UnpicklingError):
            # The pipe closes a moment before the real status is there.
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(1)
            status = self._discard(process)
            how = f"by signal {-status}" if status < 0 else f"with status {status}"
            raise WorkerLostError(f"the worker process ended {how}") from None
        except BaseException:
            self._discard(process)
            raise
        if message.crash:
            raise JobError(message.crash)

    def interrupt(self) -> None:
        """From any thread: end the process for good. A job under way, and any later one, raises `WorkerLostError`."""
        with self._starting:
            self._is_closed = True
            if process := self._process:
                process.kill()

    def close(self) -> None:
        """As `interrupt`, but between jobs, and it waits for the process."""
        self.interrupt()
        if self._process:
            self._discard(self._process)

    def _start(self) -> subprocess.Popen[bytes]:
        with self._starting:
            if self._is_closed:
                raise WorkerLostError("the worker was closed")
            try:
                self._process = subprocess.Popen(
                    _command(), stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=2, creationflags=_WITHOUT_CONSOLE
                )
            except OSError as error:
                raise WorkerLostError(f"the worker process cannot be started: {error}") from error
            return self._process

    def _discard(self, process: subprocess.Popen[bytes]) -> int:
        self._process = None
        process.kill()
        for pipe in filter(None, (process.stdin, process.stdout)):
            with contextlib.suppress(OSError):
                pipe.close()
        return process.wait()


def _command() -> list[str]:
    if getattr(sys, "frozen", False):
        return [sys.executable, "--worker"]
    # Either flag keeps the working folder off the path. A launcher may have added to ours, so it is handed down.
    return [sys.executable, "-I" if sys.flags.isolated else "-P", "-c", _BOOTSTRAP, *map(str, sys.path)]
