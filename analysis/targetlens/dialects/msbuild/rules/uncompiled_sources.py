"""Source files that a target generates, which the SDK's default wildcard has already looked for."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.msbuild.editor.written import entries_of
from targetlens.dialects.msbuild.expressions.globs import path_key
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.producers import orders, producers
from targetlens.dialects.msbuild.rules.written_files import (
    Written,
    items_changed_by_targets,
    patterns_in,
)
from targetlens.model import Code, Diagnostic
from targetlens.model.checks import BuildCheck
from targetlens.rules.context import Context


def find(outer: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    context = outer.builds[:2][-1]
    project = context.project
    compiler = project.find("CoreCompile")
    if not compiler or str(project.evaluation.value("EnableDefaultCompileItems")).lower() != "true":
        return
    if "compile" in items_changed_by_targets(context) or project.load_error():
        return
    suspects = [each for each in producers(context) if each.written and _is_missed(project, each.written)]
    for order in orders(context) if suspects else ():
        for producer in suspects:
            if order.get(producer.element, len(order)) < order.get(compiler.element, 0):
                message = (
                    "A clean build does not compile the file that this writes, because the SDK has looked for source "
                    "files before any target runs. Write it to $(IntermediateOutputPath) instead, and add it to "
                    "Compile in an ItemGroup after this task."
                )
                yield Diagnostic.of(Code.EARLY_GLOB, producer.element.name_span, message)


def _is_missed(project: MSBuildProject, written: Written) -> bool:
    """Whether the default wildcard would take the file in the next build."""
    evaluation, key = project.evaluation, path_key(written.path)
    extension = str(evaluation.value("DefaultLanguageSourceExtension")).lower()
    if not key.endswith(extension) or not key.startswith(path_key(evaluation.disk.folder) + "/"):
        return False
    root = project.entry.root
    assert root
    left_out = list(patterns_in(project, "$(DefaultItemExcludes);$(DefaultExcludesInProjectFolder)", root))
    # The user may have removed it on purpose, or have included it by name, which needs no file.
    for item in (
        each for document in project.index.own_documents for top in document.elements for each in top.children
    ):
        if item.name.lower() == "compile":
            entries = (
                *entries_of(item, "Remove"),
                *(each for each in entries_of(item, "Include") if "*" not in each.text),
            )
            if any("@(" in each.text for each in entries):
                return False
            left_out += [each for entry in entries for each in patterns_in(project, entry.text, item)]
    return not project.sources.status(written.path) and not any(each.matches(key) for each in left_out)


CHECK = BuildCheck(find)
