"""`targetlens plan`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby

from targetlens.model import Step, StepStatus
from targetlens.model.project import Project
from targetlens.model.trace import TargetRequested, Trace
from targetlens.reports.plan import plan_report
from targetlens.reports.projects import ProjectVisit, visits_of
from targetlens_server.cli.arguments import Options
from targetlens_server.cli.console import Style, count, quoted, width
from targetlens_server.cli.context import Context
from targetlens_server.cli.tables import column_width, wrapped

STATUS_STYLES: dict[str, Style] = {"run": "green", "maybe": "yellow", "up-to-date": "cyan", "skip": "dim"}
_TALLIED_AS: dict[StepStatus, str] = {"run": "run", "maybe": "maybe", "up-to-date": "up to date", "skip": "skipped"}
_WIDEST_NAME = 44
_DEEPEST_INDENT = 12
_MOST_PROPERTIES = 4
_LONGEST_VALUE = 40


def execute(options: Options) -> int:
    context = Context(options)
    request = context.request(options.targets)
    project = request.project
    if options.json:
        with context.progress(project):
            report = plan_report(project, request.targets, context.show_path, options.tasks)
        context.out.json(report)
        return int(report["error"] is not None)
    with context.progress(project):
        trace = project.simulate(request.targets, Trace(is_detailed=options.tasks))
    plan = trace.plan()
    if plan.steps or not plan.error:
        context.out.lines(_lines(context, project, trace, request.targets or project.defaults, options))
        if trace.cut_short:
            context.err.complain(f"the later tasks are left out, because {trace.cut_short}.")
        context.report_gaps(project)
    if note := project.note_on(request.targets):
        context.err.lines([context.err.paint(note, "yellow")])
    context.report([plan.error])
    if plan.error and not context.workspace.is_entry(project.entry.path, project.dialect):
        advice = "This file was planned on its own. If another one imports it, name that one with --through."
        context.err.lines([context.err.paint(advice, "yellow")])
    return int(plan.error is not None)


def _lines(context: Context, project: Project, trace: Trace, request: Sequence[str], options: Options) -> Iterator[str]:
    plan, shows_all = trace.plan(), options.all
    out, steps = context.out, plan.steps
    file = context.show_path(project.entry.path)
    if not steps:
        yield out.paint(f"No target of {file} would run{'' if request else ': it has no default. Name one'}.")
        return
    yield out.paint(f"Plan for {quoted(request) or 'the default build'} in {file}", "bold")
    yield ""
    wanted = {project.key(name) for name in request}
    is_library = [project.is_library(step.span.path) for step in steps]
    is_folded = [
        library and not shows_all and not (step.depth == 0 and project.key(step.name) in wanted)
        for step, library in zip(steps, is_library, strict=True)
    ]
    is_tree = any(step.project != project.entry.path for step in steps)
    inset = "  " * is_tree
    shown = [step for step, folded in zip(steps, is_folded, strict=True) if not folded]
    digits = len(str(len(steps))) + 1
    status_cells = max((len(step.status) for step in shown), default=0)
    name_cells = column_width(out, (inset + _indent(step) + step.name for step in shown), _WIDEST_NAME)
    margin = " " * (digits + status_cells + 4)
    tasks: Mapping[int, list[str]] = {}
    if options.tasks:
        from targetlens_server.cli.tasks import task_lines

        tasks = task_lines(out, trace, [not each for each in is_folded], shows_all)
    yield from (margin + each for each in tasks.get(-1, ()))
    above = _tree_headings(context, project, trace, is_folded) if is_tree else _headings(context, steps, is_folded)
    for folded, stretch in groupby(range(len(steps)), is_folded.__getitem__):
        if folded:
            indices = list(stretch)
            hidden = [steps[index] for index in indices]
            indent = _indent(min(hidden, key=lambda step: step.depth))
            if not is_tree:
                yield margin + out.paint(f"{indent}… {count(len(hidden), 'SDK step')} ({_tally(hidden)})", "dim")
            for index in indices:
                yield from (margin + out.paint(each, "cyan") for each in above.get(index, ()))
                yield from (margin + each for each in tasks.get(index, ()))
            continue
        for index in stretch:
            step = steps[index]
            yield from (margin + out.paint(each, "cyan") for each in above.get(index, ()))
            name = inset + _indent(step) + step.name
            style: Style = "dim" if step.status == "skip" else "plain" if is_library[index] else "bold"
            status = out.cell(step.status, status_cells, STATUS_STYLES[step.status])
            reason = wrapped(out, step.reason, len(margin) + max(name_cells, width(out.shown(name))) + 2, "dim")
            yield f"{index + 1:>{digits}}  {status}  {out.cell(name, name_cells, style)}  {reason}"
            yield from (margin + each for each in tasks.get(index, ()))
    yield ""
    ending = " Then the build fails." if plan.error else ""
    yield f"{count(len(steps), 'step')}: {_tally(steps)}.{ending}{' --all shows every step.' * any(is_folded)}"


def _indent(step: Step | TargetRequested) -> str:
    return "  " * min(step.depth, _DEEPEST_INDENT)


def _tally(steps: Sequence[Step]) -> str:
    counts = Counter(step.status for step in steps)
    return ", ".join(f"{counts[status]:,} {words}" for status, words in _TALLIED_AS.items() if counts[status])


def _headings(context: Context, steps: Sequence[Step], is_folded: Sequence[bool]) -> dict[int, list[str]]:
    """For a plan of one file: by the index of a step, the line that says which properties it has been given."""
    found, outermost = {}, steps[0].properties
    current = outermost
    for index, step in enumerate(steps):
        if not is_folded[index] and current != (current := step.properties) and current != outermost:
            given = _given(context, current.items(), outermost)
            found[index] = [f"{_indent(step)}in {context.show_path(step.project)}{given}:"]
    return found


def _tree_headings(context: Context, project: Project, trace: Trace, is_folded: Sequence[bool]) -> dict[int, list[str]]:
    """By the index of a step, the lines that lead to its project. One that is only asked for facts gets none."""
    found: dict[int, list[str]] = {}
    visits, seen = visits_of(trace), set()
    current: list[ProjectVisit] = []
    for index, entered in enumerate(trace.steps()):
        visit = visits[entered.request]
        is_new = visit.opener not in seen
        seen.add(visit.opener)
        if is_folded[index] and not is_new:
            continue
        chain = visit.chain()
        if is_folded[index] and any(project.only_asks(each.opener) for each in chain):
            continue
        pairs = enumerate(zip(chain, current, strict=False))
        shared = next((at for at, (new, old) in pairs if not new.is_same_build(old)), min(len(chain), len(current)))
        if is_folded[index] and shared == len(chain):
            continue
        # On the way back from a call, the caller is named again.
        first = min(shared, len(chain) - 1) if len(current) > len(chain) else shared
        found[index] = [_visit_heading(context, each) for each in chain[first:]]
        current = chain
    return found


def _visit_heading(context: Context, visit: ProjectVisit) -> str:
    framework, configuration, properties = visit.variant
    inherited = visit.caller.variant.properties if visit.caller else properties
    label = ", ".join(filter(None, (framework, configuration)))
    given = _given(context, properties, dict(inherited))
    return f"{_indent(visit.opener)}in {context.show_path(visit.project)}{f' ({label})' * bool(label)}{given}:"


def _given(context: Context, properties: Iterable[tuple[str, str]], inherited: Mapping[str, str]) -> str:
    given = [f"{name}={brief(context, value)}" for name, value in properties if inherited.get(name) != value]
    if len(given) > _MOST_PROPERTIES:
        given[_MOST_PROPERTIES:] = [f"and {len(given) - _MOST_PROPERTIES} more"]
    return f"{' with ' * bool(given)}{', '.join(given)}"


def brief(context: Context, value: str) -> str:
    """Long values are mostly paths, which differ at their ends."""
    if context.host.contains(context.host.working_folder, value):
        value = context.show_path(value)
    return value if len(value) <= _LONGEST_VALUE else f"{value[:10]}…{value[11 - _LONGEST_VALUE :]}"
