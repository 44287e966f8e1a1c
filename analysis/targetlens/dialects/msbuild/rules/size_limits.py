"""Says so when a project is too large for all of it to be checked."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens import limits
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.checks import ProjectCheck
from targetlens.rules.context import Context


def find(context: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    project = context.project
    if project.index.references.is_past_limit:
        message = f"The lists of targets hold more than {limits.PLAN_STEPS:,} names, so not all of them are checked."
        yield Diagnostic(project.entry_span, Severity.WARNING, Code.LIMIT, message)
    frameworks = project.evaluation.names("$(TargetFrameworks)", project.entry) if project.inner else ()
    if len(project.inner) < len({each.lower() for each in frameworks if isinstance(each, str)}):
        yield project.cut_short("problems in each target framework")


CHECK = ProjectCheck(find)
