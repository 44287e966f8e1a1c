"""Following tasks, one after another."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable

from targetlens import limits
from targetlens.dialects.ant.expressions.values import Premise, Truth, Unsure, likely, negate, shown
from targetlens.dialects.ant.loading import macros
from targetlens.dialects.ant.loading.macros import contrib_name
from targetlens.dialects.ant.loading.tasks import Task
from targetlens.dialects.ant.simulation import conditions, effects, refusals, setters
from targetlens.dialects.ant.simulation.build import Build, BuildError, ExhaustedError
from targetlens.model import Code, Severity
from targetlens.model.trace import BranchAssumed, ElementReached, StepRevised, TargetEntered
from targetlens.simulation.trampoline import Routine, within

_HOLDERS = ("sequential", "parallel", "retry", "macrodef", "presetdef")
_CONTRIB_HOLDERS = ("if", "for", "trycatch", "switch")

Handler = Callable[[Build, Task], Routine[None] | None]


def perform(build: Build, tasks: Iterable[Task], goes_on: bool = False) -> Routine[None]:
    """With `goes_on`, a task that fails is reported, and loading goes on with the next."""
    trace = build.run.trace
    outer = trace.current
    for task in tasks:
        event = None
        try:
            build.run.charge(1)
            if build.recorder:
                trace.current = event = build.recorder.reach(task)
            allowed = build.allows(task) if task.is_guarded else True
            if event:
                _describe(build, event, task, allowed)
            if allowed is True:
                if problem := refusals.refusal(build, task):
                    if not goes_on:
                        raise BuildError.of(problem)
                    # The task is followed all the same, or the editor would miss all that it defines.
                    build.report(problem)
                if routine := start(build, task):
                    yield routine
            elif isinstance(allowed, Unsure):
                yield doubtfully(build, allowed, _started(build, task))
            else:
                note_skipped(build, task)
        except limits.LimitError as cause:
            raise ExhaustedError(task.span(), cause) from None
        except BuildError as failure:
            failure.event = failure.event or event
            if not goes_on:
                raise
            (build.fail_for_now if failure.is_for_now else build.report)(failure.diagnostic)
        finally:
            trace.current = outer


def _describe(build: Build, event: ElementReached, task: Task, allowed: Truth) -> None:
    doubt = allowed if isinstance(allowed, Unsure) else build.run.doubts[-1] if build.run.doubts else None
    if allowed is False:
        event.status, event.detail = "skip", "its 'if:' or 'unless:' attribute says so"
    elif doubt is not None:
        event.status, event.detail = "maybe", f"it depends on {doubt.reason}"
    if build.recorder and allowed is not False:
        # What is inside these comes later, as tasks.
        holds_tasks = task.name in _HOLDERS or isinstance(build.defined.get(task.name), macros.Macro)
        holds_tasks = holds_tasks or contrib_name(task, build.defined) in _CONTRIB_HOLDERS
        build.recorder.configure(event, task, with_nested=not holds_tasks)


def note_skipped(build: Build, task: Task) -> None:
    if build.record and any(
        each.name in ("import", "include") and "name" not in each.attributes for each in task.walk()
    ):
        build.record.may_gain_targets = True


def _started(build: Build, task: Task) -> Routine[None]:
    if routine := start(build, task):
        yield routine


def start(build: Build, task: Task) -> Routine[None] | None:
    """Do what can be done at once, and return the rest."""
    defined = build.defined.get(task.name)
    if isinstance(defined, macros.Preset):
        task, defined = defined.apply(task), defined.base
    if isinstance(defined, macros.Macro):
        return _use_macro(build, task, defined)
    if defined is None and (handler := _HANDLERS.get(task.name)):
        return handler(build, task)
    return build.run.library.start_other(build, task, defined is None)


def doubtfully(build: Build, doubt: Unsure, routine: Routine[None], premise: Premise | None = None) -> Routine[None]:
    """Follow what may or may not happen. Its steps are `maybe`, and its failure is not the build's."""
    build.run.doubts.append(doubt)
    mark, trace = build.properties.watch(), build.run.trace
    moment = build.run.changes.moment
    if trace.is_detailed and (parent := trace.current):
        routine = within(trace, trace.add(BranchAssumed(parent, build.scope, parent.span, doubt.reason)), routine)
    try:
        yield routine
    except BuildError as failure:
        if build.holder is None:
            build.report(failure.diagnostic._replace(severity=Severity.WARNING))
    finally:
        build.run.doubts.pop()
        build.properties.weaken(mark, doubt.reason, premise)
        build.run.changes.forget_since(moment)


def when(build: Build, truth: Truth, routine: Routine[None], premise: Premise | None = None) -> Routine[None]:
    if truth is not False:
        yield routine if truth is True else doubtfully(build, truth, routine, premise)


def scoped(build: Build, tasks: Iterable[Task], goes_on: bool = False) -> Routine[None]:
    build.properties.enter_scope()
    try:
        yield perform(build, tasks, goes_on)
    finally:
        build.properties.leave_scope()


def nested(build: Build, key: Hashable, routine: Routine[None]) -> Routine[None]:
    """Enter a macro or a call, unless that is a recursion which something unknown may have ended by now."""
    run = build.run
    earlier = run.active.get(key)
    if earlier is not None and earlier < len(run.doubts):
        return
    if run.nesting >= limits.CALLS:
        raise limits.LimitError(f"calls or macros are nested {limits.CALLS:,} deep, so they probably never end")
    run.active.setdefault(key, len(run.doubts))
    run.nesting += 1
    try:
        yield routine
    finally:
        run.nesting -= 1
        if earlier is None:
            del run.active[key]


def _use_macro(build: Build, task: Task, macro: macros.Macro) -> Routine[None]:
    if complaint := macro.complaint(task):
        raise BuildError.of(complaint)
    body = macro.instantiate(task, lambda name: build.as_argument(build.text(task, name)), build.run.charge)
    return nested(build, macro.task.element, scoped(build, body))


def _define(build: Build, task: Task) -> None:
    name, namespace = likely(build.get(task, "name")), likely(build.get(task, "uri"))
    defined = macros.define(task, name, namespace or "", build.defined) if name else None
    if isinstance(defined, macros.Macro):
        for key, declared in defined.attributes.items():
            default = build.text(declared, "default")
            defined.defaults[key] = default if isinstance(default, str) else defined.defaults[key]
    if name and build.holder is None and not namespace and (use := build.undefined_uses.pop(name, None)):
        build.report(refusals.used_too_early(use, task))
    build.run.libraries.update((likely(build.get(task, key)) or "").lower() for key in ("classname", "resource"))
    build.run.may_have_antlibs = build.run.may_have_antlibs or bool(
        task.attributes.keys() & {"uri", "resource", "file"}
    )
    if flaw := macros.flaw(task):
        raise BuildError.of(flaw)


def _fail(build: Build, task: Task) -> None:
    if tests := task.nested("condition"):
        if task.attributes.keys() & {"if", "unless"} or sum(not each.is_guarded for each in tests) > 1:
            rule = f"{task.label} takes either one nested <condition>, or 'if' and 'unless'."
            raise BuildError(task.span(), Code.INVALID_ELEMENT, rule)
        fails = conditions.only_test(build, tests[0])
    else:
        given = {key: value for key in ("if", "unless") if (value := build.text(task, key)) != ""}
        verdicts = {key: build.properties.holds(test) for key, test in given.items()}
        fails = conditions.all_of(each if key == "if" else negate(each) for key, each in verdicts.items())
    message = build.expand(task.attributes.get("message", "") + task.text, task, "message")
    if fails is True:
        text = " ".join(shown(message, task.written("message") + task.element.text).split())
        if "\0" in text or type(task.attributes.get("message", "")) is not str or type(task.text) is not str:
            text = " ".join((task.written("message") + task.element.text).split())
        because = "".join(f' {key}="{task.written(key)}"' for key in ("if", "unless") if key in task.attributes)
        where = f" in '{build.holder.name}'" if build.holder else " while loading"
        raise BuildError(
            task.span(), Code.BUILD_FAILS, f"<fail{because}> stops the build{where}{': ' + text if text else '.'}"
        )


def _uptodate(build: Build, task: Task) -> None:
    if not conditions.is_never_built(build, task):
        effects.pass_over(build, task)


def _retry(build: Build, task: Task) -> Routine[None]:
    count = likely(build.text(task, "retrycount", "1")) or ""
    for _ in range(int(count) if count.isdecimal() and len(count) < 10 else 0):
        try:
            yield perform(build, task.children)
        except BuildError:
            continue
        return
    yield perform(build, task.children)


def _parallel(build: Build, task: Task) -> Routine[None]:
    trace = build.run.trace
    first, callers = len(trace.events), 0
    for child in task.children:
        before, moment = len(trace.events), build.run.changes.moment
        yield scoped(build, child.children if child.tag == "daemons" else [child])
        build.run.changes.forget_since(moment)
        callers += bool(trace.of(TargetEntered, before))
    note = f"its place depends on the threads of {build.where(task)}"
    for entered, step in trace.steps(first).items() if callers > 1 else ():
        if step.status == "run":
            trace.add(StepRevised(entered, "maybe", "; ".join(filter(None, [entered.detail, note]))))


_HANDLERS: dict[str, Handler] = {
    "available": setters.set_if_available,
    "basename": setters.set_basename,
    "condition": setters.set_by_condition,
    "dirname": setters.set_dirname,
    "fail": _fail,
    "loadproperties": setters.load_properties,
    "local": setters.declare_local,
    "parallel": _parallel,
    "property": setters.set_property,
    "retry": _retry,
    "sequential": lambda build, task: scoped(build, task.children),
    "uptodate": _uptodate,
    **dict.fromkeys(macros.DEFINERS, _define),
}
