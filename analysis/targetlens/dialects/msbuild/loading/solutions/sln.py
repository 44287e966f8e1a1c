"""The text format, `.sln`. Like MSBuild's own reader, this passes over lines that it does not know."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.expressions.errors import quoted
from targetlens.dialects.msbuild.loading.solutions.solution import Configuration, Dependency, Member, Solution
from targetlens.host import Host
from targetlens.syntax import Document, Span

_HEADER = "Microsoft Visual Studio Solution File, Format Version "
_OLDEST_FORMAT = 9
_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n|\Z)")
_PROJECT = re.compile(r'Project\("([^"]*)"\)\s*=\s*"([^"]*)"\s*,\s*"([^"]*)"\s*,\s*"(.*)"')
_FOLDER = "{2150E333-8FDC-42A3-9474-1A3956D46DE8}"
_MSBUILD_TYPES = frozenset(
    (
        "{FAE04EC0-301F-11D3-BF4B-00C04F79EFBC}",  # C#
        "{9A19103F-16F7-4668-BE54-9A1E7A4F7556}",
        "{F184B08F-C81C-45F6-A57F-5ABD9991F28F}",  # Visual Basic
        "{778DAE3C-4631-46EA-AA77-85C1314464D9}",
        "{F2A71F9B-5D33-465A-A702-920D77279786}",  # F#
        "{6EC3EE1D-3C4E-46DD-8F32-0CC8E7565705}",
        "{13B669BE-BB05-4DDF-9536-439F39A36129}",  # any other SDK-style project
        "{8BC9CEB8-8B4A-11D0-8D11-00A0C91BC942}",  # C++
        "{C8D11400-126E-41CD-887F-60BD40844F9E}",  # database
        "{E6FDF86B-F3D1-11D4-8576-0002A516ECE8}",  # J#
        "{BBD0F5D1-1CC4-42FD-BA4C-A96779C64378}",  # Synergy
    )
)


def read_sln(document: Document, host: Host) -> Solution:
    return _Reader(Solution(document, host)).read()


def _trimmed(span: Span, start: int = 0, end: int | None = None) -> Span:
    text = span.text[start:end]
    first = span.first + start + len(text) - len(text.lstrip())
    return Span(span.block, first, first + len(text.strip()))


class _Reader:
    def __init__(self, solution: Solution) -> None:
        self._solution = solution
        document = solution.document
        self._lines = (_trimmed(document.span(*found.span(1))) for found in _LINE.finditer(document.text))
        # Each of these is by a GUID in upper case. Folders are among the entries.
        self._entries: dict[str, Member] = {}
        self._parents: dict[str, Span] = {}
        self._dependencies: list[tuple[Member, Span]] = []
        self._settings: dict[str, Span] = {}

    def read(self) -> Solution:
        if not self._read_header():
            return self._solution
        for line in self._lines:
            text = line.text
            if text.startswith("Project("):
                following: Span | None = line
                while following:
                    following = self._read_project(following)
            elif text.startswith("GlobalSection(NestedProjects)"):
                self._read_nesting()
            elif text.startswith("GlobalSection(SolutionConfigurationPlatforms)"):
                self._read_configurations()
            elif text.startswith("GlobalSection(ProjectConfigurationPlatforms)"):
                shape = "{GUID}.Debug|Any CPU.ActiveCfg = Debug|Any CPU"
                self._settings = {name.text.lower(): value for name, value in self._pairs("EndGlobalSection", shape)}
        for member, span in self._dependencies:
            member.dependencies.append(Dependency(self._entries.get(span.text.upper()), span))
        for member in self._solution.members:
            self._place(member)
            self._configure(member)
        self._solution.name_targets()
        return self._solution

    def _read_header(self) -> bool:
        first_two = [line for _, line in zip(range(2), self._lines, strict=False)]
        header = next((line for line in first_two if line.text.startswith(_HEADER)), None)
        if header is None:
            message = f"This is not a solution: one of its first two lines must be '{_HEADER}12.00'."
            self._solution.reject(next((line for line in first_two if line.text), first_two[0]), message)
            return False
        version = re.fullmatch(r"\s*([0-9]{1,9})(?:\.[0-9]{1,9}){1,3}", header.text[len(_HEADER) :])
        if version is None:
            self._solution.reject(header, "This line must end with a version, such as 12.00.")
        elif int(version[1]) < _OLDEST_FORMAT:
            self._solution.note_outdated(header, "a format older than 9.00")
            return False
        return True

    def _pairs(self, end: str, shape: str) -> Iterator[tuple[Span, Span]]:
        """The lines of a section, each split at its `=`."""
        for line in self._lines:
            text = line.text
            if text == end:
                return
            if text.count("=") == 1:
                yield _trimmed(line, 0, text.index("=")), _trimmed(line, text.index("=") + 1)
            elif text.startswith(("<<<<<<<", ">>>>>>>", "=======")):
                self._solution.reject(line, "This is a marker of a merge conflict. Resolve the conflict.")
            elif text.startswith(("End", "Global", "Project")):
                self._solution.reject(line, f"The section above is not closed. Add '{end}' before this line.")
                return
            elif text and not text.startswith("#"):
                self._solution.reject(line, f"MSBuild cannot read this line. Write it as '{shape}', or remove it.")

    def _read_project(self, first: Span) -> Span | None:
        """Returns the first line of the next project, if that comes in place of `EndProject`."""
        member = self._member(first)
        for line in self._lines:
            if line.text == "EndProject":
                return None
            if line.text.startswith("Project("):
                return line
            if line.text.startswith("ProjectSection(ProjectDependencies)"):
                needed = [guid for guid, _ in self._pairs("EndProjectSection", "{GUID} = {GUID}")]
                self._dependencies += [(member, guid) for guid in needed] if member else ()
        self._solution.reject(first, "The file ends inside this project. Add 'EndProject' after it.")
        return None

    def _member(self, line: Span) -> Member | None:
        solution = self._solution
        found = _PROJECT.fullmatch(line.text)
        if found is None:
            shape = 'Project("{TYPE}") = "Name", "Path", "{GUID}"'
            solution.reject(line, f"MSBuild cannot read this project. Write the line as {shape}.")
            return None
        kind, name, path, guid = (_trimmed(line, *found.span(group)) for group in range(1, 5))
        is_known = kind.text.upper() in _MSBUILD_TYPES
        if not path.text:
            solution.reject(line, "The path of this project is empty.")
        elif is_known and path.text.lower().endswith(".vcproj"):
            solution.note_outdated(path, "a .vcproj")
        member = Member(name.text or guid.text, solution.full_path(path.text), guid.text, name, path, is_known)
        self._entries[guid.text.upper()] = member
        if kind.text.upper() != _FOLDER:
            solution.members.append(member)
        return member

    def _read_nesting(self) -> None:
        for child, parent in self._pairs("EndGlobalSection", "{GUID} = {GUID}"):
            if child.text.upper() in self._entries:
                self._parents[child.text.upper()] = parent
            else:
                self._solution.reject(child, "The solution has no project or folder with this GUID. Remove the line.")

    def _read_configurations(self) -> None:
        solution = self._solution
        for name, value in self._pairs("EndGlobalSection", "Debug|Any CPU = Debug|Any CPU"):
            if name.text.upper() == "DESCRIPTION":
                continue
            if name.text != value.text or name.text.count("|") != 1:
                message = "A configuration has the same text on both sides, as in 'Debug|Any CPU = Debug|Any CPU'."
                solution.reject(name._replace(last=value.last), message)
            else:
                solution.configurations.append(Configuration(*name.text.split("|")))

    def _place(self, member: Member) -> None:
        above: dict[Member, None] = {}
        inner = member
        while written := self._parents.get(inner.guid.upper()):
            folder = self._entries.get(written.text.upper())
            if folder is None or folder in above:
                what = "is inside itself" if folder else "does not exist"
                self._solution.reject(written, f"The folder of '{quoted(inner.name)}' {what}. Remove the line.")
                del self._parents[inner.guid.upper()]
                break
            above[inner := folder] = None
        member.folders = [each.name for each in reversed(above)]

    def _configure(self, member: Member) -> None:
        for chosen in self._solution.configurations:
            prefix = f"{member.guid.lower()}.{chosen.key}"
            if active := self._settings.get(f"{prefix}.activecfg"):
                name, _, platform = active.text.partition("|")
                if "|" in platform:
                    self._solution.reject(active, "This must be a configuration and a platform, as in 'Debug|x64'.")
                member.assign(chosen, name, platform, f"{prefix}.build.0" in self._settings)
