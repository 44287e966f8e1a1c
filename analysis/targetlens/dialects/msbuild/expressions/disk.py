"""The disk as one project sees it, asked once for each path."""

from __future__ import annotations

import re
from collections.abc import Sequence

from targetlens.host import Entry, Host, Status

LONGEST_PATH = 4096
"""No file has a longer one, so such text is not worth taking apart."""
_SLASHES = re.compile("//+")
_IS_FULL = {True: re.compile("/").match, False: re.compile(r"[A-Za-z]:[\\/]").match}


class Questions:
    """What some work asked of the disk: the status of full paths, and of names in the project's folder.

    `home` is set if it also depended on the project's folder, or on its files, in a way that cannot be asked again.
    """

    __slots__ = ("home", "names", "paths")

    def __init__(self) -> None:
        self.paths: list[str] = []
        self.names: list[str] = []
        self.home: object = None

    def __bool__(self) -> bool:
        return bool(self.paths or self.names or self.home)


class Disk:
    """`folder` is the project's, where relative paths start. `path_tests` counts the path tests that asked the disk."""

    __slots__ = (
        "_home",
        "_listings",
        "_statuses",
        "folder",
        "host",
        "is_unix",
        "item_keys",
        "path_tests",
        "questions",
        "searched",
        "vs_tools",
    )

    def __init__(self, host: Host, folder: str, vs_tools: str = "", view: object = None) -> None:
        """Disks with the same `view` see the same files."""
        self.host = host
        self._home = view or object(), folder, vs_tools
        # While it is set, what is asked is noted there.
        self.questions: Questions | None = None
        # The folder of Visual Studio's `MSBuild.exe`, if the project is read as that reads it.
        self.vs_tools = vs_tools
        self.folder = folder
        self.is_unix = host.system != "windows"
        self.path_tests = 0
        # The entries of folders that all wildcards so far have looked at.
        self.searched = 0
        # What each item's name is compared by, which is too dear to work out for every `Remove`.
        self.item_keys: dict[str, str] = {}
        self._statuses: dict[str, Status | None] = {}
        self._listings: dict[str, Sequence[Entry]] = {}

    def answers(self, questions: Questions) -> list[str] | None:
        if questions.home is not None and questions.home != self._home:
            return None
        paths = questions.paths + [f"{self.folder}/{name}" for name in questions.names]
        return [status.kind if status else "" for status in map(self._status, paths)]

    def note_use_of_home(self) -> None:
        if self.questions is not None:
            self.questions.home = self._home

    def status(self, path: str) -> Status | None:
        if self.questions is not None:
            self.questions.paths.append(path)
        return self._status(path)

    def _status(self, path: str) -> Status | None:
        if path not in self._statuses:
            self._statuses[path] = self.host.status(path)
        return self._statuses[path]

    def entries(self, folder: str) -> Sequence[Entry]:
        self.note_use_of_home()
        if folder not in self._listings:
            self._listings[folder] = self.host.entries(folder)
        return self._listings[folder]

    def with_slashes(self, name: str) -> str:
        return name.replace("\\", "/") if self.is_unix else name

    def full_path(self, name: str, base: str | None = None) -> str:
        """Of an unescaped name with either slash; tidied, so with no slash at the end."""
        name = self.with_slashes(name)
        if self.questions is not None and not base and not _IS_FULL[self.is_unix](name):
            self.note_use_of_home()
        return self.host.absolute(name, base or self.folder)

    def exists(self, full_path: str, as_folder: bool = False) -> bool:
        status = self.status(full_path)
        return status is not None and (status.kind == "folder" or not as_folder)

    def adjusted(self, text: str, base: str | None = None) -> str:
        """The path test: on Unix, MSBuild turns the backslashes of any text that begins with an existing folder."""
        if "\\" not in text or not self.is_unix or text.startswith(("\\\\", "$(", "@(")):
            return text
        copy = text.replace("\\", "/")
        if "//" in copy:
            copy = _SLASHES.sub("/", copy)
        bare = copy[1:-1] if len(copy) > 2 and copy[0] == copy[-1] and copy[0] in "'\"" else copy
        slash = bare.find("/", 1)
        first = bare[:slash] if slash > 0 else bare
        if first in ("/", ".", "..", "/.", "/.."):
            return copy
        self.path_tests += 1
        if first.startswith("/") or base:
            status = self.status(first if first.startswith("/") else f"{base}/{first}")
        else:
            status = self._status(f"{self.folder}/{first}")
            if self.questions is not None:
                self.questions.names.append(first)
        return copy if status is not None and (status.kind == "folder" or slash <= 0) else text
