"""The command line. Each command is a module with an `execute`, imported only when it is the one that runs."""

from __future__ import annotations

import gc
import sys
from collections.abc import Sequence
from importlib import import_module

from targetlens_server.cli.arguments import parse
from targetlens_server.cli.console import Console, WrongCallError
from targetlens_server.garbage import collect_rarely

_WRONG_CALL = 2
_INTERNAL_ERROR = 70
_INTERRUPTED = 130
# These load one project and end, so collecting garbage would only cost time.
_BRIEF = frozenset({"targets", "plan", "why", "explain", "graph"})


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status. Without arguments it takes the process for its own, and tunes it."""
    if arguments is not None:
        return _execute(arguments)
    words = sys.argv[1:]
    # A frozen build has no Python to start a worker with, so it starts itself.
    if words == ["--worker"]:
        import_module("targetlens_server.workers.child").main()
    # The server turns it on again once the protocol's thousands of classes are imported.
    if _BRIEF.intersection(words[:1]) or words[:1] == ["serve"]:
        gc.disable()
    elif words[:1] in (["check"], ["diff"]):
        collect_rarely()
    try:
        return _execute(words)
    except Exception:
        import traceback

        # Python's own status for this is 1, which a script would take for an error in the build.
        Console(sys.stderr).write(f"targetlens: internal error. Please report it.\n{traceback.format_exc()}")
        return _INTERNAL_ERROR
    finally:
        # Spares the interpreter's last collection, which would walk every project only to throw it away.
        gc.freeze()
        gc.enable()


def _execute(words: Sequence[str]) -> int:
    try:
        options = parse(words)
        if options is None:
            return 0
        status: int = import_module(f"{__name__}.{options.command}").execute(options)
        return status
    except WrongCallError as error:
        Console(sys.stderr).complain(*error.args)
        return _WRONG_CALL
    except KeyboardInterrupt:
        return _INTERRUPTED
