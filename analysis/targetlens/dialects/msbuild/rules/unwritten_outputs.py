"""A file in `Outputs` that the target does not write, so that the target is never up to date."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.editor.written import entries_of
from targetlens.dialects.msbuild.expressions.globs import path_key
from targetlens.dialects.msbuild.loading.evaluation import TargetDefinition
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.target_parts import tasks_of
from targetlens.dialects.msbuild.rules.written_files import files_written, paths_in
from targetlens.model import Code, Diagnostic, Related
from targetlens.model.checks import BuildCheck
from targetlens.rules.context import Context
from targetlens.rules.naming import relative_name

# Such a name is there to make the target run every time.
_ON_PURPOSE = re.compile(r"(?i)dummy|fake|phony|force|always|never|no[nt]?[-_]?exist")


def find(context: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    for build in context.builds[:2]:
        for target in build.project.index.own_targets.values() if build.project.is_complete else ():
            if target.element.get("Inputs") and target.element.get("Outputs"):
                yield from _problems(build, target)


def _problems(context: Context[MSBuildProject], target: TargetDefinition) -> Iterator[Diagnostic]:
    project, element = context.project, target.element
    host = project.sources
    by_task = {task: files_written(context, task) for task in tasks_of(element)}
    writes = [(each, task) for task, found in by_task.items() for each in found or ()]
    if None in by_task.values() or not by_task:
        return
    for path in paths_in(context, element, "Outputs") or ():
        name, key = host.name_of(path), path_key(path) + "/"
        keys = ((path_key(each.path) + "/", each.is_folder) for each, _ in writes)
        if any(each.startswith(key) or (is_folder and key.startswith(each)) for each, is_folder in keys):
            continue
        if "." not in name or _ON_PURPOSE.search(name) or host.status(path) or _others_may_write(context, target, path):
            continue
        listed = relative_name(host, path, project.entry.path)
        message = f"Nothing writes '{listed}', so '{target.name}' is never up to date and runs in every build. "
        related = []
        if writes:
            nearest, task = next((each for each in writes if host.name_of(each[0].path) == name), writes[0])
            written = relative_name(host, nearest.path, project.entry.path)
            message += f"Its {task.name} task writes {'into ' * nearest.is_folder}'{written}'. List that instead."
            related.append(Related(task.name_span, "The task that writes"))
        else:
            message += 'End the target with a Touch task for that file, with AlwaysCreate="true".'
        problem = Diagnostic.of(Code.INCREMENTAL, element.value_span("Outputs"), message, related)
        yield problem._replace(depends_on_importer=True)
        return


def _others_may_write(context: Context[MSBuildProject], target: TargetDefinition, path: str) -> bool:
    """Whether another target names the file in any way, or the SDK's output folders hold it."""
    project = context.project
    name = project.sources.name_of(path).lower()
    marks = [name, *(each.text.lower() for each in entries_of(target.element, "Outputs") if not each.name)]
    for other in (each.element for each in project.targets.values() if each is not target):
        if any(mark in other.block.text.lower() for mark in marks):
            return True
        tasks = tasks_of(other) if project.index.is_own(other) else ()
        writes = (each for task in tasks for each in files_written(context, task) or ())
        if any((path_key(path) + "/").startswith(path_key(each.path) + "/") for each in writes):
            return True
    return str(project.evaluation.value("TargetName")).lower() == name.rpartition(".")[0]


# It simulates nothing, but reads every target, which is too slow for a keystroke.
CHECK = BuildCheck(find)
