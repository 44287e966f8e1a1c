"""What makes one target run, or keeps it from running."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Mapping, Sequence

from targetlens.features.graph_faults import describe_edge
from targetlens.model import Diagnostic, Plan, Role, Severity, Step, Target
from targetlens.project import Project
from targetlens.reports import Record, ShowPath
from targetlens.reports.builds import Builds
from targetlens.reports.plan import advised_plan, deciding_steps
from targetlens.reports.records import error_record, place
from targetlens.resolver import Edge, Resolver, graphs
from targetlens.resolver.resolver import REVERSED
from targetlens.spelling import suggestion
from targetlens.syntax import Span

NOT_REACHED = "not-reached"


def why_report(project: Project, resolver: Resolver, name: str, request: Sequence[str], show_path: ShowPath) -> Record:
    """`chain` leads from the request to the target. `status` is null if there is no such target."""
    plan = advised_plan(project, request)
    builds = Builds(resolver, project.inner_builds())
    goal = project.key(name)
    target = builds.targets.get(goal)
    deciding = deciding_steps(project, plan.steps)
    # Failing that, it may be a target of another project that this one calls.
    elsewhere = (at for at, step in enumerate(plan.steps) if target is None and project.key(step.name) == goal)
    index = deciding.get(goal, next(elsewhere, None))
    report: Record = {"target": target.name if target else name, "request": list(request or project.defaults)}
    error = plan.error
    if index is not None:
        step = plan.steps[index]
        chain = _planned_chain(project, plan.steps, index, show_path)
        report.update(status=step.status, reason=step.reason, chain=chain)
    elif target is not None:
        reason, chain = _obstacle(project, builds, plan, deciding, target, request, show_path)
        report.update(status=NOT_REACHED, reason=reason, chain=chain)
    else:
        error = project.load_error() or _missing(project, builds, name)
        report.update(status=None, reason=error.message, chain=[])
    losers = _lost_definitions(builds, goal)
    notes = {**losers, **(_ways_in(builds, goal) if index is None else {})}
    return {
        **report,
        "overridden": bool(losers),
        "notes": [{"message": message, **_where(project, span, show_path)} for span, message in notes.items()],
        "error": error_record(error, show_path),
    }


def _missing(project: Project, builds: Builds, name: str) -> Diagnostic:
    where = "" if project.is_complete else " in the files that could be read"
    advice = suggestion(name, (target.name for target in builds.targets.values()))
    message = f"There is no target named '{name}'{where}.{advice}"
    return Diagnostic(project.entry_span, Severity.ERROR, "missing-target", message)


def _planned_chain(project: Project, steps: Sequence[Step], last: int, show_path: ShowPath) -> list[Record]:
    callers: list[int | None] = []
    open_calls: list[int] = []
    # The steps that one body brought about, by their file and name.
    siblings: dict[tuple[int | None, str, str], list[int]] = {}
    for index, step in enumerate(steps):
        while open_calls and steps[open_calls[-1]].depth >= step.depth:
            open_calls.pop()
        callers.append(open_calls[-1] if open_calls else None)
        siblings.setdefault((callers[-1], step.project, project.key(step.name)), []).append(index)
        open_calls.append(index)

    chain: dict[int, None] = {}
    current: int | None = last
    while current is not None:
        chain[current] = None
        step, caller = steps[current], callers[current]
        if step.cause is None:
            current = caller
            continue
        cause = project.key(step.cause)
        if caller is not None and project.key(steps[caller].name) == cause:
            current = caller
            continue
        named = siblings.get((caller, step.project, cause), [])
        # What needs a step comes after it; only what it is hooked after comes before.
        after = bisect_right(named, current)
        nearest = (*named[after:], *reversed(named[:after]))
        same_build = (each for each in nearest if each not in chain and steps[each].properties == step.properties)
        current = next(same_build, caller)
    return [_link(project, steps[index], index + 1, show_path) for index in reversed(chain)]


def _link(project: Project, step: Step, number: int, show_path: ShowPath) -> Record:
    where = _where(project, step.span, show_path)
    return {"target": step.name, "status": step.status, "reason": step.reason, "step": number, **where}


def _where(project: Project, span: Span, show_path: ShowPath) -> Record:
    return {**place(span, show_path), "library": project.is_library(span.path)}


def _obstacle(
    project: Project,
    builds: Builds,
    plan: Plan,
    deciding: Mapping[str, int],
    target: Target,
    request: Sequence[str],
    show_path: ShowPath,
) -> tuple[str, list[Record]]:
    """Why a target is in no step, and the way by which the build comes nearest to it."""
    key = project.key
    wanted = {key(name) for name in request or project.defaults}
    predecessors: dict[str, list[tuple[str, Edge]]] = {}
    for source in builds.targets:
        for following, edge in builds.successors(source):
            predecessors.setdefault(following, []).append((source, edge))
    leading = graphs.reach([key(target.name)], lambda each: predecessors.get(each, ()))
    nearest = next((each for each in leading if each in deciding or each in wanted), None)
    edges = []
    current = nearest
    while current is not None and (onward := leading[current]):
        current = onward[0]
        edges.append(onward[1])

    def unplanned(each: Target, reason: str) -> Record:
        where = _where(project, each.name_span, show_path)
        return {"target": each.name, "status": NOT_REACHED, "reason": reason, "step": None, **where}

    chain = [unplanned(edge.target, describe_edge(edge)) for edge in edges]
    last = None
    if nearest is not None and nearest in deciding:
        last = plan.steps[deciding[nearest]]
        chain[:0] = _planned_chain(project, plan.steps, deciding[nearest], show_path)
    elif nearest is not None:
        chain.insert(0, unplanned(builds.targets[nearest], "requested" if request else "the default target"))
    if project.load_error():
        return "the project cannot load", chain
    if last is not None and last.status == "skip":
        return f"it is reached through '{last.name}', which is skipped", chain
    if plan.error and (nearest is not None or not plan.steps):
        return "the build fails before it gets there", chain
    if last is not None:
        return _unfollowed(last, edges[0]), chain
    if not wanted:
        return "the project has no default target, and none is asked for", chain
    return "nothing in this build leads to it" + ("" if project.is_complete else ", as far as it could be read"), chain


def _unfollowed(step: Step, edge: Edge) -> str:
    if edge.reference.role is Role.ON_ERROR:
        return f"'{edge.target.name}' runs only if '{step.name}' fails"
    if edge.reference.role is Role.CALLS:
        why = "is up to date" if step.status == "up-to-date" else "does not get to that call with these properties"
        return f"'{step.name}' would call '{edge.target.name}', but {why}"
    return f"'{step.name}' does not bring '{edge.target.name}' in with these properties"


def _lost_definitions(builds: Builds, goal: str) -> dict[Span, str]:
    """The user's own, which are often the ones that are asked about."""
    notes = {}
    for build in (each.project for each in builds.resolvers if goal in each.project.targets):
        winner = build.targets[goal].name_span
        where = f"{build.sources.name_of(winner.path)}, line {winner.line}"
        for loser in build.overridden():
            if build.key(loser.name) == goal and not build.is_library(loser.name_span.path):
                notes[loser.name_span] = f"This definition of '{loser.name}' loses to the one in {where}."
    return notes


def _ways_in(builds: Builds, goal: str) -> dict[Span, str]:
    """What would bring in a target that the plan lacks, or was meant to."""
    notes = {}
    for resolver in (each for each in builds.resolvers if goal in each.project.targets):
        build = resolver.project
        target = build.targets[goal]
        for edge in resolver.edges_to(target):
            notes[edge.reference.span] = f"{describe_edge(edge)}."
        for reference in resolver.unresolved():
            name, is_own_hook = str(reference.name), reference.holder is target and reference.role in REVERSED
            if is_own_hook and build.key(name) not in builds.targets:
                advice = suggestion(name, (each.name for each in builds.targets.values()))
                notes[reference.span] = f"It is attached to '{name}', which is not defined.{advice}"
        for reference in resolver.computed():
            if reference.role is not Role.MENTIONS and not build.is_library(reference.span.path):
                notes.setdefault(reference.span, "Only a real build can tell which target is named here.")
    return notes
