"""The paths in a file that lead to other build files."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from targetlens.dialects.msbuild.editor.facts import builds_own_project, entries_of, facts_of, spelling_of
from targetlens.host import is_remote
from targetlens.model import Link
from targetlens.syntax import Document, Element

if TYPE_CHECKING:
    from targetlens.dialects.msbuild.editor.services import Services


def links(services: Services, document: Document) -> list[Link]:
    """Those outside targets, which an edit of a target leaves alone, are kept."""
    known = services.links.get(document)
    if known is None:
        known = services.links[document] = [*_imports(services, document), *_project_references(services, document)]
    calls = (call for each in document.elements if each.name == "Target" for call in facts_of(each).calls)
    tasks = (call for call in calls if call.name.lower() == "msbuild" and not builds_own_project(call))
    return [*known, *(link for task in tasks for link in _of_task(services, task))]


def _of_task(services: Services, task: Element) -> Iterator[Link]:
    attribute = spelling_of(task, "Projects")
    if not any(mark in (task.get(attribute) or "") for mark in ("@(", "%(")):
        yield from _listed(services, task, attribute, None)
    elif paths := services.references.called_projects(task):
        yield Link(task.value_span(attribute), paths)


def _imports(services: Services, document: Document) -> Iterator[Link]:
    paths: dict[tuple[Element, str], list[str]] = {}
    for each in services.evaluation.imports:
        if each.element.document is document:
            paths.setdefault((each.element, each.attribute), []).extend(each.paths)
    for (element, attribute), found in paths.items():
        if found:
            yield Link(element.value_span(attribute), found)
        elif attribute == "Project" and "Sdk" not in element.attributes:
            # An import that is passed over for now still names a file.
            yield from _listed(services, element, attribute, services.evaluation.files[document].folder)


def _project_references(services: Services, document: Document) -> Iterator[Link]:
    for group in document.elements:
        for item in group.children if group.name == "ItemGroup" else ():
            if item.name == "ProjectReference":
                yield from _listed(services, item, "Include", None)


def _listed(services: Services, element: Element, attribute: str, base: str | None) -> Iterator[Link]:
    evaluation = services.evaluation
    for entry in entries_of(element, attribute):
        name = None if "@(" in entry.text else entry.name or evaluation.expand(entry.text, element.document)
        if isinstance(name, str) and not is_remote(name):
            path = evaluation.disk.full_path(name, base)
            if evaluation.sources.is_file(path):
                yield Link(entry.span, [path])
