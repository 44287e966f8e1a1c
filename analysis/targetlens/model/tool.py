"""What a dialect knows of its real tool: the command line and the output. Nothing here starts a process."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from targetlens.host import Host
from targetlens.model import Severity
from targetlens.model.project import Project
from targetlens.settings import Running


class CannotRunError(Exception):
    """The tool is missing, or cannot be given this request. The message says why, and what to do."""


class MissingToolError(CannotRunError):
    """The user can name the program. `advice` ends where the way to name it follows."""

    def __init__(self, advice: str, setting: str) -> None:
        super().__init__(f"{advice} in the setting {setting} or with --tool.")
        self.setting = f"targetlens.{setting}"
        self.in_editor = f"{advice} in the setting {self.setting}."


class Command(NamedTuple):
    """An argument list, never a shell string. `environment` is added to the inherited one."""

    program: str
    arguments: Sequence[str]
    folder: str
    environment: Mapping[str, str]


class TargetStarted(NamedTuple):
    name: str


class Report(NamedTuple):
    """An error or a warning of the tool. Lines and columns count from 1."""

    severity: Severity
    message: str
    path: str | None = None
    line: int | None = None
    column: int | None = None
    # Where a relative `path` starts from this project's folder, not from that of the run.
    project: str | None = None


class OutputReader(ABC):
    """Follows one run."""

    @abstractmethod
    def read(self, line: str) -> Sequence[TargetStarted | Report]:
        """Take one line of standard output or error, without its line end."""

    def finish(self) -> Sequence[Report]:
        """What was still waiting for further lines."""
        return ()


class Tool(ABC):
    @abstractmethod
    def command(
        self, project: Project, targets: Sequence[str], properties: Mapping[str, str], running: Running, host: Host
    ) -> Command:
        """Raises `CannotRunError`."""

    @abstractmethod
    def reader(self) -> OutputReader: ...

    @abstractmethod
    def can_request(self, name: str) -> bool:
        """Whether a target of this name can be named on the command line."""


def without_terminal_codes(line: str) -> str:
    """Besides its colours, .NET writes codes for the keypad and for a progress indicator."""
    return re.sub(r"\x1b(?:\[[0-9;?]*[A-Za-z]|[=>]|\][^\x07\x1b]*(?:\x07|\x1b\\))", "", line)


def find_program(host: Host, *names: str) -> str | None:
    """The first of the names that is on `PATH`. Relative entries are passed over: they lead into the project."""
    suffixes = (".exe", ".com", ".bat", ".cmd") if host.system == "windows" else ("",)
    folders = [folder.strip('"') for folder in (host.variable("PATH") or "").split(host.paths.pathsep)]
    candidates = (
        host.paths.join(folder, name if name.lower().endswith(suffixes) else name + suffix)
        for name in names
        for folder in folders
        if host.paths.isabs(folder)
        for suffix in suffixes
    )
    return next((path for path in candidates if host.is_file(path)), None)


def configured_program(host: Host, path: str, setting: str) -> str:
    """The program that a setting names, by its path or as a bare name on `PATH`."""
    if path.startswith(("~/", "~\\")) and (home := host.variable("HOME") or host.variable("USERPROFILE")):
        path = home + path[1:]
    found = find_program(host, path) if host.name_of(path) == path else None
    found = found or host.absolute(path)
    if not host.is_file(found):
        raise MissingToolError(f"'{path}' is not a file and is not on PATH. Correct the program's path", setting)
    return found


def refuse_unsafe_for_batch_file(program: str, arguments: Sequence[str]) -> None:
    """Windows starts a batch file through cmd.exe, and no quoting carries these characters past it intact."""
    if program.lower().endswith((".bat", ".cmd")):
        for word in arguments:
            if unsafe := next((character for character in word if character in '"%!^&|<>()\r\n'), None):
                raise CannotRunError(
                    f"'{program}' is a batch file, so cmd.exe would interpret the {unsafe!r} in '{word}'. "
                    "Name the program that it starts instead."
                )
