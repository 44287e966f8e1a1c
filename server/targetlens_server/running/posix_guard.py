"""The owner's side of the watchdog."""

from __future__ import annotations

import contextlib
import os
import subprocess
import sys
import threading


class Guard:
    creation_flags = 0

    def __init__(self) -> None:
        # In a session of its own, it outlives a signal to the owner's whole group.
        self._watchdog = subprocess.Popen(
            [sys.executable, "-I", "-S", os.path.join(os.path.dirname(__file__), "watchdog.py")],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        assert self._watchdog.stdin is not None
        self._orders = self._watchdog.stdin
        threading.Thread(target=self._watchdog.wait, daemon=True).start()

    def adopt(self, process: subprocess.Popen[bytes]) -> None:
        self._orders.write(b"%d\n" % process.pid)

    def end(self) -> None:
        self._orders.close()

    def release(self) -> None:
        with contextlib.suppress(BrokenPipeError), self._orders:
            self._orders.write(b"release\n")

    def is_done(self) -> bool:
        return self._watchdog.returncode is not None
