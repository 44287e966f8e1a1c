"""Typing in a repository of the shape that .NET libraries have."""

import itertools
import json
import re
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from pathlib import Path

from benchmarks import inputs
from benchmarks.editor import Typist, release_server, started, turn_about
from benchmarks.table import Row
from targetlens.features.diagnostics import diagnostics
from targetlens.host import LocalHost
from targetlens.workspace.workspace import Workspace
from tests.support.client import SERVER, at, position

_KEYSTROKES = 96
_USERS = 60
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

    def _beside_floor(self, ours: Callable[[], float], count: int = _KEYSTROKES) -> list[list[float]]:
        with started(self._floor) as peer:
            return turn_about(ours, Typist(peer, self._large_file, '<Message Text="').keystroke, count)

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
        if not (release := release_server(self._release)):
            return
        for label, before in (("a target's name", '<Target Name="Stamp'), ("an import", "eng/Library")):
            with (
                self._typist(_PROJECT, before) as ours,
                self._typist(_PROJECT, before, release) as peer,
            ):
                now, then = map(statistics.median, turn_about(ours.keystroke, peer.keystroke, 36))
            yield Row(f"keystroke in {label} in that project against the first release, median", now, then, 1)

    def library_hints(self) -> Iterator[Row]:
        """The hints and the second push begin after a pause of 0.4 s, and the keystroke comes in their midst."""
        _, name, before, asked = _PLACES[0]
        text = (self._folder / name).read_text()
        place = position(text, text.index(asked) + len(asked))
        whole = {"start": position(text, 0), "end": position(text, len(text))}

        def interrupt() -> float:
            client = typist.client
            client.send(
                client.question("textDocument/inlayHint", {"textDocument": {"uri": typist.uri}, "range": whole})
            )
            time.sleep(next(waits))
            return typist.keystroke_then("textDocument/completion", place)

        waits = itertools.cycle((0.42, 0.5, 0.58, 0.66))
        with self._typist(name, before) as typist:
            ours, peer = map(statistics.median, self._beside_floor(interrupt, 20))
        yield Row("keystroke and completion in that project while its hints are worked out, median", ours, peer, 3)

    def library_references(self) -> Iterator[Row]:
        """Asked once, since the first release keeps the projects that it loads for the answer."""
        if not (release := release_server(self._release)):
            return
        folder = inputs.library_repository(self._scratch / "searched", _USERS)
        text = (folder / "Directory.Build.props").read_text()

        def search(command: tuple[str, ...]) -> tuple[float, set[str]]:
            with started(command, [folder]) as client:
                client.wait_for_scan()
                client.diagnostics(uri := client.open(folder / "Directory.Build.props"))
                question = {**at(uri, text, "<Prod"), "context": {"includeDeclaration": True}}
                began = time.perf_counter()
                found = client.request("textDocument/references", question)
                return (time.perf_counter() - began) * 1000, {json.dumps(each, sort_keys=True) for each in found}

        (now, places), (then, expected) = search(SERVER), search(release)
        assert places >= expected and len(expected) > _USERS, "a use was lost"
        yield Row(
            f"references of a property that {_USERS} such projects use against the first release", now, then, 0.25
        )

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
