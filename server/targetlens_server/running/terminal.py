"""A run that has the terminal to itself: its colours, its input and Ctrl+C."""

from __future__ import annotations

import contextlib
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator

from targetlens.model.tool import Command
from targetlens_server.running.tree import POLL_SECONDS, ProcessTree

_PRESSES_LEFT_TO_THE_TOOL = 2


def run_in_terminal(command: Command, output: int | None = None, on_signal: Callable[[], None] = lambda: None) -> int:
    """The tool's exit status. A signal that ends this process ends the whole tree. Raises `CannotRunError`."""
    tree = ProcessTree(command, is_captured=False, output=output)
    with _signals_caught(on_signal) as stops:
        # On Windows, no handler would run during one long wait.
        while not stops and tree.root.poll() is None:
            time.sleep(POLL_SECONDS)
    if stops:
        tree.end()
        while not tree.has_ended():
            time.sleep(POLL_SECONDS)
        return 128 + stops[0]
    tree.release()
    return tree.wait()


@contextlib.contextmanager
def _signals_caught(notify: Callable[[], None]) -> Iterator[list[int]]:
    """Gives the signals that ask for a stop. An exception could come while `Popen.poll` holds its lock, and keep it."""
    stops: list[int] = []
    presses = 0

    def on_signal(number: int, _frame: object) -> None:
        nonlocal presses
        notify()
        # The terminal sends Ctrl+C to the tool as well, which should get the chance to stop in its own way.
        if number == signal.SIGINT and _is_in_foreground() and presses < _PRESSES_LEFT_TO_THE_TOOL:
            presses += 1
        else:
            stops.append(number)

    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    former = {number: signal.signal(number, on_signal) for number in numbers}
    try:
        yield stops
    finally:
        for number, handler in former.items():
            signal.signal(number, handler)


def _is_in_foreground() -> bool:
    if sys.platform == "win32":
        return True
    try:
        with open(os.ctermid(), "rb", buffering=0) as terminal:
            return os.tcgetpgrp(terminal.fileno()) == os.getpgrp()
    except OSError:
        return False
