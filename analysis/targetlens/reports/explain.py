"""The story of one property or one list of items."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from targetlens.features.navigation.subject import mentions_in
from targetlens.features.values.history import Write, history, imports_to, step_of
from targetlens.features.values.journal import Journal
from targetlens.features.values.moments import Moment
from targetlens.model import Kind, Symbol
from targetlens.model.project import Project
from targetlens.model.trace import (
    FROM_ENVIRONMENT,
    ElementReached,
    Event,
    Item,
    ItemsChanged,
    PropertySet,
    TargetRequested,
    Trace,
    Value,
)
from targetlens.reports import Record, ShowPath
from targetlens.reports.records import error_record, place
from targetlens.rules.context import Context
from targetlens.simulation.state import DYNAMIC
from targetlens.spelling import did_you_mean, nearest
from targetlens.syntax import Document, Element

_WRAPPED = re.compile(r"([$@])[({]\s*(.*?)\s*[)}]", re.DOTALL)
_OF_PROJECTS = "That is for the solution itself. To ask about a project, name its file, or a line of it with --at."


class CannotExplainError(Exception):
    """The message says why there is no such moment in the build."""


class Line(NamedTuple):
    """Counted from 1."""

    path: str
    number: int


def explain_report(
    context: Context[Project], written: str, at: Line | None, request: Sequence[str], show_path: ShowPath
) -> Record:
    """`written` is a property's name, bare or as in an expression, or `@(Name)`. Raises `CannotExplainError`."""
    project = context.project
    wrapped = _WRAPPED.fullmatch(written)
    name, kind = (
        (wrapped[2], Kind.ITEM if wrapped[1] == "@" else Kind.PROPERTY) if wrapped else (written, Kind.PROPERTY)
    )
    moment = _moment_at(context, at, request, show_path) if at else _after_loading(context, request)
    teller = _Teller(project, name, moment, show_path)
    story = teller.items() if kind is Kind.ITEM else teller.property()
    is_known = any(story[key] for key in ("history", "later", "elsewhere", "items", "origin")) or story["value"]
    return {
        "name": name,
        "kind": kind.value,
        **story,
        "at": place(moment.visit.span, show_path) if moment.visit else None,
        "suggestion": None if is_known else _suggestion(project, name, kind, moment),
        "note": _OF_PROJECTS if not (is_known or at) and project.members() else None,
        "cutShort": moment.journal.trace.cut_short or None,
        "error": error_record(moment.journal.trace.error if request else project.load_error(), show_path),
    }


def verdict(report: Record, show_file: ShowPath) -> str:
    """A report's answer in one sentence."""
    at = report["at"]
    when = f"before {show_file(at['file'])}:{at['line']}" if at else "after loading"
    if report["kind"] == Kind.ITEM:
        count = len(report["items"])
        answer = f"@({report['name']}) has {count:,} item{'s' * (count != 1)}"
    else:
        answer = f"{report['name']} is {spelled(report['value'], report['unknown'])}"
    origin = f" ({report['origin']})" if report["origin"] else ""
    return f"{answer} {when}{origin}.{did_you_mean(report['suggestion'])} {report['note'] or ''}".rstrip()


def spelled(text: str | None, unknown: str | None) -> str:
    if unknown == FROM_ENVIRONMENT:
        return "a concealed value from the environment"
    if text is None:
        return f"unknown (it depends on {unknown})" if unknown else "not set"
    return '"' + (" ".join(text.split()) if "\n" in text else text) + '"'


def _after_loading(context: Context[Project], request: Sequence[str]) -> Moment:
    """With a request, the trace goes on into its build, which tells what comes later."""
    loading = context.trace(None)
    moment = Moment.at_end(Journal.of(context.trace(request) if request else loading))
    if moment is None:
        error = loading.error
        raise CannotExplainError(f"The project cannot load: {error.message}" if error else "There is nothing to load.")
    trace = moment.journal.trace
    began = (each.index for each in trace.events if isinstance(each, TargetRequested) and not each.parent)
    return moment._replace(position=next(began, moment.position))


def _moment_at(context: Context[Project], at: Line, request: Sequence[str], show_path: ShowPath) -> Moment:
    project, where = context.project, f"{show_path(at.path)}:{at.number}"
    trace, is_read = context.trace(None), False
    for asked in (None, request):
        if asked is not None:
            trace = project.simulate(asked, Trace(is_detailed=True))
        journal = Journal.of(trace)
        documents = {*project.documents, *(each.document for each in journal.visits)}
        documents.update(each.span.document for each in trace.of(PropertySet))
        host = project.sources
        same = [each for each in documents if host.key(host.real_path(each.path)) == host.key(host.real_path(at.path))]
        is_read = is_read or bool(same)
        if any(not 1 <= at.number <= each.lines.line_of(len(each.text)) + 1 for each in same):
            raise CannotExplainError(f"There is no line {where}.")
        elements = [each for document in same for each in elements_on(document, at.number)]
        if visit := _first_visit(journal, elements) or _first_reader(trace, same):
            return Moment.before(visit, journal, asked)
    build = "the build of " + ", ".join(f"'{each}'" for each in request) if request else "the default build"
    if trace.cut_short:
        raise CannotExplainError(
            f"{where} was not reached before the simulation stopped following values: {trace.cut_short}."
        )
    if not (is_read or trace.error):
        raise CannotExplainError(f"{show_path(at.path)} is not a build file that {build} reads.")
    if same and not elements and same[0].root:
        raise CannotExplainError(f"There is no element at {where} or after it.")
    if trace.error:
        raise CannotExplainError(f"{where} is not reached before {build} fails: {trace.error.message}")
    raise CannotExplainError(f"{where} is not reached in {build}. Name a target that leads there, with --for.")


def elements_on(document: Document, line: int) -> list[Element]:
    """Those that begin on a line; else the one that it continues; else the next one."""
    if not 1 <= line <= document.lines.line_of(len(document.text)) + 1:
        return []
    start = document.lines.line_start(line - 1)
    every = [each for top in document.elements if top.span.end > start for each in top.walk()]
    begun = [each for each in every if each.span.line == line]
    continued = [
        each for each in every if each.span.start < start < (each.tag_span if each.children else each.span).end
    ]
    return begun or continued or [each for each in every if each.span.start >= start][:1]


def _first_visit(journal: Journal, elements: Sequence[Element]) -> ElementReached | None:
    visits = [visit for each in elements for visit in journal.visits.get(each, ())]
    # Metadata and other parameters are reached with the element that has them.
    for parent in (each.parent for each in elements[:1] if not visits and each.parent and each.parent.parent):
        if parent and not any(each in journal.visits for each in parent.children) and parent is not parent.top:
            visits = [each for each in journal.visits.get(parent, ()) if each.status != "skip" and not each.is_task]
    # One that only holds others, as a <Choose> does, is reached with the first of those.
    inside = (each for holder in elements if not visits for each in holder.walk())
    visits = visits or [visit for each in inside for visit in journal.visits.get(each, ())]
    return min(visits, key=lambda each: each.index, default=None)


def _first_reader(trace: Trace, documents: Sequence[Document]) -> ElementReached | None:
    """The keys of a properties file take effect together, in the task that reads it."""
    writes = (each for each in trace.of(PropertySet) if each.span.document in documents and not each.span.document.root)
    return next((each for write in writes for each in write.ancestors() if isinstance(each, ElementReached)), None)


def _suggestion(project: Project, name: str, kind: Kind, moment: Moment) -> str | None:
    """As it would be typed. Nothing for a name that the user's files have, even if nothing sets it."""
    state = moment.journal.state
    names = {
        Kind.PROPERTY: list(state.properties(moment.scope, moment.position)),
        Kind.ITEM: state.item_names(moment.scope, moment.position),
    }
    own = (each for each in project.documents if not project.is_library(each.path))
    for mention in (mention for each in own for mention in mentions_in(project, each) if mention.kind in names):
        if mention.kind is kind and project.key(mention.name) == project.key(name):
            return None
        names[mention.kind].insert(0, mention.name)
    other = Kind.ITEM if kind is Kind.PROPERTY else Kind.PROPERTY
    namesake = next((each for each in names[other] if project.key(each) == project.key(name)), None)
    for each, near in ((other, namesake), (kind, nearest(name, names[kind])), (other, nearest(name, names[other]))):
        if near:
            return f"@({near})" if each is Kind.ITEM else near
    return None


class _Teller:
    def __init__(self, project: Project, name: str, moment: Moment, show_path: ShowPath) -> None:
        self._project = project
        self._name = name
        self._moment = moment
        self._show_path = show_path

    def property(self) -> Record:
        project, name, show_path = self._project, self._name, self._show_path
        symbol = project.editor.symbol(Kind.PROPERTY, name) or Symbol(Kind.PROPERTY, name)
        value = self._moment.expanded_value(project, name)
        story = history(project, name, self._moment, [each.span for each in symbol.assignments])
        origin = symbol.origin if value and not any(each.has_won for each in story.before) else ""
        if story.call:
            origin = f"passed by the call in {show_path(story.call.span.path)}:{story.call.span.line}"
        return {
            **_value_record(value),
            "origin": origin or None,
            "history": [self._write(each) for each in story.before],
            "later": [self._write(each) for each in story.later],
            "elsewhere": [{**place(each.span, show_path), "reason": each.when} for each in story.elsewhere],
            "items": [],
        }

    def _write(self, write: Write) -> Record:
        value, reason = write.event.value, write.reason
        if value and value.unknown == DYNAMIC:
            value, reason = Value(value.text), reason or "it is expanded each time it is read"
        return {**self._entry(write.event, write.effect, reason), **_value_record(value), "won": write.has_won}

    def _entry(self, event: Event, effect: str, reason: str) -> Record:
        step = step_of(event)
        return {
            **place(event.span, self._show_path),
            "effect": effect,
            "reason": reason,
            "target": step.request.name if step else None,
            "imports": [place(each, self._show_path) for each in imports_to(event)],
            "library": self._project.is_library(event.span.path),
        }

    def items(self) -> Record:
        moment = self._moment
        items = moment.items(self._name)
        changes = [each for each in moment.journal.item_changes(self._name, moment.scope) if each.effect != "carried"]
        return {
            **_joined(items),
            "origin": None,
            "history": [self._change(each) for each in changes if each.index < moment.position],
            "later": [self._change(each) for each in changes if each.index >= moment.position],
            "elsewhere": [],
            "items": [self._item(each) for each in items],
        }

    def _change(self, change: ItemsChanged) -> Record:
        record = self._entry(change, change.effect, change.reason)
        return {**record, **_joined(change.changed), "identities": [each.identity.known for each in change.changed]}

    def _item(self, item: Item) -> Record:
        return {
            "identity": item.identity.known,
            "unknown": item.identity.unknown or item.doubt or None,
            "metadata": {name: value.known for name, value in item.metadata.items()},
            **(place(item.span, self._show_path) if item.span else {"file": None, "line": None, "column": None}),
        }


def _value_record(value: Value | None) -> Record:
    return {"value": value.known if value else None, "unknown": (value and value.unknown) or None}


def _joined(items: Sequence[Item]) -> Record:
    """As `@(Name)` expands."""
    unknown = next(filter(None, (each.identity.unknown or each.doubt for each in items)), "")
    return _value_record(Value(";".join(each.identity.text for each in items), unknown))
