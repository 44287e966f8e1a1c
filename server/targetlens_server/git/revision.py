"""The machine as it would be with a revision checked out in place."""

from __future__ import annotations

import errno
import os
from collections.abc import Mapping, Sequence

from targetlens import limits
from targetlens.host import Entry, Host, Status
from targetlens_server.git.repository import Old, Repository

_MOST_LINKS = 40


class RevisionHost(Host):
    """Only the changed paths come from git's objects. All else, ignored files included, is the working tree's."""

    def __init__(self, disk: Host, repository: Repository, changes: Mapping[str, Old]) -> None:
        super().__init__(disk.system, disk.environment, disk.working_folder)
        self._disk = disk
        self._repository = repository
        # Where case is ignored, a file that was renamed only in case is still there.
        ordered = sorted(changes.items(), key=lambda each: each[1].kind != "absent")
        self._changes = {self.key(path): old for path, old in ordered if old.kind != "submodule"}
        # For each folder above a change, the names in it that lead to one.
        self._changed_names: dict[str, dict[str, str]] = {}
        # The folders that hold a changed file in the revision.
        self._old_folders: set[str] = set()
        for path, old in ordered:
            for each in self.ancestors(path)[:-1]:
                folder, name = self.key(self.folder_of(each)), self.name_of(each)
                self._changed_names.setdefault(folder, {})[self.key(name)] = name
                if old.kind != "absent":
                    self._old_folders.add(folder)
        self._real_paths: dict[str, str] = {}
        self._listings: dict[str, Sequence[Entry]] = {}
        self._contents: dict[Old, bytes] = {}

    def real_path(self, path: str) -> str:
        return self._resolved(path, _MOST_LINKS)

    def _resolved(self, path: str, links_left: int) -> str:
        if path not in self._real_paths:
            real, *below = reversed(self.ancestors(path))
            for each in below:
                if each not in self._real_paths:
                    self._real_paths[each] = self._step(real, self.name_of(each), links_left)
                real = self._real_paths[each]
            self._real_paths[path] = real
        return self._real_paths[path]

    def _step(self, folder: str, name: str, links_left: int) -> str:
        path = self.absolute(name, folder)
        old = self._changes.get(self.key(path))
        if old is None:
            return path if self.key(path) in self._old_folders else self._disk.real_path(path)
        if old.kind == "link" and links_left:
            return self._resolved(self.absolute(os.fsdecode(self._content(old)), folder), links_left - 1)
        return path

    def status(self, path: str) -> Status | None:
        # A path that ends with a separator names only a folder.
        found = self._status(self.real_path(path))
        return None if found and found.kind != "folder" and not self.name_of(path) else found

    def _status(self, real: str) -> Status | None:
        key, now = self.key(real), self._disk.status(real)
        # Git keeps no times. With today's, a target is up to date on both sides or on neither.
        modified = now.modified if now else 0.0
        old = self._changes.get(key)
        if old and old.kind == "file":
            return Status("file", modified, self._repository.size(old))
        if key in self._old_folders:
            return Status("folder", modified, 0)
        if self._is_new(real) or (key in self._changed_names and not self.entries(real)):
            return None
        return now

    def _is_new(self, real: str) -> bool:
        """A repository inside this one is listed as one folder, so the folders above count too."""
        keys = map(self.key, self.ancestors(real))
        return any(key in self._changes and key not in self._old_folders for key in keys)

    def entries(self, folder: str) -> Sequence[Entry]:
        real = self.real_path(folder)
        if real not in self._listings:
            self._listings[real] = self._listing(real)
        return self._listings[real]

    def _listing(self, real: str) -> Sequence[Entry]:
        changed = self._changed_names.get(self.key(real))
        if changed is None:
            return () if self._is_new(real) else self._disk.entries(real)
        found = [each for each in self._disk.entries(real) if self.key(each.name) not in changed]
        for name in changed.values():
            path = self.paths.join(real, name)
            kind = self._changes.get(self.key(path), Old("absent")).kind
            if kind == "file":
                found.append(Entry(name, is_folder=False, is_link=False))
            elif kind == "link" or self.is_folder(path):
                found.append(Entry(name, self.is_folder(path), kind == "link"))
        return sorted(found)

    def read(self, path: str) -> bytes:
        old = self._old_file(path)
        if old and self._repository.size(old) > limits.FILE_BYTES:
            raise limits.LimitError(f"the file is larger than {limits.FILE_BYTES >> 20} MiB")
        return self._content(old) if old else self._disk.read(self.real_path(path))

    def read_start(self, path: str, size: int) -> bytes:
        old = self._old_file(path)
        return self._content(old)[:size] if old else self._disk.read_start(self.real_path(path), size)

    def _old_file(self, path: str) -> Old | None:
        if self.status(path) is None:
            raise FileNotFoundError(errno.ENOENT, "no such file", path)
        old = self._changes.get(self.key(self.real_path(path)))
        return old if old and old.kind == "file" else None

    def _content(self, old: Old) -> bytes:
        if old not in self._contents:
            self._contents[old] = self._repository.content(old)
        return self._contents[old]
