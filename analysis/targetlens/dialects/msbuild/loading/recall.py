"""What a statement came to in earlier loads. Most of the SDK's meet the same values in every project and framework."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Generic, NamedTuple, TypeVar

from targetlens.dialects.msbuild.expressions.disk import Questions
from targetlens.dialects.msbuild.expressions.properties import mentioned_properties
from targetlens.dialects.msbuild.expressions.scope import ExpressionScope
from targetlens.dialects.msbuild.loading.elements import written_value
from targetlens.syntax import Element

_Result = TypeVar("_Result")
_Values = tuple[str | None, ...]

MOST_KEPT = 16
# A result that cost more is of long texts, which are not worth keeping alive.
_MOST_COST = 64 * 1024


class _Kept(NamedTuple):
    cost: int
    questions: Questions | None
    answers: list[str]


class Attempt(NamedTuple):
    values: _Values
    allowance: int
    questions: Questions


class Recall(Generic[_Result]):
    """By the values of the properties that the element, or a child, reads. The disk is asked again each time."""

    __slots__ = ("_element", "_inputs", "_is_met", "_kept")

    def __init__(self, element: Element) -> None:
        self._element = element
        self._is_met = False
        self._inputs: list[str] | None = None
        self._kept: dict[_Values, tuple[_Result, _Kept]] = {}

    def find(self, scope: ExpressionScope) -> _Result | None:
        if self._inputs is None:
            return None
        known = self._kept.get(tuple(map(scope.properties.get, self._inputs)))
        if known is None:
            return None
        result, (cost, questions, answers) = known
        if questions is not None and scope.disk.answers(questions) != answers:
            return None
        return result if not cost or scope.budget.try_to_spend(cost) else None

    def begin(self, scope: ExpressionScope) -> Attempt | None:
        """Before the statement is worked out. A command that loads only once is spared all this."""
        if not self._is_met:
            self._is_met = True
            return None
        if self._inputs is None:
            self._inputs = [*set(mentioned_properties("\n".join(self._texts())))]
            # The tools version compares as the engine's number.
            self._inputs += ["msbuildassemblyversion"] * ("msbuildtoolsversion" in self._inputs)
        scope.disk.questions = questions = Questions()
        return Attempt(tuple(map(scope.properties.get, self._inputs)), scope.budget.left, questions)

    def end(self, attempt: Attempt, scope: ExpressionScope, result: _Result | None) -> None:
        """With no `result`, something happened that must happen again."""
        disk, questions, cost = scope.disk, attempt.questions, attempt.allowance - scope.budget.left
        disk.questions = None
        if result is not None and cost <= _MOST_COST:
            if len(self._kept) >= MOST_KEPT:
                del self._kept[next(iter(self._kept))]
            answers = disk.answers(questions) if questions else []
            self._kept[attempt.values] = result, _Kept(cost, questions or None, answers or [])

    def _texts(self) -> Iterator[str]:
        yield from self._element.attributes.values()
        for child in self._element.children:
            yield from (*child.attributes.values(), written_value(child))
