"""The reads and writes of properties while a project loads, for the checks of their order.

A trace tells the same, from the same log. These checks look at every framework of every project, and a trace of each
would double the time of `check`.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

from targetlens.dialects.msbuild.expressions.conditions import Truth, holds
from targetlens.dialects.msbuild.expressions.errors import ExpressionError
from targetlens.dialects.msbuild.loading.reads import reads_of
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.limits import LimitError
from targetlens.model.unknown import Unknown
from targetlens.rules.context import Context, fact
from targetlens.syntax import Element


class Write(NamedTuple):
    """`place` is an index of the evaluation's log. `text` is the value afterwards."""

    place: int
    element: Element
    text: str


class Read(NamedTuple):
    """It comes before the assignment at `place`."""

    place: int
    element: Element
    is_condition: bool


class PropertyPass:
    """Every `key` is a property's name in lower case."""

    def __init__(self, project: MSBuildProject) -> None:
        self.project = project
        self._evaluation = evaluation = project.evaluation
        self.writes: dict[str, list[Write]] = {}
        self.reads: dict[str, list[Read]] = {}
        self._own_keys = {key for key, element, _, _ in evaluation.log if self.is_own(element)}
        entered: set[Element] = set()
        for place, subject, doubt in evaluation.outline:
            if isinstance(subject, Element):
                self._note(place, subject, is_applied=doubt is not None)
                entered.update([subject] if doubt is not None else ())
        for place, (key, element, outcome, text) in enumerate(evaluation.log):
            if outcome != "global" and element.parent in entered:
                self._note(place, element, is_applied=outcome != "false")
            if outcome in ("applied", "perhaps"):
                self.writes.setdefault(key, []).append(Write(place, element, text))

    def _note(self, place: int, element: Element, is_applied: bool) -> None:
        reads = reads_of(element)
        # What the SDK both reads and sets is its own affair.
        if not self.is_own(element) and self._own_keys.isdisjoint(reads.every):
            return
        for key in reads.condition:
            self.reads.setdefault(key, []).append(Read(place, element, True))
        for key in reads.guarded if is_applied else ():
            self.reads.setdefault(key, []).append(Read(place, element, False))

    def is_own(self, element: Element) -> bool:
        return not self._evaluation.files[element.document].is_library

    def own_writes(self) -> Iterator[tuple[str, Write]]:
        return ((key, each) for key, writes in self.writes.items() for each in writes if self.is_own(each.element))

    def count_before(self, key: str, place: int) -> int:
        return bisect_left(self.writes.get(key, ()), place, key=lambda each: each.place)

    def value(self, key: str, place: int) -> str:
        count = self.count_before(key, place)
        return self.writes[key][count - 1].text if count else self._evaluation.starting_properties.get(key, "")

    def is_replaced(self, key: str, place: int) -> bool:
        """Whether a later assignment throws away what the property holds after this place."""
        later = (each for each in self.writes.get(key, ()) if each.place > place)
        return any(key not in reads_of(each.element).guarded for each in later)

    def truth(self, element: Element, place: int, assumed: Mapping[str, str]) -> Truth:
        """Of an element's condition, had some properties had other values."""
        scope = self._evaluation.scope(element.document).seeing(None, None)
        scope.properties = {key: self.value(key, place) for key in reads_of(element).condition} | dict(assumed)
        scope.exists_base = None if element.parent and element.parent.name == "PropertyGroup" else scope.file.folder
        with suppress(ExpressionError, LimitError):
            return holds(element.attributes.get("Condition", ""), scope)
        return Unknown("a condition that fails")


def lines_under(element: Element) -> list[Element]:
    """The assignments that an element's condition decides."""
    if element.parent is not None and element.parent.name == "PropertyGroup":
        return [element]
    return [line for group in element.walk() if group.name == "PropertyGroup" for line in group.children]


@fact()
def property_passes(context: Context[MSBuildProject]) -> list[PropertyPass]:
    """Of the outer build and the inner ones, if they load in full."""
    projects = (each.project for each in context.builds)
    return [PropertyPass(each) for each in projects if each.is_complete and not each.load_error()]
