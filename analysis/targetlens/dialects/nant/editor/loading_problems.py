"""Which of the problems that loading met the editor shows, and how severe they are there."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.nant.editor.loaded import LoadedBuild
from targetlens.dialects.nant.loading import grammar
from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.project import syntax_problems


def loading_problems(loaded: LoadedBuild) -> Iterator[Diagnostic]:
    for failure in loaded.log.failures:
        problem = failure.problem
        if failure.is_nested or problem.code == Code.BUILD_FAILS or _is_syntax_problem(problem):
            continue
        if problem.code == Code.UNDEFINED_PROPERTY:
            survey = loaded.survey
            if not (survey.has_hook or failure.missing in survey.guarded or loaded.may_be_inherited(failure.missing)):
                # A build in a folder above sets it, and so is likely to start this one.
                severity = Severity.HINT if failure.missing in loaded.set_above else Severity.WARNING
                yield problem._replace(severity=severity, depends_on_importer=True)
        elif failure.missing and problem.code == Code.INVALID_EXPRESSION:
            if not loaded.may_inherit_functions():
                yield problem._replace(depends_on_importer=True)
        # The resolver reports the loops of targets, and the check of each element its unknown tasks.
        elif problem.code != Code.UNKNOWN_TASK and (problem.code != Code.CYCLE or _is_on_include(problem)):
            yield problem
    yield from (
        grammar.as_warning(each) for each in loaded.build.run.possible_problems if each.code == Code.MISSING_IMPORT
    )
    yield from loaded.log.remarks


def _is_on_include(problem: Diagnostic) -> bool:
    element = problem.span.document.element_at(problem.span.start)
    return element is not None and element.name == "include"


def _is_syntax_problem(problem: Diagnostic) -> bool:
    return problem in syntax_problems(problem.span.document)
