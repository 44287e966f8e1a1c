"""Reading messages ahead of handling them, so that a burst of edits is analysed once and stale requests are dropped."""

from __future__ import annotations

import asyncio
import contextlib
import os
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from targetlens_server.framing import NOT_JSON, Framer, framed
from targetlens_server.lsp.priorities import REDRAWING, Interrupted, Priority, priority_of
from targetlens_server.lsp.protocol import Server
from targetlens_server.lsp.searching import progress_token, show_progress_if_slow
from targetlens_server.lsp.session import Session
from targetlens_server.workers.wire import Crash

PING = "targetlens/ping"
# A hover that is quicker than this is answered even if an edit is already waiting.
_SECONDS_OF_A_QUICK_ANSWER = 0.03
_SECONDS_OF_A_LONG_SEARCH = 0.5
_SECONDS_TO_LEAVE = 2.0


class Transport:
    def __init__(self, server: Server, session: Session, reader: int, writer: BinaryIO) -> None:
        self._server = server
        self._session = session
        self._reader = reader
        self._write = server.connect(writer)
        self._inbox: deque[object] = deque()
        self._is_initialized = self._is_shut_down = False
        self._last_handled = 0.0
        session.must_give_way = self._has_more_urgent
        session.workspace.checkpoint = self._give_way

    async def run(self) -> int:
        loop = asyncio.get_running_loop()
        self._status: asyncio.Future[int] = loop.create_future()
        threading.Thread(target=self._read, args=(loop,), name="reader", daemon=True).start()
        try:
            # Returning cancels every task that is left, which ends the builds that they run.
            return await self._status
        finally:
            self._session.scanner.stop()

    def _end(self) -> None:
        if not self._status.done():
            self._status.set_result(0 if self._is_shut_down else 1)

    def _read(self, loop: asyncio.AbstractEventLoop) -> None:
        framer = Framer()
        methods: list[object] = []
        was_shut_down = False
        with contextlib.suppress(RuntimeError):  # the loop has closed
            with contextlib.suppress(OSError):
                while types.EXIT not in methods and (data := os.read(self._reader, 1 << 20)):
                    if messages := framer.feed(data):
                        methods = [_part(each, "method") for each in messages]
                        was_shut_down = was_shut_down or types.SHUTDOWN in methods
                        self._inbox.extend(messages)
                        loop.call_soon_threadsafe(self._drain)
            loop.call_soon_threadsafe(self._end)
        # The client has left. If the event loop is too busy to notice, the process ends without it.
        time.sleep(_SECONDS_TO_LEAVE)
        os._exit(0 if was_shut_down else 1)

    def _drain(self) -> None:
        while self._inbox and not self._status.done():
            with self._surviving():
                self._handle(self._inbox.popleft())
        if self._is_initialized and not self._is_shut_down:
            with self._surviving():
                self._session.catch_up()

    @contextlib.contextmanager
    def _surviving(self) -> Iterator[None]:
        try:
            yield
        except BrokenPipeError:
            self._end()
        except Exception as error:
            self._server.on_crash(Crash.of(error))

    def _handle(self, message: object) -> None:
        if message is NOT_JSON:
            return self._refuse(None, types.ErrorCodes.ParseError, "The message is not JSON.")
        if not isinstance(message, dict):
            return self._refuse(None, types.ErrorCodes.InvalidRequest, "The message is not an object.")
        method, number = message.get("method"), message.get("id")
        is_response = "method" not in message and ("result" in message or "error" in message)
        if not isinstance(number, int | str | None):
            return self._refuse(None, types.ErrorCodes.InvalidRequest, "The id is neither a number nor a string.")
        if message.get("jsonrpc") != "2.0" or not (is_response or isinstance(method, str)):
            return self._refuse(number, types.ErrorCodes.InvalidRequest, "The message is not JSON-RPC 2.0.")
        if method == types.EXIT:
            return self._end()
        is_request = number is not None and not is_response
        if method == PING and is_request:
            return self._reply(number, result=None)
        if refusal := None if is_response else self._refusal(message, is_request):
            return self._refuse(number, *refusal) if is_request else None
        if is_request and isinstance(uri := _uri(message), str):
            if uri in self._session.foreign_uris:
                return self._reply(number, result=None)
            self._session.bring_forward(uri)
        try:
            structured = self._server.structure(message)
        except JsonRpcException:
            reason = f"The parameters do not fit {method}."
            return self._refuse(number, types.ErrorCodes.InvalidParams, reason) if is_request else None
        self._is_initialized = self._is_initialized or method == types.INITIALIZE
        self._is_shut_down = self._is_shut_down or method == types.SHUTDOWN
        self._last_handled = time.monotonic()
        if is_request and (priority := priority_of(method, is_request)) < Priority.TYPING:
            return self._dispatch_giving_way(message, structured, priority)
        return self._server.dispatch(structured)

    def _dispatch_giving_way(self, message: dict[str, Any], structured: object, priority: Priority) -> None:
        """A request that is interrupted goes to the end of the queue, unless its document is about to change."""
        try:
            with self._session.giving_way(priority, _SECONDS_OF_A_QUICK_ANSWER * (priority is Priority.POINTING)):
                self._server.dispatch(structured)
        except Interrupted:
            # First, so that no edit can slip in ahead of it unseen.
            self._inbox.append(message)
            if refusal := self._overtaking(message["id"], lambda uri: uri == _uri(message)):
                self._inbox.remove(message)
                self._refuse(message["id"], *refusal)

    def _has_more_urgent(self, priority: Priority) -> bool:
        return bool(self._inbox) and any(
            priority_of(_part(each, "method"), _part(each, "id") is not None) > priority
            or _cancels(each, self._server.current_request)
            for each in list(self._inbox)
        )

    def _refusal(self, message: dict[str, Any], is_request: bool) -> tuple[int, str] | None:
        method = message["method"]
        if self._is_shut_down:
            return types.ErrorCodes.InvalidRequest, "The server is shutting down."
        if not self._is_initialized and method != types.INITIALIZE:
            return types.ErrorCodes.ServerNotInitialized, "The server has not been initialized."
        if self._is_initialized and method == types.INITIALIZE:
            return types.ErrorCodes.InvalidRequest, "The server has already been initialized."
        if not is_request:
            return None
        if not self._server.handles(method) or types.METHOD_TO_TYPES.get(method, (None, None))[1] is None:
            return types.ErrorCodes.MethodNotFound, f"There is no request {method}."
        return self._overtaking(message["id"], lambda uri: method in REDRAWING and uri == _uri(message))

    def _overtaking(self, number: object, minds_edit_of: Callable[[object], bool]) -> tuple[int, str] | None:
        """Why a message that is waiting makes the answer to a request worthless, if one does."""
        for later in list(self._inbox):
            if _cancels(later, number):
                return types.LSPErrorCodes.RequestCancelled, "The request was cancelled."
            if _part(later, "method") == types.TEXT_DOCUMENT_DID_CHANGE and minds_edit_of(_uri(later)):
                return types.LSPErrorCodes.ContentModified, "The document has changed since."
        return None

    def _give_way(self) -> None:
        """Ends a search that is cancelled, or a long one that an edit has overtaken. A short one is as good as done."""
        show_progress_if_slow()
        is_long = time.monotonic() - self._last_handled > _SECONDS_OF_A_LONG_SEARCH
        if refusal := self._overtaking(self._server.current_request, lambda _: is_long):
            raise JsonRpcException(refusal[1], refusal[0])

    def _refuse(self, number: int | str | None, code: int, reason: str) -> None:
        self._reply(number, error={"code": int(code), "message": reason})

    def _reply(self, number: int | str | None, **outcome: object) -> None:
        self._write(framed({"jsonrpc": "2.0", "id": number, **outcome}))


def _part(message: object, *keys: str) -> object:
    for key in keys:
        message = message.get(key) if isinstance(message, dict) else None
    return message


def _cancels(message: object, number: object) -> bool:
    if _part(message, "method") == types.WINDOW_WORK_DONE_PROGRESS_CANCEL:
        return _part(message, "params", "token") == progress_token(number)
    return _part(message, "method") == types.CANCEL_REQUEST and _part(message, "params", "id") == number


def _uri(message: object) -> object:
    return _part(message, "params", "textDocument", "uri")
