"""Which paths a build may have made, changed or removed so far. Of those, the disk can no longer be asked."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import copy
from typing import Generic, Self, TypeVar

from targetlens.host import Host, Status
from targetlens.model.trace import Event, FileEffect, FilesChanged, Trace
from targetlens.model.unknown import Unknown

_Cause = TypeVar("_Cause", bound=Unknown)
# The empty ending takes in every file.
EVERYTHING = ("",)
# No system has a longer path, and walking up one takes time that grows with the square of its length.
_LONGEST_PATH = 32_767


class FileChanges(Generic[_Cause]):
    """Each change has a cause, which names the task. `status` can stand in for the host's, to use a cache."""

    def __init__(self, host: Host, trace: Trace, status: Callable[[str], Status | None] | None = None) -> None:
        self._host = host
        self._trace = trace
        self._status = status or host.status
        # By the host's key of a path, which stands for all below it too; then by the ending of the names concerned.
        self._written: dict[str, dict[str, _Cause]] = {}
        self._removed: dict[str, dict[str, _Cause]] = {}
        self._folders: dict[str, _Cause] = {}
        # The latest task that may have written anywhere, and how many of them there were.
        self.anywhere: _Cause | None = None
        self.anywhere_count = 0

    def copy(self, trace: Trace) -> Self:
        twin = copy(self)
        twin._trace = trace
        twin._written, twin._removed, twin._folders = dict(self._written), dict(self._removed), dict(self._folders)
        return twin

    def write_anywhere(self, cause: _Cause) -> None:
        self._record("write anywhere", "", cause)
        self.anywhere = cause
        self.anywhere_count += 1

    def write(self, path: str, cause: _Cause, endings: Sequence[str] = EVERYTHING) -> None:
        """The file, or those below the folder whose names in lower case end so."""
        self._record("write", path, cause, endings)
        self._note(self._written, path, cause, endings)
        self._note_folders(path, cause)

    def make_folder(self, path: str, cause: _Cause) -> None:
        """It and those above it, with nothing inside."""
        self._record("make folder", path, cause)
        self._note_folders(path, cause)

    def remove(self, path: str, cause: _Cause, endings: Sequence[str] = EVERYTHING) -> None:
        self._record("remove", path, cause, endings)
        self._note(self._removed, path, cause, endings)

    def _record(self, effect: FileEffect, path: str, cause: _Cause, endings: Sequence[str] = EVERYTHING) -> None:
        if self._trace.is_detailed and (task := self._trace.current):
            self._trace.add(FilesChanged(task, effect, path, endings, cause.reason))

    def _note(self, table: dict[str, dict[str, _Cause]], path: str, cause: _Cause, endings: Sequence[str]) -> None:
        key = self._host.key(path)
        table[key] = table.get(key, {}) | dict.fromkeys(endings, cause)

    def _note_folders(self, path: str, cause: _Cause) -> None:
        key = self._host.key(path)
        while key not in self._folders and len(key) <= _LONGEST_PATH:
            self._folders[key] = cause
            key = self._host.folder_of(key)

    @property
    def extent(self) -> int:
        """Grows whenever a path is in doubt that was not before."""
        endings = sum(map(len, (*self._written.values(), *self._removed.values())))
        return endings + len(self._folders) + (self.anywhere is not None)

    def named(self, path: str, is_file: bool = False) -> _Cause | None:
        """A change by a task that named this path, or a folder above it. With `is_file`, no folder counts."""
        if not (self._folders or self._removed) or len(path) > _LONGEST_PATH:
            return None
        host = self._host
        exists = self._status(path) is not None
        name = host.name_of(path).lower()
        # A name without a dot may be that of a folder on the way to such files.
        may_lead_there = "." not in name and not exists and not is_file
        for key in host.ancestors(host.key(path)):
            for table in (self._written, self._removed) if exists else (self._written,):
                for ending, cause in table.get(key, {}).items():
                    if may_lead_there or name.endswith(ending):
                        return cause
        return None if exists or is_file else self.made_in(path)

    def affecting(self, path: str, is_file: bool = False) -> _Cause | None:
        """Why the disk cannot tell whether the path is there by now, or what it holds."""
        named = self.named(path, is_file)
        return self.anywhere if named is None else named

    def made_in(self, folder: str) -> _Cause | None:
        """A change that may have made the folder, or anything below it."""
        return self._folders.get(self._host.key(folder))

    def around(self, folder: str) -> list[tuple[str, _Cause]]:
        """The endings of the names that may have changed anywhere in a folder, because it or one above was named."""
        keys = self._host.ancestors(self._host.key(folder))
        return [each for key in keys for table in (self._written, self._removed) for each in table.get(key, {}).items()]

    def below(self, folder: str) -> list[tuple[str, _Cause]]:
        """The changed paths inside a folder."""
        start = self._host.key(folder).rstrip(self._host.paths.sep) + self._host.paths.sep
        changed = (*self._written.items(), *self._removed.items())
        return [(path, next(iter(reach.values()))) for path, reach in changed if path.startswith(start)]


def replay_until(changes: FileChanges[_Cause], trace: Trace, at: Event, cause: Callable[[str], _Cause]) -> None:
    """All that the build may have changed before an event. `cause` is the dialect's kind of unknown."""
    for event in trace.of(FilesChanged):
        if event.index >= at.index:
            break
        if event.effect == "write anywhere":
            changes.write_anywhere(cause(event.reason))
        elif event.effect == "make folder":
            changes.make_folder(event.path, cause(event.reason))
        else:
            change = changes.write if event.effect == "write" else changes.remove
            change(event.path, cause(event.reason), event.endings)
