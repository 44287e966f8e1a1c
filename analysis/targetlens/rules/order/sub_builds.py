"""Names that are meant to cross between a build and another file that it starts, and do not."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from typing import NamedTuple

from targetlens.limits import LimitError
from targetlens.model import Code, Diagnostic, Kind, Related
from targetlens.model.checks import BuildCheck
from targetlens.model.project import Project
from targetlens.model.trace import ElementReached, Trace
from targetlens.rules.context import Context
from targetlens.rules.names.likeness import is_clear_typo
from targetlens.rules.names.usage import Name, Naming
from targetlens.rules.order.early_reads import NameRead, NameWrite, property_accesses
from targetlens.rules.order.places import line_of, mentions_in
from targetlens.rules.suggestions import maybe_change_to
from targetlens.simulation.state import State
from targetlens.syntax import Document, Element

_HAS_CALLS = re.compile(r"<(?:sub|n)?ant\s").search


class SubBuilds(NamedTuple):
    """What a dialect adds to the check."""

    naming: Naming
    base_property: str
    # The file that a task starts, from the project's folder; nothing for another task, or if that is not known.
    started_by: Callable[[ElementReached], str | None]
    other_names: Callable[[Trace], Iterable[NameRead | NameWrite]]

    @property
    def check(self) -> BuildCheck:
        return BuildCheck(partial(_find, self))


def read_build(project: Project, path: str) -> Document | None:
    try:
        return project.sources.document(path, project.entry.policy) if project.sources.is_file(path) else None
    except (OSError, LimitError):
        return None


def _find(dialect: SubBuilds, context: Context[Project]) -> Iterator[Diagnostic]:
    project = context.project
    if not project.is_complete or not any(_HAS_CALLS(each.text) for each in project.documents):
        return
    names, seen = dialect.naming.names(context), set[Element]()
    results = cache(partial(_results, dialect.naming))
    for _, trace in context.traces():
        lost: dict[Name, tuple[ElementReached, Element]] = {}
        for call, callee in _calls(dialect, project, trace):
            if call.element not in seen:
                seen.add(call.element)
                yield from _misspelled_arguments(dialect.naming, context, call.element, callee)
            for name, target in results(callee, call.element.get("target")).items():
                if not names.is_set(name) and not names.may_be_computed(name[1]):
                    lost.setdefault(name, (call, target))
        for read in (*property_accesses(trace), *dialect.other_names(trace)) if lost else ():
            if isinstance(read, NameRead) and not read.is_set and (found := lost.get((read.kind, read.name))):
                call = found[0]
                if call.index < read.moment and not {*read.reader.element.ancestors()} & {call.element}:
                    del lost[read.kind, read.name]
                    yield from _lost(context, read, *found)


def _calls(dialect: SubBuilds, project: Project, trace: Trace) -> Iterator[tuple[ElementReached, Document]]:
    for event in trace.of(ElementReached):
        if event.is_task and event.status != "skip" and (path := dialect.started_by(event)):
            base = State.of(trace).value(dialect.base_property, event.scope, event.index)
            if base and base.known:
                callee = read_build(project, project.sources.absolute(path.replace("\\", "/"), base.text))
                if callee and callee not in project.documents:
                    yield event, callee


def _results(naming: Naming, callee: Document, asked: str | None) -> dict[Name, Element]:
    """What the target that is asked for sets, and its file has no use for."""
    asked = asked or (callee.root.get("default") if callee.root else None)
    targets = (each for each in callee.elements_named("target") if each.get("name") == asked)
    found = {name: each for each in targets for name in naming.usage(each).sets}
    used = {name for top in callee.elements for name in naming.usage(top).reads} if found else set()
    return {name: target for name, target in found.items() if name not in used and "<property" not in _calls_in(target)}


def _calls_in(target: Element) -> str:
    """What those hand on is not set for the target's own caller."""
    return "".join(each.span.text for each in target.walk() if each.name in ("ant", "subant", "nant"))


def _lost(context: Context[Project], read: NameRead, call: ElementReached, target: Element) -> Iterator[Diagnostic]:
    project, state = context.project, "set" if read.kind is Kind.PROPERTY else "defined"
    for mention in mentions_in(context, read.reader.element, read.kind, read.name)[:1]:
        message = (
            f"'{read.name}' is not {state} here. It comes from '{target.get('name')}' of "
            f"{project.sources.name_of(target.document.path)}, which the <{call.element.name}> in "
            f"{line_of(call.span, mention.span, project)} runs as a build of its own, and nothing comes back from "
            "there. Load that file into this project, and depend on the target."
        )
        yield Diagnostic.of(
            Code.READ_BEFORE_SET, mention.span, message, [Related(target.name_span, f"It is {state} here")]
        )


def _misspelled_arguments(
    naming: Naming, context: Context[Project], call: Element, callee: Document
) -> Iterator[Diagnostic]:
    for argument in (each for each in call.walk() if each.name == "property"):
        name = argument.get("name")
        if not name or name in callee.text or (Kind.PROPERTY, name) in naming.names(context).reads:
            continue
        reads = {each for top in callee.elements for kind, each in naming.usage(top).reads if kind is Kind.PROPERTY}
        for meant in [each for each in sorted(reads) if is_clear_typo(name, each) and each not in call.span.text][:1]:
            span = argument.value_span("name")
            message = f"The other build does not read '{name}', so this has no effect. Did you mean '{meant}'?"
            fix = maybe_change_to(meant, span)
            yield Diagnostic.of(Code.MISSPELLED_NAME, span, message, (), [fix])
