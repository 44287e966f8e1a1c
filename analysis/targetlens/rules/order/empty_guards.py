"""`if` or `unless` on a target with no tasks. In Ant and NAnt they skip the target's own tasks, and nothing else."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.model import Code, Diagnostic, Related
from targetlens.model.checks import BuildCheck
from targetlens.model.project import Project
from targetlens.rules.context import Context
from targetlens.rules.order.places import targets_by_element
from targetlens.syntax import Element

# The names in a guard, less those of functions.
_NAME = re.compile(r"(?<![\w.:-])(?!(?:not|and|or|true|false)\b)[\w.-]+(?![\w.:(-])")


def _has_tasks(target: Element) -> bool:
    return any(each.local_name != "description" for each in target.children)


def _find(context: Context[Project]) -> Iterator[Diagnostic]:
    for element, target in targets_by_element(context).items():
        guards = [name for name in ("if", "unless") if element.get(name)]
        if _has_tasks(element) or not guards or context.project.targets.get(target.name) is not target:
            continue
        working = [each for each in context.resolver.order(target) if _has_tasks(each.element)]
        for guard in guards if working else ():
            names = _NAME.findall(element.attributes[guard])
            # A dependency that tests the property has the guard too. One that only sets it does no work to be skipped.
            aware = [each for each in working if any(name in each.element.span.text for name in names)]
            if aware or not names:
                continue
            message = (
                f"{guard}=\"{element.attributes[guard]}\" skips nothing: '{target.name}' has no tasks, and its "
                f"dependencies, such as '{working[-1].name}', run all the same. Put the condition on those."
            )
            related = [Related(working[-1].name_span, "This runs whatever the condition says")]
            yield Diagnostic.of(Code.INEFFECTIVE_GUARD, element.value_span(guard), message, related)


CHECK = BuildCheck(_find)
