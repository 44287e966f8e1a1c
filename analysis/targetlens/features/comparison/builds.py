"""Compares one build of one project on the two sides."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cached_property

from targetlens import limits
from targetlens.features.comparison import differences
from targetlens.features.comparison.changes import Change
from targetlens.features.comparison.differences import Located
from targetlens.features.comparison.edits import Place
from targetlens.features.comparison.outcome import Work, evaluated_places, loading_of, work_of_targets
from targetlens.model import Diagnostic, Role, Target
from targetlens.model.project import Project
from targetlens.model.trace import Trace
from targetlens.syntax import Element, Span

DEFAULT_BUILD = "(default build)"
_REQUESTS_BEFORE_AN_ESTIMATE = 24
_WORD = re.compile(r"[\w.-]+")


def trace_of(
    project: Project, request: Sequence[str] | None, is_detailed: bool = True, loading: Trace | None = None
) -> Trace:
    trace = Trace(is_detailed, follows_projects=False)
    trace.follows_inner_builds = False
    trace.of_loading = (lambda: loading) if loading else None
    return project.simulate(request, trace)


def _own(project: Project) -> list[Target]:
    return [each for each in project.targets.values() if not (each.is_alias or project.is_library(each.name_span.path))]


def _needed(project: Project) -> set[object]:
    references = (each for target in _own(project) for each in project.references(target))
    return {each.name for each in references if each.role in (Role.DEPENDS, Role.CALLS)}


def own_targets(project: Project) -> list[str]:
    """Those that nothing brings in come first, since a few builds of them reach most of the rest."""
    return sorted((each.name for each in _own(project)), key=_needed(project).__contains__)


class BuildComparison:
    """`evaluated` has the edited places that a trace came to, each with why its effect is not known, if it is not."""

    def __init__(self, old: Project, new: Project, edits: set[Place]) -> None:
        self.changes: list[Located] = []
        self.gaps: list[str] = []
        self.evaluated: dict[Place, str] = {}
        self._sides = old, new
        # A group or a target that is skipped says why what it holds is not reached.
        self._edits = edits.union(*(each.ancestors() for each in edits if isinstance(each, Element)))
        self._separators = new.dialect.arrangement.list_separators
        self._entered: set[str] = set()
        self._events = 0

        self._loads: Sequence[Trace | None] = (None, None)
        self._loads = before, after = self._traces(None)
        loaded = differences.between_works(loading_of(old, before), loading_of(new, after), "", self._separators)
        self.changes += (each for each in loaded if not self._is_listing_of_an_import(*each))
        self.changes += differences.between_targets(old, new)
        self._compare_default_build()
        self._compare_requests()

    def _compare_requests(self) -> None:
        old, new = self._sides
        names, needed = [*dict.fromkeys([*own_targets(new), *own_targets(old)])], _needed(old) | _needed(new)
        start, requests, is_too_much = self._events, 0, False
        for name in names:
            if self._is_entered(name) or (is_too_much and not self._is_concerned(name)):
                continue
            if self._events > limits.EVENTS_FOR_A_DIFF:
                is_too_much = True
                break
            self._compare_work(name, *self._traces([name]))
            requests += 1
            if requests == _REQUESTS_BEFORE_AN_ESTIMATE:
                left = sum(each not in needed and not self._is_entered(each) for each in names)
                is_too_much = (self._events - start) * left > limits.EVENTS_FOR_A_DIFF * requests
        if is_too_much and (left := sum(not self._is_entered(each) for each in names)):
            self.gaps.append(f"it has too many separate targets, so the tasks of {left:,} are left out")

    def _is_entered(self, name: str) -> bool:
        return self._sides[1].key(name) in self._entered

    def _is_concerned(self, name: str) -> bool:
        """Whether the target was edited, or spells a name that has changed."""
        elements = [target.element for side in self._sides if (target := side.find(name))]
        words = (word for each in elements for word in _WORD.findall(each.span.text.lower()))
        return not self._edits.isdisjoint(elements) or not self._changed_names.isdisjoint(words)

    @cached_property
    def _changed_names(self) -> set[str]:
        return {each.name.lower() for each, _ in self.changes if each.kind in ("property", "item")}

    def _is_listing_of_an_import(self, change: Change, spans: Sequence[Span]) -> bool:
        """An SDK's wildcard takes in every file near the project, and so also one that lines were moved to."""
        project = self._sides[1]
        if change.kind != "item" or not spans or not all(project.is_library(each.path) for each in spans):
            return False
        host = project.sources
        path = host.key(host.absolute(change.subject, host.folder_of(project.entry.path)))
        return any(host.key(each.path) == path for side in self._sides for each in side.documents)

    def _traces(self, request: Sequence[str] | None) -> list[Trace]:
        """A side that lacks the target does nothing."""
        traces = [
            trace_of(each, request, loading=load) if all(map(each.find, request or ())) else Trace()
            for each, load in zip(self._sides, self._loads, strict=True)
        ]
        for project, trace in zip(self._sides, traces, strict=True):
            self._events += trace.size
            if trace.cut_short:
                self.gaps.append(f"only a part was compared, because {trace.cut_short}")
            for place, doubt in evaluated_places(project, trace, self._edits):
                self.evaluated[place] = self.evaluated.get(place, doubt) and doubt
        return traces

    def _compare_default_build(self) -> None:
        old, new = self._traces([])
        self.changes += differences.between_steps(old.plan().steps, new.plan().steps)
        self._compare_work(DEFAULT_BUILD, old, new)
        if old.error and new.error and new.steps():
            self.gaps.append(
                f"its default build fails on both sides, so its later steps are left out: {new.error.message}"
            )

    def _compare_work(self, request: str, *traces: Trace) -> None:
        works = [work_of_targets(*each) for each in zip(self._sides, traces, strict=True)]
        key = self._sides[1].key
        old, new = ({key(name): work for name, work in each.items()} for each in works)
        # Another request often shows the same change again, with less known about it.
        told = {(each.kind, each.name, each.target) for each, _ in self.changes}
        for name in {**works[1], **works[0]}:
            # One that only one of the builds comes to is compared when it is requested itself.
            is_on_both_sides = all(each.find(name) for each in self._sides)
            if (key(name) in old and key(name) in new) or not is_on_both_sides or name == request:
                self._entered.add(key(name))
                sides = old.get(key(name), Work()), new.get(key(name), Work())
                self.changes += (
                    (each, spans)
                    for each, spans in differences.between_works(*sides, name, self._separators)
                    if not each.unknown or (each.kind, each.name, each.target) not in told
                )
        if all(each.events for each in traces):
            self.changes += between_failures(request, traces[0].error, traces[1].error)


def between_failures(request: str, old: Diagnostic | None, new: Diagnostic | None) -> Iterator[Located]:
    """A message may name a file or a line, so two failures are told apart by their codes."""
    if (old and old.code) != (new and new.code):
        sides = (f"fails: {each.message}" if each else "succeeds" for each in (old, new))
        yield (
            Change("step", request, next(sides), next(sides), subject="result"),
            [each.span for each in (old, new) if each],
        )
