"""A wildcard in a task's parameter. MSBuild expands wildcards only when it makes items."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.editor.written import (
    entries_of,
    properties_set_in,
    spelling_of,
)
from targetlens.dialects.msbuild.expressions.properties import mentioned_properties
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.target_parts import (
    items_of,
    tasks_of,
)
from targetlens.model import Code, Diagnostic, Edit, Fix
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.rules.edits import insert_before
from targetlens.syntax import Element

# The parameters of built-in tasks that take each entry as the name of one file or folder.
_PATHS = {
    **dict.fromkeys(("copy", "move"), ("SourceFiles", "DestinationFiles")),
    **dict.fromkeys(("delete", "touch", "getfilehash"), ("Files",)),
    **dict.fromkeys(("readlinesfromfile", "verifyfilehash"), ("File",)),
    **dict.fromkeys(("xmlpeek", "xmlpoke"), ("XmlInputPath",)),
    "generateresource": ("Sources",),
    "getassemblyidentity": ("AssemblyFiles",),
    "msbuild": ("Projects",),
    "removedir": ("Directories",),
    "unzip": ("SourceFiles",),
    "xsltransformation": ("XmlInputPaths",),
    "zipdirectory": ("SourceDirectory",),
}
_MAY_HAVE_ONE = re.compile(r"\*|\$\(").search


def find(context: Context[MSBuildProject], top: Element) -> Iterator[Diagnostic]:
    for task in tasks_of(top):
        for attribute in (spelling_of(task, each) for each in _PATHS.get(task.name.lower(), ())):
            if not _MAY_HAVE_ONE(task.get(attribute) or ""):
                continue
            entries = (each for each in entries_of(task, attribute) if _has_wildcard(context.project, each.text, task))
            if entry := next(entries, None):
                outcome = "removes nothing" if task.name.lower() in ("delete", "removedir") else "finds no such file"
                message = (
                    f"MSBuild does not expand a wildcard in '{attribute}', so {task.name} takes it as one name and "
                    f"{outcome}. Put the pattern in an item's Include, and pass that list."
                )
                fixes = _through_an_item(context.project, task, attribute)
                yield Diagnostic.of(Code.UNEXPANDED_WILDCARD, entry.span, message, fixes=fixes)


def _has_wildcard(project: MSBuildProject, entry: str, task: Element) -> bool:
    if "@(" in entry or re.search(r"\$\((?![\w-]+\))", entry):
        return False
    if "*" in entry:
        return True
    reads = mentioned_properties(entry)
    has_one = any("*" in project.evaluation.properties.get(each, "") for each in reads)
    return (
        has_one and project.index.setters.keys().isdisjoint(reads) and not project.evaluation.reads_environment(entry)
    )


def _through_an_item(project: MSBuildProject, task: Element, attribute: str) -> list[Fix]:
    name, written = f"_{task.name}{attribute}", task.attribute(attribute)
    takes_many_files = attribute.lower() in ("sourcefiles", "files", "projects", "sources")
    is_free = not any(name.lower() in each.text.lower() for each in project.index.own_documents)
    if not takes_many_files or not is_free or not written or "%(" in task.span.text:
        return []
    group = f"<ItemGroup><{name} Include{written.span.text[len(attribute) :]} /></ItemGroup>"
    edits = [insert_before(task, group), Edit(task.value_span(attribute), f"@({name})")]
    return [Fix(f"Expand it in the item list '{name}'", edits)]


CHECK = ElementCheck(find, reads=lambda top: (properties_set_in(top), [each.name for each in items_of(top)]))
