"""`targetlens targets`."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.model import Target
from targetlens.model.project import Project
from targetlens_server.cli.arguments import Options
from targetlens_server.cli.console import Style, count, width
from targetlens_server.cli.context import Context
from targetlens_server.cli.tables import column_width, wrapped

_WIDEST_NAME = 36


def execute(options: Options) -> int:
    context = Context(options)
    project = context.load(options.file)
    error = project.load_error()
    if options.json:
        from targetlens.reports.targets import targets_report

        context.out.json(targets_report(project, context.show_path))
    else:
        context.out.lines(_lines(context, project, options.all))
        context.report_gaps(project)
    context.report([error])
    return int(error is not None)


def _lines(context: Context, project: Project, shows_all: bool) -> Iterator[str]:
    out = context.out
    defaults = {project.find(name) for name in project.defaults}
    prominent = defaults | {project.find(name) for name in project.editor.project_actions()}
    groups: dict[str, list[Target]] = {project.entry.path: []}
    aliases = library = 0
    for target in project.targets.values():
        path = target.name_span.path
        is_foreign = path != project.entry.path and project.is_library(path)
        if shows_all:
            groups.setdefault(path, []).append(target)
        elif is_foreign and target not in prominent:
            library += 1
        elif target.is_alias and target not in prominent:
            aliases += 1
        else:
            groups.setdefault("" if is_foreign else path, []).append(target)
    if "" in groups:
        groups[""] = groups.pop("")

    cells = column_width(out, (target.name for targets in groups.values() for target in targets), _WIDEST_NAME)
    for path, targets in groups.items():
        if path == project.entry.path:
            default = f", default: {', '.join(project.defaults)}" if project.defaults else ""
            yield out.paint(context.show_path(path), "bold") + out.paint(f" ({project.dialect.title}{default})")
            if not targets:
                yield out.paint("  This file defines no target.", "dim")
        else:
            yield ""
            yield out.paint(context.show_path(path) if path else "From the SDK", "bold")
        described = [(target, " ".join(project.description(target).split())) for target in targets]
        if not path:
            described = [(target, "".join(text.partition(". ")[:2])) for target, text in described]
        for target, description in sorted(described, key=lambda each: (each[0].is_internal, not each[1])):
            style: Style = "green" if target in defaults else "dim" if target.is_internal else "cyan"
            start = f"{'*' if target in defaults else ' '} {out.cell(target.name, cells, style)}  "
            indent = max(cells, width(out.shown(target.name))) + 4
            kind = "(extension point) " if target.kind == "extension-point" else ""
            yield start + wrapped(out, kind + description, indent)

    folded = [count(aliases, "prefixed alias", "prefixed aliases")] * bool(aliases)
    folded += [count(library, "more target") + " of SDKs and packages"] * bool(library)
    if folded:
        yield ""
        yield out.paint(f"--all also lists {' and '.join(folded)}.", "dim")
