"""The command line of the real NAnt, and its output."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.loading.switches import properties_in
from targetlens.host import Host
from targetlens.model import Severity
from targetlens.model.project import Project
from targetlens.model.tool import (
    CannotRunError,
    Command,
    MissingToolError,
    OutputReader,
    Report,
    TargetStarted,
    Tool,
    configured_program,
    find_program,
    refuse_unsafe_for_batch_file,
)
from targetlens.settings import Running

_NOT_FOUND = (
    "Neither nant nor NAnt.exe was found on PATH. Install NAnt from https://github.com/nant/nant, or name the program"
)
_NO_MONO = "'{}' is a .NET program, and mono was not found on PATH. Install Mono, or name a script that starts NAnt."
_NESTING_INDENT = 12
_PLACE = re.compile(r"((?:[A-Za-z]:[\\/]|[\\/]).*?)(?:\((\d{1,9}),(\d{1,9})\))?:")
_TASK_OUTPUT = re.compile(r"\[[^\]]+\] ")
# As compilers write them, behind the label of the task.
_COMPILER_PROBLEM = re.compile(r"\[[^\]]+\] (\S.*?)\((\d{1,9}),(\d{1,9})\): (error|warning) (.+)")


class NAntTool(Tool):
    def can_request(self, name: str) -> bool:
        return bool(name) and not name.startswith(("-", "/", "@")) and "\0" not in name

    def reader(self) -> OutputReader:
        return _Reader()

    def command(
        self, project: Project, targets: Sequence[str], properties: Mapping[str, str], running: Running, host: Host
    ) -> Command:
        for index, name in enumerate(targets):
            if not self.can_request(name):
                raise CannotRunError(
                    f"NAnt would not take '{name}' for a target: a word that begins with -, / or @ is an option or "
                    "a file of options. Run a target that depends on it."
                )
            if name in targets[:index]:
                raise CannotRunError(f"NAnt refuses a command line that names the target '{name}' twice.")
        for name, value in properties.items():
            if problem := grammar.property_name_problem(name):
                raise CannotRunError(problem)
            if "\n" in value:
                raise CannotRunError(f"NAnt would cut the value of '{name}' at its line break.")
        program, *arguments = _starter(running, host)
        arguments += ["-nologo", f"-buildfile:{project.entry.path}"]
        # Each name is passed once, so that its value is the one that the plan took.
        among_arguments = properties_in(running.arguments)
        arguments += [f"-D:{name}={value}" for name, value in properties.items() if name not in among_arguments]
        arguments += [*running.arguments, *targets]
        refuse_unsafe_for_batch_file(program, arguments)
        return Command(program, arguments, host.folder_of(project.entry.path), {})


def _starter(running: Running, host: Host) -> list[str]:
    if running.path:
        program = configured_program(host, running.path, "nant.path")
    elif found := find_program(host, "nant", "NAnt.exe"):
        program = found
    else:
        raise MissingToolError(_NOT_FOUND, "nant.path")
    if host.system == "windows" or not program.lower().endswith(".exe"):
        return [program]
    if mono := find_program(host, "mono"):
        return [mono, program]
    raise CannotRunError(_NO_MONO.format(program))


def _is_target_heading(line: str) -> bool:
    text = line.strip()
    is_aligned = (len(line) - len(line.lstrip(" "))) % _NESTING_INDENT == 0
    return is_aligned and len(text) > 1 and text.endswith(":") and not (_TASK_OUTPUT.match(text) or _PLACE.match(text))


class _Reader(OutputReader):
    """After BUILD FAILED come a place, if NAnt has one, and then the message, up to the total time."""

    def __init__(self) -> None:
        self._failure: list[str] | None = None

    def read(self, line: str) -> Sequence[TargetStarted | Report]:
        text = line.strip()
        if self._failure is not None:
            if text.startswith(("Total time:", "For more information", "Try 'nant -help'", "Please send bug")):
                return self.finish()
            self._failure += [text] if text else []
        elif text.startswith("BUILD FAILED"):
            self._failure = []
        elif match := _COMPILER_PROBLEM.fullmatch(text):
            severity = Severity.ERROR if match[4] == "error" else Severity.WARNING
            return [Report(severity, match[5], match[1], int(match[2]), int(match[3]))]
        elif _is_target_heading(line):
            return [TargetStarted(text[:-1])]
        return ()

    def finish(self) -> Sequence[Report]:
        lines, self._failure = self._failure, None
        if lines is None:
            return ()
        place = _PLACE.fullmatch(lines[0]) if lines else None
        # The rest of a message repeats the expression, with a line of carets that only fits a fixed-width font.
        message = "\n".join(each for each in lines[place is not None :] if each.strip("^")) or "The build failed."
        if place is None:
            return [Report(Severity.ERROR, message)]
        line, column = (int(number) if number else None for number in place.group(2, 3))
        return [Report(Severity.ERROR, message, place[1], line, column)]
