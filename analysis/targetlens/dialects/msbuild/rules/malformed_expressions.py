"""Broken expressions that a load does not meet, because they wait in a target or a branch."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.written_expressions import is_surely_read, scan_of
from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.syntax import Element


def find(context: Context[MSBuildProject], top: Element) -> Iterator[Diagnostic]:
    for element, attribute, problem in scan_of(top).malformed:
        is_certain = problem.code == Code.LIMIT or is_surely_read(context.project, element, attribute)
        yield problem if is_certain else problem._replace(severity=Severity.WARNING)


CHECK = ElementCheck(find)
