"""One invocation of NAnt, with the builds nested in it: its steps, and how sure we are that it gets where it is.

Where an unknown decides, each way is tried from the same state, and what they disagree on is unknown afterwards.
A problem on such a way is taken not to happen, as a compiler is taken to succeed, unless something would catch it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

from targetlens import limits
from targetlens.host import Host
from targetlens.model import Diagnostic
from targetlens.model.trace import BranchAssumed, Event, Scope, StepRevised, TargetEntered, Trace
from targetlens.model.unknown import Unknown
from targetlens.simulation.file_changes import FileChanges
from targetlens.simulation.trampoline import Routine, within
from targetlens.syntax import Document, Span

_Entry = TypeVar("_Entry")
# Work is counted in operations, of which an operator in an expression is one.
TASK_WORK = 3


class BuildError(Exception):
    """NAnt's own exception.

    `is_nested` says that it comes from a build started with <nant>. `missing` names the property or the function
    that was not there. In a detailed trace, `event` is that of the element that raised it.
    """

    def __init__(self, problem: Diagnostic, missing: str = "") -> None:
        super().__init__(problem.message)
        self.problem = problem
        self.is_nested = False
        self.missing = missing
        self.event: Event | None = None


class Table(Generic[_Entry]):
    """State that a way can change. `merge` gives the entry that stands for any of several, the oldest first."""

    def __init__(self, merge: Callable[[list[_Entry | None], Unknown], _Entry | None]) -> None:
        self.entries: dict[str, _Entry] = {}
        self.merge = merge
        # Once its build has ended, nothing reads it again.
        self.is_closed = False
        # Told of each entry that `Run.carry` changes.
        self.on_carry: Callable[[str], None] | None = None


class Guard:
    """Something that catches failures. From the first task in it that may fail, the rest may not be reached."""

    __slots__ = ("cause", "doubt", "failure", "mark")

    def __init__(self, doubt: Unknown | None) -> None:
        self.doubt = doubt
        self.cause: Unknown | None = None
        self.failure: BuildError | None = None
        self.mark = 0


class Run:
    def __init__(self, host: Host, place: Span, working_folder: str | None, trace: Trace) -> None:
        self.trace = trace
        # Where NAnt is started, if that is known.
        self.working_folder = working_folder
        self.reads_working_folder = False
        self.changes: FileChanges[Unknown] = FileChanges(host, trace)
        # Where it has come to, for the report of a limit.
        self.place = place
        # Whether a <script> or <loadtasks> has been met. What they add also serves nested builds.
        self.is_extended = False
        self.doubts: list[Unknown] = []
        self.guards: list[Guard] = []
        # For a detailed trace: each way that is being tried, with the scope that stands in there for a build's own.
        self.ways: list[dict[Scope, Scope]] = []
        # The problems in branches that may not be taken.
        self.possible_problems: list[Diagnostic] = []
        # The targets that are under way, by file and name, each with the number of doubts at its start.
        self.active: dict[tuple[str, str], int] = {}
        self.call_depth = 0
        self.work_left = limits.TASKS
        self._allowed_for: set[Document] = set()
        self._trail: list[tuple[Table[Any], str, Any]] = []

    @property
    def doubt(self) -> Unknown | None:
        """Why the build may not come here."""
        return self.doubts[-1] if self.doubts else self.guards[-1].doubt if self.guards else None

    @property
    def is_short_of_work(self) -> bool:
        return self.work_left < limits.TASKS * 3 // 4

    def spend(self, work: int) -> None:
        self.work_left -= work
        if self.work_left < 0:
            raise limits.LimitError(f"the build takes more than {limits.TASKS:,} operations to follow")

    def allow_for(self, document: Document) -> None:
        """A larger project may take more work."""
        if document not in self._allowed_for:
            self._allowed_for.add(document)
            self.work_left += len(document.text) // 2

    def drop_repeated_steps(self, first: int) -> None:
        """From an event on, list each target once: the turns of a loop and the ways of a guess share most of theirs."""
        steps = self.trace.steps(first)
        self.spend(len(steps) >> 4)
        kept: dict[tuple[str, str, str], TargetEntered] = {}
        for entered, step in steps.items():
            if kept.setdefault((step.name, step.project, step.status), entered) is not entered:
                self.trace.add(StepRevised(entered, None))

    def put(self, table: Table[_Entry], key: str, entry: _Entry | None) -> None:
        if self.doubts or self.guards:
            self._trail.append((table, key, table.entries.get(key)))
        elif self._trail:
            self._trail.clear()
        if entry is None:
            table.entries.pop(key, None)
        else:
            table.entries[key] = entry

    def carry(self, table: Table[_Entry], key: str, entry: _Entry | None) -> None:
        """A change that is neither an assignment nor the undoing of a way."""
        self.put(table, key, entry)
        if table.on_carry and self.trace.is_detailed:
            table.on_carry(key)

    def may_fail(self, cause: Unknown) -> None:
        if self.guards and (guard := self.guards[-1]).cause is None:
            guard.cause, guard.mark = cause, len(self._trail)
            guard.doubt = cause if guard.doubt is None else guard.doubt

    def call(self, routine: Routine[None]) -> Routine[None]:
        if self.call_depth >= limits.CALLS:
            raise limits.LimitError(f"calls are nested more than {limits.CALLS:,} deep, and may never end")
        self.call_depth += 1
        try:
            yield routine
        finally:
            self.call_depth -= 1

    def guarded(self, routine: Routine[None]) -> Routine[Guard]:
        guard = Guard(self.guards[-1].doubt if self.guards else None)
        self.guards.append(guard)
        try:
            yield routine
        except BuildError as failure:
            guard.failure = failure
        finally:
            self.guards.pop()
        if guard.cause is not None:
            for (table, key), earlier in self._history(guard.mark).items():
                self.carry(table, key, table.merge([*earlier, table.entries.get(key)], guard.cause))
        return guard

    def perhaps(self, cause: Unknown, routine: Routine[None]) -> Routine[bool]:
        return self.one_of(cause, [None, routine])

    def one_of(self, cause: Unknown, ways: Sequence[Routine[None] | None]) -> Routine[bool]:
        """A way that is absent does nothing. Returns whether the state has changed."""
        outcomes: list[dict[tuple[Table[Any], str], Any]] = []
        failures: list[BuildError] = []
        self.doubts.append(cause)
        try:
            for way in ways:
                mark = len(self._trail)
                try:
                    if way is not None:
                        yield self._assuming(cause, way) if self.trace.is_detailed else way
                except BuildError as failure:
                    failures.append(failure)
                    self.may_fail(cause)
                    self._undo(mark)
                else:
                    outcomes.append(self._undo(mark))
        finally:
            self.doubts.pop()
        if not outcomes:
            raise failures[0]
        self.possible_problems += (failure.problem for failure in failures if not failure.is_nested)
        has_changed = False
        for place in dict.fromkeys(place for outcome in outcomes for place in outcome):
            table, key = place
            before = table.entries.get(key)
            after = table.merge([outcome.get(place, before) for outcome in outcomes], cause)
            if after != before:
                has_changed = True
                self.carry(table, key, after)
        return has_changed

    def _assuming(self, cause: Unknown, way: Routine[None]) -> Routine[None]:
        trace, parent = self.trace, self.trace.current
        self.ways.append({})
        try:
            if parent is not None:
                way = within(trace, trace.add(BranchAssumed(parent, parent.scope, parent.span, cause.reason)), way)
            yield way
        finally:
            self.ways.pop()

    def _history(self, mark: int) -> dict[tuple[Table[Any], str], list[Any]]:
        """The entries that have been replaced since a point of the trail."""
        self.spend((len(self._trail) - mark) >> 3)
        found: dict[tuple[Table[Any], str], list[Any]] = {}
        for table, key, earlier in self._trail[mark:]:
            if not table.is_closed:
                found.setdefault((table, key), []).append(earlier)
        return found

    def _undo(self, mark: int) -> dict[tuple[Table[Any], str], Any]:
        """Return to a point of the trail, and say what had changed. A guard may still need the trail itself."""
        changed = {}
        for (table, key), earlier in self._history(mark).items():
            changed[table, key] = table.entries.get(key)
            self.put(table, key, earlier[0])
        if not self.guards:
            del self._trail[mark:]
        return changed
