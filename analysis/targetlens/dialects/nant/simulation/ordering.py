"""Which targets run for a request or a call, in which order, and why."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from targetlens.dialects.nant.expressions import parser
from targetlens.dialects.nant.expressions.values import quoted
from targetlens.dialects.nant.loading import grammar, outline
from targetlens.dialects.nant.loading.grammar import WILD
from targetlens.dialects.nant.simulation import reading
from targetlens.dialects.nant.simulation.build import Build, ParsedTarget
from targetlens.dialects.nant.simulation.run import TASK_WORK, BuildError
from targetlens.model import Code, StepStatus
from targetlens.model.trace import Event, TargetEntered, TargetRequested
from targetlens.model.unknown import Unknown
from targetlens.simulation import sorting
from targetlens.simulation.sorting import Visit
from targetlens.simulation.trampoline import Routine
from targetlens.spelling import suggestion
from targetlens.syntax import Element, Span

_MOST_VALUES_SHOWN = 3
# The targets that a computed name may stand for are each followed, if they are few; else they are only listed.
_MOST_FOLLOWED = 24
_DEEPEST_GUESS = 2


class Demand(NamedTuple):
    """Who asks for a target: `reason` for its step, and where."""

    reason: str
    span: Span


class Scheduler:
    def __init__(self, build: Build, run_children: Callable[[Element], Routine[None]]) -> None:
        self._build = build
        self._run_children = run_children
        # What the number of targets was when these were worked out; an include can add more at any time.
        self._known_count = -1
        self._orders: dict[str, list[Visit]] = {}
        self._outputs: list[str] | None = None
        self._computed: dict[str, Unknown] = {}
        self._doubted: set[str] = set()
        self._guesses = 0

    def order(self, name: str, span: Span) -> list[Visit]:
        """The sequence for a name. Raises the first error anywhere in the graph."""
        build = self._build
        if self._known_count != len(build.definitions):
            self._orders, self._outputs, self._known_count = {}, None, len(build.definitions)
        if name not in self._orders:
            others = () if self._orders else build.definitions
            found = sorting.sort([name], others, self._dependencies)
            build.spend((len(found.order) + len(others)) >> 2)
            if found.missing:
                missing, holder = found.missing
                message = f"There is no target named {quoted(missing)}"
                message += f", which '{holder}' depends on." if holder else "."
                build.spend(len(build.definitions) >> 2)
                place = self._span_of(holder, missing) if holder else span
                advice = suggestion(missing, build.definitions)
                raise BuildError(grammar.error(place, Code.MISSING_TARGET, message + advice))
            if found.loop:
                build.spend(len(build.definitions) >> 2)
                raise BuildError(
                    grammar.error(self._span_of(*found.loop[-2:]), Code.CYCLE, sorting.spell_cycle(found.loop))
                )
            self._orders[name] = found.order
        return self._orders[name]

    def _definition(self, name: str) -> ParsedTarget | None:
        definitions = self._build.definitions
        # Where a file is unread, the name is more likely in there than left to the wild target.
        return definitions.get(name) or (definitions.get(WILD) if self._build.gap is None else None)

    def _dependencies(self, name: str) -> Iterator[str] | None:
        definition = None if name in self._computed else self._definition(name)
        if definition is None:
            return iter(()) if name in self._computed or self._build.gap is not None else None
        return self._names(definition)

    def _names(self, definition: ParsedTarget) -> Iterator[str]:
        for name, written, _ in definition.dependencies:
            if isinstance(name, Unknown):
                self._computed[written] = name
            yield written if isinstance(name, Unknown) else name

    def _span_of(self, holder: str, name: str) -> Span:
        definition = self._definition(holder)
        assert definition is not None
        _, written, start = next(each for each in definition.dependencies if name in (each.name, each.written))
        return grammar.span_in(definition.target.element, "depends", start, start + len(written))

    def execute(self, name: str, cascades: bool | Unknown, demand: Demand) -> Routine[None]:
        build = self._build
        order = self.order(name, demand.span)
        build.spend(TASK_WORK + (len(order) >> 4))
        caller, executed = build.current_target, build.executed.entries
        # Copies of the wild target are made before any target of the sequence runs.
        wild_state = executed.get(WILD, False)
        requests = self._requests(order, demand, cascades is True)
        for member, holder in order:
            is_own = member in build.definitions or build.gap is not None
            has_run = executed.get(member, False) if is_own else wild_state
            if member == name or cascades is True:
                has_run = False
            elif has_run is True and isinstance(cascades, Unknown):
                has_run = cascades
            if has_run is True:
                continue
            if member in self._computed and holder:
                own = Demand(f"dependency of '{holder}'", self._span_of(holder, member))
                with build.run.trace.under(requests.of(holder)):
                    yield self.execute_unknown(member, self._computed[member], False, own, may_be_list=True)
            elif definition := self._definition(member):
                build.current_target = member
                yield self._take_turn(
                    requests.of(member), definition, has_run if isinstance(has_run, Unknown) else None
                )
            elif build.gap is not None:
                self._step(requests.of(member), "maybe", f"it may come from {build.gap.reason}")
                self._forget(build.gap)
        # As in NAnt, a failure leaves the target that failed as the current one.
        build.current_target = caller

    def _requests(self, order: list[Visit], demand: Demand, cascades: bool = False) -> sorting.Requests:
        build = self._build

        def request(visit: Visit, parent: Event | None) -> TargetRequested:
            name, holder = visit
            reason = demand.reason if holder is None else f"dependency of '{holder}'"
            if holder and cascades and build.executed.entries.get(name) is True:
                reason += ", again because the call cascades"
            if definition := self._definition(name):
                span = definition.target.name_span
                reason += "" if definition.target.name == name else f", taken by the wild target '{WILD}'"
            else:
                span = self._span_of(holder, name) if holder else demand.span
            return TargetRequested(parent, build.scope, span, name, reason, build.depth)

        return sorting.Requests(build.run.trace, order, request)

    def _values_in(self, condition: str) -> str:
        """Of the first few properties that it names, as a remark in parentheses."""
        nodes = (node for each in parser.expressions(condition) for node in parser.walk(each.root))
        names = dict.fromkeys(each.name for each in nodes if isinstance(each, parser.Name))
        found = ((name, self._build.properties.get(name)) for name in names)
        facts = [
            f"{name} is {quoted(each.value)}"
            for name, each in found
            if each and isinstance(each.value, str) and each.absence is None and not each.is_dynamic
        ]
        return f" ({', '.join(facts[:_MOST_VALUES_SHOWN])})" if facts else ""

    def _take_turn(self, request: TargetRequested, definition: ParsedTarget, has_run: Unknown | None) -> Routine[None]:
        build, run, target, name = self._build, self._build.run, definition.target, request.name
        run.place = request.span
        try:
            with build.reaching(target.element, parent=request):
                verdict = reading.condition(build, target.element)
        except BuildError:
            if has_run is None:
                raise
            run.may_fail(has_run)
            return
        if isinstance(verdict, str):
            written = quoted(target.element.attributes[verdict])
            outcome = f"skipped: its '{verdict}', {written}, is {'false' if verdict == 'if' else 'true'}"
            self._step(request, "skip", outcome + self._values_in(target.element.attributes[verdict]))
            return
        key = build.entry.path, name
        if key in run.active and run.active[key] < len(run.doubts) + isinstance(verdict, Unknown):
            cause = verdict if isinstance(verdict, Unknown) else run.doubts[-1]
            self._step(request, "maybe", f"how often it recurs depends on {cause.reason}")
            self._forget(cause)
            return
        doubt = run.doubt
        if isinstance(verdict, Unknown):
            entered = self._step(request, "maybe", f"its condition depends on {verdict.reason}")
        elif doubt is not None or (has_run is not None and name not in self._doubted):
            cause = next(each for each in (doubt, has_run) if each is not None)
            entered = self._step(request, "maybe", f"depends on {cause.reason}")
        else:
            entered = self._step(request, "run", "" if has_run is None else "it has run by now, here or earlier")
        body = self._run_body(entered, definition)
        if isinstance(verdict, Unknown):
            yield run.perhaps(verdict, body)
        elif has_run is None:
            yield body
        else:
            yield run.perhaps(has_run, body)
            self._mark_executed(name)
        build.current_target = name

    def _run_body(self, entered: TargetEntered, definition: ParsedTarget) -> Routine[None]:
        build, active, name = self._build, self._build.run.active, entered.request.name
        key = build.entry.path, name
        outer = active.get(key)
        active[key] = len(build.run.doubts)
        build.depth += 1
        try:
            with build.run.trace.under(entered):
                yield self._run_children(definition.target.element)
        finally:
            build.depth -= 1
            self._mark_executed(name)
            if outer is None:
                active.pop(key, None)
            else:
                active[key] = outer

    def _mark_executed(self, name: str) -> None:
        if name in self._build.definitions:
            self._build.run.put(self._build.executed, name, True)

    def _step(self, request: TargetRequested, status: StepStatus, detail: str) -> TargetEntered:
        if status == "maybe":
            self._doubted.add(request.name)
        return self._build.run.trace.add(TargetEntered(request, status, detail))

    def execute_unknown(
        self, written: str, cause: Unknown, cascades: bool | Unknown, demand: Demand, may_be_list: bool = False
    ) -> Routine[None]:
        """Run a target whose name is computed from an unknown."""
        build, run = self._build, self._build.run
        cause = Unknown(f"a name computed from {cause.reason}")
        build.spend(len(build.definitions) >> 3)
        fitting = (name for name in build.definitions if name != WILD and outline.could_expand_to(written, name))
        names = [name for name in fitting if (build.entry.path, name) not in run.active]
        is_narrow = any(outline.fixed_ends(written)) and 0 < len(names) <= _MOST_FOLLOWED and not may_be_list
        is_open = WILD in build.definitions or build.gap is not None
        if is_narrow and not is_open and self._guesses < _DEEPEST_GUESS and not run.is_short_of_work:
            self._guesses += 1
            caller, first = build.current_target, len(run.trace.events)
            try:
                yield run.one_of(cause, [self.execute(name, cascades, demand) for name in names])
            finally:
                self._guesses -= 1
            run.drop_repeated_steps(first)
            build.current_target = caller
            return
        request = TargetRequested(run.trace.current, build.scope, demand.span, written, demand.reason, build.depth)
        self._step(run.trace.add(request), "maybe", f"depends on {cause.reason}")
        self._forget(cause)
        order = sorting.sort(names, (), self._dependencies).order
        requests = self._requests(order, demand)
        for name, _ in order:
            definition = build.definitions.get(name)
            if definition and build.executed.entries.get(name) is None:
                run.put(build.executed, name, cause)
            if definition and name not in self._doubted:
                self._step(requests.of(name), "maybe", f"depends on {cause.reason}")

    def _forget(self, cause: Unknown) -> None:
        """Allow for targets that run without being followed."""
        build = self._build
        if self._outputs is None:
            bodies = (outline.outline(each.target.element, build.entry) for each in build.definitions.values())
            found = (each.text + "${any}" * each.is_prefix for body in bodies for each in body.outputs)
            self._outputs = list(dict.fromkeys(found))
        build.spend(len(self._outputs) >> 2)
        for text in self._outputs:
            if parser.literal(text) is None:
                build.properties.may_set_any(outline.fixed_ends(text)[0], cause)
            elif text not in grammar.HANDLERS:
                build.properties.may_set(text, cause)
        if build.gap is not None:
            build.properties.may_set_any("", build.gap)
        build.run.changes.write_anywhere(Unknown("targets that cannot be followed"))
        build.run.may_fail(cause)
