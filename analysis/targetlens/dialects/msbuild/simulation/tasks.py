"""A task in a target: its batches, its failure, and its `Output` elements."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Literal, NamedTuple

from targetlens.dialects.msbuild.expressions.batching import Batch
from targetlens.dialects.msbuild.expressions.comparison import BOOLEANS
from targetlens.dialects.msbuild.expressions.errors import quoted
from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.dialects.msbuild.expressions.expansion import expand
from targetlens.dialects.msbuild.expressions.holes import FAILED, HOLE, NOT_READ, first_hole, hole, known_part
from targetlens.dialects.msbuild.expressions.items import Item, unknown_items
from targetlens.dialects.msbuild.expressions.scope import ExpressionScope
from targetlens.dialects.msbuild.expressions.transforms import joined
from targetlens.dialects.msbuild.loading.item_operations import new_items
from targetlens.dialects.msbuild.loading.problems import BuildError, doubt_under, read
from targetlens.dialects.msbuild.simulation import calls, parameters
from targetlens.dialects.msbuild.simulation.entry import TargetEntry
from targetlens.dialects.msbuild.simulation.groups import batches_of, taken
from targetlens.dialects.msbuild.simulation.known_tasks import SILENT, effect_of
from targetlens.dialects.msbuild.simulation.reference_tasks import REFERENCE_TASKS
from targetlens.dialects.msbuild.simulation.state import ProjectState
from targetlens.dialects.msbuild.simulation.task_call import TaskCall, TaskEffect
from targetlens.model import Severity
from targetlens.model.trace import ElementReached
from targetlens.simulation.trampoline import Routine
from targetlens.syntax import Element

if TYPE_CHECKING:
    from targetlens.dialects.msbuild.simulation.request import BuildRequest

CALLING_TASKS = ("calltarget", "msbuild")
# Each with the parameter that says what is wrong.
_FAILING_TASKS = {"error": "text", "netsdkerror": "resourcename", "errorfromresources": "resource"}
_READS_VALUES = re.compile(r"[$@%]\(")
_LAST_RESULT = "MSBuildLastTaskResult"
_Reaction = Literal["stop", "continue", "warn"]
_REACTIONS: dict[str, _Reaction] = {
    **{word: "warn" if truth else "stop" for word, truth in BOOLEANS.items()},
    "errorandstop": "stop",
    "errorandcontinue": "continue",
    "warnandcontinue": "warn",
}


class _TaskOutput(NamedTuple):
    """What an `Output` element hands to the property or the list that its `attribute` names."""

    element: Element
    attribute: str
    name: str
    items: Sequence[Item]
    doubt: str
    is_private: bool = False


class Tasks:
    """Runs the tasks of one body. `has_failed` and `halts` say what they have done to the target so far."""

    def __init__(self, request: BuildRequest, entry: TargetEntry, state: ProjectState, scope: ExpressionScope) -> None:
        self.has_failed = self.halts = False
        self._request = request
        self._instance = request.instance
        self._entry = entry
        self._state = state
        self._scope = scope

    def run(self, task: Element, doubt: str) -> Routine[None]:
        """Raises `BuildError`."""
        name, trace = task.name.lower(), self._request.build.trace
        if self._scope.file.is_library and (name in SILENT or (doubt and name in _FAILING_TASKS)):
            self._pass_over(task, doubt)
            return
        made: list[_TaskOutput] = []
        own = doubt
        try:
            for batch, own in self._taken(task, doubt, self._scope):
                self._request.build.spend(1, task)
                call = TaskCall(self._request.instance, task, batch.scope, own)
                reaction = self._reaction(call)
                call.only_warns = reaction == "warn"
                event = self._entry.current_task = trace.current if trace.is_detailed else None
                if name == "calltarget":
                    effect = yield calls.call_targets(self._request, self._entry, call)
                elif name == "msbuild":
                    effect = yield calls.build_projects(self._request, self._entry, call, self._state)
                elif name in REFERENCE_TASKS:
                    effect = REFERENCE_TASKS[name](call, self._instance.evaluation)
                elif name in _FAILING_TASKS:
                    effect = self._fail(call, _FAILING_TASKS[name])
                else:
                    effect = effect_of(name, call)
                trace.current = event
                self._react(call, effect, reaction)
                made += self._outputs(call, effect, batch)
                if self.halts:
                    break
        except BuildError as problem:
            if not self._instance.excuses(problem, own):
                raise
            made = self._unknown_outputs(task, own or FAILED)
            if name not in SILENT and name not in _FAILING_TASKS:
                self._request.build.writes.note_anything(task.name, self._scope.file.is_library)
        finally:
            self._entry.current_task = None
        self._deliver(made)

    def infer(self, task: Element, doubt: str) -> None:
        """For a target that is up to date: an `Output` of a parameter that the element sets gets that value."""
        if not task.children:
            return
        made: list[_TaskOutput] = []
        own = doubt
        try:
            for batch, own in self._taken(task, doubt, self._scope):
                call = TaskCall(self._request.instance, task, batch.scope, own)
                if isinstance(event := self._request.build.trace.current, ElementReached) and self._state.recorder:
                    event.status, event.detail = "up-to-date", "only its outputs are inferred"
                wanted = {child.attributes.get("TaskParameter", "").lower() for child in task.children}
                if task.name.lower() in ("createitem", "createproperty"):
                    outputs = effect_of(task.name.lower(), call).outputs
                else:
                    outputs = {parameter: call.items(parameter) for parameter in wanted & call.spellings.keys()}
                outputs = {name: items for name, items in outputs.items() if items and name in call.spellings}
                made += self._outputs(call, TaskEffect(outputs), batch, only_known=True)
        except BuildError as problem:
            if not self._instance.excuses(problem, own):
                raise
            made = self._unknown_outputs(task, own or FAILED)
        self._deliver(made)

    def _taken(self, task: Element, doubt: str, scope: ExpressionScope) -> Iterator[tuple[Batch, str]]:
        def texts() -> list[str]:
            return [text for each in (task, *task.children) for text in each.attributes.values()]

        return taken(task, lambda: batches_of(task, scope, texts), doubt, self._state, scope, is_task=True)

    def _pass_over(self, task: Element, doubt: str) -> None:
        """A task that cannot change the plan is looked at only for a detailed trace, and at that one's cost."""
        if self._state.recorder:
            scope = self._scope.seeing(self._scope.items, None)
            scope.budget = scope.budget.renewed()
            with suppress(BuildError):
                list(self._taken(task, doubt, scope))

    def _reaction(self, call: TaskCall) -> _Reaction:
        """What a failure would mean. Reads the parameters too, as any broken one stops the build."""
        word = call.text("continueonerror").lower() if "continueonerror" in call.spellings else "false"
        if HOLE in word:
            call.doubt = call.doubt or (first_hole(word) if call.element.name.lower() in _FAILING_TASKS else "")
            word = "true"
        if word not in _REACTIONS:
            raise call.bad_value("continueonerror", "true, false, WarnAndContinue, ErrorAndContinue or ErrorAndStop")
        if not call.scope.file.is_library:
            self._check_parameters(call)
            for parameter in call.spellings.keys() - {"condition"}:
                call.read(expand, parameter)
        return _REACTIONS[word]

    def _check_parameters(self, call: TaskCall) -> None:
        def value_of(name: str) -> str | None:
            text = call.text(name.lower())
            return None if HOLE in text else text

        evaluation = self._instance.evaluation
        # A file that was not read may declare another task of that name.
        shape = parameters.shape_of(call.element, evaluation.documents) if evaluation.is_complete else None
        for problem in parameters.problems(call.element, shape, value_of) if shape else ():
            if problem.severity is Severity.ERROR:
                raise BuildError(problem)

    def _fail(self, call: TaskCall, parameter: str) -> TaskEffect:
        if not self._instance.evaluation.is_complete and self._is_conditional(call.element):
            call.doubt = NOT_READ
        if call.doubt:
            return TaskEffect(is_judged=False)
        source = call.source(parameter)
        text = source if self._instance.conceals(source) else unescape(known_part(call.text(parameter), "…"))
        text = " ".join(text[:2000].split())
        said = f": {text}" if parameter == "text" else f" with the error '{quoted(text)}'."
        return call.fail(f"The target '{self._entry.name}' fails the build{said if text else '.'}")

    @staticmethod
    def _is_conditional(task: Element) -> bool:
        return any(_READS_VALUES.search(each.attributes.get("Condition", "")) for each in (task, task.top))

    def _react(self, call: TaskCall, effect: TaskEffect, reaction: _Reaction) -> None:
        if effect.has_failed:
            value = "false"
        elif effect.is_judged or reaction == "stop":
            value = "true"
        else:
            value = hole(f"whether the {call.element.name} task succeeds")
        state, key = self._state, _LAST_RESULT.lower()
        before = state.properties.get(key)
        state.assign(key, value, call.doubt)
        if state.recorder and state.properties[key] != before:
            state.recorder.assigned(
                call.element.name_span, _LAST_RESULT, state.properties[key], False, effect="carried"
            )
        if effect.has_failed and reaction != "warn":
            self.has_failed = True
            self.halts = reaction == "stop"

    def _outputs(self, call: TaskCall, effect: TaskEffect, batch: Batch, only_known: bool = False) -> list[_TaskOutput]:
        made, recorder, task = [], self._state.recorder, call.element
        is_private = bool(recorder and task.children) and self._is_private(call, batch)
        for output in task.children:
            doubt = doubt_under(output, call.scope, call.doubt)
            items = effect.outputs.get(read(expand, output, "TaskParameter", call.scope).lower())
            if doubt is None or (items is None and only_known):
                continue
            if items is None:
                items = [unknown_items(hole(f"the output of the {call.element.name} task"), call.scope.file)]
            attribute = "PropertyName" if "PropertyName" in output.attributes else "ItemName"
            name = read(expand, output, attribute, call.scope)
            made.append(_TaskOutput(output, attribute, name, items, doubt, is_private))
        return made

    def _is_private(self, call: TaskCall, batch: Batch) -> bool:
        if call.element.name.lower() in CALLING_TASKS and call.build.has_private_results:
            return True
        texts = (text for name, text in call.element.attributes.items() if name != "Condition")
        return bool(self._state.recorder and self._state.recorder.is_private(texts, call.scope, batch.items))

    def _unknown_outputs(self, task: Element, doubt: str) -> list[_TaskOutput]:
        return [
            _TaskOutput(output, attribute, name, [unknown_items(doubt, self._scope.file)], doubt)
            for output in task.children
            for attribute in ("PropertyName", "ItemName")
            if (name := output.get(attribute))
        ]

    def _deliver(self, made: list[_TaskOutput]) -> None:
        """Only now, so that no batch sees what an earlier one gave."""
        state, scope, recorder = self._state, self._scope, self._state.recorder
        added: dict[tuple[Element, str], list[Item]] = {}
        for element, attribute, name, items, doubt, is_private in made:
            scope.budget.spend_on_items(len(items))
            key = name.lower()
            if attribute == "ItemName":
                fresh = [Item(it.name, it.origin, it.metadata, it.doubt, it.recursive_folder) for it in items]
                fresh = new_items(fresh, state.store.defaults(key), {}, doubt, scope.budget)
                # Several elements for one list add to it batch by batch, so they count as the first.
                first = next((each for each in added if each[1].lower() == key), (element, name))
                added.setdefault(first, []).extend(fresh)
                if recorder and is_private:
                    recorder.project.private_items.types.add(key)
                    recorder.project.private_items.lines.add(first[0])
            else:
                state.assign(key, joined([(item.name, item, item.doubt) for item in items], ";", scope), doubt)
                if recorder:
                    recorder.assigned(element.value_span(attribute), name, state.properties[key], is_private, doubt)
        for (element, name), items in added.items():
            before = state.items(key := name.lower())
            scope.budget.spend_on_items(0, len(items) + len(before))
            state.add(key, items)
            if recorder and items:
                recorder.changed(element, name, "add", before, state.items(key))
