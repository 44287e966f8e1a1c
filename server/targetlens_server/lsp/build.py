"""One run of a real tool: its output to the log, its targets to a progress bar, its errors to diagnostics."""

from __future__ import annotations

import asyncio
from collections.abc import Sequence

from lsprotocol import types

from targetlens.limits import LimitError
from targetlens.model.project import Project
from targetlens.model.tool import Command, Report, TargetStarted
from targetlens.syntax import PLAIN_TEXT
from targetlens_server.lsp.progress import Progress
from targetlens_server.lsp.session import Session
from targetlens_server.running.process import run_streaming
from targetlens_server.running.reports import locate

# As a shell reports a command that was interrupted.
CANCELLED = 130
_MOST_REPORTS = 500


async def run_build(session: Session, project: Project, targets: Sequence[str], command: Command) -> int:
    """Returns the tool's exit status. Raises `CannotRunError`."""
    reader = project.dialect.tool().reader()
    loop = asyncio.get_running_loop()
    lines: list[str] = []
    reports: list[Report] = []

    def flush() -> None:
        if lines:
            session.server.window_log_message(types.LogMessageParams(types.MessageType.Log, "\n".join(lines)))
            lines.clear()

    def take(line: str) -> None:
        if not lines:
            loop.call_soon(flush)
        lines.append(line)
        for event in reader.read(line):
            if isinstance(event, TargetStarted):
                progress.report(event.name)
            elif len(reports) < _MOST_REPORTS:
                reports.append(event)
                if len(reports) == _MOST_REPORTS:
                    lines.append(f"targetlens marks only the first {_MOST_REPORTS} problems. See this log for more.")

    session.publisher.show_run(project.entry.path, {})
    process = asyncio.ensure_future(run_streaming(command, take))
    title = f"{project.dialect.title}: {' '.join(targets) or session.host.name_of(project.entry.path)}"
    progress = Progress(session.server, title, process.cancel)
    outcome = "Cancelled"
    try:
        status = await process
        outcome = f"Failed with status {status}" if status else "Succeeded"
    except asyncio.CancelledError:
        task = asyncio.current_task()
        if task and task.cancelling():
            raise
        # What a tool says as it is stopped is no problem of the build.
        return CANCELLED
    finally:
        flush()
        progress.end(outcome)
    by_uri: dict[str, list[types.Diagnostic]] = {}
    for report in dict.fromkeys([*reports, *reader.finish()]):
        path, report = locate(report, project.entry.path, command.folder, session.host)
        by_uri.setdefault(session.mapper.uri(path), []).append(_diagnostic(session, project, path, report))
    session.publisher.show_run(project.entry.path, by_uri)
    return status


def _diagnostic(session: Session, project: Project, path: str, report: Report) -> types.Diagnostic:
    """From the reported place to the end of its line, less white space."""
    line = max((report.line or 1) - 1, 0)
    place = types.Range(types.Position(line, 0), types.Position(line, 0))
    try:
        document = session.workspace.files.document(path, PLAIN_TEXT)
    except (OSError, LimitError):
        pass
    else:
        text, start = document.lines.line_text(line).rstrip(), document.lines.line_start(line)
        column = min(max((report.column or 1) - 1, len(text) - len(text.lstrip())), len(text))
        place = session.mapper.range(document.span(start + column, start + len(text)))
    return types.Diagnostic(
        place, report.message, types.DiagnosticSeverity(report.severity), source=project.dialect.name
    )
