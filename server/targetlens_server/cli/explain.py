"""`targetlens explain`."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence

from targetlens.model.trace import FROM_ENVIRONMENT
from targetlens.reports import Record
from targetlens.reports.explain import CannotExplainError, Line, explain_report, spelled, verdict
from targetlens.reports.inputs import inputs_report
from targetlens.spelling import did_you_mean
from targetlens.workspace.analysis import Analysis
from targetlens_server.cli.arguments import Options
from targetlens_server.cli.console import Console, Style, WrongCallError
from targetlens_server.cli.context import Context
from targetlens_server.cli.plan import brief
from targetlens_server.cli.tables import column_width

_WIDEST_COLUMN = 48
_MOST_LISTED = 40
_MOST_NAMED = 5
_STYLES: dict[str, Style] = {"ignored": "yellow", "skipped": "dim", "remove": "yellow"}


def execute(options: Options) -> int:
    context = Context(options)
    at = None if options.at is None else _line(context, options.at)
    request = context.request(options.request)
    project = request.project
    analysis = Analysis(project, context.workspace.files)
    if not options.targets:
        report = inputs_report(context.workspace, analysis, context.show_path)
        lines = _inputs(context, report["inputs"], context.show_path(project.entry.path), options.all)
    else:
        try:
            report = explain_report(analysis, options.targets[0], at, request.targets, context.show_path)
        except CannotExplainError as error:
            context.err.complain(str(error))
            return 1
        lines = _story(context.out, report, options.all)
        if report["suggestion"] and options.json:
            context.err.complain(f"nothing is named '{report['name']}'.{did_you_mean(report['suggestion'])}")
        if report["cutShort"]:
            context.err.complain(f"the history may be incomplete, because {report['cutShort']}.")
    if options.json:
        context.out.json(report)
    else:
        context.out.lines(lines)
        context.report_gaps(project)
    return context.conclude(project, report, request.targets)


def _line(context: Context, written: str) -> Line:
    file, _, number = written.rpartition(":")
    if not file or not number.isdecimal() or len(number) > 9:
        raise WrongCallError(f"--at takes FILE:LINE, not '{written}'.")
    path = context.admit(file)
    if not context.host.is_file(path):
        raise WrongCallError(f"--at names '{file}', which is not a file.")
    return Line(path, int(number))


def _place(record: Record) -> str:
    if record["file"] is None:
        return ""
    is_far = record.get("library") or os.path.isabs(record["file"])
    return f"{os.path.basename(record['file']) if is_far else record['file']}:{record['line']}"


def _table(out: Console, rows: Sequence[Sequence[tuple[str, Style]]]) -> Iterator[str]:
    widths = [column_width(out, (text for text, _ in column), _WIDEST_COLUMN) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  " + "  ".join(out.cell(text, cells, style) for (text, style), cells in zip(row, widths, strict=True))


def _story(out: Console, report: Record, shows_all: bool) -> Iterator[str]:
    yield out.paint(verdict(report, str), "bold")
    yield from _items(out, report["items"], shows_all)
    for key, title in (("history", "History:"), ("later", "Later:")):
        # An SDK tests for many things that no build of this project has.
        entries = [each for each in report[key] if shows_all or not (each["library"] and _is_idle(each))]
        if report[key]:
            yield from ("", title, *_entries(out, entries))
        if hidden := len(report[key]) - len(entries):
            yield out.paint(f"  … and {hidden:,} in the SDK with no effect. --all shows them.", "dim")
    if report["elsewhere"]:
        yield from ("", "Also assigned:")
        yield from _table(out, [[(_place(each), "plain"), (each["reason"], "dim")] for each in report["elsewhere"]])


def _is_idle(entry: Record) -> bool:
    return bool(entry["effect"] == "skipped" or entry.get("identities") == [])


def _items(out: Console, items: Sequence[Record], shows_all: bool) -> Iterator[str]:
    shown = items if shows_all else items[:_MOST_LISTED]
    rows: list[list[tuple[str, Style]]] = []
    for item in shown:
        notes = [f"{name}={'?' if text is None else text}" for name, text in item["metadata"].items()]
        notes += [f"(maybe: it depends on {item['unknown']})"] if item["identity"] and item["unknown"] else []
        name = item["identity"] or spelled(None, item["unknown"])
        rows.append([(name, "bold"), (_place(item), "dim"), (" ".join(notes), "plain")])
    yield from ("", *_table(out, rows)) if rows else ()
    if len(shown) < len(items):
        yield out.paint(f"  … and {len(items) - len(shown):,} more. --all shows them.", "dim")


def _entries(out: Console, entries: Sequence[Record]) -> Iterator[str]:
    rows: list[list[tuple[str, Style]]] = []
    for entry in entries:
        if "identities" in entry:
            value = _some([each or "?" for each in entry["identities"]])
        else:
            value = "" if entry["value"] is None and not entry["unknown"] else spelled(entry["value"], entry["unknown"])
        notes = [f"in '{entry['target']}'"] * bool(entry["target"]) + [entry["reason"]] * bool(entry["reason"])
        effect: tuple[str, Style] = entry["effect"], _STYLES.get(entry["effect"], "plain")
        notes = ["wins", *notes] if entry.get("won") else notes
        rows.append([(_place(entry), "plain"), effect, (value, "bold"), ("; ".join(notes), "dim")])
    chain = None
    for entry, line in zip(entries, _table(out, rows), strict=True):
        yield line
        if chain != (chain := entry["imports"]) and chain:
            yield out.paint(f"    imported by {' → '.join(map(_place, chain))}", "dim")


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f" and {more:,} more" * (more > 0)


def _default(context: Context, record: Record) -> str:
    if record["default"]:
        return spelled(brief(context, record["default"]), None)
    return (
        "unknown"
        if record["unknown"] not in (None, FROM_ENVIRONMENT)
        else spelled(record["default"], record["unknown"])
    )


def _inputs(context: Context, inputs: Sequence[Record], file: str, shows_all: bool) -> Iterator[str]:
    out = context.out
    if not inputs:
        yield out.paint(f"The files of {file} read no property that can be passed.")
        return
    yield out.paint(f"What may be passed to {file} with -D NAME=VALUE", "bold")
    shown = [each for each in inputs if shows_all or not (each["computed"] or each["name"].startswith("_"))]
    for title, switches in (("Properties that switch targets:", True), ("Other properties:", False)):
        rows: list[list[tuple[str, Style]]] = [
            [
                (each["name"], "bold"),
                (_default(context, each), "dim" if each["default"] is None else "plain"),
                (_place(each), "dim"),
                (_some(each["targets"]), "plain"),
            ]
            for each in shown
            if bool(each["targets"]) == switches
        ]
        yield from ("", title, *_table(out, rows)) if rows else ()
    if hidden := len(inputs) - len(shown):
        yield from ("", out.paint(f"--all shows {hidden:,} more, internal or set by targets.", "dim"))
