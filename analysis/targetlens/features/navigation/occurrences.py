"""References and highlights, and every place where one target is written in the projects that really share it.

A shared file ties projects together: if it names `init`, then the `init` of each of its importers is that name.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from targetlens.features.navigation.names import NameSearch
from targetlens.features.navigation.project_queue import ProjectQueue, searching
from targetlens.features.navigation.subject import Definition, definitions_of, mentions_in, resolve, subjects_at
from targetlens.model import Mention, Reference, Target
from targetlens.syntax import Span
from targetlens.workspace.analysis import Analysis
from targetlens.workspace.workspace import Workspace

# A target can have another name in each importer, so many of them are worth a look.
_ALWAYS_LOADED = 32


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
    search = NameSearch(workspace, subjects, needs_builds=False)
    mentions = (*(each for _, each in search.found), *search.found_unloaded)
    places += [Place(each.span, each.is_definition) for each in mentions]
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


def target_occurrences(workspace: Workspace, seeds: Sequence[Definition], new_name: str = "") -> TargetOccurrences:
    """With `new_name`, projects in which that name could clash are not passed over."""
    written = [each.target.name[len(each.target.prefix) :] for each in seeds]
    if not seeds:
        return TargetOccurrences([], [])
    needles = [*written, *([new_name] if new_name else [])]
    with searching(workspace, seeds[0].target.name_span.path, needles):
        return _search(workspace, seeds, ProjectQueue(workspace, needles, _ALWAYS_LOADED))


def _search(workspace: Workspace, seeds: Sequence[Definition], queue: ProjectQueue) -> TargetOccurrences:
    # Under any prefix, a name of the target ends in one of these.
    endings = tuple(
        {each.name[len(each.prefix) :].lower() for build, target in seeds for each in family(build, [target])}
    )
    definitions: dict[tuple[Analysis, Target], Definition] = {}
    uses: dict[tuple[str, Reference], Use] = {}
    places: set[tuple[str, int]] = set()
    if any(target is build.project.stand_in() for build, target in seeds):
        endings = ("",)

    def place(span: Span) -> tuple[str, int]:
        return workspace.files.identity(span.path), span.start

    def note(build: Analysis, span: Span) -> None:
        if place(span) not in places and not build.project.is_library(span.path):
            places.add(place(span))
            # A reader that never writes the name has the target all the same, and may be asked for it.
            for survey in queue.add_readers_of(span.path):
                queue.add_callers_of(survey.path, endings)

    def take(build: Analysis, targets: Iterable[Target]) -> None:
        entry = build.project.entry.path
        for target in family(build, targets):
            if (build, target) not in definitions:
                definitions[build, target] = Definition(build, target)
                note(build, target.name_span)
                queue.add_callers_of(entry, endings)
                for reference in build.resolver.uses(target):
                    uses[entry, reference] = Use(build, reference)
                    if reference.is_literal:
                        note(build, reference.span)

    for build, target in seeds:
        for each in build.root.all_builds:
            take(each, filter(None, [target if each is build else each.project.find(target.name)]))
    for build in queue:
        own = [each for document in build.root.own_documents for each in build.definitions_in(document)]
        take(build, [each for each in own if place(each.name_span) in places])
        for reference in list(build.resolver.all_references()):
            is_foreign = build.resolver.is_foreign(reference) and str(reference.name).lower().endswith(endings)
            is_known = reference.is_literal and place(reference.span) in places
            called = resolve(workspace, build, reference) if is_known or is_foreign else None
            if called is None or (is_known and called.target is called.build.project.stand_in()):
                continue
            if is_known or place(called.target.name_span) in places:
                take(called.build, [called.target])
                uses[build.project.entry.path, reference] = Use(build, reference)
                note(build, reference.span)
    return TargetOccurrences(list(definitions.values()), list(uses.values()))
