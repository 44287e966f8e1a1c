"""A machine as it will be once some files or folders have moved."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from targetlens.host import Entry, Host, Status


class MovedHost(Host):
    """`moves` has the new path of each old one."""

    def __init__(self, host: Host, moves: Mapping[str, str]) -> None:
        super().__init__(host.system, host.environment, host.working_folder)
        self._host = host
        self._moves = moves

    def new_path(self, path: str) -> str:
        return next((new + path[len(old) :] for old, new in self._moves.items() if self.contains(old, path)), path)

    def _old_path(self, path: str) -> str | None:
        """Nothing for a place that is left empty."""
        kept = path if self.new_path(path) == path else None
        return next((old + path[len(new) :] for old, new in self._moves.items() if self.contains(new, path)), kept)

    def status(self, path: str) -> Status | None:
        old = self._old_path(path)
        found = self._host.status(old) if old else None
        # A move makes the folders that it needs.
        is_made = found is None and any(self.contains(path, self.folder_of(new)) for new in self._moves.values())
        return self._host.status(self.folder_of(next(iter(self._moves)))) if is_made else found

    def entries(self, folder: str) -> Sequence[Entry]:
        old = self._old_path(folder)
        names = {each.name for each in self._host.entries(old)} if old else set()
        arriving = (each for new in self._moves.values() for each in self.ancestors(new))
        names.update(self.name_of(each) for each in arriving if self.folder_of(each) == folder != each)
        paths = {name: self.paths.join(folder, name) for name in sorted(names)}
        return [Entry(name, self.is_folder(path), False) for name, path in paths.items() if self.status(path)]

    def read(self, path: str) -> bytes:
        if (old := self._old_path(path)) is None:
            raise FileNotFoundError(path)
        return self._host.read(old)

    def real_path(self, path: str) -> str:
        return self._host.real_path(path) if self._old_path(path) == path else path
