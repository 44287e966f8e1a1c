"""A tool's output, shown in the terminal as it comes and read line by line as well."""

from __future__ import annotations

import contextlib
import os
import sys
import threading
from collections.abc import Callable, Iterator

from targetlens_server.running.lines import LineSplitter

# A compiler server that the build leaves running holds the output open.
_SECONDS_FOR_LAST_OUTPUT = 0.5
# What the tool itself left unread is at most what a pipe or a pseudo-terminal holds, so a few reads take it all.
_MOST_LAST_READS = 40


@contextlib.contextmanager
def mirrored(take_line: Callable[[str], None]) -> Iterator[int]:
    """Gives the descriptor for the tool to write to. `take_line` is called on another thread, and not after the end."""
    source, sink = _open_output()
    splitter, lock = LineSplitter(), threading.Lock()
    reads = 0
    is_over = False

    def copy() -> None:
        nonlocal reads
        # Linux reports the end of a pseudo-terminal as an error.
        with contextlib.suppress(OSError), open(source, "rb", buffering=0) as output:
            while chunk := output.read(65536):
                with lock:
                    if is_over:
                        return
                    _show(chunk, splitter)
                    for line in splitter.feed(chunk):
                        take_line(line)
                    reads += 1

    thread = threading.Thread(target=copy, daemon=True)
    thread.start()
    try:
        yield sink
    finally:
        os.close(sink)
        at_exit = seen = reads
        while not is_over:
            thread.join(_SECONDS_FOR_LAST_OUTPUT)
            with lock:
                is_over = not thread.is_alive() or reads == seen or reads > at_exit + _MOST_LAST_READS
                seen = reads
        for line in splitter.finish():
            take_line(line)


def _open_output() -> tuple[int, int]:
    """Where the system has pseudo-terminals, the tool keeps its colours, and can hide a password that is typed."""
    if sys.platform != "win32" and sys.stdout.isatty():
        import termios
        import tty

        source, sink = os.openpty()
        tty.setraw(sink)
        termios.tcsetwinsize(sink, termios.tcgetwinsize(sys.stdout.fileno()))
        return source, sink
    return os.pipe()


def _show(chunk: bytes, splitter: LineSplitter) -> None:
    # Python takes UTF-8 for a Windows console, whatever the tool wrote.
    sys.stdout.buffer.write(splitter.decode(chunk).encode() if sys.platform == "win32" else chunk)
    sys.stdout.buffer.flush()
