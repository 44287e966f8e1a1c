"""What may be passed to a build: the properties that the user's files read."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from targetlens.features.navigation.subject import mentions_in
from targetlens.features.values.history import history
from targetlens.features.values.journal import Journal
from targetlens.features.values.moments import Moment, macro_names
from targetlens.limits import LimitError
from targetlens.model import GIVEN, Kind, Mention, Role
from targetlens.model.project import Project
from targetlens.reports import Record, ShowPath
from targetlens.reports.records import error_record, place
from targetlens.resolver import graphs
from targetlens.rules.context import Context
from targetlens.syntax import Element, Span
from targetlens.workspace.analysis import Analysis
from targetlens.workspace.workspace import Workspace

_CONDITIONS = ("if", "unless", "condition", "test")


def inputs_report(workspace: Workspace, analysis: Analysis, show_path: ShowPath) -> Record:
    """A solution, or a file that reads nothing itself, has the inputs of the projects that it builds too."""
    project = analysis.project
    merged = {project.key(each["name"]): each for each in _inputs(analysis, show_path)}
    for called, passed in _called(workspace, analysis, with_calls=not merged):
        for each in _inputs(called, show_path):
            key = called.project.key(each["name"])
            if key in passed and key not in map(project.key, workspace.reading.properties):
                each |= {"default": passed[key], "unknown": None, "given": False}
            first = merged.setdefault(key, each)
            first["targets"] = list(dict.fromkeys([*first["targets"], *each["targets"]]))
            if (first["default"], first["unknown"]) != (each["default"], each["unknown"]):
                first |= {"default": None, "unknown": "the project"}
    found = [merged[key] for key in sorted(merged, key=str.lower)]
    return {"inputs": found, "error": error_record(project.load_error(), show_path)}


def _called(
    workspace: Workspace, analysis: Analysis, with_calls: bool
) -> Iterator[tuple[Context[Project], dict[str, str]]]:
    """Each project, with the properties that a solution passes to it, by key."""
    project = analysis.project
    members = project.members()
    for path, passed in members.items():
        with suppress(OSError, LimitError):
            member = workspace.load(path, workspace.reading.with_properties(passed))
            yield Context(member), {project.key(name): value for name, value in passed.items()}
    if with_calls and not members:
        yield from ((each, {}) for each in map(workspace.analysis, sorted(analysis.called_files())) if each)


def _inputs(context: Context[Project], show_path: ShowPath) -> list[Record]:
    project = context.project
    uses = _Uses(context)
    moment = Moment.at_end(Journal.of(context.trace(None)))
    found = []
    for key, mention in sorted(uses.first_reads.items(), key=lambda each: each[0].lower()):
        symbol = project.editor.symbol(Kind.PROPERTY, mention.name)
        if symbol and symbol.origin in ("built in", "the environment") and not symbol.assignments:
            continue
        value = moment.expanded_value(project, mention.name) if moment else None
        writes = history(project, mention.name, moment, ()).before if moment else []
        source = next((each for each in writes if each.has_won), None)
        is_given = bool(symbol and (symbol.origin == GIVEN or symbol.origin.startswith("given in")))
        if is_given and source is None:
            source = next((each for each in writes if each.effect == "ignored"), None)
            value = source.event.value if source else None
        span = source.event.span if source and not project.is_library(source.event.span.path) else mention.span
        found.append(
            {
                "name": mention.name,
                "default": value.known if value else None,
                "unknown": value.unknown if value and value.unknown and (source or value.is_surely_set) else None,
                **place(span, show_path),
                "targets": uses.switched_by(key),
                "given": is_given,
                # The build gives it a value as it runs, so it is seldom meant to be passed.
                "computed": source is None and not is_given and key in uses.set_in_targets,
            }
        )
    return found


class _Uses:
    """Of properties in the user's files, by key, in all the builds of a project."""

    def __init__(self, context: Context[Project]) -> None:
        self.first_reads: dict[str, Mention] = {}
        self.set_in_targets: set[str] = set()
        self._key = context.project.key
        self._reads: dict[Element, list[Mention]] = {}
        self._definitions: dict[Element, list[str]] = {}
        self._feeds: dict[str, list[tuple[str, None]]] = {}
        self._switches: dict[str, dict[str, None]] = {}
        seen = set()
        for project in (each.project for each in context.all_builds):
            for document in project.documents:
                if document not in seen and not project.is_library(document.path):
                    seen.add(document)
                    self._take(mentions_in(project, document))
        bodies = {each.element for build in context.all_builds for each in build.project.targets.values()}
        for element, keys in self._definitions.items():
            if element.top in bodies or macro_names(context.project, element.top):
                self.set_in_targets.update(keys)
            inside = [self._key(read.name) for each in element.walk() for read in self._reads.get(each, ())]
            if element.children and not set(keys).isdisjoint(inside):
                # A loop's variable is not made from what the loop's body reads.
                inside = [self._key(read.name) for read in self._reads.get(element, ())]
            for source in (*inside, *self._in_conditions(element)):
                self._feeds.setdefault(source, []).extend((each, None) for each in keys)
        for build in context.builds:
            self._find_switches(build)

    def _take(self, mentions: Iterator[Mention]) -> None:
        for mention in (each for each in mentions if each.kind is Kind.PROPERTY and not each.is_passed):
            element = _element_of(mention.span)
            if not mention.is_definition:
                self.first_reads.setdefault(self._key(mention.name), mention)
            if element and mention.is_definition:
                self._definitions.setdefault(element, []).append(self._key(mention.name))
            elif element:
                self._reads.setdefault(element, []).append(mention)

    def _in_conditions(self, element: Element) -> Iterator[str]:
        """What decides whether an element takes effect: its own conditions, and those of the elements around it."""
        for each in (element, *element.ancestors()):
            for read in self._reads.get(each, ()):
                names = (one.name for one in each.written_attributes if one.span.touches(read.span.start))
                if next(names, "").lower().partition(":")[0] in _CONDITIONS:
                    yield self._key(read.name)

    def _find_switches(self, build: Context[Project]) -> None:
        project = build.project
        for target in project.targets.values():
            if target.is_alias or project.is_library(target.name_span.path):
                continue
            for key in self._in_conditions(target.element):
                self._switches.setdefault(key, {})[target.name] = None
            for reference in build.resolver.references(target):
                element, named = _element_of(reference.span), build.resolver.resolve(reference)
                if element is None or named is None or reference.role not in (Role.CALLS, Role.DEPENDS):
                    continue
                # A list of targets may be kept in a property, or be computed from one.
                keys = [*self._definitions.get(element, ())]
                keys += [
                    self._key(e.name) for e in self._reads.get(element, ()) if reference.span.touches(e.span.start)
                ]
                keys += self._in_conditions(element) if reference.role is Role.CALLS else ()
                for key in keys:
                    self._switches.setdefault(key, {})[named.name] = None

    def switched_by(self, key: str) -> list[str]:
        """Through the properties that are made from it, too."""
        derived = graphs.reach([key], lambda each: self._feeds.get(each, ()))
        return list(dict.fromkeys(name for each in derived for name in self._switches.get(each, ())))


def _element_of(span: Span) -> Element | None:
    return span.document.element_at(span.start)
