"""A progress bar in the editor, for clients that have one."""

from __future__ import annotations

import uuid
from collections.abc import Callable
from concurrent.futures import Future

from lsprotocol import types
from pygls.lsp.server import LanguageServer


class Progress:
    """Nothing waits for the client: until it has accepted the bar, reports are only remembered."""

    def __init__(
        self,
        server: LanguageServer,
        title: str,
        on_cancel: Callable[[], object] | None = None,
        token: int | str | None = None,
    ) -> None:
        self._server = server
        self._begin = types.WorkDoneProgressBegin(title=title, cancellable=on_cancel is not None)
        self._on_cancel = on_cancel
        self._token = token if token is not None else str(uuid.uuid4())
        self._is_shown = False
        self._end: types.WorkDoneProgressEnd | None = None
        window = server.client_capabilities.window
        if token is not None:
            self._show()
        elif window and window.work_done_progress:
            server.window_work_done_progress_create(types.WorkDoneProgressCreateParams(self._token)).add_done_callback(
                self._accepted
            )

    @classmethod
    def at_once(
        cls, server: LanguageServer, title: str, on_cancel: Callable[[], object], token: str
    ) -> Progress | None:
        """For work that keeps the server from reading the client's answer. Clients take messages in order."""
        window = server.client_capabilities.window
        if not (window and window.work_done_progress):
            return None
        server.window_work_done_progress_create(types.WorkDoneProgressCreateParams(token))
        return cls(server, title, on_cancel, token)

    def _accepted(self, answer: Future[None]) -> None:
        if not answer.cancelled() and answer.exception() is None:
            self._show()

    def _show(self) -> None:
        self._is_shown = True
        self._server.work_done_progress.begin(self._token, self._begin)
        if on_cancel := self._on_cancel:
            self._server.work_done_progress.tokens[self._token].add_done_callback(lambda _: on_cancel())
        if self._end:
            self.end(self._end.message)

    def report(self, message: str, percentage: int | None = None) -> None:
        if self._is_shown:
            report = types.WorkDoneProgressReport(
                cancellable=self._begin.cancellable, message=message, percentage=percentage
            )
            self._server.work_done_progress.report(self._token, report)
        else:
            self._begin.message, self._begin.percentage = message, percentage

    def end(self, message: str | None = None) -> None:
        self._end = types.WorkDoneProgressEnd(message=message)
        if self._is_shown:
            self._server.work_done_progress.end(self._token, self._end)
            self._server.work_done_progress.tokens.pop(self._token, None)
