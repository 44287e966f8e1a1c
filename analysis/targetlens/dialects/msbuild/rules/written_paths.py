"""Paths that the text settles, in lines that this build does not come to or whose reader is not known.

Less is sure of these than of a build's own inputs, so most are reported only for their letter case or for a typo.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence, Set
from typing import NamedTuple

from targetlens.dialects.msbuild.data.names import known_properties
from targetlens.dialects.msbuild.editor.mentions import with_roles
from targetlens.dialects.msbuild.editor.written import entries_of
from targetlens.dialects.msbuild.loading.generated import is_generated
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.named_paths import (
    input_at,
    is_anchored,
    is_fixed,
    is_generated_name,
    names_files,
)
from targetlens.dialects.msbuild.rules.task_paths import read_parameters
from targetlens.rules.paths.finder import Finder
from targetlens.rules.paths.verdicts import Input, Need, is_plain_path
from targetlens.syntax import Element, Span

_LOOKS_LIKE_A_PATH = re.compile(r"[\\/]|\.[A-Za-z]\w*$|\)[\w.]").search
_TEST = re.compile(r"(?i)Exists\s*\(\s*'([^']+)'")
_PATH_IN_COMMAND = re.compile(r"""(?<![^\s"'])(?:\$\(\w+\)|[\w.-]+/)[\w./-]*\.\w+(?![^\s"'])""")
_NO_INPUT = re.compile(r"(?i)out|intermediate|publish|artifact|dest|target|package|link|url|namespace|name$|id$")
_NO_FILES = re.compile(r"(?i)package|^(?:framework|com)?reference$|using|import|internals|folder|service|writes")
_ONLY_ON_WINDOWS = re.compile(r"(?i)==\s*'Windows|(?<!!)\$\(\[MSBuild\]::IsOSPlatform\(\W*Windows|!=\s*'Unix")
_IF_READ = "A build that comes to this line lacks it."


class _Written(NamedTuple):
    element: Element
    span: Span
    text: str
    need: Need
    # A relative path starts from the folder of its own file, not from the project's.
    starts_here: bool


def _written_in(top: Element) -> Sequence[_Written]:
    memo = top.block.memo
    if _Written not in memo:
        found = (each for place in with_roles(top) for each in _of(*place)) if top.block.is_tidy else ()
        memo[_Written] = [
            each for each in found if _LOOKS_LIKE_A_PATH(each.text) and not re.search(r"[@%]\(|\*", each.text)
        ]
    written: Sequence[_Written] = memo[_Written]
    return written


def _of(element: Element, role: str) -> Iterator[_Written]:
    conditions = " ".join(each.get("Condition") or "" for each in (element, *element.ancestors()))
    is_import = element.name == "Import" and not element.get("Sdk")
    if "xists" in (element.get("Condition") or "") and (value := element.value("Condition")):
        for match in _TEST.finditer(value.text):
            need = Need.DISPENSABLE if is_import else Need.OPTIONAL
            yield _Written(element, value.span(*match.span(1)), match[1], need, _starts_at_its_file(element))
    if element.name == "Exec" and not element.get("WorkingDirectory") and (value := element.value("Command")):
        # A command with backslashes is for Windows, where letter case does not matter.
        for match in _PATH_IN_COMMAND.finditer(value.text) if not re.search(r"\\|\bcd ", value.text) else ():
            yield _Written(element, value.span(*match.span()), match[0], Need.OPTIONAL, False)
    is_tested = "exists" in conditions.lower()
    for attribute, need in _path_attributes(element, role):
        if is_tested:
            need = Need.DISPENSABLE if is_import else Need.OPTIONAL
        for entry in entries_of(element, attribute) if not _ONLY_ON_WINDOWS.search(conditions) else ():
            is_project = role == "item" and attribute == "Include" and entry.text.lower().endswith("proj")
            is_listed = is_project and need is Need.DISPENSABLE
            yield _Written(element, entry.span, entry.text, Need.LISTED if is_listed else need, is_import)


def _starts_at_its_file(element: Element) -> bool:
    return element.name in ("Import", "ImportGroup") or (element is element.top and element.name == "PropertyGroup")


def _path_attributes(element: Element, role: str) -> list[tuple[str, Need]]:
    name = element.name.lower()
    if role == "item" and not _NO_FILES.search(name):
        is_input = names_files(name) and element.top.name != "Target"
        need = Need.OPTIONAL if name == "none" else Need.DISPENSABLE
        need = (Need.REQUIRED if name == "projectreference" else Need.LISTED) if is_input else need
        return [("Include", need), ("Update", Need.DISPENSABLE)]
    if role == "property":
        if (field := known_properties().get(name)) and field.access == "read":
            return [("", Need.LISTED)]
        return [("", Need.DISPENSABLE)] if re.search(r"[\\/]|\)\w", element.text) and not _NO_INPUT.search(name) else []
    if element.name == "Target":
        return [("Inputs", Need.LISTED)]
    if role == "task":
        return [
            (each, Need.OPTIONAL if element.get("ContinueOnError") else Need.LISTED)
            for each in read_parameters(element)
        ]
    return [("Project", Need.LISTED)] if name == "import" and not element.get("Sdk") else []


def written_inputs(project: MSBuildProject, judged: Set[Span]) -> Iterator[Input]:
    """Those that are not on the disk as they are written. `judged` are the places that need no second look."""
    evaluation, host = project.evaluation, project.sources
    finder = Finder(host, evaluation.disk.folder)
    followed = {each.element for each in evaluation.imports if each.paths or not _is_conditional(each.element)}
    # With no SDK, a list means only what the project's own tasks do with it.
    is_alone = (
        project.is_complete and not project.is_fragment and len(project.index.own_documents) == len(project.documents)
    )
    for document in project.documents:
        is_own = document in project.index.own_documents and not is_generated(document)
        for written in (each for top in document.elements if is_own for each in _written_in(top)):
            element, span, source, need, starts_here = written
            if span in judged or (element in followed and element.name == "Import") or not is_fixed(project, source):
                continue
            if project.is_fragment and not (is_anchored(project, source) or (starts_here and "$(" not in source)):
                continue
            text = evaluation.expand(source, document)
            if not isinstance(text, str) or ";" in text or not is_plain_path(text, host.system):
                continue
            found = input_at(project, span, text, element, need, _IF_READ)
            if starts_here:
                found = found._replace(base=host.folder_of(document.path), own_folder="")
            path = host.absolute(found.text.replace("\\", "/"), found.base)
            on_disk = finder.on_disk(path)
            if on_disk is None and finder.is_inside(path):
                is_read = need in (Need.REQUIRED, Need.LISTED) and not is_alone
                if is_read or (need is not Need.OPTIONAL and finder.misspelled(path)):
                    yield found._replace(may_be_made=element.top.name == "Target" or is_generated_name(found.text))
            # A build that tries both spellings knows of the difference.
            elif on_disk and on_disk != path and not _is_also_spelled(project, span, path, on_disk):
                yield found


def _is_conditional(element: Element) -> bool:
    return any(each.get("Condition") for each in (element, *element.ancestors()))


def _is_also_spelled(project: MSBuildProject, span: Span, path: str, on_disk: str) -> bool:
    name, right = project.sources.name_of(path), project.sources.name_of(on_disk)
    return name != right and span.text.replace(name, right) in span.document.text
