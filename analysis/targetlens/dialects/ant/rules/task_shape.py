"""Attributes, nested elements, text and values that one of Ant's tasks refuses or lacks."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.ant.loading import macros, shapes
from targetlens.dialects.ant.project import AntProject
from targetlens.dialects.ant.rules.walk import Visit, knows_all_tasks, slots_around, visits
from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.rules.shapes import at_most
from targetlens.syntax import Element


def _find(context: Context[AntProject], element: Element) -> Iterator[Diagnostic]:
    project = context.project
    for visit in visits(context, element):
        if visit.is_built_in:
            severity = visit.severity if project.is_complete else Severity.WARNING
            for problem in shapes.problems(visit.task, project.catalog.defined, slots=slots_around(visit)):
                if knows_all_tasks(project) or not problem.depends_on_importer:
                    yield at_most(severity, problem)
            if flaw := macros.flaw(visit.task):
                yield at_most(severity, flaw)
            yield from _of_whole_task(visit)


def _of_whole_task(visit: Visit) -> Iterator[Diagnostic]:
    """A plan gives the error where it is sure to come to the task."""
    task = visit.task
    is_suspect = task.name == "condition" and not visit.is_in_macro and len(task.children) != 1
    if is_suspect and not any(each.is_guarded for each in task.children):
        message = f"{task.label} must hold exactly one condition."
        yield Diagnostic(task.span(), Severity.WARNING, Code.INVALID_ELEMENT, message)


CHECK = ElementCheck(_find)
