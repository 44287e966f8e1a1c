"""A task that neither Ant nor the project defines."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from targetlens.dialects.ant.data.vocabulary import BUILT_IN, CONTRIB_TASKS
from targetlens.dialects.ant.loading.tasks import Task
from targetlens.dialects.ant.project import AntProject
from targetlens.dialects.ant.rules.walk import knows_all_tasks, visits
from targetlens.limits import LimitError
from targetlens.model import Code, Diagnostic, Related, Severity
from targetlens.model.checks import BuildCheck, Check, ElementCheck
from targetlens.model.trace import ElementReached
from targetlens.rules.context import Context, fact, loading_alone
from targetlens.rules.suggestions import rename_element
from targetlens.spelling import did_you_mean, is_mistyped, nearest
from targetlens.syntax import Element

_KNOWN = (*sorted(BUILT_IN), "target", "extension-point")
_FOLDERS_ABOVE = 6
_NOT_YET = "its <taskdef> has not run yet. Move that to the top of the file, or depend on its target."
_NOT_LISTED = "antcontrib.properties lacks it. Load net/sf/antcontrib/antlib.xml instead."


def _find(context: Context[AntProject], element: Element) -> Iterator[Diagnostic]:
    defined = context.project.catalog.defined
    for visit in visits(context, element):
        task = visit.task
        if not (visit.is_built_in or task.name in defined or ":" in task.name) and task.element.name == task.name:
            # No library and no importer has a task of such a name.
            is_typo = task.name not in CONTRIB_TASKS and is_mistyped(task.name, _nearest_task(task.name) or "")
            if is_typo or knows_all_tasks(context.project):
                yield from (each._replace(depends_on_importer=not is_typo) for each in _unknown_task(context, task))


@lru_cache(maxsize=512)
def _nearest_task(name: str) -> str | None:
    return nearest(name, _KNOWN)


@fact(loading_alone)
def _may_get_more_tasks(context: Context[AntProject]) -> bool:
    """From an import that is switched off, or from a build in a folder above, since a sub-build inherits tasks."""
    project = context.project
    if project.record.has_variable_imports or project.record.may_gain_targets:
        return True
    sources, folder = project.sources, project.sources.folder_of(project.entry.path)
    for _ in range(_FOLDERS_ABOVE):
        path, folder = sources.absolute("build.xml", folder), sources.folder_of(folder)
        with suppress(OSError, LimitError):
            text = "" if path == project.entry.path else sources.document(path, project.entry.policy).text
            if "<ant" in text.replace("<antcall", "") or "<subant" in text:
                return True
    return False


def _unknown_task(context: Context[AntProject], task: Task) -> Iterator[Diagnostic]:
    catalog, element = context.project.catalog, task.element
    loads_contrib = any("antcontrib" in each.attributes.get("resource", "") for each in catalog.definers)
    near = None if task.name in CONTRIB_TASKS else _nearest_task(task.name) or nearest(task.name, catalog.defined)
    if not near and (loads_contrib or _may_get_more_tasks(context)):
        return
    if task.name in CONTRIB_TASKS:
        message = (
            f"{task.label} is a task of Ant-Contrib, which this project does not load, so Ant fails here. "
            'Add <taskdef resource="net/sf/antcontrib/antlib.xml"/> above it.'
        )
    else:
        advice = did_you_mean(near) or " Define it with <taskdef> or <macrodef>, or move it into the task it is for."
        message = f"Ant has no task named '{task.name}', and this project defines none.{advice}"
    fixes = [rename_element(element, near)] if near else []
    yield Diagnostic(element.name_span, Severity.WARNING, Code.UNKNOWN_TASK, message, (), fixes, True)


def _find_unloaded(context: Context[AntProject]) -> Iterator[Diagnostic]:
    """A task of Ant-Contrib that a build comes to before any <taskdef> that brings it."""
    project, defined = context.project, context.project.catalog.defined
    loaders = {each.element: each.attributes.get("resource", "") for each in project.catalog.definers}
    loaders = {element: resource for element, resource in loaders.items() if "antcontrib" in resource}
    if not loaders or not knows_all_tasks(project) or _may_get_more_tasks(context):
        return
    failures: dict[Element, str] = {}
    for request, trace in context.traces():
        start = project.find(request[0]) if request else None
        if start and not project.description(start):
            continue
        loaded: list[str] = []
        for event in trace.of(ElementReached):
            name = event.element.name
            if event.element in loaders:
                loaded.append(loaders[event.element])
            elif event.is_task and event.status != "skip" and name in CONTRIB_TASKS and name not in defined:
                if not loaded:
                    failures[event.element] = _NOT_YET
                elif name == "for" and all(each.endswith("antcontrib.properties") for each in loaded):
                    failures[event.element] = _NOT_LISTED
                else:
                    continue
                break
    for element, why in failures.items():
        message = f"<{element.name}> is a task of Ant-Contrib, and Ant fails on it: {why}"
        related = [Related(next(iter(loaders)).name_span, "Ant-Contrib is loaded here")]
        yield Diagnostic(element.name_span, Severity.WARNING, Code.UNKNOWN_TASK, message, related, (), True)


CHECKS: list[Check] = [ElementCheck(_find), BuildCheck(_find_unloaded)]
