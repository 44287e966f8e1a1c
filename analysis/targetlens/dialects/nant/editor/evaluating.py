"""Text with `${…}`, or an expression without those marks, evaluated at an event of a trace."""

from __future__ import annotations

from targetlens.dialects.nant.expressions.evaluator import ExpressionError
from targetlens.dialects.nant.simulation.build import Build
from targetlens.dialects.nant.simulation.properties import Property
from targetlens.dialects.nant.simulation.run import Run
from targetlens.model.editor import CannotEvaluateError
from targetlens.model.trace import Event, FileEntered, TargetEntered, Trace, Value
from targetlens.model.unknown import Unknown
from targetlens.simulation.file_changes import replay_until
from targetlens.simulation.state import DYNAMIC, State

_READ_ONLY = Unknown("which properties are read-only, which the simulation does not record")


def evaluate(loaded: Build, text: str, trace: Trace, at: Event) -> Value:
    build = _build_at(loaded, trace, at)
    shown: list[str] = []
    try:
        value = build.expand(text if "${" in text else f"${{{text}}}", shown)
    except ExpressionError as error:
        raise CannotEvaluateError(error.message) from None
    return Value("".join(shown), value.reason if isinstance(value, Unknown) else "")


def _as_property(value: Value) -> Property:
    if value.unknown in ("", DYNAMIC):
        return Property(value.text, _READ_ONLY, is_dynamic=bool(value.unknown))
    cause = Unknown(value.unknown)
    return Property(cause, _READ_ONLY, absence=None if value.is_surely_set else cause)


def _build_at(loaded: Build, trace: Trace, at: Event) -> Build:
    state, path = State.of(trace), at.scope.project
    entry = next((each.span.document for each in trace.of(FileEntered) if each.span.path == path), loaded.entry)
    run = Run(loaded.sources, at.span, loaded.run.working_folder, Trace())
    run.is_extended = loaded.run.is_extended
    replay_until(run.changes, trace, at, Unknown)
    build = Build(run, loaded.sources, entry, at.scope.given)
    properties = state.properties(at.scope, at.index)
    build.properties.table.entries = {name: _as_property(value) for name, value in properties.items()}
    for doubt in state.doubts(at.scope, at.index):
        build.properties.open_prefixes.setdefault(doubt.prefix, Unknown(doubt.reason))
    under_way = [each for each in (at, *at.ancestors()) if isinstance(each, TargetEntered)]
    if under_way and under_way[0].scope.project == path:
        build.current_target = under_way[0].request.name
    if entry is not loaded.entry or build.current_target is None:
        build.gap = Unknown("which targets are defined by then")
        return build
    build.definitions, build.gap = loaded.definitions, loaded.gap
    for entered, step in trace.steps().items():
        if entered.index < at.index and step.project == path and entered not in under_way:
            unsure = Unknown(f"whether '{step.name}' has run")
            build.executed.entries[step.name] = True if step.status == "run" else unsure
    return build
