"""Conditions that read a property which only the target's own dependencies set. MSBuild tests the condition first."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from targetlens.dialects.msbuild.editor.graph import TargetGraph
from targetlens.dialects.msbuild.editor.written import properties_set_in, summary_of
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.model import Code, Diagnostic, Related, Severity
from targetlens.model.checks import ProjectCheck
from targetlens.rules.context import Context, fact
from targetlens.syntax import Element

# Each costs a walk of the graph.
_MOST_SUSPECTS = 200


class _Finding(NamedTuple):
    target: str
    name: str
    setter: str


def find(context: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    project, suspects = context.project, _suspects(context)
    initial = tuple(name.lower() for name, _ in project.evaluation.initial_targets)
    for key, name in suspects:
        setters = tuple(project.index.setters[name])
        if project.index.graph.kept(is_set_too_late, key, setters, initial):
            yield _diagnostic(project, _Finding(key, name, setters[0]))
    if len(suspects) > _MOST_SUSPECTS:
        yield project.cut_short("conditions that are tested too early")


def _early_reads(target: Element) -> list[str]:
    """The keys of the properties that are read before the target's dependencies run."""
    return list(dict.fromkeys(summary_of(target).tests)) if "DependsOnTargets" in target.attributes else []


@fact(lambda target: (properties_set_in(target), _early_reads(target)))
def _suspects(context: Context[MSBuildProject]) -> list[tuple[str, str]]:
    """Targets, with the properties in their conditions that nothing but other targets sets."""
    index, evaluation = context.project.index, context.project.evaluation
    found = (
        (key, name)
        for key, target in (index.own_targets.items() if context.project.is_complete else ())
        for name in _early_reads(target.element)
        if name not in evaluation.properties
        and key not in index.setters.get(name, (key,))
        and not evaluation.history(name)
    )
    return list(islice(found, _MOST_SUSPECTS + 1))


def is_set_too_late(graph: TargetGraph, key: str, setters: Sequence[str], initial: Sequence[str]) -> bool:
    is_set_below = graph.below(graph.steps(key).dependencies, key).issuperset(setters)
    return is_set_below and not may_run_earlier(graph, key, setters, initial)


def may_run_earlier(graph: TargetGraph, key: str, setters: Sequence[str], initial: Sequence[str]) -> bool:
    """Whether some request, conditions aside, comes to a setter and only then to the target."""
    to_setter, to_target = graph.above(setters, key), graph.above([key])
    if not to_setter.isdisjoint(initial):
        return True
    for each in to_setter & to_target:
        has_set = False
        for step in graph.steps(each).all:
            if has_set and step != each and step in to_target:
                return True
            has_set = has_set or (each in setters if step == each else step in to_setter)
    return False


def _diagnostic(project: MSBuildProject, finding: _Finding) -> Diagnostic:
    targets = project.evaluation.targets
    target, setter = targets[finding.target], targets[finding.setter]
    condition = target.element.value("Condition")
    found = (
        re.search(rf"\$\(\s*({re.escape(finding.name)})(?![\w-])", condition.text, re.IGNORECASE) if condition else None
    )
    span = condition.span(*found.span(1)) if condition and found else target.name_span
    message = (
        f"'{span.text}' is still empty here: only '{setter.name}' sets it, and MSBuild tests a target's condition "
        f"before it runs the dependencies. Move the condition to the elements inside '{target.name}', or run "
        f"'{setter.name}' first, from a target with DependsOnTargets=\"{setter.name};{target.name}\"."
    )
    related = [Related(summary_of(setter.element).sets[finding.name][0].name_span, "It is set here")]
    return Diagnostic(span, Severity.WARNING, Code.EARLY_CONDITION, message, related, depends_on_importer=True)


CHECK = ProjectCheck(find)
