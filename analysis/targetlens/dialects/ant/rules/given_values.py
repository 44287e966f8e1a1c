"""Odd values that reach a task through a property or a macro's attribute, and so show only in a build."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.ant.data import structure
from targetlens.dialects.ant.project import AntProject
from targetlens.dialects.ant.rules.odd_values import is_meant_as_boolean, not_a_boolean, takes_wildcard, wildcard
from targetlens.model import Diagnostic
from targetlens.model.checks import BuildCheck
from targetlens.model.trace import ElementReached
from targetlens.rules.context import Context
from targetlens.rules.paths.tasks import source_of


def _find(context: Context[AntProject]) -> Iterator[Diagnostic]:
    seen: set[object] = set()
    for _, trace in context.traces():
        for event in trace.of(ElementReached):
            element = event.element
            for key, value in event.parameters.items() if event.is_task and event.status != "skip" else ():
                written = element.attributes.get(key, "")
                if "{" in written and "*" not in written and value.known and (element, key, value.text) not in seen:
                    seen.add((element, key, value.text))
                    if element.name not in context.project.catalog.defined:
                        yield from _judge(event, key, value.text)


def _judge(event: ElementReached, key: str, text: str) -> Iterator[Diagnostic]:
    shape = structure.of_task(event.element.name)
    field = shape.attribute(key) if shape else None
    if not shape or not field:
        return
    if field.type == "boolean" and is_meant_as_boolean(text):
        yield not_a_boolean(source_of(event, key), text)
    elif field.type == "file" and "*" in text and not takes_wildcard(event.element.name, shape, key.lower(), text):
        yield wildcard(key, source_of(event, key))


CHECK = BuildCheck(_find)
