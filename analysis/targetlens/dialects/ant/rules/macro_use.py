"""A use of a macro that does not fit its definition."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.ant.loading.macros import Macro
from targetlens.dialects.ant.project import AntProject
from targetlens.dialects.ant.rules.walk import knows_all_tasks, visits
from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.rules.shapes import at_most
from targetlens.syntax import Element


def _find(context: Context[AntProject], element: Element) -> Iterator[Diagnostic]:
    catalog = context.project.catalog
    for task, severity, is_in_macro, _ in visits(context, element) if knows_all_tasks(context.project) else ():
        macro = catalog.defined.get(task.name)
        if isinstance(macro, Macro) and task.name not in catalog.ambiguous:
            complaint = macro.complaint(task)
            if complaint and not (is_in_macro and complaint.code == Code.INVALID_ELEMENT):
                # One that a target defines may not be in force yet.
                is_in_force = macro.task.element is macro.task.element.top
                yield at_most(severity if is_in_force else Severity.WARNING, complaint)


CHECK = ElementCheck(_find)
