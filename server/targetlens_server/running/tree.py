"""A started tool with all its descendants, none of which outlives this process unless it is released."""

from __future__ import annotations

import os
import subprocess
import sys

from targetlens.model.tool import CannotRunError, Command

if sys.platform == "win32":
    from targetlens_server.running.windows_job import Guard

    _WITHOUT_CONSOLE = subprocess.CREATE_NO_WINDOW
else:
    from targetlens_server.running.posix_guard import Guard

    _WITHOUT_CONSOLE = 0

POLL_SECONDS = 0.02


class ProcessTree:
    """Call either `end` or `release`, once."""

    def __init__(self, command: Command, is_captured: bool, output: int | None = None) -> None:
        """Raises `CannotRunError`.

        A captured tool has no input and no terminal, and one pipe for both its outputs. Any other writes both to the
        descriptor `output`, if there is one.
        """
        guard = process = None
        try:
            guard = Guard()
            process = subprocess.Popen(
                [command.program, *command.arguments],
                bufsize=0,
                cwd=command.folder,
                env={**os.environ, **command.environment},
                stdin=subprocess.DEVNULL if is_captured else None,
                stdout=subprocess.PIPE if is_captured else output,
                stderr=subprocess.STDOUT if is_captured else output,
                start_new_session=is_captured,
                creationflags=guard.creation_flags | (_WITHOUT_CONSOLE if is_captured else 0),
            )
            guard.adopt(process)
        except (OSError, ValueError) as error:
            if guard:
                guard.end()
            if process:
                process.kill()
                process.communicate()
            raise CannotRunError(f"'{command.program}' cannot be started: {_reason(command, error)}.") from error
        self._guard = guard
        self.root = process

    def end(self) -> None:
        """Returns at once; `has_ended` tells when it is done."""
        self._guard.end()

    def has_ended(self) -> bool:
        if not self._guard.is_done():
            return False
        self.root.kill()  # in case the guard itself was killed
        return self.root.poll() is not None

    def release(self) -> None:
        """What a finished build left running, such as a compiler server, was meant to stay."""
        self._guard.release()

    def wait(self) -> int:
        """The tool's exit status; as in a shell, 128 and the number of the signal if one ended it."""
        status = self.root.wait()
        return 128 - status if status < 0 else status


def _reason(command: Command, error: OSError | ValueError) -> str:
    if not os.path.isdir(command.folder):
        return f"there is no folder '{command.folder}' to run it in"
    if isinstance(error, FileNotFoundError) and os.path.isfile(command.program):
        return "the interpreter that its first line names is not there"
    return (error.strerror if isinstance(error, OSError) and error.strerror else str(error)).rstrip(".")
