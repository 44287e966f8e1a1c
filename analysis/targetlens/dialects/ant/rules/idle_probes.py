"""A target's guard that looks for a file in vain: before the build makes it, or under a name that it never writes."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.ant.project import AntProject
from targetlens.dialects.ant.rules.early_globs import FilesOfBuild
from targetlens.model import Code, Diagnostic, Related
from targetlens.model.checks import BuildCheck
from targetlens.model.trace import ElementReached, Trace
from targetlens.rules.context import Context
from targetlens.rules.order.places import step_of
from targetlens.spelling import is_within


def _find(context: Context[AntProject]) -> Iterator[Diagnostic]:
    if not any("<available" in each.text or "<uptodate" in each.text for each in context.project.documents):
        return
    for _, trace in context.traces():
        probes = [it for it in trace.of(ElementReached) if it.is_task and it.element.name in ("available", "uptodate")]
        if not probes:
            continue
        build = FilesOfBuild(context.project, trace)
        for probe in probes:
            name = probe.element.get("property")
            if name and probe.element.name == "available":
                yield from _too_early(build, trace, probe, name)
            elif name:
                yield from _never_written(build, probe, name)


def _too_early(build: FilesOfBuild, trace: Trace, probe: ElementReached, name: str) -> Iterator[Diagnostic]:
    """One that guards the very task that makes the file is meant to come first."""
    path = build.path(probe, "file")
    if not path or step_of(probe) or build.host.status(path) or probe.span.document.text.count(name) != 2:
        return
    user = next((it for it in trace.of(ElementReached) if it.element.get("if") == name), None)
    for task in (each for each in build.reached if user and each.is_task and probe.index < each.index < user.index):
        if (path, False) in build.written(task):
            message = (
                f"This looks for the file before <{task.element.name}> makes it, so a clean build skips the target "
                f"that needs '{name}'. Move this after the task that makes the file."
            )
            related = [Related(task.element.name_span, "The file is made here")]
            yield Diagnostic.of(Code.EARLY_GLOB, probe.element.name_span, message, related)
            return


def _never_written(build: FilesOfBuild, probe: ElementReached, name: str) -> Iterator[Diagnostic]:
    wanted = build.path(probe, "targetfile")
    if not wanted or build.host.status(wanted):
        return
    if any(build.host.contains(each, wanted) for each in build.writers):
        return
    for path, task in build.writers.items():
        if task.element.top.get("unless") == name and is_within(path, wanted, 2):
            message = (
                f"Nothing writes '{build.host.name_of(wanted)}', so '{task.element.top.get('name')}' is never up to "
                f"date. Did you mean '{build.host.name_of(path)}'?"
            )
            related = [Related(task.element.name_span, "That file is made here")]
            yield Diagnostic.of(Code.INEFFECTIVE_GUARD, probe.element.value_span("targetfile"), message, related)
            return


CHECK = BuildCheck(_find)
