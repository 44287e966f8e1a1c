"""The steps of a build that make files, and the order in which a build comes to them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from targetlens.dialects.msbuild.editor.written import entries_of, parameter_of
from targetlens.dialects.msbuild.loading.evaluation import TargetDefinition
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.target_parts import tasks_of
from targetlens.dialects.msbuild.rules.written_files import Written, files_written, paths_in
from targetlens.host import is_remote
from targetlens.model.trace import ElementReached, TargetEntered
from targetlens.rules.context import Context, fact
from targetlens.syntax import Element

# The SDK's targets that fill a folder, with the property that names it.
_FILLED_BY_THE_SDK = {
    "copyfilestooutputdirectory": "OutDir",
    "copyfilestopublishdirectory": "PublishDir",
}
_ALSO_ASKED_FOR = ("publish", "pack")
_BUILDS_CODE = re.compile(r"(?i)\b(?:msbuild|dotnet)(?:\.exe)?\W+(?:build|publish|pack|\S+\.(?:slnx?|\w*proj))\b")
_FOR_OUTPUT = re.compile(r"(?i)out|dest").match
_REMOVES = re.compile(r"(?i)\b(?:rm|rd|rmdir|del|mkdir|md)\s").search
_CLEANS = re.compile(r"(?i)clean|restore|get\w+")


class Producer(NamedTuple):
    """`element` is a task, or a whole target. With no `written`, it builds projects, which fills their `bin`."""

    element: Element
    target: TargetDefinition
    written: Written | None


@fact()
def producers(context: Context[MSBuildProject]) -> list[Producer]:
    project, found = context.project, []
    for target in project.index.own_targets.values():
        is_opaque = False
        for task in tasks_of(target.element):
            written = files_written(context, task)
            is_opaque = is_opaque or written is None
            if task.name.lower() != "xmlpoke":
                found += [Producer(task, target, each) for each in written or ()]
            if written is None:
                found += [Producer(task, target, each) for each in _named_by_a_tool(context, task)]
            if _builds_projects(task):
                found.append(Producer(task, target, None))
        # Of a tool, the target's own word has to be taken.
        if is_opaque and target.element.get("Inputs"):
            last = tasks_of(target.element)[-1]
            found += [
                Producer(last, target, Written(each)) for each in paths_in(context, target.element, "Outputs") or ()
            ]
    for key, name in _FILLED_BY_THE_SDK.items():
        filler, folder = project.evaluation.targets.get(key), project.evaluation.value(name)
        if filler and folder and isinstance(folder, str) and not project.index.is_own(filler.element):
            found.append(Producer(filler.element, filler, Written(project.evaluation.disk.full_path(folder), True)))
    return found


def _named_by_a_tool(context: Context[MSBuildProject], task: Element) -> Iterator[Written]:
    """Paths that are not there yet, in a command or in a parameter for a custom task's output."""
    evaluation = context.project.evaluation
    paths = [path for name in task.attributes if _FOR_OUTPUT(name) for path in paths_in(context, task, name) or ()]
    command = parameter_of(task, "Command") if task.name.lower() == "exec" else ""
    if command and not _REMOVES(command) and not parameter_of(task, "WorkingDirectory"):
        text = evaluation.expand(command, task.document)
        words = re.findall(r"[^\s\"'=<>|&*?]+", text) if isinstance(text, str) else []
        paths += [evaluation.disk.full_path(each) for each in words[1:] if not is_remote(each)]
    for path in (each for each in paths if not evaluation.disk.exists(each)):
        yield Written(path, is_folder="." not in context.project.sources.name_of(path))


def _builds_projects(task: Element) -> bool:
    if task.name.lower() == "exec":
        return bool(_BUILDS_CODE.search(parameter_of(task, "Command")))
    return task.name.lower() == "msbuild" and not _CLEANS.fullmatch(parameter_of(task, "Targets"))


def orders(context: Context[MSBuildProject]) -> Iterator[dict[Element, int]]:
    """For each request, the place of every target and task that may run.

    A build that the project starts with other properties is left out, since it loads the files afresh.
    """
    project = context.project
    hooks = (each.element for each in project.index.own_targets.values() if each.has_hooks)
    anchors = {each.name.lower() for hook in hooks for each in entries_of(hook, "AfterTargets")}
    # A request for the hook itself would not run what it follows.
    others = [target for key in _ALSO_ASKED_FOR if key in anchors and (target := project.find(key))]
    for _, trace in chain(context.traces(), context.traces(others)):
        given = trace.events[0].scope.given if trace.events else {}
        order: dict[Element, int] = {}
        for event in trace.events:
            if isinstance(event, TargetEntered | ElementReached) and event.status != "skip":
                # A target is reached when its condition is read, which is before its dependencies run.
                element = event.span.block.element if isinstance(event, TargetEntered) else event.element
                if event.scope.given == given and (element.name != "Target" or isinstance(event, TargetEntered)):
                    order.setdefault(element, len(order))
        yield order
