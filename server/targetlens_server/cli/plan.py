"""`targetlens plan`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from targetlens.model import Step, StepStatus
from targetlens.model.project import Project
from targetlens.model.trace import Trace
from targetlens.reports.plan import plan_report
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
        report = plan_report(project, request.targets, context.show_path, options.tasks)
        context.out.json(report)
        return int(report["error"] is not None)
    trace = project.simulate(request.targets, Trace(is_detailed=options.tasks))
    plan = trace.plan()
    if plan.steps or not plan.error:
        context.out.lines(_lines(context, project, trace, request.targets or project.defaults, options))
        if trace.cut_short:
            context.err.complain(f"the later tasks are left out, because {trace.cut_short}.")
        context.report_gaps(project)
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
    shown = [step for step, folded in zip(steps, is_folded, strict=True) if not folded]
    digits = len(str(len(steps))) + 1
    status_cells = max((len(step.status) for step in shown), default=0)
    name_cells = column_width(out, (_indent(step) + step.name for step in shown), _WIDEST_NAME)
    margin = " " * (digits + status_cells + 4)
    tasks: Mapping[int, list[str]] = {}
    if options.tasks:
        from targetlens_server.cli.tasks import task_lines

        tasks = task_lines(out, trace, [not each for each in is_folded], shows_all)
    yield from (margin + each for each in tasks.get(-1, ()))
    outermost = build = steps[0].project, steps[0].properties
    for folded, stretch in groupby(range(len(steps)), is_folded.__getitem__):
        if folded:
            indices = list(stretch)
            hidden = [steps[index] for index in indices]
            indent = _indent(min(hidden, key=lambda step: step.depth))
            yield margin + out.paint(f"{indent}… {count(len(hidden), 'SDK step')} ({_tally(hidden)})", "dim")
            yield from (margin + each for index in indices for each in tasks.get(index, ()))
            continue
        for index in stretch:
            step = steps[index]
            if build != (build := (step.project, step.properties)) and build != outermost:
                yield margin + out.paint(_indent(step) + _heading(context, step, outermost[1]), "cyan")
            name = _indent(step) + step.name
            style: Style = "dim" if step.status == "skip" else "plain" if is_library[index] else "bold"
            status = out.cell(step.status, status_cells, STATUS_STYLES[step.status])
            reason = wrapped(out, step.reason, len(margin) + max(name_cells, width(out.shown(name))) + 2, "dim")
            yield f"{index + 1:>{digits}}  {status}  {out.cell(name, name_cells, style)}  {reason}"
            yield from (margin + each for each in tasks.get(index, ()))
    yield ""
    ending = " Then the build fails." if plan.error else ""
    yield f"{count(len(steps), 'step')}: {_tally(steps)}.{ending}{' --all shows every step.' * any(is_folded)}"


def _indent(step: Step) -> str:
    return "  " * min(step.depth, _DEEPEST_INDENT)


def _tally(steps: Sequence[Step]) -> str:
    counts = Counter(step.status for step in steps)
    return ", ".join(f"{counts[status]:,} {words}" for status, words in _TALLIED_AS.items() if counts[status])


def _heading(context: Context, step: Step, inherited: Mapping[str, str]) -> str:
    """Which build the steps below belong to."""
    given = [
        f"{name}={brief(context, value)}" for name, value in step.properties.items() if inherited.get(name) != value
    ]
    if len(given) > _MOST_PROPERTIES:
        given[_MOST_PROPERTIES:] = [f"and {len(given) - _MOST_PROPERTIES} more"]
    return f"in {context.show_path(step.project)}{' with ' * bool(given)}{', '.join(given)}:"


def brief(context: Context, value: str) -> str:
    """Long values are mostly paths, which differ at their ends."""
    if context.host.contains(context.host.working_folder, value):
        value = context.show_path(value)
    return value if len(value) <= _LONGEST_VALUE else f"{value[:10]}…{value[11 - _LONGEST_VALUE :]}"
