"""Tells whether a target could fail by trying its expressions alone, with no build around them.

A property that no target sets has the value that loading gave it. Anything else may be anything, and awkward values
stand for it: a function or a test that takes those takes all.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from itertools import product
from typing import NamedTuple

from targetlens.dialects.msbuild.editor.written import summary_of
from targetlens.dialects.msbuild.expressions.call_syntax import NAME
from targetlens.dialects.msbuild.expressions.conditions import clauses_of
from targetlens.dialects.msbuild.expressions.errors import ExpressionError
from targetlens.dialects.msbuild.expressions.expansion import expand
from targetlens.dialects.msbuild.expressions.properties import mentioned_properties
from targetlens.dialects.msbuild.expressions.scope import ExpressionScope
from targetlens.dialects.msbuild.loading.elements import written_value
from targetlens.dialects.msbuild.loading.reads import is_property
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.target_parts import tasks_of
from targetlens.dialects.msbuild.simulation import parameters
from targetlens.limits import LimitError
from targetlens.rules.plan_failures import reads_the_disk
from targetlens.syntax import Element

_METADATA = re.compile(rf"%\(({NAME})\.({NAME})\)")
_PLAIN_VALUE = re.compile(rf"\$\({NAME}\)|{_METADATA.pattern}")
_LIST = rf"@\({NAME}(?:\s*->\s*'(?:[^'$@%]|%\({NAME}\))*')?(?:\s*,\s*'[^'$@%]*')?\)"
_LIST_IN_TEXT = re.compile(_LIST)
_LIST_AS_ENTRY = re.compile(rf"(?:^|;)\s*{_LIST}\s*(?=;|$)")
_EXPRESSION = re.compile(r"[$@%]\(")
_OF_ITEMS = re.compile(r"[@%]\(")
_NOT_FROM_PROPERTIES = re.compile(r"(?i)[@%]\(|exists|\]::")
_TEST = r"\s*(?:'[^']*'\s*[=!]=\s*'[^']*'|!?Exists\s*\('[^'@]*'\))"
_PLAIN_CONDITION = re.compile(rf"(?i){_TEST}(?:\s+(?:and|or)\s{_TEST})*\s*")
_TAKEN_AS_TEXT = ("condition", "text", "command", "")
# Their values are parsed further.
_PARSED = frozenset(
    {"continueonerror", "keepduplicates", "keepduplicateoutputs", "keepmetadata", "matchonmetadata"}
    | {"preserveexistingmetadata"}
)
_NEVER_BATCHED = ("Target", "PropertyGroup", "ItemGroup")
# Too short for any index; and no number, version, truth, pattern, format or single entry.
_AWKWARD = ("", "x%5b{;y")
_MOST_VARIABLES = 4


class _Trial(NamedTuple):
    """An expression that some value may break. With no `parts` to try, only a build can tell."""

    element: Element
    text: str = ""
    parts: Sequence[Callable[[ExpressionScope], object]] = ()


class Rehearsal:
    def __init__(self, project: MSBuildProject) -> None:
        self._project = project
        self._evaluation = project.evaluation

    def may_fail(self, target: Element) -> bool:
        """Whether an expression, a parameter or the name of a target may be refused."""
        return any(not self.is_never_run(each) for each in self._suspects(target))

    def is_never_run(self, element: Element) -> bool:
        """Whether the condition of the element, or of one around it, is false throughout a build."""
        conditions = (each.get("Condition") for each in (element, *element.ancestors()))
        return any(
            self._is_settled(each) and self._evaluation.holds(each, element.document) is False
            for each in conditions
            if each
        )

    def _suspects(self, target: Element) -> Iterator[Element]:
        yield from summary_of(target).calls
        dependencies = target.attributes.get("DependsOnTargets", "")
        if (target.get("Inputs") and not target.get("Outputs")) or not self._is_settled(dependencies):
            yield target
        # A property can hold an expression for later.
        if self._holds_an_expression(target.span.text):
            yield target
        # The batches of an element are made before its own condition is tested.
        failing = (each for each in _trials(target) if not self._passes(each))
        yield from (each.element if each.parts else each.element.parent or target for each in failing)
        yield from filter(self._may_be_refused, tasks_of(target))

    @cached_property
    def _has_computed_setters(self) -> bool:
        return "(" in "".join(self._project.index.setters)

    def _varies(self, key: str) -> bool:
        return key in self._project.index.setters or self._has_computed_setters

    def _holds_an_expression(self, text: str) -> bool:
        return any(_EXPRESSION.search(self._evaluation.properties.get(key, "")) for key in mentioned_properties(text))

    def _is_settled(self, text: str) -> bool:
        if _NOT_FROM_PROPERTIES.search(text) or self._holds_an_expression(text):
            return False
        return not any(map(self._varies, mentioned_properties(text)))

    def _passes(self, trial: _Trial) -> bool:
        keys = set(mentioned_properties(trial.text))
        variables = [*filter(self._varies, keys), *{".".join(each).lower() for each in _METADATA.findall(trial.text)}]
        if not trial.parts or len(variables) > _MOST_VARIABLES:
            return False
        scope = self._evaluation.scope(trial.element.document)
        scope.properties = values = {key: scope.properties.get(key, "") for key in keys}
        scope.metadata = lambda item_type, key: values.get(f"{item_type}.{key}", "")
        try:
            for assumed in product(_AWKWARD, repeat=len(variables)):
                values.update(zip(variables, assumed, strict=True))
                for part in trial.parts:
                    part(scope)
        except (ExpressionError, LimitError):
            return False
        return True

    def _may_be_refused(self, task: Element) -> bool:
        def value_of(name: str) -> str:
            # An expression is itself no truth, number or listed word, so it stands for a wrong value.
            text = task.attributes[name]
            value = self._evaluation.expand(text, task.document) if "$(" in text and self._is_settled(text) else text
            return value if isinstance(value, str) else text

        shape = parameters.shape_of(task, self._project.documents)
        return shape is not None and any(parameters.problems(task, shape, value_of))


def _trials(target: Element) -> list[_Trial]:
    memo = target.block.memo
    if _trials not in memo:
        memo[_trials] = [trial for element in target.walk() for trial in _trials_in(element)]
    found: list[_Trial] = memo[_trials]
    return found


def _trials_in(element: Element) -> Iterator[_Trial]:
    is_value = not element.children or is_property(element)
    for name, text in (*element.attributes.items(), ("", written_value(element) if is_value else "")):
        key = name.lower()
        is_parsed = key in _PARSED and (key == "matchonmetadata" or text.lower() not in ("true", "false"))
        if is_parsed or (key == "condition" and "%(" in text and element.name in _NEVER_BATCHED):
            yield _Trial(element)
        elif text and not reads_the_disk(text):
            yield from _trial_of(element, name, text)


def _trial_of(element: Element, name: str, text: str) -> Iterator[_Trial]:
    is_plain = name != "Condition" or _PLAIN_CONDITION.fullmatch(text)
    text = (_LIST_IN_TEXT if name.lower() in _TAKEN_AS_TEXT else _LIST_AS_ENTRY).sub("%(any.list)", text)
    if _OF_ITEMS.search(_METADATA.sub("", text)):
        yield _Trial(element)
    elif not is_plain or _EXPRESSION.search(_PLAIN_VALUE.sub("_", text)):
        yield _Trial(element, text, clauses_of(text) if name == "Condition" else [partial(expand, text)])
