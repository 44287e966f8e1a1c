"""A name that is read where it is never set, though the build does set it: later, in a call, or in another target.

A place is reported only if no request comes to it with the name set.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

from targetlens.model import Code, Diagnostic, Fix, Kind, Mention, Related, Target
from targetlens.model.checks import BuildCheck
from targetlens.model.project import Project
from targetlens.model.trace import (
    ElementReached,
    Event,
    PropertiesDoubted,
    PropertyRead,
    PropertySet,
    TargetEntered,
    Trace,
)
from targetlens.rules.context import Context
from targetlens.rules.edits import set_attribute
from targetlens.rules.names.nearby import passed_by_callers
from targetlens.rules.order.places import (
    calls_of,
    definitions,
    element_of,
    line_of,
    mentions_in,
    step_of,
    targets_by_element,
)
from targetlens.syntax import Document, Element, Span

_PROBES = ("available", "uptodate", "condition")
_RUN_BY_ANTUNIT = ("setUp", "suiteSetUp")


class NameRead(NamedTuple):
    kind: Kind
    name: str
    reader: ElementReached
    moment: int
    # Also if it only may be.
    is_set: bool


class NameWrite(NamedTuple):
    kind: Kind
    name: str
    event: Event
    span: Span
    has_effect: bool


class EarlyReads(NamedTuple):
    """What a dialect adds to the check."""

    # Whether a mention, in this element, only asks if the name is set, or what it is.
    is_test: Callable[[Element, Mention], bool]
    # By kind: what comes of the read, as the end of a sentence.
    consequences: dict[Kind, str]
    # The attribute that lists a target's dependencies, and what separates them.
    dependencies: tuple[str, str]
    # By kind: how a caller gets it to the targets that it calls.
    passing: dict[Kind, str]
    # Reads and writes of what is no property.
    other_names: Callable[[Trace], Iterable[NameRead | NameWrite]] = lambda _: ()
    # Whether a read is left to another check.
    is_left_out: Callable[[NameRead], bool] = lambda _: False
    # As `only` of `Context.traces`.
    suspects: Callable[[Context[Any]], Sequence[Target] | None] = lambda _: None
    # The tasks that set a property without spelling its name.
    unnamed_setters: Callable[[Project, str], Iterable[Element]] = lambda _, __: ()

    @property
    def check(self) -> BuildCheck:
        return BuildCheck(partial(_find, self))


def _is_custom_task(element: Element | None) -> bool:
    """As opposed to a script, a call, or a task that loads properties."""
    return element is not None and not re.search("propert|script|groovy|call|ant$|include|import", element.name.lower())


def property_accesses(trace: Trace) -> Iterator[NameRead | NameWrite]:
    # A task that is not known could set any name, but is not taken to set one that the build files set themselves.
    remote = set()
    for event in trace.events:
        if type(event) is PropertiesDoubted and not event.prefix and _is_custom_task(element_of(event)):
            remote.add(event.reason)
        elif type(event) is PropertyRead and isinstance(event.parent, ElementReached):
            value = event.value
            is_set = value is not None and (value.is_surely_set or value.unknown not in remote)
            yield NameRead(Kind.PROPERTY, event.name, event.parent, event.index, is_set)
        elif type(event) is PropertySet and event.effect != "carried":
            yield NameWrite(Kind.PROPERTY, event.name, event, event.span, event.effect == "set" and bool(event.value))


def _find(dialect: EarlyReads, context: Context[Project]) -> Iterator[Diagnostic]:
    project = context.project
    if not project.is_complete or project.load_error():
        return

    @cache
    def defined(kind: Kind, name: str) -> list[tuple[Mention, Element | None]]:
        tasks = dialect.unnamed_setters(project, name)
        unnamed = [(Mention(kind, name, each.name_span, is_definition=True), each) for each in tasks]
        return [*definitions(context, kind, name), *unnamed]

    verdicts: dict[tuple[Element, Kind, str], Diagnostic | None] = {}
    settled: set[tuple[Element, Kind, str]] = set()
    for request, trace in context.traces(dialect.suspects(context)):
        build = _Build(dialect, context, trace, defined, request)
        for read in build.reads:
            place = read.reader.element, read.kind, project.key(read.name)
            if read.is_set:
                verdicts[place] = None
                settled.add(place)
            elif place not in settled and not project.is_library(read.reader.span.path):
                # What is read while the project loads may be set only by a request that is yet to come.
                if place in verdicts and (verdicts[place] or step_of(read.reader) or not build.sets(read)):
                    continue
                verdicts[place] = None if dialect.is_left_out(read) else build.judge(read)
    # One is enough for a target, or for the top of a file.
    first = {
        (element.top if element.top in targets_by_element(context) else element.document, kind, key): problem
        for (element, kind, key), problem in reversed(verdicts.items())
        if problem
    }
    yield from first.values()


class _Build:
    def __init__(
        self,
        dialect: EarlyReads,
        context: Context[Project],
        trace: Trace,
        defined: Callable[[Kind, str], list[tuple[Mention, Element | None]]],
        request: Sequence[str] | None,
    ) -> None:
        self._dialect, self._context, self._project = dialect, context, context.project
        self._trace, self._defined, self._request = trace, defined, request
        self.reads: list[NameRead] = []
        self._writes: dict[tuple[Kind, str], list[NameWrite]] = {}
        for access in (*property_accesses(trace), *dialect.other_names(trace)):
            if isinstance(access, NameRead):
                self.reads.append(access)
            else:
                self._writes.setdefault((access.kind, self._project.key(access.name)), []).append(access)

    @cached_property
    def _steps(self) -> dict[Span, list[TargetEntered]]:
        found: dict[Span, list[TargetEntered]] = {}
        for each in self._trace.of(TargetEntered):
            found.setdefault(each.span, []).append(each)
        return found

    def sets(self, read: NameRead) -> bool:
        return (read.kind, self._project.key(read.name)) in self._writes

    def judge(self, read: NameRead) -> Diagnostic | None:
        element, writes = read.reader.element, self._writes.get((read.kind, self._project.key(read.name)), [])
        defined = self._defined(read.kind, read.name)
        mentions = mentions_in(self._context, element, read.kind, read.name) if writes or defined else []
        if not mentions or any(each.is_definition for each in mentions) or self._is_discarded(read):
            return None
        calls = calls_of(read.reader)

        def is_in_sight(event: Event) -> bool:
            """Whether it is in the reader's own build, or in one that called that."""
            return calls[: len(theirs := calls_of(event))] == theirs

        targets = targets_by_element(self._context)
        loaders = (each or self._loader_of(mention.span.document) for mention, each in defined)
        setters = [targets.get(each.top) if each else None for each in loaders]
        earlier = [each for each in writes if each.event.index < read.moment]
        use = next((each for each in mentions if not self._dialect.is_test(element, each)), None)
        if use and calls and earlier and all(setters) and _is_kept_from(calls[-1], earlier[-1]):
            advice = self._dialect.passing[read.kind]
            why = f"Its caller sets it, but <{calls[-1].element.name}> does not pass it on. {advice}"
            return self._problem(read, use.span, why, earlier[-1].span)
        # Something on the way could have set it, so the build allows for its being unset.
        visits = (step for each in filter(None, setters) for step in self._steps.get(each.name_span, ()))
        if any(is_in_sight(each.event) for each in earlier) or any(
            step.index < read.moment and step.status == "skip" and is_in_sight(step) for step in visits
        ):
            return None
        if hidden := next((each for each in earlier if _may_have_effect(each) and step_of(each.event)), None):
            is_own = hidden.span.block is element.block or not all(setters)
            return None if is_own else self._set_in_call(read, (use or mentions[0]).span, hidden, calls)
        if element.get("if") == read.name and defined and all(it and it.top is element for _, it in defined):
            return self._set_by_itself(read, mentions[0].span, defined[0])
        # Nobody names a probe on the command line, as one does a target that sets a switch. But `unless` may be
        # there to run it only once, or to give up after it.
        probes = _PROBES if element.get("if") == read.name else () if writes else ("uptodate",)
        if use is None and element in targets and defined and all(it and it.name in probes for _, it in defined):
            use = mentions[0] if mentions[0].expansion is None else None
        if use is None or earlier:
            return None
        if later := next((each for each in writes if each.has_effect and calls_of(each.event) == calls), None):
            return self._set_later(read, use.span, later)
        if writes or not all(setters) or any(each and _is_argument(each) for _, each in defined):
            return None
        # A build that fails at the read never comes to the assignment.
        if self._trace.error and all(
            it.span.block is element.block and it.span.first > use.span.first for it, _ in defined
        ):
            return self._set_later(
                read, use.span, NameWrite(read.kind, read.name, read.reader, defined[0][0].span, True)
            )
        return self._set_elsewhere(read, use.span, [*filter(None, setters)], defined[0][0].span)

    def _loader_of(self, properties: Document) -> Element | None:
        """The one element that names a file of properties."""
        name, editor = self._project.sources.name_of(properties.path), self._project.editor
        documents = (each for each in self._project.documents if each.root and name in each.text)
        spans = [link.span for each in documents for link in editor.links(each) if properties.path in link.paths]
        return spans[0].document.element_at(spans[0].start) if len(spans) == 1 else None

    def _is_discarded(self, read: NameRead) -> bool:
        """Whether it goes into an assignment that is ignored."""
        following = self._trace.events[read.moment : read.moment + 20]
        return any(type(it) is PropertySet and it.parent is read.reader and it.effect == "ignored" for it in following)

    def _problem(self, read: NameRead, span: Span, why: str, write: Span, fixes: Sequence[Fix] = ()) -> Diagnostic:
        state = "set" if read.kind is Kind.PROPERTY else "defined"
        element = read.reader.element
        mentions = mentions_in(self._context, element, read.kind, read.name)
        is_test = all(self._dialect.is_test(element, each) for each in mentions)
        outcome = "this test always gives the same answer" if is_test else self._dialect.consequences[read.kind]
        message = f"'{read.name}' is not {state} here, so {outcome}. {why}"
        return Diagnostic.of(Code.READ_BEFORE_SET, span, message, [Related(write, f"It is {state} here")], fixes)

    def _set_by_itself(self, read: NameRead, span: Span, setter: tuple[Mention, Element | None]) -> Diagnostic | None:
        """A plain assignment there is more likely to be a leftover, of a switch that is passed."""
        if setter[1] is None or setter[1].name not in _PROBES:
            return None
        why = "Only this target's own tasks set it, and they run after the test. Move that task into a dependency."
        return self._problem(read, span, why, setter[0].span)

    def _set_in_call(self, read: NameRead, span: Span, write: NameWrite, calls: Sequence[Event]) -> Diagnostic | None:
        call = next(each for each in calls_of(write.event) if each not in calls)
        step = step_of(write.event)
        if step is None or step.depth == 0 or _is_argument(write.span.document.element_at(write.span.start)):
            return None
        why = (
            f"It comes from '{step.name}', which runs under the <{call.element.name}> in "
            f"{line_of(call.span, span, self._project)}, and nothing comes back from there to this place. "
            f"Depend on '{step.name}' instead of calling it."
        )
        return self._problem(read, span, why, write.span)

    def _set_later(self, read: NameRead, span: Span, write: NameWrite) -> Diagnostic | None:
        step, own = step_of(write.event), step_of(read.reader)
        where = line_of(write.span, span, self._project)
        if step is None or step is own:
            why = f"It comes only later, from {where}. Change the order of the two."
        elif own is None:
            why = f"This is read while the project loads, before '{step.name}' runs. Move it into a target after that."
        else:
            why = f"It comes from '{step.name}', which runs only after '{own.name}'. Run '{step.name}' first."
        # What is nested in a task may be read only as that task goes along.
        if isinstance(write.event, PropertySet) and element_of(write.event) in [*read.reader.element.ancestors()]:
            return None
        is_above_macro = read.kind is Kind.MACRO and (step is None or step is own)
        return None if is_above_macro else self._problem(read, span, why, write.span)

    def _set_elsewhere(self, read: NameRead, span: Span, setters: list[Target], write: Span) -> Diagnostic | None:
        project, own = self._project, step_of(read.reader)
        holder = targets_by_element(self._context).get(read.reader.element.top)
        if holder is None and own is not None:
            # In a macro, which that target uses.
            holder = project.find(own.name)
        if holder is None or own is None or any(each.name_span in self._steps for each in setters):
            return None
        if any(each.name in _RUN_BY_ANTUNIT for each in setters):
            return None
        # One that nothing uses and nobody is told about may be meant for another file, or to follow others.
        start = project.find(self._request[0]) if self._request else None
        if start and (start.is_internal or not (project.description(start) or start.name == "clean")):
            return None
        if read.kind is Kind.PROPERTY and read.name in passed_by_callers(project.sources, span.path):
            return None
        names = list(dict.fromkeys(each.name for each in setters))
        listed = " or ".join(f"'{name}'" for name in names[:3])
        asked = f"a build of '{start.name}'" if start else "the default build"
        why = f"It comes only from {listed}, which {asked} does not run. Make '{holder.name}' depend on it."
        return self._problem(
            read, span, why, write, self._dependency_fix(holder, setters[0]) if len(names) == 1 else ()
        )

    def _dependency_fix(self, holder: Target, setter: Target) -> list[Fix]:
        if holder in self._context.resolver.reach([setter]) or holder.prefix or setter.prefix:
            return []
        attribute, separator = self._dialect.dependencies
        listed = separator.join(filter(None, [(holder.element.get(attribute) or "").strip(), setter.name]))
        return [Fix(f"Depend on '{setter.name}'", [set_attribute(holder.element, attribute, listed)])]


def _may_have_effect(write: NameWrite) -> bool:
    """A probe that finds nothing here finds something on another day."""
    element = element_of(write.event)
    is_skipped = isinstance(write.event, PropertySet) and write.event.effect == "skipped"
    return write.has_effect or (is_skipped and element is not None and element.name in _PROBES)


def _is_kept_from(call: ElementReached, write: NameWrite) -> bool:
    """Whether the very target that makes the call has set the property, or defined the id."""
    value = write.event.value if isinstance(write.event, PropertySet) else None
    is_sure = write.kind is Kind.ID or (value is not None and value.is_surely_set)
    return is_sure and write.has_effect and write.event.index < call.index and step_of(write.event) is step_of(call)


def _is_argument(element: Element | None) -> bool:
    """Whether it hands a property to a call, rather than setting it for the caller."""
    holders = (each.local_name.lower() for each in element.ancestors()) if element else ()
    return any(each in ("ant", "antcall", "subant", "nant", "foreach", "antcallback") for each in holders)
