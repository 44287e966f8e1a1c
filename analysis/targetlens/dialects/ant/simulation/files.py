"""What is certain about the files that a build has made so far, on top of what it may have changed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple, Self

from targetlens.dialects.ant.expressions.values import Text, Unsure
from targetlens.host import Host
from targetlens.model.trace import Trace
from targetlens.simulation.file_changes import EVERYTHING, FileChanges
from targetlens.syntax import Span

PathKind = Literal["file", "folder", "either"]
# What a properties file holds, each value with the place that gave it.
Entries = Mapping[str, tuple[Text, Span]]
# By the key of a path and then by an ending, when that was last changed.
_Moments = dict[str, dict[str, int]]
# The ending of a temporary file's name, which no path that a build spells out has.
TEMPORARY = "\0"


class _Made(NamedTuple):
    moment: int
    kind: PathKind
    entries: Entries | None


class Files(FileChanges[Unsure]):
    """A task that names what it makes has made it, or the build has stopped. That holds until another may undo it."""

    def __init__(self, host: Host, trace: Trace) -> None:
        super().__init__(host, trace)
        self.moment = 0
        # The oldest first.
        self._made: dict[str, _Made] = {}
        self._last_written: _Moments = {}
        self._last_removed: _Moments = {}
        self._last_anywhere = 0

    def copy(self, trace: Trace) -> Self:
        twin = super().copy(trace)
        twin._made = dict(self._made)
        twin._last_written, twin._last_removed = dict(self._last_written), dict(self._last_removed)
        return twin

    def write_anywhere(self, cause: Unsure) -> None:
        super().write_anywhere(cause)
        self._last_anywhere = self.moment = self.moment + 1

    def write(self, path: str, cause: Unsure, endings: Sequence[str] = EVERYTHING) -> None:
        super().write(path, cause, endings)
        self._stamp(self._last_written, path, endings)

    def remove(self, path: str, cause: Unsure, endings: Sequence[str] = EVERYTHING) -> None:
        super().remove(path, cause, endings)
        self._stamp(self._last_removed, path, endings)

    def _stamp(self, moments: _Moments, path: str, endings: Sequence[str]) -> None:
        key = self._host.key(path)
        self.moment += 1
        moments[key] = moments.get(key, {}) | dict.fromkeys(endings, self.moment)

    def note_made(self, path: str, kind: PathKind, entries: Entries | None = None) -> None:
        key = self._host.key(path)
        self.moment += 1
        self._made.pop(key, None)
        self._made[key] = _Made(self.moment, kind, entries)

    def forget_since(self, moment: int) -> None:
        """The tasks from then on may not have run."""
        while self._made and next(reversed(self._made.values())).moment > moment:
            self._made.popitem()

    def made(self, path: str) -> PathKind | None:
        """What is certain to be at the path."""
        found = self._made.get(self._host.key(path))
        if found is None or self._last_anywhere > found.moment or self._is_touched(self._last_removed, path, found):
            return None
        return found.kind

    def made_folders(self) -> list[str]:
        return [path for path, made in self._made.items() if made.kind == "folder"]

    def entries(self, path: str) -> Entries | None:
        """Of a properties file that the build wrote, unless a task has named it since."""
        found = self._made.get(self._host.key(path))
        if found is None or any(
            self._is_touched(each, path, found) for each in (self._last_removed, self._last_written)
        ):
            return None
        return found.entries

    def is_older_than_a_program(self, path: str) -> bool:
        found = self._made.get(self._host.key(path))
        return self._last_anywhere > (found.moment if found else 0)

    def _is_touched(self, moments: _Moments, path: str, made: _Made) -> bool:
        return any(
            moment > made.moment and (made.kind != "file" or path.lower().endswith(ending))
            for key in self._host.ancestors(self._host.key(path))
            for ending, moment in moments.get(key, {}).items()
        )
