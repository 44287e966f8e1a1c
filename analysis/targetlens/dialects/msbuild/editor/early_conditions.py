"""Conditions that read a property which only the target's own dependencies set. MSBuild tests the condition first."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from targetlens.dialects.msbuild.editor.facts import facts_of
from targetlens.dialects.msbuild.evaluation import Definition
from targetlens.model import Diagnostic, Related, Role, Severity

if TYPE_CHECKING:
    from targetlens.dialects.msbuild.editor.services import Services

_REQUEST = ""
"""In place of a target's key: the initial targets followed by the default ones."""


class _Finding(NamedTuple):
    target: str
    name: str
    setter: str


class _Steps(NamedTuple):
    """The keys of what a target brings in, in order. Its own key marks where its body begins."""

    keys: list[str]
    dependencies: list[str]


class EarlyConditions:
    def __init__(self, services: Services) -> None:
        self._services = services
        self._evaluation = services.evaluation
        self._suspects: list[tuple[str, str]] | None = None
        self._findings: list[_Finding] | None = None
        self._steps: dict[str, _Steps] = {}
        self._edited: set[str] = set()
        self._bringers: dict[str, list[str]] | None = None

    def follow(self, old: Definition, new: Definition) -> None:
        before, after = facts_of(old.element), facts_of(new.element)
        if before.tests != after.tests or before.sets.keys() != after.sets.keys():
            self._suspects = self._findings = None
        if any(old.element.get(name) != new.element.get(name) for name in ("BeforeTargets", "AfterTargets")):
            self._steps.clear()
            self._bringers = self._findings = None
        elif old.key in self._steps:
            self._edited.add(old.key)

    def check(self) -> Iterator[Diagnostic]:
        # A half-typed name leads nowhere, so most keystrokes in a list leave the findings as they are.
        while self._edited:
            key = self._edited.pop()
            if key in self._steps and self._steps.pop(key) != self._steps_of(key):
                self._bringers = self._findings = None
        if self._suspects is None:
            self._suspects = list(self._find_suspects())
        if self._findings is None:
            self._findings = [finding for suspect in self._suspects if (finding := self._judge(*suspect))]
        return map(self._diagnostic, self._findings)

    def _find_suspects(self) -> Iterator[tuple[str, str]]:
        """Targets, with the properties in their conditions that nothing but other targets sets."""
        services, properties = self._services, self._evaluation.properties
        for key, target in services.own_targets.items() if services.project.is_complete else ():
            for name in dict.fromkeys(facts_of(target.element).tests):
                is_set_by_others = name not in properties and key not in services.setters.get(name, (key,))
                if is_set_by_others and not self._evaluation.history(name):
                    yield key, name

    def _steps_of(self, key: str) -> _Steps:
        steps = self._steps.get(key)
        if steps is None:
            evaluation = self._evaluation
            if key == _REQUEST:
                names = [*(name for name, _ in evaluation.initial_targets), *evaluation.defaults]
                steps = _Steps([name.lower() for name in names if name.lower() in evaluation.targets], [])
            else:
                held = self._services.references.held_by(evaluation.targets[key])
                own = [(each.role, str(each.name).lower()) for each in held if each.project is None]
                first, called = (
                    [name for each, name in own if each is role and name in evaluation.targets]
                    for role in (Role.DEPENDS, Role.CALLS)
                )
                steps = _Steps(
                    [*first, *evaluation.before.get(key, ()), key, *called, *evaluation.after.get(key, ())], first
                )
            self._steps[key] = steps
        return steps

    def _judge(self, key: str, name: str) -> _Finding | None:
        setters = self._services.setters[name]
        below, pending = set(self._steps_of(key).dependencies), list(self._steps_of(key).dependencies)
        while pending:
            found = set(self._steps_of(pending.pop()).keys) - below - {key}
            below |= found
            pending += found
        if not below.issuperset(setters) or self._may_run_earlier(setters, key):
            return None
        return _Finding(key, name, setters[0])

    def _may_run_earlier(self, setters: Sequence[str], key: str) -> bool:
        """Whether some request, conditions aside, comes to a setter and only then to the target."""
        if self._bringers is None:
            self._bringers = {}
            for each in (_REQUEST, *self._evaluation.targets):
                for brought in self._steps_of(each).keys:
                    self._bringers.setdefault(brought, []).append(each)
        to_setter = _leading_to(setters, self._bringers, key)
        initial = [name.lower() for name, _ in self._evaluation.initial_targets]
        if not to_setter.isdisjoint(initial):
            return True
        to_target = _leading_to([key], self._bringers, None)
        for each in (to_setter & to_target) - {key}:
            has_set = False
            for step in self._steps_of(each).keys:
                if has_set and step != each and step in to_target:
                    return True
                has_set = has_set or (each in setters if step == each else step in to_setter)
        return False

    def _diagnostic(self, finding: _Finding) -> Diagnostic:
        targets = self._evaluation.targets
        target, setter = targets[finding.target], targets[finding.setter]
        condition = target.element.value("Condition")
        found = (
            re.search(rf"\$\(\s*({re.escape(finding.name)})(?![\w-])", condition.text, re.IGNORECASE)
            if condition
            else None
        )
        span = condition.span(*found.span(1)) if condition and found else target.name_span
        message = (
            f"'{span.text}' is still empty here: only '{setter.name}' sets it, and MSBuild tests a target's condition "
            f"before it runs the dependencies. Move the condition to the elements inside '{target.name}', or run "
            f"'{setter.name}' first, from a target with DependsOnTargets=\"{setter.name};{target.name}\"."
        )
        related = [Related(facts_of(setter.element).sets[finding.name][0].name_span, "It is set here")]
        return Diagnostic(span, Severity.WARNING, "early-condition", message, related, hangs_on_importer=True)


def _leading_to(goals: Sequence[str], bringers: Mapping[str, Sequence[str]], avoided: str | None) -> set[str]:
    found, pending = set(goals), list(goals)
    while pending:
        for each in bringers.get(pending.pop(), ()):
            if each not in found and each != avoided:
                found.add(each)
                pending.append(each)
    return found
