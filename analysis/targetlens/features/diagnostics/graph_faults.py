"""The faults that the resolver shows: missing targets, cycles, and targets that nothing reaches."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from targetlens.features.naming import relative_name
from targetlens.model import Code, Diagnostic, Edit, Fix, Reference, Related, Role, Severity
from targetlens.resolver import Edge
from targetlens.syntax import Document
from targetlens.syntax.escapes import escape
from targetlens.workspace.analysis import Analysis
from targetlens.workspace.workspace import Workspace

_LONGEST_SPELLED_LOOP = 200
# Finding the nearest name compares with every target. Thousands of missing ones go without.
_MOST_COMPARISONS = 200_000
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


def graph_faults(workspace: Workspace, analysis: Analysis, documents: set[Document]) -> Iterator[Diagnostic]:
    for build in analysis.builds:
        for count, reference in enumerate(build.resolver.unresolved()):
            advises = count * len(build.project.targets) < _MOST_COMPARISONS
            if reference.span.document in documents and (fault := _unresolved(analysis, build, reference, advises)):
                yield fault
        for reference in build.resolver.foreign():
            if reference.span.document in documents and (fault := _missing_elsewhere(workspace, build, reference)):
                yield fault
        for loop in build.resolver.cycles() if build.resolver.has_edges_in(documents) else ():
            yield from _cycle(build, loop, documents)
        if build.resolver.has_unchecked_loops:
            yield build.project.cut_short("cycles")
    yield from _unreachable(workspace, analysis)


def _unresolved(analysis: Analysis, build: Analysis, reference: Reference, advises: bool) -> Diagnostic | None:
    name = reference.name
    assert isinstance(name, str)
    if reference.role is Role.EXTENDS and (plain := build.project.find(name)):
        message = f"'{name}' is a plain target, not an extension point, so it cannot be extended."
        related = [Related(plain.name_span, f"'{name}' is defined here")]
        return Diagnostic(reference.span, Severity.ERROR, Code.NOT_AN_EXTENSION_POINT, message, related)
    if reference.role is Role.MENTIONS or not _is_missing(analysis, name):
        return None
    severity = build.project.judge_missing(reference)
    return None if severity is None else _missing(analysis, reference, name, severity, "", advises)


def _missing_elsewhere(workspace: Workspace, build: Analysis, reference: Reference) -> Diagnostic | None:
    if not isinstance(reference.name, str) or reference.if_missing is None or reference.project is None:
        return None
    if workspace.is_known_to_define(reference.project, build.project.key(reference.name)):
        return None
    callee = workspace.analysis(reference.project)
    if callee is None or callee.project.load_error() or not _is_missing(callee, reference.name):
        return None
    # The caller passes properties of its own, with which the callee may import other files.
    severity = max(reference.if_missing, Severity.WARNING) if len(callee.documents) > 1 else reference.if_missing
    # The callee knows whether a restore or an install may still bring the name.
    if callee.project.judge_missing(reference._replace(holder=None, is_literal=True)) is Severity.INFORMATION:
        severity = Severity.INFORMATION
    where = relative_name(workspace, reference.project, reference.span.path)
    return _missing(callee, reference, reference.name, severity, f" in {where}")


def _is_missing(analysis: Analysis, name: str) -> bool:
    projects = [build.project for build in analysis.builds]
    return all(each.is_complete and not each.find(name) and not each.stand_in() for each in projects)


def _missing(
    analysis: Analysis, reference: Reference, name: str, severity: Severity, where: str, advises: bool = True
) -> Diagnostic:
    is_point = reference.role is Role.EXTENDS
    code, what = (Code.MISSING_EXTENSION_POINT, "extension point") if is_point else (Code.MISSING_TARGET, "target")
    message = f"There is no {what} named '{name}'{where}."
    if severity is Severity.INFORMATION:
        message += " It may come with a package that is not restored, or a toolset that is not installed here."
    fixes = []
    near = next(filter(None, (build.resolver.nearest(name, is_point) for build in analysis.builds if advises)), None)
    if near and not (reference.holder and near == reference.holder.name and not where):
        message += f" Did you mean '{near}'?"
        if reference.is_literal and near.startswith(reference.prefix):
            written = near.removeprefix(reference.prefix)
            fixes.append(Fix(f"Change to '{written}'", [Edit(reference.span, escape(written, reference.span))]))
    return Diagnostic(reference.span, severity, code, message, (), fixes, depends_on_importer=not where)


def _cycle(build: Analysis, loop: Sequence[Edge], documents: set[Document]) -> Iterator[Diagnostic]:
    """One diagnostic in each file that has an edge of the loop, on the last of them there."""
    places = {edge.reference.span.document: edge.reference.span for edge in loop}
    if documents.isdisjoint(places):
        return
    verdict = build.project.judge_cycle([edge.reference for edge in loop])
    if verdict is None:
        return
    names = [loop[0].source.name, *(edge.target.name for edge in loop)]
    if len(names) > _LONGEST_SPELLED_LOOP:
        names[10:-10] = [f"… {len(names) - 20} more …"]
    message = f"These targets form a cycle: {' → '.join(names)}. {verdict[1]}".rstrip()
    related = [Related(edge.reference.span, describe_edge(edge)) for edge in loop]
    for span in places.values():
        yield Diagnostic(span, verdict[0], Code.CYCLE, message, related)


def _unreachable(workspace: Workspace, analysis: Analysis) -> Iterator[Diagnostic]:
    builds = analysis.builds
    for build in builds:
        computed = (each for each in build.resolver.computed() if not build.project.is_library(each.span.path))
        if not build.project.is_complete or any(computed):
            return
    doubted = {
        target.element: target for build in reversed(builds) for target in reversed(build.resolver.unreachable())
    }
    if not doubted:
        return
    identity = workspace.files.identity(analysis.project.entry.path)
    called = {name for caller in workspace.index.callers(identity) for file, name in caller.calls if file == identity}
    for build in builds if len(builds) > 1 else ():
        unreachable = {target.element for target in build.resolver.unreachable()}
        for target in build.project.targets.values():
            if target.element not in unreachable:
                doubted.pop(target.element, None)
    for build in builds if called else ():
        starts = [each for each in build.project.targets.values() if "" in called or each.name.lower() in called]
        for target in build.resolver.reach(starts):
            doubted.pop(target.element, None)
    for target in doubted.values():
        message = f"Nothing depends on, calls or hooks the internal target '{target.name}'."
        yield Diagnostic(target.name_span, Severity.HINT, Code.UNREACHABLE_TARGET, message)
