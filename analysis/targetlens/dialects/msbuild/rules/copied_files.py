"""Tasks that get the wrong files: a folder to copy, fewer destinations than sources, or a list in place of one."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.editor.written import parameter_of, spelling_of
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.target_parts import tasks_of
from targetlens.dialects.msbuild.rules.written_expressions import is_surely_read
from targetlens.dialects.msbuild.rules.written_files import paths_in
from targetlens.dialects.msbuild.simulation.parameters import shape_of
from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.checks import BuildCheck
from targetlens.rules.context import Context
from targetlens.syntax import Element

_WHOLE_LIST = re.compile(r"\s*@\(\w+\)\s*").fullmatch


def _find(outer: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    context = outer.builds[-1]
    project = context.project
    for target in project.index.own_targets.values() if project.is_complete and not project.is_fragment else ():
        for task in (each for each in tasks_of(target.element) if each.name.lower() in ("copy", "move")):
            # A condition may be there for just this.
            is_guarded = task.get("Condition") or target.element.get("Condition") or target.element.get("Outputs")
            if not is_guarded and shape_of(task, project.documents) and (message := _why_it_fails(context, task)):
                span = task.value_span(spelling_of(task, "SourceFiles"))
                yield Diagnostic(span, Severity.WARNING, Code.INVALID_ATTRIBUTE, message, depends_on_importer=True)
        for task in tasks_of(target.element) if not target.element.get("Outputs") else ():
            yield from _lists_for_one(context, task)


def _lists_for_one(context: Context[MSBuildProject], task: Element) -> Iterator[Diagnostic]:
    project = context.project
    lists = [name for name, text in task.attributes.items() if _WHOLE_LIST(text)]
    # Metadata makes MSBuild run the task once for each item.
    if not lists or "%(" in task.span.text or not is_surely_read(project, task, ""):
        return
    shape = shape_of(task, project.documents)
    for name in lists:
        field = shape.attribute(name) if shape and shape.is_exact else None
        if field and field.type == "item" and not field.is_list and len(paths_in(context, task, name) or ()) > 1:
            text = task.attributes[name].strip()
            message = (
                f"'{name}' takes one item, but {text} has several, so the {task.name} task fails. "
                f"To run it for each, write %({text[2:-1]}.Identity)."
            )
            # The SDK's targets change its own lists.
            severity = Severity.WARNING if project.is_sdk_style else Severity.ERROR
            yield Diagnostic(task.value_span(name), severity, Code.INVALID_ATTRIBUTE, message, depends_on_importer=True)


def _why_it_fails(context: Context[MSBuildProject], task: Element) -> str | None:
    project, source = context.project, parameter_of(task, "SourceFiles")
    # The SDK's targets change its own lists.
    sources = paths_in(context, task, "SourceFiles") if "@(" not in source or not project.is_sdk_style else None
    if not sources or "*" in source:
        return None
    if "@(" not in source and any(map(project.sources.is_folder, sources)):
        return (
            f"'SourceFiles' names a folder, and the {task.name} task fails on one. "
            "Make a list of its files with a wildcard, and pass that."
        )
    is_plain = "@(" not in parameter_of(task, "DestinationFiles")
    destinations = paths_in(context, task, "DestinationFiles") if is_plain else None
    if destinations and len(destinations) != len(sources):
        return (
            f"'SourceFiles' has {len(sources)} and 'DestinationFiles' has {len(destinations)}, so the {task.name} task "
            "fails. Give each source a destination, or use 'DestinationFolder'."
        )
    return None


CHECK = BuildCheck(_find)
