"""A process of its own that ends a tree of processes once its standard input closes. Not for Windows.

The input closes however the owner ends, even by SIGKILL. The owner writes the id of the tree's root, and a second
word if the tree is to be left alone. This runs as a bare script, so it imports only the standard library.
"""

import contextlib
import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator

assert sys.platform != "win32"

_GRACE_SECONDS = 2.0
_POLL_SECONDS = 0.02

# The ids of a living process, of its parent and of its group.
Process = tuple[int, int, int]


def processes_from_proc() -> Iterator[Process]:
    for name in filter(str.isdigit, os.listdir("/proc")):
        with contextlib.suppress(OSError, ValueError), open(f"/proc/{name}/stat", "rb") as file:
            # The program's name comes first, in parentheses, and may hold any character.
            state, parent, group = file.read().rpartition(b")")[2].split()[:3]
            if state != b"Z":
                yield int(name), int(parent), int(group)


def processes_from_ps() -> Iterator[Process]:
    words = ["/bin/ps", "-A", "-o", "pid=", "-o", "ppid=", "-o", "pgid=", "-o", "stat="]
    for line in subprocess.run(words, capture_output=True, check=True).stdout.splitlines():
        process, parent, group, state = line.split()
        if not state.startswith(b"Z"):
            yield int(process), int(parent), int(group)


def _members(root: int, known: set[int]) -> set[int]:
    """Those known that still live, the root's group, and the descendants of both, even in groups of their own."""
    children: dict[int, list[int]] = {}
    pending = []
    for process, parent, group in processes_from_proc() if sys.platform == "linux" else processes_from_ps():
        children.setdefault(parent, []).append(process)
        if process in known or group == root:
            pending.append(process)
    found = set()
    while pending:
        found.add(process := pending.pop())
        pending += children.pop(process, ())
    return found


def _end_tree(root: int) -> None:
    """Ask first, so that the tool can remove its temporary files; then insist."""
    members = {root}
    for number in (signal.SIGTERM, signal.SIGKILL):
        told: set[int] = set()
        deadline = time.monotonic() + _GRACE_SECONDS
        while (members := _members(root, members)) and time.monotonic() < deadline:
            for process in members - told:
                with contextlib.suppress(OSError):
                    os.kill(process, number)
            told |= members
            time.sleep(_POLL_SECONDS)


if __name__ == "__main__" and len(orders := sys.stdin.buffer.read().split()) == 1:
    try:
        _end_tree(int(orders[0]))
    except (OSError, ValueError, subprocess.SubprocessError):  # the processes cannot be listed here
        os.killpg(int(orders[0]), signal.SIGKILL)
