"""A reference to an id that nothing defines, in the project or near it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial

from targetlens.model import Code, Diagnostic, Kind, Severity
from targetlens.model.checks import ProjectCheck
from targetlens.model.project import Project
from targetlens.rules.context import Context, tops_with
from targetlens.rules.names.nearby import nearby_texts
from targetlens.rules.names.typos import Typos
from targetlens.rules.names.usage import Naming, readers
from targetlens.rules.paths.finder import Finder
from targetlens.syntax import Element

# Each takes a search of the project's text on every keystroke.
_MOST_SEARCHED = 20
_GIVEN = ("ant.", "maven.")
# Before a quoted name: what shows that it defines no id.
_ENDS_AS_USE = re.compile(r"""(?i)(?:ref|refid|dir|location|depends|<target\s+name)\s*=\s*["']\Z""").search


def check(naming: Naming, typos: Typos) -> ProjectCheck:
    return ProjectCheck(partial(_find, naming, typos), uses_values=False)


def is_in_library_task(element: Element) -> bool:
    """There a `refid` may name one of the library's own, or an id to define."""
    return any(":" in each.name for each in (element, *element.ancestors()))


def _find(naming: Naming, typos: Typos, context: Context[Project]) -> Iterator[Diagnostic]:
    project, names = context.project, naming.names(context)
    unknown = [each for each in names.own.reads if each[0] is Kind.ID and each not in names.sets]
    if not unknown or not project.is_complete or len(unknown) > _MOST_SEARCHED:
        return
    for _, name in sorted(set(unknown) - typos.misspelled(context)):
        is_property = (Kind.PROPERTY, name) in names.sets
        if names.may_be_computed(name) or name.startswith(_GIVEN) or _may_be_defined(context, name, is_property):
            continue
        advice = "It is a property, which is another thing." if is_property else "Define it, or correct the name."
        message = f"Nothing defines the id '{name}', so a task that uses this fails. {advice}"
        tops = tops_with(project, name)
        spans = [
            it.span for top in tops for it in project.editor.mentions(top) if (it.kind, it.name) == (Kind.ID, name)
        ]
        elements = (each.document.element_at(each.start) for each in spans)
        if not any(map(is_in_library_task, filter(None, elements))):
            # A test's data is run by code that may define the id.
            is_sample = Finder(project.sources, project.sources.folder_of(project.entry.path)).is_among_samples
            severity = Severity.HINT if is_sample else Code.UNDEFINED_ID.severity
            yield from (Diagnostic(each, severity, Code.UNDEFINED_ID, message) for each in spans)


def _may_be_defined(context: Context[Project], name: str, is_property: bool) -> bool:
    """By a custom task, a script or a caller, which would have to spell it; or if the build asks whether it is."""
    escaped = re.escape(name)
    as_id = re.compile(rf"""(?i:id)\s*=\s*["']{escaped}["']""")
    quoted = re.compile(rf"""["']{escaped}["']""")
    own = [each.text for each in readers(context)]
    if any(re.search(rf"""<isreference\s[^<>]*["']{escaped}["']""", text) for text in own):
        return True
    for text in (each for each in (*own, *nearby_texts(context)) if name in each):
        for match in (as_id if is_property else quoted).finditer(text):
            quote = match.end() - len(name) - 1
            before = text[max(quote - 30, 0) : quote]
            if not _ENDS_AS_USE(before) or "torefid" in before.lower():
                return True
    return False
