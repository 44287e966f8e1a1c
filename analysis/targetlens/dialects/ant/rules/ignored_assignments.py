"""Assignments that Ant ignores, since a property keeps its first value."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.ant.editor.mentions import enclosing_macro
from targetlens.dialects.ant.project import AntProject
from targetlens.model import Code, Diagnostic, Fix, Kind, Related
from targetlens.model.checks import BuildCheck
from targetlens.model.trace import ElementReached, Event, PropertyRead, PropertySet, Scope
from targetlens.rules.context import Context
from targetlens.rules.edits import insert_before
from targetlens.rules.order import ignored_assignments
from targetlens.rules.order.places import definitions, element_of
from targetlens.syntax import Element


def _is_default(element: Element) -> bool:
    """A parameter of a call is judged on its own, and `<tstamp>` is often repeated."""
    return element.local_name in ("tstamp", "ant", "antcall", "subant")


def _use_of(macro: Element, event: Event) -> ElementReached | None:
    reached = (each for each in event.ancestors() if isinstance(each, ElementReached) and each.is_task)
    return next((each for each in reached if each.element.local_name == macro.get("name")), None)


def _find_stale_values(context: Context[AntProject]) -> Iterator[Diagnostic]:
    """A macro that reads what it set when it was last used."""
    if not any("macrodef" in each.text for each in context.project.documents):
        return
    for _, trace in context.traces():
        held: dict[tuple[Scope, str], PropertySet] = {}
        stale: dict[tuple[Scope, str], tuple[PropertySet, Element, ElementReached]] = {}
        for event in trace.events:
            if type(event) is PropertySet:
                key, element = (event.scope, event.name), element_of(event)
                if event.effect in ("set", "carried"):
                    # The end of a branch that may not be taken blurs the value, and leaves the setter as it was.
                    if event.effect == "set" or event.value is None:
                        held[key] = event
                    stale.pop(key, None)
                elif (
                    element and key in held and element_of(held[key]) is element and (macro := enclosing_macro(element))
                ):
                    use, earlier = _use_of(macro, event), _use_of(macro, held[key])
                    if use and earlier and use is not earlier and _may_differ(held[key], event, earlier, use):
                        stale[key] = event, macro, use
            elif type(event) is PropertyRead and (event.scope, event.name) in stale:
                write, macro, use = stale[event.scope, event.name]
                if use in event.ancestors() and event.parent is not write.parent:
                    yield _without_local(write, macro, use)


def _may_differ(held: PropertySet, offered: PropertySet, earlier: ElementReached, use: ElementReached) -> bool:
    if held.value is None or offered.value is None or not (held.value.unknown or offered.value.unknown):
        return held.value is not None and held.value != offered.value
    return (
        isinstance(held.parent, ElementReached)
        and earlier.parameters != use.parameters
        and "@{" in held.parent.span.text
    )


def _without_local(write: PropertySet, macro: Element, use: ElementReached) -> Diagnostic:
    markup = f'<local name="{write.span.text}"/>'
    message = (
        f"'{write.name}' keeps its value from an earlier use of <{macro.get('name')}>, so a later use reads the wrong "
        f"one. Put {markup} at the start of the macro's body."
    )
    body = next((each.children for each in macro.children if each.local_name == "sequential"), [])
    is_mechanical = body and write.span.text == write.name and macro.name == macro.local_name
    fixes = [Fix(f"Add {markup}", [insert_before(body[0], markup)])] if is_mechanical else []
    related = [Related(use.element.name_span, "This use gets the old value")]
    return Diagnostic.of(Code.INEFFECTIVE_ASSIGNMENT, write.span, message, related, fixes)


def _find_lost_arguments(context: Context[AntProject]) -> Iterator[Diagnostic]:
    """`<subant>` hands on what its own build was given, over its nested properties."""
    documents = (each for each in context.project.documents if "<subant" in each.text)
    for element in (each for document in documents for top in document.elements for each in top.walk()):
        if element.local_name != "property" or not element.parent or element.parent.local_name != "subant":
            continue
        name, value = element.get("name") or "", element.get("value") or ""
        setters = (each for _, each in definitions(context, Kind.PROPERTY, name))
        is_changed = f"${{{name}}}" in value and value != f"${{{name}}}"
        if is_changed and all(each and each.parent and each.parent.local_name == "subant" for each in setters):
            message = (
                f"This cannot change '{name}' if this build gets it with -D or from a caller's nested <property>: "
                "<subant> passes such a value on unchanged. Use another name, or <ant> instead of <subant>."
            )
            yield Diagnostic.of(Code.INEFFECTIVE_ASSIGNMENT, element.value_span("name"), message)


CHECKS = [
    ignored_assignments.check(
        _is_default,
        "and Ant never changes a property",
        "Remove one of the two, or set the default after this one.",
    ),
    BuildCheck(_find_stale_values),
    BuildCheck(_find_lost_arguments),
]
