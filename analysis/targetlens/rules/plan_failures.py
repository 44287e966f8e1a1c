"""Whatever makes the plan of one of the user's targets fail, other than a guard that is meant to."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.checks import BuildCheck
from targetlens.model.project import Project
from targetlens.model.trace import Event, Failed, PropertyRead, PropertySet, Trace
from targetlens.rules.context import Context

# The others are guards and limits, or have checks of their own, which know what else may supply a file or a name.
_REPORTED = (Code.INVALID_ATTRIBUTE, Code.INVALID_ELEMENT, Code.INVALID_EXPRESSION, Code.MISSING_TARGET)
_WORD = re.compile(r"[\w.-]+")


def _find(context: Context[Project]) -> Iterator[Diagnostic]:
    for request, trace in context.traces():
        # What stops the load is among the project's own problems.
        failure = next((each for each in trace.events if type(each) is Failed), None) if request is not None else None
        if failure and failure.error.code in _REPORTED and (problem := _graded(context.project, trace, failure)):
            yield problem


def _graded(project: Project, trace: Trace, failure: Failed) -> Diagnostic | None:
    error = failure.error
    unset, derived = _left_open(project, trace, failure)
    element = error.span.document.element_at(error.span.start)
    written = element.tag_span.text if element and error.span == element.name_span else error.span.text
    words = {project.key(word) for word in _WORD.findall(written)} if "$" in written else set()
    # In `$(Name.Trim())` the name is followed by a member.
    words |= {word.partition(".")[0] for word in words if "$(" in written}
    if error.code == Code.MISSING_TARGET:
        # The check of the graph has each name that is known without a build.
        is_computed = words and words.isdisjoint(unset | derived) and project.is_complete
        return error._replace(severity=Severity.WARNING, depends_on_importer=True) if is_computed else None
    if not words.isdisjoint(unset):
        message = f"{error.message} That is so unless you pass the properties that it reads."
        return error._replace(severity=Severity.HINT, message=message, depends_on_importer=True)
    is_certain = words.isdisjoint(derived) and project.is_complete and not trace.cut_short
    return error._replace(
        severity=Severity.ERROR if is_certain else Severity.WARNING,
        depends_on_importer=error.depends_on_importer or bool(words),
    )


def _left_open(project: Project, trace: Trace, failure: Failed) -> tuple[set[str], set[str]]:
    """At the failure: the properties that were read while unset, and those whose values the files do not settle."""
    unset: set[str] = set()
    derived: set[str] = set()
    open_reads: dict[Event | None, set[str]] = {}
    for event in trace.events[: failure.index]:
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


CHECK = BuildCheck(_find)
