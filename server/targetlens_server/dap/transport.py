"""Messages in and out, and the end of the process."""

from __future__ import annotations

import contextlib
import itertools
import os
import queue
import sys
import threading
import time
from collections.abc import Iterator

from targetlens_server.dap.arguments import RefusalError, optional, required
from targetlens_server.dap.session import Opener, Session
from targetlens_server.dap.variables import Json
from targetlens_server.framing import NOT_JSON, Framer, framed
from targetlens_server.workers.wire import Crash, claim_standard_streams

_SECONDS_TO_LEAVE = 5.0
_END = object()


def serve(open_build: Opener) -> None:
    """Speak the protocol on standard input and output until the client leaves."""
    reader, writer = claim_standard_streams()
    inbox: queue.SimpleQueue[object] = queue.SimpleQueue()
    threading.Thread(target=_read, args=(reader, inbox), name="reader", daemon=True).start()
    session, numbers = Session(open_build), itertools.count(1)
    with contextlib.suppress(OSError), writer:
        while not session.has_ended and (message := inbox.get()) is not _END:
            writer.write(b"".join(framed({"seq": next(numbers), **each}) for each in replies(session, message)))
            writer.flush()


def _read(reader: int, inbox: queue.SimpleQueue[object]) -> None:
    framer = Framer()
    with contextlib.suppress(OSError):
        while data := os.read(reader, 1 << 20):
            for message in framer.feed(data):
                inbox.put(message)
    inbox.put(_END)
    # The client has left. If a simulation is too busy to notice, the process ends without it.
    time.sleep(_SECONDS_TO_LEAVE)
    os._exit(0)


def replies(session: Session, message: object) -> Iterator[Json]:
    """The response and then the events, without their `seq`."""
    if not isinstance(message, dict) or type(message.get("seq")) is not int:
        problem = "is not JSON" if message is NOT_JSON else 'is not an object with a "seq"'
        session.events.append(
            ("output", {"category": "important", "output": f"A message {problem}, and is ignored.\n"})
        )
    elif message.get("type") not in ("response", "event"):
        command = message.get("command")
        heading = {
            "type": "response",
            "request_seq": message["seq"],
            "command": command if type(command) is str else "",
        }
        yield heading | _outcome(session, message)
    yield from ({"type": "event", "event": name, "body": body} for name, body in session.events)
    session.events.clear()


def _outcome(session: Session, request: Json) -> Json:
    try:
        body = session.handle(required(request, "command", str), optional(request, "arguments", {}))
    except RefusalError as error:
        cause = str(error)
    except Exception as error:
        crash = Crash.of(error)
        sys.stderr.write(f"{crash.traceback}\n")
        cause = f"targetlens met an internal error. Please report it. {crash.cause}"
    else:
        return {"success": True, **({} if body is None else {"body": body})}
    # With no `error` in the body, clients show the message as it is, and take no braces in it for variables.
    return {"success": False, "message": cause, "body": {}}
