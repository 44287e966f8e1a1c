"""Paths that run together, though the disk has each of the parts."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.editor.written import entries_of
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.item_lines import own_lines
from targetlens.dialects.msbuild.rules.names import values_in
from targetlens.model import Code, Diagnostic, Edit, Fix
from targetlens.model.checks import BuildCheck
from targetlens.rules.context import Context

_BETWEEN_PATHS = re.compile(r"(?<=[\w*])(?:\s*,\s*|\s+)(?=[\w$.*])")
_AFTER_THE_FOLDER = re.compile(r"\$\(MSBuildProjectDirectory\)(\w[\w.-]*)([\\/]?)")


def _find(context: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    project = context.builds[-1].project
    if not project.is_fragment and not project.load_error():
        yield from _without_a_semicolon(project)
        yield from _without_a_slash(project)


def _exists(project: MSBuildProject, path: object) -> bool:
    disk = project.evaluation.disk
    return isinstance(path, str) and disk.exists(disk.full_path(path))


def _without_a_semicolon(project: MSBuildProject) -> Iterator[Diagnostic]:
    for line in (each for each in own_lines(project) if _BETWEEN_PATHS.search(each.attributes["Include"])):
        for entry in (each for each in entries_of(line, "Include") if not re.search(r"[@%=']", each.text)):
            parts = _BETWEEN_PATHS.split(entry.span.text)
            if len(parts) == 1 or not all(re.search(r"\w\.\w+$", each) for each in parts):
                continue
            if not all(re.fullmatch(r"(?:\$\(\w+\))?[\w./\\-]+", each) for each in parts):
                continue
            whole, *paths = (project.evaluation.expand(each, line.document) for each in (entry.text, *parts))
            if not _exists(project, whole) and all(_exists(project, each) for each in paths):
                message = "Only a semicolon separates files, so MSBuild reads these as one name, which no file has."
                fix = Fix("Separate them with semicolons", [Edit(entry.span, ";".join(parts))])
                yield Diagnostic.of(Code.INVALID_VALUE, entry.span, message, fixes=[fix])


def _without_a_slash(project: MSBuildProject) -> Iterator[Diagnostic]:
    documents = (each for each in project.index.own_documents if _AFTER_THE_FOLDER.search(each.text))
    tops = (top for each in documents for top in each.elements if top.block.is_tidy)
    for _, _, value in (each for top in tops for each in values_in(top)):
        for match in _AFTER_THE_FOLDER.finditer(value.text):
            if _exists(project, match[1]) and not _exists(project, project.evaluation.disk.folder + match[1]):
                span = value.span(match.start(), match.start(1))
                message = f"{span.text} has no slash at its end, so it runs into '{match[1]}'. Add one."
                fix = Fix("Add the slash", [Edit(span, span.text + (match[2] or "/"))])
                yield Diagnostic.of(Code.INVALID_VALUE, span, message, fixes=[fix])


CHECK = BuildCheck(_find)
