"""What makes one target run, or keeps it from running."""

from __future__ import annotations

from collections.abc import Sequence

from targetlens.model import Code, Diagnostic, Plan, Role, Severity, Step
from targetlens.model.project import Project
from targetlens.model.trace import TargetRequested, Trace
from targetlens.reports import Record, ShowPath
from targetlens.reports.builds import Builds
from targetlens.reports.plan import SURENESS, deciding_steps
from targetlens.reports.records import error_record, place
from targetlens.resolver import Edge, graphs
from targetlens.resolver.resolver import REVERSED
from targetlens.rules.context import Context
from targetlens.rules.cycles import describe_edge
from targetlens.spelling import suggestion
from targetlens.syntax import Span

NOT_REACHED = "not-reached"
_VERDICTS = {
    "run": "runs",
    "maybe": "may run",
    "up-to-date": "is up to date",
    "skip": "is skipped",
    NOT_REACHED: "does not run",
}


def why_report(context: Context[Project], name: str, request: Sequence[str], show_path: ShowPath) -> Record:
    """`chain` leads from the request to the target. `status` is null if there is no such target."""
    project, builds = context.project, Builds(context)
    inquiry = _Inquiry(project, builds, request, show_path)
    steps, error = inquiry.plan
    goal = project.key(name)
    target = builds.targets.get(goal)
    # Failing that, it may be a target of another project that this one calls.
    elsewhere = [at for at, step in enumerate(steps) if target is None and project.key(step.name) == goal]
    index = inquiry.deciding.get(goal, min(elsewhere, key=lambda at: SURENESS[steps[at].status], default=None))
    unreached = inquiry.definitions(name) if target is None and index is None else {}
    report: Record = {"target": target.name if target else name, "request": list(request or project.defaults)}
    if index is not None:
        report.update(status=steps[index].status, reason=steps[index].reason, chain=inquiry.chain_to_step(index))
    elif target is not None:
        reason, chain = inquiry.obstacle(goal)
        report.update(status=NOT_REACHED, reason=reason, chain=chain)
    elif unreached:
        reason = "the build fails before it gets there" if error else "nothing in this build leads to it"
        report.update(status=NOT_REACHED, reason=reason, chain=[])
    else:
        error = project.load_error() or _missing(project, builds, name, steps)
        report.update(status=None, reason=error.message, chain=[])
    losers = _lost_definitions(builds, goal)
    notes = {**losers, **unreached, **(_ways_in(builds, goal) if index is None else {})}
    return {
        **report,
        "overridden": bool(losers),
        "notes": [{"message": message, **inquiry.place(span)} for span, message in notes.items()],
        "error": error_record(error, show_path),
    }


def verdict_of(report: Record) -> str:
    """The answer in one sentence, for a target that exists."""
    status, chain = report["status"], report["chain"]
    names = ", ".join(f"'{each}'" for each in report["request"])
    build = f" when {names} {'is' if len(report['request']) == 1 else 'are'} built"
    verdict = f"'{report['target']}' {_VERDICTS[status]}{build * bool(report['request'])}"
    if status == NOT_REACHED:
        verdict += f": {report['reason']}"
    elif report["overridden"] and chain[-1]["library"]:
        verdict += ", but as the SDK defines it: your definition never runs"
    return f"{verdict}."


class _Inquiry:
    """One build's plan beside the graph. Targets are named by their keys."""

    def __init__(self, project: Project, builds: Builds, request: Sequence[str], show_path: ShowPath) -> None:
        trace = project.simulate(request, Trace())
        steps = trace.steps()
        self.plan = Plan(list(steps.values()), trace.error)
        self._requests = [entered.request for entered in steps]
        self.deciding = deciding_steps(project, self.plan.steps)
        self._project = project
        self._builds = builds
        self._wanted = {project.key(name) for name in request or project.defaults}
        self._why_wanted = "requested" if request else "the default target"
        self._show_path = show_path

    def place(self, span: Span) -> Record:
        return {**place(span, self._show_path), "library": self._project.is_library(span.path)}

    def definitions(self, name: str) -> dict[Span, str]:
        """Of a target, in the other projects of the build."""
        scopes = dict.fromkeys(each.scope for each in self._requests)
        found = ((each.definition(name), self._project.sources.name_of(each.project)) for each in scopes)
        return {span: f"It is a target of '{project}'." for span, project in found if span}

    def chain_to_step(self, index: int) -> list[Record]:
        last = self._requests[index]
        chain = [*reversed([each for each in last.ancestors() if isinstance(each, TargetRequested)]), last]
        # A request has no step of its own if the build fails first, or if its target is listed at another visit.
        by_name = {(each.scope, each.name): at for at, each in reversed(list(enumerate(self._requests)))}
        own = {each: at for at, each in enumerate(self._requests)}
        links = [
            self._link(each.name, each.span, self.plan.steps[own[each]].reason, own[each])
            if each in own
            else self._link(each.name, each.span, each.reason, by_name.get((each.scope, each.name)))
            for each in chain
        ]
        for link, each in zip(links, chain, strict=True):
            link.update(project=self._show_path(each.scope.project), framework=each.scope.variant.framework or None)
        return links

    def obstacle(self, goal: str) -> tuple[str, list[Record]]:
        """Why a target is in no step, and the way by which the build comes nearest to it."""
        project, plan = self._project, self.plan
        last, chain = None, []
        if way := self._way(goal, {*self.deciding, *self._wanted}):
            chain = self._links_along(*way)
            if (index := self.deciding.get(way[0])) is not None:
                last = plan.steps[index]
                chain[:1] = self.chain_to_step(index)
        if project.load_error():
            return "the project cannot load", chain
        if last and last.status == "skip":
            return f"it is reached through '{last.name}', which is skipped", chain
        if plan.error and (way or not plan.steps):
            return "the build fails before it gets there", chain
        if last and way:
            return _unfollowed(last, way[1][0]), chain
        if not self._wanted:
            return "the project has no default target, and none is asked for", chain
        doubt = "" if project.is_complete else ", as far as it could be read"
        return f"nothing in this build leads to it{doubt}", chain

    def _way(self, goal: str, starts: set[str]) -> tuple[str, list[Edge]] | None:
        """The start that is nearest to the goal, and the edges from there, conditions aside."""
        predecessors: dict[str, list[tuple[str, Edge]]] = {}
        for source in self._builds.targets:
            for following, edge in self._builds.successors(source):
                predecessors.setdefault(following, []).append((source, edge))
        leading = graphs.reach([goal], lambda each: predecessors.get(each, ()))
        start = next((each for each in leading if each in starts and each in self._builds.targets), None)
        if start is None:
            return None
        current, edges = start, []
        while onward := leading[current]:
            current = onward[0]
            edges.append(onward[1])
        return start, edges

    def _links_along(self, start: str, edges: Sequence[Edge]) -> list[Record]:
        stops = [
            (self._builds.targets[start], self._why_wanted),
            *((each.target, describe_edge(each)) for each in edges),
        ]
        return [
            self._link(target.name, target.name_span, reason, self.deciding.get(self._project.key(target.name)))
            for target, reason in stops
        ]

    def _link(self, name: str, span: Span, reason: str, index: int | None) -> Record:
        status, number = (NOT_REACHED, None) if index is None else (self.plan.steps[index].status, index + 1)
        build = {"project": self._show_path(self._project.entry.path), "framework": None}
        return {"target": name, "status": status, "reason": reason, "step": number, **self.place(span), **build}


def _missing(project: Project, builds: Builds, name: str, steps: Sequence[Step]) -> Diagnostic:
    where = "" if project.is_complete else " in the files that could be read"
    advice = suggestion(name, [*(target.name for target in builds.targets.values()), *(each.name for each in steps)])
    message = f"There is no target named '{name}'{where}.{advice}"
    return Diagnostic(project.entry_span, Severity.ERROR, Code.MISSING_TARGET, message)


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
