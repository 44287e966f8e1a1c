"""The same file set or entry twice in one task of Ant or NAnt."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import product

from targetlens.model import Code, Diagnostic, Related, Severity
from targetlens.model.checks import BuildCheck
from targetlens.model.project import Project
from targetlens.model.trace import ElementReached, Event
from targetlens.rules.context import Context
from targetlens.rules.edits import remove_element

_ARCHIVES = frozenset({"zip", "jar", "war", "ear", "tar"})
_SETS = frozenset({"fileset", "zipfileset", "tarfileset", "zipgroupfileset", "lib", "classes", "webinf", "metainf"})
_ENTRIES = _SETS | {"pathelement", "include", "exclude", "dirset", "path", "packageset", "filelist"}
_NO_SELECTORS = _SETS | {"manifest", "service"}
_PATHS = ("dir", "basedir", "file", "src", "location")
_Nested = dict[Event | None, list[ElementReached]]


def _find(context: Context[Project]) -> Iterator[Diagnostic]:
    for _, trace in context.traces():
        nested: _Nested = {}
        for event in trace.of(ElementReached):
            if not event.is_task and event.status != "skip" and isinstance(event.parent, ElementReached):
                nested.setdefault(event.parent, []).append(event)
        for parent, parts in nested.items():
            if isinstance(parent, ElementReached):
                yield from _repeats(parent, parts, nested) if len(parts) > 1 else ()
                if parent.element.name in _ARCHIVES:
                    yield from _repeats_of_base(parent, parts)
                    yield from _repeats_of_whole_set(parent, parts)


def _repeats_of_base(archive: ElementReached, parts: list[ElementReached]) -> Iterator[Diagnostic]:
    """With no patterns of its own, Ant's `basedir` takes all files, whatever a nested set selects of them."""
    base, names = archive.parameters.get("basedir"), {name.lower() for name in archive.element.attributes}
    selects = any(name.startswith(("include", "exclude", "duplicate")) for name in names)
    if not base or not base.known or selects or any(each.element.name not in _NO_SELECTORS for each in parts):
        return
    for part in (each for each in parts if each.element.name == "fileset" and each.parameters.get("dir") == base):
        message = (
            f"The basedir of <{archive.element.name}> already takes every file of this folder, whatever this "
            "<fileset> selects. Remove one of the two."
        )
        related = [Related(archive.element.value_span("basedir"), "This takes them all")]
        yield Diagnostic.of(Code.DUPLICATE_ITEM, part.element.name_span, message, related)


def _repeats_of_whole_set(archive: ElementReached, parts: list[ElementReached]) -> Iterator[Diagnostic]:
    """A file set that takes all of a folder, beside one that takes some of it to the same place in the archive."""
    if archive.element.get("duplicate") not in (None, "add"):
        return
    sets = [each for each in parts if each.element.name in ("fileset", "zipfileset", "tarfileset")]
    whole = [each for each in sets if each.element.attributes.keys() == {"dir"} and not each.element.children]
    for first, part in product(whole, sets):
        is_moved = not part.element.attributes.keys() <= {"dir", "includes", "excludes"}
        # Some files may be listed first so that they come first in the archive.
        is_part = part.index > first.index and (part not in whole or part.element.name != first.element.name)
        if is_part and not is_moved and part.element.get("dir") == first.element.get("dir"):
            message = (
                f"The <{first.element.name}> on line {first.element.name_span.line} already takes every file of this "
                "folder, so the archive gets these twice. Remove this, or exclude them there."
            )
            related = [Related(first.element.name_span, "This takes them all")]
            yield Diagnostic.of(Code.DUPLICATE_ITEM, part.element.name_span, message, related)


def _repeats(parent: ElementReached, parts: list[ElementReached], nested: _Nested) -> Iterator[Diagnostic]:
    seen: dict[object, ElementReached] = {}
    for part in (each for each in parts if each.element.name in _ENTRIES and each.element.parent is parent.element):
        first = seen.setdefault(_meaning(part, nested), part)
        if first.element is not part.element:
            yield _diagnostic(parent, first, part)


def _meaning(part: ElementReached, nested: _Nested) -> object:
    """Equal for two elements that stand for the same files."""
    found, pending = [], [part]
    while pending:
        event = pending.pop()
        values = dict(event.element.attributes)
        for name, value in event.parameters.items():
            text = value.known or values.get(name, "")
            values[name] = re.sub(r"^\./|/$", "", text.replace("\\", "/")) if name in _PATHS else text
        children = nested.get(event, [])
        # What the trace does not go into counts as it is written.
        rest = "" if len(children) == len(event.element.children) else event.element.content_span.text
        found.append((event.element.name, frozenset(values.items()), len(children), rest))
        pending += children
    return tuple(found)


def _diagnostic(parent: ElementReached, first: ElementReached, again: ElementReached) -> Diagnostic:
    holder, element = parent.element, again.element
    is_doubled = holder.name in _ARCHIVES and element.name in _SETS
    is_doubled = is_doubled and (holder.get("duplicate") or "").lower() in ("", "add", "fail")
    outcome = "so the archive gets each of its files twice" if is_doubled else "so it adds nothing"
    message = (
        f"This <{element.name}> is the same as the one on line {first.element.name_span.line}, {outcome}. "
        "Remove it, or correct it if other files were meant."
    )
    related = [Related(first.element.name_span, "The first one is here")]
    is_copy = element.span.text.split() == first.element.span.text.split()
    # Two properties may well have the same value by default.
    severity = Severity.WARNING if is_doubled or is_copy else Severity.HINT
    fixes = [remove_element(element)] if is_copy else []
    return Diagnostic(element.name_span, severity, Code.DUPLICATE_ITEM, message, related, fixes)


CHECK = BuildCheck(_find)
