"""A use of a macro that does not fit its definition."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.ant.loading.macros import Macro
from targetlens.dialects.ant.project import AntProject
from targetlens.dialects.ant.rules.walk import knows_all_tasks, visits
from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.syntax import Element


def _find(context: Context[AntProject], element: Element) -> Iterator[Diagnostic]:
    catalog = context.project.catalog
    for task, _, is_in_macro, _ in visits(context, element) if knows_all_tasks(context.project) else ():
        macro = catalog.defined.get(task.name)
        if isinstance(macro, Macro) and task.name not in catalog.ambiguous:
            complaint = macro.complaint(task)
            if complaint and not (is_in_macro and complaint[0] == Code.INVALID_ELEMENT):
                # Another file's macro of the same name may be in force when the target runs, so this is no error.
                yield Diagnostic(task.span(complaint[1]), Severity.WARNING, complaint[0], complaint[2])


CHECK = ElementCheck(_find)
