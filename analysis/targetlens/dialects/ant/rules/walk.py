"""The walk that the checks of tasks share: through one target or top-level task, without following the build."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from targetlens.dialects.ant.data.vocabulary import BUILT_IN
from targetlens.dialects.ant.loading.catalog import CONTAINERS
from targetlens.dialects.ant.loading.macros import Macro, contrib_name
from targetlens.dialects.ant.loading.outline import TargetDefinition, compiled
from targetlens.dialects.ant.loading.tasks import Task
from targetlens.dialects.ant.project import AntProject
from targetlens.model import Severity
from targetlens.rules.context import Context, fact
from targetlens.syntax import Element

_BRANCHES = ("then", "else", "elseif", "try", "catch", "finally", "case", "default", "sequential")


class Visit(NamedTuple):
    task: Task
    # Of a problem that makes the task fail: an error if running the target is sure to reach the task.
    severity: Severity
    is_in_macro: bool
    # One of Ant's own, which the project does not define anew.
    is_built_in: bool


def knows_all_tasks(project: AntProject) -> bool:
    return project.is_complete and not project.catalog.has_library


def slots_around(visit: Visit) -> set[str]:
    """The names that stand for a caller's elements, in the macros that hold the task."""
    holders = (each for each in visit.task.element.ancestors() if each.name == "macrodef") if visit.is_in_macro else ()
    return {(each.get("name") or "").lower() for macro in holders for each in macro.children if each.name == "element"}


def visits(context: Context[AntProject], element: Element) -> list[Visit]:
    """The tasks in a child of a root, with those in containers and in the bodies of macros."""
    walked = _walked(context)
    if element not in walked:
        walked[element] = list(_walk(context.project, element)) if element.block.is_tidy else []
    return walked[element]


@fact()
def _walked(_: Context[AntProject]) -> dict[Element, list[Visit]]:
    return {}


def _walk(project: AntProject, element: Element) -> Iterator[Visit]:
    if definition := project.definitions.get(element):
        tasks, is_certain = definition.tasks, not any(map(definition.attributes.get, ("if", "unless")))
    elif isinstance(part := compiled(element, {}), TargetDefinition):
        return
    else:
        # Loading has found what is certain here.
        tasks, is_certain = [part], False
    defined = project.catalog.defined
    pending: list[tuple[Task, bool, Macro | None]] = [(task, is_certain, None) for task in reversed(tasks)]
    while pending:
        task, is_sure, macro = pending.pop()
        if macro and task.name.lower() in macro.elements:
            continue
        is_sure = is_sure and not task.is_guarded
        own, inner = defined.get(task.name), []
        is_built_in = own is None and task.name in BUILT_IN
        yield Visit(task, Severity.ERROR if is_sure else Severity.WARNING, macro is not None, is_built_in)
        if is_built_in and task.name in CONTAINERS:
            inner = [child for child in task.children if child.tag != "daemons"]
        elif is_built_in and task.name == "macrodef":
            macro, is_sure = Macro(task), False
            inner = macro.body.children if macro.body else []
        elif not is_built_in and contrib_name(task, defined) in ("if", "for", "trycatch", "switch"):
            branches = task.nested(*_BRANCHES)
            branches += [each for branch in task.nested("elseif") for each in branch.nested("then")]
            inner, is_sure = [each for branch in branches if branch.tag != "elseif" for each in branch.children], False
        pending += [(child, is_sure, macro) for child in reversed(inner)]
