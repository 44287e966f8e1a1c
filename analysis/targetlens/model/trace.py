"""The journal that a simulator keeps of a build. Events are only ever appended.

Plans are made from the events about targets, which are always recorded. The rest are recorded only if the trace
`is_detailed`, and a simulator asks that before it does any work for them. `simulation/state.py` looks values up.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any, ClassVar, Literal, NamedTuple, TypeVar

from targetlens import limits
from targetlens.model import Diagnostic, Plan, Step, StepStatus, Variant
from targetlens.syntax import Element, Span

FROM_ENVIRONMENT = "a value from the environment"


class Value(NamedTuple):
    """A property or a parameter, in the one form that all readers take.

    `text` is always safe to show. If `unknown` is not empty, it says why `text` is not the whole value, as a noun
    phrase, and that part of `text` is left unexpanded. A value that is known but holds something of the environment's
    is treated alike, and only `concealed` has it.
    """

    text: str
    unknown: str = ""
    concealed: str | None = None
    # False if only a build can tell whether the property has any value.
    is_surely_set: bool = True

    @classmethod
    def from_environment(cls, unexpanded: str, value: str) -> Value:
        return cls(unexpanded, FROM_ENVIRONMENT, value)

    @property
    def known(self) -> str | None:
        """The whole value, if it is known and may be shown."""
        return None if self.unknown else self.text


class Item(NamedTuple):
    """`span` is of what added it. `doubt` is why it may not be there."""

    identity: Value
    metadata: Mapping[str, Value]
    span: Span | None
    doubt: str = ""


class Scope:
    """Where properties and items live: a build of a project, a macro's locals, a batch, a branch that is tried.

    What is not written in a scope is looked up in its `parent`: as that is now, or with `is_snapshot` as it was when
    the scope was made. A scope that is merged shows as writes to its parent, and one that is discarded as nothing.
    A dialect subclasses this for the scope of a build, to say what that starts with.
    """

    def __init__(
        self,
        trace: Trace,
        project: str,
        given: Mapping[str, str],
        parent: Scope | None = None,
        is_snapshot: bool = False,
    ) -> None:
        # The build that it is part of: its entry file, and those of the properties given to it that may be shown.
        self.project = project
        self.given = given
        self.parent = parent
        self.snapshot_at = len(trace.events) if is_snapshot else None

    def inner(self, trace: Trace, is_snapshot: bool = False) -> Scope:
        return Scope(trace, self.project, self.given, self, is_snapshot)

    @cached_property
    def variant(self) -> Variant:
        is_same_build = self.parent is not None and self.parent.given is self.given
        return self.parent.variant if self.parent and is_same_build else Variant(properties=tuple(self.given.items()))

    def key(self, name: str) -> str:
        """Equal for two names that the tool takes as the same."""
        return self.parent.key(name) if self.parent else name

    def definition(self, name: str) -> Span | None:
        """Where this build's project defines a target, if the simulator keeps that."""
        return None

    def starting_value(self, name: str) -> Value | None:
        """Of a property that no event has written: given, built in, inherited, or from the environment."""
        return None

    def starting_names(self) -> Iterable[str]:
        return ()

    def starting_items(self, name: str) -> Sequence[Item]:
        """Of a list that no event has changed. Loading evaluates items lazily, so it leaves no such events."""
        return ()

    def item_history(self, name: str) -> Sequence[ItemsChanged]:
        """How `starting_items` came to be. Each event's `index` is that of the `ElementReached` of its line."""
        return ()

    def item_names(self) -> Iterable[str]:
        return ()


class Event:
    """`parent` is the event that brought this one about, so the chain of parents is the call stack."""

    __slots__ = ("index", "parent", "scope", "span")

    def __init__(self, parent: Event | None, scope: Scope, span: Span) -> None:
        self.parent = parent
        self.scope = scope
        self.span = span
        self.index = -1

    def ancestors(self) -> Iterator[Event]:
        event = self.parent
        while event is not None:
            yield event
            event = event.parent


class TargetRequested(Event):
    """Something needs a target. `span` is the target's name where it is defined, or else where it is asked for.

    The parent is the request of the target that depends on it or that it hooks; or for a call the task, or without
    detail the `TargetEntered` that holds the task. `reason` is as in `Step`, without what decides the status.
    """

    __slots__ = ("depth", "name", "reason")

    def __init__(self, parent: Event | None, scope: Scope, span: Span, name: str, reason: str, depth: int) -> None:
        Event.__init__(self, parent, scope, span)
        self.name = name
        self.reason = reason
        self.depth = depth


class TargetEntered(Event):
    """The turn of a target's body has come, which makes one step of the plan. `detail` says what decides the status."""

    __slots__ = ("detail", "request", "status")

    def __init__(self, request: TargetRequested, status: StepStatus, detail: str = "") -> None:
        Event.__init__(self, request, request.scope, request.span)
        self.request = request
        self.status = status
        self.detail = detail


class StepRevised(Event):
    """What came later says more about a step, as a further batch may. With no status, the step is left out."""

    __slots__ = ("detail", "entered", "status")

    def __init__(self, entered: TargetEntered, status: StepStatus | None, detail: str = "") -> None:
        Event.__init__(self, entered, entered.scope, entered.span)
        self.entered = entered
        self.status = status
        self.detail = detail


class ProjectCalled(Event):
    """The scope's project asks another for targets, even if they have all run. `span` is where the user names it.

    Only a simulator that remembers results needs this. Otherwise the requests show the same.
    """

    __slots__ = ("project",)

    def __init__(self, parent: Event | None, scope: Scope, span: Span, project: str) -> None:
        Event.__init__(self, parent, scope, span)
        self.project = project


class Failed(Event):
    """The tool is certain to fail here. The first failure is the plan's error."""

    __slots__ = ("error",)

    def __init__(self, parent: Event | None, scope: Scope, error: Diagnostic) -> None:
        Event.__init__(self, parent, scope, error.span)
        self.error = error


# The rest are details.


class FileEntered(Event):
    """Loading begins a file, whose root is `span`. The parent is the import, or the call that starts a build."""

    __slots__ = ()


class ElementReached(Event):
    """The tool comes to an element, before it reads its condition or anything else of it.

    That is a task, once for each batch; a property, an item, a group of them or an import; or a target, when its
    condition is read. Those inside a macro, a container or a group have that as their parent. The simulator fills in
    `status`, `detail` and `parameters` once it knows them, and no later event changes them.
    """

    __slots__ = ("detail", "element", "is_task", "parameters", "status")
    _NONE: ClassVar[Mapping[str, Value]] = {}

    def __init__(self, parent: Event | None, scope: Scope, element: Element, is_task: bool) -> None:
        Event.__init__(self, parent, scope, element.span)
        self.element = element
        self.is_task = is_task
        self.status: StepStatus = "run"
        self.detail = ""
        # By the names of the attributes as written. The element's own text is under "#text".
        self.parameters = self._NONE


class PropertyRead(Event):
    """The parent is the element that reads it. `value` is absent if it is not set."""

    __slots__ = ("name", "value")

    def __init__(self, parent: Event, scope: Scope, name: str, value: Value | None) -> None:
        Event.__init__(self, parent, scope, parent.span)
        self.name = name
        self.value = value


# "ignored" lost to a value that was there, and "skipped" has a false condition. "carried" is no assignment of the
# user's, but how a value comes to be in a scope: a merge, a local's declaration, the end of a branch that was assumed.
Effect = Literal["set", "ignored", "skipped", "carried"]


class PropertySet(Event):
    """`value` is what the scope holds afterwards, absent if that is nothing; if it was ignored, what was offered."""

    __slots__ = ("effect", "name", "reason", "value")

    def __init__(
        self,
        parent: Event | None,
        scope: Scope,
        span: Span,
        name: str,
        value: Value | None,
        effect: Effect = "set",
        reason: str = "",
    ) -> None:
        Event.__init__(self, parent, scope, span)
        self.name = name
        self.value = value
        self.effect = effect
        self.reason = reason


class PropertiesDoubted(Event):
    """From here on, any property that begins with `prefix` and is not set may have been. `reason` is a noun phrase."""

    __slots__ = ("prefix", "reason")

    def __init__(self, parent: Event | None, scope: Scope, span: Span, prefix: str, reason: str) -> None:
        Event.__init__(self, parent, scope, span)
        self.prefix = prefix
        self.reason = reason


ItemEffect = Literal["add", "remove", "update", "skipped", "carried"]


class ItemsChanged(Event):
    """`changed` are the items concerned, and `after` the whole list afterwards. Both may be made when first read."""

    __slots__ = ("after", "changed", "effect", "name", "reason")

    def __init__(
        self,
        parent: Event | None,
        scope: Scope,
        span: Span,
        name: str,
        effect: ItemEffect,
        changed: Sequence[Item],
        after: Sequence[Item],
        reason: str = "",
    ) -> None:
        Event.__init__(self, parent, scope, span)
        self.name = name
        self.effect = effect
        self.changed = changed
        self.after = after
        self.reason = reason


FileEffect = Literal["write", "make folder", "remove", "write anywhere"]


class FilesChanged(Event):
    """The parent may have changed the disk. `replay_until` in `simulation/file_changes.py` applies these."""

    __slots__ = ("effect", "endings", "path", "reason")

    def __init__(self, parent: Event, effect: FileEffect, path: str, endings: Sequence[str], reason: str) -> None:
        Event.__init__(self, parent, parent.scope, parent.span)
        self.effect = effect
        self.path = path
        self.endings = endings
        self.reason = reason


class BranchAssumed(Event):
    """What follows under this event may not happen. `reason` is a noun phrase for what decides that."""

    __slots__ = ("reason",)

    def __init__(self, parent: Event | None, scope: Scope, span: Span, reason: str) -> None:
        Event.__init__(self, parent, scope, span)
        self.reason = reason


_Event = TypeVar("_Event", bound=Event)


class Trace:
    def __init__(self, is_detailed: bool = False, follows_projects: bool = True) -> None:
        self.is_detailed = is_detailed
        # If not, a build of another file is passed over like one whose path is unknown, and a call that loads the
        # same file again may leave out the details of that load.
        self.follows_projects = follows_projects
        # A reader that simulates `Project.inner_builds` by themselves turns this off.
        self.follows_inner_builds = True
        # For a reader of loading that asks only about one property at one element. A simulator may then leave out
        # the events that have no bearing on it, and says so in `is_narrowed`.
        self.focus: tuple[str, Element] | None = None
        self.is_narrowed = False
        # Gives the detailed trace of the same project's load. A simulator may begin with its events.
        self.of_loading: Callable[[], Trace] | None = None
        self.events: list[Event] = []
        # So many of the first events are those of the load's trace.
        self.borrowed = 0
        # Why the details end before the build does, if they do. A reader that needs the rest must say so.
        self.cut_short = ""
        # What the simulator is in the middle of, for it to give as the parent of the next event.
        self.current: Event | None = None
        # For what readers work out from the finished trace.
        self.memo: dict[object, Any] = {}
        # A simulator raises it for each further project file that it reads.
        self.most_steps = limits.PLAN_STEPS
        # Called before each step. It may end the simulation by raising.
        self.checkpoint: Callable[[], None] = lambda: None
        self._steps = 0

    @contextmanager
    def under(self, event: Event) -> Iterator[None]:
        outer, self.current = self.current, event
        try:
            yield
        finally:
            self.current = outer

    @contextmanager
    def without_details(self) -> Iterator[None]:
        was_detailed, self.is_detailed = self.is_detailed, False
        try:
            yield
        finally:
            self.is_detailed = was_detailed

    def add(self, event: _Event) -> _Event:
        """Raises `LimitError` at one step too many."""
        if type(event) is TargetEntered:
            self.checkpoint()
            if self._steps >= self.most_steps:
                raise limits.LimitError(f"the plan has more than {self.most_steps:,} steps")
            self._steps += 1
        elif isinstance(event, StepRevised) and event.status is None:
            self._steps -= 1
        event.index = len(self.events)
        self.events.append(event)
        if event.index >= limits.TRACE_EVENTS and self.is_detailed:
            self.is_detailed = False
            self.cut_short = f"the build has more than {limits.TRACE_EVENTS:,} events"
        return event

    def borrow(self, loading: Trace, count: int) -> None:
        """Begin with the first events of the load's trace, among which is no step."""
        self.events += loading.events[:count]
        self.borrowed = count

    @property
    def size(self) -> int:
        return len(self.events) - self.borrowed

    @property
    def own_events(self) -> list[Event]:
        return self.events[self.borrowed :] if self.borrowed else self.events

    def of(self, kind: type[_Event], start: int = 0) -> list[_Event]:
        return [each for each in (self.events[start:] if start else self.events) if type(each) is kind]

    @property
    def error(self) -> Diagnostic | None:
        return next((each.error for each in self.own_events if type(each) is Failed), None)

    def steps(self, start: int = 0) -> dict[TargetEntered, Step]:
        """Those from an index of the events on, as they stand after all revisions."""
        verdicts: dict[TargetEntered, tuple[StepStatus, str]] = {}
        for event in self.events[start:] if start else self.events:
            if type(event) is TargetEntered:
                verdicts[event] = event.status, event.detail
            elif type(event) is StepRevised and event.entered in verdicts:
                if event.status is None:
                    del verdicts[event.entered]
                else:
                    verdicts[event.entered] = event.status, event.detail
        return {entered: _step(entered.request, *verdict) for entered, verdict in verdicts.items()}

    def plan(self) -> Plan:
        return Plan(list(self.steps().values()), self.error)


def _step(request: TargetRequested, status: StepStatus, detail: str) -> Step:
    reason = f"{request.reason}; {detail}" if detail else request.reason
    scope = request.scope
    return Step(request.name, status, reason, request.depth, request.span, scope.project, scope.given, scope.variant)
