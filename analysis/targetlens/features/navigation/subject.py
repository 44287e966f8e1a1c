"""What a place in a file is about."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from targetlens import limits
from targetlens.model import Link, Mention, Reference, Target
from targetlens.model.project import Project
from targetlens.syntax import Document, Span
from targetlens.workspace.analysis import Analysis
from targetlens.workspace.workspace import Workspace


class Definition(NamedTuple):
    """A target, and the build that has it."""

    build: Analysis
    target: Target


class Subject(NamedTuple):
    build: Analysis
    span: Span
    what: Target | Reference | Mention | Link


def subjects_at(
    workspace: Workspace, path: str, offset: int, most: int = limits.IMPORTERS_WHILE_TYPING
) -> list[Subject]:
    """The narrowest name there, once for each build and each meaning that it has; the nearest reader's first."""
    found = [
        subject
        for view in workspace.views(path, most)
        for build in view.builds
        for subject in _subjects_in(build, view.document, offset)
    ]
    narrowest = min((each.span.last - each.span.first for each in found), default=0)
    found = [each for each in found if each.span.last - each.span.first == narrowest]
    # A key that is read with and without a prefix goes by the name that is written.
    return sorted(found, key=lambda each: isinstance(each.what, Mention) and bool(each.what.prefix))


def _subjects_in(build: Analysis, document: Document, offset: int) -> Iterator[Subject]:
    project = build.project
    element = document.element_at(offset)
    for target in build.definitions_in(document):
        if (target.element is element or document.entities) and target.name_span.touches(offset):
            yield Subject(build, target.name_span, target)
    for reference in build.resolver.references_at(document, offset):
        yield Subject(build, reference.span, reference)
    if element is not None or document.root is None:
        part = element.top if element else document
        end_tag = element.end_name_span if element else None
        for mention in project.editor.mentions(part):
            if mention.span.touches(offset):
                yield Subject(build, mention.span, mention)
            elif element and end_tag and end_tag.touches(offset) and mention.span == element.name_span:
                yield Subject(build, end_tag, mention)
    yield from (Subject(build, link.span, link) for link in project.editor.links(document) if link.span.touches(offset))


def mentions_in(project: Project, document: Document) -> Iterator[Mention]:
    for part in [document.root, *document.elements] if document.root else [document]:
        yield from project.editor.mentions(part)


def definitions_of(workspace: Workspace, subjects: Sequence[Subject]) -> list[Definition]:
    """The targets that the subjects are, or name; each written definition once."""
    found: dict[object, Definition] = {}
    for build, _, what in subjects:
        if isinstance(what, Target):
            found.setdefault(what.element, Definition(build, what))
        elif isinstance(what, Reference) and (definition := resolve(workspace, build, what)):
            found.setdefault(definition.target.element, definition)
    return list(found.values())


def resolve(workspace: Workspace, build: Analysis, reference: Reference) -> Definition | None:
    """In the build itself, else in another build of the same file, or in the project that the reference names."""
    if target := build.resolver.resolve(reference):
        return Definition(build, target)
    home = project_named(workspace, build, reference.project)
    if home is None or not isinstance(reference.name, str):
        return None
    found = (Definition(each, target) for each in home.all_builds if (target := each.project.find(reference.name)))
    wild = home.project.stand_in() if build.resolver.is_foreign(reference) else None
    return next(found, Definition(home, wild) if wild else None)


def project_named(workspace: Workspace, build: Analysis, path: str | None) -> Analysis | None:
    """The project that a name is looked up in."""
    return build.root if path in (None, build.project.entry.path) else workspace.analysis(str(path))
