"""The check of whole folders as a job for a worker."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from targetlens.features.diagnostics.checking import Check
from targetlens.host import LocalHost, Status
from targetlens.model import Diagnostic, Severity
from targetlens.workspace import discovery
from targetlens.workspace.configuration import Patterns
from targetlens.workspace.workspace import Workspace
from targetlens_server.workers.problems import Problem, capped
from targetlens_server.workers.scanning import ScanOptions

_SECONDS_BETWEEN_REPORTS = 0.2


class Advance(NamedTuple):
    done: int
    total: int


class Outcome(NamedTuple):
    # By path: the state of the file that was checked, and its problems.
    problems: dict[str, tuple[Status | None, list[Problem]]]
    # Each path with the reason.
    unreadable: list[tuple[str, str]]
    files: int = 0
    errors: int = 0
    warnings: int = 0


class CheckState:
    def __init__(self, options: ScanOptions) -> None:
        self._options = options
        self._host = LocalHost()
        for folder in options.folders:
            self._host.allow_share_of(folder)
        # Of the last check: its workspace, which knows all that it read, the build files, and what it found.
        self._last: tuple[Workspace, dict[str, Status | None], Outcome] | None = None

    def run(self, send: Callable[[Advance | Outcome], None]) -> None:
        """Most changes on the disk concern no build, and then the last outcome stands."""
        host, options = self._host, self._options
        workspace = Workspace(host, options.reading)
        workspace.excludes = [Patterns(host, folder, options.exclude) for folder in options.folders]
        listed = {
            path: host.status(path)
            for folder in options.folders
            for path in discovery.candidates(host, folder, workspace.is_excluded)
            if discovery.may_be_build_file(host, path)
        }
        if not self._last or self._last[1] != listed or self._last[0].files.refresh():
            self._last = None
            self._last = workspace, listed, self._check(workspace, send)
        send(self._last[2])

    def _check(self, workspace: Workspace, send: Callable[[Advance], None]) -> Outcome:
        due = 0.0

        def report(done: int, total: int) -> None:
            nonlocal due
            if time.monotonic() >= due:
                due = time.monotonic() + _SECONDS_BETWEEN_REPORTS
                send(Advance(done, total))

        check = Check(workspace, [*filter(self._host.is_folder, self._options.folders)], report)
        by_path: dict[str, list[Diagnostic]] = {}
        for found in check.diagnostics:
            by_path.setdefault(found.span.path, []).append(found)
        problems = {
            path: (workspace.files.status(path), [Problem.of(each, self._options.encoding) for each in capped(found)])
            for path, found in by_path.items()
        }
        counts = Counter(each.severity for each in check.diagnostics)
        return Outcome(problems, check.unreadable, len(check.files), counts[Severity.ERROR], counts[Severity.WARNING])
