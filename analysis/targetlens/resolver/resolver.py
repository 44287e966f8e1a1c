"""One project's references, resolved to a graph that follows edits."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sequence, Set
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from targetlens.model import Reference, Role, Target
from targetlens.model.project import Project
from targetlens.resolver import graphs
from targetlens.spelling import nearest
from targetlens.syntax import Document

# The named target brings in the one that holds the reference.
REVERSED = frozenset({Role.EXTENDS, Role.BEFORE, Role.AFTER})
# What is brought in must end before the other can begin.
BLOCKING = frozenset({Role.DEPENDS, Role.EXTENDS, Role.BEFORE})
_NO_EDGE = frozenset({Role.STARTS, Role.MENTIONS})
# A graph can have more loops than anyone would read. The rest show once the first are corrected.
_MOST_EDGES_OF_LOOPS = 2000
_MOST_VISITS = 500_000


class Edge(NamedTuple):
    """`source` brings `target` in."""

    source: Target
    target: Target
    reference: Reference


# An edge by the keys of its ends, and by its holder's key and place among that one's references. It outlives an edit.
class _Arc(NamedTuple):
    source: str
    target: str
    role: Role
    holder: str | None
    position: int


class _Held(NamedTuple):
    references: Sequence[Reference]
    arcs: list[_Arc]
    # The files in which the arcs are written.
    homes: set[Document]
    # Looked up in this project and not found; not known; looked up in another project.
    unresolved: list[Reference]
    computed: list[Reference]
    foreign: list[Reference]
    # For each arc that is a call, whether it forbids return.
    guards: list[bool]


class _Shared(NamedTuple):
    """A library's references resolve alike in every project that has the `found` keys and none of the `lacking`."""

    held: _Held
    found: frozenset[str]
    lacking: frozenset[str]


# Plain data, which keeps no project alive: the shape of a graph, and what `Resolver._find_loops` gave for it.
_RECENT_LOOPS: deque[tuple[object, tuple[list[list[_Arc]], bool]]] = deque(maxlen=8)


class Resolver:
    def __init__(self, project: Project) -> None:
        self.project = project
        self._stand_in = project.key(wild.name) if (wild := project.stand_in()) else None
        self._held: dict[str | None, _Held] = {None: self._resolve_held(None, None)}
        self._held.update((key, self._resolve_held(key, target)) for key, target in project.targets.items())
        self._unusual: list[str | None] | None = None
        self._loops: list[list[_Arc]] | None = None
        # Whether `cycles` stopped before it had looked everywhere.
        self.has_unchecked_loops = False
        self._unreachable: list[str] | None = None
        self._uses: dict[str, list[Reference]] | None = None
        self._nearest: dict[tuple[str, bool], str | None] = {}

    def resolve(self, reference: Reference) -> Target | None:
        """Within this project. An unknown name leads to the stand-in, if there is one."""
        if not isinstance(reference.name, str) or self.is_foreign(reference):
            return None
        found = self.project.find(reference.name)
        return found or (self.project.stand_in() if reference.role is not Role.MENTIONS else None)

    def is_foreign(self, reference: Reference) -> bool:
        return reference.project is not None and reference.project != self.project.entry.path

    def _resolve_held(self, holder: str | None, target: Target | None) -> _Held:
        project = self.project
        references = project.references(target)
        if target is None or self._stand_in is not None:
            return self._resolve_all(holder, references)
        block, keys = target.element.block, project.targets.keys()
        shared: _Shared | None = block.memo.get((_Shared, holder))
        if shared and shared.held.references is references and keys >= shared.found and keys.isdisjoint(shared.lacking):
            return shared.held
        held = self._resolve_all(holder, references)
        if project.is_library(block.document.path) and all(map(_depends_on_keys_alone, references)):
            named = frozenset(project.key(each.name) for each in references if isinstance(each.name, str))
            found = frozenset(key for key in named if key in keys)
            block.memo[_Shared, holder] = _Shared(held, found, named - found)
        return held

    def _resolve_all(self, holder: str | None, references: Sequence[Reference]) -> _Held:
        key_of, targets = self.project.key, self.project.targets
        held = _Held(references, [], set(), [], [], [], [])
        for position, reference in enumerate(held.references):
            name, role = reference.name, reference.role
            if reference.project is not None and self.is_foreign(reference):
                held.foreign.append(reference)
                continue
            if not isinstance(name, str):
                held.computed.append(reference)
                continue
            key: str | None = key_of(name)
            if key not in targets:
                key = self._stand_in if role is not Role.MENTIONS else None
            if key is None or (role is Role.EXTENDS and targets[key].kind != "extension-point"):
                held.unresolved.append(reference)
            elif role not in _NO_EDGE and reference.holder is not None:
                own = holder if holder is not None else key_of(reference.holder.name)
                if own in targets:
                    ends = (key, own) if role in REVERSED else (own, key)
                    held.arcs.append(_Arc(*ends, role, holder, position))
                    held.guards.extend([reference.forbids_return] if role is Role.CALLS else ())
                    held.homes.add(reference.span.block.document)
        return held

    @cached_property
    def _successors(self) -> dict[str, list[tuple[str, _Arc]]]:
        successors: dict[str, list[tuple[str, _Arc]]] = {}
        _link(successors, (arc for held in self._held.values() for arc in held.arcs))
        return successors

    def replace(self, replaced: Sequence[tuple[Target, Target]]) -> None:
        """Follow `Project.amend`."""
        self._uses = None
        holders = [self.project.key(new.name) for _, new in replaced if self.project.find(new.name) is new]
        for holder in [None, *holders]:
            old = self._held[holder]
            new = self._held[holder] = self._resolve_held(
                holder, None if holder is None else self.project.targets[holder]
            )
            if _is_unusual(old) != _is_unusual(new):
                self._unusual = None
            if old.homes != new.homes:
                vars(self).pop("_homes", None)
            if old.arcs != new.arcs:
                self._relink(old.arcs, new.arcs)
            elif _shape(old) == _shape(new):
                continue
            self._unreachable = None
            added = {arc[:3] for arc in new.arcs} - {arc[:3] for arc in old.arcs}
            if self._loops or added or old.guards != new.guards:
                self._loops = None

    def _relink(self, old: list[_Arc], new: list[_Arc]) -> None:
        if "_successors" not in vars(self):
            return
        gone = set(old)
        for source in {arc.source for arc in old}:
            self._successors[source] = [each for each in self._successors[source] if each[1] not in gone]
        _link(self._successors, new)
        # The order must be that of a fresh read, since it decides how a loop is spelled.
        for source in {arc.source for arc in new}:
            if len({arc.holder for _, arc in self._successors[source]}) > 1:
                ranks = {holder: rank for rank, holder in enumerate(self._held)}
                self._successors[source].sort(key=lambda each: (ranks[each[1].holder], each[1].position))

    # References

    def references(self, holder: Target | None) -> Sequence[Reference]:
        if holder is None or self.project.find(holder.name) is holder:
            return self._held[self.project.key(holder.name) if holder else None].references
        return self.project.references(holder)

    def all_references(self) -> Iterator[Reference]:
        """Those of overridden definitions too."""
        for held in self._held.values():
            yield from held.references
        for target in self.project.overridden():
            yield from self.project.references(target)

    def references_in(self, document: Document) -> list[Reference]:
        return [each for each in self.all_references() if each.span.block.document is document]

    def references_at(self, document: Document, offset: int) -> list[Reference]:
        element = document.element_at(offset)
        if element is None or document.entities:
            return [each for each in self.references_in(document) if each.span.touches(offset)]
        block = element.block
        return [each for each in self.all_references() if each.span.block is block and each.span.touches(offset)]

    def _unusual_held(self) -> list[_Held]:
        if self._unusual is None:
            self._unusual = [holder for holder, held in self._held.items() if _is_unusual(held)]
        return [self._held[holder] for holder in self._unusual]

    def unresolved(self) -> list[Reference]:
        """Names that lead to no target, or to one that cannot be extended."""
        return [reference for held in self._unusual_held() for reference in held.unresolved]

    def computed(self) -> list[Reference]:
        """Names that only a build can tell."""
        return [reference for held in self._unusual_held() for reference in held.computed]

    def foreign(self) -> list[Reference]:
        return [reference for held in self._unusual_held() for reference in held.foreign]

    def uses(self, target: Target) -> Sequence[Reference]:
        """The references to this one name."""
        if self._uses is None:
            self._uses = {}
            for reference in self.all_references():
                if found := self.resolve(reference):
                    self._uses.setdefault(self.project.key(found.name), []).append(reference)
        return self._uses.get(self.project.key(target.name), ())

    def nearest(self, name: str, only_extension_points: bool = False) -> str | None:
        key = name, only_extension_points
        if key not in self._nearest:
            if len(self._nearest) > 1000:
                self._nearest.clear()
            targets = self.project.targets.values()
            names = [each.name for each in targets if not only_extension_points or each.kind == "extension-point"]
            self._nearest[key] = nearest(name, names)
        return self._nearest[key]

    # The graph

    def _edge(self, arc: _Arc) -> Edge:
        targets = self.project.targets
        return Edge(targets[arc.source], targets[arc.target], self._held[arc.holder].references[arc.position])

    def _next(self, key: str) -> Sequence[tuple[str, _Arc]]:
        return self._successors.get(key, ())

    def _next_blocking(self, key: str) -> list[tuple[str, _Arc]]:
        return [each for each in self._successors.get(key, ()) if each[1].role in BLOCKING]

    def edges_from(self, target: Target) -> list[Edge]:
        return [self._edge(arc) for _, arc in self._next(self.project.key(target.name))]

    def edges_to(self, target: Target) -> list[Edge]:
        key = self.project.key(target.name)
        return [self._edge(arc) for held in self._held.values() for arc in held.arcs if arc.target == key]

    def reach(self, starts: Iterable[Target]) -> list[Target]:
        """The starts and all that they may bring in, conditions aside."""
        keys = graphs.reach([self.project.key(each.name) for each in starts], self._next)
        return [self.project.targets[key] for key in keys]

    def path(self, start: Target, goal: Target) -> list[Edge] | None:
        arcs = graphs.way_to(self.project.key(goal.name), graphs.reach([self.project.key(start.name)], self._next))
        return None if arcs is None else [self._edge(arc) for arc in arcs]

    def order(self, target: Target) -> list[Target]:
        """Dependencies, extensions and hooks around the target, each once, with conditions and calls left aside."""
        start = self.project.key(target.name)
        seen, found = set(), []
        pending = [(start, False)]
        while pending:
            key, is_ready = pending.pop()
            if is_ready:
                found.append(self.project.targets[key])
            elif key not in seen:
                seen.add(key)
                arcs = [arc for _, arc in reversed(self._next(key))]
                pending += [(arc.target, False) for arc in arcs if arc.role is Role.AFTER]
                pending.append((key, True))
                pending += [(arc.target, False) for arc in arcs if arc.role in BLOCKING and arc.role in REVERSED]
                pending += [(arc.target, False) for arc in arcs if arc.role is Role.DEPENDS]
        return found

    def waiting_for(self, target: Target) -> set[str]:
        """The keys of the target and of all that cannot begin before it has ended."""
        predecessors: dict[str, list[tuple[str, None]]] = {}
        for held in self._held.values():
            for arc in held.arcs:
                if arc.role in BLOCKING:
                    predecessors.setdefault(arc.target, []).append((arc.source, None))
        return set(graphs.reach([self.project.key(target.name)], lambda key: predecessors.get(key, ())))

    def awaited_by(self, target: Target) -> set[str]:
        """The keys of the target and of all that must end before it can begin."""
        return set(graphs.reach([self.project.key(target.name)], self._next_blocking))

    def has_edges_in(self, documents: Set[Document]) -> bool:
        return not self._homes.isdisjoint(documents)

    @cached_property
    def _homes(self) -> set[Document]:
        return set().union(*(held.homes for held in self._held.values()))

    def cycles(self) -> list[list[Edge]]:
        """Loops of targets that wait for each other, and those that one call closes. The last edge leads back."""
        if self._loops is None:
            # Nearly always there is no loop of any kind. A graph that is already linked shows that in one walk.
            if "_successors" in vars(self) and not next(graphs.loops(self._successors, self._next), None):
                self._loops, self.has_unchecked_loops = [], False
            else:
                self._loops, self.has_unchecked_loops = self._shared_loops()
        return [[self._edge(arc) for arc in loop] for loop in self._loops]

    def _shared_loops(self) -> tuple[list[list[_Arc]], bool]:
        """The frameworks of a project, and its loads before and after an edit, mostly have one graph."""
        linked = [held for held in self._held.values() if held.arcs]
        shape = [*self.project.targets], [held.arcs for held in linked], [held.guards for held in linked]
        for known, found in _RECENT_LOOPS:
            if known == shape:
                return found
        found = self._find_loops()
        _RECENT_LOOPS.appendleft((shape, found))
        return found

    def _find_loops(self) -> tuple[list[list[_Arc]], bool]:
        """And whether it stopped before it had looked everywhere."""
        found: list[list[_Arc]] = []
        edges, self.has_unchecked_loops = 0, False
        if next(graphs.loops(self._successors, self._next), None):
            for loop in chain(graphs.loops(self.project.targets, self._next_blocking), self._call_loops()):
                if edges > _MOST_EDGES_OF_LOOPS:
                    return found, True
                found.append(loop)
                edges += len(loop)
        return found, self.has_unchecked_loops

    def _call_loops(self) -> Iterator[list[_Arc]]:
        visits = 0
        for held in self._held.values():
            for arc in held.arcs:
                if held.references[arc.position].forbids_return:
                    if visits >= _MOST_VISITS:
                        self.has_unchecked_loops = True
                        return
                    reached = graphs.reach([arc.target], self._next_blocking)
                    visits += len(reached)
                    if (back := graphs.way_to(arc.source, reached)) is not None:
                        yield [*back, arc]

    def unreachable(self) -> list[Target]:
        """Internal targets that nothing in the project leads to, under any of their names."""
        if self._unreachable is None:
            self._unreachable = self._find_unreachable()
        return [self.project.targets[key] for key in self._unreachable]

    def _find_unreachable(self) -> list[str]:
        project = self.project
        own = {document for document in project.documents if not project.is_library(document.path)}
        doubted = [
            key for key, each in project.targets.items() if each.element.block.document in own and each.is_internal
        ]
        if not doubted:
            return []
        internal = {key: each for key, each in project.targets.items() if each.is_internal}
        starts = [key for key in project.targets if key not in internal]
        starts += [key for key in doubted if project.has_outside_callers(internal[key])]
        starts += [project.key(name) for name in project.defaults]
        for holder, held in self._held.items():
            for each in held.references:
                if isinstance(each.name, str) and (each.role in _NO_EDGE or each.holder is None):
                    starts.append(project.key(each.name))
            # The target that it hooks or extends may come with a package or another importer.
            if holder is not None and any(each.role in REVERSED for each in (*held.unresolved, *held.computed)):
                starts.append(holder)
        reached = {target.element for key in graphs.reach(starts, self._next) if (target := project.targets.get(key))}
        return [key for key in doubted if internal[key].element not in reached]


def _link(successors: dict[str, list[tuple[str, _Arc]]], arcs: Iterable[_Arc]) -> None:
    for arc in arcs:
        successors.setdefault(arc.source, []).append((arc.target, arc))


def _depends_on_keys_alone(reference: Reference) -> bool:
    return reference.project is None and reference.role is not Role.EXTENDS


def _is_unusual(held: _Held) -> bool:
    return bool(held.unresolved or held.computed or held.foreign)


def _shape(held: _Held) -> object:
    """What, beside the arcs, decides loops and reachability."""
    roots = [each.name for each in held.references if each.role in _NO_EDGE or each.holder is None]
    return roots, held.guards, [each.role in REVERSED for each in (*held.unresolved, *held.computed)]
