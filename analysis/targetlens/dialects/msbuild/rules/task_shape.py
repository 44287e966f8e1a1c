"""Parameters and values that a task refuses or lacks."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.target_parts import tasks_of
from targetlens.dialects.msbuild.rules.written_expressions import is_surely_read
from targetlens.dialects.msbuild.simulation import parameters
from targetlens.model import Diagnostic, Severity
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.rules.shapes import at_most
from targetlens.syntax import Element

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
            for problem in parameters.problems(task, shape, partial(_literal, task)):
                # A file that was not read may declare another task of that name.
                is_certain = project.is_complete and is_surely_read(project, task, "")
                yield problem if is_certain else at_most(Severity.WARNING, problem)


CHECK = ElementCheck(find)
