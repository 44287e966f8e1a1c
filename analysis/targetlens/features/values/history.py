"""How a property came to have its value at a moment, and what else may set it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from targetlens.features.values.journal import Journal, build_of
from targetlens.features.values.moments import Moment, holding_target, macro_names
from targetlens.model.project import Project
from targetlens.model.trace import ElementReached, Event, FileEntered, PropertySet, TargetEntered, Value
from targetlens.syntax import Span


class Write(NamedTuple):
    """An assignment that a build came to. `has_won` says that the value at the moment is this one's."""

    event: PropertySet
    effect: Literal["set", "ignored", "skipped"]
    reason: str
    has_won: bool = False


class Unreached(NamedTuple):
    """An assignment that the build did not come to. `when` is a phrase such as "when 'init' runs"."""

    span: Span
    when: str


class History(NamedTuple):
    """`call` is the task that passed the value to this build, if one did."""

    before: list[Write]
    later: list[Write]
    elsewhere: list[Unreached]
    call: ElementReached | None


def history(project: Project, name: str, moment: Moment, written: Sequence[Span]) -> History:
    """`written` are the places of all the assignments in the project."""
    before, call = _before(name, moment)
    build = build_of(moment.scope)
    writes = moment.journal.writes(name, build)
    following = [each for each in writes if each.index >= moment.position and build_of(each.scope) is build]
    later = _distinct([_write(each) for each in following if each.effect != "carried"])
    seen = [each.event.span for each in (*before, *later)]
    unseen = (span for span in written if not any(_overlap(span, each) for each in seen))
    return History(before, later, [Unreached(each, _when(project, moment.journal, each)) for each in unseen], call)


def _before(name: str, moment: Moment) -> tuple[list[Write], ElementReached | None]:
    journal, scope, index = moment.journal, moment.scope, moment.position
    value = journal.state.value(name, scope, index)
    while True:
        build = build_of(scope)
        events = [each for each in journal.writes(name, build) if each.index < index and build_of(each.scope) is build]
        call = journal.call_of(build)
        if call is None or value is None or any(each.effect == "set" for each in events):
            call = None
            break
        # A value that the caller had too is inherited, and its story is the caller's.
        if journal.state.value(name, call.scope, call.index) != value:
            break
        scope, index = call.scope, call.index
    # A local's value ends with its scope, and then an earlier one counts again.
    made = [each for each in events if each.effect == "set"] if value else []
    winner = next((each for each in reversed(made) if each.value == value), made[-1] if made else None)
    found = []
    for event in events:
        if event is winner:
            found.append(_write(event)._replace(has_won=True))
        elif event.effect == "set":
            found.append(_write(event)._replace(reason=event.reason or _fate(event, made, winner, value)))
        elif event.effect != "carried":
            found.append(_write(event))
    return _distinct(found), call


def _fate(event: PropertySet, made: list[PropertySet], winner: PropertySet | None, value: Value | None) -> str:
    if winner is None or event.index > winner.index:
        return "its scope has ended"
    if value and value.unknown and event.value and not event.value.is_surely_set:
        return "it may not happen"
    successor = made[made.index(event) + 1]
    is_kept = event.value and event.value.text and successor.value and event.value.text in successor.value.text
    return "a later assignment adds to it" if is_kept else "a later assignment replaces it"


def _write(event: PropertySet) -> Write:
    assert event.effect != "carried"
    return Write(event, event.effect, event.reason)


def _distinct(writes: list[Write]) -> list[Write]:
    """A loop may do the same thing many times over."""
    return list({(each.event.span, each.effect, each.event.value, each.has_won): each for each in writes}.values())


def _overlap(one: Span, other: Span) -> bool:
    return one.block.document is other.block.document and one.start < other.end and other.start < one.end


def _when(project: Project, journal: Journal, span: Span) -> str:
    element = span.document.element_at(span.start)
    if element is None:
        return "when a task reads that file"
    if target := holding_target(project, element):
        return f"when '{target.name}' runs"
    if names := macro_names(project, element.top):
        return f"when the macro <{names[0]}> is used"
    visits = (visit for each in (element, *element.ancestors()) for visit in journal.visits.get(each, ()))
    nearest = next(visits, None)
    if nearest and nearest.status == "skip":
        return f"skipped: {nearest.detail}"
    return "while loading, but that does not count here" if element in journal.visits else "not reached while loading"


def imports_to(event: Event) -> list[Span]:
    """The imports that led to the file of an event, outermost first."""
    found = []
    for each in event.ancestors():
        if isinstance(each, TargetEntered):
            break
        if isinstance(each, FileEntered) and each.parent and build_of(each.parent.scope) is build_of(each.scope):
            found.append(each.parent.span)
    return found[::-1]


def step_of(event: Event) -> TargetEntered | None:
    """The target whose body has the event; nothing while loading."""
    for each in event.ancestors():
        if isinstance(each, TargetEntered):
            return each if build_of(each.scope) is build_of(event.scope) else None
    return None
