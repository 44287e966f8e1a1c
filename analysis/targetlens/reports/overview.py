"""All that an editor draws of one build, from one simulation."""

from __future__ import annotations

from collections.abc import Sequence

from targetlens.model.project import Project
from targetlens.model.trace import Failed, Trace
from targetlens.reports import Record, ShowPath
from targetlens.reports.graph import graph_report
from targetlens.reports.plan import plan_report
from targetlens.reports.projects import projects_report
from targetlens.rules.context import Context


def overview_report(context: Context[Project], request: Sequence[str], show_path: ShowPath, with_tasks: bool) -> Record:
    project = context.project
    trace = project.simulate(request, Trace(is_detailed=with_tasks))
    plan = plan_report(project, request, show_path, with_tasks, trace)
    # These two would be most of the answer: each call loads a file anew, and gets all of a solution's configurations.
    plan.pop("loadingTasks", None)
    for step in plan["steps"]:
        del step["properties"]
    failure = next(iter(trace.of(Failed)), None)
    return {
        "plan": plan,
        "graph": graph_report(context, request, show_path, trace),
        "projects": projects_report(project, request, show_path, trace),
        "failingProject": show_path(failure.scope.project) if failure else None,
    }
