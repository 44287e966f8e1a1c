"""The edits whose effect no compared build has shown, as under a condition that is false."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from targetlens.features.comparison.changes import Uncompared
from targetlens.features.comparison.edits import Place
from targetlens.syntax import Element

_NOT_REACHED = "no compared build shows its effect"
_MOST_LINES = 8


class Unseen:
    def __init__(self) -> None:
        self._edited: dict[Element, bool] = {}
        # Why the effect of an element is not known; empty once any build has shown it.
        self._doubts: dict[Place, str] = {}

    def note_edits(self, places: Iterable[Place], is_new: bool) -> None:
        self._edited.update((each, is_new) for each in places if isinstance(each, Element))

    def note_evaluated(self, doubts: Mapping[Place, str]) -> None:
        for place, doubt in doubts.items():
            self._doubts[place] = self._doubts.get(place, doubt) and doubt

    def listed(self) -> Iterator[Uncompared]:
        holders = {each.parent for each in self._edited}
        rewritten = {_likeness(each) for each, is_new in self._edited.items() if is_new}
        lines: dict[tuple[str, bool, str], set[int]] = {}
        for element, is_new in self._edited.items():
            # The elements inside speak for one that holds them, and a new line for the one that it replaces.
            is_spoken_for = element in holders or (not is_new and _likeness(element) in rewritten)
            if not is_spoken_for and (doubt := self._doubt(element)):
                lines.setdefault((element.span.path, not is_new, doubt), set()).add(element.span.line)
        for (path, is_old, doubt), numbers in sorted(lines.items()):
            first = sorted(numbers)[:_MOST_LINES]
            more = f" and {len(numbers) - len(first)} more" * (len(numbers) > len(first))
            where = f"{'old ' * is_old}line{'s' * (len(numbers) > 1)} {', '.join(map(str, first))}{more}"
            yield Uncompared(path, f"the {'removal of' if is_old else 'edit at'} {where}: {doubt}", is_edit=True)

    def _doubt(self, element: Element) -> str:
        if element in self._doubts:
            return self._doubts[element]
        around = (self._doubts[each] for each in element.ancestors() if each in self._doubts)
        return next(around, "") or _NOT_REACHED


def _likeness(element: Element) -> tuple[str, str, str]:
    return element.span.path, element.name, element.parent.name if element.parent else ""
