"""Whatever makes the plan of one of the user's targets fail, other than a guard that is meant to."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import dropwhile

from targetlens.model import Code, Diagnostic, Severity, Target
from targetlens.model.checks import BuildCheck
from targetlens.model.project import Project
from targetlens.model.trace import Event, Failed, PropertyRead, PropertySet, TargetEntered, TargetRequested, Trace
from targetlens.rules.context import Context
from targetlens.simulation.sorting import spell_cycle
from targetlens.syntax import Span

# The others are guards and limits, or have checks of their own, which know what else may supply a file or a name.
_REPORTED = (Code.INVALID_ATTRIBUTE, Code.INVALID_ELEMENT, Code.INVALID_EXPRESSION, Code.MISSING_TARGET)
reads_the_disk = re.compile(r"(?i)(file|directory)\]?::").search
_DEPTH_OF_ENDLESS_CALLS = 1000
_WORD = re.compile(r"[\w.-]+")


def find(
    context: Context[Project], only: Sequence[Target] | None = None, is_last_reader: bool = False
) -> Iterator[Diagnostic]:
    """`only` is as for `Context.traces`. If no later check reads the traces, only a failing one gets details."""
    for request, steps in context.traces(only, needs_details=not is_last_reader):
        yield from _endless_calls(steps)
        # What stops the load is among the project's own problems.
        if request is None or (error := steps.error) is None or error.code not in _REPORTED:
            continue
        trace = context.trace(request)
        for failure in trace.of(Failed)[:1]:
            if problem := _graded(context.project, trace, failure, not request):
                yield problem


def _endless_calls(trace: Trace) -> Iterator[Diagnostic]:
    """A plan can only say that it gave up. Calls that are by then nested so deep go round a loop."""
    error = trace.error
    last = trace.of(TargetRequested)[-1:] if error and error.code == Code.LIMIT else []
    if error is None or not last or last[0].depth < _DEPTH_OF_ENDLESS_CALLS:
        return
    seen: dict[Span, str] = {}
    for each in (event for event in last[0].ancestors() if isinstance(event, TargetRequested)):
        if each.span in seen:
            names = [*seen.values()][[*seen].index(each.span) :][::-1]
            first = names.index(min(names))
            names = names[first:] + names[: first + 1]
            message = f"{spell_cycle(names)} Nothing is seen to end these calls, so the build would run until it fails."
            yield Diagnostic(error.span, Severity.WARNING, Code.CYCLE, message, depends_on_importer=True)
            return
        seen[each.span] = each.name


def _graded(project: Project, trace: Trace, failure: Failed, is_default: bool) -> Diagnostic | None:
    error = failure.error
    element = error.span.document.element_at(error.span.start)
    written = element.tag_span.text if element and error.span == element.name_span else error.span.text
    # In `$(Name.Trim())` the name is followed by a member.
    words = {project.key(each) for word in _WORD.findall(written) for each in (word, word.partition(".")[0])}
    events = trace.events[: failure.index]
    reads = words & {project.key(each.name) for each in events if type(each) is PropertyRead}
    unset, derived = _left_open(project, events)
    # The user may pass the property, and an earlier step may make the file.
    if reads & unset or reads_the_disk(written):
        return None
    if error.code == Code.MISSING_TARGET:
        # The check of the graph has each name that is known without a build.
        in_targets = dropwhile(lambda each: type(each) is not TargetEntered, events)
        if reads.isdisjoint(project.key(each.name) for each in in_targets if type(each) is PropertySet):
            return None
    is_settled = not reads or (is_default and reads.isdisjoint(derived) and error.code != Code.MISSING_TARGET)
    return error._replace(
        severity=Severity.ERROR if is_settled and project.is_complete and not trace.cut_short else Severity.WARNING,
        depends_on_importer=bool(reads) or (error.depends_on_importer and "@(" in written),
    )


def _left_open(project: Project, events: Sequence[Event]) -> tuple[set[str], set[str]]:
    """After the events: the properties that were read while unset, and those whose values the files do not settle."""
    unset: set[str] = set()
    derived: set[str] = set()
    open_reads: dict[Event | None, set[str]] = {}
    for event in events:
        if type(event) is PropertyRead:
            key = project.key(event.name)
            if event.value is None or not event.value.text:
                unset.add(key)
            elif event.value.unknown:
                derived.add(key)
            if key in unset or key in derived:
                open_reads.setdefault(event.parent, set()).add(key)
        elif type(event) is PropertySet and event.effect == "set":
            key = project.key(event.name)
            unset.discard(key)
            # A default reads its own name, and is a value that the files set all the same.
            (derived.add if open_reads.get(event.parent, set()) - {key} else derived.discard)(key)
    return unset, derived


CHECK = BuildCheck(find)
# For a dialect whose other checks find all that fails whatever the properties are.
CHECK_OF_VALUES = BuildCheck(lambda context: (each for each in find(context) if each.depends_on_importer))
