"""What each command costs when its input is ten times the size."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks import inputs
from benchmarks.commands import TARGETLENS, Words, medians, megabytes
from benchmarks.table import Row
from tests.support.debugger import DebuggerProcess

_GOAL = 12
_GIT = ("git", "-c", "user.name=bench", "-c", "user.email=bench@example.invalid", "-c", "commit.gpgsign=false")
# Makes an input of some size in a folder, and gives the arguments that work on it.
_Maker = Callable[[Path, int], Words]


def _build(folder: Path, kilobytes: int) -> Path:
    return inputs.write(folder / "a.proj", inputs.msbuild_build(kilobytes * 1000))


def _chain(folder: Path, count: int) -> Words:
    return ["plan", inputs.write(folder / "build.xml", inputs.chain(count))]


def _ring(folder: Path, count: int) -> Words:
    for number in range(count):
        text = f'<Project><Import Project="f{(number + 1) % count}.proj"/><Target Name="T{number}"/></Project>'
        inputs.write(folder / f"f{number}.proj", text)
    return ["check", folder]


def _solution(folder: Path, count: int) -> Words:
    for number in range(count):
        inputs.write(folder / f"P{number}.csproj", '<Project><Target Name="Build"/></Project>')
    members = "".join(f'<Project Path="P{number}.csproj"/>\n' for number in range(count))
    return ["plan", inputs.write(folder / "All.slnx", f"<Solution>\n{members}</Solution>\n")]


def _response_file(folder: Path, count: int) -> Words:
    inputs.write(folder / "Directory.Build.rsp", "".join(f"-p:Name{number}=1\n" for number in range(count)))
    return ["plan", _build(folder, 1)]


def _baseline(folder: Path, count: int) -> Words:
    targets = "".join(f'<target name="t{number}" depends="missing{number}"/>\n' for number in range(count))
    path, baseline = inputs.write(folder / "build.xml", f"<project>\n{targets}</project>\n"), folder / "baseline.json"
    subprocess.run([TARGETLENS, "check", path, "--write-baseline", baseline], capture_output=True, check=True)
    return ["check", path, "--baseline", baseline]


def _diff(folder: Path, kilobytes: int) -> Words:
    path = _build(folder, kilobytes)
    for words in (["init"], ["add", "."], ["commit", "-m", "Start"]):
        subprocess.run([*_GIT, *words], cwd=folder, capture_output=True, check=True)
    inputs.write(path, path.read_text().replace("build/part-0<", "build/first<"))
    return ["diff", "--base", "HEAD", path]


_CASES: tuple[tuple[str, int, _Maker], ...] = (
    ("`plan` of {} targets", 2000, _chain),
    ("`check` of {} files", 200, lambda folder, count: ["check", inputs.ant_repository(folder, count)]),
    ("`check` of {} KB", 400, lambda folder, size: ["check", _build(folder, size)]),
    ("`check` of a ring of {} imports", 120, _ring),
    ("`check` with a baseline of {} findings", 300, _baseline),
    ("`plan` of a solution of {} projects", 100, _solution),
    ("`plan` with a response file of {} lines", 1000, _response_file),
    ("`plan --tasks` of {} KB", 400, lambda folder, size: ["plan", "--tasks", _build(folder, size)]),
    ("`explain` in {} KB", 400, lambda folder, size: ["explain", _build(folder, size), "Out0"]),
    ("`diff` of {} KB", 100, _diff),
)


def _milliseconds_to_first_stop(path: Path) -> float:
    began = time.perf_counter()
    with DebuggerProcess(validates=False) as debugger:
        debugger.launch(path, stopOnEntry=True)
        return (time.perf_counter() - began) * 1000


class GrowthBench:
    def __init__(self, scratch: Path) -> None:
        self._folder = scratch / "grown"

    def growth(self) -> Iterator[Row]:
        for number, (what, size, make) in enumerate(_CASES):
            large, small = ([TARGETLENS, *make(self._folder / f"{number}-{n}", n)] for n in (10 * size, size))
            label = f"{what.format(f'{10 * size:,}')} against {size:,}"
            yield Row(f"{label}, time", *medians(large, small, 3), _GOAL)
            if sys.platform != "win32":
                yield Row(f"{label}, memory", megabytes(large), megabytes(small), _GOAL, "MB")
        times = [_milliseconds_to_first_stop(_build(self._folder / f"stepped-{n}", n)) for n in (4000, 400)]
        yield Row("the debugger's start in 4,000 KB against 400, time", times[0], times[1], _GOAL)
