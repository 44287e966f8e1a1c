"""A target that reads a property which only a later target, another one, or one that it calls would set."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.msbuild.loading.reads import is_property, reads_of
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.worth_simulating import that_may_read_early
from targetlens.model import Code, Diagnostic, Kind, Mention, Severity
from targetlens.model.checks import BuildCheck
from targetlens.model.trace import PropertyRead
from targetlens.rules.context import Context
from targetlens.rules.order.early_reads import EarlyReads, NameRead
from targetlens.rules.order.places import element_of, mentions_in
from targetlens.syntax import Element

# The SDK's value for what only the build of a solution supplies.
NO_SOLUTION = "*Undefined*"


def _is_test(element: Element, mention: Mention) -> bool:
    condition = element.attribute("Condition")
    # A list of targets that is left empty is a place to extend the build.
    return element.name == "Target" or (condition is not None and condition.span.touches(mention.span.start))


def _is_outside_targets(read: NameRead) -> bool:
    return read.reader.element.top.name != "Target"


def _is_early(project: MSBuildProject, name: str, line: Element) -> bool:
    """Whether a property is made from one of a solution's, untested, before the SDK has marked that as undefined."""
    if project.evaluation.properties.get(name.lower()) != NO_SOLUTION or not is_property(line):
        return False
    return not any(name.lower() in reads_of(each).condition for each in line.top.walk())


def _find_solution_properties(context: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    project = context.project
    if not any("$(solution" in each.text.lower() for each in project.documents if not project.is_library(each.path)):
        return
    for read in (each for _, trace in context.traces() for each in trace.of(PropertyRead)):
        element = element_of(read)
        if not element or project.is_library(read.span.path):
            continue
        if not (read.value.known == NO_SOLUTION if read.value else _is_early(project, read.name, element)):
            continue
        uses = [each for each in mentions_in(context, element, Kind.PROPERTY, read.name) if not _is_test(element, each)]
        if uses and NO_SOLUTION not in element.top.span.text:
            value = f"'{NO_SOLUTION}'" if read.value else "empty"
            message = (
                f"'{read.name}' is {value} unless a solution is built, so this fails when the project is built "
                "alone. Start the path from $(MSBuildThisFileDirectory) instead."
            )
            yield Diagnostic(uses[0].span, Severity.HINT, Code.READ_BEFORE_SET, message)


CHECKS = [
    EarlyReads(
        _is_test,
        {Kind.PROPERTY: "it is empty"},
        ("DependsOnTargets", ";"),
        {Kind.PROPERTY: "Set it in a target that the caller depends on, or in 'Properties' of an MSBuild task."},
        is_left_out=_is_outside_targets,
        suspects=that_may_read_early,
    ).check,
    BuildCheck(_find_solution_properties),
]
