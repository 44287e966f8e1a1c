"""Which request meets a cycle, as a plan shows it.

The resolver finds the loops of targets that wait for each other. A ring through an after-hook or through several calls
fails from some entries only, since a hook runs while those who wait for its anchor still do. Those are found here.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import TYPE_CHECKING

from targetlens.dialects.msbuild.editor.facts import facts_of
from targetlens.dialects.msbuild.loading.evaluation import Definition
from targetlens.model import Code, Diagnostic, Reference, Severity, Target
from targetlens.syntax import Element, Span

if TYPE_CHECKING:
    from targetlens.dialects.msbuild.editor.services import Services

Request = tuple[str, ...]

# Each plan costs tens of milliseconds in an SDK project, and a file may hold a hundred loops.
_MOST_PLANS = 6
_MOST_RINGS = 50
_MOST_WAYS_IN = 3
_WITHOUT_EFFECT = ("Message", "Warning", "Exec")


class Cycles:
    def __init__(self, services: Services) -> None:
        self._services = services
        self._evaluation = services.evaluation
        self._errors: dict[Request, Diagnostic | None] = {}
        self._ring_entries: list[Request] | None = None
        self._has_more_rings = False

    def follow(self, old: Definition, new: Definition, has_graph_changed: bool) -> None:
        if has_graph_changed or _may_close_a_ring(old) != _may_close_a_ring(new):
            self._ring_entries = None
        is_cited = any(
            span.block is old.element.block for error in self._errors.values() if error for span in _places(error)
        )
        if self._errors and (is_cited or _steering_parts(old.element) != _steering_parts(new.element)):
            self._errors.clear()

    def _cycle_of(self, request: Request) -> Diagnostic | None:
        # Not remembered: an edit that steers no plan can still break the file, or fix it.
        if self._evaluation.load_error():
            return None
        if request not in self._errors and len(self._errors) < _MOST_PLANS:
            error = self._services.project.plan(request).error
            self._errors[request] = error if error and error.code == Code.CYCLE else None
        return self._errors.get(request)

    def _requests(self, members: Sequence[Target]) -> Iterator[Request]:
        if not self._services.project.is_fragment:
            yield ()
        yield from ((each.name,) for each in members)

    def _sentence(self, request: Request) -> str:
        project = self._services.project
        who = f"Asking for '{request[0]}'" if request else f"The default build, of '{';'.join(project.defaults)}',"
        return f"{who} meets it{' when it builds for one framework' if project.outer else ''}."

    def judge(self, loop: Sequence[Reference]) -> tuple[Severity, str]:
        """Of one of the resolver's loops."""
        services = self._services
        members = sorted(
            (each.holder for each in loop if each.holder), key=lambda each: not services.is_own(each.element)
        )
        blocks = {each.element.block for each in members} | {each.span.block for each in loop}
        for request in self._requests(members[:_MOST_WAYS_IN]):
            if (error := self._cycle_of(request)) and all(span.block in blocks for span in _places(error)):
                return Severity.ERROR, self._sentence(request)
        # A plan may have stopped at another problem first.
        named = [services.project.find(str(each.name)) for each in loop]
        is_plain = all(each.if_missing is not Severity.WARNING and services.verdicts.is_certain(each) for each in loop)
        if is_plain and all(each and services.verdicts.surely_holds(each.element) for each in named):
            return Severity.ERROR, self._sentence((members[0].name,))
        return Severity.WARNING, "Whether a build meets it depends on a condition or a property."

    def check(self) -> Iterator[Diagnostic]:
        if self._ring_entries is None:
            self._ring_entries = list(dict.fromkeys(self._find_ring_entries()))
        seen: set[frozenset[Span]] = set()
        for request in sorted(self._ring_entries, key=self._is_for_a_hook):
            error = self._cycle_of(request)
            if error and not _is_the_resolvers(error) and (edges := frozenset(_places(error))) not in seen:
                seen.add(edges)
                last_in_each_file = {span.document: span for span in _places(error)}
                message = f"{error.message} {self._sentence(request)}"
                if self._is_for_a_hook(request):
                    message += " A hook is seldom asked for by name, and no other request was seen to meet it."
                    error = error._replace(severity=Severity.HINT)
                yield from (error._replace(span=span, message=message) for span in last_in_each_file.values())
        is_unplanned = len(self._errors) >= _MOST_PLANS and not self._errors.keys() >= set(self._ring_entries)
        # Beside a cycle that is reported, the others show once it is fixed.
        if (is_unplanned or self._has_more_rings) and not any(self._errors.values()):
            yield self._services.project.cut_short("cycles through calls and hooks")

    def _is_for_a_hook(self, request: Request) -> bool:
        return any(self._evaluation.targets[name.lower()].has_hooks for name in request)

    def _find_ring_entries(self) -> Iterator[Request]:
        own, steps = self._services.own_targets, self._services.graph.steps
        rings = list(
            islice(self._rings([key for key, each in own.items() if _may_close_a_ring(each)]), _MOST_RINGS + 1)
        )
        self._has_more_rings = len(rings) > _MOST_RINGS
        for ring in rings:
            edges = list(pairwise([*ring, ring[0]]))
            calls = sum(end in steps(start).called for start, end in edges)
            if calls > 1 or any(end in steps(start).after for start, end in edges):
                yield from self._requests(self._ways_into(ring)) if own.keys() & ring else ()

    def _ways_into(self, ring: Sequence[str]) -> list[Definition]:
        """The targets to ask for: the user's own in the ring, those that wait for it, the SDK's, and last a hook."""
        own, graph, targets = self._services.own_targets, self._services.graph, self._evaluation.targets
        waiting = (
            key
            for key in own
            if any(each in ring for each in (*graph.steps(key).dependencies, *graph.steps(key).called))
        )
        # A hook's own dependencies begin the longest stretch of the ring.
        awaited = (each for key in ring if key in own for each in graph.steps(key).dependencies if each in ring)
        keys = dict.fromkeys([*(key for key in ring if key in own), *waiting, *awaited])
        public = [targets[key] for key in keys if not targets[key].is_internal]
        hooks = [each for each in public if each.has_hooks and each.key in own]
        return [each for each in public if not each.has_hooks][:_MOST_WAYS_IN] + hooks[:2]

    def _rings(self, starts: Sequence[str]) -> Iterator[list[str]]:
        """One for each edge that leads back in a depth-first walk."""
        finished: set[str] = set()
        for start in (each for each in starts if each not in finished):
            path = {start: self._onward(start)}
            while path:
                key = next(reversed(path))
                step = next(path[key], None)
                if step is None:
                    finished.add(path.popitem()[0])
                elif step in path:
                    yield list(path)[list(path).index(step) :]
                elif step not in finished:
                    path[step] = self._onward(step)

    def _onward(self, key: str) -> Iterator[str]:
        # A hook often depends on its own anchor, which is harmless.
        steps = self._services.graph.steps
        own = steps(key)
        return (each for each in own.all if each != key and not (each in own.dependencies and key in steps(each).after))


def _may_close_a_ring(target: Definition) -> bool:
    return "AfterTargets" in target.element.attributes or bool(facts_of(target.element).calls)


def _steering_parts(target: Element) -> list[str]:
    """The text of all in a target that can change a plan."""
    parts = (each for each in target.children if each.children or each.name not in _WITHOUT_EFFECT)
    return [target.tag_span.text, *(each.span.text for each in parts)]


def _places(cycle: Diagnostic) -> list[Span]:
    return [*(each.span for each in cycle.related), cycle.span]


def _is_the_resolvers(cycle: Diagnostic) -> bool:
    """Whether it has no after-hook, and at most one call."""
    calls = 0
    for span in set(_places(cycle)):
        top = span.block.element
        anchors = top.value("AfterTargets")
        if anchors and anchors.whole.first <= span.first <= anchors.whole.last:
            return False
        calls += top.name == "Target" and span.first >= top.tag_last
    return calls <= 1
