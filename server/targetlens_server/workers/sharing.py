"""Sharing the projects of a `check` between this process and workers, one for each further core."""

from __future__ import annotations

import os
import queue
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial

from targetlens.features.diagnostics.checking import CheckedProject, check_project
from targetlens.host import LocalHost
from targetlens.settings import Reading
from targetlens.workspace.configuration import Patterns
from targetlens.workspace.workspace import Workspace
from targetlens_server.garbage import collect_rarely
from targetlens_server.workers.worker import JobError, Worker, WorkerLostError

# Each worker reads the SDK for itself, which costs about as much as so many projects, and some 100 MB.
_PROJECTS_FOR_A_WORKER = 12
_MOST_WORKERS = 3
# Neighbours share their imports.
_PROJECTS_IN_A_JOB = 3


def share_out(
    reading: Reading, roots: Sequence[str], excluded: Sequence[str], paths: Sequence[str]
) -> Iterator[CheckedProject | str]:
    """Each project once: as a worker checked it, or as a path for the caller to check itself."""
    waiting = deque(paths)
    results: queue.SimpleQueue[CheckedProject | str | None] = queue.SimpleQueue()
    count = min(_cores() - 1, _MOST_WORKERS, len(paths) // _PROJECTS_FOR_A_WORKER)
    workers = [Worker(partial(_new_workspace, reading, roots, excluded)) for _ in range(count)]
    for worker in workers:
        threading.Thread(target=_keep_busy, args=(worker, waiting, results.put), daemon=True).start()
    try:
        while count or waiting:
            if waiting and results.empty():
                with suppress(IndexError):  # a worker took the last
                    yield waiting.popleft()
            elif (result := results.get()) is None:
                count -= 1
            else:
                yield result
    finally:
        for worker in workers:
            worker.interrupt()


def _cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def _keep_busy(
    worker: Worker[Workspace], waiting: deque[str], send: Callable[[CheckedProject | str | None], None]
) -> None:
    """Takes projects from the far end. What a worker fails at goes back to the caller, where the cause will show."""
    job: list[str] = []
    try:
        with suppress(WorkerLostError, JobError):
            while waiting:
                with suppress(IndexError):
                    while len(job) < _PROJECTS_IN_A_JOB:
                        job.append(waiting.pop())
                for checked in worker.run(partial(_check, [*job])):
                    job.remove(checked.path)
                    send(checked)
    finally:
        # First, so that nothing can leave the caller waiting.
        for path in (*job, None):
            send(path)
        worker.close()


def _new_workspace(reading: Reading, roots: Sequence[str], excluded: Sequence[str]) -> Workspace:
    collect_rarely()
    host = LocalHost()
    for root in roots:
        host.allow_share_of(root)
    workspace = Workspace(host, reading, kept_projects=8)
    workspace.excludes = [Patterns(host, host.working_folder, excluded)]
    return workspace


def _check(paths: Sequence[str], workspace: Workspace, send: Callable[[CheckedProject], None]) -> None:
    for path in paths:
        send(check_project(workspace, path))
