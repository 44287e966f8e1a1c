"""Why MSBuild would refuse a task's parameters. Both the checks and the plan ask."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator

from targetlens.dialects.msbuild.data.tasks import TASKS
from targetlens.dialects.msbuild.expressions.comparison import BOOLEANS
from targetlens.dialects.msbuild.loading.declared_tasks import declared_tasks
from targetlens.model import Code, Diagnostic, Severity
from targetlens.rules import shapes
from targetlens.rules.suggestions import change_to
from targetlens.spelling import did_you_mean, nearest
from targetlens.syntax import Document, Element
from targetlens.vocabulary import Field, Shape

_OF_ANY_TASK = ("condition", "continueonerror", "msbuildruntime", "msbuildarchitecture", "xmlns")
_CHECKED = ("boolean", "enumeration", "number")
_NUMBER = re.compile(r"\s*[+-]?\.?[0-9][0-9.,]*(?:[eE][+-]?[0-9]+)?\s*").fullmatch


def shape_of(task: Element, documents: Iterable[Document]) -> Shape | None:
    """Nothing if its parameters are not known: it comes from an assembly, or has several declarations."""
    key, declared = task.name.lower(), []
    for tasks in filter(None, map(declared_tasks, documents)):
        declared += [shape for name, shape in tasks.items() if name == key or "(" in name or ")" in name]
    if not declared:
        return TASKS.find(key)
    return declared[0] if len(declared) == 1 and declared[0].is_exact and declared[0].key.lower() == key else None


def problems(task: Element, shape: Shape, value_of: Callable[[str], str | None]) -> Iterator[Diagnostic]:
    """An error is one that MSBuild is sure to meet if it runs the task. `value_of` gives a value if that is known."""
    found = [*_of_parameters(task, shape, value_of), *_of_outputs(task, shape)]
    if not shape.is_exact:
        # Its parameters differ between releases, and between .NET and the .NET Framework.
        yield from (shapes.at_most(Severity.WARNING, each) for each in found if each.fixes)
        return
    yield from found
    given = {name.lower() for name in task.attributes}
    # A refused name is often the very one that is missing.
    for group in () if found else shapes.lacking(shape, given, has_children=False):
        problem = shapes.missing_attribute(f"The {task.name} task", "parameter", task.name_span, group)
        # The task itself asks for one of a group, and only if it has files to work on.
        is_certain = len(group) == 1 or ("continueonerror" not in given and _has_sources(task, value_of))
        yield problem if is_certain else shapes.at_most(Severity.WARNING, problem)


def _has_sources(task: Element, value_of: Callable[[str], str | None]) -> bool:
    return any(name.lower() == "sourcefiles" and (value_of(name) or "").strip("; \t\r\n") for name in task.attributes)


def _of_parameters(task: Element, shape: Shape, value_of: Callable[[str], str | None]) -> Iterator[Diagnostic]:
    for name in task.attributes:
        if name.lower() in _OF_ANY_TASK or ":" in name:
            continue
        field = shape.attribute(name)
        if field is None:
            span = attribute.name_span if (attribute := task.attribute(name)) else task.name_span
            known = [each.name for each in shape.attributes.values() if not each.is_read_only]
            given = {each.lower() for each in task.attributes}
            yield shapes.unknown_attribute(f"The {task.name} task", "parameter", span, known, given)
        elif field.type in _CHECKED and not field.is_list and (problem := _of_value(task, name, field, value_of(name))):
            yield problem._replace(depends_on_importer="(" in task.attributes[name])


def _of_value(task: Element, name: str, field: Field, text: str | None) -> Diagnostic | None:
    if not text:
        return None
    word = text.strip().lower()
    if field.type == "boolean" and word in BOOLEANS:
        return None
    span = task.value_span(name)
    if field.type == "number":
        return None if _NUMBER(text) or not word else shapes.not_a_number(name, span)
    if field.type == "boolean":
        return shapes.unlisted_value(name, span, text, ("true", "false")) if word else None
    values = {each.lower() for each in field.values}
    if not word or word in values or word.isdecimal() or (word in BOOLEANS and "true" in values):
        return None
    # The task itself reads these, so its failure can be passed over.
    severity = Severity.WARNING if "ContinueOnError" in task.attributes else Severity.ERROR
    return shapes.at_most(severity, shapes.unlisted_value(name, span, text, field.values))


def _of_outputs(task: Element, shape: Shape) -> Iterator[Diagnostic]:
    for output in task.children:
        name = output.get("TaskParameter") or ""
        if not name or "(" in name or ((field := shape.attribute(name)) and field.is_output):
            continue
        outputs = [each.name for each in shape.attributes.values() if each.is_output]
        near, span = nearest(name, outputs), output.value_span("TaskParameter")
        advice = did_you_mean(near) or (f" It gives {shapes.alternatives(outputs)}." if outputs else " It gives none.")
        message = f"The {task.name} task has no output '{name[:80]}'.{advice}"
        severity = Severity.WARNING if output.get("Condition") or task.get("ContinueOnError") else Severity.ERROR
        yield Diagnostic(span, severity, Code.INVALID_ATTRIBUTE, message, (), [change_to(near, span)] if near else ())
