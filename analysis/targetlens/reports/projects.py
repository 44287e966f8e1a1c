"""A build as its projects: which one starts which, and the graph that this makes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from targetlens.model import Code, Variant
from targetlens.model.project import Project
from targetlens.model.trace import Event, ProjectCalled, TargetRequested, Trace
from targetlens.reports import Record, ShowPath
from targetlens.reports.plan import SURENESS
from targetlens.reports.records import error_record, place
from targetlens.resolver import graphs
from targetlens.syntax import Span


class ProjectVisit(NamedTuple):
    """A stretch of the plan in one build of a project. `opener` is the request that came from `caller`."""

    project: str
    variant: Variant
    opener: TargetRequested
    caller: ProjectVisit | None

    def is_same_build(self, other: ProjectVisit) -> bool:
        return self.project == other.project and self.variant == other.variant

    def chain(self) -> list[ProjectVisit]:
        """From the entry down to this one."""
        found = [self]
        while caller := found[-1].caller:
            found.append(caller)
        return found[::-1]


def visits_of(trace: Trace) -> dict[TargetRequested, ProjectVisit]:
    visits: dict[TargetRequested, ProjectVisit] = {}
    for request in trace.of(TargetRequested):
        above = next((visits[each] for each in request.ancestors() if isinstance(each, TargetRequested)), None)
        visit = ProjectVisit(request.scope.project, request.scope.variant, request, above)
        visits[request] = above if above and above.is_same_build(visit) else visit
    return visits


def projects_report(
    project: Project, request: Sequence[str], show_path: ShowPath, trace: Trace | None = None
) -> Record:
    """One node for each project file that the plan comes to."""
    trace = project.simulate(request, Trace()) if trace is None else trace
    visits, entry = visits_of(trace), project.entry.path
    edges: dict[str, dict[str, Span]] = {entry: {}}
    for caller, callee, span in _calls(trace, visits):
        edges.setdefault(caller, {}).setdefault(callee, span)
        edges.setdefault(callee, {})
    nodes = {path: _node(show_path(path), path == entry) for path in edges}
    for number, (entered, step) in enumerate(trace.steps().items(), 1):
        node = nodes.setdefault(step.project, _node(show_path(step.project), False))
        node["steps"] += 1
        opener = visits[entered.request].opener
        if project.only_asks(opener):
            continue
        if opener.name not in node["targets"]:
            node["targets"].append(opener.name)
        if node["status"] is None or SURENESS[step.status] < SURENESS[node["status"]]:
            node.update(step=number, status=step.status)
        build = {"framework": step.variant.framework or None, "configuration": step.variant.configuration or None}
        if any(build.values()) and build not in node["builds"]:
            node["builds"].append(build)
    loops = graphs.loops(edges, lambda path: ((each, (path, each)) for each in edges[path]))
    in_cycle = {edge for loop in loops for edge in loop} if trace.error and trace.error.code == Code.CYCLE else set()
    return {
        "dialect": project.dialect.name,
        "request": list(request or project.defaults),
        "nodes": list(nodes.values()),
        "edges": [
            {
                "from": nodes[caller]["name"],
                "to": nodes[callee]["name"],
                "kind": "builds",
                "cycle": (caller, callee) in in_cycle,
                **place(span, show_path),
            }
            for caller, callees in edges.items()
            for callee, span in callees.items()
        ],
        "error": error_record(trace.error, show_path),
    }


def _node(file: str, is_entry: bool) -> Record:
    empty: Record = {"builds": [], "targets": [], "steps": 0, "step": None, "status": None}
    return {"name": file, "kind": "project", "file": file, "default": is_entry, **empty}


def _calls(trace: Trace, visits: dict[TargetRequested, ProjectVisit]) -> Iterator[tuple[str, str, Span]]:
    if recorded := trace.of(ProjectCalled):
        yield from ((each.scope.project, each.project, each.span) for each in recorded)
        return
    for request, visit in visits.items():
        call: Event | None = request.parent
        if visit.opener is request and call and visit.caller and visit.caller.project != visit.project:
            yield visit.caller.project, visit.project, call.span
