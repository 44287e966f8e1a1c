"""The commands that simulate a build. One that comes with a token for progress can be cancelled while it runs."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from typing import Any

from targetlens.model.project import Project
from targetlens.reports import Record
from targetlens.reports.graph import graph_report
from targetlens.reports.overview import overview_report
from targetlens.reports.plan import plan_report
from targetlens.reports.projects import projects_report
from targetlens.rules.context import Context
from targetlens.workspace.request import Request
from targetlens_server.client_settings import as_properties
from targetlens_server.lsp.commands import request_in
from targetlens_server.lsp.progress import Progress
from targetlens_server.lsp.protocol import Server
from targetlens_server.lsp.session import Session


def register(server: Server, session: Session) -> None:
    outward = session.mapper.links.outward

    @contextmanager
    def planning(argument: Any) -> Iterator[Request]:
        request, token = request_in(session, argument), server.progress_token
        if token is None:
            yield request
            return
        project, numbers, progress = request.project, count(1), Progress(server, "Planning", token=token)

        def report(path: str) -> None:
            progress.report(f"Reading project {next(numbers):,}: {session.host.name_of(path)}")
            session.workspace.checkpoint()

        outer, project.on_reading = project.on_reading, report
        try:
            yield request
        finally:
            project.on_reading = outer
            progress.end()

    @server.command("targetlens.plan")
    def plan(argument: Any) -> object:
        with planning(argument) as request:
            report = plan_report(request.project, request.targets, outward, argument.get("tasks") is True)
            return report | _warnings(session, request, argument)

    @server.command("targetlens.graph")
    def graph(argument: Any) -> object:
        with planning(argument) as request:
            if argument.get("projects"):
                return projects_report(request.project, request.targets, outward)
            return graph_report(_context(session, request.project), request.targets, outward)

    @server.command("targetlens.overview")
    def overview(argument: Any) -> object:
        with planning(argument) as request:
            context = _context(session, request.project)
            report = overview_report(context, request.targets, outward, argument.get("tasks") is True)
            report["plan"] |= _warnings(session, request, argument)
            return report


def _warnings(session: Session, request: Request, argument: Any) -> Record:
    given = as_properties(argument.get("properties"))
    if not given:
        return {}
    from targetlens.reports.unread import unread_warnings

    warnings = unread_warnings(session.workspace, request.project, given, request.targets)
    return {"warnings": warnings} if warnings else {}


def _context(session: Session, project: Project) -> Context[Project]:
    kept = (each for each in session.workspace.loaded() if each.project is project)
    return next(kept, None) or Context(project)
