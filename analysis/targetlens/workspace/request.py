"""What the user asks to build. A plan and a run both start from this one description, so they cannot disagree."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from targetlens.model import Target
from targetlens.model.project import Project
from targetlens.model.tool import CannotRunError, Command
from targetlens.settings import Running
from targetlens.workspace.workspace import Workspace


class RequestError(Exception):
    """The request names files that cannot be built that way. The message says why, and what to do."""


class Request(NamedTuple):
    """The tool is given the project's entry file, and starts in its folder.

    `properties` are those for its command line. `targets` are spelled as the project knows them.
    """

    workspace: Workspace
    project: Project
    targets: Sequence[str]
    properties: Mapping[str, str]

    def command(self, running: Running) -> Command:
        """Raises `CannotRunError`."""
        workspace, host, path = self.workspace, self.workspace.host, self.project.entry.path
        if workspace.dialect(path) is None:
            raise CannotRunError(f"'{host.name_of(path)}' is not an Ant, NAnt or MSBuild file, so nothing was started.")
        # Its properties may be what makes the build harmless.
        if problems := workspace.configuration(host.folder_of(path)).problems:
            raise CannotRunError(f"Nothing was started, because the configuration is wrong. {' '.join(problems)}")
        return self.project.dialect.tool().command(self.project, self.targets, self.properties, running, host)


def request_for(workspace: Workspace, project: Project, targets: Sequence[str], given: Mapping[str, str]) -> Request:
    """`given` are the properties that the project was loaded with, beyond the workspace's own."""
    reading = workspace.reading_for(project.entry.path, workspace.reading.with_properties(given))
    winners = {project.key(name): name for name in reading.properties}.values()
    properties = {name: value for name, value in reading.properties.items() if name in winners}
    return Request(workspace, project, targets, properties)


def importers_of(workspace: Workspace, path: str) -> list[str]:
    """The projects that the index says to read a file through, nearest first; none for an entry."""
    entries, _ = workspace.readers(path)
    is_entry = any(workspace.files.identity(each) == workspace.files.identity(path) for each in entries[:1])
    return [] if is_entry else [each for each in entries if each not in workspace.files.made_up]


def require_import(workspace: Workspace, importer: Project, path: str) -> None:
    """A project with imports that could not be followed may have the file among those."""
    identity = workspace.files.identity

    def has_file(build: Project) -> bool:
        return not build.is_complete or any(identity(each.path) == identity(path) for each in build.documents)

    if not has_file(importer) and not any(map(has_file, importer.inner_builds())):
        name_of = workspace.host.name_of
        raise RequestError(
            f"'{importer.entry.path}' does not import '{name_of(path)}'. "
            "Name a project that does, or the file itself to read it alone."
        )


def name_in_importer(importer: Project, target: Target | None, name: str) -> str:
    """For a fragment's target. The importer may put a prefix before its name, or give the name to one of its own."""
    if target is None:
        return name
    real_path, place = importer.sources.real_path, target.name_span
    same = [
        each
        for each in importer.targets.values()
        if each.name_span.start == place.start and real_path(each.name_span.path) == real_path(place.path)
    ]
    return name if not same or importer.find(name) in same else same[0].name
