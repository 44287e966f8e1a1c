"""The machine as an input: its disk, its environment and its habits with paths."""

from __future__ import annotations

import errno
import ntpath
import os
import posixpath
import stat
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Literal, NamedTuple

from targetlens import limits

System = Literal["linux", "macos", "windows"]


class Status(NamedTuple):
    kind: Literal["file", "folder", "special"]
    modified: float
    size: int


class Entry(NamedTuple):
    name: str
    is_folder: bool
    is_link: bool


class Host(ABC):
    """All that reading a build may ask of the machine. Paths are absolute."""

    def __init__(self, system: System, environment: Mapping[str, str], working_folder: str) -> None:
        self.system = system
        self.environment = environment
        self.working_folder = working_folder
        self.paths = ntpath if system == "windows" else posixpath

    @abstractmethod
    def status(self, path: str) -> Status | None:
        """What is at the path, links followed."""

    @abstractmethod
    def entries(self, folder: str) -> Sequence[Entry]:
        """The folder's contents sorted by name; nothing if it cannot be listed."""

    @abstractmethod
    def read(self, path: str) -> bytes:
        """The bytes of a regular file. Raises `OSError`, or `LimitError` if it is too large."""

    @abstractmethod
    def real_path(self, path: str) -> str:
        """The path with links resolved."""

    def read_start(self, path: str, size: int) -> bytes:
        """The first bytes of a regular file, however large it is. Raises `OSError`."""
        return self.read(path)[:size]

    def listing_error(self, folder: str) -> OSError | None:
        """Why `entries` gives nothing, unless the folder is just empty."""
        return None

    def is_file(self, path: str) -> bool:
        status = self.status(path)
        return status is not None and status.kind == "file"

    def is_folder(self, path: str) -> bool:
        status = self.status(path)
        return status is not None and status.kind == "folder"

    def absolute(self, path: str, base: str | None = None) -> str:
        """The tidied full path, from `base` or else the working folder."""
        full: str = self.paths.normpath(self.paths.join(base or self.working_folder, path))
        # POSIX lets two leading slashes stand, which would give one file two names.
        return full[1:] if self.system != "windows" and full.startswith("//") else full

    def key(self, path: str) -> str:
        """Equal for two spellings of a tidied path that the system takes as the same."""
        return path if self.system == "linux" else path.lower()

    def folder_of(self, path: str) -> str:
        folder: str = self.paths.dirname(path)
        return folder

    def name_of(self, path: str) -> str:
        name: str = self.paths.basename(path)
        return name

    def ancestors(self, folder: str) -> list[str]:
        """The folder, then each one above it."""
        chain = [folder]
        while (parent := self.folder_of(chain[-1])) not in (chain[-1], ""):
            chain.append(parent)
        return chain

    def contains(self, folder: str, path: str) -> bool:
        """Whether the path is the folder or lies below it."""
        separator = self.paths.sep
        return self.key(path + separator).startswith(self.key(folder.rstrip(separator) + separator))

    def variable(self, name: str) -> str | None:
        """An environment variable; on Windows its name ignores case."""
        if self.system != "windows":
            return self.environment.get(name)
        return next((value for key, value in self.environment.items() if key.upper() == name.upper()), None)

    def spelled_as_on_disk(self, path: str) -> str | None:
        """The existing path that equals this one but for letter case, if there is one."""
        missing: list[str] = []
        found = path
        while self.status(found) is None:
            parent = self.folder_of(found)
            if parent == found:
                return None
            missing.append(self.name_of(found).lower())
            found = parent
        for name in reversed(missing):
            match = next((entry.name for entry in self.entries(found) if entry.name.lower() == name), None)
            if match is None:
                return None
            found = self.paths.join(found, match)
        # A link that leads nowhere is listed in its folder all the same.
        return found if self.status(found) else None


def is_remote(path: str) -> bool:
    """Whether the text, as written in a build file, is a URL or a network share."""
    scheme, separator, _ = path.partition("://")
    return path.startswith("\\\\") or bool(separator and len(scheme) > 1 and scheme.isalnum())


class LocalHost(Host):
    """The machine that we run on."""

    def __init__(self) -> None:
        systems: dict[str, System] = {"win32": "windows", "darwin": "macos"}
        super().__init__(systems.get(sys.platform, "linux"), dict(os.environ), os.getcwd())
        self._shares: set[str] = set()
        self.allow_share_of(self.working_folder)

    def allow_share_of(self, path: str) -> None:
        """Let reading use the network share of a path that the user chose. No other share is ever touched."""
        self._shares.add(self._share(path))

    def _share(self, path: str) -> str:
        drive = ntpath.splitdrive(path.replace("/", "\\"))[0].lower() if self.system == "windows" else ""
        return drive if drive.startswith("\\\\") else ""

    def _is_off_limits(self, path: str) -> bool:
        # Merely asking Windows about \\server\share opens a connection and offers the user's credentials.
        share = self._share(path)
        return bool(share) and share not in self._shares

    def status(self, path: str) -> Status | None:
        if self._is_off_limits(path):
            return None
        try:
            found = os.stat(path)
        except (OSError, ValueError):
            return None
        if stat.S_ISDIR(found.st_mode):
            return Status("folder", found.st_mtime, 0)
        return Status("file" if stat.S_ISREG(found.st_mode) else "special", found.st_mtime, found.st_size)

    def entries(self, folder: str) -> Sequence[Entry]:
        if self._is_off_limits(folder):
            return ()
        try:
            with os.scandir(folder) as listing:
                return sorted(Entry(entry.name, _is_folder(entry), entry.is_symlink()) for entry in listing)
        except (OSError, ValueError):
            return ()

    def listing_error(self, folder: str) -> OSError | None:
        return None if self._is_off_limits(folder) else _refusal(lambda: os.scandir(folder).close())

    def read(self, path: str) -> bytes:
        size = self._size_of_regular_file(path)
        if size > limits.FILE_BYTES:
            raise limits.LimitError(f"the file is larger than {limits.FILE_BYTES >> 20} MiB")
        with open(path, "rb") as file:
            # Files under /proc claim to be empty and may never end.
            return file.read(size)

    def read_start(self, path: str, size: int) -> bytes:
        size = min(size, self._size_of_regular_file(path))
        with open(path, "rb") as file:
            return file.read(size)

    def _size_of_regular_file(self, path: str) -> int:
        status = self.status(path)
        if status is None:
            if not self._is_off_limits(path) and isinstance(error := _refusal(lambda: os.stat(path)), PermissionError):
                raise error
            raise FileNotFoundError(errno.ENOENT, "no such file", path)
        if status.kind != "file":
            what = "a folder" if status.kind == "folder" else "a device or a pipe"
            raise OSError(errno.EINVAL, f"it is {what}, not a file", path)
        return status.size

    def real_path(self, path: str) -> str:
        if self._is_off_limits(path):
            return path
        try:
            return os.path.realpath(path)
        except (OSError, ValueError):
            return path


def _refusal(attempt: Callable[[], object]) -> OSError | None:
    try:
        attempt()
    except (OSError, ValueError) as error:
        return error if isinstance(error, OSError) else None
    return None


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:  # a link that points at itself
        return False
