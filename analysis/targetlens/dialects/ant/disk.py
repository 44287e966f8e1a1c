"""Paths, and which of them the build may have changed by now."""

from __future__ import annotations

from targetlens.dialects.ant.values import Unsure
from targetlens.host import Host


def resolve(host: Host, path: str, base: str) -> str:
    """Ant takes either slash for a separator on every system."""
    return host.absolute(path.replace("\\", "/"), base)


class Changes:
    """Each entry says which task is to blame."""

    def __init__(self, host: Host) -> None:
        self._host = host
        self._trees: dict[str, Unsure] = {}
        self._removed: dict[str, Unsure] = {}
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

    def write(self, path: str, task: str) -> None:
        """The file, or anything below the folder."""
        self._trees[self._host.key(path)] = Unsure(f"the files that {task} writes")
        self.make_folder(self._host.folder_of(path), task)

    def make_folder(self, path: str, task: str) -> None:
        while (key := self._host.key(path)) not in self._parents:
            self._parents[key] = Unsure(f"the folders that {task} makes")
            path = self._host.folder_of(path)

    def remove(self, path: str, task: str) -> None:
        self._removed[self._host.key(path)] = Unsure(f"the files that {task} removes")

    def named(self, path: str) -> Unsure | None:
        """A change by a task that named this path, or a folder above it."""
        if not (self._parents or self._removed):
            return None
        host = self._host
        exists = host.status(path) is not None
        for key in map(host.key, host.ancestors(path)):
            if key in self._trees:
                return self._trees[key]
            if exists and key in self._removed:
                return self._removed[key]
        return None if exists else self._parents.get(host.key(path))

    def affecting(self, path: str) -> Unsure | None:
        named = self.named(path)
        return self.anywhere if named is None else named

    def below(self, folder: str) -> list[tuple[str, Unsure]]:
        """The changed paths inside a folder."""
        changed = (*self._trees.items(), *self._removed.items())
        return [(path, blame) for path, blame in changed if self._host.contains(folder, path)]
