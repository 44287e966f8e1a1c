"""Carries out one target: its batches, the check of its outputs, its body, and what it returns."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from targetlens.dialects.msbuild.expressions.batching import Batch
from targetlens.dialects.msbuild.expressions.conditions import holds
from targetlens.dialects.msbuild.expressions.expansion import expand_items
from targetlens.dialects.msbuild.expressions.holes import FAILED, hole, reason_of
from targetlens.dialects.msbuild.expressions.items import Item, unknown_items
from targetlens.dialects.msbuild.loading.problems import BuildError, placed, read
from targetlens.dialects.msbuild.simulation.build import Build, TargetOutcome, TargetResult
from targetlens.dialects.msbuild.simulation.entry import TargetEntry
from targetlens.dialects.msbuild.simulation.freshness import Verdict, judge
from targetlens.dialects.msbuild.simulation.groups import Groups, batches_of, distinct
from targetlens.dialects.msbuild.simulation.state import ProjectState
from targetlens.dialects.msbuild.simulation.tasks import CALLING_TASKS, Tasks
from targetlens.limits import LimitError
from targetlens.model import Code, Diagnostic, Severity, StepStatus
from targetlens.model.trace import StepRevised, TargetEntered
from targetlens.model.unknown import Unknown
from targetlens.simulation.trampoline import Routine
from targetlens.syntax import Document, Element

if TYPE_CHECKING:
    from targetlens.dialects.msbuild.simulation.request import BuildRequest

_RANKS = {"skip": 0, "up-to-date": 1, "maybe": 2, "run": 3}
_ALWAYS = Verdict("stale")
_BATCHED_BY = ("Inputs", "Outputs", "Returns")


def list_once(
    build: Build, entry: TargetEntry, result: TargetResult, status: StepStatus, detail: str
) -> TargetEntered | None:
    """A target that is asked for again and again gets one step for each thing that can be said of it."""
    if status in result.listed_as or entry.instance.is_wrapper:
        return None
    result.listed_as.add(status)
    return build.list_step(entry.recorded(build.trace), status, detail)


def carry_out(request: BuildRequest, entry: TargetEntry, result: TargetResult) -> Routine[None]:
    """Sets the entry's outcome, and lists its step."""
    assert entry.definition is not None
    return _Target(request, entry, result, entry.definition.element).run()


class _Target:
    def __init__(self, request: BuildRequest, entry: TargetEntry, result: TargetResult, element: Element) -> None:
        self._request = request
        self._build = request.build
        self._instance = request.instance
        self._entry = entry
        self._result = result
        self._element = element
        self._scope = request.instance.scope(element)
        self._status: StepStatus | None = None
        self._entered: TargetEntered | None = None
        self._start: ProjectState | None = None
        self._copies: list[ProjectState] = []
        self._has_failed = False
        # A hole if an earlier visit may have finished the target without running its body.
        self._earlier = result.outputs_doubt if result.perhaps or entry.is_revisit else ""

    def run(self) -> Routine[None]:
        entry, result = self._entry, self._result
        self._build.spend(len(self._element.children), self._element)
        self._record_reads(("Inputs", "Outputs"))
        judged = self._judge_batches()
        unsure = self._settle(judged)
        state = self._instance.state
        outer_layers = state.layer_count
        for batch, verdict in judged:
            self._list(batch, verdict, judged)
            if verdict.kind != "empty" and self._element.children:
                yield self._run_batch(batch, verdict, is_alone=len(judged) == 1)
            if entry.halts:
                break
        self._resume()
        state.close_layers(outer_layers, self._element)
        for copy in self._copies:
            state.take_changes(copy, self._element)
        if self._has_failed:
            entry.outcome = TargetOutcome.FAILED
        elif all(verdict.kind == "empty" for _, verdict in judged):
            entry.outcome, unsure = TargetOutcome.SKIPPED, ""
        elif not unsure:
            entry.outcome = TargetOutcome.OK
        result.returned = self._returned(result.perhaps or unsure or entry.body_doubt)
        result.perhaps = result.perhaps or unsure

    def _record_reads(self, attributes: Sequence[str]) -> None:
        if (recorder := self._instance.state.recorder) and self._entry.reached:
            recorder.read_attributes(self._entry.reached, attributes)

    def _resume(self) -> None:
        """Makes the target the parent of the details that follow."""
        if (trace := self._build.trace).is_detailed:
            trace.current = self._entered or self._entry.recorded(trace)

    def _judge_batches(self) -> list[tuple[Batch, Verdict]]:
        element, attributes = self._element, self._element.attributes
        whole = Batch(self._scope, "", {})
        found = None
        try:
            found = self._batches()
            if attributes.get("Inputs") and not attributes.get("Outputs"):
                message = "A target with 'Inputs' needs 'Outputs' too."
                raise BuildError(
                    Diagnostic(element.value_span("Inputs"), Severity.ERROR, Code.INVALID_ATTRIBUTE, message)
                )
            if not attributes.get("Inputs"):
                return [(batch, _ALWAYS) for batch in found]
            is_users = not self._instance.evaluation.files[element.document].is_library
            hides_names = is_users and self._instance.conceals(f"{attributes['Inputs']};{attributes['Outputs']}")
            return [(batch, judge(element, batch.scope, self._build.writes, hides_names)) for batch in found]
        except BuildError as problem:
            if self._instance.excuses(problem, self._entry.body_doubt):
                return [(whole, Verdict("may-be-empty", FAILED))]
            if found is None:
                raise
            self._list(whole, _ALWAYS, [(whole, _ALWAYS)])
            self._halt(problem)
            return []

    def _batches(self) -> list[Batch]:
        attributes = self._element.attributes
        return batches_of(self._element, self._scope, lambda: [attributes.get(name, "") for name in _BATCHED_BY])

    def _settle(self, judged: list[tuple[Batch, Verdict]]) -> str:
        """Returns a hole unless the target is sure to have finished afterwards."""
        entry, result = self._entry, self._result
        if not any(self._is_sure(batch, verdict, judged, ("stale",)) for batch, verdict in judged):
            result.outputs_doubt = hole(f"the state of the outputs of '{entry.name}' when it is first reached")
        if any(self._is_sure(batch, verdict, judged, ("stale", "fresh", "unknown")) for batch, verdict in judged):
            return entry.body_doubt or (self._earlier if entry.is_revisit else "")
        reasons = (batch.doubt or verdict.detail for batch, verdict in judged if verdict.kind != "empty")
        return entry.body_doubt or next(reasons, "")

    @staticmethod
    def _is_sure(batch: Batch, verdict: Verdict, judged: list[tuple[Batch, Verdict]], kinds: Sequence[str]) -> bool:
        """Some batch always exists, so doubt about each does not matter if all would fare alike."""
        if verdict.kind not in kinds:
            return False
        return not batch.doubt or (batch is judged[0][0] and all(other.kind in kinds for _, other in judged))

    def _list(self, batch: Batch, verdict: Verdict, judged: list[tuple[Batch, Verdict]]) -> None:
        """The target has one step, at its first batch, which says the most that any batch allows."""
        entry, result = self._entry, self._result
        status: StepStatus = "maybe"
        doubt = entry.body_doubt or self._earlier
        detail = verdict.detail
        if verdict.kind == "empty":
            status = "skip"
        elif verdict.kind == "fresh":
            is_sure = not (doubt or batch.doubt or result.perhaps)
            status, detail = ("up-to-date", detail) if is_sure else ("skip", "if it is reached, it is up to date")
        elif verdict.kind == "stale" and not doubt and self._is_sure(batch, verdict, judged, ("stale",)):
            status = "run"
            detail = "it has run by now, if not at its earlier place" if result.perhaps else detail
        elif doubt:
            what = "whether that is reached" if entry.doubt else "its condition" if entry.body_doubt else "it"
            detail = f"{what} depends on {reason_of(entry.doubt or doubt)}"
        elif verdict.kind == "unknown":
            detail = f"whether it is up to date depends on {reason_of(detail)}"
        else:
            detail = f"whether it has anything to do depends on {reason_of(batch.doubt or detail)}"
        if self._status is not None and _RANKS[status] <= _RANKS[self._status]:
            return
        self._status = status
        if self._entered is None:
            self._entered = list_once(self._build, entry, result, status, detail)
        else:
            self._build.trace.add(StepRevised(self._entered, status, detail))
            result.listed_as.add(status)

    def _run_batch(self, batch: Batch, verdict: Verdict, is_alone: bool) -> Routine[None]:
        entry, writes = self._entry, self._build.writes
        doubt = entry.body_doubt or self._result.perhaps or batch.doubt
        doubt = doubt or (verdict.detail if verdict.kind == "may-be-empty" else "")
        task_doubt = doubt or (verdict.detail if verdict.kind == "unknown" else "")
        narrowed = dict(batch.items)
        if verdict.fresh is not None:
            yield self._run_body(self._copy(narrowed | verdict.fresh), doubt, None)
        state = self._instance.state
        if not is_alone or verdict.stale is not None or self._calls_targets():
            state = self._copy(narrowed | (verdict.stale or {}))
        count = writes.count
        yield self._run_body(state, doubt, None if verdict.kind == "fresh" else task_doubt)
        if writes.count != count:
            for path in verdict.outputs:
                writes.note(path, f"the target '{entry.name}'")

    def _calls_targets(self) -> bool:
        """Only then can anything see that a lone batch works on a private copy."""
        return any(child.name.lower() in CALLING_TASKS for child in self._element.children)

    def _copy(self, narrowed: dict[str, Sequence[Item]]) -> ProjectState:
        """Of the state as it was when the target began, whatever its calls have done since."""
        self._start = self._start or self._instance.state.copy({})
        self._build.spend(len(self._start.properties) // 500, self._element)
        self._copies.append(self._start.copy(narrowed))
        if recorder := self._copies[-1].recorder:
            self._resume()
            recorder.carry_lists(self._element, narrowed)
        return self._copies[-1]

    def _run_body(self, state: ProjectState, doubt: str, task_doubt: str | None) -> Routine[None]:
        """With no `task_doubt` at all the target is up to date: no task runs, but its groups still apply."""
        scope = self._instance.scope(self._element, state)
        groups = Groups(self._instance, state, scope)
        tasks = Tasks(self._request, self._entry, state, scope)
        outer_layers = state.open_layer()
        try:
            for child in self._element.children:
                self._resume()
                if child.name == "ItemGroup" and len(child.children) > 1:
                    kept = state.open_layer()
                    groups.apply(child, doubt)
                    state.close_layers(kept, child)
                elif child.name in ("PropertyGroup", "ItemGroup"):
                    groups.apply(child, doubt)
                elif child.name == "OnError":
                    continue
                elif task_doubt is None:
                    tasks.infer(child, doubt)
                else:
                    if child.name.lower() == "calltarget":
                        self._instance.state.open_layer()
                    yield tasks.run(child, task_doubt)
                    self._has_failed = self._has_failed or tasks.has_failed
                    if tasks.halts:
                        self._entry.halts = True
                        return
        except BuildError as problem:
            self._halt(problem)
        except LimitError as error:
            raise placed(error, self._element, "Name") from None
        finally:
            state.close_layers(outer_layers, self._element)

    def _halt(self, problem: BuildError) -> None:
        if problem.is_limit:
            raise problem
        self._build.report(problem.diagnostic, self._instance)
        self._has_failed = self._entry.halts = True

    def _returned(self, doubt: str) -> Sequence[Item]:
        """Raises `BuildError`, which ends the request."""
        element, scope = self._element, self._scope
        attribute = "Returns" if "Returns" in element.attributes else "Outputs"
        if not element.get(attribute) or (attribute == "Outputs" and _uses_returns(element.document)):
            return ()
        self._record_reads((attribute,))
        if (recorder := self._instance.state.recorder) and not scope.file.is_library:
            self._build.has_private_results |= recorder.is_private([element.attributes[attribute]], scope)
        # Hardly any of the SDK's targets is ever asked for its result, but by a call.
        if doubt or (scope.file.is_library and not self._entry.depth):
            return [unknown_items(doubt or hole(f"what '{self._entry.name}' returns"), scope.file)]
        try:
            keeps = bool(element.get("KeepDuplicateOutputs")) and read(holds, element, "KeepDuplicateOutputs", scope)
            items = [
                item.changed(item.metadata, batch.doubt)
                for batch in self._batches()
                for item in read(expand_items, element, attribute, batch.scope)
            ]
        except BuildError as problem:
            if not self._instance.excuses(problem, ""):
                raise
            return [unknown_items(FAILED, scope.file)]
        return items if keeps is True else distinct(items, (), hole(keeps.reason) if isinstance(keeps, Unknown) else "")


def _uses_returns(document: Document) -> bool:
    if _uses_returns not in document.memo:
        targets = (element for element in document.elements if element.name == "Target")
        document.memo[_uses_returns] = any("Returns" in target.attributes for target in targets)
    return bool(document.memo[_uses_returns])
