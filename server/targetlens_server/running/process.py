"""A run whose output is read, for the language server."""

from __future__ import annotations

import asyncio
import contextlib
import threading
from collections.abc import Callable

from targetlens.model.tool import Command
from targetlens_server.running.lines import LineSplitter
from targetlens_server.running.tree import POLL_SECONDS, ProcessTree

_CHUNK_BYTES = 4096
_CHUNKS_AHEAD = 4
# A daemon that the build started may hold the pipe open, and write to it, for ever. Once the tool has ended, only
# so much more is read, and only so long is waited in all.
_BYTES_AFTER_EXIT = 2 * 1024 * 1024
_SECONDS_AFTER_EXIT = 1.0


async def run_streaming(command: Command, on_line: Callable[[str], None]) -> int:
    """Run a tool, hand each line of its two outputs to `on_line` on the event loop, and return its exit status.

    Cancelling ends the whole process tree, as does an exception from `on_line` or the end of this process.
    Raises `CannotRunError`.
    """
    tree = ProcessTree(command, is_captured=True)
    try:
        status = await _Output(tree).follow(on_line)
    except BaseException as stop:
        tree.end()
        while isinstance(stop, Exception | asyncio.CancelledError) and not tree.has_ended():
            await asyncio.sleep(POLL_SECONDS)
        raise
    tree.release()
    return status


class _Output:
    """Threads do the waiting, since they work with every event loop on every system."""

    def __init__(self, tree: ProcessTree) -> None:
        self._tree = tree
        self._loop = asyncio.get_running_loop()
        # Chunks, an empty one at the end of the output, and the exit status at any point.
        self._events: asyncio.Queue[bytes | int] = asyncio.Queue()
        # A tool that writes faster than the editor reads has to wait, rather than fill our memory.
        self._room = threading.Semaphore(_CHUNKS_AHEAD)
        self._is_wanted = True

    async def follow(self, on_line: Callable[[str], None]) -> int:
        for work in (self._read, lambda: self._post(self._tree.wait())):
            threading.Thread(target=work, daemon=True).start()
        splitter = LineSplitter()
        status, is_open = None, True
        bytes_left, seconds_left = _BYTES_AFTER_EXIT, _SECONDS_AFTER_EXIT
        try:
            while status is None or (is_open and bytes_left > 0 and (seconds_left > 0 or not self._events.empty())):
                began = self._loop.time()
                if (event := await self._next_event(None if status is None else seconds_left)) is None:
                    is_open = False
                elif isinstance(event, int):
                    status = event
                else:
                    is_open = bool(event)
                    if status is not None:
                        bytes_left -= len(event)
                        seconds_left -= self._loop.time() - began
                    for line in splitter.feed(event):
                        on_line(line)
                    self._room.release()
                    await asyncio.sleep(0)
        finally:
            self._is_wanted = False
            self._room.release()
        for line in splitter.finish():
            on_line(line)
        return status

    async def _next_event(self, seconds: float | None) -> bytes | int | None:
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                return await self._events.get()
        # The loop may only have been busy with other work.
        return None if self._events.empty() else self._events.get_nowait()

    def _read(self) -> None:
        """To the very end, even when nobody listens any more: a daemon would die of a closed pipe."""
        pipe = self._tree.root.stdout
        assert pipe is not None
        with pipe, contextlib.suppress(OSError):
            while chunk := pipe.read(_CHUNK_BYTES):
                if self._is_wanted:
                    self._room.acquire()
                    self._post(chunk)
        self._post(b"")

    def _post(self, event: bytes | int) -> None:
        with contextlib.suppress(RuntimeError):  # the loop is closed
            self._loop.call_soon_threadsafe(self._events.put_nowait, event)
