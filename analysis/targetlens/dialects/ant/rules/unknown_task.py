"""A near miss of the name of one of Ant's tasks."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from targetlens.dialects.ant.data.vocabulary import BUILT_IN, CONTRIB_TASKS
from targetlens.dialects.ant.loading.macros import contrib_name
from targetlens.dialects.ant.loading.tasks import Task
from targetlens.dialects.ant.project import AntProject
from targetlens.dialects.ant.rules.walk import knows_all_tasks, visits
from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.rules.suggestions import rename_element
from targetlens.spelling import nearest
from targetlens.syntax import Element

_KNOWN = (*sorted(BUILT_IN), "target", "extension-point")


def _find(context: Context[AntProject], element: Element) -> Iterator[Diagnostic]:
    defined = context.project.catalog.defined
    for task, _, _, is_built_in in visits(context, element) if knows_all_tasks(context.project) else ():
        is_known = is_built_in or task.name in defined or ":" in task.name
        if not is_known and contrib_name(task, defined) not in CONTRIB_TASKS:
            yield from _unknown_task(task)


@lru_cache(maxsize=512)
def _nearest_task(name: str) -> str | None:
    return nearest(name, _KNOWN)


def _unknown_task(task: Task) -> Iterator[Diagnostic]:
    element = task.element
    if (near := _nearest_task(task.name)) and element.name == task.name:
        message = f"Ant has no task named '{task.name}', and this project defines none. Did you mean '{near}'?"
        yield Diagnostic(
            element.name_span,
            Severity.WARNING,
            Code.UNKNOWN_TASK,
            message,
            (),
            [rename_element(element, near)],
            depends_on_importer=True,
        )


CHECK = ElementCheck(_find)
