"""A debugger's step in an SDK-style build, beside the floor server's keystroke."""

import itertools
import statistics
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks import inputs
from benchmarks.editor import Typist, started, turn_about
from benchmarks.table import Row
from tests.support.debugger import DebuggerProcess

_PROJECT = inputs.SDK_PROJECT.replace(
    "</Project>", '<Target Name="Stamp" BeforeTargets="CoreCompile">\n<Message Text="$(Version)"/>\n</Target></Project>'
)


def step(debugger: DebuggerProcess, command: str) -> float:
    """Until an editor has what it draws at a stop: the stack, the scopes and the first of them."""
    began = time.perf_counter()
    debugger.request(command, threadId=1)
    debugger.request("stackTrace", threadId=1)
    first = debugger.request("scopes", frameId=1)["scopes"][0]
    debugger.request("variables", variablesReference=first["variablesReference"])
    return (time.perf_counter() - began) * 1000


class DebuggerBench:
    def __init__(self, scratch: Path, typed: Path, floor: Path) -> None:
        self._project = inputs.write(scratch / "stepped" / "App.csproj", _PROJECT)
        self._typed = typed
        self._floor = (sys.executable, str(floor))

    def debugger_step(self) -> Iterator[Row]:
        # Among the user's few lines each step passes thousands of the SDK's, and turns back before the build ends.
        for where, is_just_my_code, run in (("over the SDK", True, 4), ("in the SDK", False, 60)):
            commands = itertools.cycle(["stepIn"] * run + ["stepBack"] * run)
            with DebuggerProcess(validates=False) as debugger, started(self._floor) as peer:
                debugger.launch(self._project, stopOnEntry=True, justMyCode=is_just_my_code)
                typist = Typist(peer, self._typed, '<Message Text="[A-Za-z]')
                times = turn_about(lambda: step(debugger, next(commands)), typist.keystroke)  # noqa: B023
            yield Row(f"debugger step {where}, forwards or back, median", *map(statistics.median, times), 3)
