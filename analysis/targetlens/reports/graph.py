"""The target graph, with each target's step in one build."""

from __future__ import annotations

from collections.abc import Sequence

from targetlens.model.project import Project
from targetlens.model.trace import Trace
from targetlens.reports import Record, ShowPath
from targetlens.reports.builds import Builds
from targetlens.reports.plan import deciding_steps
from targetlens.reports.records import error_record, place, target_record
from targetlens.resolver import graphs
from targetlens.rules import cycles
from targetlens.rules.context import Context


def graph_report(
    context: Context[Project], request: Sequence[str], show_path: ShowPath, trace: Trace | None = None
) -> Record:
    """With a request, only what it reaches. An alias is a node only if something uses that name."""
    project, key = context.project, context.project.key
    plan = project.plan(request) if trace is None else trace.plan()
    deciding = deciding_steps(project, plan.steps)
    builds = Builds(context)
    starts = [key(found.name) for name in request if (found := project.find(name) or project.stand_in())]
    if not request:
        starts = [each for each, target in builds.targets.items() if not target.is_alias]
    # The plan also knows initial targets, and those that are called by a computed name.
    reached = graphs.reach([*starts, *(each for each in deciding if each in builds.targets)], builds.successors)
    shown = {each: target for each, target in builds.targets.items() if each in reached}
    defaults = {key(name) for name in project.defaults}
    in_cycle = {
        (key(edge.source.name), key(edge.target.name), edge.reference.role)
        for each in context.builds
        for loop in each.resolver.cycles()
        if cycles.judge(each, loop)
        for edge in loop
    }

    def step_of(target: str) -> Record:
        if (index := deciding.get(target)) is None:
            return {"step": None, "status": None, "reason": None}
        return {"step": index + 1, "status": plan.steps[index].status, "reason": plan.steps[index].reason}

    return {
        "dialect": project.dialect.name,
        "request": list(request or project.defaults),
        "nodes": [
            {**target_record(builds.owner(each), target, show_path), "default": each in defaults, **step_of(each)}
            for each, target in shown.items()
        ],
        "edges": [
            {
                "from": target.name,
                "to": shown[following].name,
                "kind": edge.reference.role.value,
                "cycle": (each, following, edge.reference.role) in in_cycle,
                **place(edge.reference.span, show_path),
            }
            for each, target in shown.items()
            for following, edge in builds.successors(each)
        ],
        "error": error_record(plan.error, show_path),
    }
