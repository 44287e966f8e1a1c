"""A near miss of an attribute of one of Ant's tasks."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.ant.data import structure
from targetlens.dialects.ant.loading.tasks import Task, attribute_key
from targetlens.dialects.ant.project import AntProject
from targetlens.dialects.ant.rules.walk import visits
from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.rules.suggestions import change_to
from targetlens.spelling import nearest
from targetlens.syntax import Element
from targetlens.vocabulary import Shape

_UNIVERSAL = ("id", "description", "taskname", "ant-type")


def _find(context: Context[AntProject], element: Element) -> Iterator[Diagnostic]:
    for task, _, _, is_built_in in visits(context, element):
        if is_built_in and (shape := structure.of_task(task.name)) and not shape.takes_any_attribute:
            for key in task.attributes:
                if key not in shape.attributes and key not in _UNIVERSAL and ":" not in key:
                    yield from _unknown_attribute(task, key, shape)


def _unknown_attribute(task: Task, key: str, shape: Shape) -> Iterator[Diagnostic]:
    """Only a near miss, since each version of Ant adds attributes."""
    element = task.element
    written = next((each for each in element.written_attributes if attribute_key(element, each.name) == key), None)
    if written and (near := nearest(key, shape.attributes)):
        fixes = [] if near in task.attributes else [change_to(near, written.name_span)]
        message = f"{task.label} has no attribute '{written.name}'. Did you mean '{near}'?"
        yield Diagnostic(written.name_span, Severity.WARNING, Code.INVALID_ATTRIBUTE, message, (), fixes)


CHECK = ElementCheck(_find)
