"""Every place where one property, or another name that is no target, is written.

A shared file ties its importers together. A property also ties a build to those that get it, at any remove.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from targetlens.features.navigation.project_queue import ProjectQueue, searching
from targetlens.features.navigation.subject import Subject, mentions_in
from targetlens.limits import LimitError
from targetlens.model import Kind, Mention
from targetlens.model.project import Project
from targetlens.syntax import Document
from targetlens.workspace.analysis import Analysis
from targetlens.workspace.index import ReadFiles
from targetlens.workspace.workspace import Workspace

_ALWAYS_LOADED = 4


def name_occurrences(build: Analysis, kind: Kind, name: str) -> Iterator[Mention]:
    """In one build."""
    for document in build.project.documents:
        yield from _in_document(build.project, document, kind, name)


def _in_document(project: Project, document: Document, kind: Kind, name: str) -> list[Mention]:
    wanted, needle = project.key(name), _needle(name)
    may_be_escaped = "&#" in document.text if document.root else "\\" in document.text
    if needle.isalnum() and not may_be_escaped and needle not in _lowered(document):
        return []
    return [each for each in mentions_in(project, document) if each.kind is kind and project.key(each.name) == wanted]


def _lowered(document: Document) -> str:
    """Kept, since a search asks the SDK's files again for each project."""
    text: str = document.memo.get(_lowered) or document.memo.setdefault(_lowered, document.text.lower())
    return text


def _needle(name: str) -> str:
    """A prefix may be missing where a name is written, so look for the last part only."""
    return name.rpartition(".")[2].rpartition(":")[2].lower()


class NameSearch:
    """For the name that the subjects are. With `new_name`, builds in which that could clash are searched too.

    `builds` are all that have the name or get it. `callers` start one of them and may name it, but were not seen to
    pass it.

    A key of a properties file has one name for each prefix under which the file is read. The uses of the others are in
    `found` too, as the subjects' own name less a prefix, over just the part that they share with it. `new_names` are
    what all those names would become.

    Unless it `needs_builds`, what the files of a project show without loading it is in `found_unloaded`.
    """

    def __init__(
        self, workspace: Workspace, subjects: Sequence[Subject], new_name: str = "", needs_builds: bool = True
    ) -> None:
        self._needs_builds = needs_builds
        self.found_unloaded: list[Mention] = []
        self.found: list[tuple[Analysis, Mention]] = []
        self.builds: list[Analysis] = []
        self.callers: list[Analysis] = []
        self.new_names: list[str] = []
        if mention := next((each.what for each in subjects if isinstance(each.what, Mention)), None):
            with searching(workspace, mention.span.path, [_needle(each) for each in (mention.name, new_name) if each]):
                self._search(workspace, mention, [each.build for each in subjects], new_name)

    def _search(self, workspace: Workspace, mention: Mention, starts: list[Analysis], new_name: str) -> None:
        # Each name with the ending that it shares with the first, and where to start. It grows as the loop goes.
        pending = [(mention.name, mention.name, starts)]
        seen: set[tuple[str, str]] = set()
        for name, shared, builds in pending:
            builds = [each for each in builds if (each.project.entry.path, name) not in seen]
            kept = mention.name.removesuffix(shared)
            renamed = new_name and name.removesuffix(shared) + new_name.removeprefix(kept)
            search = _SearchForOneName(
                workspace, mention.kind, [name, *filter(None, [renamed])], builds, self._needs_builds
            )
            self.found_unloaded += search.found_unloaded
            seen.update((each.project.entry.path, name) for each in (*builds, *search.builds))
            self.builds += search.builds
            self.callers += search.callers
            self.new_names += [renamed] if renamed and renamed not in self.new_names else []
            for build, each in search.found:
                self.found.append((build, each if name == mention.name else _as_part_of(mention.name, shared, each)))
            others: dict[tuple[str, str], list[Analysis]] = {}
            for build, other in search.other_names():
                others.setdefault((other.name, min(shared, other.name[len(other.prefix) :], key=len)), []).append(build)
            pending += [(*key, where) for key, where in others.items() if builds]


def _as_part_of(name: str, shared: str, mention: Mention) -> Mention:
    span, written = mention.span, mention.name[len(mention.prefix) :]
    shared = min(shared, written, key=len)
    # Either part may be written with an escape or a line continuation.
    first = span.last - len(shared) if span.text.endswith(shared) else span.first + len(written) - len(shared)
    return mention._replace(name=name, span=span._replace(first=first), prefix=name.removesuffix(shared))


class _SearchForOneName:
    """`names` are the name and, for a rename, the new one."""

    def __init__(
        self, workspace: Workspace, kind: Kind, names: Sequence[str], starts: Sequence[Analysis], needs_builds: bool
    ) -> None:
        self.found_unloaded: list[Mention] = []
        self.found: list[tuple[Analysis, Mention]] = []
        self.builds: list[Analysis] = []
        self.callers: list[Analysis] = []
        self._workspace = workspace
        self._kind = kind
        self._names = names
        self._queue = ProjectQueue(workspace, list(map(_needle, names)), _ALWAYS_LOADED)
        # The identities of the files in which the name was found.
        self._followed: set[str] = set()
        self._files_given_by = cache(self._load_caller)
        # The entries that are searched for another reason than a shared file.
        self._tied: set[str] = set()
        # Those that read a shared properties file, but only under another prefix.
        self._bystanders: list[Analysis] = []
        # The project whose editor reads the files of those that are not loaded.
        self._reader = next(
            (each.project for each in starts if each.project.dialect.has_literal_names and not needs_builds), None
        )
        self._in_file = cache(self._read_file)
        self._skimmed: set[str] = set()
        for each in starts:
            self._add(each.project.entry.path)
        while [self._take_turn(each) for each in self._queue.each_once()]:
            if kind is Kind.PROPERTY:
                self._add_importers_in_between()

    def other_names(self) -> Iterator[tuple[Analysis, Mention]]:
        """What else the places that were found in properties files mean, under another prefix."""
        places = {each.span for _, each in self.found if each.span.document.root is None}
        documents = {each.document for each in places}
        for build in (*self.builds, *self._bystanders):
            for document in documents.intersection(build.project.documents):
                here = (each for each in build.project.editor.mentions(document) if each.span in places)
                yield from ((build, each) for each in here if each.name != self._names[0])

    def _add(self, path: str) -> None:
        self._tied.add(path)
        self._queue.add_project(path)

    def _take_turn(self, path: str) -> str:
        if read := self._files_to_skim(path):
            own = [each for each, _ in read.own]
            for file in (*own, *read.libraries):
                if file not in self._skimmed:
                    self._skimmed.add(file)
                    self.found_unloaded += self._in_file(file)
            self._follow(path, set(filter(self._in_file, own)), None)
        elif analysis := self._queue.load(path):
            self._search_project(analysis)
        return path

    def _files_to_skim(self, path: str) -> ReadFiles | None:
        """Nothing if the project must be loaded. Only that tells to which builds it passes a property."""
        self._workspace.checkpoint()
        read = self._reader and self._workspace.files_read_by(path, self._reader.dialect)
        return read if read and not any(any(map(self._may_pass, self._in_file(each))) for each, _ in read.own) else None

    def _read_file(self, path: str) -> list[Mention]:
        reader = self._reader
        if reader is None or not self._queue.has_needle(path):
            return []
        try:
            document = self._workspace.files.document(path, reader.dialect.policy)
        except (OSError, LimitError):
            return []
        return _in_document(reader, document, self._kind, self._names[0])

    def _may_pass(self, mention: Mention) -> bool:
        span, reader = mention.span, self._reader
        is_listed = mention.kind is Kind.PROPERTY and not mention.is_definition and mention.expansion is None
        element = span.document.element_at(span.start) if is_listed else None
        around = (element, *element.ancestors()) if element else ()
        return reader is not None and any(reader.editor.passes(each, mention.name) for each in around)

    def _search_project(self, analysis: Analysis) -> None:
        identity, entry = self._workspace.files.identity, analysis.project.entry.path
        shared = [each for each in analysis.own_documents if identity(each.path) in self._followed]
        if entry not in self._tied and shared and all(each.root is None for each in shared):
            found = (
                each for build in analysis.all_builds for each in name_occurrences(build, self._kind, self._names[0])
            )
            if not any(each.span.document in shared for each in found):
                self._bystanders += analysis.all_builds
                self._queue.queued.discard(entry)
                return
        for build in analysis.all_builds:
            self._search(build)

    def _search(self, build: Analysis) -> None:
        self.builds.append(build)
        here = list(name_occurrences(build, self._kind, self._names[0]))
        self.found += [(build, each) for each in here]
        own = {each.span.path for each in here if not build.project.is_library(each.span.path)}
        self._follow(build.project.entry.path, own, build.root)

    def _follow(self, entry: str, own: set[str], analysis: Analysis | None) -> None:
        """From the user's files in which a project has the name. One that is not loaded passes it to no other."""
        identity = self._workspace.files.identity
        for path in sorted(own):
            if identity(path) not in self._followed:
                self._followed.add(identity(path))
                self._queue.add_readers_of(path)
        if own and self._kind is Kind.PROPERTY:
            self._add_receivers(analysis.files_given(self._names[0]) if analysis else ())
            self._add_passers(identity(entry))

    def _has_unsearched_use(self, identity: str) -> bool:
        """Whether a project has a file with the name in it that the search has not come to."""
        survey = self._workspace.index.surveys.get(identity)
        if survey and survey.path in self._queue.queued:
            return False
        return any(map(self._queue.has_needle, {identity, *(survey.imports if survey else ())} - self._followed))

    def _add_receivers(self, paths: Iterable[str]) -> None:
        index, given = self._workspace.index, {self._workspace.files.identity(path): path for path in paths}
        for identity in sorted(index.called_from(given)):
            survey = index.surveys.get(identity)
            if (survey is None and identity in given) or self._has_unsearched_use(identity):
                self._add(survey.path if survey else given.get(identity, identity))

    def _add_passers(self, callee: str) -> None:
        index = self._workspace.index
        above = index.leading_to(callee)
        for identity in sorted(above - {callee}):
            path = index.surveys[identity].path
            if self._has_unsearched_use(identity) and not above.isdisjoint(self._files_given_by(path)):
                self._add(path)

    def _load_caller(self, path: str) -> set[str]:
        caller = None if self._files_to_skim(path) else self._queue.load(path)
        self.callers += [caller] if caller else []
        given = (each for name in self._names for each in (caller.files_given(name) if caller else ()))
        return set(map(self._workspace.files.identity, given))

    def _add_importers_in_between(self) -> None:
        """An importer that has nothing of its own may still stand between the shared file and a build that has."""
        index, has_unsearched_use = self._workspace.index, cache(self._has_unsearched_use)
        for survey in list(self._queue.passed_over.values()):
            around = index.called_from(survey.called_files) | (index.leading_to(survey.identity) - {survey.identity})
            if any(map(has_unsearched_use, around)):
                self._queue.add_project(self._queue.passed_over.pop(survey.path).path)
