"""What every command begins with: the machine, a workspace and the two output streams."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from targetlens import dialects
from targetlens.host import LocalHost
from targetlens.limits import LimitError
from targetlens.model import Code, Diagnostic
from targetlens.model.project import Project
from targetlens.reports import Record
from targetlens.settings import Reading
from targetlens.workspace.request import (
    Request,
    RequestError,
    importers_of,
    name_in_importer,
    request_for,
    require_import,
)
from targetlens.workspace.workspace import Workspace
from targetlens_server.cli.arguments import Options
from targetlens_server.cli.console import Console, WrongCallError
from targetlens_server.cli.paths import shown_from

# A project is wanted again only by the few that call it, and one that reads an SDK is large.
_KEPT_PROJECTS = 8
_MOST_SUGGESTED = 5


class Context:
    def __init__(self, options: Options) -> None:
        try:
            self.host = LocalHost()
        except OSError as error:
            raise WrongCallError(f"cannot read the working folder: {error.strerror}.") from error
        self.workspace = Workspace(self.host, Reading(options.properties), _KEPT_PROJECTS)
        self.show_path = shown_from(self.host, self.host.working_folder)
        self.out = Console(sys.stdout)
        self.err = Console(sys.stderr)
        self._options = options

    def admit(self, written: str) -> str:
        """The full form of a path that the user named."""
        path = self.host.absolute(written)
        self.host.allow_share_of(path)
        return path

    def require_sound_configuration(self, folders: Iterable[str]) -> None:
        configurations = dict.fromkeys(map(self.workspace.configuration, folders))
        if problems := [problem for each in configurations for problem in each.problems]:
            raise WrongCallError(*problems)

    def load(self, written: str) -> Project:
        path = self.admit(written)
        self.require_sound_configuration([self.host.folder_of(path)])
        try:
            return self.workspace.load(path)
        except (OSError, LimitError) as error:
            reason = error.strerror if isinstance(error, OSError) and error.strerror else error
            raise WrongCallError(f"cannot read '{written}': {reason}.{self._files_meant(path)}") from error

    def request(self, targets: Sequence[str], verb: str = "Reading") -> Request:
        """For the command's file. A fragment is taken through an importer, and the user is told which."""
        request = self._request(targets, verb)
        if self._options.properties:
            from targetlens.reports.unread import unread_warnings

            found = unread_warnings(self.workspace, request.project, self._options.properties, request.targets)
            self.err.lines(f"{self.err.paint('warning:', 'yellow')} {self.err.paint(each)}" for each in found)
        return request

    def _request(self, targets: Sequence[str], verb: str) -> Request:
        options, identity = self._options, self.workspace.files.identity
        named = self.load(options.file)
        importers = [options.through] if options.through is not None else self._importers(named)
        if not importers and options.command != "run" and (consumer := self._consumer(named)):
            note = f"Reading {options.file} as a user of its package would. To read it alone, name it in --through."
            self.err.lines([self.err.paint(note, "dim")])
            return request_for(self.workspace, self.workspace.load(consumer), targets, {})
        if not importers or identity(self.admit(importers[0])) == identity(named.entry.path):
            return request_for(self.workspace, named, targets, {})
        project = self.load(importers[0])
        if options.through is not None:
            try:
                require_import(self.workspace, project, named.entry.path)
            except RequestError as error:
                raise WrongCallError(str(error)) from error
        notes = [f"{verb} through {self.show_path(project.entry.path)}, which imports {options.file}."]
        if others := [self.show_path(each) for each in importers[1:]]:
            if len(others) > _MOST_SUGGESTED:
                others[_MOST_SUGGESTED:] = [f"and {len(others) - _MOST_SUGGESTED} more"]
            notes.append(f"--through picks another importer: {', '.join(others)}.")
        self.err.lines(self.err.paint(each, "dim") for each in notes)
        names = [name_in_importer(project, named.find(name), name) for name in targets]
        return request_for(self.workspace, project, names, {})

    def _consumer(self, project: Project) -> str | None:
        workspace, path = self.workspace, project.entry.path
        readers = [] if workspace.is_entry(path, project.dialect) else workspace.readers(path)[0]
        return next((each for each in readers if each in workspace.files.made_up), None)

    def _importers(self, project: Project) -> list[str]:
        workspace, path = self.workspace, project.entry.path
        if workspace.is_entry(path, project.dialect):
            return []
        from targetlens.features.diagnostics.checking import Check

        # Checking a fragment searches its surroundings for importers, and leaves them in the index.
        Check(workspace, [path], with_builds=False)
        _, is_orphan = workspace.readers(path)
        is_optional = any(view.is_optional for view in workspace.views(path, 1))
        return [] if is_orphan or is_optional else importers_of(workspace, path)

    @contextmanager
    def progress(self, project: Project) -> Iterator[None]:
        """Meanwhile, a terminal shows which project a plan is reading."""
        read: list[str] = []

        def show(path: str) -> None:
            read.append(path)
            self.err.status_line(f"Reading project {len(read):,}: {self.show_path(path)}")

        project.on_reading = show
        try:
            yield
        finally:
            if read:
                self.err.status_line("")

    def report(self, diagnostics: Iterable[Diagnostic | None]) -> None:
        """On standard error, beside a command's result."""
        for diagnostic in filter(None, diagnostics):
            from targetlens_server.cli.excerpts import diagnostic_lines

            self.err.lines(diagnostic_lines(self.err, diagnostic, self.show_path))

    def report_gaps(self, project: Project) -> None:
        """Say why a result may be only a part of the truth."""
        if not project.is_complete and not project.load_error():
            gaps = [each for each in project.problems if each.code in (Code.UNRESOLVED_IMPORT, Code.MISSING_IMPORT)]
            self.report(gaps[:1])
            self.err.lines([self.err.paint("Some imports could not be followed, so there may be more.", "yellow")])

    def conclude(self, project: Project, report: Record, request: Sequence[str]) -> int:
        """Tell of a report's error. It fails the command only if the question itself cannot be answered."""
        if (error := report["error"]) is None:
            return 0
        paint = self.err.paint
        where = paint(f"{error['file']}:{error['line']}:{error['column']}:", "bold")
        self.err.lines([f"{where} {paint('error:', 'red')} " + paint(f"{error['message']} [{error['code']}]")])
        is_unknown = error["code"] == Code.MISSING_TARGET and not all(map(project.find, request))
        return int(is_unknown or project.load_error() is not None)

    def _files_meant(self, path: str) -> str:
        """For someone who named a folder, a target or a file that is not there."""
        host = self.host
        if host.is_file(path):
            return ""
        folder = path if host.is_folder(path) else host.folder_of(path)
        names = [entry.name for entry in host.entries(folder) if not entry.is_folder and dialects.by_name(entry.name)]
        shown = [self.show_path(host.paths.join(folder, name)) for name in names[:_MOST_SUGGESTED]]
        return f" Did you mean {' or '.join(shown)}?" if shown else ""
