"""Which files the tasks of the user's targets write, as far as their parameters show."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from targetlens.dialects.msbuild.editor.written import parameter_of, summary_of
from targetlens.dialects.msbuild.expressions.escaping import escape
from targetlens.dialects.msbuild.expressions.expansion import metadata_references
from targetlens.dialects.msbuild.expressions.globs import Pattern, pattern_of
from targetlens.dialects.msbuild.expressions.item_syntax import item_references
from targetlens.dialects.msbuild.expressions.properties import mentioned_properties
from targetlens.dialects.msbuild.expressions.scope import THIS_FILE_PROPERTIES
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.target_parts import items_of, tasks_of
from targetlens.dialects.msbuild.simulation.known_tasks import FILES_NAMED, ONLY_READING, SILENT
from targetlens.rules.context import Context, fact
from targetlens.syntax import Element

_WRITES_NOTHING = SILENT | ONLY_READING | {"error", "createitem", "createproperty", "delete", "removedir", "makedir"}
_MORE_WRITERS = {
    **dict.fromkeys(("csc", "vbc", "fsc", "al"), ("outputassembly",)),
    "writecodefragment": ("outputfile",),
    "generateresource": ("outputresources",),
}
_PROPERTY = re.compile(r"\$\(([\w-]+)\)")


class Written(NamedTuple):
    """A full path. With `is_folder`, the task writes files there whose names are not known."""

    path: str
    is_folder: bool = False


@fact()
def items_changed_by_targets(context: Context[MSBuildProject]) -> dict[str, list[Element]]:
    """By lower-case type, the elements of the user's targets that add or remove items."""
    found: dict[str, list[Element]] = {}
    for target in context.project.index.own_targets.values():
        for item in items_of(target.element):
            if "Include" in item.attributes or "Remove" in item.attributes:
                found.setdefault(item.name.lower(), []).append(item)
        for output in (each for task in tasks_of(target.element) for each in task.children):
            found.setdefault((output.get("ItemName") or "").lower(), []).append(output)
    return found


def paths_in(context: Context[MSBuildProject], element: Element, attribute: str) -> list[str] | None:
    """The full paths that an attribute in a target lists; nothing if only a build can tell, or none may be shown."""
    evaluation = context.project.evaluation
    text = _PROPERTY.sub(lambda mark: _set_once(context, mark), parameter_of(element, attribute))
    scope = evaluation.scope(element.document)
    for key in mentioned_properties(text):
        is_set_by_user = not context.project.index.own_targets.keys().isdisjoint(
            context.project.index.setters.get(key, ())
        )
        if is_set_by_user or not (scope.properties.get(key) or key in THIS_FILE_PROPERTIES):
            return None
    lists = [each.item_type for each in item_references(text)]
    if any(each in items_changed_by_targets(context) or not evaluation.items.items(each) for each in lists):
        return None
    if any(metadata_references(text)) or evaluation.reads_environment(text):
        return None
    names = evaluation.names(text, element.document)
    paths = [evaluation.disk.full_path(each) for each in names if isinstance(each, str)]
    return paths if len(paths) == len(names) else None


def _set_once(context: Context[MSBuildProject], mark: re.Match[str]) -> str:
    """The text of a property's only assignment, if that is in a target; else the reference as it is."""
    project, key = context.project, mark[1].lower()
    setters = [
        each
        for target in project.index.setters.get(key, ())
        for each in summary_of(project.targets[target].element).sets[key]
    ]
    is_only = len(setters) == 1 and key not in project.evaluation.properties and setters[0].name != "Output"
    return setters[0].text.strip() if is_only else mark[0]


def files_written(context: Context[MSBuildProject], task: Element) -> list[Written] | None:
    """Nothing if the task may write files that it does not name."""
    name = task.name.lower()
    if name in _WRITES_NOTHING:
        return []
    parameters = FILES_NAMED[name][0] if name in FILES_NAMED else _MORE_WRITERS.get(name, ())
    found: list[Written] = []
    for parameter in (each for each in parameters if parameter_of(task, each)):
        paths = paths_in(context, task, parameter)
        if paths is None:
            folder = _fixed_folder(context, task, parameter)
            if folder is None:
                return None
            found.append(Written(folder, is_folder=True))
        elif parameter != "destinationfolder":
            found += map(Written, paths)
        else:
            sources = paths_in(context, task, "sourcefiles") if name in ("copy", "move") else None
            host = context.project.sources
            found += [Written(host.absolute(host.name_of(each), folder)) for folder in paths for each in sources or ()]
            found += [Written(folder, is_folder=True) for folder in paths if not sources]
    return found or None


def _fixed_folder(context: Context[MSBuildProject], task: Element, parameter: str) -> str | None:
    """`out` in `out/%(Filename).txt` or `@(Page->'out/%(Filename).txt')`."""
    start = re.fullmatch(r"(?:@\([\w-]+\s*->\s*')?([^%@;']+)%\([^;]*", parameter_of(task, parameter))
    reads = mentioned_properties(start[1]) if start else ()
    evaluation = context.project.evaluation
    if not start or not all(map(evaluation.properties.get, reads)) or evaluation.reads_environment(start[1]):
        return None
    text = evaluation.expand(start[1], task.document)
    folder = re.match(r".*[\\/]", text) if isinstance(text, str) else None
    return evaluation.disk.full_path(folder[0]) if folder else None


def patterns_in(project: MSBuildProject, entry: str, item: Element) -> Iterator[Pattern]:
    """A plain name gives a pattern that also takes longer names."""
    evaluation = project.evaluation
    for name in () if "@(" in entry else evaluation.names(entry, item.document):
        text = re.sub(r"[^*?]+", lambda mark: escape(mark[0]), name) if isinstance(name, str) else ""
        if text and (pattern := pattern_of(text if "*" in text else f"{text}*", evaluation.disk)):
            yield pattern
