"""Internal targets that nothing leads to."""

from __future__ import annotations

from collections.abc import Iterator, Set

from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.project import Project
from targetlens.rules.context import Context, Surroundings
from targetlens.syntax import Document


def find(context: Context[Project], around: Surroundings, documents: Set[Document]) -> Iterator[Diagnostic]:
    builds = context.builds
    for build in builds:
        computed = (each for each in build.resolver.computed() if not build.project.is_library(each.span.path))
        if not build.project.is_complete or any(computed):
            return
    doubted = {
        target.element: target for build in reversed(builds) for target in reversed(build.resolver.unreachable())
    }
    if not doubted:
        return
    called = around.names_called_in(context.project.entry.path)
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
