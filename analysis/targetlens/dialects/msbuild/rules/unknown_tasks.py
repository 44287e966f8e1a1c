"""Tasks that are not built in, and that nothing declares."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.msbuild.data.names import known_items
from targetlens.dialects.msbuild.data.tasks import TASKS, likely_task
from targetlens.dialects.msbuild.loading.declared_tasks import declared_tasks
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.missing_targets import has_optional_targets
from targetlens.dialects.msbuild.rules.target_parts import NOT_TASKS, items_of
from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context, fact, loading_alone
from targetlens.rules.names.likeness import is_clear_typo
from targetlens.rules.suggestions import rename_element
from targetlens.spelling import nearest, suggestion
from targetlens.syntax import Element


def find(context: Context[MSBuildProject], top: Element) -> Iterator[Diagnostic]:
    if top.name == "Target" and top.block.is_tidy:
        yield from filter(None, (_unknown_task(context, each) for each in top.children))
        yield from filter(None, (_task_among_items(context.project, each) for each in items_of(top)))


def _task_among_items(project: MSBuildProject, item: Element) -> Diagnostic | None:
    shape, names = TASKS.find(item.name), item.attributes.keys() - {"Condition"}
    if not (shape and names and all(map(shape.attribute, names))) or names & {"Include", "Remove", "Update"}:
        return None
    if project.evaluation.items.items(item.name.lower()):
        return None
    message = f"Inside an ItemGroup, '{item.name}' is taken for an item, so the task does not run. Move it out."
    return Diagnostic(item.name_span, Severity.WARNING, Code.UNKNOWN_TASK, message)


@fact(loading_alone)
def _declared_tasks(context: Context[MSBuildProject]) -> set[str]:
    return {
        name for build in context.root.all_builds for each in build.project.documents for name in declared_tasks(each)
    }


def _unknown_task(context: Context[MSBuildProject], task: Element) -> Diagnostic | None:
    key = task.name.lower()
    if task.name in NOT_TASKS or TASKS.find(key):
        return None
    declared = _declared_tasks(context.root)
    if key.rpartition(".")[2] in declared or TASKS.find(key.rpartition(".")[2]):
        return None
    own = nearest(task.name, _own_tasks(context.project))
    meant = own if own and is_clear_typo(task.name, own) else likely_task(task.name)
    if meant is None:
        return _far_from_any(context, task, declared)
    # Other task libraries like to add to a built-in name, as in VCMessage or Copy2.
    is_extension = meant.lower() in key and key != meant.lower()
    if is_extension and (len(key) > len(meant) + 1 or not context.project.is_complete):
        return None
    message = f"No task named '{task.name}' is built in or declared by a UsingTask. Did you mean '{meant}'?"
    fix = rename_element(task, meant)
    is_typo = is_clear_typo(task.name, meant)
    return Diagnostic(task.name_span, Severity.WARNING, Code.UNKNOWN_TASK, message, (), [fix], True, is_typo)


def _own_tasks(project: MSBuildProject) -> list[str]:
    return sorted(each.key for file in project.index.own_documents for each in declared_tasks(file).values())


def _far_from_any(context: Context[MSBuildProject], task: Element, declared: set[str]) -> Diagnostic | None:
    project = context.project
    # A package may bring tasks along that only a restore shows.
    has_packages = project.is_sdk_style or any("PackageReference" in each.text for each in project.documents)
    knows_all = project.is_complete and not has_packages and not any(")" in each for each in declared)
    # So may a file that a wildcard is there to find.
    imports = (each.element for each in project.evaluation.imports if project.index.is_own(each.element))
    knows_all = knows_all and not any("*" in (each.get("Project") or "") for each in imports)
    looks_like_item = bool(task.attributes.keys() & {"Include", "Remove", "Update"})
    if looks_like_item and (project.is_complete or task.name.lower() in known_items()):
        message = (
            f"Outside an ItemGroup, '{task.name}' is taken for a task, which MSBuild will not find. Put it in one."
        )
    elif knows_all and not task.stray_text() and not has_optional_targets(context):
        advice = suggestion(
            task.name, (each.key for file in project.documents for each in declared_tasks(file).values())
        )
        advice = advice or " Declare it, or import the file that does."
        message = f"No task named '{task.name}' is built in or declared by a UsingTask.{advice}"
    else:
        return None
    return Diagnostic(
        task.name_span, Severity.WARNING, Code.UNKNOWN_TASK, message, depends_on_importer=not looks_like_item
    )


CHECK = ElementCheck(find)
