"""Paths as MSBuild's files write them."""

from __future__ import annotations

from targetlens.dialects.msbuild.expressions.properties import mentioned_properties
from targetlens.dialects.msbuild.expressions.scope import THIS_FILE_PROPERTIES
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.rules.paths.verdicts import Input, Need
from targetlens.syntax import Element, Span

OWN_FOLDER = "$(MSBuildThisFileDirectory)"


def input_at(project: MSBuildProject, span: Span, text: str, reader: Element, need: Need, outcome: str) -> Input:
    own_folder = "" if span.document is project.entry else OWN_FOLDER
    return Input(span, text.strip(), project.evaluation.disk.folder, reader, need, outcome, own_folder=own_folder)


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
