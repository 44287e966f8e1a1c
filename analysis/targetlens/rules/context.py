"""What a check is given: one build of a project, and all that has been worked out about it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, Generic, Protocol, Self, TypeVar, cast

from targetlens import limits
from targetlens.model import Code, Target
from targetlens.model.checks import Summary
from targetlens.model.project import Project
from targetlens.model.trace import TargetEntered, TargetRequested, Trace
from targetlens.resolver import Resolver
from targetlens.syntax import Change, Element, Span

_Project = TypeVar("_Project", bound=Project, covariant=True)
_Fact = TypeVar("_Fact")
_REQUESTS_BEFORE_AN_ESTIMATE = 16


class TooManyBuildsError(Exception):
    """Between them, the requests that come to all the targets would pass the bound on events."""


class Context(Generic[_Project]):
    def __init__(self, project: _Project, outer: Self | None = None) -> None:
        self.project = project
        self.outer = outer
        # The one that was loaded first, to which all the others belong.
        self.root: Self = outer.root if outer else self
        self._facts: dict[Fact[Any], Any] = {}
        self._traces: dict[tuple[str, ...] | None, Trace] = {}
        # At least as many as those hold.
        self._events_made = 0

    @cached_property
    def resolver(self) -> Resolver:
        self.project.sources.give_way()
        return Resolver(self.project)

    def _related(self, project: Project, outer: Self | None) -> Self:
        """For another load of the same file."""
        return type(self)(cast(_Project, project), outer)

    @cached_property
    def builds(self) -> list[Self]:
        """This one, then its inner builds."""
        return [self, *(self._related(inner, self) for inner in self.project.inner_builds())]

    @cached_property
    def widened(self) -> Self | None:
        """With the files that only other configurations read."""
        project = self.project.with_optional_files() if self.root is self else None
        if project is None:
            return None
        widened = self._related(project, None)
        widened.root = self
        return widened

    @cached_property
    def all_builds(self) -> list[Self]:
        """Wherever a name may be written: `builds`, then the widened ones."""
        return [*self.builds, *(self.widened.builds if self.widened else ())]

    def loaded_builds(self) -> list[Self]:
        """Those of `all_builds` that exist so far. One that is loaded after an edit has no need to take it up."""
        widened = vars(self).get("widened")
        return [*vars(self).get("builds", [self]), *(widened.loaded_builds() if widened else ())]

    def trace(self, request: Sequence[str] | None) -> Trace:
        """In detail, and without the builds of other files. With no request at all, of loading alone."""
        key = None if request is None else tuple(request)
        trace = self._traces.pop(key, None)
        if trace is None:
            trace = self._simulate(request, is_detailed=True)
            self._events_made += trace.size
            if self._events_made > limits.TRACE_EVENTS:
                self._events_made = sum(each.size for each in self._traces.values())
                while self._events_made > limits.TRACE_EVENTS:
                    self._events_made -= self._traces.pop(next(iter(self._traces))).size
        self._traces[key] = trace
        return trace

    def _simulate(self, request: Sequence[str] | None, is_detailed: bool) -> Trace:
        trace = Trace(is_detailed, follows_projects=False)
        trace.checkpoint = self.project.sources.give_way
        trace.checkpoint()
        if is_detailed and request is not None:
            trace.of_loading = lambda: self.trace(None)
        return self.project.simulate(request, trace)

    def _steps_of(self, request: Sequence[str] | None) -> Trace:
        """As `trace`, but with details only if they are at hand."""
        return self._traces.get(None if request is None else tuple(request)) or self._simulate(request, False)

    def trace_of_loading(self, focus: tuple[str, Element] | None) -> Trace:
        """As `trace(None)`, but perhaps with only what bears on `Trace.focus`."""
        if focus is None or None in self._traces:
            return self.trace(None)
        trace = Trace(is_detailed=True, follows_projects=False)
        trace.focus = focus
        if not self.project.simulate(None, trace).is_narrowed:
            self._traces[None] = trace
        return trace

    def drop_traces(self, for_hovers: bool = True) -> None:
        """They take megabytes. For hovers, those of loading and of the default build stay."""
        for build in self.loaded_builds():
            build._traces = {key: trace for key, trace in build._traces.items() if for_hovers and not key}

    def traces(
        self, only: Sequence[Target] | None = None, needs_details: bool = True
    ) -> Iterator[tuple[Sequence[str] | None, Trace]]:
        """Requests that between them come to each target of the user's, with their traces; the default one first.

        A project with no such target is only loaded. With `only`, there is just a request for each of those.
        """
        project, trace_of = self.project, self.trace if needs_details else self._steps_of
        if only is not None:
            yield from (([each.name], trace_of([each.name])) for each in only if not project.load_error())
            return
        own = [each for each in project.targets.values() if not project.is_library(each.name_span.path)]
        if not own or project.load_error():
            yield None, trace_of(None)
            return
        # Those that nothing brings in come first, since they take the others along.
        own.sort(key=lambda each: (bool(self.resolver.uses(each)), each.is_alias))
        yield from self.traces_through(own, needs_details)

    def traces_through(
        self, targets: Sequence[Target], needs_details: bool = True
    ) -> Iterator[tuple[Sequence[str] | None, Trace]]:
        """The default request, then one for each of the targets that none so far has come to.

        Raises `TooManyBuildsError`, since what holds for some of the requests need not hold for all.
        """
        trace_of = self.trace if needs_details else self._steps_of
        reached: set[Span] = set()
        sizes: list[int] = []
        next_estimate = _REQUESTS_BEFORE_AN_ESTIMATE
        for target in (None, *targets):
            if target and target.name_span in reached:
                continue
            request = [target.name] if target else []
            trace = trace_of(request)
            entered = trace.of(TargetEntered)
            reached.update((each.span for each in entered), [target.name_span] if target else ())
            sizes.append(trace.size)
            if len(sizes) == next_estimate:
                next_estimate += next_estimate // 2
                left = sum(each.name_span not in reached and not self.resolver.uses(each) for each in targets)
                if sum(sizes) + left * min(sizes) > limits.TRACE_EVENTS:
                    raise TooManyBuildsError
            yield request, trace
            if (error := trace.error) is None:
                continue
            # Asking for each target would only repeat a failure of the load, of the graph, or of an initial target.
            if not entered:
                if error.code == Code.CYCLE or trace_of(None).error:
                    return
                reached.update(each.name_span for each in self.resolver.reach([target] if target else []))
            elif target and all(each.span != target.name_span for each in trace.of(TargetRequested)):
                return

    def changes_values(self, change: Change) -> bool:
        """Whether an edit that is taken up may change what loading gives properties or items."""
        return any(map(self.project.editor.sets_values, (*change.removed, *change.added)))

    def amend(self, change: Change) -> bool:
        """Whether all its builds took the edit up. If not, it must be dropped."""
        changes_values = self.changes_values(change)
        for build in self.loaded_builds():
            if change.document in build.project.documents:
                replaced = build.project.amend(change)
                if replaced is None:
                    return False
                if "resolver" in vars(build):
                    build.resolver.replace(replaced)
            # Even one that does not read the file may have looked at a build that does.
            build._forget(change, changes_values)
        return True

    def _forget(self, change: Change, changes_values: bool) -> None:
        self._traces.clear()
        self._facts = {
            fact: value
            for fact, value in self._facts.items()
            if not (changes_values and fact.uses_values) and not concerns(change, fact.reads)
        }


class Surroundings(Protocol):
    """The other projects of the workspace."""

    def analysis(self, path: str) -> Context[Project] | None: ...
    def is_known_to_define(self, path: str, key: str) -> bool: ...
    def names_called_in(self, path: str) -> set[str]: ...


class Fact(Generic[_Fact]):
    """A function of a context that is worked out once, and again after an edit that concerns it. See `fact`."""

    def __init__(self, work_out: Callable[[Any], _Fact], reads: Summary | None, uses_values: bool = True) -> None:
        self._work_out = work_out
        self.reads = reads
        self.uses_values = uses_values

    def __call__(self, context: Context[Project]) -> _Fact:
        facts = context._facts
        if self not in facts:
            facts[self] = self._work_out(context)
        found: _Fact = facts[self]
        return found


def fact(reads: Summary | None = None, uses_values: bool = True) -> Callable[[Callable[[Any], _Fact]], Fact[_Fact]]:
    """For what checks share or look up. With `reads` it outlives edits, so it must hold no element or span.

    An edit that may change what loading gives properties or items drops it whatever `reads` says, if it `uses_values`.
    """
    return lambda work_out: Fact(work_out, reads, uses_values)


def tops_with(project: Project, text: str) -> Iterator[Element]:
    """The children of its files' roots that spell a text."""
    return (top for document in project.documents for top in document.elements if text in top.block.text)


def loading_alone(_: object) -> None:
    """The summary of a fact that looks into no target."""


def concerns(change: Change, reads: Summary | None) -> bool:
    return reads is None or list(map(reads, change.removed)) != list(map(reads, change.added))
