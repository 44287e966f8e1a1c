"""Names and paths with a property in them, which other values of it may make lead elsewhere."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

from targetlens.syntax import Element, Span
from targetlens.workspace.analysis import Analysis
from targetlens.workspace.index import Survey
from targetlens.workspace.workspace import Workspace

EXPANSION = re.compile(r"[$@]\{[^{}]*\}|[$@%]\(.*\)")
# A property that the user can give another value, and not one that names the project's own file or folder.
_OPEN_PROPERTY = re.compile(r"(?i)\$[({](?!basedir\}|ant\.file|project::|MSBuild(?:This|Project))")
_ITEM = re.compile(r"[@%]\(\s*(\w+)")
_UP_TO_PARENT = re.compile(r"\A(?:.*\.\./|\./)")


def fits(written: str, text: str) -> bool:
    """Whether some values of its expansions make it that text."""
    return fnmatchcase(text.lower(), EXPANSION.sub("*", written).lower())


def names_that_may_become(build: Analysis, name: str) -> Iterator[Span]:
    """Such as `Pack$(Platform)` for PackArm. A list in a property is followed to its names, so it is not among them."""
    for each in build.resolver.all_references():
        if not each.is_literal and not build.project.is_library(each.span.path):
            written = each.span.text.strip()
            if EXPANSION.sub("", written) and fits(written, name):
                yield each.span


class OpenCall(NamedTuple):
    """A call that other values may send to other projects. Its file fits all the patterns of one of the `choices`."""

    element: Element
    choices: list[list[str]]

    def may_lead_to(self, path: str) -> bool:
        file = path.replace("\\", "/")
        places = (file, file.rpartition("/")[0])
        return any(all(any(fits(each, place) for place in places) for each in choice) for choice in self.choices)


def open_calls(build: Analysis) -> Iterator[OpenCall]:
    """Those with a property in their path, as in `antfile="${os}.xml"`, and those over items."""
    read = {each.path for each in build.root.documents.values()}
    own = [each for each in build.project.documents if each.root and not build.project.is_library(each.path)]
    paths: dict[Element, list[str]] = {}
    for link in (link for each in own for link in build.project.editor.links(each) if not read.issuperset(link.paths)):
        if element := link.span.document.element_at(link.span.start):
            paths.setdefault(element, []).append(link.span.text)
    for element, texts in paths.items():
        if items := {name.lower() for text in texts for name in _ITEM.findall(text)}:
            # Another configuration, or another target, may add any of these.
            every = (each for document in own for top in document.elements for each in top.walk())
            lists = (each.get("Include") or "" for each in every if each.name.lower() in items)
            yield OpenCall(element, [[_pattern(path)] for each in lists for path in each.split(";") if "." in path])
        elif any(map(_OPEN_PROPERTY.search, texts)):
            yield OpenCall(element, [[*map(_pattern, texts)]])


def _pattern(path: str) -> str:
    tail = _UP_TO_PARENT.sub("", path.strip().replace("\\", "/")).replace("**/", "*").rstrip("/")
    return "*" if tail in ("", ".", "..") else f"*/{tail}"


def other_callees(workspace: Workspace, calls: Sequence[OpenCall], searched: Iterable[Analysis]) -> list[Survey]:
    """The projects that the calls may lead to, beyond those that a rename went through."""
    entries = {each.project.entry.path: each.project.dialect.name for each in searched}
    dialects = set(entries.values())
    others = (
        each for each in workspace.index.surveys.values() if each.path not in entries and each.dialect in dialects
    )
    # A thousand modules may have the same call.
    distinct = {repr(each.choices): each for each in calls}.values()
    return [each for each in others if any(call.may_lead_to(each.path) for call in distinct)]
