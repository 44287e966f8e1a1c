"""A small tree of processes that is hard to end, and ways to watch it."""

import contextlib
import time

import psutil

PATIENCE_SECONDS = 60

# A child that ignores SIGTERM, and below it a grandchild in a session of its own. Each prints its id.
STUBBORN_TREE = """
import os, signal, subprocess, sys, time
level = int(sys.argv[1]) if sys.argv[1:2] in (["1"], ["2"]) else 0
if level == 1:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
os.write(1, b"%d\\n" % os.getpid())
if level < 2:
    subprocess.Popen([sys.executable, __file__, str(level + 1)], start_new_session=level == 1)
time.sleep(120)
"""


def is_alive(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def survivors(processes, seconds=PATIENCE_SECONDS):
    """Those that are still there after a while. They are then killed, so that a failed test leaves nothing."""
    deadline = time.monotonic() + seconds
    while (alive := [each for each in processes if is_alive(each)]) and time.monotonic() < deadline:
        time.sleep(0.02)
    for process in alive:
        with contextlib.suppress(psutil.NoSuchProcess):  # it may have gone with its parent
            process.kill()
    return alive


def is_worker(process):
    with contextlib.suppress(psutil.Error, OSError):  # on Windows, a process that is just starting
        return any("workers.child" in word for word in process.cmdline())
    return False


def workers_of(parent):
    """Waits until there is one. On Windows a virtual environment puts a launcher in between."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := [*filter(is_worker, psutil.Process(parent.pid).children(recursive=True))]):
        assert time.monotonic() < deadline, "no worker was started"
        time.sleep(0.02)
    return found
