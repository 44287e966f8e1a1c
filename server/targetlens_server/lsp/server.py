"""Putting the server together, and the messages that change its state."""

from __future__ import annotations

import inspect
import logging
from collections.abc import Sequence
from typing import Any, cast

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInternalError, JsonRpcInvalidParams
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method

from targetlens import __version__
from targetlens_server.lsp import commands, decorations, editing, navigating, uris
from targetlens_server.lsp.session import Session

_LOG = logging.getLogger(__name__)


class _Protocol(LanguageServerProtocol):
    session: Session

    # pygls would keep a second copy of each document, and split all of it into lines on every keystroke.

    @lsp_method(types.TEXT_DOCUMENT_DID_OPEN)
    def lsp_text_document__did_open(self, params: types.DidOpenTextDocumentParams) -> None:
        self.session.open(params.text_document.uri, params.text_document.version, params.text_document.text)

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: types.DidChangeTextDocumentParams) -> None:
        self.session.change(params.text_document.uri, params.text_document.version, params.content_changes)

    @lsp_method(types.TEXT_DOCUMENT_DID_CLOSE)
    def lsp_text_document__did_close(self, params: types.DidCloseTextDocumentParams) -> None:
        self.session.close(params.text_document.uri)

    @lsp_method(types.WORKSPACE_EXECUTE_COMMAND)
    async def lsp_workspace__execute_command(self, params: types.ExecuteCommandParams) -> object:  # type: ignore[override]
        """pygls's own does not pass a cancellation on to the command."""
        command = self.fm.commands.get(params.command)
        if command is None:
            raise JsonRpcInvalidParams(f"There is no command {params.command}.")
        result = command(params.arguments[0] if params.arguments else None)
        return await result if inspect.isawaitable(result) else result


class _Server(LanguageServer):
    def report_server_error(self, error: Exception, source: object) -> None:
        """A request's error is in its reply. The rest belong in the log, not in the user's face."""
        if not isinstance(error, JsonRpcException) or isinstance(error, JsonRpcInternalError):
            _LOG.error("%s", getattr(error, "data", None) or error)


def create_server() -> tuple[LanguageServer, Session]:
    server = _Server("targetlens", __version__, protocol_cls=_Protocol)
    session = cast(_Protocol, server.protocol).session = Session(server)
    for module in (editing, navigating, decorations, commands):
        module.register(server, session)
    _register_lifecycle(server, session)
    return server, session


def _register_lifecycle(server: LanguageServer, session: Session) -> None:
    is_watching = False

    def ask_for_settings() -> None:
        def take(answer: Sequence[Any] | None) -> None:
            session.configure(answer[0] if answer else None)

        server.workspace_configuration(types.ConfigurationParams([types.ConfigurationItem(section="targetlens")]), take)

    def watch_folders() -> None:
        nonlocal is_watching
        if (
            session.folders
            and not is_watching
            and session.can("workspace.did_change_watched_files.dynamic_registration")
        ):
            is_watching = True
            # A build can read a file of any name, and a folder that is moved gives one event under its own.
            watchers = types.DidChangeWatchedFilesRegistrationOptions([types.FileSystemWatcher("**/*")])
            registration = types.Registration("files", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, watchers)
            server.client_register_capability(types.RegistrationParams([registration]))

    @server.feature(types.INITIALIZE)
    def initialize(params: types.InitializeParams) -> None:
        session.mapper.encoding = types.PositionEncodingKind(server.workspace.position_encoding).value
        root = params.root_uri or (params.root_path and uris.from_path(session.host, params.root_path))
        folders = [each.uri for each in params.workspace_folders or ()] or ([root] if root else [])
        session.initialize(params.initialization_options, folders)

    @server.feature(types.INITIALIZED)
    def initialized(_: types.InitializedParams) -> None:
        session.start()
        if session.can("workspace.configuration"):
            ask_for_settings()
        watch_folders()

    @server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
    def change_configuration(params: types.DidChangeConfigurationParams) -> None:
        if isinstance(params.settings, dict) and "targetlens" in params.settings:
            session.configure(params.settings["targetlens"])
        elif session.can("workspace.configuration"):
            ask_for_settings()
        else:
            session.configure(params.settings)

    @server.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
    def change_folders(params: types.DidChangeWorkspaceFoldersParams) -> None:
        session.change_folders([each.uri for each in params.event.added], [each.uri for each in params.event.removed])
        watch_folders()

    @server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
    def change_files(params: types.DidChangeWatchedFilesParams) -> None:
        session.note_disk_changes([each.uri for each in params.changes])

    @server.feature(types.TEXT_DOCUMENT_DID_SAVE)
    def save(params: types.DidSaveTextDocumentParams) -> None:
        session.note_disk_changes([params.text_document.uri])
