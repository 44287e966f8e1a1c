"""The command line of the real MSBuild, and its output."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence

from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.host import Host
from targetlens.model import Kind, Severity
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

# Older versions refuse the switch that turns the terminal logger off, but none minds the variable.
_ENVIRONMENT = {"DOTNET_CLI_UI_LANGUAGE": "en", "VSLANG": "1033", "MSBUILDTERMINALLOGGER": "off"}
_VSWHERE_QUERY = (
    *("-latest", "-prerelease", "-utf8", "-products", "*"),
    *("-requires", "Microsoft.Component.MSBuild", "-find", "MSBuild\\**\\Bin\\MSBuild.exe"),
)
_NOT_FOUND = (
    "None of dotnet, msbuild and xbuild was found on PATH. Install the .NET SDK from https://dot.net, "
    "or name the program"
)


def _output_of(words: Sequence[str]) -> str:
    """Only `vswhere` is started from here, and only once the user has asked for a run."""
    import subprocess

    try:
        done = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, timeout=10, check=True)
    except (OSError, subprocess.SubprocessError):
        return ""
    return done.stdout.decode("utf-8-sig", "replace")


class MSBuildTool(Tool):
    def __init__(self, output_of: Callable[[Sequence[str]], str] = _output_of) -> None:
        self._output_of = output_of

    def can_request(self, name: str) -> bool:
        return bool(name) and name == name.strip() and not re.search(r'[;,%"\r\n\0]', name)

    def reader(self) -> OutputReader:
        return _Reader()

    def command(
        self, project: Project, targets: Sequence[str], properties: Mapping[str, str], running: Running, host: Host
    ) -> Command:
        assert isinstance(project, MSBuildProject)
        for name in targets:
            if not self.can_request(name):
                raise CannotRunError(
                    f"MSBuild's command line cannot carry the name '{name}': it splits at ; and , and drops "
                    "quotes and outer spaces. Rename the target, or run one that depends on it."
                )
        for name in properties:
            if refusal := project.dialect.refusal(Kind.PROPERTY, name):
                raise CannotRunError(refusal)
        program = configured_program(host, running.path, "msbuild.path") if running.path else self._find(project, host)
        kind = host.name_of(program).lower().removesuffix(".exe").removesuffix(".bat").removesuffix(".cmd")
        path = project.entry.path
        if kind == "xbuild":
            arguments = [path, "/nologo"]
            arguments += [f"/t:{name}" for name in targets]
            arguments += [f"/p:{name}={_encoded(value, '%;=')}" for name, value in properties.items()]
        else:
            # MSBuild.exe parses its raw command line, in which our quotes would arrive behind backslashes.
            takes_quotes = kind == "dotnet" or host.system != "windows"
            restores = running.restore and project.is_sdk_style and [name.lower() for name in targets] != ["restore"]
            arguments = ["msbuild"] if kind == "dotnet" else []
            # A person gets what `dotnet build` prints. A progress bar needs the names of the targets.
            logging = ("-v:m", "-clp:Summary") if running.in_terminal else ("-v:n", "-clp:NoSummary")
            arguments += [path, "-nologo", "-nodeReuse:false", *logging, *["-restore"] * restores]
            arguments += [f"-t:{name}" for name in targets]
            arguments += [f"-p:{name}={_property_value(value, takes_quotes)}" for name, value in properties.items()]
        arguments += running.arguments
        refuse_unsafe_for_batch_file(program, arguments)
        # `dotnet` looks for global.json from its working folder.
        return Command(program, arguments, host.folder_of(path), _ENVIRONMENT)

    def _find(self, project: MSBuildProject, host: Host) -> str:
        on_windows = host.system == "windows"
        if on_windows and project.visual_studio_tools:
            return host.absolute("MSBuild.exe", project.visual_studio_tools)
        if on_windows and project.needs_visual_studio:
            if found := self._from_visual_studio(host) or find_program(host, "msbuild"):
                return found
            raise MissingToolError(
                "This project imports files that come with Visual Studio, but vswhere finds no MSBuild. Install "
                "Visual Studio or its Build Tools, or name MSBuild.exe",
                "msbuild.path",
            )
        # First the one whose SDK was read, so that the run is the one that was planned.
        root = project.dotnet_root
        if root and host.is_file(beside_sdk := host.absolute("dotnet.exe" if on_windows else "dotnet", root)):
            return beside_sdk
        if found := find_program(host, "dotnet", "msbuild") or (on_windows and self._from_visual_studio(host)) or None:
            return found
        if found := find_program(host, "xbuild"):
            if project.is_sdk_style:
                raise CannotRunError(
                    "Only xbuild was found, which cannot build an SDK-style project. Install the .NET SDK."
                )
            return found
        raise MissingToolError(_NOT_FOUND, "msbuild.path")

    def _from_visual_studio(self, host: Host) -> str | None:
        programs = host.variable("ProgramFiles(x86)") or host.variable("ProgramFiles") or "C:\\Program Files (x86)"
        installed = host.paths.join(programs, "Microsoft Visual Studio", "Installer", "vswhere.exe")
        vswhere = installed if host.is_file(installed) else find_program(host, "vswhere")
        lines = self._output_of([vswhere, *_VSWHERE_QUERY]).splitlines() if vswhere else []
        return next((line.strip() for line in lines if host.is_file(line.strip())), None)


def _encoded(value: str, characters: str) -> str:
    return value.translate({ord(character): f"%{ord(character):02X}" for character in characters})


def _property_value(value: str, takes_quotes: bool) -> str:
    """In quotes, a value with semicolons stays a list; escaped, it would be one entry."""
    if not takes_quotes or not re.search("[;,]", value):
        encoded = _encoded(value, '%";,')
        return encoded[:-1] + "%5C" if encoded.endswith("\\") and " " in encoded else encoded
    encoded = _encoded(value, '%"')
    return '"' + (encoded[:-1] + "%5C" if encoded.endswith("\\") else encoded) + '"'


_NODE = re.compile(r"\s*[0-9]+(?::[0-9]+)?>")
_REPORT = re.compile(
    r"(?P<origin>[^\s:](?::[\\/])?[^:]*?)?(?:\((?P<line>[0-9]{1,9})(?:-[0-9]+)?(?:,(?P<column>[0-9]{1,9})[-,0-9]*)?\))?"
    r" ?: +(?:\w+ )?(?P<kind>error|warning) ?(?P<code>[^\s:]*) ?: (?P<text>.*)"
)
_ABSOLUTE = r"(?:[A-Za-z]:)?[\\/]"
_IN_PROJECT = re.compile(rf"(?P<text>.*) \[(?P<project>{_ABSOLUTE}.*?|[^\[\]]+?\.\w*proj)(?:::[^\[\]]*)?\]")
_START = re.compile(r' *Target "(.+?)" in (?:file|project) ".*:|\t+Target (.+):')
_HEADING = re.compile(r"([^\s$@()%*?.:\"][^$@()%*?.:\"]*):")


class _Reader(OutputReader):
    def __init__(self) -> None:
        self._is_in_summary = False
        self._heading_column = 0
        self._current = ""

    def read(self, line: str) -> Sequence[TargetStarted | Report]:
        line = without_terminal_codes(line[:10_000])
        # With several nodes, a line begins with the number of its project, or is indented to match.
        if node := _NODE.match(line):
            self._heading_column = node.end()
            line = " " * node.end() + line[node.end() :]
        unindented = line.removeprefix(" " * self._heading_column)
        if unindented.startswith(("Build started", 'Project "')):
            self._is_in_summary = False
        if line in ("Build succeeded.", "Build FAILED."):
            self._is_in_summary = True
        if self._is_in_summary:
            return ()
        # Messages are indented further than reports. One may quote a report, as the command of an Exec does.
        is_message = line.startswith(" " * (self._heading_column + 2))
        if not is_message and ("error" in line or "warning" in line) and (found := _REPORT.fullmatch(line.strip())):
            return (_report(found),)
        if found := _START.fullmatch(line) or _HEADING.fullmatch(unindented):
            name = found[found.lastindex or 1]
            if name != self._current:
                self._current = name
                return (TargetStarted(name),)
        return ()


def _report(found: re.Match[str]) -> Report:
    origin, text = found["origin"] or "", found["text"]
    project = None
    if named := _IN_PROJECT.fullmatch(text):
        text, project = named["text"], named["project"]
    # The origin may be a tool's name, such as MSBUILD or CSC.
    path = origin if re.search(r"[\\/.]", origin) else None
    line, column = (int(found[name] or 0) or None if path else None for name in ("line", "column"))
    severity = Severity.ERROR if found["kind"] == "error" else Severity.WARNING
    message = f"{found['code']}: {text}" if found["code"] else text
    if path is None or re.match(_ABSOLUTE, path):
        return Report(severity, message, path or project, line, column)
    return Report(severity, message, path, line, column, project)
