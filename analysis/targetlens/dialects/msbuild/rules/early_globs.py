"""Wildcards outside targets. MSBuild expands them while it loads, before any target has made a file."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from targetlens.dialects.msbuild.editor.written import entries_of
from targetlens.dialects.msbuild.expressions.globs import Pattern, path_key
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.producers import Producer, orders, producers
from targetlens.dialects.msbuild.rules.target_parts import items_of
from targetlens.dialects.msbuild.rules.written_files import (
    Written,
    items_changed_by_targets,
    patterns_in,
)
from targetlens.model import Code, Diagnostic, Related, Severity
from targetlens.model.checks import BuildCheck
from targetlens.rules.context import Context
from targetlens.syntax import Element, Span

_REMOVERS = ("delete", "removedir")
_READ_BY_THE_SDK = {
    "compile": "corecompile",
    **dict.fromkeys(("embeddedresource", "content", "none"), "assigntargetpaths"),
}
_OUTPUT_FOLDER = re.compile(r"(?:^|/)(?:bin|artifacts|publish)/")


class _Glob(NamedTuple):
    item: Element
    span: Span
    pattern: Pattern
    excluded: Sequence[Pattern]


def find(outer: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    for context in outer.builds[:2]:
        globs = [] if context.project.load_error() else list(_globs(context))
        yield from () if context.project.load_error() else _in_targets(context)
        suspects = [
            (glob, producer, readers)
            for glob in globs
            if (readers := _readers(context.project, glob.item))
            for producer in producers(context)
            if _would_find(context.project, glob, producer.written)
        ]
        for order in orders(context) if suspects else ():
            for glob, producer, readers in suspects:
                made = order.get(producer.element, len(order))
                # A list that is also read beforehand is meant to hold the old files.
                first = min((each for each in readers if each in order), key=order.__getitem__, default=None)
                if first and order[first] > made:
                    yield _diagnostic(context.project, glob, producer, first)


def _in_targets(context: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    """There a wildcard is expanded where it stands, which may still be above the task that makes the files."""
    project = context.project
    for target in (each.element for each in project.index.own_targets.values() if "*" in each.element.block.text):
        for item in (each for each in items_of(target) if "*" in (each.get("Include") or "")):
            later = [each for each in _readers(project, item) if each.top is target and each.first > item.first]
            changes = items_changed_by_targets(context)[item.name.lower()]
            if not later or len(changes) > 1 or item.get("Exclude"):
                continue
            steps = (each for each in producers(context) if each.element.top is target and each.written)
            for producer in (each for each in steps if item.first < each.element.first < later[0].first):
                for entry in (each for each in entries_of(item, "Include") if "*" in each.text):
                    globs = (_Glob(item, entry.span, each, ()) for each in patterns_in(project, entry.text, item))
                    if any(_would_find(project, each, producer.written) for each in globs):
                        message = (
                            f"This wildcard is expanded before the {producer.element.name} task below makes the "
                            f"files, so in a clean build '{item.name}' lacks them. Move this item below that task."
                        )
                        related = [Related(producer.element.name_span, "The files are made here")]
                        yield Diagnostic.of(Code.EARLY_GLOB, entry.span, message, related)


def _globs(context: Context[MSBuildProject]) -> Iterator[_Glob]:
    project = context.project
    groups = (
        top for document in project.documents if document in project.index.own_documents for top in document.elements
    )
    for item in (
        each for group in groups if group.name == "ItemGroup" and "*" in group.block.text for each in group.children
    ):
        conditions = (each.get("Condition") or "" for each in (item, item.top))
        if "*" not in (item.get("Include") or "") or item.name.lower() in items_changed_by_targets(context):
            continue
        if not any(each and project.evaluation.holds(each, item.document) is False for each in conditions):
            excluded = [
                each for entry in entries_of(item, "Exclude") for each in patterns_in(project, entry.text, item)
            ]
            for entry in (each for each in entries_of(item, "Include") if "*" in each.text):
                yield from (_Glob(item, entry.span, each, excluded) for each in patterns_in(project, entry.text, item))


def _would_find(project: MSBuildProject, glob: _Glob, written: Written | None) -> bool:
    folder, home = path_key(glob.pattern.anything)[:-1], path_key(project.evaluation.disk.folder) + "/"
    is_in_output = bool(_OUTPUT_FOLDER.search(_below_common_folder(folder, home)))
    if written is None:
        return bool(_OUTPUT_FOLDER.search("/".join(glob.pattern.names)) or is_in_output)
    key = path_key(written.path)
    # A search of the whole project for any file is not after what the build makes.
    if home.startswith(folder) and (written.is_folder or glob.pattern.names[-1] == "*"):
        return False
    if written.is_folder:
        is_inside = (
            folder.startswith(f"{key}/")
            or glob.pattern.covers(key)
            or (key.startswith(folder) and glob.pattern.names[0] == "**" and is_in_output)
        )
        return is_inside and not any(each.covers(key) for each in glob.excluded)
    return glob.pattern.matches(key) and not any(each.matches(key) for each in glob.excluded)


def _below_common_folder(folder: str, home: str) -> str:
    while not folder.startswith(home):
        home = home[: home.rfind("/", 0, -1) + 1]
    return folder[len(home) :]


def _readers(project: MSBuildProject, item: Element) -> list[Element]:
    """The children of targets that use the list for anything but deleting, or the SDK's target that takes it."""
    reads = re.compile(rf"(?i)@\(\s*{re.escape(item.name)}\s*(?:\)|->|,)|%\(\s*{re.escape(item.name)}\s*\.").search
    targets = (each.element for each in project.index.own_targets.values() if reads(each.element.block.text))
    found = [each for target in targets for each in target.children if reads(each.span.text)]
    taker = project.find(_READ_BY_THE_SDK.get(item.name.lower(), ""))
    is_used = item.name.lower() != "none" or "CopyTo" in item.span.text
    if taker and is_used and not project.index.is_own(taker.element):
        found.append(taker.element)
    return [] if any(each.name.lower() in _REMOVERS for each in found) else found


def _diagnostic(project: MSBuildProject, glob: _Glob, producer: Producer, reader: Element) -> Diagnostic:
    message = (
        f"MSBuild expands this wildcard while it loads the project, before '{producer.target.name}' makes the files. "
        f"In a clean build, '{reader.top.get('Name')}' gets a '{glob.item.name}' list without them. "
        "Move this item into a target, after the step that makes the files."
    )
    related = [
        Related(producer.element.name_span, "The files are made here"),
        Related(reader.name_span, "The list is read here"),
    ]
    problem = Diagnostic.of(Code.EARLY_GLOB, glob.span, message, related)
    written = producer.written
    # A file that is there already may be under version control, and then every build finds it.
    is_there = written and project.index.is_own(producer.element) and project.sources.status(written.path)
    return problem._replace(severity=Severity.HINT) if is_there else problem


CHECK = BuildCheck(find)
