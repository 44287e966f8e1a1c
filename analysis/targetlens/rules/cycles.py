"""Targets that wait for each other."""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Set

from targetlens.model import Code, Diagnostic, Related, Role, Severity
from targetlens.model.project import Project
from targetlens.resolver import Edge
from targetlens.rules.context import Context, Surroundings
from targetlens.simulation.sorting import spell_cycle
from targetlens.syntax import Document

_EDGE_WORDS = {
    Role.DEPENDS: "'{source}' depends on '{target}'",
    Role.CALLS: "'{source}' calls '{target}'",
    Role.ON_ERROR: "'{source}' runs '{target}' if it fails",
    Role.EXTENDS: "'{target}' extends '{source}'",
    Role.BEFORE: "'{target}' is hooked before '{source}'",
    Role.AFTER: "'{target}' is hooked after '{source}'",
}


def describe_edge(edge: Edge) -> str:
    return _EDGE_WORDS[edge.reference.role].format(source=edge.source.name, target=edge.target.name)


def find(context: Context[Project], around: Surroundings, documents: Set[Document]) -> Iterator[Diagnostic]:
    for build in context.builds:
        for loop in build.resolver.cycles() if build.resolver.has_edges_in(documents) else ():
            yield from _cycle(build, loop, documents)
        if build.resolver.has_unchecked_loops:
            yield build.project.cut_short("cycles")


def judge(build: Context[Project], loop: Sequence[Edge]) -> tuple[Severity, str] | None:
    return build.project.dialect.rules().judge_cycle(build, [edge.reference for edge in loop])


def _cycle(build: Context[Project], loop: Sequence[Edge], documents: Set[Document]) -> Iterator[Diagnostic]:
    """One diagnostic in each file that has an edge of the loop, on the last of them there."""
    places = {edge.reference.span.document: edge.reference.span for edge in loop}
    if documents.isdisjoint(places):
        return
    verdict = judge(build, loop)
    if verdict is None:
        return
    names = [loop[0].source.name, *(edge.target.name for edge in loop)]
    message = f"{spell_cycle(names)} {verdict[1]}".rstrip()
    related = [Related(edge.reference.span, describe_edge(edge)) for edge in loop]
    for span in places.values():
        yield Diagnostic(span, verdict[0], Code.CYCLE, message, related)
