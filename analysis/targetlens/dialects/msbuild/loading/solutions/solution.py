"""A solution as plain data, whichever format it is saved in."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from targetlens.host import Host, is_remote
from targetlens.model import Code, Diagnostic, Related, Severity
from targetlens.syntax import Document, Span

STANDARD_TARGETS = ("Build", "Clean", "Rebuild", "Publish")
_UNSAFE_IN_A_TARGET = str.maketrans(dict.fromkeys("%$@;.()'", "_"))


class Configuration(NamedTuple):
    name: str
    platform: str

    def __str__(self) -> str:
        return f"{self.name}|{self.platform}"

    @property
    def key(self) -> str:
        return str(self).lower()


class Assignment(NamedTuple):
    """What one configuration of the solution makes of a project."""

    configuration: Configuration
    is_built: bool


class Dependency(NamedTuple):
    """`member` is absent if the solution has no such project."""

    member: Member | None
    span: Span


class Member:
    """A project of a solution. `path` is the full one, and `folders` are those of the solution, outermost first.

    Without `is_known_type`, only the file's content tells whether MSBuild builds it.
    """

    def __init__(self, name: str, path: str, guid: str, name_span: Span, path_span: Span, is_known_type: bool) -> None:
        self.name = name
        self.path = path
        self.guid = guid
        self.name_span = name_span
        self.path_span = path_span
        self.is_known_type = is_known_type
        self.folders: Sequence[str] = ()
        self.target_name = ""
        # By the key of the solution's configuration.
        self.assignments: dict[str, Assignment] = {}
        self.dependencies: list[Dependency] = []

    def __repr__(self) -> str:
        return f"Member({self.name!r})"

    def assign(self, chosen: Configuration, name: str, platform: str, is_built: bool) -> None:
        own = Configuration(name, "AnyCPU" if platform.lower() == "any cpu" else platform)
        self.assignments[chosen.key] = Assignment(own, is_built)


class Solution:
    """`document` is the `.sln` or `.slnx`. `problems` are those of reading it; an error means that MSBuild cannot."""

    def __init__(self, document: Document, host: Host) -> None:
        self.document = document
        self.host = host
        # In the order in which MSBuild takes them.
        self.members: list[Member] = []
        self.configurations: list[Configuration] = []
        self.problems: list[Diagnostic] = []
        # What only the tools of its time can build. It stops a plan, but is no mistake.
        self.outdated: list[Diagnostic] = []
        # For a `.slnf`: its document, and the projects that it keeps with their places there.
        self.filter: Document | None = None
        self.kept: dict[Member, Span] = {}

    @property
    def entry(self) -> Document:
        """The file that was asked for."""
        return self.filter or self.document

    @property
    def listed(self) -> list[Member]:
        """The members that no filter leaves out."""
        return [each for each in self.members if self.filter is None or each in self.kept]

    @property
    def default_configuration(self) -> Configuration:
        """Each half is chosen alone, so the solution may lack the pair."""
        names, platforms = [each.name for each in self.configurations], [each.platform for each in self.configurations]
        return Configuration(_preferred(names, "debug"), _preferred(platforms, "mixed platforms", "any cpu"))

    def has(self, chosen: Configuration) -> bool:
        return any(each.key == chosen.key for each in self.configurations)

    def built_in(self, chosen: Configuration) -> list[Member]:
        return [each for each in self.listed if (found := each.assignments.get(chosen.key)) and found.is_built]

    def full_path(self, written: str) -> str:
        """A web site's URL stays as it is."""
        if is_remote(written) and "://" in written:
            return written
        host = self.host
        return host.absolute(written.replace("\\", host.paths.sep), host.folder_of(self.document.path))

    def reject(self, span: Span, message: str) -> None:
        self.problems.append(Diagnostic.of(Code.INVALID_SOLUTION, span, message))

    def note_outdated(self, span: Span, what: str) -> None:
        message = f"Today's MSBuild cannot build {what}. Open the solution in Visual Studio to upgrade it."
        self.outdated.append(Diagnostic(span, Severity.INFORMATION, Code.INVALID_SOLUTION, message))

    def name_targets(self) -> None:
        """Names that differ only in what a target's name cannot hold are told apart by their GUIDs."""
        written: dict[tuple[str, ...], Member] = {}
        named: dict[str, Member] = {}
        for member in self.members:
            parts = (*member.folders, member.name)
            name = "\\".join(parts).translate(_UNSAFE_IN_A_TARGET)
            member.target_name = f"Solution:{name}" if name.title() in STANDARD_TARGETS else name
            twin = written.setdefault(tuple(each.lower() for each in parts), member)
            if twin is not member:
                message = (
                    f"The solution already has a project named '{member.name}' in the same solution folder, "
                    "so MSBuild rejects it. Remove or rename one of them."
                )
                first = [Related(twin.name_span, "The first one is here.")]
                self.problems.append(Diagnostic.of(Code.DUPLICATE_PROJECT, member.name_span, message, first))
            elif (other := named.setdefault(name.lower(), member)) is not member:
                renamed = member if name != member.name else other
                renamed.target_name += "_" + renamed.guid.strip("{}")


def _preferred(names: Sequence[str], *favourites: str) -> str:
    return next((name for wanted in favourites for name in names if name.lower() == wanted), names[0] if names else "")
