"""The one place where offsets and paths become the protocol's positions and URIs, and back."""

from __future__ import annotations

from dataclasses import dataclass

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from targetlens.model import Code, Diagnostic
from targetlens.syntax import Span
from targetlens.syntax.lines import Encoding, LineIndex
from targetlens.workspace.workspace import Workspace
from targetlens_server.lsp import uris
from targetlens_server.lsp.links import FolderLinks
from targetlens_server.manual import explanation_uri
from targetlens_server.workers.problems import Place, Problem

SOURCE = "targetlens"


@dataclass
class OpenFile:
    uri: str
    path: str
    version: int


class Mapper:
    def __init__(self, workspace: Workspace) -> None:
        self.encoding: Encoding = "utf-16"
        # By the identity of the file.
        self.open_files: dict[str, OpenFile] = {}
        self.links = FolderLinks(workspace.host)
        self._workspace = workspace

    def path_of(self, uri: str) -> str | None:
        """A buffer that was never saved stands in the working folder."""
        host = self._workspace.host
        if uri.startswith("untitled:"):
            return host.absolute(host.name_of(uri.removeprefix("untitled:")))
        path = uris.to_path(host, uri)
        return path and self.links.inward(path)

    def open_file(self, path: str | None) -> OpenFile | None:
        return self.open_files.get(self._workspace.files.identity(path)) if path else None

    def path(self, uri: str) -> str:
        """Of a document that is open or on the disk."""
        path = self.path_of(uri)
        if path is None or not (self.open_file(path) or self._workspace.host.is_file(path)):
            raise JsonRpcInvalidParams(f"The document {uri} is not open, and is not a file.")
        return path

    def uri(self, path: str) -> str:
        """As the client spells it, if it has the file open."""
        opened = self.open_file(path)
        return opened.uri if opened else self.closed_uri(path)

    def closed_uri(self, path: str) -> str:
        return uris.from_path(self._workspace.host, self.links.outward(path))

    def _lines(self, path: str) -> LineIndex:
        if buffer := self._workspace.files.buffer(path):
            return buffer.lines
        views = self._workspace.views(path)
        return views[0].document.lines if views else LineIndex("")

    def offset(self, path: str, position: types.Position) -> int:
        return self._lines(path).offset(position.line, position.character, self.encoding)

    def place(self, uri: str, position: types.Position) -> tuple[Workspace, str, int]:
        """The arguments of a feature that works at a position."""
        path = self.path(uri)
        return self._workspace, path, self.offset(path, position)

    def stretch(self, uri: str, stretch: types.Range) -> tuple[Workspace, str, int, int]:
        """The arguments of a feature that works on a range."""
        path = self.path(uri)
        return self._workspace, path, self.offset(path, stretch.start), self.offset(path, stretch.end)

    def range(self, span: Span) -> types.Range:
        position = span.document.lines.position
        start, end = position(span.start, self.encoding), position(span.end, self.encoding)
        return types.Range(types.Position(*start), types.Position(*end))

    def location(self, span: Span) -> types.Location:
        return types.Location(self.uri(span.path), self.range(span))

    def diagnostic(self, diagnostic: Diagnostic) -> types.Diagnostic:
        return self.problem(Problem.of(diagnostic, self.encoding))

    def problem(self, problem: Problem) -> types.Diagnostic:
        related = [
            types.DiagnosticRelatedInformation(types.Location(self.uri(place.path), _range(place)), message)
            for place, message in problem.related
        ]
        page = explanation_uri(problem.code)
        return types.Diagnostic(
            range=_range(problem.place),
            message=problem.message,
            severity=types.DiagnosticSeverity(problem.severity),
            code=problem.code,
            code_description=types.CodeDescription(page) if page else None,
            source=SOURCE,
            tags=[types.DiagnosticTag.Unnecessary] if problem.code == Code.UNREACHABLE_TARGET else None,
            related_information=related or None,
        )


def _range(place: Place) -> types.Range:
    return types.Range(types.Position(*place.start), types.Position(*place.end))
