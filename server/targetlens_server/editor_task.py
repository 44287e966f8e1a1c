"""The process of a task in VS Code. It asks the extension what to run, runs it, and reports the tool's problems back.

The other end of the channel, and its messages, are in `vscode-extension/src/taskChannel.ts`.
"""

from __future__ import annotations

import contextlib
import io
import json
import shlex
import subprocess
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from targetlens.dialects import DIALECTS
from targetlens.host import LocalHost
from targetlens.model import Severity
from targetlens.model.tool import CannotRunError, Command, Report, TargetStarted
from targetlens_server.cli.console import Console
from targetlens_server.running.mirror import mirrored
from targetlens_server.running.reports import locate
from targetlens_server.running.terminal import run_in_terminal

_NOT_STARTED = 2
_INTERRUPTED = 130


def run_task(address: str, words: Sequence[str]) -> int:
    """Returns the tool's exit status."""
    try:
        with _connect(address) as channel:

            def send(message: object) -> None:
                # The build goes on if the editor's window is reloaded.
                with contextlib.suppress(OSError):
                    data = json.dumps(message).encode() + b"\n"
                    while data:
                        data = data[channel.write(data) or 0 :]

            send(words)
            answer = json.loads(channel.readline() or '{"error": "The extension has stopped. Run the task again."}')
            if "error" in answer:
                raise CannotRunError(answer["error"])
            return _run(answer, send)
    except CannotRunError as error:
        Console(sys.stderr).complain(str(error))
        return _NOT_STARTED
    except KeyboardInterrupt:
        return _INTERRUPTED


def _connect(address: str) -> io.RawIOBase:
    try:
        if sys.platform == "win32":
            return io.FileIO(address, "r+")
        import socket

        with socket.socket(socket.AF_UNIX) as connection:
            connection.connect(address)
            return connection.makefile("rwb", buffering=0)
    except OSError as error:
        raise CannotRunError(f"The extension cannot be reached ({error}). Reload the window.") from None


def _run(answer: dict[str, Any], send: Callable[[object], None]) -> int:
    host, given = LocalHost(), answer["command"]
    host.allow_share_of(answer["project"])
    command = Command(given["program"], given["arguments"], given["folder"], given["environment"])
    reader = next(each for each in DIALECTS if each.name == given["dialect"]).tool().reader()
    console = Console(sys.stdout)
    joined = (subprocess.list2cmdline if sys.platform == "win32" else shlex.join)([command.program, *command.arguments])
    console.lines([console.paint(line, "dim") for line in (answer.get("note"), joined) if line])
    sys.stdout.flush()

    def report(events: Iterable[TargetStarted | Report]) -> None:
        for event in events:
            if isinstance(event, Report):
                path, found = locate(event, answer["project"], command.folder, host)
                place = {"file": path, "line": found.line, "column": found.column}
                send({**place, "isError": found.severity == Severity.ERROR, "message": found.message})

    # MSBuild ends with errors and the status 1 after Ctrl+C, as if the build had failed.
    interruptions: list[None] = []
    with mirrored(lambda line: report(reader.read(line))) as output:
        status = run_in_terminal(command, output, lambda: interruptions.append(None))
    report(reader.finish())
    send({"ending": "succeeded" if status == 0 else "cancelled" if interruptions else "failed"})
    return status
