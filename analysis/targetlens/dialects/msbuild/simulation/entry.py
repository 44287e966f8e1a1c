"""One asking for a target, and how to tell people about it."""

from __future__ import annotations

import re
from enum import Enum

from targetlens.dialects.msbuild.expressions.call_syntax import NAME
from targetlens.dialects.msbuild.expressions.errors import quoted
from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.dialects.msbuild.expressions.holes import HOLE, known_part
from targetlens.dialects.msbuild.expressions.scope import THIS_FILE_PROPERTIES
from targetlens.dialects.msbuild.loading.evaluation import TargetDefinition
from targetlens.dialects.msbuild.simulation.build import ProjectInstance, TargetOutcome
from targetlens.dialects.msbuild.simulation.reference_problems import Need, project_cycle
from targetlens.model import Code, Diagnostic, Related, Severity
from targetlens.model.trace import ElementReached, Event, TargetRequested, Trace
from targetlens.simulation.sorting import spell_cycle
from targetlens.spelling import nearest, suggestion
from targetlens.syntax import Element, Span
from targetlens.syntax.spans import as_written

_LONGEST_LOOP_SHOWN = 50
_MOST_VALUES_SHOWN = 3
_PROPERTY = re.compile(rf"\$\(({NAME})")


class Why(Enum):
    """Each value is the reason that a step gives, and the attribute in which the name is written."""

    REQUESTED = "requested", ""
    DEFAULT = "default target", "DefaultTargets"
    FIRST = "default target, as the first one defined", ""
    INITIAL = "initial target", "InitialTargets"
    DEPENDENCY = "dependency of '{}'", "DependsOnTargets"
    BEFORE = "hook before '{}'", "BeforeTargets"
    AFTER = "hook after '{}'", "AfterTargets"
    ON_ERROR = "handles the failure of '{}'", "ExecuteTargets"
    CALLED = "called by '{}'", "Targets"
    BUILT = "built by '{}'", "Targets"
    GUESSED = "could be among the targets that '{}' brings in", ""
    LOOSE_HOOK = "hook on targets that are not known", ""

    def __init__(self, phrase: str, attribute: str) -> None:
        self.phrase = phrase
        self.attribute = attribute

    def reason(self, cause: str) -> str:
        return self.phrase.format(cause)


class Phase(Enum):
    NEW = "new"
    READY = "ready"
    FAILING = "failing"
    DONE = "done"


class TargetEntry:
    """`parent` is the entry that waits for this one, and `cause` the one that brought it in; they differ for hooks
    after a target. `written_in` is the element that names it, if that is not the hook itself.

    `doubt` is about reaching the entry, and `body_doubt` about its condition too. With `is_revisit`, it is certain
    only that the entry is reached either now or at an earlier visit of its cause.
    """

    __slots__ = (
        "_event",
        "body_doubt",
        "cause",
        "current_task",
        "definition",
        "depth",
        "doubt",
        "halts",
        "has_begun",
        "instance",
        "is_rescue",
        "is_revisit",
        "key",
        "name",
        "outcome",
        "parent",
        "phase",
        "progress",
        "reached",
        "streak",
        "task_event",
        "why",
        "written_in",
    )

    def __init__(
        self,
        name: str,
        instance: ProjectInstance,
        why: Why,
        cause: TargetEntry | None,
        written_in: Element | None,
        doubt: str = "",
    ) -> None:
        self.key = name.lower()
        self.definition: TargetDefinition | None = instance.evaluation.targets.get(self.key)
        self.name = self.definition.name if self.definition else name
        self.instance = instance
        self.why = why
        self.cause = cause
        self.written_in = written_in
        self.doubt = self.body_doubt = doubt
        self.depth: int = (cause.depth if cause else 0) + (why in (Why.CALLED, Why.BUILT) and not instance.is_wrapper)
        self.parent: TargetEntry | None = None
        self.is_rescue = self.is_revisit = self.has_begun = self.halts = False
        self.phase = Phase.NEW
        # Stays absent for a target that only perhaps finishes.
        self.outcome: TargetOutcome | None = None
        # The build's progress when it began, and how many hooks after hooks have begun with none made.
        self.progress = self.streak = 0
        # In a detailed trace: the task that calls it, the test of its condition, and the task that it is in.
        self.task_event: Event | None = cause.current_task if cause else None
        self.reached: ElementReached | None = None
        self.current_task: Event | None = None
        self._event: TargetRequested | None = None

    @property
    def _source(self) -> str:
        element = self.written_in or (self.definition.element if self.definition else None)
        return element.attributes.get(self.why.attribute, "") if element else ""

    @property
    def is_literal(self) -> bool:
        """Whether it is asked for whatever the properties are, which files that could not be read may have set."""
        return self.why is not Why.BUILT and "(" not in self._source

    @property
    def may_await_restore(self) -> bool:
        """Whether a package that is not restored may define the name. The SDK itself adds some, as for Blazor."""
        evaluation = self.instance.evaluation
        if self.why not in (Why.DEPENDENCY, Why.CALLED) or self.written_in is None or evaluation.restored_files:
            return False
        if evaluation.properties.get("msbuildisrestoring"):
            return False
        if self.is_literal and evaluation.files[self.written_in.document].is_library:
            return not evaluation.frameworks
        return evaluation.names_packages and not nearest(self.name, (each.name for each in evaluation.targets.values()))

    @property
    def place(self) -> Span:
        """Where the asking is written: the very name if it is spelled out there."""
        is_hook = self.why in (Why.BEFORE, Why.AFTER)
        element = self.definition.element if is_hook and self.definition else self.written_in
        if element is None:
            entry = self.instance.evaluation.entry
            return entry.root.name_span if entry.root else entry.span(0, 0)
        attribute = next((name for name in element.attributes if name.lower() == self.why.attribute.lower()), "")
        key = self.cause.key if is_hook and self.cause else self.key
        value = element.value(attribute)
        spans = (span for text, span in (value.split(";") if value else ()) if unescape(text).lower() == key)
        return next(spans, None) or element.value_span(attribute)

    @property
    def shown_name(self) -> str:
        """For a name that is unknown, or that may be the environment's, the expression that gave it."""
        if self.definition is not None:
            return self.name
        if HOLE in self.name:
            expressions = [entry.strip() for entry in self._source.split(";") if "(" in entry]
            return quoted(";".join(expressions) or known_part(self.name, "…"))
        owner = self.cause.instance if self.cause else self.instance
        is_private = owner.conceals(self._source) and self.name not in self._source
        return quoted(self._source) if is_private else self.name

    def recorded(self, trace: Trace) -> TargetRequested:
        """Its event, after those of its causes. Most entries find their target finished, and never get one."""
        unrecorded = []
        entry: TargetEntry | None = self
        while entry is not None and entry._event is None:
            unrecorded.append(entry)
            entry = entry.cause
        for entry in reversed(unrecorded):
            cause = entry.cause
            parent = entry.task_event or (cause._event if cause else None)
            if cause and entry.instance.is_wrapper:
                entry._event = cause._event
                continue
            span = entry.definition.name_span if entry.definition else as_written(entry.place)
            reason = entry.why.reason(cause.shown_name if cause else "")
            request = TargetRequested(parent, entry.instance.traced, span, entry.shown_name, reason, entry.depth)
            entry._event = trace.add(request)
        assert self._event is not None
        return self._event

    def missing_target(self) -> Diagnostic:
        evaluation = self.instance.evaluation
        name = self.shown_name
        if name != self.name:
            return Diagnostic(self.place, Severity.ERROR, Code.MISSING_TARGET, f"'{name}' names no existing target.")
        where = f" in '{evaluation.sources.name_of(self.instance.traced.project)}'" if self.why is Why.BUILT else ""
        advice = suggestion(name, (each.name for each in evaluation.targets.values()))
        inner_builds = (evaluation.with_properties({"TargetFramework": each}) for each in evaluation.frameworks)
        if not advice and any(self.key in each.targets for each in inner_builds):
            advice = " Only the build of one framework has it: pass the property TargetFramework."
        message = f"The target '{name[:200]}' does not exist{where}.{advice}"
        return Diagnostic(self.place, Severity.ERROR, Code.MISSING_TARGET, message)

    def loop(self) -> list[TargetEntry]:
        """The entries from an earlier one for the same target, exclusive, down to this one."""
        chain = [self]
        earlier = self.cause
        while earlier is not None and not (earlier.key == self.key and earlier.instance is self.instance):
            chain.append(earlier)
            earlier = earlier.cause
        return chain[::-1]

    def _need(self) -> Need | None:
        """If it is here because of a project reference, or of a dependency in a solution."""
        if self.cause is None or self.why is not Why.BUILT:
            return None
        holder, evaluation = self.cause.instance, self.instance.evaluation
        span = holder.reference_places.get(evaluation.sources.key(evaluation.entry.path))
        return Need(holder.traced.project, self.instance.traced.project, span) if span else None

    def cycle(self, remark: str = "") -> Diagnostic:
        loop = self.loop()
        if needs := [need for entry in loop if (need := entry._need())]:
            return project_cycle(needs, self.instance.evaluation.sources)
        names = [self.name, *(entry.name for entry in loop)]
        related = [
            Related(entry.place, f"'{entry.name}': {entry.why.reason(entry.cause.name)}")
            for entry in loop[-_LONGEST_LOOP_SHOWN:]
            if entry.cause
        ]
        message = spell_cycle(names) + remark
        return Diagnostic(self.place, Severity.ERROR, Code.CYCLE, message, related)


def false_condition(target: Element, instance: ProjectInstance) -> str:
    """Why a target is skipped. For one of the user's, with the values that decided it."""
    condition = target.attributes["Condition"]
    detail = f"skipped: its condition is false: {quoted(condition)}"
    if instance.evaluation.files[target.document].is_library:
        return detail
    facts: list[str] = []
    for name in dict.fromkeys(_PROPERTY.findall(condition)):
        value = instance.state.properties.get(name.lower())
        if len(facts) == _MOST_VALUES_SHOWN or name.lower() in THIS_FILE_PROPERTIES or HOLE in (value or ""):
            continue
        if not value:
            facts.append(f"{name} is {'not set' if value is None else 'empty'}")
        elif instance.conceals(f"$({name})"):
            facts.append(f"{name} may come from the environment")
        else:
            facts.append(f"{name} is '{quoted(unescape(value))}'")
    return f"{detail} ({', '.join(facts)})" if facts else detail
