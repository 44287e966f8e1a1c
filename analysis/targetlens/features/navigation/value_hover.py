"""The hover on a property or an item."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from targetlens.features.navigation.markup import Page, some
from targetlens.features.values.history import Write, history, step_of
from targetlens.features.values.moments import Arrivals, Finder, Moment
from targetlens.features.values.other_projects import OtherProjects
from targetlens.model import Kind, Mention, Symbol
from targetlens.model.trace import FROM_ENVIRONMENT, ElementReached, Item, TargetEntered, Value
from targetlens.model.unknown import Unknown
from targetlens.rules.naming import relative_name
from targetlens.simulation.given import Private
from targetlens.syntax import Span
from targetlens.workspace.analysis import Analysis

_VALUES_LISTED = 6


class Question(NamedTuple):
    """What to ask `explain` for the whole story of what a hover shows."""

    entry: str
    name: str
    at: Span | None
    request: Sequence[str]
    properties: Mapping[str, str]


class Describer:
    """`builds` are those of one project that read the mention's file. `place` gives the markup for a span."""

    def __init__(
        self,
        page: Page,
        builds: Sequence[Analysis],
        mention: Mention,
        place: Callable[[Span], str],
        others: OtherProjects,
    ) -> None:
        self._page = page
        self._builds = builds
        self._project = builds[0].project
        self._mention = mention
        self._place = place
        self._others = others
        self._heading = f"{page.strong(page.code(mention.name))} ({mention.kind.value})"
        # A widened build is only for finding names.
        self._real_builds = [each for each in builds if each in each.root.builds]
        element = mention.span.document.element_at(mention.span.start) if mention.kind is Kind.PROPERTY else None
        self._finder = Finder(self._real_builds, focus=(mention.name, element) if element else None)

    def describe(self, symbol: Symbol) -> Question:
        arrivals = self._finder.at_mention(self._mention) if self._real_builds else Arrivals([], False)
        if self._mention.kind is Kind.ITEM:
            self._items(symbol, arrivals)
        elif self._others.moments:
            own = arrivals.moments if arrivals.is_reached else []
            self._property(symbol, arrivals._replace(moments=[*own, *self._others.moments], is_reached=True))
        elif arrivals.moments:
            self._property(symbol, arrivals)
        else:
            self._after_loading(symbol)
        if arrivals.is_partial:
            self._page.add("More targets lead here than were simulated, so there may be other values.")
        elif self._others.is_partial:
            self._page.add("More projects lead here than were simulated, so there may be other values.")
        return self._question(arrivals)

    def _question(self, arrivals: Arrivals) -> Question:
        mention, entry = self._mention, self._project.entry.path
        name = f"@({mention.name})" if mention.kind is Kind.ITEM else mention.name
        # The last is an inner build's, if there are any, and those tell more than the outer one.
        last = arrivals.moments[-1] if arrivals.moments else None
        if last is None or last.visit is None:
            return Question(entry, name, None, (), {})
        is_inner = last.journal.call_of(last.scope) is None
        is_made_by_loading = mention.is_definition and last.request is None
        at = None if is_made_by_loading else last.visit.span
        return Question(entry, name, at, last.request or (), self._given(last) if is_inner else {})

    def _given(self, moment: Moment) -> dict[str, str]:
        """The properties that its build has beyond those of the project's first."""
        first = Moment.at_end(self._finder.loading(self._builds[0].root))
        inherited = first.scope.given if first else {}
        return {name: value for name, value in moment.scope.given.items() if inherited.get(name) != value}

    # Properties

    def _property(self, symbol: Symbol, arrivals: Arrivals) -> None:
        page = self._page
        by_value: dict[Value | None, list[Moment]] = {}
        for moment in arrivals.moments:
            by_value.setdefault(self._value_at(moment, symbol, arrivals.is_reached), []).append(moment)
        values = sorted(by_value, key=lambda each: each is None)
        story = history(self._project, symbol.name, by_value[values[0]][0], [each.span for each in symbol.assignments])
        is_assigned = story.call or any(each.has_won for each in story.before)
        has_origin = symbol.origin not in ("", "the environment") and values[0] and not is_assigned
        # An outer build only starts the inner ones, so what it lacks is a detail.
        outer = self._finder.loading(self._builds[0].root).trace
        is_minor = len(values) > 1 and all(each.journal.trace is outer for each in by_value.get(None, ()))
        statement = self._statement([each for each in values if each or not is_minor])
        page.add(f"{self._heading} {statement}" + f" ({page.text(symbol.origin)})" * bool(has_origin))
        if len(values) > 1:
            page.add_list(some([f"{self._value(each)}: {self._ways(by_value[each])}" for each in values]))
        self._note_on_reach(arrivals, is_told=len(values) > 1)
        page.add(page.text(symbol.description))
        lines = [f"{page.strong('Passed')} by the call in {self._place(story.call.span)}"] if story.call else []
        lines += [self._write(each, False) for each in story.before if each.has_won]
        lines += [self._write(each, True) for each in story.later if each.effect == "set"]
        lines += [self._write(each, False) for each in story.before if not each.has_won]
        lines += [self._write(each, True) for each in story.later if each.effect != "set"]
        lines += [f"Assigned in {self._place(each.span)}: {page.text(each.when)}" for each in story.elsewhere]
        page.add_list(some(lines))

    def _value_at(self, moment: Moment, symbol: Symbol, is_reached: bool) -> Value | None:
        mention, visit = self._mention, moment.visit
        if visit and mention.is_definition and not moment.journal.writes_by(visit, mention.name):
            # A call's parameter is set in the build that the call starts.
            is_own = visit.element.tag_span.touches(mention.span.start) and visit.span.document is mention.span.document
            if is_own and not visit.is_task and "value" in visit.parameters:
                return visit.parameters["value"]
        if visit and not is_reached and (passed := passed_over(visit, mention, symbol)):
            return Value("", f"the assignment on line {passed.line}, which is not reached", is_surely_set=False)
        return moment.value(mention.name)

    def _statement(self, values: Sequence[Value | None]) -> str:
        shown = " or ".join(some([self._value(each) for each in values], _VALUES_LISTED))
        if any(each and each.known for each in values):
            return f"= {shown}"
        return f"is {shown}" + " here" * (not any(each and each.unknown for each in values))

    def _value(self, value: Value | None) -> str:
        page = self._page
        if value is None:
            return "not set"
        if value.unknown == FROM_ENVIRONMENT:
            return "a concealed value from the environment"
        if value.unknown:
            return page.text(f"unknown (it depends on {value.unknown})")
        return page.code(value.text) if value.text.strip() else "empty"

    def _write(self, write: Write, is_later: bool) -> str:
        page, event = self._page, write.event
        label = page.strong("Set") if write.has_won else "Set later" if is_later else "Set"
        value = f" to {self._value(event.value)}" if event.value else ""
        step = step_of(event)
        notes = [f"when '{step.request.name}' runs"] if step else []
        notes += [write.reason if write.effect == "set" else f"{write.effect}: {write.reason}"] * bool(write.reason)
        note = f": {page.text('; '.join(notes))}" if notes else ""
        return f"{label if write.effect == 'set' else 'Assigned'}{value} in {self._place(event.span)}{note}"

    def _after_loading(self, symbol: Symbol) -> None:
        """For a place that no simulated build comes near, as in a file that only other configurations read."""
        page, value = self._page, symbol.value
        if isinstance(value, Unknown):
            shown = Value("", value.reason)
        elif isinstance(value, Private) or symbol.origin == "the environment":
            shown = Value("", FROM_ENVIRONMENT)
        else:
            shown = Value(value or "")
        statement = self._statement([None if value is None else shown]).removesuffix(" here")
        page.add(f"{self._heading} {statement} after loading" + f" ({page.text(symbol.origin)})" * bool(symbol.origin))
        page.add(page.text(symbol.description))
        ordered = sorted(symbol.assignments, key=lambda each: not each.has_won)
        page.add_list(
            some([f"{'Set' if each.has_won else 'Assigned'} in {self._place(each.span)}" for each in ordered])
        )

    # Items

    def _items(self, symbol: Symbol, arrivals: Arrivals) -> None:
        page = self._page
        lists: dict[tuple[tuple[Value, str], ...], tuple[Sequence[Item], list[Moment]]] = {}
        for moment in arrivals.moments:
            items = moment.items(symbol.name)
            lists.setdefault(tuple((each.identity, each.doubt) for each in items), (items, []))[1].append(moment)
        counts = " or ".join(some(list(dict.fromkeys(_count(items) for items, _ in lists.values())), _VALUES_LISTED))
        page.add(f"{self._heading} has {counts} here" if lists else self._heading)
        for items, moments in list(lists.values())[:_VALUES_LISTED]:
            if len(lists) > 1:
                page.add(f"{page.strong(_count(items))} {self._ways(moments)}")
            page.add_list(some([self._item(each) for each in items[:100]], total=len(items)))
        self._note_on_reach(arrivals, is_told=len(lists) > 1)
        page.add(page.text(symbol.description))

    def _item(self, item: Item) -> str:
        doubt = self._page.text(f" (maybe: it depends on {item.doubt})") if item.doubt and item.identity.known else ""
        return self._value(item.identity) + (f" from {self._place(item.span)}" if item.span else "") + doubt

    # Which builds

    def _note_on_reach(self, arrivals: Arrivals, is_told: bool) -> None:
        visit = arrivals.moments[0].visit if arrivals.moments else None
        if visit and not arrivals.is_reached:
            why = f" ({visit.detail})" if visit.detail else ""
            which = "No build that was simulated" if arrivals.is_partial else "No build"
            self._page.add(self._page.text(f"{which} comes here{why}. This is as of line {visit.span.line}."))
        elif not is_told and arrivals.moments and all(each.request for each in arrivals.moments):
            self._page.add(f"The default build does not reach this line. This is {self._ways(arrivals.moments)}.")

    def _ways(self, moments: Sequence[Moment]) -> str:
        return "; ".join(some(list(dict.fromkeys(map(self._way, moments))), 3))

    def _way(self, moment: Moment) -> str:
        page, request = self._page, moment.request
        parts = [f"in the build of {page.code(request[0])}" if request else "in the default build"]
        parts = ["while loading"] if request is None else parts
        if entry := self._others.entries.get(moment.journal):
            parts[0] += f" ({page.code(relative_name(self._project.sources, entry, self._mention.span.path))})"
        given = [f"{name}={value}" for name, value in self._given(moment).items()]
        if given:
            parts.append("with " + ", ".join(some([page.code(each) for each in given], 2)))
        if caller := _caller(moment):
            parts.append(f"through {self._place(caller.span)}")
        return ", ".join(parts)


def passed_over(visit: ElementReached, mention: Mention, symbol: Symbol) -> Span | None:
    """An assignment between the start of an element that was skipped and a place inside it."""
    start, end = visit.span.start, mention.span.start + mention.is_definition
    spans = (each.span for each in symbol.assignments if each.span.document is visit.span.document)
    return next((each for each in spans if start <= each.start < end), None)


def _caller(moment: Moment) -> ElementReached | None:
    """The nearest call or use of a macro that leads to the moment."""
    if moment.visit is None:
        return None
    top, has_left_target = moment.visit.element.top, False
    for each in moment.visit.ancestors():
        has_left_target = has_left_target or isinstance(each, TargetEntered)
        if isinstance(each, ElementReached) and each.is_task and (has_left_target or each.element.top is not top):
            return each
    return None


def _count(items: Sequence[Item]) -> str:
    sure = sum(not each.doubt and each.identity.unknown in ("", FROM_ENVIRONMENT) for each in items)
    number = f"{sure or 'no'} item{'s' * (sure != 1)}"
    return number if sure == len(items) else f"{number} and perhaps more" if sure else "an unknown number of items"
