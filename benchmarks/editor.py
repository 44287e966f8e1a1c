"""The language server, as an editor feels it. The floor server takes the same keystrokes, turn about."""

import contextlib
import re
import shutil
import statistics
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import psutil

from benchmarks import inputs
from benchmarks.table import Row
from tests.support.client import SERVER, Client, position

KEYSTROKES = 240
WARM_UP = 12
_TYPED = "xyzabc"
_BODY = r'<(?:echo|Message|Error)\s(?:[^>]*\s)?(?:message|Text)="[A-Za-z]'
_READ = r"<(?:echo|Message)\s[^>]*\$[{(]\w"
_DEPENDS = r'(?:depends|DependsOnTargets)="[A-Za-z][\w.-]*(?=[",;])'


class Typist:
    """Types a few letters at one place, takes them back one by one, and begins again."""

    def __init__(self, client: Client, path: Path, pattern: str) -> None:
        text = path.read_bytes().decode("utf-8-sig")
        places = list(re.finditer(pattern, text))
        self.client = client
        self.uri = client.open(path, text)
        self.start = position(text, places[len(places) * 2 // 3].end())
        self._count = 0
        client.diagnostics(self.uri)

    def _at(self, letters: int) -> dict[str, int]:
        return {**self.start, "character": self.start["character"] + letters}

    def next_edit(self) -> dict[str, object]:
        step = self._count % (2 * len(_TYPED))
        self._count += 1
        if step < len(_TYPED):
            return self.client.edit(self.uri, _TYPED[step], self._at(step))
        left = 2 * len(_TYPED) - step
        return self.client.edit(self.uri, "", self._at(left - 1), self._at(left))

    def keystroke(self) -> float:
        edit, started = self.next_edit(), time.perf_counter()
        self.client.send(edit)
        self.client.diagnostics(self.uri)
        return (time.perf_counter() - started) * 1000

    def keystroke_then(self, method: str, place: dict[str, int]) -> float:
        question = self.client.question(method, {"textDocument": {"uri": self.uri}, "position": place})
        edit, started = self.next_edit(), time.perf_counter()
        self.client.send(edit)
        self.client.send(question)
        answer = self.client.answer(question)
        elapsed = (time.perf_counter() - started) * 1000
        assert answer, f"{method} found nothing"
        self.client.diagnostics(self.uri)
        return elapsed


@contextlib.contextmanager
def started(command: Sequence[str], folders: Sequence[Path] = ()) -> Iterator[Client]:
    client = Client(command)
    try:
        client.initialize(folders)
        yield client
    finally:
        client.close()


def release_server(release: Path | None) -> tuple[str, str] | None:
    if release is None:
        print("The rows against an earlier release are left out. Pass --release.", file=sys.stderr)
    return (str(release), "serve") if release else None


def turn_about(ours: Callable[[], float], peer: Callable[[], float], count: int = KEYSTROKES) -> list[list[float]]:
    warm_up = min(WARM_UP, count // 4)
    pairs = [(ours(), peer()) for _ in range(count + warm_up)]
    return [list(each) for each in zip(*pairs[warm_up:], strict=True)]


def _medians(ours: Callable[[], float], peer: Callable[[], float], count: int = KEYSTROKES) -> list[float]:
    return [statistics.median(each) for each in turn_about(ours, peer, count)]


class EditorBench:
    def __init__(self, scratch: Path, files: dict[str, Path], floor: Path, release: Path | None) -> None:
        self._scratch = scratch
        self._files = files
        self._floor = (sys.executable, str(floor))
        self._release = release

    def keystrokes(self) -> Iterator[Row]:
        for label, path in self._files.items():
            for where, pattern in (("a task's body", _BODY), ("a list of dependencies", _DEPENDS)):
                with started(SERVER) as ours, started(self._floor) as peer:
                    times = _medians(Typist(ours, path, pattern).keystroke, Typist(peer, path, pattern).keystroke)
                yield Row(f"keystroke in {where}, {label}, median", *times, 1.5)

    def release_keystrokes(self) -> Iterator[Row]:
        if not (release := release_server(self._release)):
            return
        for label, path in self._files.items():
            with started(SERVER, [path.parent]) as ours, started(release, [path.parent]) as peer:
                ours.wait_for_scan()
                peer.wait_for_scan()
                times = _medians(Typist(ours, path, _BODY).keystroke, Typist(peer, path, _BODY).keystroke)
            yield Row(f"keystroke in a task's body against the first release, {label}, median", *times, 1.15)

    def requests(self) -> Iterator[Row]:
        for label, path in self._files.items():
            text = path.read_bytes().decode("utf-8-sig")
            # The last name in a list: the target with the most behind it, on a line that is not being edited.
            place = position(text, list(re.finditer(_DEPENDS, text))[-1].end())
            for method in ("completion", "hover", "definition"):
                with started(SERVER) as ours, started(self._floor) as peer:
                    typist = Typist(ours, path, _DEPENDS)
                    times = turn_about(
                        lambda: typist.keystroke_then(f"textDocument/{method}", place),  # noqa: B023
                        Typist(peer, path, _DEPENDS).keystroke,
                    )
                slow = [statistics.quantiles(each, n=20)[-1] for each in times]
                yield Row(f"{method} after a keystroke, {label}, 95th percentile", *slow, 3)

    def value_hover(self) -> Iterator[Row]:
        """Each keystroke makes the traces stale, so each hover simulates the default build and the target's own."""
        for label, path in self._files.items():
            text = path.read_bytes().decode("utf-8-sig")
            place = position(text, list(re.finditer(_READ, text))[-1].end())
            with started(SERVER) as ours, started(self._floor) as peer:
                typist = Typist(ours, path, _DEPENDS)
                times = _medians(
                    lambda: typist.keystroke_then("textDocument/hover", place),  # noqa: B023
                    Typist(peer, path, _DEPENDS).keystroke,
                    48,
                )
            yield Row(f"hover that simulates a build, after a keystroke, {label}, median", *times, 10)

    def sdk_property(self) -> Iterator[Row]:
        project = inputs.sdk_repository(self._scratch / "typed", 1) / "src" / "App0" / "App0.csproj"
        with started(SERVER) as ours, started(self._floor) as peer:
            typist = Typist(ours, project, "<RootNamespace>App")
            times = _medians(typist.keystroke, Typist(peer, list(self._files.values())[-1], _BODY).keystroke)
        yield Row("keystroke in a property of an SDK-style project, median", *times, 5)

    def start(self) -> Iterator[Row]:
        def first_diagnostics(command: Sequence[str], path: Path) -> float:
            began = time.perf_counter()
            with started(command, [path.parent]) as client:
                client.diagnostics(client.open(path))
                return (time.perf_counter() - began) * 1000

        for label, path in self._files.items():
            pairs = [(first_diagnostics(SERVER, path), first_diagnostics(self._floor, path)) for _ in range(21)]
            yield Row(f"start to first diagnostics, {label}", *map(statistics.median, zip(*pairs, strict=True)), 1.25)

    def while_busy(self) -> Iterator[Row]:
        """With pauses between the keys, in which the other work goes on."""
        label, path = next(iter(self._files.items()))

        def paused(typist: Typist) -> Callable[[], float]:
            return lambda: time.sleep(0.05) or typist.keystroke()

        with (
            started(SERVER, [inputs.sdk_repository(self._scratch / "scanned", 3000)]) as ours,
            started(self._floor) as peer,
        ):
            times = _medians(paused(Typist(ours, path, _BODY)), paused(Typist(peer, path, _BODY)), 48)
            kinds = [each["params"]["value"]["kind"] for each in ours.received if each.get("method") == "$/progress"]
            assert "end" not in kinds, "the scan ended too soon to tell"
        yield Row(f"keystroke during a workspace scan, {label}, median", *times, 1.5)
        if shutil.which("ant"):
            chatter = '<echo>working</echo><sleep milliseconds="10"/>' * 5000
            build = inputs.write(
                self._scratch / "busy" / "build.xml",
                f'<project default="a"><target name="a">{chatter}</target></project>',
            )
            with started(SERVER) as ours, started(self._floor) as peer:
                run = {"command": "targetlens.runTarget", "arguments": [{"uri": build.as_uri()}]}
                ours.send(ours.question("workspace/executeCommand", run))
                ours.notification("window/logMessage", lambda message: "working" in message["message"])
                times = _medians(paused(Typist(ours, path, _BODY)), paused(Typist(peer, path, _BODY)), 48)
            yield Row(f"keystroke during a build, {label}, median", *times, 1.5)

    def memory(self) -> Iterator[Row]:
        for label, path in self._files.items():
            with started(SERVER) as client:
                typist, sizes = Typist(client, path, _DEPENDS), []
                for count in (100, 9_900):
                    for _ in range(count):
                        typist.keystroke()
                    sizes.append(psutil.Process(client.process.pid).memory_info().rss / 1e6)
            yield Row(f"memory after 10,000 edits against after 100, {label}", sizes[1], sizes[0], 1.1, "MB")
