"""Tasks whose names look like typos of built-in ones."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.msbuild.data.tasks import TASKS, likely_task
from targetlens.dialects.msbuild.editor.glossary import declared_tasks
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context, fact, loading_alone
from targetlens.rules.suggestions import rename_element
from targetlens.syntax import Element

_NO_TASKS = ("PropertyGroup", "ItemGroup", "ItemDefinitionGroup", "OnError")


def find(context: Context[MSBuildProject], top: Element) -> Iterator[Diagnostic]:
    if top.name == "Target" and top.block.is_tidy:
        yield from filter(None, (_unknown_task(context, each) for each in top.children))


@fact(loading_alone)
def _declared_tasks(context: Context[MSBuildProject]) -> set[str]:
    return {name for build in context.builds for each in build.project.documents for name in declared_tasks(each)}


def _unknown_task(context: Context[MSBuildProject], task: Element) -> Diagnostic | None:
    key = task.name.lower()
    if task.name in _NO_TASKS or TASKS.find(key):
        return None
    meant = likely_task(task.name)
    if meant is None or key in _declared_tasks(context.outer or context):
        return None
    # Other task libraries like to add to a built-in name, as in VCMessage or Copy2.
    is_extension = meant.lower() in key and key != meant.lower()
    if is_extension and (len(key) > len(meant) + 1 or not context.project.is_complete):
        return None
    message = f"No task named '{task.name}' is built in or declared by a UsingTask. Did you mean '{meant}'?"
    fix = rename_element(task, meant)
    return Diagnostic(task.name_span, Severity.WARNING, Code.UNKNOWN_TASK, message, (), [fix], depends_on_importer=True)


CHECK = ElementCheck(find)
