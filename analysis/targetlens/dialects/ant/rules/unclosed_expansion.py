"""A `${` with no `}`."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.ant.expressions.values import UNCLOSED, unclosed_at
from targetlens.dialects.ant.loading.catalog import CONTAINERS
from targetlens.dialects.ant.loading.macros import DEFINERS
from targetlens.dialects.ant.loading.tasks import Task
from targetlens.dialects.ant.project import AntProject
from targetlens.dialects.ant.rules.walk import visits
from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.syntax import Element

_MAY_BE_UNCLOSED = re.compile(r"""\$\{[^}"'<$]*(?:["'<$]|\Z)""").search


def _find(context: Context[AntProject], element: Element) -> Iterator[Diagnostic]:
    if definition := context.project.definitions.get(element):
        conditions = {key: definition.attributes.get(key, "") for key in ("if", "unless")}
        for key, text in conditions.items():
            if unclosed_at(text) is not None:
                severity = Severity.WARNING if key == "unless" and conditions["if"] else Severity.ERROR
                yield Diagnostic(element.value_span(key), severity, Code.INVALID_EXPRESSION, UNCLOSED)
    for visit in visits(context, element) if _MAY_BE_UNCLOSED(element.block.text) else ():
        if visit.is_built_in and visit.task.name not in (*CONTAINERS, *DEFINERS, "description"):
            yield from _in_task(visit.task, visit.severity)


def _in_task(task: Task, severity: Severity) -> Iterator[Diagnostic]:
    for each in task.walk():
        graded = severity if each is task else Severity.WARNING
        texts: list[tuple[str | None, str]] = list(each.attributes.items())
        for place, text in [*texts, (None, each.text)] if each.name in ("echo", "fail") else texts:
            if unclosed_at(text) is not None:
                yield Diagnostic(each.span(place), graded, Code.INVALID_EXPRESSION, UNCLOSED)


CHECK = ElementCheck(_find)
