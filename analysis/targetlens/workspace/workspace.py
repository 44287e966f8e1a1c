"""Loads projects, keeps them until a change makes them stale, and says through which a file is read."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

from targetlens import dialects, limits
from targetlens.host import Host
from targetlens.model import Role
from targetlens.model.dialect import Dialect
from targetlens.model.project import Project
from targetlens.settings import Reading
from targetlens.syntax import Change, Document, Element
from targetlens.workspace.analysis import Analysis, View
from targetlens.workspace.configuration import FILE_NAME, Configuration, Patterns
from targetlens.workspace.files import Files, RecordingSources
from targetlens.workspace.index import Index, ReadFiles, Survey, checksum

_DEFAULT_READING = Reading()


class _Loaded(NamedTuple):
    analysis: Analysis
    sources: RecordingSources


class Workspace:
    """Paths are absolute and tidied, as `Host.absolute` gives them."""

    def __init__(self, host: Host, reading: Reading = _DEFAULT_READING, kept_projects: int = 64) -> None:
        self.host = host
        self.reading = reading
        self.files = Files(host)
        self.index = Index()
        # The user's own, beside those of `targetlens.toml`.
        self.excludes: Sequence[Patterns] = ()
        # Called between the projects of a long search, which it may end by raising.
        self.checkpoint: Callable[[], None] = lambda: None
        self._kept_projects = kept_projects
        self._searches = 0
        # The least recently used comes first.
        self._loaded: dict[str, _Loaded] = {}
        # Edits of properties and items that a project takes up only when it is next needed. They are of one document.
        self._postponed: dict[str, Change] = {}
        self._surveyed: set[str] = set()
        self._dialects: WeakKeyDictionary[Document, Dialect | None] = WeakKeyDictionary()
        self._sorted_importers: tuple[object, dict[str, list[Survey]]] = None, {}
        self._configurations: dict[str, Configuration] = {}
        self._configuration_sources = RecordingSources(self.files)

    # Loading

    def configuration(self, folder: str) -> Configuration:
        """From the nearest `targetlens.toml` in the folder or above it."""
        known, sources = self._configurations, self._configuration_sources
        if folder not in known:
            paths = (self.host.paths.join(each, FILE_NAME) for each in self.host.ancestors(folder))
            path = next((each for each in paths if sources.is_file(each)), None)
            home = self.host.folder_of(path) if path else ""
            if home not in known:
                outer = self.host.folder_of(home)
                above = partial(self.configuration, outer) if path and outer != home else None
                known[home] = Configuration(sources, path, above)
            known[folder] = known[home]
        return known[folder]

    def is_excluded(self, path: str, is_folder: bool = False) -> bool:
        patterns = (self.configuration(self.host.folder_of(path)).exclude, *self.excludes)
        return any(each.verdict(path, is_folder) for each in patterns)

    def dialect(self, path: str) -> Dialect | None:
        """Going by the file alone. Raises `OSError` or `LimitError` if it cannot be read."""
        document = self.files.document(path, self._presumed_dialect(path).policy)
        if document not in self._dialects:
            self._dialects[document] = dialects.identify(self.host.name_of(path), document)
        return self._dialects[document]

    def _presumed_dialect(self, path: str) -> Dialect:
        return dialects.by_name(self.host.name_of(path)) or dialects.DIALECTS[0]

    def load(self, path: str, reading: Reading | None = None) -> Project:
        """Load a file as an entry, whatever it is, and do not keep it. Raises `OSError` or `LimitError`."""
        dialect = self.dialect(path) or self._presumed_dialect(path)
        return self._load(path, reading or self.reading, dialect, RecordingSources(self.files))

    def _load(self, path: str, reading: Reading, dialect: Dialect, sources: RecordingSources) -> Project:
        return dialect.load(sources.document(path, dialect.policy), sources, self.reading_for(path, reading))

    def reading_for(self, path: str, reading: Reading) -> Reading:
        """With the properties of the file's `targetlens.toml` under the user's own."""
        configured = self.configuration(self.host.folder_of(path)).properties_for(path)
        # The user's come last, so that they also win where names ignore case.
        kept = {name: value for name, value in configured.items() if name not in reading.properties}
        return reading._replace(properties={**kept, **reading.properties}) if kept else reading

    def analysis(self, path: str) -> Analysis | None:
        """The file as an entry; nothing if it is no build file or cannot be read."""
        identity = self.files.identity(path)
        self._catch_up(identity)
        loaded = self._loaded.pop(identity, None)
        if loaded is None:
            sources = RecordingSources(self.files)
            try:
                dialect = self.dialect(path)
                project = self._load(path, self.reading, dialect, sources) if dialect else None
            except (OSError, limits.LimitError):
                project = None
            if project is None:
                self.index.remove(identity)
                return None
            loaded = _Loaded(Analysis(project, self.files), sources)
        self._loaded[identity] = loaded
        self._drop_least_used()
        return loaded.analysis

    def _drop_least_used(self) -> None:
        while not self._searches and len(self._loaded) > self._kept_projects + len(self.files.buffers):
            self._drop(next(iter(self._loaded)))

    @contextmanager
    def keeping_all(self) -> Iterator[None]:
        """For a search, which would take the targets of a project that was loaded again for new ones."""
        self._searches += 1
        try:
            yield
        finally:
            self._searches -= 1
            self._drop_least_used()

    @contextmanager
    def giving_way(self, give_way: Callable[[], None]) -> Iterator[None]:
        """Meanwhile, call a function before each file of a load, each check of a project and each step of a build.

        It may put the work off by raising. What was finished by then is kept, and what was not leaves no trace.
        """
        outer, self.files.give_way = self.files.give_way, give_way
        try:
            yield
        finally:
            self.files.give_way = outer

    def is_known_to_define(self, path: str, key: str) -> bool:
        """Whether the index vouches for a target in a project that is not loaded, which spares loading it."""
        identity = self.files.identity(path)
        survey = None if identity in self._loaded else self.index.surveys.get(identity)
        return survey is not None and key in survey.targets

    def names_called_in(self, path: str) -> set[str]:
        """The targets that other projects ask a file for, in lower case. The empty name stands for any."""
        identity = self.files.identity(path)
        return {name for caller in self.index.callers(identity) for file, name in caller.calls if file == identity}

    def loaded(self) -> list[Analysis]:
        for identity in list(self._postponed):
            self._catch_up(identity)
        return [each.analysis for each in self._loaded.values()]

    def inputs(self, analysis: Analysis) -> set[str]:
        """Every path that a kept project depends on."""
        return next((each.sources.asked for each in self._loaded.values() if each.analysis is analysis), set())

    def is_entry(self, path: str, dialect: Dialect) -> bool:
        """Whether the file is meant to be started, going by the configuration, its name and its content."""
        listed = self.configuration(self.host.folder_of(path)).entries.verdict(path)
        if listed is not None:
            return listed
        return not dialect.is_fragment(self.files.document(path, dialect.policy), self.host.name_of(path).lower())

    def survey(self, path: str) -> Analysis | None:
        """Load a file as an entry, and note in the index what it imports and calls."""
        analysis = self.analysis(path)
        identity = self.files.identity(path)
        if analysis is None or identity in self._surveyed or path in self.files.made_up:
            return analysis
        project, builds = analysis.project, analysis.calling_builds()
        calls = {
            (self.files.identity(each.project), each.name.lower() if isinstance(each.name, str) else "")
            for build in builds
            for each in build.resolver.foreign()
            if each.project
        }
        imports = frozenset(self.files.identity(each.path) for each in analysis.own_documents) - {identity}
        called = frozenset(map(self.files.identity, analysis.called_files()))
        entry = project.entry.path
        is_entry = self.is_entry(entry, project.dialect)
        computed = (each for build in builds for each in build.resolver.computed() if each.role is Role.CALLS)
        open_calls = frozenset(each.span.text.lower() for each in computed if not project.is_library(each.span.path))
        optional = frozenset(self.files.identity(each.path) for each in analysis.optional_documents)
        dialect = project.dialect.name
        # Summing an open file would slow each keystroke.
        own = tuple(
            (each.path, None if self.files.buffer(each.path) else checksum(each)) for each in analysis.own_documents
        )
        self.index.record(
            Survey(
                entry,
                identity,
                dialect,
                is_entry,
                imports,
                called,
                frozenset(calls),
                open_calls,
                optional,
                tuple(project.targets),
                project.dialect.members(project.entry, project.sources),
                tuple(each for document in analysis.own_documents for each in project.editor.packages_in(document)),
                ReadFiles(own, analysis.library_paths),
            )
        )
        self._surveyed.add(identity)
        return analysis

    def forget_surveys(self) -> None:
        for identity in {*self._surveyed, *self.index.surveys}:
            self.forget_survey(identity)

    def forget_survey(self, identity: str) -> None:
        self._surveyed.discard(identity)
        self.index.remove(identity)

    def files_read_by(self, path: str, dialect: Dialect) -> ReadFiles | None:
        """What a project reads, if the index can spare loading it: none of its own has changed."""
        identity = self.files.identity(path)
        survey = None if identity in self._loaded else self.index.surveys.get(identity)
        if survey is None or survey.dialect != dialect.name or survey.members is not None:
            return None
        try:
            is_current = all(
                checksum(self.files.document(each, dialect.policy)) == known for each, known in survey.read.own
            )
        except (OSError, limits.LimitError):
            return None
        return survey.read if is_current else None

    def is_surveyed(self, identity: str) -> bool:
        """Whether the index has what a kept project says, which includes unsaved buffers."""
        return identity in self._surveyed

    # Reading a file through its importers

    def readers(self, path: str) -> tuple[list[str], bool]:
        """The entries through which the index says to read a file, nearest first, and whether it is an orphan."""
        identity = self.files.identity(path)
        importers = self._importers_by_distance(identity, path)
        started = [each for each in importers if self._is_started(each)]
        # A project that really reads the file knows more about it than one that only could.
        entries = [each.path for each in [each for each in started if identity not in each.optional_imports] or started]
        is_of_ring = self.index.is_read_by_ring(identity)
        if identity not in self.index.surveys and not is_of_ring and not self.is_meant_as_fragment(path):
            self.survey(path)
        own = self.index.surveys.get(identity)
        if own and own.is_entry and (not entries or self._is_started(own)):
            entries.insert(0, own.path)
        if entries:
            return entries, False
        outermost = [each.path for each in importers if is_of_ring or not self.index.importers(each.identity)]
        outermost = outermost or ([own.path] if own else [path] if self.survey(path) else [])
        consumers = [consumer for each in outermost if (consumer := self._consumer_of(each, identity))]
        return ([*dict.fromkeys(consumers)], False) if consumers else (outermost, True)

    def _consumer_of(self, path: str, wanted: str) -> str | None:
        """The made-up project that uses a file which a package ships, if it gets to the wanted file."""

        def load(path: str) -> Project | None:
            analysis = self.analysis(path)
            return analysis.project if analysis else None

        alone = load(path)
        consumer = alone.dialect.consumer_of(alone.entry, RecordingSources(self.files), load) if alone else None
        if consumer is None:
            return None
        if self.files.made_up.get(consumer.path) != (data := consumer.text.encode("utf-8", "replace")):
            self.files.made_up[consumer.path] = data
            self.files.forget([consumer.path])
            self._invalidate({consumer.path})
        analysis = self.analysis(consumer.path)
        return consumer.path if analysis and wanted in analysis.documents else None

    def _importers_by_distance(self, identity: str, path: str) -> list[Survey]:
        importers = self.index.importers(identity)
        if len(importers) < 2:
            return importers
        state = self.index.version, len(self.files.buffers)
        if self._sorted_importers[0] != state:
            self._sorted_importers = state, {}
        known = self._sorted_importers[1]
        if identity not in known:
            known[identity] = sorted(importers, key=lambda each: self.distance(path, each.path))
        return known[identity]

    def views(self, path: str, most: int = limits.IMPORTERS_WHILE_TYPING) -> list[View]:
        """A file as each of its readers sees it; none if it is no build file and no project reads it."""
        identity = self.files.identity(path)
        if library := self._library_view(identity, path):
            return [library]
        while True:
            version = self.index.version
            entries, is_orphan = self.readers(path)
            analyses = [analysis for entry in entries[:most] if (analysis := self.survey(entry))]
            views = [
                View(each, each.documents[identity], is_orphan, len(entries) > most)
                for each in analyses
                if identity in each.documents
            ]
            # Loading the importers can show that the index was behind.
            if version == self.index.version:
                return views

    def _library_view(self, identity: str, path: str) -> View | None:
        """The index leaves out the files of SDKs, which every project reads. Any one project at hand will do."""
        for key, each in reversed([*self._loaded.items()]):
            project = each.analysis.project
            uses_library = project.is_library(path) and not project.is_library(project.entry.path)
            if uses_library and self._catch_up(key) and (document := each.analysis.documents.get(identity)):
                return View(each.analysis, document)
        return None

    def is_meant_as_fragment(self, path: str) -> bool:
        try:
            dialect = self.dialect(path)
        except (OSError, limits.LimitError):
            return True
        return dialect is None or not self.is_entry(path, dialect)

    def _is_started(self, survey: Survey) -> bool:
        """An entry that others import counts as one only if it also works without them."""
        if not survey.is_entry or not any(each.is_entry for each in self.index.importers(survey.identity)):
            return survey.is_entry
        if self.configuration(self.host.folder_of(survey.path)).entries.verdict(survey.path):
            return True
        analysis = self.analysis(survey.path)
        return analysis is not None and analysis.stands_alone

    def distance(self, path: str, other: str) -> tuple[bool, int, int, str]:
        """Sorts the files that are open first, then those in the nearest folders."""
        separator = self.host.paths.sep
        here, there = path.split(separator)[:-1], other.split(separator)[:-1]
        pairs = enumerate(zip(here, there, strict=False))
        shared = next((index for index, (mine, theirs) in pairs if mine != theirs), min(len(here), len(there)))
        return self.files.buffer(other) is None, -shared, len(there), other

    # Changes

    def open(self, path: str, text: str) -> None:
        self._invalidate(self.files.open(path, text))

    def close(self, path: str) -> None:
        self._invalidate(self.files.close(path))

    def edit(self, path: str, start: int, end: int, text: str) -> None:
        """Replace part of an open buffer."""
        edited = self.files.identity(path)
        for identity, postponed in list(self._postponed.items()):
            if self.files.identity(postponed.document.path) != edited:
                self._catch_up(identity)
        changes = self.files.edit(path, start, end, text)
        for document, change in changes:
            # Telling the dialect reads the whole text, which is too much for each keystroke inside a value.
            if change is None or _markup(change.removed) != _markup(change.added):
                self._dialects.pop(document, None)
        if path in self._configuration_sources.asked:
            self._invalidate({path})
        for identity, (analysis, sources) in list(self._loaded.items()):
            touched = [(document, change) for document, change in changes if document.path in sources.asked]
            if path in sources.read_whole or not self._follow(identity, analysis, touched):
                self._drop(identity)
            elif touched:
                self._surveyed.discard(identity)

    def _follow(self, identity: str, analysis: Analysis, changes: Sequence[tuple[Document, Change | None]]) -> bool:
        """Whether the project can be kept."""
        if not changes:
            return True
        own = [
            change
            for document, change in changes
            if any(document in each.project.documents for each in analysis.loaded_builds())
        ]
        if not own or not all(change is not None and self._take(identity, analysis, change) for change in own):
            return False
        # What a file holds can change which dialect it is in.
        entry = analysis.project.entry
        return (
            all(document is not entry for document, _ in changes)
            or self.dialect(entry.path) is analysis.project.dialect
        )

    def _take(self, identity: str, analysis: Analysis, change: Change) -> bool:
        """A shared file may have dozens of importers, and a completion in it needs one."""
        if not analysis.changes_values(change):
            return self._amend_postponed(identity, analysis) and analysis.amend(change)
        earlier = self._postponed.get(identity)
        merged = _merged(earlier, change) if earlier else change
        if merged is None or len(merged.removed) != len(merged.added):
            return False
        self._postponed[identity] = merged
        return True

    def _amend_postponed(self, identity: str, analysis: Analysis) -> bool:
        change = self._postponed.pop(identity, None)
        return change is None or analysis.amend(change)

    def is_at_hand(self, path: str) -> bool:
        """Whether a project is loaded, and has taken up every edit."""
        identity = self.files.identity(path)
        return identity in self._loaded and identity not in self._postponed

    def _catch_up(self, identity: str) -> bool:
        """Drops the project if it cannot take up its postponed edit, and then returns false."""
        if identity not in self._postponed:
            return True
        self.files.give_way()
        is_kept = False
        try:
            with self.giving_way(lambda: None):  # half an amendment would cost a load
                is_kept = self._amend_postponed(identity, self._loaded[identity].analysis)
        finally:
            if not is_kept:
                self._drop(identity)
        return is_kept

    def refresh(self) -> set[str]:
        """Catch up with the disk, and return the paths that changed."""
        needed = set(self._configuration_sources.asked).union(*(each.sources.asked for each in self._loaded.values()))
        self.files.keep_only(needed | {buffer.path for buffer in self.files.buffers.values()})
        changed = self.files.refresh()
        self._invalidate(changed)
        return changed

    def configure(self, reading: Reading) -> None:
        if reading != self.reading:
            self.reading = reading
            self._drop_all(list(self._loaded))

    def _invalidate(self, paths: set[str]) -> None:
        if not paths.isdisjoint(self._configuration_sources.asked):
            self._configurations.clear()
            self._configuration_sources = RecordingSources(self.files)
            self._drop_all(list(self._loaded))
        self._drop_all([key for key, each in self._loaded.items() if not paths.isdisjoint(each.sources.asked)])

    def _drop_all(self, identities: Iterable[str]) -> None:
        for identity in identities:
            self._drop(identity)

    def _drop(self, identity: str) -> None:
        del self._loaded[identity]
        self._postponed.pop(identity, None)
        self._surveyed.discard(identity)


def _merged(first: Change, second: Change) -> Change | None:
    """Two edits as one, if each replaces elements of the same document one for one. They need not be neighbours."""
    if first.document is not second.document or len(second.removed) != len(second.added):
        return None
    originals = dict(zip(first.added, first.removed, strict=True))
    for old, new in zip(second.removed, second.added, strict=True):
        originals[new] = originals.pop(old, old)
    return Change(first.document, [*originals.values()], [*originals])


def _markup(elements: Iterable[Element]) -> list[tuple[str, ...]]:
    return [(each.name, *each.attributes) for element in elements for each in element.walk()]
