"""Paths as MSBuild's files write them."""

from __future__ import annotations

import re

from targetlens.dialects.msbuild.data.names import ITEMS
from targetlens.dialects.msbuild.expressions.properties import mentioned_properties
from targetlens.dialects.msbuild.expressions.scope import THIS_FILE_PROPERTIES
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.rules.paths.verdicts import Input, Need
from targetlens.syntax import Element, Span

OWN_FOLDER = "$(MSBuildThisFileDirectory)"
_MORE_ITEMS = frozenset(
    {"additionalfiles", "applicationdefinition", "page", "resource", "splashscreen", "clcompile", "resourcecompile"}
    | {"avaloniaresource", "androidresource", "bundleresource", "mauiicon", "mauisplashscreen", "appxmanifest"}
    | {"analyzer"}
)
_GENERATED = re.compile(r"(?i)\.(?:g|g\.i|generated|feature)\.\w+$|generated[^\\/]*[\\/]")
_PROJECTS_FOLDER = re.compile(r"(?i)\$\((?:MSBuildProjectDirectory|ProjectDir)\)[\\/]?")
_OF_THE_BUILD = ("configuration", "platform", "targetframework")


def names_files(item_type: str) -> bool:
    shape = ITEMS.find(item_type)
    field = shape and shape.attribute("Include")
    return item_type in _MORE_ITEMS or bool(field and field.access == "read")


def is_generated_name(path: str) -> bool:
    return _GENERATED.search(path) is not None


def input_at(project: MSBuildProject, span: Span, text: str, reader: Element, need: Need, outcome: str) -> Input:
    own_folder = "" if span.document is project.entry else OWN_FOLDER
    found = Input(span, text.strip(), project.evaluation.disk.folder, reader, need, outcome, own_folder=own_folder)
    base = _PROJECTS_FOLDER.match(span.text) if own_folder else None
    return found._replace(written_base=base[0]) if base else found


def is_settled(project: MSBuildProject, source: str) -> bool:
    """Whether the text gives the same path on any machine, with no property that must be passed in."""
    evaluation = project.evaluation
    pending, seen = list(mentioned_properties(source)), set(THIS_FILE_PROPERTIES)
    while pending:
        if (key := pending.pop()) in seen:
            continue
        seen.add(key)
        if key.startswith("solution") or not evaluation.properties.get(key):
            return False
        applied = [each.element for each in evaluation.history(key) if each.outcome == "applied"]
        if applied and project.index.is_own(applied[-1]):
            pending += mentioned_properties(applied[-1].text)
        elif not project.is_complete and not key.startswith("msbuildproject"):
            return False
    return not evaluation.reads_environment(source)


def is_fixed(project: MSBuildProject, source: str) -> bool:
    """Whether the text is settled, and gives the same path under any condition and in any target."""
    pending, seen = list(mentioned_properties(source)), set(THIS_FILE_PROPERTIES)
    while pending:
        if (key := pending.pop()) in seen:
            continue
        seen.add(key)
        lines = [each.element for each in project.evaluation.history(key)]
        if key.startswith("msbuildproject") and not lines:
            continue
        if len(lines) != 1 or not project.index.is_own(lines[0]) or key in (*_OF_THE_BUILD, *project.index.setters):
            return False
        pending += mentioned_properties(lines[0].text)
    return "$(" not in source or is_settled(project, source)


def is_anchored(project: MSBuildProject, source: str) -> bool:
    """Whether the path starts from the folder of a file that writes it, and so is the same for any importer."""
    seen = set()
    while "$(msbuildproject" not in source.lower() and (start := re.match(r"\s*\$\((\w+)\)", source)):
        key = start[1].lower()
        lines = project.evaluation.history(key)
        if key in seen or len(lines) != 1:
            return key == "msbuildthisfiledirectory"
        seen.add(key)
        source = lines[0].element.text
    return False
