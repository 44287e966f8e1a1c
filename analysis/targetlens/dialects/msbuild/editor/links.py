"""The paths in a file that lead to other build files."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.msbuild.editor.index import ProjectIndex
from targetlens.dialects.msbuild.editor.written import builds_own_project, entries_of, spelling_of, summary_of
from targetlens.host import is_remote
from targetlens.model import Link
from targetlens.syntax import Document, Element


def links(known: ProjectIndex, document: Document) -> list[Link]:
    """Those outside targets, which an edit of a target leaves alone, are kept."""
    kept = known.links.get(document)
    if kept is None:
        kept = known.links[document] = [*_imports(known, document), *_project_references(known, document)]
    calls = (call for each in document.elements if each.name == "Target" for call in summary_of(each).calls)
    tasks = (call for call in calls if call.name.lower() == "msbuild" and not builds_own_project(call))
    return [*kept, *(link for task in tasks for link in _of_task(known, task))]


def _of_task(known: ProjectIndex, task: Element) -> Iterator[Link]:
    attribute = spelling_of(task, "Projects")
    if not any(mark in (task.get(attribute) or "") for mark in ("@(", "%(")):
        yield from _listed(known, task, attribute, None)
    elif paths := known.references.called_projects(task):
        yield Link(task.value_span(attribute), paths)


def _imports(known: ProjectIndex, document: Document) -> Iterator[Link]:
    paths: dict[tuple[Element, str], list[str]] = {}
    for each in known.imports_by_document.get(document, ()):
        paths.setdefault((each.element, each.attribute), []).extend(each.paths)
    for (element, attribute), found in paths.items():
        # An import that is passed over for now still names a file, and a list names several.
        is_plain = attribute == "Project" and "Sdk" not in element.attributes
        has_parts = is_plain and (not found or len(entries_of(element, attribute)) > 1)
        parts = [*_listed(known, element, attribute, known.evaluation.files[document].folder)] if has_parts else []
        yield from parts
        if rest := [path for path in dict.fromkeys(found) if not any(path in each.paths for each in parts)]:
            yield Link(element.value_span(attribute), rest)


def _project_references(known: ProjectIndex, document: Document) -> Iterator[Link]:
    for group in document.elements:
        for item in group.walk() if group.name in ("ItemGroup", "Choose") else ():
            if item.name == "ProjectReference":
                yield from _listed(known, item, "Include", None)


def _listed(known: ProjectIndex, element: Element, attribute: str, base: str | None) -> Iterator[Link]:
    evaluation = known.evaluation
    for entry in entries_of(element, attribute):
        name = None if "@(" in entry.text else entry.name or evaluation.expand(entry.text, element.document)
        if isinstance(name, str) and not is_remote(name):
            path = evaluation.disk.full_path(name, base)
            if evaluation.sources.is_file(path):
                yield Link(entry.span, [path])
