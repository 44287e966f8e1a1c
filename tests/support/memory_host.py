"""A machine held in memory, of any system, so that Windows and macOS habits are tested everywhere."""

import errno

from targetlens.host import Entry, Host, Status


class MemoryHost(Host):
    """`files` maps paths, absolute or relative to the working folder, to text or bytes."""

    def __init__(self, files=None, system="linux", environment=None, working_folder=None):
        folder = working_folder or ("C:\\project" if system == "windows" else "/project")
        super().__init__(system, environment or {}, folder)
        self._files = {}
        self._clock = 1_500_000_000.0
        for path, content in (files or {}).items():
            self.write(path, content, modified=self._clock)

    def write(self, path, content, modified=None):
        if modified is None:
            modified = self._clock = self._clock + 1
        full = self.absolute(path)
        self._files[self.key(full)] = (full, content.encode() if isinstance(content, str) else content, modified)

    def remove(self, path):
        del self._files[self.key(self.absolute(path))]

    def status(self, path):
        full = self.absolute(path)
        if found := self._files.get(self.key(full)):
            return None if path.endswith(("/", self.paths.sep)) else Status("file", found[2], len(found[1]))
        if self.contains(full, self.working_folder) or self.entries(full):
            return Status("folder", 0.0, 0)
        return None

    def entries(self, folder):
        folder = self.absolute(folder)
        found = set()
        for full, _, _ in self._files.values():
            if self.contains(folder, full) and self.key(full) != self.key(folder):
                name, below, _ = full[len(folder) :].lstrip(self.paths.sep).partition(self.paths.sep)
                found.add(Entry(name, bool(below), False))
        return sorted(found)

    def read(self, path):
        if found := self._files.get(self.key(self.absolute(path))):
            return found[1]
        raise FileNotFoundError(errno.ENOENT, "no such file", path)

    def real_path(self, path):
        return path
