"""Putting the server together, and the messages that change its state."""

from __future__ import annotations

from concurrent.futures import Future
from typing import Any

from lsprotocol import types

from targetlens_server.lsp import commands, decorations, editing, explaining, navigating, planning, uris
from targetlens_server.lsp.protocol import Server
from targetlens_server.lsp.session import Session


def create_server() -> tuple[Server, Session]:
    server = Server()
    session = Session(server)
    server.on_crash = lambda crash: session.crashes.report("handle a message", crash)
    for module in (editing, navigating, decorations, commands, planning, explaining):
        module.register(server, session)
    _register_documents(server, session)
    _register_lifecycle(server, session)
    return server, session


def _register_documents(server: Server, session: Session) -> None:
    @server.feature(types.TEXT_DOCUMENT_DID_OPEN)
    def open_document(params: types.DidOpenTextDocumentParams) -> None:
        session.open(params.text_document.uri, params.text_document.version, params.text_document.text)

    @server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    def change_document(params: types.DidChangeTextDocumentParams) -> None:
        session.change(params.text_document.uri, params.text_document.version, params.content_changes)

    @server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def close_document(params: types.DidCloseTextDocumentParams) -> None:
        session.close(params.text_document.uri)


def _register_lifecycle(server: Server, session: Session) -> None:
    is_watching = False

    def ask_for_settings(is_change: bool) -> None:
        def take(answer: Future[Any]) -> None:
            if not answer.cancelled() and answer.exception() is None:
                sections = answer.result()
                session.configure(sections[0] if sections and isinstance(sections, list) else None, is_change)

        question = types.ConfigurationParams([types.ConfigurationItem(section="targetlens")])
        server.workspace_configuration(question).add_done_callback(take)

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
            ask_for_settings(is_change=False)
        watch_folders()

    @server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
    def change_configuration(params: types.DidChangeConfigurationParams) -> None:
        if isinstance(params.settings, dict) and "targetlens" in params.settings:
            session.configure(params.settings["targetlens"], is_change=True)
        elif session.can("workspace.configuration"):
            ask_for_settings(is_change=True)
        else:
            session.configure(params.settings, is_change=True)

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
