"""Walks of a directed graph, none of them recursive."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Label = TypeVar("Label")
Successors = Callable[[str], Iterable[tuple[str, Label]]]


def reach(starts: Iterable[str], successors: Successors[Label]) -> dict[str, tuple[str, Label] | None]:
    """Each node that the starts lead to, nearest first, with the node and the edge that it was reached by."""
    found: dict[str, tuple[str, Label] | None] = dict.fromkeys(starts)
    pending = deque(found)
    while pending:
        node = pending.popleft()
        for following, label in successors(node):
            if following not in found:
                found[following] = node, label
                pending.append(following)
    return found


def way_to(goal: str, found: dict[str, tuple[str, Label] | None]) -> list[Label] | None:
    """The edges of a shortest way, given what `reach` found; none if the goal is a start."""
    if goal not in found:
        return None
    labels = []
    while (step := found[goal]) is not None:
        goal = step[0]
        labels.append(step[1])
    return labels[::-1]


def loops(nodes: Iterable[str], successors: Successors[Label]) -> Iterator[list[Label]]:
    """One loop for each edge that leads back in a depth-first walk. With those edges cut, no loop is left."""
    finished: set[str] = set()
    for start in nodes:
        if start in finished:
            continue
        depths = {start: 0}
        labels: list[Label] = []
        pending = [(start, iter(successors(start)))]
        while pending:
            node, rest = pending[-1]
            for following, label in rest:
                if following in depths:
                    yield [*labels[depths[following] :], label]
                elif following not in finished:
                    depths[following] = len(pending)
                    labels.append(label)
                    pending.append((following, iter(successors(following))))
                    break
            else:
                finished.add(node)
                del depths[node]
                pending.pop()
                del labels[-1:]
