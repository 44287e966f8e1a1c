"""Every place where one target, property or other name is written, in all projects that really share it.

A shared file ties projects together: if it names `init`, then the `init` of each of its importers is that name.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

from targetlens.features.subject import Definition, Subject, definitions_of, mentions_in, resolve, subjects_at
from targetlens.model import Kind, Mention, Reference, Target
from targetlens.syntax import Span
from targetlens.workspace.analysis import Analysis
from targetlens.workspace.discovery import holds_any
from targetlens.workspace.files import RecordingSources
from targetlens.workspace.index import Survey
from targetlens.workspace.workspace import Workspace

# Beyond so many importers of one file, only those are loaded that bring another file with the name in it. A target can
# have another name in each importer, so more of them are worth a look.
_LOADED_FOR_TARGETS = 32
_LOADED_FOR_OTHERS = 4


class Use(NamedTuple):
    build: Analysis
    reference: Reference


class TargetOccurrences(NamedTuple):
    """`definitions` has each name of each definition, overridden ones too, in each build."""

    definitions: list[Definition]
    uses: list[Use]


class Place(NamedTuple):
    span: Span
    is_definition: bool


def references(workspace: Workspace, path: str, offset: int) -> list[Place]:
    subjects = subjects_at(workspace, path, offset)
    found = target_occurrences(workspace, definitions_of(workspace, subjects))
    places = [Place(each.target.name_span, True) for each in found.definitions]
    places += [Place(each.reference.span, False) for each in found.uses]
    places += [Place(each.span, each.is_definition) for _, each in shared_name_occurrences(workspace, subjects)]
    return _in_order(places)


def highlights(workspace: Workspace, path: str, offset: int) -> list[Place]:
    """Those in the same file, which needs no other project."""
    subjects = subjects_at(workspace, path, offset)
    if not subjects:
        return []
    build, span, what = subjects[0]
    if isinstance(what, Mention):
        key = build.project.key
        mentions = (each for each in mentions_in(build.project, span.document) if each.kind is what.kind)
        return _in_order(Place(each.span, each.is_definition) for each in mentions if key(each.name) == key(what.name))
    places = []
    for build, target in definitions_of(workspace, subjects):
        for each in family(build, [target]):
            places += [Place(each.name_span, True), *(Place(use.span, False) for use in build.resolver.uses(each))]
    return _in_order(each for each in places if each.span.document is span.document)


def _in_order(places: Iterable[Place]) -> list[Place]:
    unique = {(each.span.path, each.span.start): each for each in places}
    return [unique[key] for key in sorted(unique)]


def family(build: Analysis, seeds: Iterable[Target]) -> list[Target]:
    """The targets with their other names, and with the definitions that they override or lose to."""
    project = build.project
    every = [*project.targets.values(), *project.overridden()]
    found = list(seeds)
    while True:
        elements, names = {each.element for each in found}, {project.key(each.name) for each in found}
        grown = [each for each in every if each.element in elements or project.key(each.name) in names]
        if len(grown) <= len(found):
            return grown
        found = grown


class _Sharers:
    """A queue of the projects that read a file in which something was found."""

    def __init__(self, workspace: Workspace, needles: Sequence[str], always_loaded: int) -> None:
        self._workspace = workspace
        self._has_needle = cache(partial(holds_any, RecordingSources(workspace.files), words=needles))
        self._always_loaded = always_loaded
        self._pending: deque[str] = deque()
        self._waiting: set[str] = set()
        self._covered: set[str] = set()

    def add_project(self, path: str) -> None:
        if path not in self._waiting:
            self._waiting.add(path)
            self._pending.append(path)

    def add_readers_of(self, path: str) -> None:
        index, identity = self._workspace.index, self._workspace.files.identity(path)
        own = index.surveys.get(identity)
        self._add_some([*([own] if own else []), *index.importers(identity)])

    def add_callers_of(self, path: str) -> None:
        self._add_some(self._workspace.index.callers(self._workspace.files.identity(path)))

    def add_passers_of(self, name: str, callee: Analysis) -> None:
        """The projects that call one and pass it a property."""
        workspace, identity = self._workspace, self._workspace.files.identity
        entry = identity(callee.project.entry.path)
        for survey in workspace.index.callers(entry):
            if any(map(self._has_needle, {survey.identity, *survey.imports} - self._covered)):
                caller = self._load(survey.path)
                if caller and entry in map(identity, caller.files_given(name)):
                    self.add_project(survey.path)

    def _add_some(self, surveys: Sequence[Survey]) -> None:
        for count, survey in enumerate(surveys):
            files = {survey.identity, *survey.imports} - self._covered
            self._covered |= files
            if count < self._always_loaded or any(map(self._has_needle, files)):
                self.add_project(survey.path)

    def _load(self, path: str) -> Analysis | None:
        self._workspace.checkpoint()
        return self._workspace.analysis(path)

    def each_once(self) -> Iterator[Analysis]:
        """For a search that finds in a project all that it ever will."""
        while self._pending:
            if analysis := self._load(self._pending.popleft()):
                yield from analysis.builds

    def __iter__(self) -> Iterator[Analysis]:
        while self._pending:
            path = self._pending.popleft()
            self._waiting.remove(path)
            if analysis := self._load(path):
                yield from analysis.builds


def target_occurrences(workspace: Workspace, seeds: Sequence[Definition], new_name: str = "") -> TargetOccurrences:
    """With `new_name`, projects in which that name could clash are not passed over."""
    written = [each.target.name[len(each.target.prefix) :] for each in seeds]
    sharers = _Sharers(workspace, [*written, *([new_name] if new_name else [])], _LOADED_FOR_TARGETS)
    definitions: dict[tuple[str, Target], Definition] = {}
    uses: dict[tuple[str, Reference], Use] = {}
    places: set[tuple[str, int]] = set()

    def place(span: Span) -> tuple[str, int]:
        return workspace.files.identity(span.path), span.start

    def note(build: Analysis, span: Span) -> None:
        if place(span) not in places and not build.project.is_library(span.path):
            places.add(place(span))
            sharers.add_readers_of(span.path)

    def take(build: Analysis, targets: Iterable[Target]) -> None:
        entry = build.project.entry.path
        for target in family(build, targets):
            if (entry, target) not in definitions:
                definitions[entry, target] = Definition(build, target)
                note(build, target.name_span)
                sharers.add_callers_of(entry)
                for reference in build.resolver.uses(target):
                    uses[entry, reference] = Use(build, reference)
                    if reference.is_literal:
                        note(build, reference.span)

    for build, target in seeds:
        for each in (build.outer or build).builds:
            take(each, filter(None, [target if each is build else each.project.find(target.name)]))
    for build in sharers:
        own = [each for document in (build.outer or build).own_documents for each in build.definitions_in(document)]
        take(build, [each for each in own if place(each.name_span) in places])
        for reference in list(build.resolver.all_references()):
            is_foreign = build.resolver.is_foreign(reference)
            is_known = reference.is_literal and place(reference.span) in places
            called = resolve(workspace, build, reference) if is_known or is_foreign else None
            if called is None or (is_known and called.target is called.build.project.stand_in()):
                continue
            if is_known or place(called.target.name_span) in places:
                take(called.build, [called.target])
                uses[build.project.entry.path, reference] = Use(build, reference)
                note(build, reference.span)
    return TargetOccurrences(list(definitions.values()), list(uses.values()))


def name_occurrences(build: Analysis, kind: Kind, name: str) -> Iterator[Mention]:
    """In one build."""
    project = build.project
    wanted = project.key(name)
    # A prefix may be missing where it is written, so look for the last part only.
    needle = name.rpartition(".")[2].lower()
    for document in project.documents:
        if not needle.isalnum() or needle in document.text.lower():
            mentions = mentions_in(project, document)
            yield from (each for each in mentions if each.kind is kind and project.key(each.name) == wanted)


def shared_name_occurrences(
    workspace: Workspace, subjects: Sequence[Subject], new_name: str = ""
) -> list[tuple[Analysis, Mention]]:
    """Of the property or other name that the subjects are. A property is followed into builds that get it."""
    mention = next((each.what for each in subjects if isinstance(each.what, Mention)), None)
    if mention is None:
        return []
    needles = [mention.name.removeprefix(mention.prefix), *([new_name] if new_name else [])]
    sharers = _Sharers(workspace, needles, _LOADED_FOR_OTHERS)
    for each in subjects:
        sharers.add_project(each.build.project.entry.path)
    found: list[tuple[Analysis, Mention]] = []
    followed: set[str] = set()
    for build in sharers.each_once():
        here = list(name_occurrences(build, mention.kind, mention.name))
        found += [(build, each) for each in here]
        own = {each.span.path for each in here if not build.project.is_library(each.span.path)}
        for path in sorted(own - followed):
            sharers.add_readers_of(path)
        followed |= own
        if own and mention.kind is Kind.PROPERTY:
            sharers.add_passers_of(mention.name, build)
            for called in sorted((build.outer or build).files_given(mention.name)):
                sharers.add_project(called)
    return found
