"""Follows a list of targets through properties, to the place where each name was written."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from targetlens.dialects.msbuild.editor.written import ListEntry, entries_of
from targetlens.dialects.msbuild.expressions.errors import ExpressionError
from targetlens.dialects.msbuild.expressions.expansion import expand_names
from targetlens.dialects.msbuild.expressions.holes import HOLE, unknown_of
from targetlens.dialects.msbuild.expressions.properties import mentioned_properties
from targetlens.dialects.msbuild.loading.evaluation import Evaluation
from targetlens.limits import LimitError
from targetlens.model.unknown import Unknown
from targetlens.syntax import Element, Span


class ListedName(NamedTuple):
    """`is_sure` is false if the name came through an assignment that may not have been made."""

    name: str | Unknown
    span: Span
    is_literal: bool
    is_sure: bool


class ResolvedList(NamedTuple):
    """`places` are those in the evaluation's log of the assignments that the list was made of."""

    names: list[ListedName]
    places: set[int]
    # The keys of the properties that were read as whole entries, and of those that were read in any other way.
    lists: set[str]
    other_inputs: set[str]


class ListOrigins:
    def __init__(self, evaluation: Evaluation) -> None:
        self._evaluation = evaluation
        self._log = evaluation.log
        self._places: dict[str, list[int]] = {}

    def forget_outcomes(self) -> None:
        """After an edit that changed which assignments are made."""
        self._places.clear()

    def places_of(self, key: str) -> Sequence[int]:
        """Of the assignments to a property that were, or may have been, made."""
        places = self._places.get(key)
        if places is None:
            places = self._places[key] = self._evaluation.places_set(key)
        return places

    def history(self, key: str) -> object:
        """Equal in two projects if the same elements give the property the same values."""
        return self._evaluation.starting_properties.get(key), [self._log[place] for place in self.places_of(key)]

    def _in_force(self, key: str, before: int) -> Iterator[int]:
        """The last assignment before a place; and, while one is doubtful, the one before that."""
        places = self.places_of(key)
        for index in reversed(range(bisect_left(places, before))):
            yield places[index]
            if self._log[places[index]][2] == "applied":
                return

    def resolve(self, element: Element, attribute: str, places: set[int] | None = None) -> ResolvedList:
        """Assignments at `places` are passed over, and those that are met are added to them."""
        log, resolved = self._log, ResolvedList([], set() if places is None else places, set(), set())
        pending = [(iter(entries_of(element, attribute)), len(log), True)]
        while pending:
            entries, place, is_sure = pending[-1]
            entry = next(entries, None)
            if entry is None:
                pending.pop()
                continue
            if entry.reads:
                resolved.lists.add(entry.reads)
            elif not entry.name:
                resolved.other_inputs.update(mentioned_properties(entry.text))
            if entry.name:
                resolved.names.append(ListedName(entry.name, entry.span, True, is_sure))
            elif entry.reads and (sources := list(self._in_force(entry.reads, place))):
                for source in sources:
                    if source not in resolved.places:
                        resolved.places.add(source)
                        is_made = is_sure and len(sources) == 1 and log[source][2] == "applied"
                        pending.append((iter(entries_of(log[source][1], "")), source, is_made))
            elif not entry.reads or entry.reads in self._evaluation.properties:
                resolved.names.extend(self._computed(entry, place, element, is_sure))
        return resolved

    def _computed(self, entry: ListEntry, place: int, user: Element, is_sure: bool) -> list[ListedName]:
        evaluation = self._evaluation
        scope = evaluation.scope(entry.span.document)
        scope.properties = {}
        for key in mentioned_properties(entry.text):
            source = next(self._in_force(key, place), None)
            start = evaluation.starting_properties.get(key, "")
            scope.properties[key] = start if source is None else self._log[source][3]
        # An SDK's lists of items are dear to work out, and are filled by its targets.
        if "%(" in entry.text or ("@(" in entry.text and evaluation.files[user.document].is_library):
            return [ListedName(Unknown("a list of items"), entry.span, False, False)]
        try:
            names = expand_names(entry.text, scope)
        except (ExpressionError, LimitError):
            return [ListedName(Unknown("an expression that fails"), entry.span, False, False)]
        found = [
            ListedName(unknown_of(each) if HOLE in each else each, entry.span, False, is_sure)
            for each in dict.fromkeys(names)
        ]
        if "@(" in entry.text:
            found.append(ListedName(Unknown("items that a target may add"), entry.span, False, False))
        return found

    def kept(self, key: str) -> set[int]:
        """The places of all assignments that went into a property's final value, through calls too."""
        found = set(self._in_force(key, len(self._log)))
        pending = list(found)
        while pending:
            place = pending.pop()
            for read in mentioned_properties(self._log[place][1].text):
                sources = set(self._in_force(read, place)) - found
                found |= sources
                pending += sources
        return found
