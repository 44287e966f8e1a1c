"""One batch of one task: its parameters, and what came of it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from targetlens.dialects.msbuild.expressions.comparison import BOOLEANS
from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.dialects.msbuild.expressions.expansion import expand, expand_items, expand_names
from targetlens.dialects.msbuild.expressions.holes import HOLE
from targetlens.dialects.msbuild.expressions.items import Item
from targetlens.dialects.msbuild.expressions.scope import ExpressionScope
from targetlens.dialects.msbuild.loading.problems import BuildError, read
from targetlens.dialects.msbuild.simulation.build import ProjectInstance
from targetlens.model import Code, Diagnostic, Severity
from targetlens.syntax import Element

_Result = TypeVar("_Result")


class TaskEffect(NamedTuple):
    """`outputs` are by parameter, in lower case; any other is unknown.

    `is_judged` says that the task is known to have succeeded if it has not failed.
    """

    outputs: Mapping[str, Sequence[Item]] = {}
    has_failed: bool = False
    is_judged: bool = True


class TaskCall:
    """Parameters are asked for in lower case, which may raise `BuildError`. With `only_warns`, it never fails."""

    __slots__ = ("build", "doubt", "element", "instance", "only_warns", "scope", "spellings")

    def __init__(self, instance: ProjectInstance, element: Element, scope: ExpressionScope, doubt: str) -> None:
        self.build, self.instance = instance.build, instance
        self.only_warns = False
        self.element = element
        self.scope = scope
        self.doubt = doubt
        self.spellings = {name.lower(): name for name in element.attributes}

    def read(self, function: Callable[[str, ExpressionScope], _Result], parameter: str) -> _Result:
        return read(function, self.element, self.spellings.get(parameter, parameter), self.scope)

    def source(self, parameter: str) -> str:
        return self.element.attributes.get(self.spellings.get(parameter, parameter), "")

    def text(self, parameter: str) -> str:
        value = self.read(expand, parameter)
        return value if HOLE in value else unescape(value)

    def names(self, parameter: str) -> list[str]:
        return self.read(expand_names, parameter)

    def items(self, parameter: str) -> list[Item]:
        return self.read(expand_items, parameter)

    def flag(self, parameter: str) -> bool:
        """An unknown one counts as not set."""
        value = self.text(parameter).strip().lower()
        if value and HOLE not in value and value not in BOOLEANS:
            raise self.bad_value(parameter, "true or false")
        return BOOLEANS.get(value, False)

    def bad_value(self, parameter: str, wanted: str) -> BuildError:
        name = self.spellings[parameter]
        span, depends_on_values = self.element.value_span(name), "(" in self.source(parameter)
        message = f"'{name}' must be {wanted}."
        return BuildError(
            Diagnostic(span, Severity.ERROR, Code.INVALID_ATTRIBUTE, message, depends_on_importer=depends_on_values)
        )

    def fail(self, message: str) -> TaskEffect:
        """For an error of the task's own, not a callee's."""
        if not self.only_warns:
            self.build.report(
                Diagnostic(self.element.name_span, Severity.ERROR, Code.BUILD_FAILS, message), self.instance
            )
        return TaskEffect(has_failed=True)
