"""Retells a load as events, from the outline and the log that it kept. So no project is loaded again for a trace."""

from __future__ import annotations

from collections.abc import Sequence

from targetlens.dialects.msbuild.expressions.holes import FAILED, first_hole
from targetlens.dialects.msbuild.expressions.scope import ExpressionScope
from targetlens.dialects.msbuild.loading.elements import written_value
from targetlens.dialects.msbuild.loading.evaluation import Evaluation
from targetlens.dialects.msbuild.loading.problems import BuildError, doubt_under
from targetlens.dialects.msbuild.loading.program import AssignmentRecord
from targetlens.dialects.msbuild.loading.reads import reads_of
from targetlens.dialects.msbuild.simulation.project_scope import ProjectScope, why_skipped
from targetlens.dialects.msbuild.simulation.recording import Recorder
from targetlens.model.trace import ElementReached, Event, FileEntered, PropertiesDoubted, Trace
from targetlens.syntax import Document, Element


def record_load(trace: Trace, project: ProjectScope) -> Recorder:
    """Returns what records the rest. All requests of a project begin alike, so their traces share these events."""
    loading = trace.of_loading() if trace.of_loading and not trace.events else None
    earlier: tuple[Recorder, int] | None = loading.memo.get(Recorder) if loading and loading.is_detailed else None
    if earlier and earlier[0].project.evaluation is project.evaluation:
        trace.borrow(earlier[0].trace, earlier[1])
        return earlier[0].continued_in(trace)
    recorder, outer = Recorder(trace, project, project), trace.current
    load = _Load(recorder, project.evaluation)
    load.record_properties()
    load.record_items()
    trace.current = outer
    trace.memo.setdefault(Recorder, (recorder, len(trace.events)))
    return recorder


def _bearing_on(evaluation: Evaluation, name: str, place: Element) -> set[Element]:
    """The place, the assignments that go into the property or may make it private, and all that holds those."""
    found, seen = {place}, set()
    pending = [name.lower(), place.name.lower()]
    while pending:
        if (key := pending.pop()) not in seen:
            seen.add(key)
            for element, outcome, _ in evaluation.history(key):
                found.add(element)
                pending += reads_of(element).guarded if outcome != "false" else ()
    return found.union(*(each.ancestors() for each in found))


class _Load:
    def __init__(self, recorder: Recorder, evaluation: Evaluation) -> None:
        self._recorder = recorder
        self._trace = recorder.trace
        self._evaluation = evaluation
        self._caller = recorder.trace.current
        self._events: dict[Element | Document, Event] = {}
        self._scope = evaluation.scope(evaluation.entry).seeing(None, None)
        self._scope.properties = dict(evaluation.starting_properties)
        self._wanted = _bearing_on(evaluation, *focus) if (focus := recorder.trace.focus) else None
        recorder.trace.is_narrowed = focus is not None

    def _is_wanted(self, element: Element) -> bool:
        return self._wanted is None or element in self._wanted

    def _parent_of(self, element: Element) -> Event:
        holders = (each for each in element.ancestors() if each.parent and each in self._events)
        return self._events[next(holders, element.document)]

    def record_properties(self) -> None:
        evaluation, done, is_recorded = self._evaluation, 0, False
        for position, subject, doubt in evaluation.outline:
            if is_recorded:
                self._record_assignments(evaluation.log[done:position])
            done = position
            if not self._trace.is_detailed:
                return
            if isinstance(subject, Document):
                self._enter(subject)
            elif is_recorded := self._is_wanted(subject):
                self._scope.file = evaluation.files[subject.document]
                event = self._events[subject] = self._recorder.reach(self._parent_of(subject), subject, self._scope)
                self._recorder.settle(event, doubt)
        self._record_assignments(evaluation.log[done:])
        self._trace.current = self._events[evaluation.entry]
        self._carry("MSBuildAllProjects")
        if not evaluation.is_complete:
            root, reason = self._trace.current, "files that could not be read"
            self._trace.add(PropertiesDoubted(root, root.scope, root.span, "", reason))

    def _enter(self, document: Document) -> None:
        importer = self._evaluation.importers.get(document)
        parent = self._events.get(importer) or self._parent_of(importer) if importer else self._caller
        span = document.root.span if document.root else document.span(0, 0)
        entered = self._trace.add(FileEntered(parent, self._recorder.scope, span))
        self._events[document] = self._trace.current = entered
        if any(root is document.root for _, root in self._evaluation.default_targets):
            self._carry("MSBuildProjectDefaultTargets")

    def _carry(self, name: str) -> None:
        """A property that MSBuild itself sets while loading."""
        key, place = name.lower(), self._trace.current
        text = self._evaluation.properties.get(key)
        if place and text is not None and text != self._scope.properties.get(key):
            self._scope.properties[key] = text
            self._recorder.assigned(place.span, name, text, self._evaluation.is_from_environment(key), effect="carried")

    def _record_assignments(self, records: Sequence[AssignmentRecord]) -> None:
        """They all belong to the group or the branch that was reached last."""
        recorder, trace, scope, group = self._recorder, self._trace, self._scope, self._trace.current
        if self._wanted is not None:
            records = [each for each in records if each[1] in self._wanted]
        if isinstance(group, ElementReached) and group.status == "skip":
            for _, line, _, _ in records:
                recorder.not_assigned(line, "skipped", why_skipped(line, group.element))
            return
        for key, line, outcome, text in records:
            event = recorder.reach(group, line, scope)
            if outcome == "false":
                recorder.settle(event, None)
                recorder.not_assigned(line, "skipped", event.detail)
            elif outcome == "global":
                recorder.not_assigned(line, "ignored", "it was given to the build", event.parameters["#text"])
            else:
                doubt = (first_hole(text) or FAILED) if outcome == "perhaps" else ""
                recorder.settle(event, doubt)
                recorder.assigned(
                    line.name_span, line.name, text, recorder.is_private([written_value(line)], scope), doubt
                )
                scope.properties[key] = text
        trace.current = group

    def record_items(self) -> None:
        """Only their conditions are evaluated here. The lists are worked out when a reader asks for them."""
        evaluation, recorder = self._evaluation, self._recorder
        place = 0
        for group in (*evaluation.items.definition_groups, *evaluation.items.groups):
            if not self._trace.is_detailed:
                return
            is_items = group.element.name == "ItemGroup"
            if not self._is_wanted(group.element):
                place += is_items * len(group.element.children)
                continue
            scope = evaluation.scope(group.element.document)
            scope.items = evaluation.items.lists_before(place) if is_items else None
            holder, doubt = self._reach(self._parent_of(group.element), group.element, scope, group.doubt)
            for line in group.element.children:
                event = holder
                if doubt is not None:
                    scope.items = evaluation.items.lists_before(place) if is_items else None
                    event, own = self._reach(holder, line, scope, doubt)
                    if own is not None:
                        recorder.note_private_parts(line, scope)
                if is_items:
                    recorder.project.loaded_lines[line] = event
                    place += 1

    def _reach(
        self, parent: Event, element: Element, scope: ExpressionScope, doubt: str
    ) -> tuple[ElementReached, str | None]:
        event = self._recorder.reach(parent, element, scope, scope.items)
        try:
            own = doubt_under(element, scope, doubt)
        except BuildError:
            own = FAILED
        self._recorder.settle(event, own)
        return event, own
