"""The tasks of a build, with their parameters expanded."""

from __future__ import annotations

from targetlens.features.values.tasks import Task
from targetlens.model.project import Project
from targetlens.model.trace import ElementReached
from targetlens.reports import Record, ShowPath
from targetlens.reports.records import place
from targetlens.syntax.spans import is_generated_place


def task_record(project: Project, task: Task, show_path: ShowPath) -> Record:
    event = task.event
    return {
        **_element_record(event, task.depth),
        "status": event.status,
        "reason": event.detail,
        **place(event.span, show_path),
        "library": is_generated_place(event.span) or project.is_library(event.span.path),
        "order": event.index,
        "nested": [_element_record(each, depth) for each, depth in task.nested if each.status != "skip"],
    }


def _element_record(event: ElementReached, depth: int) -> Record:
    values = event.parameters.items()
    return {
        "name": event.element.name,
        "depth": depth,
        "parameters": {name: value.known for name, value in values},
        "unknown": {name: {"text": value.text, "reason": value.unknown} for name, value in values if value.unknown},
    }
