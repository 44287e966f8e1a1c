"""Assignments that Ant ignores, since a property keeps its first value."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.ant.editor.mentions import enclosing_macro
from targetlens.dialects.ant.project import AntProject
from targetlens.model import Code, Diagnostic, Fix, Kind, Related
from targetlens.model.checks import BuildCheck
from targetlens.model.trace import ElementReached, Event, PropertyRead, PropertySet, Scope, Trace
from targetlens.rules.context import Context
from targetlens.rules.edits import insert_before
from targetlens.rules.order import ignored_assignments
from targetlens.rules.order.places import definitions, element_of, step_of
from targetlens.rules.order.sub_builds import read_build
from targetlens.syntax import Element, Span


def _is_default(element: Element) -> bool:
    """A parameter of a call is judged on its own, and `<tstamp>` is often repeated."""
    return element.local_name in ("tstamp", "ant", "antcall", "subant")


def _repeater(element: Element) -> Element | None:
    """The macro, or Ant-Contrib's loop, that runs a task several times."""
    return enclosing_macro(element) or next((each for each in element.ancestors() if each.local_name == "for"), None)


def _use_of(macro: Element, event: Event) -> ElementReached | None:
    reached = (each for each in event.ancestors() if isinstance(each, ElementReached) and each.is_task)
    return next(
        (each for each in reached if each.element is macro or each.element.local_name == macro.get("name")), None
    )


def _find_stale_values(context: Context[AntProject]) -> Iterator[Diagnostic]:
    """A macro that reads what it set when it was last used."""
    if not any("sequential" in each.text for each in context.project.documents):
        return
    for _, trace in context.traces():
        yield from _stale_dates(trace)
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
                elif element and key in held and element_of(held[key]) is element and (macro := _repeater(element)):
                    use, earlier = _use_of(macro, event), _use_of(macro, held[key])
                    is_again = use is not earlier or macro.local_name == "for"
                    if use and earlier and is_again and _may_differ(held[key], event, earlier, use):
                        stale[key] = event, macro, use
            elif type(event) is PropertyRead and (event.scope, event.name) in stale:
                write, macro, use = stale[event.scope, event.name]
                if use in event.ancestors() and event.parent is not write.parent:
                    yield _without_local(write.name, write.span, macro, use)


def _may_differ(held: PropertySet, offered: PropertySet, earlier: ElementReached, use: ElementReached) -> bool:
    if held.value is None or offered.value is None or not (held.value.unknown or offered.value.unknown):
        return held.value is not None and held.value != offered.value
    return (
        isinstance(held.parent, ElementReached)
        and (earlier is use or earlier.parameters != use.parameters)
        and "@{" in held.parent.span.text
    )


def _stale_dates(trace: Trace) -> Iterator[Diagnostic]:
    """A clean build has nothing up to date, so its trace shows no assignment by `<uptodate>`."""
    firsts: dict[Element, ElementReached] = {}
    for event in (each for each in trace.of(ElementReached) if each.element.name == "uptodate" and each.is_task):
        element, name = event.element, event.element.get("property") or "{"
        first, macro = firsts.setdefault(element, event), _repeater(element)
        if not macro or "{" in name or first.parameters == event.parameters or step_of(first) is not step_of(event):
            continue
        text, use = macro.span.text, _use_of(macro, event)
        if (
            use
            and re.search(rf"""(?:\$\{{|(?:set|if|unless)=["']){re.escape(name)}[}}"']""", text)
            and not re.search("<(?:local|var) ", text)
        ):
            yield _without_local(name, element.value_span("property"), macro, use)


def _without_local(name: str, span: Span, macro: Element, use: ElementReached) -> Diagnostic:
    markup = f'<local name="{span.text}"/>'
    turn, holder = ("round", "loop") if macro.local_name == "for" else ("use", "macro")
    message = (
        f"'{name}' keeps its value from an earlier {turn} of <{macro.get('name') or macro.name}>, so a later "
        f"{turn} reads the wrong one. Put {markup} at the start of the {holder}'s body."
    )
    body = next((each.children for each in macro.children if each.local_name == "sequential"), [])
    is_mechanical = body and span.text == name and macro.name == macro.local_name
    fixes = [Fix(f"Add {markup}", [insert_before(body[0], markup)])] if is_mechanical else []
    related = [Related(use.element.name_span, "This use gets the old value")]
    return Diagnostic.of(Code.INEFFECTIVE_ASSIGNMENT, span, message, related, fixes)


def _find_lost_arguments(context: Context[AntProject]) -> Iterator[Diagnostic]:
    """`<subant>` hands on what its own build was given, over its nested properties."""
    documents = (each for each in context.project.documents if "<subant" in each.text)
    for element in (each for document in documents for top in document.elements for each in top.walk()):
        if element.local_name != "property" or not element.parent or element.parent.local_name != "subant":
            continue
        name, value = element.get("name") or "", element.get("value") or element.get("location") or ""
        setters = (each for _, each in definitions(context, Kind.PROPERTY, name))
        is_changed = f"${{{name}}}" in value and value != f"${{{name}}}"
        if is_changed and all(each and each.parent and each.parent.local_name == "subant" for each in setters):
            message = (
                f"This cannot change '{name}' if this build gets it with -D or from a caller's nested <property>: "
                "<subant> passes such a value on unchanged. Use another name, or <ant> instead of <subant>."
            )
            yield Diagnostic.of(Code.INEFFECTIVE_ASSIGNMENT, element.value_span("name"), message)
        elif value and f"${{{name}}}" not in value and (caller := _caller_that_passes(context, element, name)):
            message = (
                f"This cannot change '{name}' when {caller} passes it to this build: <subant> hands such a value on "
                "unchanged. Use another name, or <ant> instead of <subant>."
            )
            yield Diagnostic.of(Code.INEFFECTIVE_ASSIGNMENT, element.value_span("name"), message)


def _caller_that_passes(context: Context[AntProject], argument: Element, name: str) -> str:
    """A call, in this file or in the build file of the folder above, that gives the property another value."""
    host, entry = context.project.sources, context.project.entry
    home = host.folder_of(entry.path)
    above = read_build(context.project, host.absolute("../build.xml", home))
    for document in filter(None, (argument.document, above)):
        for each in (it for top in document.elements if name in top.block.text for it in top.walk()):
            call = each.parent
            if not call or each.get("name") != name or each.attributes == argument.attributes:
                continue
            if document is above and call.name in ("ant", "subant"):
                folders = re.split("[:;]", call.get("dir") or call.get("buildpath") or "")
                if any(host.absolute(it.replace("\\", "/"), host.folder_of(home)) == home for it in folders):
                    return "the build in the folder above"
            elif document is not above and call.name == "antcall" and call.get("target") == argument.top.get("name"):
                return f"the <antcall> in line {call.name_span.line}"
    return ""


CHECKS = [
    ignored_assignments.check(
        _is_default,
        "and Ant never changes a property",
        "Remove one of the two, or set the default after this one.",
    ),
    BuildCheck(_find_stale_values),
    BuildCheck(_find_lost_arguments),
]
