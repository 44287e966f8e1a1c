"""Attributes, nested elements, text and values that one of Ant's tasks refuses or lacks."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.ant.loading import macros, shapes
from targetlens.dialects.ant.project import AntProject
from targetlens.dialects.ant.rules.walk import knows_all_tasks, slots_around, visits
from targetlens.model import Diagnostic, Severity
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


CHECK = ElementCheck(_find)
