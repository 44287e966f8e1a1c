"""Keeping imports, calls and project references right when files or folders are about to move."""

from __future__ import annotations

import posixpath
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from targetlens.features.guard import Guard, applied, with_fresh_files
from targetlens.features.navigation.project_queue import searching
from targetlens.features.rename.draft import Renaming, left_over, look_at
from targetlens.model import Edit, Link
from targetlens.rules.naming import relative_name
from targetlens.syntax import Span
from targetlens.workspace.analysis import Analysis
from targetlens.workspace.files import RecordingSources
from targetlens.workspace.moved_host import MovedHost
from targetlens.workspace.text_search import TextSearch
from targetlens.workspace.workspace import Workspace

# Some tool would expand these, split a list at them, or need them escaped.
_SPECIAL = re.compile(r"""[$@%;*?&<"'\\]""")
_AFTER_EXPANSIONS = re.compile(r"(?s)(?:.*[$@%][({].*[)}][/\\]?)?")
_OWN_FOLDER = re.compile(r"(?i)MSBuildThisFileDirectory|\$\{ant\.file\.")


def move(workspace: Workspace, moves: Mapping[str, str], folders: Sequence[str] = ()) -> Renaming:
    """`moves` has the new path of each old one. The edits are for the files where they are now. Raises `EditError`."""

    def compute() -> Renaming:
        seen_from = next(iter(moves))
        with searching(workspace, seen_from, [workspace.host.name_of(each) for each in moves]):
            return _Move(workspace, moves, seen_from).renaming(folders)

    return with_fresh_files(workspace, compute)


def _links(builds: Sequence[Analysis]) -> Iterator[Link]:
    """Of the user's own files."""
    for build in builds:
        for document in build.project.documents:
            if not build.project.is_library(document.path):
                yield from build.project.editor.links(document)


def _guards(link: Link) -> Iterator[Span]:
    """The same path in a test of existence, on the link's element or on one around it."""
    document = link.span.document
    element = document.element_at(link.span.start)
    test = re.compile(rf"""(?i:exists)\s*\(\s*['"]?({re.escape(link.span.text)})['"]?\s*\)""")
    for each in (element, *element.ancestors()) if element else ():
        tag = each.tag_span
        yield from (document.span(*found.span(1)) for found in test.finditer(document.text, tag.start, tag.end))


def _files_of(analysis: Analysis) -> Iterator[tuple[str, bool]]:
    """A file once for each way to it, with whether it takes every configuration together to come to it."""
    for builds, is_widened in ((analysis.builds, False), (analysis.all_builds, True)):
        named = (path for link in _links(builds) for path in link.paths)
        read = (each.path for build in builds for each in build.project.documents)
        yield from ((each, is_widened) for each in sorted([*named, *read]) if not analysis.project.is_library(each))


class _Move:
    def __init__(self, workspace: Workspace, moves: Mapping[str, str], seen_from: str) -> None:
        self._workspace = workspace
        self._host = workspace.host
        self._moves = moves
        self._seen_from = seen_from
        self._after = MovedHost(RecordingSources(workspace.files), moves)

    def renaming(self, folders: Sequence[str]) -> Renaming:
        projects = list(self._projects())
        texts: dict[tuple[str, int, int], dict[str, Span]] = {}
        links = [(project, link) for project in projects for link in _links(project.all_builds)]
        for project, link in links:
            span, text = self._edit(project, link) or (link.span, link.span.text)
            for place in (link.span, *_guards(link)):
                changed = place._replace(first=place.last - len(span.text))
                texts.setdefault((place.path, place.start, place.end), {})[text] = changed
        # Where two importers of a file need different paths, it stays, and the trial names them.
        agreed = (Edit(span, text) for each in texts.values() if len(each) == 1 for text, span in each.items())
        guard = Guard(self._workspace, self._seen_from)
        edits = guard.checked(each for each in agreed if each.text != each.span.text)
        warnings = look_at("After the move, a build will no longer find a file", self._lost(projects, edits))
        left, search_warnings = self._left({(path, end) for path, _, end in texts}, folders)
        return Renaming(edits, [*warnings, *search_warnings, *guard.cautions(edits)], left)

    def _projects(self) -> Iterator[Analysis]:
        """Those that move, or that read or call something that does. A fragment is read through its importers."""
        workspace = self._workspace
        moved = [workspace.files.identity(each) for each in self._moves]
        for identity, buffer in list(workspace.files.buffers.items()):
            if identity in workspace.index.surveys:
                workspace.survey(buffer.path)
        for survey in list(workspace.index.surveys.values()):
            files = (survey.identity, *survey.imports, *survey.called_files)
            is_read_alone = survey.is_entry or not workspace.index.importers(survey.identity)
            if is_read_alone and any(self._host.contains(old, each) for old in moved for each in files):
                workspace.checkpoint()
                if analysis := workspace.analysis(survey.path):
                    yield analysis

    def _edit(self, project: Analysis, link: Link) -> Edit | None:
        """Only what follows the last property changes. It must spell the end of the path."""
        host, after, span = self._host, self._after.new_path, link.span
        expansions = _AFTER_EXPANSIONS.match(span.text)
        head = expansions[0] if expansions else ""
        tail = posixpath.normpath(span.text[len(head) :].replace("\\", "/"))
        spelled = re.sub(r"^(?:\.\./)*/?", "", tail).lower()
        element = span.document.element_at(span.start)
        is_import = element is not None and element.local_name.lower() in ("import", "include")
        is_beside_file = _OWN_FOLDER.search(head) if head else is_import
        owner = span.path if is_beside_file else project.project.entry.path
        base, new_base = host.folder_of(owner), host.folder_of(after(owner))
        # A call may name only the folder of its file.
        folder = host.absolute(tail, base)
        if spelled not in (".", "..") and all(host.contains(folder, host.folder_of(each)) for each in link.paths):
            file = folder
        elif len(link.paths) == 1 and f"/{self._slashed(link.paths[0])}".lower().endswith(f"/{spelled}"):
            file = link.paths[0]
        else:
            return None
        try:
            if not host.paths.isabs(tail) and host.key(host.absolute(tail, base)) == host.key(file):
                new = self._slashed(host.paths.relpath(after(file), new_base))
                is_same = new == self._slashed(host.paths.relpath(file, base))
            else:
                # The path starts from a folder that is not known, so it is right only if that folder stays.
                step = self._slashed(host.paths.relpath(after(file), host.folder_of(file)))
                new = posixpath.normpath(posixpath.join(posixpath.dirname(tail), step))
                start = file[: -len(spelled) - 1]
                may_start_elsewhere = after(start) != start or base != new_base
                is_same = after(file) == file or (may_start_elsewhere and not host.paths.isabs(tail))
        except ValueError:  # It moves to another drive.
            return None
        if is_same or _SPECIAL.search(new):
            return None
        return Edit(span._replace(first=span.first + len(head)), new.replace("/", "\\") if "\\" in span.text else new)

    def _slashed(self, path: str) -> str:
        return path.replace(self._host.paths.sep, "/")

    def _lost(self, projects: Sequence[Analysis], edits: Sequence[Edit]) -> Iterator[str]:
        """Loads each project as it will be, and names the files that it no longer comes to."""
        after, key = self._after.new_path, self._host.key
        trial = Workspace(self._after, self._workspace.reading)
        for path, group in groupby(edits, key=lambda each: each.span.path):
            trial.open(after(path), applied(list(group)))
        for project in projects:
            self._workspace.checkpoint()
            entry = project.project.entry.path
            moved = trial.analysis(after(entry))
            found = Counter((key(path), is_widened) for path, is_widened in (_files_of(moved) if moved else ()))
            for (path, is_widened), ways in Counter(_files_of(project)).items():
                if path != entry and found[key(after(path)), is_widened] < ways and self._host.is_file(path):
                    yield f"{self._name(entry)} (for {self._name(path)})"

    def _left(self, known: set[tuple[str, int]], folders: Sequence[str]) -> tuple[list[Span], list[str]]:
        """Where else the name of a moved import is written. A name such as build.xml would be found everywhere."""
        workspace, places, warnings = self._workspace, [], []
        for path in self._moves:
            if workspace.index.importers(workspace.files.identity(path)):
                name = self._host.name_of(path)
                search = TextSearch(workspace, [name], ignores_case=True)
                every = search.everywhere(folders or [self._host.folder_of(path)], ())
                left = [each for found in every for each in found if (each.path, each.end) not in known]
                places += left
                warnings += left_over(workspace, name, left, self._seen_from)
                warnings += look_at(f"Not everything could be searched for '{name}'", map(self._name, search.unread))
        return places, warnings

    def _name(self, path: str) -> str:
        return relative_name(self._host, path, self._seen_from)
