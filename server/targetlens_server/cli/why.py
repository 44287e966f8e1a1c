"""`targetlens why`."""

from __future__ import annotations

import os
from collections.abc import Iterator

from targetlens.reports import Record
from targetlens.reports.why import verdict_of, why_report
from targetlens.rules import context as rules
from targetlens_server.cli.arguments import Options
from targetlens_server.cli.console import Console, count
from targetlens_server.cli.context import Context
from targetlens_server.cli.plan import STATUS_STYLES
from targetlens_server.cli.tables import column_width

_WIDEST_NAME = 44
_MOST_NOTES = 10


def execute(options: Options) -> int:
    context = Context(options)
    request = context.request([*options.targets, *options.request])
    project, (target, *built) = request.project, request.targets
    with context.progress(project):
        report = why_report(rules.Context(project), target, built, context.show_path)
    if options.json:
        context.out.json(report)
    elif report["status"] is not None:
        context.out.lines(_lines(context.out, report))
        context.report_gaps(project)
    return context.conclude(project, report, built) or int(report["status"] is None)


def _place(record: Record) -> str:
    """The folder of an SDK's file would only crowd the line."""
    return f"{os.path.basename(record['file']) if record['library'] else record['file']}:{record['line']}"


def _lines(out: Console, report: Record) -> Iterator[str]:
    chain, notes = report["chain"], report["notes"]
    yield out.paint(verdict_of(report), "bold")
    if chain:
        yield ""
    name_cells = column_width(out, (link["target"] for link in chain), _WIDEST_NAME)
    status_cells = max((len(link["status"]) for link in chain), default=0)
    project = chain[0]["project"] if chain else None
    for link in chain:
        if project != (project := link["project"]):
            framework = f" ({link['framework']})" if link["framework"] else ""
            yield out.paint(f"    in {project}{framework}:", "cyan")
        arrow = out.cell("" if link is chain[0] else "→", len(out.shown("→")), "dim")
        name = out.cell(link["target"], name_cells, "bold" if link is chain[-1] else "plain")
        state = out.cell(link["status"], status_cells, STATUS_STYLES.get(link["status"], "dim"))
        where = out.paint(f"({_place(link)})", "dim")
        yield f"  {arrow} {name}  {state}  {out.paint(link['reason'])} {where}"
    if notes:
        yield ""
    for note in notes[:_MOST_NOTES]:
        yield out.paint(f"{_place(note)}: ", "dim") + out.paint(note["message"])
    if len(notes) > _MOST_NOTES:
        yield out.paint(f"--json has {count(len(notes) - _MOST_NOTES, 'more note')}.", "dim")
