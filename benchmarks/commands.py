"""The command line, as whole processes."""

import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks import inputs
from benchmarks.table import Row
from targetlens.host import LocalHost
from targetlens.workspace.workspace import Workspace

Words = Sequence[str | Path]
TARGETLENS = shutil.which("targetlens", path=Path(sys.executable).parent) or "targetlens"
_WALK = """
import sys
from lxml import etree
for path in sys.argv[1:]:
    for element in etree.parse(path).iter():
        element.tag, element.attrib.items(), element.text
"""
# A child's peak memory starts at its parent's, so a parent as small as can be asks for it.
_PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


def milliseconds(command: Words) -> float:
    started = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
    return (time.perf_counter() - started) * 1000


def megabytes(command: Words) -> float:
    return (
        int(subprocess.run([sys.executable, "-S", "-c", _PEAK, *command], capture_output=True, check=True).stdout) / 1e6
    )


def medians(ours: Words, peer: Words, count: int = 15) -> list[float]:
    pairs = [(milliseconds(ours), milliseconds(peer)) for _ in range(count)]
    return [statistics.median(each) for each in zip(*pairs, strict=True)]


class CommandBench:
    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch

    def targets(self) -> Iterator[Row]:
        # Always a generated file: `ant -p` runs the top-level tasks of what it is given.
        path = inputs.write(self._scratch / "listed" / "build.xml", inputs.ant_build(120_000))
        if ant := shutil.which("ant"):
            yield Row(
                "`targets` against `ant -p`", *medians([TARGETLENS, "targets", path], [ant, "-p", "-f", path]), 0.2
            )

    def sdk_plan(self) -> Iterator[Row]:
        project = inputs.sdk_repository(self._scratch / "planned", 1) / "src" / "App0" / "App0.csproj"
        files = [each.path for each in Workspace(LocalHost()).load(str(project)).documents]
        times = medians([TARGETLENS, "plan", project], [sys.executable, "-c", _WALK, *files])
        yield Row(f"`plan` of an SDK-style project against lxml on its {len(files)} files", *times, 6)
        if dotnet := shutil.which("dotnet"):
            times = medians([TARGETLENS, "plan", project], [dotnet, "msbuild", project, "-targets"])
            yield Row("that `plan` against `dotnet msbuild -targets`", *times, 0.45)

    def sdk_check(self) -> Iterator[Row]:
        one, many = ([TARGETLENS, "check", inputs.sdk_repository(self._scratch / f"sdk{n}", n)] for n in (1, 1000))
        yield Row("`check` of 1,000 SDK-style projects against one", *medians(many, one, 5), 100)
        if sys.platform != "win32":
            yield Row("its memory against the bound", megabytes(many), 500, 1, "MB")
