"""What the editor draws over the text: lenses, inlay hints and semantic tokens."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from targetlens import limits
from targetlens.features.navigation.outline import written_targets
from targetlens.features.navigation.subject import mentions_in
from targetlens.model import Kind, Reference, Target
from targetlens.resolver.resolver import REVERSED
from targetlens.syntax import Document, Element, Span
from targetlens.workspace.analysis import Analysis, View
from targetlens.workspace.index import Survey
from targetlens.workspace.workspace import Workspace


class Action(NamedTuple):
    """A target to offer at `span`. It is started through the file `entry`; `uses` is absent on the root element."""

    span: Span
    whole: Span
    name: str
    entry: str
    is_default: bool
    can_start: bool
    uses: int | None
    may_have_more_uses: bool = False
    # The names that it hooks or extends.
    hooks: Sequence[Reference] = ()


class Hint(NamedTuple):
    """Shown after the span."""

    span: Span
    text: str
    tooltip: str


class Token(NamedTuple):
    span: Span
    kind: Kind
    is_definition: bool


def actions(workspace: Workspace, path: str) -> list[Action]:
    views = workspace.views(path)
    if not views:
        return []
    view, root = views[0], views[0].document.root
    project = view.project
    if root is None and view.document is not project.entry:
        return []
    # As things stand, the importer of an optional file does not have its targets.
    is_alone = view.is_optional or project.entry.path in workspace.files.made_up
    entry, tool = (view.document if is_alone else project.entry).path, project.dialect.tool()
    callers, most_callers = _callers(workspace, view), len(views) * limits.IMPORTERS_WHILE_TYPING
    has_more_callers = len(callers) > most_callers
    defaults = {project.key(name) for name in project.defaults}
    targets, uses = (written_targets(view), _uses(workspace, views, callers[:most_callers])) if root else ({}, {})
    is_runnable = not project.is_library(entry)
    found = []
    if view.document is project.entry and not view.is_orphan:
        defined = {project.key(target.name) for _, target in targets.values()}
        span, whole = (root.name_span, root.tag_span) if root else (_first_line(view.document),) * 2
        for name in project.editor.project_actions():
            if project.key(name) not in defined:
                found.append(Action(span, whole, name, entry, project.key(name) in defaults, True, None))
    for element, (build, target) in sorted(targets.items(), key=lambda item: item[0].span.start):
        can_start = is_runnable and build.project.find(target.name) is target and tool.can_request(target.name)
        # What only an inner build has cannot be asked of the outer one.
        can_start = can_start and build.outer is None and target is not project.stand_in()
        is_default = project.key(target.name) in defaults
        count = len(uses.get(element, ()))
        action = Action(target.name_span, element.span, target.name, entry, is_default, can_start, count)
        action = action._replace(hooks=_hooks(view, build, target))
        found.append(action._replace(may_have_more_uses=view.is_one_of_many or has_more_callers))
    return found


def _first_line(document: Document) -> Span:
    """Visual Studio begins a solution with an empty one."""
    found = re.search(r"\S[^\r\n]*", document.text)
    return document.span(*found.span()) if found else document.span(0, 0)


def _hooks(view: View, build: Analysis, target: Target) -> list[Reference]:
    """Those that can fire: the definition is in force, and the other target exists or may."""
    project = build.project
    if project.find(target.name) is not target:
        return []
    is_open = view.is_orphan or not project.is_complete
    named = (each for each in build.resolver.references(target) if each.role in REVERSED and isinstance(each.name, str))
    return [each for each in named if is_open or any(other.resolver.resolve(each) for other in view.builds)]


def _callers(workspace: Workspace, view: View) -> list[Survey]:
    """The projects that ask this one for a target of the file. Most only refer to it, and need not be loaded."""
    identity = workspace.files.identity(view.project.entry.path)
    written = (target for build in view.analysis.all_builds for target in build.definitions_in(view.document))
    calls = {(identity, target.name.lower()) for target in written}
    return [each for each in workspace.index.callers(identity) if not calls.isdisjoint(each.calls)]


def _uses(workspace: Workspace, views: list[View], callers: list[Survey]) -> dict[Element, set[tuple[str, int]]]:
    """By definition, the places that name it, in the projects that read the file and in those that call them."""
    found: dict[Element, set[tuple[str, int]]] = {}
    for view in views:
        for build in view.analysis.all_builds:
            for target in build.definitions_in(view.document):
                places = found.setdefault(target.element, set())
                places.update((each.span.path, each.span.start) for each in build.resolver.uses(target))
    project = views[0].project
    for survey in callers:
        caller = workspace.analysis(survey.path)
        for reference in caller.resolver.foreign() if caller else ():
            if reference.project == project.entry.path and isinstance(reference.name, str):
                called = project.find(reference.name)
                if called and called.element in found:
                    found[called.element].add((reference.span.path, reference.span.start))
    return found


def step_hints(workspace: Workspace, path: str, start: int, end: int) -> list[Hint]:
    """Each target's place in the default build, numbered as in its plan."""
    found: dict[Span, Hint] = {}
    for view in workspace.views(path)[:1]:
        tags = {each.block: each.tag_span for each in written_targets(view) if start <= each.tag_span.end <= end}
        steps = view.analysis.default_plan().steps if tags and not view.is_orphan else ()
        for number, step in enumerate(steps, 1):
            if step.status in ("run", "maybe") and (tag := tags.get(step.span.block)):
                text = f"step {number}" + "?" * (step.status == "maybe")
                found.setdefault(tag, Hint(tag, text, f"In the default build: {step.reason}"))
    return list(found.values())


def tokens(workspace: Workspace, path: str) -> list[Token]:
    """In order, with no overlaps; of two that overlap, the inner one stays."""
    found: list[Token] = []
    every = (token for view in workspace.views(path)[:1] if view.document.root for token in _tokens(view))
    for token in sorted(every, key=lambda each: (each.span.start, -each.span.end)):
        if found and token.span.start < found[-1].span.end:
            found.pop()
        if token.span.first < token.span.last:
            found.append(token)
    return found


def _tokens(view: View) -> Iterator[Token]:
    for _, target in written_targets(view).values():
        yield Token(target.name_span, Kind.TARGET, True)
    for build in view.builds:
        references = build.resolver.references_in(view.document)
        yield from (Token(each.span, Kind.TARGET, False) for each in references if each.is_literal)
    for mention in mentions_in(view.project, view.document):
        if mention.span.document is view.document:
            yield Token(mention.span, mention.kind, mention.is_definition)
