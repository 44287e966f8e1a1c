"""The reads and writes of properties while a project loads, for the checks of their order.

A trace tells the same, from the same log. These checks look at every framework of every project, and a trace of each
would double the time of `check`.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from targetlens.dialects.msbuild.expressions.conditions import Truth, holds
from targetlens.dialects.msbuild.expressions.errors import ExpressionError
from targetlens.dialects.msbuild.loading.reads import reads_of
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.limits import LimitError
from targetlens.model.unknown import Unknown
from targetlens.rules.context import Context, fact
from targetlens.syntax import Document, Element

_OF_THE_PROPERTY_PASS = ("PropertyGroup", "Import", "ImportGroup", "Choose")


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
        self._own = project.index.own_documents
        self._own_places = evaluation.own_places
        self._writes: dict[str, list[Write]] = {}
        # Each group, import and branch that the walk came to: its rank, its place, and whether it was entered.
        self._met = {
            subject: (rank, place, doubt is not None) for rank, (place, subject, doubt) in enumerate(evaluation.outline)
        }

    def is_own(self, element: Element) -> bool:
        return element.block.document in self._own

    def writes(self, key: str) -> list[Write]:
        if key not in self._writes:
            log, places = self._evaluation.log, self._evaluation.places_set(key)
            self._writes[key] = [Write(place, log[place][1], log[place][3]) for place in places]
        return self._writes[key]

    def own_writes(self) -> list[tuple[str, Write]]:
        return self._own_writes

    @cached_property
    def _own_writes(self) -> list[tuple[str, Write]]:
        keys = self._in_order({self._evaluation.log[place][0] for place in self._own_places})
        return [(key, each) for key in keys for each in self.writes(key) if self.is_own(each.element)]

    @cached_property
    def own_reads(self) -> dict[str, list[Read]]:
        """Of each property that is written too."""
        holders = (each for each in self._met if isinstance(each, Element) and self.is_own(each))
        reads = self._reads(holders, self._own_places)
        return {key: reads[key] for key in self._in_order(reads)}

    def library_reads(self, key: str) -> list[Read]:
        """Of a property that the user writes."""
        readers = self._library_readers.get(key)
        if not readers:
            return []
        holders = sorted((each for each in readers if each in self._met), key=self._met.__getitem__)
        log, every = self._evaluation.log, self._evaluation.places
        places = sorted(at for each in readers for at in every.get(each.name.lower(), ()) if log[at][1] is each)
        return self._reads(holders, places).get(key, [])

    @cached_property
    def _library_readers(self) -> dict[str, list[Element]]:
        keys = {self._evaluation.log[place][0] for place in self._own_places}
        found: dict[str, list[Element]] = {}
        for readers in (_readers_in(each) for each in self._evaluation.documents if each not in self._own):
            for key in keys & readers.keys():
                found.setdefault(key, []).extend(readers[key])
        return found

    def _in_order(self, keys: Iterable[str]) -> list[str]:
        return sorted(filter(self.writes, keys), key=lambda key: self.writes(key)[0].place)

    def _reads(self, holders: Iterable[Element], places: Iterable[int]) -> dict[str, list[Read]]:
        readers = [(each, *self._met[each][1:]) for each in holders]
        for place in places:
            _, element, outcome, _ = self._evaluation.log[place]
            if outcome != "global" and element.parent in self._met and self._met[element.parent][2]:
                readers.append((element, place, outcome != "false"))
        found: dict[str, list[Read]] = {}
        for element, place, is_applied in readers:
            reads = reads_of(element)
            for key in reads.condition:
                found.setdefault(key, []).append(Read(place, element, True))
            for key in reads.guarded if is_applied else ():
                found.setdefault(key, []).append(Read(place, element, False))
        return found

    def count_before(self, key: str, place: int) -> int:
        return bisect_left(self.writes(key), place, key=lambda each: each.place)

    def value(self, key: str, place: int) -> str:
        count = self.count_before(key, place)
        return self.writes(key)[count - 1].text if count else self._evaluation.starting_properties.get(key, "")

    def is_replaced(self, key: str, place: int) -> bool:
        """Whether a later assignment throws away what the property holds after this place."""
        later = (each for each in self.writes(key) if each.place > place)
        return any(key not in reads_of(each.element).guarded for each in later)

    def truth(self, element: Element, place: int, assumed: Mapping[str, str]) -> Truth:
        """Of an element's condition, had some properties had other values."""
        scope = self._evaluation.scope(element.document).seeing(None, None)
        scope.properties = {key: self.value(key, place) for key in reads_of(element).condition} | dict(assumed)
        scope.exists_base = None if element.parent and element.parent.name == "PropertyGroup" else scope.file.folder
        with suppress(ExpressionError, LimitError):
            return holds(element.attributes.get("Condition", ""), scope)
        return Unknown("a condition that fails")


def _readers_in(document: Document) -> dict[str, list[Element]]:
    """By key, the elements outside targets and item groups that read a property."""
    if _readers_in not in document.memo:
        readers = document.memo[_readers_in] = {}
        tops = (each for each in document.elements if each.name in _OF_THE_PROPERTY_PASS)
        for element in (each for top in tops for each in top.walk()):
            for key in reads_of(element).every:
                readers.setdefault(key, []).append(element)
    found: dict[str, list[Element]] = document.memo[_readers_in]
    return found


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
