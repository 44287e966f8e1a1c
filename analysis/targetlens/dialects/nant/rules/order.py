"""Names that are read before they are set, assignments to a read-only property, and guards that always hold."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.nant.rules.names import NAMING
from targetlens.model import Kind, Mention
from targetlens.model.trace import ElementReached, Trace
from targetlens.rules.order import false_switches, ignored_assignments
from targetlens.rules.order.early_reads import EarlyReads, NameRead, NameWrite
from targetlens.rules.order.false_switches import Switch
from targetlens.rules.order.sub_builds import SubBuilds
from targetlens.syntax import Element

_ASKS_IF_SET = re.compile(r"\$\{\s*property::exists\(\s*'([\w.-]+)'\s*\)\s*\}").fullmatch


def _is_test(element: Element, mention: Mention) -> bool:
    """A name in quotes is the argument of a function such as `property::exists`."""
    span = mention.span
    return span.block.text[span.first - 1] == "'" or f"exists('{mention.name}')" in element.top.span.text


def _ids(trace: Trace) -> Iterator[NameRead | NameWrite]:
    defined: set[str] = set()
    for event in trace.of(ElementReached):
        element = event.element
        if name := element.get("id"):
            defined.add(name)
            yield NameWrite(Kind.ID, name, event, element.value_span("id"), event.status != "skip")
        elif (name := element.get("refid")) and event.status != "skip":
            yield NameRead(Kind.ID, name, event, event.index, name in defined)


def _is_default(element: Element) -> bool:
    names_one = element.local_name == "property" or "property" in element.attributes
    return not names_one or not element.attributes.keys().isdisjoint(("overwrite", "unless"))


def _switches(element: Element) -> Iterator[Switch]:
    for guard in ("if", "unless", "test"):
        if guard in element.attributes and (match := _ASKS_IF_SET(element.attributes[guard])):
            yield Switch(guard, match[1])


def _started_by(event: ElementReached) -> str | None:
    file = event.parameters.get("buildfile") if event.element.name == "nant" else None
    return file.known if file else None


SUB_BUILDS = SubBuilds(NAMING, "nant.project.basedir", _started_by, _ids).check
EARLY_READS = EarlyReads(
    _is_test,
    {Kind.PROPERTY: "reading its value fails the build", Kind.ID: "the task fails"},
    ("depends", ", "),
    {Kind.PROPERTY: "Pass it in <properties>.", Kind.ID: 'Give the call inheritrefs="true".'},
    _ids,
).check
FALSE_SWITCHES = false_switches.check(_switches)
IGNORED_ASSIGNMENTS = ignored_assignments.check(
    _is_default, "where it is made read-only", 'Remove readonly there. For a default, write overwrite="false".'
)
