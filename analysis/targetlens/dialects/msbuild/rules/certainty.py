"""Whether a build is sure to come to an element or to a name."""

from __future__ import annotations

from targetlens.dialects.msbuild.editor.written import list_inputs, summary_of
from targetlens.dialects.msbuild.expressions.properties import mentioned_properties
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.model import Reference, Role, Target
from targetlens.syntax import Element


def is_certain(project: MSBuildProject, reference: Reference) -> bool:
    """Whether asking for the holder leads to the name."""
    holder = reference.holder
    if holder is None:
        return True
    element = holder.element
    is_in_holder = reference.span.block is element.block
    if not surely_holds(project, element) or not (is_in_holder or _has_settled_lists(project, element)):
        return False
    if reference.role is Role.DEPENDS:
        return not _is_dormant(project, holder)
    if reference.role in (Role.BEFORE, Role.AFTER):
        return True
    if element.get("Inputs"):
        return False
    named_in = [each for each in element.children if each.first <= reference.span.first < each.last and is_in_holder]
    callers = named_in or summary_of(element).calls
    if reference.role is Role.ON_ERROR:
        errors = (each for each in element.children if each.name.lower() == "error")
        if not any(surely_holds(project, each) and "ContinueOnError" not in each.attributes for each in errors):
            return False
    return all(surely_holds(project, each) for each in callers)


def _has_settled_lists(project: MSBuildProject, target: Element) -> bool:
    """Whether no target changes a property that this one's lists are made of."""
    return project.index.setters.keys().isdisjoint(list_inputs(target))


def surely_holds(project: MSBuildProject, element: Element) -> bool:
    """Whether its condition holds whatever has run before."""
    condition = element.get("Condition")
    if not condition:
        return True
    if "@(" in condition or "%(" in condition or project.evaluation.holds(condition, element.document) is not True:
        return False
    return "exists" not in condition.lower() and project.index.setters.keys().isdisjoint(
        mentioned_properties(condition)
    )


def _is_dormant(project: MSBuildProject, holder: Target) -> bool:
    """A shared file's hook on a target that this project lacks is meant for other projects."""
    anchors = [each.name for each in project.index.references.held_by(holder) if each.role in (Role.BEFORE, Role.AFTER)]
    is_shared = holder.element.document is not project.evaluation.entry
    return is_shared and bool(anchors) and not any(isinstance(name, str) and project.find(name) for name in anchors)


def is_private(project: MSBuildProject, reference: Reference) -> bool:
    """Whether the name came from the environment, and so may not be shown."""
    if reference.is_literal:
        return False
    evaluation, text = project.evaluation, reference.span.text
    return evaluation.reads_environment(text) or any(
        map(evaluation.is_environment_variable, mentioned_properties(text))
    )
