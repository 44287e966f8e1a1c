"""The patterns of filesets in Ant and NAnt, such as `src/**/*.build`."""

from __future__ import annotations

from collections.abc import Iterator
from fnmatch import fnmatchcase

from targetlens import limits

_Pattern = tuple[str, ...]


class PathMatcher:
    """Matches a folder at a time. A state is the part of a pattern that is still to be matched."""

    def __init__(self, patterns: list[str]) -> None:
        tidied = (each.replace("\\", "/").replace("[", "[[]") for each in patterns)
        split = ((each + "**" if each.endswith("/") else each).split("/") for each in tidied)
        self.start = frozenset(state for parts in split for state in self._closure(tuple(filter(None, parts))))

    @staticmethod
    def _closure(state: _Pattern) -> Iterator[_Pattern]:
        if len(state) > limits.ELEMENT_DEPTH:
            raise limits.LimitError(f"a pattern is more than {limits.ELEMENT_DEPTH} folders deep")
        yield state
        while state and state[0] == "**":
            state = state[1:]
            yield state

    def advance(self, states: frozenset[_Pattern], name: str) -> frozenset[_Pattern]:
        following: set[_Pattern] = set()
        for state in states:
            if state and (state[0] == "**" or fnmatchcase(name, state[0])):
                following.update(self._closure(state if state[0] == "**" else state[1:]))
        return frozenset(following)

    @staticmethod
    def accepts(states: frozenset[_Pattern]) -> bool:
        return () in states

    @staticmethod
    def goes_on(states: frozenset[_Pattern]) -> bool:
        return any(states)

    @staticmethod
    def takes_all(states: frozenset[_Pattern]) -> bool:
        return ("**",) in states
