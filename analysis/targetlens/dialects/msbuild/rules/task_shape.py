"""Parameters and values that a task refuses or lacks."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial

from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.target_parts import tasks_of
from targetlens.dialects.msbuild.rules.written_expressions import is_surely_read
from targetlens.dialects.msbuild.simulation import parameters
from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.rules.shapes import at_most
from targetlens.syntax import Element
from targetlens.vocabulary import Shape

# Well-known libraries had tasks of these names, with other parameters, before MSBuild did.
_ALSO_IN_LIBRARIES = ("unzip", "move", "xmlpeek", "xmlpoke", "downloadfile", "hash")


def _literal(task: Element, name: str) -> str | None:
    text = task.attributes[name]
    return None if "(" in text or "%" in text else text


def find(context: Context[MSBuildProject], top: Element) -> Iterator[Diagnostic]:
    project = context.project
    for task in tasks_of(top):
        may_be_another = not project.is_complete and task.name.lower() in _ALSO_IN_LIBRARIES
        if not may_be_another and (shape := parameters.shape_of(task, project.documents)):
            for problem in (*parameters.problems(task, shape, partial(_literal, task)), *_too_much(task, shape)):
                # A file that was not read may declare another task of that name.
                is_certain = project.is_complete and is_surely_read(project, task, "")
                yield problem if is_certain else at_most(Severity.WARNING, problem)


def _too_much(task: Element, shape: Shape) -> Iterator[Diagnostic]:
    given = {name.lower(): name for name, text in task.attributes.items() if re.sub(r"[$@%]\([^)]*\)+", "", text)}
    if shape.key in ("Copy", "Move") and {"destinationfiles", "destinationfolder"} <= given.keys():
        message = f"The {task.name} task fails if it has both 'DestinationFiles' and 'DestinationFolder'. Remove one."
        # With nothing to copy, the task does not look at them.
        is_certain = "sourcefiles" in given and "ContinueOnError" not in task.attributes
        yield Diagnostic(
            task.name_span, Severity.ERROR if is_certain else Severity.WARNING, Code.INVALID_ATTRIBUTE, message
        )
    for name, text in task.attributes.items():
        field = shape.attribute(name)
        if field and field.type == "item" and not field.is_list and re.fullmatch(r"[^;(]*\w\s*;\s*\w[^(]*", text):
            message = f"'{name}' takes one item, so the {task.name} task fails with a list. Write a task for each."
            yield Diagnostic(
                task.value_span(name),
                Severity.ERROR if shape.is_exact else Severity.WARNING,
                Code.INVALID_ATTRIBUTE,
                message,
            )


CHECK = ElementCheck(find)
