"""What each target brings in, in the engine's order and with conditions left aside."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from targetlens.dialects.msbuild.editor.references import TargetReferences
from targetlens.dialects.msbuild.loading.evaluation import Evaluation, TargetDefinition
from targetlens.model import Role
from targetlens.resolver.graphs import reach

_Answer = TypeVar("_Answer")

REQUEST = ""
"""In place of a target's key: the initial targets followed by the default ones."""


class Steps(NamedTuple):
    """Keys of targets that exist. In `all`, the target's own key marks where its body begins."""

    all: Sequence[str]
    dependencies: Sequence[str] = ()
    called: Sequence[str] = ()
    after: Sequence[str] = ()


class TargetGraph:
    def __init__(self, evaluation: Evaluation, references: TargetReferences) -> None:
        self._evaluation = evaluation
        self._references = references
        self._steps: dict[str, Steps] = {}
        self._answers: dict[Hashable, Any] = {}

    def kept(self, work_out: Callable[..., _Answer], *arguments: Hashable) -> _Answer:
        """The answer of a walk, until the graph changes. A `@fact` would be dropped at each letter of a name."""
        key = work_out, arguments
        if key not in self._answers:
            self._answers[key] = work_out(self, *arguments)
        answer: _Answer = self._answers[key]
        return answer

    def amend(self, old: TargetDefinition, new: TargetDefinition) -> None:
        if any(old.element.get(name) != new.element.get(name) for name in ("BeforeTargets", "AfterTargets")):
            stale = list(self._steps)
        else:
            stale = [old.key]
        self.follow_lists(stale)

    def follow_lists(self, keys: Iterable[str]) -> None:
        """After a change in what these targets bring in."""
        changed = [key for key in keys if key in self._steps and self._steps.pop(key) != self.steps(key)]
        if changed:
            vars(self).pop("_bringers", None)
            self._answers.clear()

    def steps(self, key: str) -> Steps:
        steps = self._steps.get(key)
        if steps is None:
            steps = self._steps[key] = self._find_steps(key)
        return steps

    def _find_steps(self, key: str) -> Steps:
        evaluation = self._evaluation
        targets = evaluation.targets
        if key == REQUEST:
            names = [*(name for name, _ in evaluation.initial_targets), *evaluation.defaults]
            return Steps([name.lower() for name in names if name.lower() in targets])
        first, called = [], []
        for each in self._references.held_by(targets[key]):
            if isinstance(each.name, str) and (name := each.name.lower()) in targets:
                if each.role is Role.DEPENDS:
                    first.append(name)
                elif each.forbids_return:
                    called.append(name)
        after = list(evaluation.after.get(key, ()))
        return Steps([*first, *evaluation.before.get(key, ()), key, *called, *after], first, called, after)

    def below(self, keys: Iterable[str], avoided: str | None = None) -> set[str]:
        """The targets, and all that they bring in."""
        return _closure(keys, lambda key: self.steps(key).all, avoided)

    def above(self, keys: Iterable[str], avoided: str | None = None) -> set[str]:
        """The targets, and all that bring one of them in."""
        return _closure(keys, lambda key: self._bringers.get(key, ()), avoided)

    @cached_property
    def _bringers(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for key in (REQUEST, *self._evaluation.targets):
            for brought in self.steps(key).all:
                found.setdefault(brought, []).append(key)
        return found


def _closure(keys: Iterable[str], neighbours: Callable[[str], Sequence[str]], avoided: str | None) -> set[str]:
    starts = (key for key in keys if key != avoided)
    return set(reach(starts, lambda key: ((each, None) for each in neighbours(key) if each != avoided)))
