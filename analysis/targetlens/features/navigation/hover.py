"""What to say about the name under the pointer."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from targetlens.features.navigation import packages
from targetlens.features.navigation.markup import Page, some
from targetlens.features.navigation.order import Stop, add_order
from targetlens.features.navigation.subject import Definition, Subject, definitions_of, subjects_at
from targetlens.features.navigation.value_hover import Describer, Question
from targetlens.features.values.other_projects import OtherProjects, other_projects
from targetlens.model import Kind, Link, Mention, Reference, Role, Symbol
from targetlens.model.project import Project
from targetlens.model.unknown import Unknown
from targetlens.rules.naming import relative_name
from targetlens.syntax import Span
from targetlens.syntax.cursor import cursor_at
from targetlens.workspace.configuration import FILE_NAME
from targetlens.workspace.workspace import Workspace

# A hover must be instant. Past so many targets it gives the order with conditions left aside, and makes no plan.
_PLANNED = 40
_HOOKS = {Role.EXTENDS: "Extended by", Role.BEFORE: "Hooked before it", Role.AFTER: "Hooked after it"}
_STATUS_NOTES = {"run": "", "skip": " (skipped)", "maybe": " (maybe)", "up-to-date": " (up to date)"}


class Hover(NamedTuple):
    span: Span
    text: str
    question: Question | None = None


def hover(workspace: Workspace, path: str, offset: int, is_markdown: bool = True) -> Hover | None:
    writer = _Writer(workspace, path, Page(is_markdown))
    subjects = subjects_at(workspace, path, offset, most=1)
    if not subjects and (named := packages.packages_at(workspace, path, offset)):
        packages.describe(writer.page, named, writer.place)
        return Hover(named[0].span, str(writer.page))
    if _needs_other_readers(workspace, path, offset, subjects):
        subjects = subjects_at(workspace, path, offset)
    if not subjects:
        return _vocabulary(writer, workspace, path, offset)
    build, span, what = subjects[0]
    if definitions := definitions_of(workspace, subjects):
        if isinstance(what, Reference) and isinstance(what.name, str):
            writer.wild_note(what.name, definitions[0])
        writer.target(definitions[0])
    elif isinstance(what, Reference):
        if isinstance(what.name, Unknown):
            writer.page.add(writer.page.text(f"Only a build can tell this name: it depends on {what.name.reason}."))
        for word in build.project.editor.assumed_targets():
            if isinstance(what.name, str) and build.project.key(word.name) == build.project.key(what.name):
                writer.symbol(Symbol(Kind.TARGET, word.name, word.description))
    elif isinstance(what, Mention):
        question = _name(workspace, writer, subjects, what)
        return Hover(span, str(writer.page), question)
    elif isinstance(what, Link):
        writer.page.add_list(some([writer.page.code(each) for each in what.paths]))
    return Hover(span, str(writer.page)) if str(writer.page) else None


def _needs_other_readers(workspace: Workspace, path: str, offset: int, subjects: Sequence[Subject]) -> bool:
    """Whether they may know more than the nearest: of a target, or of a property that it does not set."""
    if not subjects:
        cursors = (cursor_at(view.document, offset) for view in workspace.views(path, most=1))
        return not any(each and each.zone in ("element-name", "attribute-name") for each in cursors)
    what = subjects[0].what
    if not isinstance(what, Mention):
        return True
    symbols = (each.build.project.editor.symbol(what.kind, what.name) for each in subjects)
    return what.kind is not Kind.ITEM and not any(
        each and (each.value is not None or what.kind in (Kind.METADATA, Kind.FUNCTION)) for each in symbols
    )


def _name(workspace: Workspace, writer: _Writer, subjects: Sequence[Subject], mention: Mention) -> Question | None:
    """As the nearest reader that gives it a value sees it."""
    found = [
        (each.build, symbol)
        for each in subjects
        if (symbol := each.build.project.editor.symbol(mention.kind, mention.name))
    ]
    unknown = subjects[0].build, Symbol(mention.kind, mention.name)
    reader, symbol = next((each for each in found if each[1].value is not None), found[0] if found else unknown)
    if mention.kind not in (Kind.PROPERTY, Kind.ITEM):
        writer.symbol(symbol)
        return None
    builds = list(dict.fromkeys(each.build for each in subjects if each.build.root is reader.root))
    others = OtherProjects([], {})
    if mention.kind is Kind.PROPERTY and not reader.project.is_library(mention.span.path):
        others = other_projects(workspace, reader.root, mention)
    question = Describer(writer.page, builds, mention, writer.place, others).describe(symbol)
    if mention.kind is Kind.PROPERTY:
        writer.values_in_solutions(reader.project, symbol)
    return question


def _vocabulary(writer: _Writer, workspace: Workspace, path: str, offset: int) -> Hover | None:
    for view in workspace.views(path, most=1):
        cursor = cursor_at(view.document, offset)
        if cursor and cursor.word.text:
            is_element = cursor.zone == "element-name"
            # What an attribute means depends on where its element stands, so its name has the path from the root.
            outer = [] if is_element else [each.name for each in (cursor.element, *cursor.element.ancestors())]
            name = "/".join([*reversed(outer), cursor.word.text])
            symbol = view.project.editor.symbol(Kind.ELEMENT if is_element else Kind.ATTRIBUTE, name)
            if symbol and symbol.description:
                writer.symbol(symbol._replace(name=cursor.word.text))
                return Hover(cursor.word, str(writer.page))
    return None


class _Writer:
    def __init__(self, workspace: Workspace, path: str, page: Page) -> None:
        self.page = page
        self._workspace = workspace
        self._path = path

    def place(self, span: Span) -> str:
        name = relative_name(self._workspace.host, span.path, self._path)
        return self.page.code(f"{name if len(name) < 60 else self._workspace.host.name_of(span.path)}:{span.line}")

    def _names(self, names: Sequence[str]) -> str:
        return ", ".join(some([self.page.code(name) for name in dict.fromkeys(names)]))

    def wild_note(self, name: str, definition: Definition) -> None:
        page, project = self.page, definition.build.project
        if project.find(name) is None and definition.target is project.stand_in():
            wild = page.code(definition.target.name)
            page.add(f"No target is named {page.code(name)}, so the wild target {wild} will take it.")

    def target(self, definition: Definition) -> None:
        page, (build, target) = self.page, definition
        project = build.project
        is_default = project.key(target.name) in map(project.key, project.defaults)
        kind = ("default " if is_default else "") + target.kind.replace("-", " ")
        page.add(f"{page.strong(page.code(target.name))} ({kind}) in {self.place(target.name_span)}")
        page.add(page.text(project.description(target)))

        facts = [f"{page.text(label)}: {page.code(text)}" for label, text in project.editor.details(target)]
        held = build.resolver.references(target)
        for role, label in ((Role.DEPENDS, "Depends on"), (Role.CALLS, "Calls")):
            if names := [
                each.name if isinstance(each.name, str) else each.span.text for each in held if each.role is role
            ]:
                facts.append(f"{label}: {self._names(names)}")
        edges = build.resolver.edges_from(target)
        for role, label in _HOOKS.items():
            if names := [edge.target.name for edge in edges if edge.reference.role is role]:
                facts.append(f"{label}: {self._names(names)}")
        winner = project.find(target.name)
        for other in project.overridden():
            if other.element is target.element and (replacing := project.find(other.name)):
                facts.append(f"Overridden by {page.code(replacing.name)} in {self.place(replacing.name_span)}")
            elif winner is target and project.key(other.name) == project.key(target.name):
                facts.append(f"Overrides the one in {self.place(other.name_span)}")
        page.add_list(facts)
        if winner is target:
            self._order(definition)

    def _order(self, definition: Definition) -> None:
        page, (build, target) = self.page, definition
        project, order = build.project, build.resolver.order(target)
        named = (each.name for each in build.resolver.references(target) if each.role is Role.DEPENDS)
        near = {project.key(each) for each in (target.name, *named) if isinstance(each, str)}

        def stop(name: str, span: Span, note: str = "") -> Stop:
            return Stop(name, note, project.is_library(span.path) and project.key(name) not in near)

        if len(order) > _PLANNED or len(build.resolver.reach([target])) > _PLANNED:
            title = f"{page.strong('Order')}, ignoring conditions and calls"
            add_order(page, title, [stop(each.name, each.name_span) for each in order])
            return
        plan = project.plan([target.name])
        if plan.steps:
            stops = [stop(each.name, each.span, _STATUS_NOTES[each.status]) for each in plan.steps]
            add_order(page, page.strong("Order"), stops)
        if plan.error:
            page.add(f"{page.strong('Would fail')}: {page.text(plan.error.message)}")

    def values_in_solutions(self, project: Project, symbol: Symbol) -> None:
        """What the solutions that list a project would pass it, unless it is already read with that."""
        page, workspace = self.page, self._workspace
        by_value: dict[str, list[str]] = {}
        for survey in workspace.index.callers(workspace.files.identity(project.entry.path)):
            for name, value in survey.members.properties.items() if survey.members else ():
                if project.key(name) == project.key(symbol.name) and not (symbol.origin and value == symbol.value):
                    by_value.setdefault(value, []).append(relative_name(workspace.host, survey.path, self._path))
        for value, solutions in sorted(by_value.items()):
            page.add(f"{page.strong('In a build of')} {self._names(sorted(solutions))} it is {page.code(value)}.")
        if by_value and not symbol.origin:
            page.add(f"To read the project that way, set {page.code('solution')} in {page.code(FILE_NAME)}.")

    def symbol(self, symbol: Symbol) -> None:
        page = self.page
        page.add(f"{page.strong(page.code(symbol.name))} ({symbol.kind.value})")
        page.add(page.text(symbol.description))
