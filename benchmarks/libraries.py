"""Typing in a repository of the shape that .NET libraries have."""

import re
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from pathlib import Path

from benchmarks import inputs
from benchmarks.editor import Typist, started, turn_about
from benchmarks.table import Row
from targetlens.features.diagnostics import diagnostics
from targetlens.host import LocalHost
from targetlens.workspace.workspace import Workspace
from tests.support.client import SERVER, position

_KEYSTROKES = 96
_PROJECT = "src/Library5/Library5.csproj"
# A name for the file, its path, where to type, and a property to ask about.
_PLACES = (
    ("a five-framework project", _PROJECT, "<AssemblyTitle>Library", "<Description>$(P"),
    ("a shared `Directory.Build.props`", "Directory.Build.props", "<Product>Bench", "authors of $(P"),
)


class LibraryBench:
    """The floor server types in `large_file`. `release` is the `targetlens` program of an earlier release."""

    def __init__(self, scratch: Path, large_file: Path, floor: Path, release: Path | None) -> None:
        self._scratch = scratch
        self._large_file = large_file
        self._floor = (sys.executable, str(floor))
        self._release = release

    @cached_property
    def _folder(self) -> Path:
        return inputs.library_repository(self._scratch / "libraries")

    @contextmanager
    def _typist(self, name: str, before: str, command: tuple[str, ...] = SERVER) -> Iterator[Typist]:
        with started(command, [self._folder]) as client:
            client.wait_for_scan()
            yield Typist(client, self._folder / name, re.escape(before))

    def _beside_floor(self, ours: Callable[[], float]) -> list[list[float]]:
        with started(self._floor) as peer:
            return turn_about(ours, Typist(peer, self._large_file, '<Message Text="').keystroke, _KEYSTROKES)

    def library_keystrokes(self) -> Iterator[Row]:
        for label, name, before, _ in _PLACES:
            with self._typist(name, before) as typist:
                ours, peer = map(statistics.median, self._beside_floor(typist.keystroke))
            yield Row(f"keystroke in a property's value in {label}, median", ours, peer, 3)

    def library_requests(self) -> Iterator[Row]:
        for label, name, before, asked in _PLACES:
            text = (self._folder / name).read_text()
            place = position(text, text.index(asked) + len(asked))
            for method in ("completion", "hover"):
                with self._typist(name, before) as typist:
                    times = self._beside_floor(partial(typist.keystroke_then, f"textDocument/{method}", place))
                ours, peer = (statistics.quantiles(each, n=20)[-1] for each in times)
                yield Row(f"{method} after a keystroke in {label}, 95th percentile", ours, peer, 3)

    def library_loads(self) -> Iterator[Row]:
        if self._release is None:
            print("The rows against an earlier release are left out. Pass --release.", file=sys.stderr)
            return
        for label, before in (("a target's name", '<Target Name="Stamp'), ("an import", "eng/Library")):
            with (
                self._typist(_PROJECT, before) as ours,
                self._typist(_PROJECT, before, (str(self._release), "serve")) as peer,
            ):
                now, then = map(statistics.median, turn_about(ours.keystroke, peer.keystroke, 36))
            yield Row(f"keystroke in {label} in that project against the first release, median", now, then, 1)

    def library_pause(self) -> Iterator[Row]:
        """In this process, since a server with nothing to add sends no second push."""
        workspace, path = Workspace(LocalHost()), str(self._folder / _PROJECT)
        workspace.open(path, text := Path(path).read_text())
        offset = text.index("</AssemblyTitle>")

        def after_keystroke(work: Callable[[], object]) -> float:
            workspace.edit(path, offset, offset, "x")
            diagnostics(workspace, path, with_builds=False)
            began = time.perf_counter()
            work()
            return (time.perf_counter() - began) * 1000

        second_push = partial(after_keystroke, lambda: diagnostics(workspace, path))
        plan = partial(after_keystroke, lambda: workspace.views(path)[0].project.plan([]))
        ours, peer = map(statistics.median, turn_about(second_push, plan, 5))
        yield Row("from the pause to the second push in that project against its `plan`, median", ours, peer, 1)
