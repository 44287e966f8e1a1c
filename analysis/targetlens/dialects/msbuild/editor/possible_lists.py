"""Which properties could hold a list of targets, going by the text alone. Following the real lists costs far more."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache

from targetlens.dialects.msbuild.editor.written import list_inputs
from targetlens.dialects.msbuild.loading.reads import reads_of
from targetlens.syntax import Document, Element


class _Written:
    """Of one file: the keys that the lists of its targets read, and by key its assignments outside targets."""

    def __init__(self, document: Document) -> None:
        self.read: set[str] = set()
        self.assignments: dict[str, list[Element]] = {}
        for top in document.elements:
            if top.name == "Target":
                self.read |= list_inputs(top)
            elif top.name in ("PropertyGroup", "Choose"):
                for group in top.walk() if top.name == "Choose" else (top,):
                    for line in group.children if group.name == "PropertyGroup" else ():
                        self.assignments.setdefault(line.name.lower(), []).append(line)


def possible_lists(libraries: Iterable[Document], own: Iterable[Document]) -> frozenset[str]:
    shared, others = tuple(map(_written_in, libraries)), [*map(_written_in, own)]
    found = _of_libraries(shared)
    pending = {key for each in others for key in each.read} | _inputs(found, others)
    return _closure(found, pending, [*shared, *others])


def _written_in(document: Document) -> _Written:
    if _Written not in document.memo:
        document.memo[_Written] = _Written(document)
    found: _Written = document.memo[_Written]
    return found


@lru_cache(maxsize=8)
def _of_libraries(files: tuple[_Written, ...]) -> frozenset[str]:
    return _closure(frozenset(), {key for each in files for key in each.read}, files)


def _closure(found: frozenset[str], pending: set[str], files: Sequence[_Written]) -> frozenset[str]:
    grown = set(found)
    while pending := pending - grown:
        grown |= pending
        pending = _inputs(pending, files)
    return frozenset(grown)


def _inputs(keys: set[str] | frozenset[str], files: Iterable[_Written]) -> set[str]:
    lines = (line for each in files for key in each.assignments.keys() & keys for line in each.assignments[key])
    return {key for line in lines for key in reads_of(line).guarded}
