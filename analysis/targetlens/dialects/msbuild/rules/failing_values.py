"""Well-formed expressions in targets that fail for the values that they get."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.msbuild.editor.written import properties_set_in
from targetlens.dialects.msbuild.expressions.conditions import holds
from targetlens.dialects.msbuild.expressions.errors import ExpressionError
from targetlens.dialects.msbuild.expressions.expansion import expand
from targetlens.dialects.msbuild.expressions.properties import mentioned_properties
from targetlens.dialects.msbuild.expressions.scope import THIS_FILE_PROPERTIES
from targetlens.dialects.msbuild.loading.problems import placed
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.written_expressions import WrittenExpression, guards_of, is_surely_read, scan_of
from targetlens.limits import LimitError
from targetlens.model import Diagnostic, Severity
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.syntax import Element


def find(context: Context[MSBuildProject], top: Element) -> Iterator[Diagnostic]:
    project = context.project
    fallible = scan_of(top).fallible if project.index.target_at(top) else ()
    return filter(None, (_failure(project, each) for each in fallible))


def _failure(project: MSBuildProject, expression: WrittenExpression) -> Diagnostic | None:
    element, attribute, text = expression
    evaluation = project.evaluation
    reads = set(mentioned_properties(text)) - THIS_FILE_PROPERTIES
    # An empty property is one that the caller is meant to pass, or that an unread file sets.
    if not all(map(evaluation.properties.get, reads)) or (reads and not evaluation.is_complete):
        return None
    try:
        (holds if attribute == "Condition" else expand)(text, evaluation.scope(element.document))
    except (ExpressionError, LimitError) as error:
        problem = placed(error, element, attribute).diagnostic
    else:
        return None
    conditions = [condition for each in guards_of(element, attribute) if (condition := each.get("Condition"))]
    if reads and not all(evaluation.holds(each, element.document) is True for each in conditions):
        return None
    if reads or not is_surely_read(project, element, attribute):
        problem = problem._replace(severity=Severity.WARNING)
    inputs = reads.union(*map(mentioned_properties, conditions if reads else ()))
    return problem if project.index.setters.keys().isdisjoint(inputs) else None


CHECK = ElementCheck(find, reads=properties_set_in)
