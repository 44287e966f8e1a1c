"""Diagnostics for many files at once, loading each project once."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from targetlens import dialects, limits, repository
from targetlens.features.diagnostics import merge, project_diagnostics
from targetlens.features.diagnostics.portable import PortableDiagnostic
from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.codes import Importer
from targetlens.syntax import PLAIN_TEXT, Document
from targetlens.workspace import discovery
from targetlens.workspace.analysis import Analysis
from targetlens.workspace.index import Survey
from targetlens.workspace.workspace import Workspace

# Told how many files are done, and how many there are.
Progress = Callable[[int, int], None]


class CheckedProject(NamedTuple):
    """What another process found through one entry. `found` is by the identity of a file."""

    path: str
    survey: Survey | None
    called: set[str]
    found: dict[str, list[PortableDiagnostic]]


# Gives each of the entries back once: checked by another process, or as it is.
ShareOut = Callable[[Sequence[str]], Iterable[CheckedProject | str]]


def check_project(workspace: Workspace, path: str) -> CheckedProject:
    is_left_out = workspace.index.is_read_by_ring(workspace.files.identity(path))
    analysis = None if is_left_out else workspace.survey(path)
    if analysis is None:
        return CheckedProject(path, None, set(), {})
    found = {identity: [*map(PortableDiagnostic, each)] for identity, each in _found_through(workspace, analysis)}
    return CheckedProject(path, workspace.index.surveys[workspace.files.identity(path)], analysis.called_files(), found)


def _found_through(
    workspace: Workspace, analysis: Analysis, with_builds: bool = True, wanted: str | None = None
) -> list[tuple[str, list[Diagnostic]]]:
    """A file that only another configuration reads is left to a project that really does, unless it is `wanted`."""

    def is_left(identity: str) -> bool:
        readers = (each for each in workspace.index.importers(identity) if each.is_entry)
        return identity != wanted and any(identity not in each.optional_imports for each in readers)

    left = {each for each in analysis.optional_documents if is_left(workspace.files.identity(each.path))}
    documents = dict.fromkeys(each for each in (analysis.project.entry, *analysis.own_documents) if each not in left)
    found = project_diagnostics(workspace, analysis, documents, with_builds)
    analysis.drop_traces(for_hovers=False)
    return [(workspace.files.identity(document.path), problems) for document, problems in found.items()]


class Check:
    """Diagnostics for files, for the build files under folders, and for the user's own files that those import.

    `files` are the build files that were checked. `unreadable` pairs each path that could not be read with the reason.
    """

    def __init__(
        self,
        workspace: Workspace,
        paths: Sequence[str],
        progress: Progress | None = None,
        share_out: ShareOut = list,
        with_builds: bool = True,
    ) -> None:
        self.files: list[str] = []
        self.diagnostics: list[Diagnostic] = []
        self.unreadable: list[tuple[str, str]] = []
        self._workspace = workspace
        self._progress = progress
        self._with_builds = with_builds
        # By the identity of a file, then by the entry that it was read through.
        self._found: dict[str, dict[str, list[Diagnostic]]] = {}
        self._loaded: set[str] = set()
        self._paths: dict[str, str] = {}
        self._called: set[str] = set()

        host = workspace.host
        folders = [path for path in paths if host.is_folder(path)]
        named = [path for path in paths if path not in folders]
        found = (
            path
            for folder in folders
            for path in discovery.candidates(host, folder, workspace.is_excluded, self._note_unreadable)
        )
        for path in (*named, *(each for each in found if discovery.may_be_build_file(host, each))):
            self._paths.setdefault(workspace.files.identity(path), path)
        entries, fragments = self._sort(list(self._paths.values()), set(named))
        self._load_shared(share_out, entries, len(fragments))
        self._note_ring(entries)
        nearby = self._survey_nearby([*entries, *fragments], folders)
        importers = {each.path for identity in self._paths for each in workspace.index.importers(identity)}
        self._load_shared(share_out, [each for each in nearby if each in importers], len(fragments))
        self._load_orphans(fragments)
        self._take_in_callees(folders)
        self._take_in_imports(folders)
        for identity, path in sorted(self._paths.items(), key=lambda item: item[1]):
            self._report(identity, path)

    def _note_unreadable(self, path: str, error: OSError) -> None:
        self.unreadable.append((path, error.strerror or str(error)))

    def _sort(self, paths: Iterable[str], named: set[str]) -> tuple[list[str], list[str]]:
        """Entries and fragments."""
        workspace = self._workspace
        entries: list[str] = []
        fragments: list[str] = []
        for path in paths:
            try:
                if discovery.is_bulk_data(workspace.host, path):
                    continue
                dialect = workspace.dialect(path)
            except OSError as error:
                self._note_unreadable(path, error)
            except limits.LimitError as error:
                span = Document(path, "", PLAIN_TEXT).span(0, 0)
                self.diagnostics.append(Diagnostic(span, Severity.ERROR, Code.LIMIT, f"The file is not read: {error}."))
            else:
                if dialect:
                    (entries if workspace.is_entry(path, dialect) else fragments).append(path)
                elif path in named:
                    fragments.append(path)  # an importer may know better
                else:
                    workspace.files.forget([path])
        return entries, fragments

    def _load_shared(self, share_out: ShareOut, entries: Sequence[str], waiting: int) -> None:
        for done, entry in enumerate(share_out(entries)):
            self._show_progress(len(entries) - done + waiting)
            if not isinstance(entry, str):
                self._take(entry)
            elif not self._workspace.index.is_read_by_ring(self._workspace.files.identity(entry)):
                self._load(entry)

    def _note_ring(self, entries: Sequence[str]) -> None:
        workspace = self._workspace
        left_out = [each for each in entries if workspace.index.is_read_by_ring(workspace.files.identity(each))]
        if left_out:
            message = (
                f"This is one of {len(left_out):,} files that were checked only as imports, not as builds of their "
                "own, because a ring of files that import each other reads them."
            )
            self._note_limit(left_out[0], message)

    def _load_orphans(self, fragments: Sequence[str]) -> None:
        workspace = self._workspace
        for done, path in enumerate(fragments):
            self._show_progress(len(fragments) - done)
            if not workspace.index.importers(workspace.files.identity(path)):
                self._load(path)

    def _show_progress(self, left: int) -> None:
        if self._progress:
            self._progress(len(self._loaded), len(self._loaded) + left)

    def _load(self, path: str, wanted: str | None = None) -> None:
        workspace = self._workspace
        self._loaded.add(path)
        if analysis := workspace.survey(path):
            self._called |= analysis.called_files()
            for identity, problems in _found_through(workspace, analysis, self._with_builds, wanted):
                self._found.setdefault(identity, {})[analysis.project.entry.path] = problems

    def _take(self, checked: CheckedProject) -> None:
        files = self._workspace.files
        try:
            found = {key: [each.placed_in(files) for each in problems] for key, problems in checked.found.items()}
        except (OSError, limits.LimitError):
            return self._load(checked.path)
        self._loaded.add(checked.path)
        self._called |= checked.called
        if checked.survey:
            self._workspace.index.record(checked.survey)
            for identity, problems in found.items():
                self._found.setdefault(identity, {})[checked.survey.path] = problems
        return None

    def _survey_nearby(self, paths: Iterable[str], searched: Sequence[str]) -> list[str]:
        """Put in the index the entries, from the rest of the repository, that may import files with no importer yet."""
        surveyed: dict[str, None] = {}
        workspace, host = self._workspace, self._workspace.host
        wanting: dict[tuple[str, bool], list[str]] = {}
        for path in paths:
            identity = workspace.files.identity(path)
            problems = self._found.get(identity, {}).get(path)
            is_sound = problems is not None and not any(
                each.depends_on_importer or _is_unreached(each) for each in problems
            )
            if not is_sound and not workspace.index.importers(identity):
                root = self._root(path)
                wanting.setdefault((root or host.folder_of(path), root is not None), []).append(path)
        for (root, is_repository), lonely in wanting.items():
            if is_repository and any(host.contains(folder, root) for folder in searched):
                continue
            around = discovery.candidates(host, root, workspace.is_excluded) if is_repository else ()
            near = [
                each
                for each in dict.fromkeys([*discovery.neighbours(host, root), *around])
                if workspace.files.identity(each) not in self._paths and each not in surveyed
            ]
            near = self._that_may_lead_to(lonely, near)
            near.sort(key=lambda each: workspace.distance(lonely[0], each))
            kinds = {self._dialect_name(path) for path in lonely}
            entries = (each for each in near if self._is_entry_of(each, kinds))
            for entry in islice(entries, limits.NEARBY_ENTRIES):
                surveyed[entry] = None
                workspace.survey(entry)
            if next(entries, None):
                self._note_untried(filter(self._dialect_name, lonely))
        return [*surveyed]

    def _note_untried(self, paths: Iterable[str]) -> None:
        message = (
            f"Only the {limits.NEARBY_ENTRIES:,} nearest projects were tried as importers of this file. "
            "To try them all, check the whole repository."
        )
        for path in paths:
            self._note_limit(path, message)

    def _note_limit(self, path: str, message: str) -> None:
        span = Document(path, "", PLAIN_TEXT).span(0, 0)
        self.diagnostics.append(Diagnostic(span, Severity.INFORMATION, Code.LIMIT, message))

    def _that_may_lead_to(self, paths: Sequence[str], near: list[str]) -> list[str]:
        """A fragment may be imported by convention. Whoever uses an entry names it, or at least writes an import."""
        host = self._workspace.host
        if not all(self._is_entry_of(path, {None}) for path in paths):
            return near
        names = {host.name_of(each) for path in paths for each in (path, host.folder_of(path))}
        naming = [
            each for each in near if discovery.holds_any(host, each, names) and discovery.may_be_build_file(host, each)
        ]
        is_through_fragment = any(self._dialect_name(each) and not self._is_entry_of(each, {None}) for each in naming)
        if is_through_fragment:
            return near
        return [each for each in near if each in naming or discovery.holds_any(host, each, ("<import", "<include"))]

    def _root(self, path: str) -> str | None:
        """Of the file's repository; failing that the working folder, if the file is in it or just below."""
        host = self._workspace.host
        folder = host.folder_of(path)
        configured = self._workspace.configuration(folder).outermost_path
        root = host.folder_of(configured) if configured else repository.root_of(host, folder)
        return root or next((each for each in host.ancestors(folder)[:-1][:3] if each == host.working_folder), None)

    def _dialect_name(self, path: str) -> str | None:
        dialect = self._workspace.dialect(path)
        return dialect.name if dialect else None

    def _is_entry_of(self, path: str, kinds: set[str | None]) -> bool:
        workspace = self._workspace
        named = dialects.by_name(workspace.host.name_of(path))
        if (named and not kinds & {None, named.name}) or not discovery.may_be_build_file(workspace.host, path):
            return False
        try:
            dialect = workspace.dialect(path)
        except (OSError, limits.LimitError):
            return False
        return dialect is not None and workspace.is_entry(path, dialect)

    def _take_in_callees(self, folders: Sequence[str]) -> None:
        """Build files under the folders that have a name of their own choosing, and so are known only by a call."""
        workspace, host = self._workspace, self._workspace.host
        while self._called:
            called, self._called = sorted(self._called), set()
            for path in called:
                identity = workspace.files.identity(path)
                if identity in self._paths or not any(host.contains(folder, path) for folder in folders):
                    continue
                if not self._is_set_aside(path, folders) and discovery.may_be_build_file(host, path):
                    self._paths[identity] = path
                    self._load(path)

    def _is_set_aside(self, path: str, folders: Sequence[str]) -> bool:
        host = self._workspace.host
        below = [folder for folder in folders if host.contains(folder, path)]
        return self._workspace.is_excluded(path) or any(discovery.is_passed_over(host, each, path) for each in below)

    def _take_in_imports(self, folders: Sequence[str]) -> None:
        """A build fails just as well for a problem in what it imports, unless the user has set that file aside."""
        workspace = self._workspace
        for identity in list(self._paths):
            survey = workspace.index.surveys.get(identity)
            for imported in survey.imports if survey else ():
                problems = (each for found in self._found.get(imported, {}).values() for each in found)
                problem = None if imported in self._paths else next(problems, None)
                if problem and not self._is_set_aside(problem.span.path, folders):
                    self._paths[imported] = problem.span.path

    def _report(self, identity: str, path: str) -> None:
        if identity not in self._found:
            return
        workspace = self._workspace
        entries, is_orphan = workspace.readers(path)
        found = self._found[identity]
        for entry in entries:
            # A project that was loaded later may call what seemed out of reach.
            has_callers = bool(workspace.index.callers(workspace.files.identity(entry)))
            if entry not in found or (has_callers and any(map(_is_unreached, found[entry]))):
                self._load(entry, identity)
        self.files.append(path)
        self.diagnostics += merge(workspace, path, {each: found[each] for each in entries if each in found}, is_orphan)


def _is_unreached(problem: Diagnostic) -> bool:
    return problem.code.importer is Importer.ALL_MUST_BE_READ
