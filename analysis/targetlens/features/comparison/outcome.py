"""What one trace says that a build does, without where any of it is written."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

from targetlens.features.comparison.changes import Text
from targetlens.features.comparison.edits import Place, place_of
from targetlens.features.values.journal import build_of
from targetlens.features.values.tasks import Task, tasks_of
from targetlens.model.project import Project
from targetlens.model.trace import (
    ElementReached,
    Event,
    Item,
    ItemsChanged,
    PropertySet,
    TargetEntered,
    Trace,
    Value,
)
from targetlens.simulation.state import State
from targetlens.syntax import Span
from targetlens.syntax.spans import is_generated_place


class Fact(NamedTuple):
    """An item with its metadata, or a task with its parameters. `spans` are of what makes it so."""

    name: Text
    parts: tuple[Text, ...]
    spans: Sequence[Span]


class Setting(NamedTuple):
    """A property's value after loading, or each value that a target gives it."""

    name: str
    values: list[Text]
    spans: list[Span]


class Work:
    """What loading does, or the user's own lines in one target. The tables are by the key of a name."""

    def __init__(self) -> None:
        self.properties: dict[str, Setting] = {}
        self.items: dict[str, tuple[str, list[Fact]]] = {}
        self.tasks: list[Fact] = []


def loading_of(project: Project, trace: Trace) -> Work:
    """From a trace that only loads."""
    work = Work()
    if not trace.events:
        return work
    scope, state, end = build_of(trace.events[0].scope), State(trace), len(trace.events)
    writes: dict[str, list[Span]] = {}
    for write in trace.of(PropertySet):
        writes.setdefault(scope.key(write.name), []).append(write.span)
    for name, value in state.properties(scope, end).items():
        is_unset = project.dialect.arrangement.is_empty_unset and value.known == ""
        if not (is_unset or _says_where(project, name)):
            work.properties[scope.key(name)] = Setting(name, [Text.of(value)], [])
    for key, spans in writes.items():
        work.properties.setdefault(key, Setting("", [], [])).spans.extend(spans)
    for name in state.item_names(scope, end):
        work.items[scope.key(name)] = name, [_item(each, "", each.span) for each in state.items(name, scope, end)]
    naming = project.dialect.arrangement.naming_attribute
    tasks = sorted(_own_tasks(project, trace), key=lambda each: each.event.element.get(naming) or "")
    work.tasks = [_task(each) for each in tasks if each.step is None]
    return work


def work_of_targets(project: Project, trace: Trace) -> dict[str, Work]:
    """By the name of each target whose body may run."""
    found: dict[str, Work] = {}
    steps: dict[Event | None, TargetEntered | None] = {}

    def work_in(step: TargetEntered | None) -> Work:
        if step is None:
            return Work()
        target = project.find(step.request.name)
        return found.setdefault(target.name if target else step.request.name, Work())

    for event in trace.own_events:
        step = steps[event] = event if type(event) is TargetEntered else steps.get(event.parent)
        if type(event) is TargetEntered and event.status in ("run", "maybe"):
            work_in(event)
        elif (
            type(event) not in (PropertySet, ItemsChanged)
            or step is None
            or build_of(step.scope) is not build_of(event.scope)
            or project.is_library(event.span.path)
        ):
            continue
        elif type(event) is PropertySet and event.effect == "set" and not _says_where(project, event.name):
            setting = work_in(step).properties.setdefault(event.scope.key(event.name), Setting(event.name, [], []))
            setting.values.append(Text.of(event.value) if event.value else Text.plain(""))
            setting.spans.append(event.span)
        elif type(event) is ItemsChanged and event.effect in ("add", "remove", "update"):
            _, facts = work_in(step).items.setdefault(event.scope.key(event.name), (event.name, []))
            verb = "" if event.effect == "add" else f"{event.effect} "
            facts += (_item(each, verb, event.span) for each in event.changed)
    for task in _own_tasks(project, trace):
        work_in(task.step).tasks.append(_task(task))
    return found


def evaluated_places(project: Project, trace: Trace, among: set[Place]) -> Iterator[tuple[Place, str]]:
    """Each with why its effect is not known, or with nothing if it is."""
    structure = project.dialect.arrangement.structure
    for event in trace.own_events:
        if type(event) is ElementReached and event.is_task:
            top = event.element.top
            if top in among and top is not event.element and top.local_name in structure:
                # The body of a macro runs, so the declarations of its parameters have had their effect.
                yield from ((each, "") for each in top.children if not each.children)
        if type(event) is ElementReached and event.element in among:
            if event.status == "skip":
                yield event.element, event.detail or "it is skipped"
            elif event.is_task and event.element.local_name not in structure:
                yield event.element, ""
            else:
                unknown = next((each.unknown for each in event.parameters.values() if _is_unknown(each)), "")
                yield event.element, unknown and f"it depends on {unknown}"
        elif type(event) is TargetEntered and (place := place_of(event.span)) and place in among:
            yield (
                place,
                {"skip": event.detail or "it is skipped", "up-to-date": "it is up to date"}.get(event.status, ""),
            )


def _is_unknown(value: Value) -> bool:
    return bool(value.unknown) and value.concealed is None


def _says_where(project: Project, name: str) -> bool:
    return re.fullmatch(project.dialect.arrangement.place_properties, name) is not None


def _own_tasks(project: Project, trace: Trace) -> list[Task]:
    """Those that do something themselves. A macro's call does what the tasks of its body do."""
    tasks, structure = list(tasks_of(trace)), project.dialect.arrangement.structure
    calls = {
        parent
        for each in tasks
        if isinstance(parent := each.event.parent, ElementReached)
        and parent.element not in each.event.element.ancestors()
    }
    return [
        each
        for each in tasks
        if each.event.status in ("run", "maybe")
        and each.event not in calls
        and each.event.element.local_name not in structure
        and not (project.is_library(each.event.span.path) or is_generated_place(each.event.span))
    ]


def _task(task: Task) -> Fact:
    event = task.event
    nested = [each for each, _ in task.nested if each.status != "skip"]
    inner = (Text.joined([Text.plain(f"<{_path(each, event)}"), *_pairs(each.parameters)]) for each in nested)
    parts = (*_pairs(event.parameters), *(Text.joined([each, Text.plain(">")], "") for each in inner))
    callers = (each for each in event.ancestors() if isinstance(each, ElementReached) and each.is_task)
    events = (event, *nested, *callers)
    return Fact(Text.plain(event.element.name), parts, [each.span for each in events])


def _path(nested: ElementReached, task: ElementReached) -> str:
    """As in `fileset/include`."""
    above = takewhile(lambda each: each is not task, nested.ancestors())
    return "/".join(reversed([each.element.name for each in (nested, *above) if isinstance(each, ElementReached)]))


def _item(item: Item, verb: str, span: Span | None) -> Fact:
    doubt = [Text("(maybe)", "(maybe)", item.doubt)] if item.doubt else []
    return Fact(Text.of(item.identity, verb), (*_pairs(item.metadata), *doubt), [span] if span else [])


def _pairs(values: Mapping[str, Value]) -> Iterator[Text]:
    return (Text.of(values[name], '"' if name == "#text" else f'{name}="', '"') for name in sorted(values))
