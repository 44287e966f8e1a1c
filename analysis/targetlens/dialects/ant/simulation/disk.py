"""Paths, and which of them the build may have changed by now."""

from __future__ import annotations

from collections.abc import Sequence

from targetlens.dialects.ant.expressions.values import Unsure
from targetlens.host import Host


def resolve(host: Host, path: str, base: str) -> str:
    """Ant takes either slash for a separator on every system."""
    return host.absolute(path.replace("\\", "/"), base)


# The endings of the files that a change reaches, each with the task to blame. The empty ending takes in all.
_Reach = dict[str, Unsure]
EVERYTHING = ("",)


class Changes:
    """Each entry says which task is to blame."""

    def __init__(self, host: Host) -> None:
        self._host = host
        self._trees: dict[str, _Reach] = {}
        self._removed: dict[str, _Reach] = {}
        # Folders that a change below may have made.
        self._parents: dict[str, Unsure] = {}
        # The latest task that may have written anywhere, and how many of them there were.
        self.anywhere: Unsure | None = None
        self.anywhere_count = 0

    def copy(self) -> Changes:
        twin = Changes(self._host)
        twin._trees, twin._removed, twin._parents = dict(self._trees), dict(self._removed), dict(self._parents)
        twin.anywhere, twin.anywhere_count = self.anywhere, self.anywhere_count
        return twin

    def write_anywhere(self, task: str) -> None:
        self.anywhere = Unsure(f"the files that {task} may write")
        self.anywhere_count += 1

    def write(self, path: str, task: str, endings: Sequence[str] = EVERYTHING) -> None:
        """The file, or those below the folder whose names end so."""
        self._note(self._trees, path, endings, f"the files that {task} writes")
        self.make_folder(path, task)

    def _note(self, table: dict[str, _Reach], path: str, endings: Sequence[str], reason: str) -> None:
        key = self._host.key(path)
        table[key] = table.get(key, {}) | dict.fromkeys(endings, Unsure(reason))

    def make_folder(self, path: str, task: str) -> None:
        while (key := self._host.key(path)) not in self._parents:
            self._parents[key] = Unsure(f"the folders that {task} makes")
            path = self._host.folder_of(path)

    def remove(self, path: str, task: str, endings: Sequence[str] = EVERYTHING) -> None:
        self._note(self._removed, path, endings, f"the files that {task} removes")

    def named(self, path: str) -> Unsure | None:
        """A change by a task that named this path, or a folder above it."""
        if not (self._parents or self._removed):
            return None
        host = self._host
        exists = host.status(path) is not None
        # A name without a dot may be that of a folder on the way to such files.
        name = host.name_of(path).lower()
        for key in map(host.key, host.ancestors(path)):
            reach = self._trees.get(key, {}) | (self._removed.get(key, {}) if exists else {})
            for ending, blame in reach.items():
                if name.endswith(ending) or ("." not in name and not exists):
                    return blame
        return None if exists else self._parents.get(host.key(path))

    def affecting(self, path: str) -> Unsure | None:
        named = self.named(path)
        return self.anywhere if named is None else named

    def below(self, folder: str) -> list[tuple[str, Unsure]]:
        """The changed paths inside a folder."""
        changed = (*self._trees.items(), *self._removed.items())
        return [(path, next(iter(reach.values()))) for path, reach in changed if self._host.contains(folder, path)]
