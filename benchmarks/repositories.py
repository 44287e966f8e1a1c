"""The command line on many .NET projects, beside `dotnet` and an earlier release."""

import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks import inputs
from benchmarks.commands import TARGETLENS, Words, medians
from benchmarks.table import Row

_MEMBERS = 30
_LIBRARIES = 48


class RepositoryBench:
    """`release` is the `targetlens` program of an earlier release."""

    def __init__(self, scratch: Path, release: Path | None) -> None:
        self._scratch = scratch
        self._release = release

    def solution_plan(self) -> Iterator[Row]:
        dotnet = shutil.which("dotnet")
        if dotnet is None:
            print("The row against `dotnet build` is left out. Put dotnet on the PATH.", file=sys.stderr)
            return
        solution = inputs.solution(self._scratch / "solution", _MEMBERS)
        build: Words = [dotnet, "build", solution, "--disable-build-servers"]
        subprocess.run(build, stdout=subprocess.DEVNULL, check=True)
        times = medians([TARGETLENS, "plan", solution], [*build, "--no-restore"], 3)
        yield Row(f"`plan` of a {_MEMBERS}-project solution against `dotnet build` with nothing to do", *times, 0.33)

    def library_check(self) -> Iterator[Row]:
        if self._release is None:
            print("The rows against an earlier release are left out. Pass --release.", file=sys.stderr)
            return
        folder = inputs.library_repository(self._scratch / "checked", _LIBRARIES)
        times = medians([TARGETLENS, "check", folder], [self._release, "check", folder], 3)
        yield Row(f"`check` of {_LIBRARIES} five-framework projects against the first release", *times, 0.7)
