"""Brings a finished property pass up to date with an edit, by evaluating only what the edit reaches.

The edited elements are evaluated again, then those that read a result which changed, in the order of the walk.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from heapq import heappop, heappush
from typing import Any, NamedTuple

from targetlens.dialects.msbuild.expressions.conditions import Truth, compile_condition
from targetlens.dialects.msbuild.expressions.holes import hole
from targetlens.dialects.msbuild.loading.group_edits import GroupEdit, is_about_items, path_inputs, readers_in
from targetlens.dialects.msbuild.loading.program import Assignment, AssignmentRecord
from targetlens.dialects.msbuild.loading.structure import RESERVED_PROPERTIES
from targetlens.dialects.msbuild.loading.walk import Walk
from targetlens.model.unknown import Unknown
from targetlens.syntax import Document, Element

# The length of the log at that time; then a milestone's index in the outline, or `_ASSIGNMENT`, which comes last.
_Step = tuple[int, int]
_ASSIGNMENT = 1 << 60
_MADE = ("applied", "perhaps")
# The walk sets these itself, with no record in the log.
_DEFAULT_TARGETS = "msbuildprojectdefaulttargets"
_ALL_PROJECTS = "msbuildallprojects"


class NeedsLoadError(Exception):
    """The edit reaches further than an amendment can follow. What was amended so far is of no use."""


class Amended(NamedTuple):
    """Keys of properties."""

    # Those with an assignment that has a new result.
    changed: frozenset[str]
    # Those too whose assignments only have new elements.
    touched: frozenset[str]
    # Whether some assignment is now made that was not, or the reverse.
    has_other_outcomes: bool


class _Earlier(dict[str, str]):
    """The properties as they are before a place in the log. Expressions only call `get`."""

    def __init__(self, walk: Walk, places: dict[str, list[int]]) -> None:
        self.place = 0
        self._log, self._starting, self._places = walk.log, walk.starting_properties, places

    def get(self, key: str, default: Any = None) -> Any:
        if key == _DEFAULT_TARGETS:
            raise NeedsLoadError
        places = self._places.get(key, ())
        for index in reversed(range(bisect_left(places, self.place))):
            _, _, outcome, value = self._log[places[index]]
            if outcome in _MADE:
                return value
        return self._starting.get(key, default)


class PropertyAmendment:
    """One for each walk, made at its first edit. No amendment moves a place in the log or the outline."""

    def __init__(self, walk: Walk) -> None:
        self._walk = walk
        self._places: dict[str, list[int]] = {}
        self._assignments: dict[Element, int] = {}
        for place, (key, element, _, _) in enumerate(walk.log):
            self._places.setdefault(key, []).append(place)
            self._assignments[element] = place
        self._milestones = {subject: index for index, (_, subject, _) in enumerate(walk.outline)}
        self._readers: dict[str, list[_Step]] = {}
        self._earlier = _Earlier(walk, self._places)
        self._scratch = walk.scratch_copy(self._earlier)
        self._pending: list[_Step] = []
        self._changed: set[str] = set()
        self._has_other_outcomes = False

    def take(self, edit: GroupEdit) -> Amended:
        """Raises `NeedsLoadError`."""
        self._changed, self._has_other_outcomes = set(), False
        swapped = self._swap(edit)
        if edit.reads_others:
            self._readers.clear()
        pending = self._pending = sorted(
            step for each in edit.rewritten if not is_about_items(each) and (step := self._step_of(each))
        )
        last = None
        while pending:
            if (step := heappop(pending)) != last:
                self._repeat(last := step)
        if _ALL_PROJECTS in self._changed:
            raise NeedsLoadError
        self._earlier.place, final = len(self._walk.log), self._walk.scope.properties
        for key in self._changed:
            if (value := self._earlier.get(key)) is None:
                final.pop(key, None)
            else:
                final[key] = value
        return Amended(frozenset(self._changed), frozenset(self._changed | swapped), self._has_other_outcomes)

    def _swap(self, edit: GroupEdit) -> set[str]:
        log, outline, keys = self._walk.log, self._walk.outline, set()
        for old, new in edit.successors.items():
            if (place := self._assignments.pop(old, None)) is not None:
                key, _, outcome, value = log[place]
                log[place], self._assignments[new] = (key, new, outcome, value), place
                keys.add(key)
            elif (index := self._milestones.pop(old, None)) is not None:
                outline[index], self._milestones[new] = (outline[index][0], new, outline[index][2]), index
        return keys

    def _step_of(self, element: Element) -> _Step | None:
        """Nothing if the walk never came to it."""
        if (place := self._assignments.get(element)) is not None:
            return place, _ASSIGNMENT
        index = self._milestones.get(element if element.parent else element.document)
        return None if index is None else (self._walk.outline[index][0], index)

    def _repeat(self, step: _Step) -> None:
        place, index = step
        subject = self._walk.log[place][1] if index == _ASSIGNMENT else self._walk.outline[index][1]
        if isinstance(subject, Document):
            raise NeedsLoadError
        self._earlier.place = place
        self._scratch.scope.file = self._walk.files[subject.document]
        if index == _ASSIGNMENT:
            self._assign(place, subject)
        elif subject.name == "PropertyGroup":
            self._test_group(index, subject)
        else:
            self._confirm(subject, self._walk.outline[index][2])
        if self._scratch.report.problems:
            raise NeedsLoadError

    def _doubt_at(self, container: Element | None) -> str | None:
        """Of a group or a branch; nothing if it is passed over."""
        index = self._milestones.get(container) if container else None
        return None if index is None else self._walk.outline[index][2]

    def _assign(self, place: int, element: Element) -> None:
        old = self._walk.log[place]
        key, doubt = old[0], self._doubt_at(element.parent)
        if doubt is None:
            new: AssignmentRecord = key, element, "false", ""
        elif key in self._walk.given:
            # Whether it is locked here depends on the `TreatAsLocalProperty` of the files before.
            if key not in self._walk.locked:
                raise NeedsLoadError
            new = key, element, "global", self._walk.starting_properties[key]
        else:
            self._scratch.assign([_assignment(element)], doubt)
            if not self._scratch.log:
                raise NeedsLoadError
            new = self._scratch.log.pop()
        if new != old:
            self._walk.log[place] = new
            self._changed.add(key)
            self._has_other_outcomes = self._has_other_outcomes or new[2] != old[2]
            self._pass_on(key, place)

    def _pass_on(self, key: str, place: int) -> None:
        """To all that read the property before it is certain to be assigned again."""
        log, places = self._walk.log, self._places[key]
        end = len(log)
        for index in range(bisect_right(places, place), len(places)):
            outcome = log[places[index]][2]
            # What a doubtful assignment leaves depends on the value before it.
            if outcome == "perhaps":
                heappush(self._pending, (places[index], _ASSIGNMENT))
            elif outcome == "applied":
                end = places[index]
                break
        readers = self._readers_of(key)
        for step in readers[bisect_right(readers, (place, _ASSIGNMENT)) : bisect_right(readers, (end, _ASSIGNMENT))]:
            heappush(self._pending, step)

    def _readers_of(self, key: str) -> Sequence[_Step]:
        if key not in self._readers:
            elements = (each for document in self._walk.files for each in readers_in(document).get(key, ()))
            self._readers[key] = sorted(filter(None, map(self._step_of, elements)))
        return self._readers[key]

    def _truth(self, element: Element) -> Truth:
        condition = element.get("Condition")
        exists_base = None if element.name == "When" else self._scratch.scope.file.folder
        return not condition or self._scratch.test(compile_condition(condition, "properties"), element, exists_base)

    def _test_group(self, index: int, group: Element) -> None:
        place, _, old = self._walk.outline[index]
        truth = self._truth(group)
        doubt = None if truth is False else self._doubt_at(group.parent) or ""
        if isinstance(truth, Unknown):
            doubt = doubt or hole(truth.reason)
        if doubt != old:
            # A reserved name is in the log only while its group is passed over.
            if any(each.name.lower() in RESERVED_PROPERTIES for each in group.children):
                raise NeedsLoadError
            self._walk.outline[index] = place, group, doubt
            for each in group.children:
                heappush(self._pending, (self._assignments[each], _ASSIGNMENT))

    def _confirm(self, element: Element, doubt: str | None) -> None:
        """That an import or a branch comes out as before."""
        truth = self._truth(element)
        if not ((truth is False and doubt is None) or (truth is True and doubt == "")):
            raise NeedsLoadError
        # The path of the user's own import counts even if it is passed over: other configurations take it.
        has_path = element.name != "When" and (truth or not self._scratch.scope.file.is_library)
        if has_path and not self._changed.isdisjoint(path_inputs(element)):
            raise NeedsLoadError


def _assignment(element: Element) -> Assignment:
    memo = element.block.memo
    assignment: Assignment | None = memo.get((Assignment, element))
    if assignment is None:
        assignment = memo[Assignment, element] = Assignment(element)
    return assignment
