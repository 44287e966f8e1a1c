"""Jobs for workers, which must be able to import them."""

import os
import time


def count(state, send):
    print("stray output")
    state.append(os.getpid())
    send(len(state))


def echo(_, send, value):
    send(value)


def fail(_, send):
    send("before")
    raise ValueError("no good")


def die(*_):
    os._exit(7)


def spin(_, send):
    send(os.getpid())
    deadline = time.monotonic() + 120
    while time.monotonic() < deadline:
        pass
