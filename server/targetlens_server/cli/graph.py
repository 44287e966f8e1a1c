"""`targetlens graph`."""

from __future__ import annotations

from collections.abc import Sequence

from targetlens.reports import Record
from targetlens.reports.graph import graph_report
from targetlens.reports.projects import projects_report
from targetlens.resolver import graphs
from targetlens.rules import context as rules
from targetlens_server.cli import drawings
from targetlens_server.cli.arguments import Options
from targetlens_server.cli.console import count
from targetlens_server.cli.context import Context


def execute(options: Options) -> int:
    context = Context(options)
    request = context.request(options.targets)
    project = request.project
    with context.progress(project):
        if options.projects:
            report = projects_report(project, request.targets, context.show_path)
        else:
            report = graph_report(rules.Context(project), request.targets, context.show_path)
    if options.format == "json":
        context.out.json(report)
    else:
        nodes, edges = report["nodes"], report["edges"]
        if not (options.all or options.projects) and not project.is_library(project.entry.path):
            requested = [found.name for name in report["request"] if (found := project.find(name))]
            nodes, edges = _without_library(nodes, edges, requested)
        context.out.source((drawings.dot if options.format == "dot" else drawings.mermaid)(nodes, edges))
        if folded := len(report["nodes"]) - len(nodes):
            context.err.lines([f"--all also draws {count(folded, 'more target')} of SDKs and packages."])
        context.report_gaps(project)
    return context.conclude(project, report, request.targets)


def _without_library(
    nodes: Sequence[Record], edges: Sequence[Record], requested: Sequence[str]
) -> tuple[list[Record], list[Record]]:
    """The user's targets and those that they touch. A way through the others becomes one edge."""
    own = {node["name"] for node in nodes if not node["library"]}
    kept = {*own, *requested}
    following: dict[str, list[tuple[str, None]]] = {}
    for edge in edges:
        following.setdefault(edge["from"], []).append((edge["to"], None))
        if edge["cycle"] or edge["from"] in own or edge["to"] in own:
            kept.update((edge["from"], edge["to"]))
    kept_nodes = [node for node in nodes if node["name"] in kept]
    kept_edges = [edge for edge in edges if edge["from"] in kept and edge["to"] in kept]
    for start in (node["name"] for node in kept_nodes):
        direct = [name for name, _ in following.get(start, ())]
        reached = graphs.reach(direct, lambda name: () if name in kept else following.get(name, ()))
        kept_edges += [
            {"from": start, "to": name, "kind": drawings.INDIRECT, "cycle": False}
            for name, way in reached.items()
            if way is not None and name in kept and name != start
        ]
    return kept_nodes, kept_edges
