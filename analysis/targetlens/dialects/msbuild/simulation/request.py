"""One request to one instance: the stack on which targets wait for their dependencies and hooks."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from targetlens.dialects.msbuild.expressions.expansion import expand_names
from targetlens.dialects.msbuild.expressions.holes import FAILED, HOLE, NOT_READ, first_hole, hole, reason_of
from targetlens.dialects.msbuild.loading.evaluation import TargetDefinition
from targetlens.dialects.msbuild.loading.problems import BuildError, doubt_under, read
from targetlens.dialects.msbuild.simulation.build import Build, ProjectInstance, TargetOutcome, TargetResult
from targetlens.dialects.msbuild.simulation.entry import Phase, TargetEntry, Why, false_condition
from targetlens.dialects.msbuild.simulation.target import carry_out, list_once
from targetlens.model import Code, Diagnostic, Severity
from targetlens.simulation.trampoline import Routine
from targetlens.syntax import Element

# A target that may have run is walked again, as things may have changed. A ladder of them must not take for ever.
_MOST_DOUBTFUL_VISITS = 4
_WORK_FOR_A_VISIT = 6


class BuildRequest:
    def __init__(self, build: Build, instance: ProjectInstance, outer: BuildRequest | None = None) -> None:
        """`outer` is the request that waits for this one."""
        self._outer = outer
        self._keys: list[str] = []
        self.build = build
        self.instance = instance
        self.has_failed = False
        self._evaluation = instance.evaluation
        self._stack: list[TargetEntry] = []
        # By key, how many entries are on the stack; and how many of them have begun, which are the top's ancestors.
        self._waiting: dict[str, int] = {}
        self._begun: dict[str, int] = {}

    def serve(
        self,
        names: Sequence[str],
        caller: TargetEntry | None = None,
        task: Element | None = None,
        doubt: str = "",
        skips_missing: bool = False,
    ) -> Routine[list[TargetEntry]]:
        """Returns the entries that were asked for, less the initial ones. Raises `BuildError`."""
        evaluation, instance = self._evaluation, self.instance
        wanted: list[tuple[str, Why, Element | None]]
        if names:
            wanted = [(name, Why.REQUESTED, None) for name in names]
        elif evaluation.default_targets:
            wanted = [(name, Why.DEFAULT, root) for name, root in evaluation.default_targets]
        else:
            why = Why.FIRST if evaluation.definitions and evaluation.is_complete else Why.DEFAULT
            wanted = [(name, why, None) for name in evaluation.defaults]
        if caller:
            wanted = [(name, Why.BUILT, task) for name, _, _ in wanted]
        asked = [TargetEntry(name, instance, why, caller, element, doubt) for name, why, element in wanted]
        initial = [
            TargetEntry(name, instance, Why.INITIAL, caller, root, doubt) for name, root in evaluation.initial_targets
        ]
        loose = [
            TargetEntry(key, instance, Why.LOOSE_HOOK, caller, None, first_hole(anchor))
            for (key, _), anchor in evaluation.unknown_anchors.items()
        ]
        for entry in initial + loose:
            entry.depth += bool(caller)
        if not asked and not initial and evaluation.is_complete and not doubt:
            span = TargetEntry("", instance, Why.FIRST, None, None).place
            raise BuildError(Diagnostic(span, Severity.ERROR, Code.MISSING_TARGET, "The project has no target to run."))
        if skips_missing and evaluation.is_complete:
            initial, asked = (
                [each for each in part if each.definition or HOLE in each.name] for part in (initial, asked)
            )
        self._keys = sorted(name.lower() for name in names)
        twin = self._waiting_twin() if not doubt and evaluation.is_complete else None
        # If every target has a result, MSBuild answers from its cache and does not mind.
        if twin and any(twin._waiting.get(each.key) and not instance.result(each.key).is_finished for each in asked):
            raise BuildError(min(asked, key=lambda each: len(each.loop())).cycle())
        yield self._run(loose + initial + asked, None)
        return asked

    def _waiting_twin(self) -> BuildRequest | None:
        """The very same request, if it waits for this one. MSBuild refuses that even if no target would run twice."""
        outer = self._outer
        while outer and not (outer.instance is self.instance and outer._keys == self._keys):
            outer = outer._outer
        return outer

    def call(self, name: str, caller: TargetEntry, task: Element, doubt: str) -> Routine[None]:
        """Runs one target on this same stack, until the caller is on top again. Raises `BuildError`."""
        yield self._run([TargetEntry(name, self.instance, Why.CALLED, caller, task, doubt)], caller)

    def _run(self, entries: list[TargetEntry], parent: TargetEntry | None) -> Routine[None]:
        stack = self._stack
        floor = len(stack)
        try:
            self._push(entries, parent)
            while len(stack) > floor:
                entry = stack[-1]
                result = self.instance.result(entry.key)
                if result.is_finished and entry.phase in (Phase.NEW, Phase.READY):
                    self._pop()
                    if result.halts and not entry.doubt:
                        self._unwind(entry)
                elif entry.phase is Phase.NEW:
                    self._begin(entry, result)
                elif entry.phase is Phase.READY:
                    entry.has_begun = True
                    self.instance.running.add(entry.key)
                    yield carry_out(self, entry, result)
                    entry.phase = Phase.FAILING if entry.halts else Phase.DONE
                elif entry.phase is Phase.FAILING:
                    self._fail(entry)
                else:
                    self._finish(entry, result)
                if self._evaluation.items.limit:
                    raise BuildError(self._evaluation.items.limit.diagnostic)
        except BuildError:
            while len(stack) > floor:
                self._pop()
            raise

    # The stack

    def _push(self, entries: list[TargetEntry], parent: TargetEntry | None, is_rescue: bool = False) -> None:
        """Checks the whole list for a cycle, and then puts its first entry on top."""
        kept = []
        for entry in entries:
            closes_loop = entry.key in self.instance.running or (
                entry.why is not Why.AFTER and self._begun.get(entry.key) and HOLE not in entry.key
            )
            if not closes_loop:
                kept.append(entry)
            elif not entry.doubt and (self._evaluation.is_complete or all(each.is_literal for each in entry.loop())):
                raise BuildError(entry.cycle())
        for entry in reversed(kept):
            entry.parent, entry.is_rescue = parent, is_rescue
            self._stack.append(entry)
            self._waiting[entry.key] = self._waiting.get(entry.key, 0) + 1

    def _pop(self) -> None:
        entry = self._stack.pop()
        self._waiting[entry.key] -= 1
        if entry.phase is not Phase.NEW:
            self._begun[entry.key] -= 1
        if entry.has_begun:
            self.instance.running.discard(entry.key)

    def _unwind(self, entry: TargetEntry) -> None:
        stack, parent = self._stack, entry.parent
        while stack and stack[-1] is not parent and not stack[-1].is_rescue:
            self._pop()
        if parent is None:
            self.has_failed = True
        elif parent.phase is Phase.READY and not parent.has_begun:
            parent.phase = Phase.FAILING
        elif parent.outcome is TargetOutcome.SKIPPED:
            parent.halts = True

    # The phases

    def _begin(self, entry: TargetEntry, result: TargetResult) -> None:
        definition, trace = entry.definition, self.build.trace
        if trace.is_detailed:
            trace.current = entry.recorded(trace)
        if definition is None and not self._may_exist(entry):
            raise BuildError(entry.missing_target())
        result.doubtful_visits += bool(entry.doubt)
        if (entry.doubt and result.doubtful_visits > _MOST_DOUBTFUL_VISITS) or self._is_in_endless_ring(entry):
            result.condition_doubt, result.brought_in = entry.doubt or result.condition_doubt, set()
            self._pop()
            return
        after = self._hooks(entry, Why.AFTER)
        before = self._hooks(entry, Why.BEFORE)
        # They go beneath the entry, but are checked before its condition is.
        self._stack.pop()
        try:
            self._push(after, entry.parent, entry.is_rescue)
        finally:
            self._stack.append(entry)
        entry.phase = Phase.DONE
        self._begun[entry.key] = self._begun.get(entry.key, 0) + 1
        dependencies = self._open(entry, definition, result) if definition else self._guess(entry, result)
        self._carry_over(entry, result, after + before + dependencies)
        self._push(before, entry, entry.is_rescue)
        self._push(dependencies, entry)

    def _may_exist(self, entry: TargetEntry) -> bool:
        return bool(entry.doubt) or HOLE in entry.name or not self._evaluation.is_complete or entry.may_await_restore

    def _hooks(self, anchor: TargetEntry, why: Why) -> list[TargetEntry]:
        keys = (self._evaluation.after if why is Why.AFTER else self._evaluation.before).get(anchor.key, ())
        if not keys:
            return []
        self.build.spend(len(keys), self._evaluation.targets[keys[0]].element)
        doubt = anchor.doubt or ("" if anchor.definition else NOT_READ)
        return [
            TargetEntry(key, self.instance, why, anchor, None, doubt)
            for key in keys
            if not self.instance.result(key).is_finished
            and (why is Why.BEFORE or self._waiting.get(key, 0) <= (key == anchor.key))
        ]

    def _open(self, entry: TargetEntry, definition: TargetDefinition, result: TargetResult) -> list[TargetEntry]:
        """Tests the condition and, unless it is false, returns the dependencies."""
        element = definition.element
        self.build.spend(_WORK_FOR_A_VISIT, element)
        doubt = self._doubt_under(element, entry.doubt, entry)
        if doubt is None:
            entry.outcome = TargetOutcome.SKIPPED
            result.condition_doubt = result.condition_doubt or hole(f"the moment at which '{entry.name}' is reached")
            if entry.why is not Why.GUESSED:
                list_once(self.build, entry, result, "skip", false_condition(element, self.instance))
            return []
        entry.phase = Phase.READY
        entry.body_doubt = doubt or entry.doubt or (result.condition_doubt if entry.is_revisit else "")
        result.condition_doubt = result.condition_doubt or doubt
        names = self._names(element, "DependsOnTargets", entry.body_doubt)
        return [TargetEntry(name, self.instance, Why.DEPENDENCY, entry, element, entry.body_doubt) for name in names]

    def _doubt_under(self, element: Element, doubt: str, entry: TargetEntry) -> str | None:
        """Of the element's own condition. `doubt` only says whether a problem in it is real."""
        state = self.instance.state
        if not (recorder := state.recorder):
            return self._test(element, doubt)
        parent = entry.recorded(recorder.trace)
        entry.reached = recorder.reach(parent, element, self.instance.scope(element), state.frozen_items({}))
        own = self._test(element, doubt)
        recorder.settle(entry.reached, own if own is None else own or doubt)
        return own

    def _test(self, element: Element, doubt: str) -> str | None:
        if "Condition" not in element.attributes:
            return ""
        try:
            return doubt_under(element, self.instance.scope(element))
        except BuildError as problem:
            if not self.instance.excuses(problem, doubt):
                raise
            return FAILED

    def _names(self, element: Element, attribute: str, doubt: str) -> list[str]:
        if attribute not in element.attributes:
            return []
        try:
            names = read(expand_names, element, attribute, self.instance.scope(element))
        except BuildError as problem:
            if not self.instance.excuses(problem, doubt):
                raise
            return [FAILED]
        self.build.spend(len(names), element)
        return names

    def _guess(self, entry: TargetEntry, result: TargetResult) -> list[TargetEntry]:
        """For a name that is not known, or not defined in the files that were read: what may run in its place."""
        evaluation = self._evaluation
        candidates: Iterable[str] = ()
        if HOLE in entry.name:
            doubt = first_hole(entry.name)
            detail = f"the names depend on {reason_of(doubt)}"
            is_users = entry.written_in is None or not evaluation.toolset.is_library(entry.written_in.document.path)
            if is_users and entry.why is not Why.GUESSED:
                files = evaluation.files
                candidates = (
                    key for key, each in evaluation.targets.items() if not files[each.element.document].is_library
                )
        elif evaluation.is_complete and entry.may_await_restore:
            doubt, detail = entry.doubt, "it does not exist, unless a restore brings it"
        elif evaluation.is_complete:
            doubt, detail = entry.doubt, "it does not exist, so the build fails if it gets here"
        else:
            doubt, detail = NOT_READ, "it is not in the files that could be read"
            anchors = (evaluation.before | evaluation.after).keys() - evaluation.targets.keys() - {entry.key}
            hooks = {
                key for table in (evaluation.before, evaluation.after) for at in anchors for key in table.get(at, ())
            }
            candidates = (key for key in evaluation.targets if key in hooks)
        if "maybe" in result.listed_as:
            return []
        list_once(self.build, entry, result, "maybe", detail)
        cause = entry.cause if HOLE in entry.name and entry.cause else entry
        guesses = [
            TargetEntry(key, self.instance, Why.GUESSED, cause, None, doubt)
            for key in candidates
            if not (self.instance.result(key).is_finished or self.instance.result(key).perhaps)
        ]
        for guess in guesses:
            guess.depth = entry.depth
        return guesses

    @staticmethod
    def _carry_over(entry: TargetEntry, result: TargetResult, brought_in: list[TargetEntry]) -> None:
        """If the target may have finished at an earlier visit, what it brings in is reached either then or now."""
        if result.perhaps or entry.is_revisit:
            for each in brought_in:
                each.is_revisit = True
                if result.brought_in is None or each.key not in result.brought_in:
                    each.doubt = each.body_doubt = each.doubt or result.perhaps or result.condition_doubt or FAILED
        if entry.doubt or entry.body_doubt or (entry.definition and "Inputs" in entry.definition.element.attributes):
            keys = {each.key for each in brought_in}
            result.brought_in = keys if result.brought_in is None else keys & result.brought_in

    def _is_in_endless_ring(self, entry: TargetEntry) -> bool:
        """Hooks after hooks that are all skipped would come round for ever. Raises `BuildError` if they surely are."""
        entry.progress = self.build.progress
        anchor = entry.cause
        if entry.why is not Why.AFTER or anchor is None or anchor.progress != entry.progress:
            return False
        entry.streak = anchor.streak + 1
        # Looking back only at each power of two keeps a long chain cheap.
        if entry.streak & anchor.streak or len(loop := entry.loop()) > entry.streak:
            return False
        if any(each.doubt or self.instance.result(each.key).perhaps for each in loop):
            return True
        raise BuildError(
            entry.cycle(" All of them are skipped, and each asks for the next again, so MSBuild never ends.")
        )

    def _fail(self, entry: TargetEntry) -> None:
        entry.outcome, entry.halts, entry.phase = TargetOutcome.FAILED, True, Phase.DONE
        handlers = []
        for element in entry.definition.element.children if entry.definition else ():
            if element.name == "OnError" and (doubt := self._doubt_under(element, "", entry)) is not None:
                names = self._names(element, "ExecuteTargets", doubt)
                handlers += [TargetEntry(name, self.instance, Why.ON_ERROR, entry, element, doubt) for name in names]
        self._push(handlers, entry, is_rescue=True)

    def _finish(self, entry: TargetEntry, result: TargetResult) -> None:
        if entry.outcome is not None:
            result.outcome, result.halts = entry.outcome, entry.halts
            result.is_finished = entry.outcome is not TargetOutcome.SKIPPED
            self.build.progress += result.is_finished
        self._pop()
        if entry.halts:
            self._unwind(entry)
