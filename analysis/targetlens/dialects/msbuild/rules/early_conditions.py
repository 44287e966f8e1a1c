"""Conditions that read a property which only the target's own dependencies set. MSBuild tests the condition first."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from targetlens.dialects.msbuild.editor.facts import facts_of
from targetlens.dialects.msbuild.loading.evaluation import Definition
from targetlens.model import Code, Diagnostic, Related, Severity

if TYPE_CHECKING:
    from targetlens.dialects.msbuild.editor.services import Services

# Each costs a walk of the graph.
_MOST_SUSPECTS = 200


class _Finding(NamedTuple):
    target: str
    name: str
    setter: str


class EarlyConditions:
    def __init__(self, services: Services) -> None:
        self._services = services
        self._evaluation = services.evaluation
        self._suspects: list[tuple[str, str]] | None = None
        self._findings: list[_Finding] | None = None

    def follow(self, old: Definition, new: Definition, has_graph_changed: bool) -> None:
        sets_others = facts_of(old.element).sets.keys() != facts_of(new.element).sets.keys()
        if sets_others or _early_reads(old) != _early_reads(new):
            self._suspects = None
        if self._suspects is None or has_graph_changed:
            self._findings = None

    def check(self) -> Iterator[Diagnostic]:
        if self._suspects is None:
            self._suspects = list(islice(self._find_suspects(), _MOST_SUSPECTS + 1))
        if self._findings is None:
            self._findings = [finding for suspect in self._suspects if (finding := self._judge(*suspect))]
        yield from map(self._diagnostic, self._findings)
        if len(self._suspects) > _MOST_SUSPECTS:
            yield self._services.project.cut_short("conditions that are tested too early")

    def _find_suspects(self) -> Iterator[tuple[str, str]]:
        """Targets, with the properties in their conditions that nothing but other targets sets."""
        services, properties = self._services, self._evaluation.properties
        for key, target in services.own_targets.items() if services.project.is_complete else ():
            for name in _early_reads(target):
                is_set_by_others = name not in properties and key not in services.setters.get(name, (key,))
                if is_set_by_others and not self._evaluation.history(name):
                    yield key, name

    def _judge(self, key: str, name: str) -> _Finding | None:
        graph, setters = self._services.graph, self._services.setters[name]
        if not graph.below(graph.steps(key).dependencies, key).issuperset(setters) or self._may_run_earlier(
            setters, key
        ):
            return None
        return _Finding(key, name, setters[0])

    def _may_run_earlier(self, setters: Sequence[str], key: str) -> bool:
        """Whether some request, conditions aside, comes to a setter and only then to the target."""
        graph = self._services.graph
        to_setter, to_target = graph.above(setters, key), graph.above([key])
        if any(name.lower() in to_setter for name, _ in self._evaluation.initial_targets):
            return True
        for each in to_setter & to_target:
            has_set = False
            for step in graph.steps(each).all:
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
        return Diagnostic(span, Severity.WARNING, Code.EARLY_CONDITION, message, related, depends_on_importer=True)


def _early_reads(target: Definition) -> list[str]:
    """The keys of the properties that are read before the target's dependencies run."""
    return (
        list(dict.fromkeys(facts_of(target.element).tests)) if "DependsOnTargets" in target.element.attributes else []
    )
