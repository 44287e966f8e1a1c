"""Telling the user of our own bugs, so that none of them looks like an empty result."""

from __future__ import annotations

import logging

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from targetlens_server.workers.wire import Crash

_LOG = logging.getLogger(__name__)


def crash_message(action: str, cause: str) -> str:
    return f"targetlens could not {action} because of an internal error ({cause}). Please report it, with the log."


class CrashReporter:
    def __init__(self, server: LanguageServer) -> None:
        self._server = server
        self._shown: set[str] = set()

    def report(self, action: str, crash: Crash) -> None:
        """One bug may hit every file and every keystroke, so each gets one message. The log has them all."""
        _LOG.error("Could not %s\n%s", action, crash.traceback or crash.cause)
        frames = [line for line in crash.traceback.splitlines() if line.startswith("  File ")]
        if (bug := frames[-1] if frames else crash.cause) not in self._shown:
            self._shown.add(bug)
            message = crash_message(action, crash.cause)
            self._server.window_show_message(types.ShowMessageParams(types.MessageType.Error, message))
