"""What the targets of a build make or ask about. Any of them may have run before, so their order does not count."""

from __future__ import annotations

import re
from collections.abc import Sequence

from targetlens.host import Host
from targetlens.model.trace import ElementReached, FilesChanged
from targetlens.simulation.file_changes import EVERYTHING
from targetlens.syntax import Element

_CLEANERS = ("delete", "deltree", "removedir")


class Outputs:
    def __init__(self, host: Host, home: str) -> None:
        self._host = host
        self._home = home
        self._written: dict[str, set[tuple[Element | None, Sequence[str]]]] = {}
        self._folders: set[str] = set()
        self._texts: set[str] = set()
        # By the path in lower case.
        self._spellings: dict[str, set[str]] = {}
        # The outputs of tasks as they are written, with their properties unexpanded.
        self.unexpanded: set[str] = set()

    def add_change(self, change: FilesChanged) -> None:
        task = change.parent.element if isinstance(change.parent, ElementReached) else None
        if change.effect in ("write", "make folder"):
            self._spellings.setdefault(change.path.lower(), set()).add(change.path)
        if change.effect == "write":
            self.add_file(change.path, task, change.endings)
        elif change.effect == "make folder":
            self.add_folder(change.path)
        elif change.effect == "remove" and task and task.local_name.lower() in _CLEANERS:
            # What a build cleans away is its own output, whatever makes it.
            self.add_file(change.path, task, change.endings)

    def add_file(self, path: str, task: Element | None, endings: Sequence[str] = EVERYTHING) -> None:
        """A file, or the files in a folder. To write somewhere in the whole project says nothing of any one path."""
        if not self._host.contains(path, self._home) or "" not in endings:
            self._written.setdefault(self._host.key(path), set()).add((task, tuple(endings)))
            self.add_folder(self._host.folder_of(path))

    def add_folder(self, path: str) -> None:
        self._folders.update(self._host.ancestors(self._host.key(path)))

    def add_mention(self, text: str) -> None:
        """Of a test for a file, or of what a program is given."""
        self._texts.add(text.replace("\\", "/").lower())

    def other_spelling(self, path: str) -> str | None:
        """Of an output that differs from the path only in letter case, if none is spelled like the path."""
        spellings = self._spellings.get(path.lower())
        return min(spellings) if spellings and path not in spellings else None

    def makes(self, path: str, reader: Element) -> bool:
        """`reader` does not count, since a task that edits a file needs it first."""
        host = self._host
        key, name = host.key(path), host.name_of(path).lower()
        chain = host.ancestors(key)
        for each in chain:
            for task, endings in self._written.get(each, ()):
                is_covered = each == key or name.endswith(tuple(endings)) or ("." not in name and not host.status(each))
                # To clean the whole project of a type of file says nothing of a folder that keeps such files.
                is_sweep = task and task.local_name.lower() in _CLEANERS and host.contains(each, self._home)
                if task is not reader and is_covered and not (is_sweep and self._keeps(path, endings)):
                    return True
        new_folders = (each for each in chain if each in self._folders and not host.status(each))
        return any(each == key or not self._is_only_for(each, reader) for each in new_folders)

    def _keeps(self, path: str, endings: Sequence[str]) -> bool:
        folder = self._host.folder_of(path)
        names = () if self._host.contains(folder, self._home) else self._host.entries(folder)
        return any(each.name.lower().endswith(tuple(endings)) for each in names)

    def _is_only_for(self, folder: str, reader: Element) -> bool:
        inside = [tasks for path, tasks in self._written.items() if self._host.contains(folder, path)]
        return bool(inside) and all(task is reader for tasks in inside for task, _ in tasks)

    def mentions(self, *names: str) -> bool:
        choices = "|".join(re.escape(each.replace("\\", "/").lower()) for each in names if each)
        search = re.compile(rf"(?<![\w.-])(?:{choices})(?![\w.-])").search
        return any(map(search, self._texts))
