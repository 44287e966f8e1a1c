"""Text with `$(…)`, `@(…)` and `%(…)`, or a condition, evaluated at an event of a trace."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from targetlens.dialects.msbuild.expressions.condition_syntax import parse_condition
from targetlens.dialects.msbuild.expressions.conditions import holds
from targetlens.dialects.msbuild.expressions.errors import ExpressionError, MalformedError
from targetlens.dialects.msbuild.expressions.expansion import expand
from targetlens.dialects.msbuild.expressions.items import Item
from targetlens.dialects.msbuild.expressions.properties import mentioned_properties
from targetlens.dialects.msbuild.simulation.project_scope import ProjectScope
from targetlens.dialects.msbuild.simulation.shown_values import Expander, LazyItems, held
from targetlens.dialects.msbuild.simulation.writes import Writes
from targetlens.model.editor import CannotEvaluateError
from targetlens.model.trace import ElementReached, Event, ItemsChanged, Trace, Value
from targetlens.model.unknown import Unknown
from targetlens.simulation.file_changes import FileChanges, replay_until
from targetlens.simulation.state import State


def evaluate(text: str, trace: Trace, at: Event) -> Value:
    project = at.scope
    while not isinstance(project, ProjectScope):
        assert project.parent is not None
        project = project.parent
    state, evaluation = State.of(trace), project.evaluation
    values = state.properties(at.scope, at.index)
    values |= {key: value for key in mentioned_properties(text) if (value := state.value(key, at.scope, at.index))}
    batched = _batched_types(trace, at)

    def items(item_type: str) -> Sequence[Item]:
        found = state.items(item_type, at.scope, at.index)
        return found.source if isinstance(found, LazyItems) else ()

    def metadata(item_type: str, key: str) -> str:
        types = [item_type] if item_type else batched
        distinct = {item.value(key, evaluation.disk) for each in types for item in items(each)}
        if len(distinct) > 1 or not types:
            raise CannotEvaluateError(
                f"This metadata has a single value only inside a batch. Write @(Type->'%({key})')."
            )
        return distinct.pop() if distinct else ""

    scope = evaluation.scope(at.span.document).seeing(items, metadata)
    scope.properties = {name.lower(): held(value) for name, value in values.items()}
    scope.unsettled = _unsettled(project, trace, at)
    private = {name.lower() for name, value in values.items() if value.concealed is not None}
    expander = Expander(scope, private, project.private_items, batched)
    try:
        if not _is_condition(text):
            expand(text, scope)  # for its error, which the expander keeps to itself
            return expander.expanded(text)
        truth = holds(text, scope)
    except ExpressionError as error:
        raise CannotEvaluateError(f"MSBuild would fail: {str(error).removesuffix('.')}.") from None
    return Value(text, truth.reason) if isinstance(truth, Unknown) else Value(str(truth).lower())


def _is_condition(text: str) -> bool:
    """Raises `MalformedError` for what can only be meant as one."""
    try:
        return parse_condition(text).kind != "operand"
    except MalformedError:
        if text.lstrip().startswith("'") and "=" in text:
            raise
        return False


def _batched_types(trace: Trace, at: Event) -> list[str]:
    """The lists of which the event sees a share. Those are the first thing that a batch's scope is given."""
    if isinstance(at.scope, ProjectScope):
        return []
    found = []
    for event in (each for each in trace.events if each.scope is at.scope):
        if not isinstance(event, ItemsChanged):
            break
        found.append(event.name.lower())
    return found


def _unsettled(project: ProjectScope, trace: Trace, at: Event) -> Callable[[str], Unknown | None]:
    evaluation = project.evaluation
    changes: FileChanges[Unknown] = FileChanges(evaluation.disk.host, Trace())
    replay_until(changes, trace, at, Unknown)

    # What the SDK's tasks write is not recorded file by file.
    writes = Writes(evaluation.disk, evaluation.toolset, Trace())
    writes.add_output_folders(evaluation.properties, evaluation.disk)
    tasks = (each for each in trace.of(ElementReached) if each.is_task and each.status != "skip")
    if any(each.index < at.index and evaluation.toolset.is_library(each.span.path) for each in tasks):
        writes.note_anything("", is_library=True)
    return lambda path: writes.for_user(path) if (cause := changes.affecting(path)) is None else cause
