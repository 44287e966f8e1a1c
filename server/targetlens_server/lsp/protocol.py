"""The only module that reaches below the documented surface of pygls, which is why its minor version is pinned.

- Its own loop handles each message as it is read. `Transport` reads ahead instead, so it needs `connect`,
  `structure`, `dispatch`, `handles` and `current_request`.
- It keeps a second copy of each document, and splits all of it into lines on every keystroke.
- It does not pass a cancellation, or the token for progress, on to a command.
"""

from __future__ import annotations

import enum
import inspect
import logging
import sys
from collections.abc import Callable
from typing import Any, BinaryIO, cast

from cattrs import Converter
from lsprotocol import types
from pygls.exceptions import FeatureRequestError, JsonRpcException, JsonRpcInvalidParams
from pygls.io_ import StdoutWriter
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, default_converter, lsp_method

from targetlens import __version__
from targetlens_server.framing import framed
from targetlens_server.workers.wire import Crash


class _Protocol(LanguageServerProtocol):
    progress_token: int | str | None = None

    @lsp_method(types.TEXT_DOCUMENT_DID_OPEN)
    def lsp_text_document__did_open(self, params: types.DidOpenTextDocumentParams) -> None:
        self.fm.features[types.TEXT_DOCUMENT_DID_OPEN](params)

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: types.DidChangeTextDocumentParams) -> None:
        self.fm.features[types.TEXT_DOCUMENT_DID_CHANGE](params)

    @lsp_method(types.TEXT_DOCUMENT_DID_CLOSE)
    def lsp_text_document__did_close(self, params: types.DidCloseTextDocumentParams) -> None:
        self.fm.features[types.TEXT_DOCUMENT_DID_CLOSE](params)

    @lsp_method(types.WORKSPACE_EXECUTE_COMMAND)
    async def lsp_workspace__execute_command(self, params: types.ExecuteCommandParams) -> object:  # type: ignore[override]
        command = self.fm.commands.get(params.command)
        if command is None:
            raise JsonRpcInvalidParams(f"There is no command {params.command}.")
        self.progress_token = params.work_done_token
        result = command(params.arguments[0] if params.arguments else None)
        return await result if inspect.isawaitable(result) else result


def _tolerant_converter() -> Converter:
    converter: Converter = default_converter()  # type: ignore[no-untyped-call]
    # LSP 3.17 says not to fail on an enumeration value that a later version may have added.
    for kind in vars(types).values():
        if isinstance(kind, enum.EnumType):
            converter.register_structure_hook(kind, _member_or_value)
    # Some clients answer null where a list is due.
    converter.register_structure_hook(
        types.ConfigurationResponse, lambda message, kind: kind(message["id"], message["result"])
    )
    return converter


def _member_or_value(value: object, kind: type[enum.Enum]) -> object:
    try:
        return kind(value)
    except ValueError:
        return value


def _is_unexpected(record: logging.LogRecord) -> bool:
    """A refusal is told in its reply, and editors often cancel a request that has just been answered."""
    if str(record.msg).startswith("Cancel notification for unknown"):
        return False
    return not (record.exc_info and isinstance(record.exc_info[1], JsonRpcException))


class Server(LanguageServer):
    def __init__(self) -> None:
        super().__init__("targetlens", __version__, protocol_cls=_Protocol, converter_factory=_tolerant_converter)
        logging.getLogger("pygls.protocol.json_rpc").addFilter(_is_unexpected)
        # For an exception that no reply tells of.
        self.on_crash: Callable[[Crash], None] = lambda crash: None

    def connect(self, writer: BinaryIO) -> Callable[[bytes], None]:
        """Returns a way to write to the client past pygls."""
        stream = StdoutWriter(writer)
        self.protocol.set_writer(stream)
        self._write = stream.write
        return stream.write

    def structure(self, message: dict[str, Any]) -> Any:
        """Raises `JsonRpcException` if the parameters do not fit the method."""
        return self.protocol.structure_message(message)

    def dispatch(self, structured: Any) -> None:
        self.protocol.handle_message(structured)

    def notify(self, method: str, parameters: object) -> None:
        """For a notification of our own."""
        self.protocol.notify(method, parameters)

    def push_diagnostics(self, uri: str, found: list[types.Diagnostic], version: int | None) -> None:
        """Nearly every keystroke gets an empty list, which needs no conversion."""
        if found or version is None:
            self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, found, version))
        else:
            parameters = {"uri": uri, "diagnostics": [], "version": version}
            self._write(
                framed({"jsonrpc": "2.0", "method": types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, "params": parameters})
            )

    def handles(self, method: str) -> bool:
        return method in self.protocol.fm.features or method in self.protocol.fm.builtin_features

    @property
    def current_request(self) -> int | str | None:
        return self.protocol.msg_id

    @property
    def progress_token(self) -> int | str | None:
        """That of the command which has begun last."""
        return cast(_Protocol, self.protocol).progress_token

    def report_server_error(self, error: Exception, source: object) -> None:
        """A request's error is in its reply, and pygls has logged it."""
        if source is FeatureRequestError:
            return
        # pygls wraps the exception of a notification's handler, and calls this while it is being handled.
        original = sys.exception() or error
        if not isinstance(original, JsonRpcException):
            self.on_crash(Crash.of(original))
