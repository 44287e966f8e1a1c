"""Sorting targets and following them, into the steps of a plan."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from targetlens import limits
from targetlens.dialects.ant.expressions.values import (
    FALSE_WORDS,
    TRUE_WORDS,
    ExpansionError,
    Premise,
    Private,
    Truth,
    Unsure,
    expand,
    negate,
    shown,
)
from targetlens.dialects.ant.loading.table import AntTarget, Table
from targetlens.dialects.ant.simulation import conditions, interpreter
from targetlens.dialects.ant.simulation.build import Build, BuildError, ExhaustedError
from targetlens.dialects.ant.simulation.loading import INVOKED_TARGETS
from targetlens.model import Code, Related, StepStatus
from targetlens.model.trace import ElementReached, Event, Failed, TargetEntered, TargetRequested
from targetlens.simulation import sorting, trampoline
from targetlens.simulation.trampoline import Routine
from targetlens.spelling import suggestion
from targetlens.syntax import Span


def simulate(build: Build, request: Sequence[str] | None, span: Span) -> None:
    """`span` is where to report a request that names no target."""
    failure = build.failure()
    if failure:
        build.run.trace.add(Failed(None, build.scope, failure))
    elif request is not None:
        _run_request(build, request, span)


def _run_request(build: Build, request: Sequence[str], span: Span) -> None:
    names = request or ([build.default] if build.default else [])
    if not request and build.entry.root:
        span = build.entry.root.value_span("default")
    build.properties.force(INVOKED_TARGETS, ",".join(names))
    try:
        for name in names:
            trampoline.run(run_targets(build, [name], "requested" if request else "the default target", span))
    except limits.LimitError as cause:
        build.run.trace.add(Failed(None, build.scope, ExhaustedError(span, cause).diagnostic))
    except ExhaustedError as stop:
        build.run.trace.add(Failed(None, build.scope, stop.diagnostic))
    except BuildError as stop:
        build.run.trace.add(Failed(stop.event, stop.event.scope if stop.event else build.scope, stop.diagnostic))


def sort(build: Build, names: Sequence[str], span: Span) -> list[sorting.Visit]:
    table = build.table

    def lookup(name: str) -> Sequence[str] | None:
        # The empty name is that of the tasks at the top level.
        return table.dependencies.get(name, None if build.gap is None and name else ())

    result = sorting.sort(names, () if table.is_sound else table.targets, lookup)
    if result.missing:
        name, holder = result.missing
        user = f", which '{holder}' depends on," if holder else ""
        message = f"The target '{shown(name, span.text)}'{user} does not exist.{suggestion(name, table.targets)}"
        raise BuildError(table.edge(holder, name) if holder else span, Code.MISSING_TARGET, message)
    if result.loop:
        raise _cycle(table, result.loop)
    if table.crashes:
        raise BuildError.of(table.crashes[0])
    table.is_sound = True
    build.run.charge(len(result.order) // 4)
    return result.order


def _cycle(table: Table, loop: list[str]) -> BuildError:
    edges = pairwise(loop)
    related = [Related(table.edge(holder, name), f"'{holder}' depends on '{name}'") for holder, name in edges]
    return BuildError(related[-1].span, Code.CYCLE, sorting.spell_cycle(loop), related)


def run_targets(build: Build, names: Sequence[str], why: str, span: Span) -> Routine[None]:
    """One sort, and the run that follows it. `why` is the reason of the targets that were asked for."""
    targets, trace = build.table.targets, build.run.trace

    def request(visit: sorting.Visit, parent: Event | None) -> TargetRequested:
        name, cause = visit
        place = targets[name].name_span if name in targets else build.table.edge(cause, name) if cause else span
        reason = why if cause is None else _relation(targets[cause], name)
        return TargetRequested(parent, build.scope, place, name, reason, build.depth)

    order = sort(build, names, span)
    requests = sorting.Requests(trace, order, request)
    for name, _ in order:
        if target := targets.get(name):
            yield _run_target(build, target, requests.of(name))
        elif build.gap is not None and name:
            detail = f"it is in no file that was read, so it depends on {build.gap.reason}"
            trace.add(TargetEntered(requests.of(name), "maybe", detail))
            build.properties.doubt("", f"what '{name}' may set")
            build.run.write_anywhere(f"'{name}'")


def _relation(holder: AntTarget, name: str) -> str:
    if holder.kind == "extension-point" and name.removeprefix(holder.list_prefix) not in holder.definition.depends:
        return f"extends '{holder.name}'"
    return f"dependency of '{holder.name}'"


def _run_target(build: Build, target: AntTarget, request: TargetRequested) -> Routine[None]:
    verdicts: list[tuple[Truth, str]] = []
    trace = build.run.trace
    reached = trace.add(ElementReached(request, build.scope, target.element, False)) if trace.is_detailed else None
    with trace.under(reached or request):
        for key in ("if", "unless"):
            if key in target.definition.attributes and not (verdicts and verdicts[0][0] is False):
                verdicts += _condition(build, target, key)
    allowed = conditions.all_of(verdict for verdict, _ in verdicts)
    status: StepStatus
    if allowed is False:
        status, detail = "skip", f"skipped: {verdicts[-1][1]}"
    elif isinstance(allowed, Unsure):
        status, detail = "maybe", next(text for verdict, text in verdicts if verdict is allowed)
    elif build.run.doubts:
        status, detail = "maybe", f"the call depends on {build.run.doubts[-1].reason}"
    else:
        status, detail = "run", " and ".join(text for _, text in verdicts)
    if reached:
        reached.status, reached.detail = status, detail
    entered = trace.add(TargetEntered(request, status, detail))
    if allowed is not False and (tasks := target.definition.tasks):
        outer, build.holder = build.holder, target
        try:
            with trace.under(entered):
                yield interpreter.when(build, allowed, interpreter.scoped(build, tasks), _premise(build, target))
        finally:
            build.holder = outer


def _premise(build: Build, target: AntTarget) -> Premise | None:
    """For a target that runs just if one name is set, or just if it is not."""
    tests = [(key, text) for key in ("if", "unless") if (text := target.definition.attributes.get(key))]
    if len(tests) != 1 or "$" in tests[0][1]:
        return None
    return Premise(build.properties.question(tests[0][1]), tests[0][0] == "if")


def _condition(build: Build, target: AntTarget, key: str) -> list[tuple[Truth, str]]:
    """Whether `if` or `unless` lets the target run, and why; nothing if it is empty."""
    written = target.definition.attributes[key]
    try:
        test = expand(written, build.lookup)
    except ExpansionError as problem:
        raise BuildError(target.element.value_span(key), Code.INVALID_EXPRESSION, str(problem)) from None
    if test == "":
        return []
    holds, attribute = build.properties.holds(test), f'{key}="{written}"'
    if isinstance(holds, Unsure):
        text = f"{attribute} depends on {holds.reason}"
    elif isinstance(test, str) and test.lower() in (*TRUE_WORDS, *FALSE_WORDS):
        text = f"{attribute} is {str(holds).lower()}"
    elif test == written and "${" not in written:
        text = f"{attribute}, which is {_setting(build, written)}"
    elif test == written:
        text = f"{attribute}, whose property is not set"
    else:
        text = f"{attribute} names '{shown(test, written)}', which is {_setting(build, str(test))}"
    return [(holds if key == "if" else negate(holds), text)]


def _setting(build: Build, name: str) -> str:
    """Only whether it is set counts, which surprises most where its value says no."""
    value = build.properties.get(name)
    if isinstance(value, str) and not isinstance(value, Private) and value.lower() in (*FALSE_WORDS, "", "0"):
        return f"set to '{value}' (any value counts as set)"
    return "not set" if value is None else "set"
