"""The order of targets in the tools that sort a whole project before they run any of it."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

# The names that a target depends on, in order; nothing if there is no such target.
Lookup = Callable[[str], Iterable[str] | None]


class Visit(NamedTuple):
    """`cause` is the target whose list brought this one in; nothing for one that was asked for."""

    name: str
    cause: str | None


class Sorted(NamedTuple):
    """With `missing` or `loop` the tool stops, and `order` is empty. A loop ends with the name that it begins with."""

    order: list[Visit]
    missing: Visit | None = None
    loop: list[str] | None = None


def sort(requested: Iterable[str], others: Iterable[str], lookup: Lookup) -> Sorted:
    """The requested targets after their dependencies: depth first, left to right, each once.

    `others` are then walked too, only for a fault. Once a sort has passed, later ones of that table need none.
    """
    done: set[str] = set()
    result = _walk(requested, lookup, done)
    if result.missing or result.loop:
        return result
    rest = _walk(others, lookup, done)
    return rest if rest.missing or rest.loop else result


def _walk(roots: Iterable[str], lookup: Lookup, done: set[str]) -> Sorted:
    order: list[Visit] = []
    # The way from a root to here. A dictionary keeps its order and is quick to search.
    path: dict[str, str | None] = {}
    pending: list[Iterator[str]] = [iter(roots)]
    current: str | None = None
    while pending:
        name = next(pending[-1], None)
        if name is None:
            pending.pop()
            if path:
                finished, current = path.popitem()
                done.add(finished)
                order.append(Visit(finished, current))
        elif name in path:
            names = list(path)
            return Sorted([], loop=[*names[names.index(name) :], name])
        elif name not in done:
            dependencies = lookup(name)
            if dependencies is None:
                return Sorted([], missing=Visit(name, current))
            path[name], current = current, name
            pending.append(iter(dependencies))
    return Sorted(order)
