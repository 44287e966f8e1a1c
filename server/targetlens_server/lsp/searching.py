"""Progress for a request that searches the workspace. It appears only once the request has taken a while."""

from __future__ import annotations

import asyncio
import contextlib
import functools
import time
from collections.abc import Callable, Coroutine, Iterator
from contextvars import ContextVar
from typing import Any, TypeVar

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from targetlens_server.lsp.progress import Progress
from targetlens_server.lsp.protocol import Server

_Params = TypeVar("_Params", bound=types.ReferenceParams | types.RenameParams)
_Answer = TypeVar("_Answer")
_Handler = Callable[[_Params], Coroutine[Any, Any, _Answer]]
_QUIET_SECONDS = 0.5
_show_if_slow: ContextVar[Callable[[], None]] = ContextVar("show_if_slow", default=lambda: None)


def progress_token(request: object) -> str:
    """It tells which request a cancelled progress bar belongs to, before that message has had its turn."""
    return f"targetlens-request-{request}"


def show_progress_if_slow() -> None:
    """For the checkpoints of a search, between which the event loop does not run."""
    _show_if_slow.get()()


def with_progress(
    server: LanguageServer, title: str
) -> Callable[[_Handler[_Params, _Answer]], _Handler[_Params, _Answer]]:
    def decorate(handler: _Handler[_Params, _Answer]) -> _Handler[_Params, _Answer]:
        @functools.wraps(handler)
        async def handle(params: _Params) -> _Answer:
            with _searching(server, title, params.work_done_token):
                return await handler(params)

        return handle

    return decorate


@contextlib.contextmanager
def _searching(server: LanguageServer, title: str, given_token: int | str | None) -> Iterator[None]:
    assert isinstance(server, Server)
    task, request, started = asyncio.current_task(), server.current_request, time.monotonic()
    assert task
    progress = None if given_token is None else Progress(server, title, task.cancel, given_token)

    def show() -> None:
        nonlocal progress
        progress = progress or Progress.at_once(server, title, task.cancel, progress_token(request))

    timer = asyncio.get_running_loop().call_later(_QUIET_SECONDS, show)
    outer = _show_if_slow.set(lambda: show() if time.monotonic() - started >= _QUIET_SECONDS else None)
    try:
        yield
    finally:
        _show_if_slow.reset(outer)
        timer.cancel()
        if progress:
            progress.end()
