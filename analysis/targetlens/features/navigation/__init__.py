"""Go to definition and to implementation, links on paths, and the call hierarchy."""

from __future__ import annotations

from typing import NamedTuple

from targetlens.features.navigation.names import name_occurrences
from targetlens.features.navigation.occurrences import target_occurrences
from targetlens.features.navigation.packages import packages_at
from targetlens.features.navigation.subject import Definition, definitions_of, resolve, subjects_at
from targetlens.model import Link, Mention, Role, Target
from targetlens.resolver.resolver import REVERSED
from targetlens.syntax import PLAIN_TEXT, Document, Span
from targetlens.workspace.workspace import Workspace


class Call(NamedTuple):
    """The other end of an edge, and the places that make the edge."""

    other: Definition
    places: list[Span]


def definition(workspace: Workspace, path: str, offset: int) -> list[Span]:
    subjects = subjects_at(workspace, path, offset)
    found = [each.target.name_span for each in definitions_of(workspace, subjects)]
    if not subjects:
        found += [each.central for each in packages_at(workspace, path, offset) if each.central]
    for build, _, what in subjects:
        if isinstance(what, Link):
            found += [Document(file, "", PLAIN_TEXT).span(0, 0) for file in what.paths]
        elif isinstance(what, Mention):
            symbol = build.project.editor.symbol(what.kind, what.name)
            assignments = symbol.assignments if symbol else ()
            found += (
                [each.span for each in assignments if each.has_won]
                or [each.span for each in assignments]
                or [each.span for each in name_occurrences(build, what.kind, what.name) if each.is_definition]
            )
    return list({(span.path, span.start): span for span in found}.values())


def implementations(workspace: Workspace, path: str, offset: int) -> list[Span]:
    """The targets that extend an extension point or hook a target."""
    found = target_occurrences(workspace, definitions_of(workspace, subjects_at(workspace, path, offset)))
    holders = (use.reference.holder for use in found.uses if use.reference.role in REVERSED)
    return list(dict.fromkeys(holder.name_span for holder in holders if holder))


def links(workspace: Workspace, path: str) -> list[tuple[Span, str]]:
    """Each written path that leads to just one file."""
    found: dict[Span, str] = {}
    for view in workspace.views(path):
        for link in (each for build in view.builds for each in build.project.editor.links(view.document)):
            if len(link.paths) == 1 and workspace.files.status(link.paths[0]):
                found.setdefault(link.span, link.paths[0])
    return list(found.items())


def targets_at(workspace: Workspace, path: str, offset: int) -> list[Definition]:
    return definitions_of(workspace, subjects_at(workspace, path, offset))


def incoming_calls(workspace: Workspace, path: str, offset: int) -> list[Call]:
    """The targets that bring in the one at an offset."""
    definitions = targets_at(workspace, path, offset)
    calls: dict[object, Call] = {}
    for use in target_occurrences(workspace, definitions).uses:
        reference = use.reference
        if reference.holder and reference.role not in REVERSED and reference.role is not Role.MENTIONS:
            _add(calls, Definition(use.build, reference.holder), reference.span)
    for build, target in _in_each_build(workspace, path, offset):
        for edge in build.resolver.edges_to(target):
            if edge.reference.role in REVERSED:
                _add(calls, Definition(build, edge.source), edge.reference.span)
    return list(calls.values())


def outgoing_calls(workspace: Workspace, path: str, offset: int) -> list[Call]:
    """The targets that the one at an offset brings in."""
    calls: dict[object, Call] = {}
    for build, target in _in_each_build(workspace, path, offset):
        for reference in build.resolver.references(target):
            is_forward = reference.role not in REVERSED and reference.role is not Role.MENTIONS
            if is_forward and (called := resolve(workspace, build, reference)):
                _add(calls, called, reference.span)
        for edge in build.resolver.edges_from(target):
            if edge.reference.role in REVERSED:
                _add(calls, Definition(build, edge.target), edge.reference.span)
    return list(calls.values())


def _in_each_build(workspace: Workspace, path: str, offset: int) -> list[Definition]:
    subjects = subjects_at(workspace, path, offset)
    return [Definition(each.build, each.what) for each in subjects if isinstance(each.what, Target)]


def _add(calls: dict[object, Call], other: Definition, place: Span) -> None:
    places = calls.setdefault(other.target.element, Call(other, [])).places
    if place not in places:
        places.append(place)
