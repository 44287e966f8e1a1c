"""The order in which targets run, short enough for a hover."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from targetlens.features.navigation.markup import Page

_ON_ONE_LINE = 4
_ROWS = 12


class Stop(NamedTuple):
    """A minor one is an SDK's, and is only counted."""

    name: str
    note: str
    is_minor: bool


def add_order(page: Page, title: str, stops: Sequence[Stop]) -> None:
    if len(stops) <= _ON_ONE_LINE:
        page.add(f"{title}: {' → '.join(page.code(each.name) + each.note for each in stops)}")
        return
    # Each with the number of targets that it stands for.
    rows: list[tuple[str, int]] = []
    for is_minor, group in groupby(stops, key=lambda each: each.is_minor):
        run = list(group)
        if is_minor and len(run) > 1:
            rows.append((f"{len(run):,} targets of the SDK", len(run)))
        else:
            rows += [(page.code(each.name) + each.note, 1) for each in run]
    if len(rows) > _ROWS + 1:
        middle = slice(_ROWS // 2, -_ROWS // 2)
        rows[middle] = [(f"… {sum(count for _, count in rows[middle]):,} more …", 0)]
    page.add(f"{title}:")
    page.add_list([text for text, _ in rows])
