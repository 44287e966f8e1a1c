"""Ant's command line and its output."""

from __future__ import annotations

import re
import shlex
from collections.abc import Mapping, Sequence

from targetlens.dialects.ant import data
from targetlens.dialects.ant.loading.switches import words_of
from targetlens.host import Host
from targetlens.limits import LimitError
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
    without_terminal_codes,
)
from targetlens.settings import Running

_PLACE = r"(?P<path>(?:[A-Za-z]:)?[\\/].*?):(?P<line>\d{1,9}):(?:(?P<column>\d{1,9}):)? ?(?P<message>.*)"
_PASSING_THROUGH = "The following error occurred while executing this line:"
# Only Java's own options can name this file, not Ant's.
_READABLE_COLOURS = f"-Dant.logger.defaults={data.__path__[0]}/colours.properties"


class AntTool(Tool):
    def can_request(self, name: str) -> bool:
        return bool(name) and not name.startswith("-")

    def reader(self) -> OutputReader:
        return AntOutput()

    def command(
        self, project: Project, targets: Sequence[str], properties: Mapping[str, str], running: Running, host: Host
    ) -> Command:
        for name in targets:
            if not self.can_request(name):
                why = "begins with a hyphen, so Ant would take it for an option" if name else "is empty"
                raise CannotRunError(f"The name '{name}' {why}. Run a target that depends on it instead.")
        for name in properties:
            if not name or "=" in name:
                raise CannotRunError(f"Ant cannot be given a property named '{name}': it must be text without '='.")
        entry = project.entry.path
        defines = [f"-D{name}={value}" for name, value in properties.items()]
        logger = _colours(running, host)
        arguments = ["-f", entry, *logger, *running.arguments, *defines, *targets]
        home = _configured_home(running, host)
        program = _script_in(home, host) if home else _locate(running, host)
        # The script prefers this variable to its own place.
        environment = {"ANT_HOME": home} if home else {}
        if program.lower().endswith((".bat", ".cmd")) and (launch := _without_batch_file(program, host)):
            program, arguments = launch[0], [*[_READABLE_COLOURS] * bool(logger), *launch[1:], *arguments]
        elif logger:
            quoted = f'"{_READABLE_COLOURS}"' if host.system == "windows" else shlex.quote(_READABLE_COLOURS)
            environment["ANT_OPTS"] = f"{quoted} {host.variable('ANT_OPTS') or ''}".rstrip()
        refuse_unsafe_for_batch_file(program, arguments)
        return Command(program, arguments, host.folder_of(entry), environment)


def _colours(running: Running, host: Host) -> list[str]:
    has_logger = "-logger" in (*running.arguments, *words_of(host, "ANT_ARGS"))
    is_wanted = running.in_terminal and not has_logger and not host.variable("NO_COLOR")
    if not is_wanted or any(_may_name_logger(host, each) for each in _start_scripts(host)):
        return []
    return ["-logger", "org.apache.tools.ant.listener.AnsiColorLogger"]


def _start_scripts(host: Host) -> list[str]:
    """Those that Ant's launch script runs first."""
    home = host.variable("HOME")
    names = ("antrc_pre.bat",) if host.system == "windows" else (".antrc", ".ant/ant.conf")
    return [host.absolute(name, home) for name in names if home] + ["/etc/ant.conf"] * (host.system != "windows")


def _may_name_logger(host: Host, script: str) -> bool:
    """Ant refuses a second logger. A script that sets its arguments, or runs another script, may name one."""
    try:
        text = host.read(script).decode("utf-8", "replace")
    except (OSError, LimitError):
        return False
    lines = (line for line in text.splitlines() if not line.lstrip().startswith("#"))
    return any(re.search(r"ANT_ARGS|(?:^|[\s;&])(?:\.|source|call)\s", line) for line in lines)


def _script_in(home: str, host: Host) -> str:
    return host.absolute("bin/ant.bat" if host.system == "windows" else "bin/ant", home)


def _configured_home(running: Running, host: Host) -> str | None:
    """If the setting names a folder: Ant's home, or the `bin` in it."""
    path = running.path
    if not path or (host.name_of(path) == path and find_program(host, path)):
        return None
    folder = host.absolute(path)
    if not host.is_folder(folder):
        return None
    for home in (folder, host.folder_of(folder)) if host.name_of(folder).lower() == "bin" else (folder,):
        if host.is_file(_script_in(home, host)):
            return home
    missing = _script_in(folder, host)
    raise MissingToolError(f"There is no '{missing}'. Name Ant's home folder or its program", "ant.path")


def _locate(running: Running, host: Host) -> str:
    is_windows = host.system == "windows"
    if running.path:
        program = configured_program(host, running.path, "ant.path")
        # The file without a suffix is a shell script, which Windows cannot start.
        return f"{program}.bat" if is_windows and host.is_file(f"{program}.bat") else program
    home = (host.variable("ANT_HOME") or "").strip('"')
    script = _script_in(home, host)
    found = script if host.paths.isabs(home) and host.is_file(script) else find_program(host, "ant")
    if found is None:
        raise MissingToolError(
            "Ant was not found. Install it (https://ant.apache.org) and put it on PATH or set ANT_HOME, "
            "or name its folder",
            "ant.path",
        )
    return found


def _without_batch_file(script: str, host: Host) -> list[str] | None:
    """The Java command that ant.bat would end in, so that no argument passes through cmd.exe."""
    join = host.paths.join
    home = host.folder_of(host.folder_of(script))
    launcher = join(home, "lib", "ant-launcher.jar")
    if not host.is_file(launcher) or host.name_of(script).lower() not in ("ant.bat", "ant.cmd"):
        return None
    java_home = (host.variable("JAVA_HOME") or "").strip('"')
    candidates = ((host.variable("JAVACMD") or "").strip('"'), join(java_home, "bin", "java.exe"))
    java = next((each for each in candidates if host.paths.isabs(each) and host.is_file(each)), None)
    java = java or find_program(host, "java")
    if java is None:
        return None
    class_path = (host.variable("CLASSPATH") or "").replace('"', "")
    return [
        *(java, *words_of(host, "ANT_OPTS"), "-classpath", launcher, f"-Dant.home={home}"),
        *("org.apache.tools.ant.launch.Launcher", *words_of(host, "ANT_ARGS")),
        *(("-cp", class_path) if class_path else ()),
    ]


class AntOutput(OutputReader):
    def __init__(self) -> None:
        self._follows_blank = False
        # The lines since BUILD FAILED.
        self._failure: list[str] | None = None

    def read(self, line: str) -> Sequence[TargetStarted | Report]:
        line = without_terminal_codes(line)
        follows_blank, self._follows_blank = self._follows_blank, not line
        if line == "BUILD FAILED":
            self._failure = []
        elif self._failure is not None:
            if line.startswith("Total time:"):
                return self.finish()
            # The two streams may be out of step, so a task's output can still arrive.
            if len(self._failure) < 20_000 and not re.match(r" *\[[^\]]+\] ", line):
                self._failure.append(line)
        elif follows_blank and line.endswith(":") and not re.match(r" *\[[^\]]+\] ", line):
            return [TargetStarted(line[:-1])]
        elif compiled := re.fullmatch(rf" *\[javac\] {_PLACE}", line):
            kind, _, message = compiled["message"].partition(": ")
            if kind in ("error", "warning"):
                return [_report(compiled, message, Severity.ERROR if kind == "error" else Severity.WARNING)]
        return ()

    def finish(self) -> Sequence[Report]:
        if self._failure is None:
            return ()
        lines = [line for line in self._failure if line.strip() and not line.startswith("\t")]
        self._failure = None
        # Each call and import on the way has a line, and the innermost place is the one to show.
        place: re.Match[str] | None = None
        said: list[str] = []
        for line in lines:
            found = re.fullmatch(_PLACE, line)
            if found and (not said or place is None):
                place, line, said = found, found["message"], []
            if line != _PASSING_THROUGH:
                said.append(line.strip())
        message = "\n".join(said[:8]) or "The build failed."
        return [_report(place, message, Severity.ERROR) if place else Report(Severity.ERROR, message)]


def _report(place: re.Match[str], message: str, severity: Severity) -> Report:
    column = int(place["column"]) if place["column"] else None
    return Report(severity, message, place["path"], int(place["line"]), column)
