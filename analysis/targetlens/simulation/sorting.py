"""The order of targets in the tools that sort a whole project before they run any of it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from targetlens.model.trace import Event, TargetRequested, Trace

_LONGEST_SPELLED_LOOP = 200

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

    `others` are then walked too, only for a problem. Once a sort has passed, later ones of that table need none.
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


class Requests:
    """Records why each target of a sorted order is there, once that is needed. `make` is also given the parent."""

    def __init__(
        self, trace: Trace, order: Iterable[Visit], make: Callable[[Visit, Event | None], TargetRequested]
    ) -> None:
        self._trace = trace
        self._asker = trace.current
        self._causes = dict(order)
        self._make = make
        self._made: dict[str, TargetRequested] = {}

    def of(self, name: str) -> TargetRequested:
        made, unrecorded = self._made, []
        current: str | None = name
        while current is not None and current not in made:
            unrecorded.append(Visit(current, self._causes[current]))
            current = self._causes[current]
        for visit in reversed(unrecorded):
            parent = self._asker if visit.cause is None else made[visit.cause]
            made[visit.name] = self._trace.add(self._make(visit, parent))
        return made[name]


def spell_cycle(names: Sequence[str], things: str = "targets") -> str:
    """A sentence on a loop that ends with the name that it begins with."""
    shown = names if len(names) <= _LONGEST_SPELLED_LOOP else [*names[:10], f"… {len(names) - 20} more …", *names[-10:]]
    return f"These {things} form a cycle: {' → '.join(shown)}."
