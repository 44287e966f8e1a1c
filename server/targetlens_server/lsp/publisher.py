"""Pushing diagnostics: those of reading, merged with what the last run of a real tool reported."""

from __future__ import annotations

from collections.abc import Sequence

from lsprotocol import types

from targetlens.features.diagnostics import diagnostics
from targetlens.model import Diagnostic
from targetlens.workspace.workspace import Workspace
from targetlens_server.lsp.build_findings import BuildFindings
from targetlens_server.lsp.crashes import CrashReporter, crash_message
from targetlens_server.lsp.mapper import SOURCE, Mapper, OpenFile
from targetlens_server.lsp.protocol import Server
from targetlens_server.workers.problems import MOST_PER_FILE, capped
from targetlens_server.workers.wire import Crash

# In characters. Checking each element of a larger file takes longer than loading it, so what loading finds goes first.
_LARGE_FILE = 100_000


class Publisher:
    """Each `publish_` method may be interrupted, and takes up what is left when it is called again."""

    def __init__(self, server: Server, workspace: Workspace, mapper: Mapper, crashes: CrashReporter) -> None:
        self._crashes = crashes
        self._server = server
        self._workspace = workspace
        self._mapper = mapper
        self._is_any_affected = False
        # All by URI.
        self._sent: dict[str, tuple[int, list[types.Diagnostic]]] = {}
        self._states: dict[str, object] = {}
        self._from_builds: dict[str, BuildFindings] = {}
        self._of_closed: dict[str, list[types.Diagnostic]] = {}
        # Then by the project that was run.
        self._from_runs: dict[str, dict[str, list[types.Diagnostic]]] = {}

    def publish_edited(self) -> list[OpenFile]:
        """Every version that the server has caught up to gets a push. Returns the files that had one due."""
        due = [
            each for each in self._mapper.open_files.values() if self._sent.get(each.uri, (None,))[0] != each.version
        ]
        for opened in due:
            if opened.uri not in self._states and self._is_large(opened):
                self._publish(opened, with_checks=False)
            self._publish(opened)
        return due

    def _is_large(self, opened: OpenFile) -> bool:
        buffer = self._workspace.files.buffer(opened.path)
        return buffer is not None and len(buffer.text) > _LARGE_FILE

    def publish_affected(self, done: Sequence[OpenFile]) -> bool:
        """Returns whether any other open file is now read differently, counting calls that were interrupted."""
        version = None
        # Reading one file can show that it imports another.
        while version != self._workspace.index.version:
            version = self._workspace.index.version
            for opened in self._mapper.open_files.values():
                self._workspace.files.give_way()
                state, is_calling = self._state(opened)
                is_changed = state != self._states.get(opened.uri)
                self._is_any_affected |= is_changed
                if is_changed or (is_calling and opened not in done):
                    self._publish(opened)
        is_any_affected, self._is_any_affected = self._is_any_affected, False
        return is_any_affected

    def publish_builds(self) -> None:
        """Push again with what simulated builds show."""
        for opened in self._mapper.open_files.values():
            state, known = self._state(opened)[0], self._from_builds.get(opened.uri)
            if known and known.state == state:
                continue
            try:
                found = self._found_by_builds(opened.path)
            except Exception as error:
                self._crashes.report(f"simulate the builds of {opened.path}", Crash.of(error))
                found = []
            self._from_builds[opened.uri] = BuildFindings(self._mapper, found[:MOST_PER_FILE], state)
            if found or known:
                with self._workspace.giving_way(lambda: None):  # nothing would come back to this push
                    self._publish(opened)

    def _found_by_builds(self, path: str) -> list[Diagnostic]:
        every = diagnostics(self._workspace, path)
        quick = {(each.span, each.code, each.severity) for each in diagnostics(self._workspace, path, False)}
        return [each for each in every if (each.span, each.code, each.severity) not in quick]

    def shows_build_finding(self, path: str, start: int, end: int) -> bool:
        opened = self._mapper.open_file(path)
        known = self._from_builds.get(opened.uri) if opened else None
        return known is not None and known.touches(start, end)

    def move(self, path: str, start: int, end: int, length: int) -> None:
        if (opened := self._mapper.open_file(path)) and opened.uri in self._from_builds:
            self._from_builds[opened.uri].move(start, end, length)

    def _state(self, opened: OpenFile) -> tuple[object, bool]:
        """All that a file's diagnostics depend on, and whether they also depend on projects that it calls."""
        try:
            analyses = [view.analysis for view in self._workspace.views(opened.path)]
            is_calling = any(each.resolver.foreign() for each in analyses)
        except Exception:  # `_publish` reports it; the other files must still be served
            analyses, is_calling = [], False
        return (self._workspace.index.version, [(each, each.revision) for each in analyses]), is_calling

    def _publish(self, opened: OpenFile, with_checks: bool = True) -> None:
        try:
            found = diagnostics(self._workspace, opened.path, with_builds=False, with_checks=with_checks)
            converted = [self._mapper.diagnostic(each) for each in capped(found)]
            if (known := self._from_builds.get(opened.uri)) and (buffer := self._workspace.files.buffer(opened.path)):
                later = known.placed_in(buffer)
                # A build can show that a problem which the other checks found is certain.
                places = {(str(each.range), each.code) for each in later}
                converted = [each for each in converted if not places or (str(each.range), each.code) not in places]
                converted += later
        except Exception as error:
            crash = Crash.of(error)
            self._crashes.report(f"check {opened.path}", crash)
            # An empty list would say that the file is fine.
            first_line = types.Range(types.Position(0, 0), types.Position(1, 0))
            message = crash_message("check this file", crash.cause)
            converted = [types.Diagnostic(first_line, message, types.DiagnosticSeverity.Warning, source=SOURCE)]
        sent = opened.version, [*converted, *self._reported(opened.uri)]
        if self._sent.get(opened.uri) != sent:
            self._sent[opened.uri] = sent
            self._send(opened.uri, sent[1], opened.version)
        # With no state, `publish_affected` comes back to the file.
        self._states[opened.uri] = self._state(opened)[0] if with_checks else None

    def _send(self, uri: str, found: list[types.Diagnostic], version: int | None = None) -> None:
        self._server.push_diagnostics(uri, found, version)

    def note_edit(self, opened: OpenFile) -> None:
        """What a run reported is about the text as it was."""
        self._from_runs.pop(opened.uri, None)
        self._sent.pop(opened.uri, None)

    def note_opening(self, opened: OpenFile) -> None:
        self.note_edit(opened)
        self._from_builds.pop(opened.uri, None)
        if (uri := self._mapper.closed_uri(opened.path)) != opened.uri and uri in self._of_closed:
            self._send(uri, [])

    def clear(self, opened: OpenFile) -> None:
        self.note_opening(opened)
        self._states.pop(opened.uri, None)
        uri = self._mapper.closed_uri(opened.path)
        is_replaced = uri in self._of_closed and not self._mapper.open_file(opened.path)
        if not is_replaced or uri != opened.uri:
            self._send(opened.uri, [])
        if is_replaced:
            self._send_closed(uri)

    def show_closed(self, by_path: dict[str, list[types.Diagnostic]]) -> None:
        """Replace what the check of the workspace found. That of an open file waits until the file is closed."""
        old, self._of_closed = self._of_closed, {self._mapper.closed_uri(path): by_path[path] for path in by_path}
        for uri in sorted({*old, *self._of_closed}):
            if old.get(uri) != self._of_closed.get(uri) and not self._mapper.open_file(self._mapper.path_of(uri)):
                self._send_closed(uri)

    def _send_closed(self, uri: str) -> None:
        self._send(uri, [*self._of_closed.get(uri, ()), *self._reported(uri)])

    def _reported(self, uri: str) -> list[types.Diagnostic]:
        """Two builds of one library report the same problem."""
        every = (each for found in self._from_runs.get(uri, {}).values() for each in found)
        return list({(str(each.range), each.message): each for each in every}.values())

    def show_run(self, entry: str, by_uri: dict[str, list[types.Diagnostic]]) -> None:
        """Replace what earlier runs of this project reported. Other builds keep their problems."""
        build = self._workspace.files.identity(entry)
        touched = {*by_uri, *(uri for uri, builds in self._from_runs.items() if builds.pop(build, None))}
        for uri, found in by_uri.items():
            self._from_runs.setdefault(uri, {})[build] = found
        for uri in sorted(touched):
            if opened := self._mapper.open_file(self._mapper.path_of(uri)):
                self._publish(opened)
            else:
                self._send_closed(uri)
