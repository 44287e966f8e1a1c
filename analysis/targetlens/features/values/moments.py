"""The moments at which builds come to a place in a file."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from targetlens import limits
from targetlens.features.values.journal import Journal
from targetlens.model import Kind, Mention, Role, Target
from targetlens.model.editor import CannotEvaluateError
from targetlens.model.project import Project
from targetlens.model.trace import ElementReached, Event, Item, Scope, Value
from targetlens.simulation.state import DYNAMIC
from targetlens.syntax import Element, Span
from targetlens.workspace.analysis import Analysis

_TARGETS_SEARCHED = 60


class Moment(NamedTuple):
    """Just before the event at `position`. `request` is what was asked of the tool, or nothing for loading alone.

    `visit` is of the element that was asked about, or else of the nearest one around it that the build came to.
    """

    journal: Journal
    request: Sequence[str] | None
    scope: Scope
    position: int
    visit: ElementReached | None = None

    @classmethod
    def before(cls, visit: ElementReached, journal: Journal, request: Sequence[str] | None) -> Moment:
        return cls(journal, request, visit.scope, visit.index, visit)

    @classmethod
    def at_end(cls, journal: Journal, request: Sequence[str] | None = None) -> Moment | None:
        first = next(iter(journal.starts), None)
        return cls(journal, request, first, len(journal.trace.events)) if first else None

    def value(self, name: str) -> Value | None:
        """What the element read, which may depend on its file or be worked out anew for each read."""
        if self.visit and self.position == self.visit.index and (reads := self.journal.reads(self.visit, name)):
            return reads[0].value
        return self.journal.state.value(name, self.scope, self.position)

    def expanded_value(self, project: Project, name: str) -> Value | None:
        """As `value`, with a dynamic property expanded as it would be now."""
        now = Event(self.visit.parent if self.visit else None, self.scope, project.entry_span)
        now.index = self.position
        value = self.value(name)
        return value and as_read(project, value, self.journal, now)

    def items(self, name: str) -> Sequence[Item]:
        return self.journal.state.items(name, self.scope, self.position)

    def after_visit(self) -> Moment:
        return self._replace(position=self.journal.end_of(self.visit)) if self.visit else self


def as_read(project: Project, value: Value, journal: Journal, at: Event) -> Value:
    """What reading a property gives, which differs from what it holds if it is dynamic."""
    try:
        return project.editor.evaluate(value.text, journal.trace, at) if value.unknown == DYNAMIC else value
    except (CannotEvaluateError, limits.LimitError):
        return value


class Arrivals(NamedTuple):
    """If no build comes to the place, the moments are those at which builds pass over what holds it."""

    moments: list[Moment]
    is_reached: bool
    # More ways lead there than were simulated.
    is_partial: bool = False


def holding_target(project: Project, element: Element) -> Target | None:
    every = (*project.targets.values(), *project.overridden())
    return next((each for each in every if each.element is element.top), None)


def macro_names(project: Project, top: Element) -> list[str]:
    return [each.name for each in project.editor.mentions(top) if each.kind is Kind.MACRO and each.is_definition]


class Finder:
    """For the builds of one project that read a file. With a `budget` of events it is for many places.

    With a `focus`, it must be asked only about that property at that element.
    """

    def __init__(
        self, builds: Sequence[Analysis], budget: int | None = None, focus: tuple[str, Element] | None = None
    ) -> None:
        self._focus = focus
        self._loadings: dict[Analysis, Journal] = {}
        self._builds = builds
        self._budget = limits.EVENTS_FOR_A_HOVER if budget is None else budget
        self._is_for_one_place = budget is None
        self._read: dict[tuple[Analysis, tuple[str, ...]], Journal] = {}
        self._targets = {each: {t.element: t for t in reversed(each.project.targets.values())} for each in builds}
        self._journals: dict[Element, tuple[list[tuple[Journal, Sequence[str] | None]], bool]] = {}

    def at_mention(self, mention: Mention) -> Arrivals:
        span = mention.span
        if element := span.document.element_at(span.start):
            found = self.at(element)
            return found._replace(moments=[each.after_visit() for each in found.moments]) if _sets(mention) else found
        # The keys of a properties file take effect together, when the task that reads it ends.
        every = [self.at(each) for each in self._readers_of(span)]
        return Arrivals([each.after_visit() for found in every if found.is_reached for each in found.moments], True)

    def _readers_of(self, span: Span) -> list[Element]:
        project = self._builds[0].project
        links = (link for each in project.documents if each.root for link in project.editor.links(each))
        readers = (each.span.document.element_at(each.span.start) for each in links if span.path in each.paths)
        return list(dict.fromkeys(filter(None, readers)))

    def at(self, element: Element) -> Arrivals:
        if element.top not in self._journals:
            self._journals[element.top] = self._journals_for(element.top)
        journals, is_partial = self._journals[element.top]
        for holder in (element, *element.ancestors()):
            visits = [(each, *source) for source in journals for each in source[0].visits.get(holder, ())]
            if moments := [Moment.before(*each) for each in visits]:
                if holder is element:
                    return Arrivals(moments, True, is_partial)
                # A task has nested elements that are only its parameters, and the trace need not list those.
                is_container = self.is_deferred(holder)
                inside = [each for each in moments if not is_container and each.visit and each.visit.status != "skip"]
                return Arrivals(inside or moments, bool(inside), is_partial)
        return Arrivals([], False, is_partial)

    def loading(self, build: Analysis) -> Journal:
        if build not in self._loadings:
            self._loadings[build] = Journal.of(build.trace_of_loading(self._focus))
        return self._loadings[build]

    def after_loading(self) -> list[Moment]:
        return [moment for each in self._builds if (moment := Moment.at_end(self.loading(each)))]

    def is_deferred(self, element: Element) -> bool:
        """Whether what it holds waits for a target to run or a macro to be used."""
        if any(element in each for each in self._targets.values()):
            return True
        return element is element.top and bool(macro_names(self._builds[0].project, element))

    def _journals_for(self, top: Element) -> tuple[list[tuple[Journal, Sequence[str] | None]], bool]:
        if not self.is_deferred(top):
            return [(self.loading(each), None) for each in self._builds], False
        found: list[tuple[Journal, Sequence[str] | None]] = []
        is_partial = has_inner_builds = False
        for build in self._builds:
            if has_inner_builds and top in self._targets[build.root]:
                break
            # An outer build's trace has the inner builds in it, unless it fails first.
            default = found[0][0] if has_inner_builds else self._journal(build, ())
            found += [] if has_inner_builds else [(default, [])]
            has_inner_builds = has_inner_builds or (build.outer is None and len(default.starts) >= len(self._builds))
            journals = [default]
            for target, is_caller in self._ways_in(build, top, default):
                if any(target.name_span in each.entered for each in journals):
                    continue
                if not is_caller and any(_enters(journal, top) for journal, request in found if request == []):
                    continue
                # However large the default build is, a hover gets one more.
                is_first = not is_caller and self._is_for_one_place and not any(each for _, each in self._read)
                spent = 0 if is_first else sum(len(each.trace.events) for each in self._read.values())
                if spent > self._budget and (build, (target.name,)) not in self._read:
                    is_partial = True
                    continue
                journals.append(self._journal(build, (target.name,)))
                found.append((journals[-1], [target.name]))
        return found, is_partial

    def _journal(self, build: Analysis, request: tuple[str, ...]) -> Journal:
        if (build, request) not in self._read:
            self._read[build, request] = Journal.of(build.trace(request))
        return self._read[build, request]

    def _ways_in(self, build: Analysis, top: Element, default: Journal) -> list[tuple[Target, bool]]:
        """The targets to ask for, outermost first, each with whether a call or a macro lies on its way there."""
        own = self._targets[build].get(top)
        pending = [(own, False)] if own else [(each, True) for each in self._users_of_macro(build, top)]
        seen = {each for each, _ in pending}
        outermost = []
        for target, is_caller in islice(pending, _TARGETS_SEARCHED):
            edges = [] if build.project.is_library(target.name_span.path) else build.resolver.edges_to(target)
            if not edges and target.name_span not in default.entered:
                outermost.append((target, is_caller))
            for edge in edges:
                if edge.source not in seen:
                    seen.add(edge.source)
                    pending.append((edge.source, is_caller or edge.reference.role is Role.CALLS))
        return [*outermost, *pending[:1]]

    def _users_of_macro(self, build: Analysis, top: Element) -> Iterator[Target]:
        tops = [top]
        for holder in tops:
            if target := self._targets[build].get(holder):
                yield target
                continue
            names, editor = macro_names(build.project, holder), build.project.editor
            every = (each for document in build.project.documents for each in document.elements if each not in tops)
            mentioning = [each for each in every if any(name.rpartition(":")[2] in each.block.text for name in names)]
            tops += [
                each
                for each in mentioning
                if any(use.kind is Kind.MACRO and use.name in names for use in editor.mentions(each))
            ]


def _sets(mention: Mention) -> bool:
    return mention.is_definition and mention.kind in (Kind.PROPERTY, Kind.ITEM)


def _enters(journal: Journal, top: Element) -> bool:
    return any(each.status != "skip" for each in journal.visits.get(top, ()))
