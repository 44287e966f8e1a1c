"""A property, an id or a macro that is used where it is not yet, or no longer, defined."""

from __future__ import annotations

import posixpath
from collections.abc import Iterator

from targetlens.dialects.ant.data.vocabulary import BUILT_IN
from targetlens.dialects.ant.editor.hidden_readers import SET_BY_DEFAULT
from targetlens.dialects.ant.editor.mentions import plain_meaning
from targetlens.dialects.ant.rules.names import NAMING
from targetlens.model import Kind, Mention
from targetlens.model.project import Project
from targetlens.model.trace import ElementReached, Scope, Trace
from targetlens.rules.context import tops_with
from targetlens.rules.names.undefined_ids import is_in_library_task
from targetlens.rules.order.early_reads import EarlyReads, NameRead, NameWrite
from targetlens.rules.order.places import calls_of
from targetlens.rules.order.sub_builds import SubBuilds
from targetlens.syntax import Element

_DEFINERS = ("macrodef", "presetdef", "scriptdef", "taskdef", "typedef")
_TESTERS = ("condition", "fail", "available", "equals", "istrue", "isfalse", "contains", "matches", "length")


def _is_test(element: Element, mention: Mention) -> bool:
    if mention.kind is Kind.MACRO:
        return False
    if mention.kind is Kind.ID:
        return element.local_name == "isreference"
    attribute = next((each.name for each in element.written_attributes if each.span.touches(mention.span.start)), "")
    is_guard = attribute in ("if", "unless") or ":" in attribute
    is_in_test = any(each.local_name in _TESTERS for each in (element, *element.ancestors()))
    # A file that is not there is passed over, and an unset name is a common way to exclude nothing.
    is_optional = (element.local_name, attribute) in (("property", "file"), ("exclude", "name"))
    is_guard = is_guard or element.get("if:set") == mention.name
    return mention.expansion is None or is_guard or is_in_test or is_optional


def _ids_and_macros(trace: Trace) -> Iterator[NameRead | NameWrite]:
    defined: dict[tuple[Kind, str], set[Scope]] = {}

    def read(kind: Kind, name: str, event: ElementReached) -> NameRead:
        scopes = defined.get((kind, name), ())
        # A call always hands on its macros, and may hand on its ids.
        callers = calls_of(event) if scopes else ()
        if kind is Kind.ID and callers and _keeps_its_ids(callers[-1].element):
            callers = ()
        is_set = any(each.scope in scopes for each in (event, *callers))
        return NameRead(kind, name, event, event.index, is_set)

    for event in trace.of(ElementReached):
        element = event.element
        tag = element.local_name
        if event.is_task and event.status != "skip" and tag not in BUILT_IN and tag == element.name:
            yield read(Kind.MACRO, tag, event)
        if tag in _DEFINERS and (name := element.get("name")):
            defined.setdefault((Kind.MACRO, name), set()).add(event.scope)
            yield NameWrite(Kind.MACRO, name, event, element.value_span("name"), event.status != "skip")
        # A trace has no assignment for one that is out of date.
        if tag == "uptodate" and event.is_task and (name := element.get("property")) and calls_of(event):
            yield NameWrite(Kind.PROPERTY, name, event, element.value_span("property"), event.status != "skip")
        for attribute, value in event.parameters.items():
            key = attribute.lower()
            meaning = key.endswith(("id", "ref")) and plain_meaning(tag.lower(), key, "")
            if meaning == (Kind.ID, True) or (meaning and is_in_library_task(element)):
                defined.setdefault((Kind.ID, value.text), set()).add(event.scope)
                yield NameWrite(Kind.ID, value.text, event, element.value_span(attribute), True)
            elif meaning == (Kind.ID, False) and not _is_looked_up_later(element):
                yield read(Kind.ID, value.text, event)


def _keeps_its_ids(call: Element) -> bool:
    return call.name == "antcall" and "ref" not in call.span.text.lower()


def _is_looked_up_later(element: Element) -> bool:
    """A reference inside a definition is followed only when a task uses that."""
    return any("id" in each.attributes or each.local_name == "reference" for each in (element, *element.ancestors()))


def _stamps(project: Project, name: str) -> Iterator[Element]:
    if name in SET_BY_DEFAULT["tstamp"]:
        tops = tops_with(project, "<tstamp")
        yield from (each for top in tops for each in top.walk() if each.name == "tstamp" and not each.get("prefix"))


def _started_by(event: ElementReached) -> str | None:
    if event.element.name not in ("ant", "subant"):
        return None
    given = {key.lower(): value.known for key, value in event.parameters.items()}
    folder = given.get("dir", ".") if event.element.name == "ant" else given.get("buildpath")
    name = given.get("antfile", "build.xml")
    return posixpath.join(folder, name) if folder and name else None


SUB_BUILDS = SubBuilds(NAMING, "basedir", _started_by, _ids_and_macros).check
CHECK = EarlyReads(
    _is_test,
    {
        Kind.PROPERTY: "Ant leaves the reference as plain text",
        Kind.ID: "the task fails",
        Kind.MACRO: "the build fails",
    },
    ("depends", ","),
    {Kind.PROPERTY: "Pass it as a parameter of the call.", Kind.ID: 'Give the call inheritRefs="true".'},
    _ids_and_macros,
    unnamed_setters=_stamps,
).check
