"""The inside of a worker process."""

from __future__ import annotations

import faulthandler
import gc
import os
import pickle
import queue
import signal
import threading
import time
import traceback
from functools import partial
from typing import Any, BinaryIO, NoReturn

from targetlens_server.workers import wire

_SECONDS_WITHOUT_PULSE = 60.0


def main() -> NoReturn:
    """The first message makes the state, and each later one is a job."""
    reader, writer = wire.claim_standard_streams()
    # Ctrl+C in a terminal reaches us too, but it is for the parent to decide.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(50_000)
    messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(reader, messages), daemon=True).start()
    is_working = threading.Event()
    threading.Thread(target=_keep_pulse, args=(is_working,), daemon=True).start()
    make_state, state = messages.get(), None
    send = partial(_send, writer)
    while True:
        job, crash = messages.get(), None
        is_working.set()
        _pulse()
        try:
            state = make_state() if state is None else state
            job(state, send)
        except Exception as error:
            crash = wire.Crash.of(error)
        is_working.clear()
        send(wire.JobEnd(crash))


def _send(writer: BinaryIO, message: object) -> None:
    try:
        wire.write(writer, message)
    except OSError:
        os._exit(0)


def _listen(reader: int, messages: queue.SimpleQueue[Any]) -> None:
    """The input closes however the parent ends, and then so do we, even in the middle of a job."""
    try:
        with os.fdopen(reader, "rb") as stream:
            while True:
                messages.put(pickle.load(stream))
    except (EOFError, OSError, pickle.UnpicklingError):
        os._exit(0)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


def _pulse() -> None:
    """Native code that never gives up the interpreter would stop `_listen` too. This timer runs without it."""
    faulthandler.dump_traceback_later(_SECONDS_WITHOUT_PULSE, exit=True, file=2)


def _keep_pulse(is_working: threading.Event) -> None:
    while True:
        time.sleep(_SECONDS_WITHOUT_PULSE / 4)
        if is_working.is_set():
            _pulse()
        else:  # or a machine that wakes from sleep might end an idle worker
            faulthandler.cancel_dump_traceback_later()
