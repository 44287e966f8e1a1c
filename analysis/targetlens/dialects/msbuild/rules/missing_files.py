"""Files that items, properties and tasks name as inputs, and that are not there."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache, partial

from targetlens.dialects.msbuild.data.names import known_properties
from targetlens.dialects.msbuild.editor.written import entries_of
from targetlens.dialects.msbuild.loading.packing import is_consumer
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.item_lines import Added, added_items, own_lines, own_lines_by_type, real_builds
from targetlens.dialects.msbuild.rules.named_paths import (
    input_at,
    is_anchored,
    is_generated_name,
    is_settled,
    names_files,
)
from targetlens.dialects.msbuild.rules.task_paths import outputs_of, program_tasks, task_inputs
from targetlens.dialects.msbuild.rules.written_paths import written_inputs
from targetlens.model import Diagnostic
from targetlens.model.checks import BuildCheck
from targetlens.model.trace import ElementReached, TargetEntered
from targetlens.rules.context import Context
from targetlens.rules.paths.finder import Finder
from targetlens.rules.paths.outputs import Outputs
from targetlens.rules.paths.verdicts import Input, Need, before_wildcard, path_problems, wrong_base
from targetlens.syntax import Element

_Context = Context[MSBuildProject]
_FAILS = "The build fails without it."
_GOES_ON = "The build goes on without it."
# Each is read only if one of these is true.
_SWITCHES = {"assemblyoriginatorkeyfile": ("signassembly", "publicsign")}
_MORE_PROPERTIES = ("codeanalysisruleset", "win32resource", "win32manifest", "appconfig")
_MANY_SOURCES = 5
_STAYS_IN_PLACE = re.compile(r"(?i)(?:proj|\.snk|\.cs|\.vb|\.fs)\s*$").search


def _find(outer: _Context) -> Iterator[Diagnostic]:
    project = outer.project
    sources = (_of_items, _of_wildcards, _of_properties, _of_task_libraries)
    inputs = [each for build in real_builds(outer) for source in sources for each in source(build)]
    inputs += task_inputs(outer)
    if project.is_fragment:
        inputs = [each for each in inputs if is_anchored(project, each.span.text)]
    outputs = cache(partial(outputs_of, outer))
    others = list(written_inputs(outer.builds[-1].project, {each.span for each in inputs}))
    # What an import tests for is not made by the build that it is part of.
    imports = [each for each in others if each.reader.name == "Import"]
    found = (
        *path_problems(project, inputs, outputs),
        *path_problems(project, [each for each in others if each.reader.name != "Import"], outputs),
        *path_problems(project, imports, lambda: Outputs(project.sources, project.evaluation.disk.folder)),
    )
    if is_consumer(project.entry, project.sources):
        # It lies in the package's `build` folder, where any other missing file is taken for an output.
        finder, seen = Finder(project.sources, project.evaluation.disk.folder), {each.span for each in found}
        unseen = {each.span: each for each in inputs if each.own_folder and each.text and each.span not in seen}
        required = (each for each in unseen.values() if each.need is Need.REQUIRED and not each.text.startswith("."))
        found += tuple(filter(None, (wrong_base(finder, each) for each in required)))
    # A package lays out its libraries and tools in another way than its repository does, but not these.
    return (each._replace(stands_alone=bool(each.fixes or _STAYS_IN_PLACE(each.span.text))) for each in found)


def _of_items(context: _Context) -> Iterator[Input]:
    project = context.project
    if project.is_complete and len(project.index.own_documents) == len(project.documents):
        # With no SDK, a list means only what the project's own tasks do with it.
        return
    for item_type, of_type in own_lines_by_type(project).items():
        if not (names_files(item_type) or item_type in ("none", "reference", "clinclude")):
            continue
        lines = {
            line
            for line in of_type
            if any("*" not in each.text and "@(" not in each.text for each in entries_of(line, "Include"))
            and is_settled(project, line.attributes["Include"])
        }
        for added in (each for each in added_items(project, item_type) if each.line in lines) if lines else ():
            if item_type == "reference":
                yield from _hint_path(project, added)
            elif "*" not in added.span.text and "@(" not in added.span.text:
                yield from _of_item(context, item_type, added)


def _hint_path(project: MSBuildProject, added: Added) -> Iterator[Input]:
    line, text = added.line, added.metadata(project, "hintpath")
    spans = [each.content_span for each in line.children if each.name == "HintPath"]
    spans += [line.value_span("HintPath")] if line.get("HintPath") else []
    if text and len(spans) == 1 and is_settled(project, spans[0].text):
        yield input_at(project, spans[0], text, line, Need.LISTED, "The assembly is looked for elsewhere.")


def _of_item(context: _Context, item_type: str, added: Added) -> Iterator[Input]:
    project = context.project
    copied = (added.metadata(project, each) or "" for each in ("copytooutputdirectory", "copytopublishdirectory"))
    is_copied = any(each.lower() not in ("", "never") for each in copied)
    is_shipped = is_copied or ((added.metadata(project, "pack") or "").lower() == "true" and _is_packed(project, added))
    if item_type == "none" and not is_shipped:
        return
    is_listed = item_type in ("projectreference", "clinclude") or (item_type == "content" and not is_shipped)
    need = Need.LISTED if item_type == "clinclude" else Need.REQUIRED
    outcome = _GOES_ON if is_listed else _FAILS if is_copied or not is_shipped else "Packing fails without it."
    found = input_at(project, added.span, added.name, added.line, need, outcome)
    if item_type != "projectreference" and not project.sources.status(project.evaluation.disk.full_path(added.name)):
        is_generated = is_generated_name(added.name) or bool(added.metadata(project, "autogen"))
        is_by_hand = item_type == "compile" and _is_among_sources(project, added.name)
        found = found._replace(may_be_made=is_generated or (not is_by_hand and _runs_a_program(context, is_shipped)))
    yield found


def _is_among_sources(project: MSBuildProject, name: str) -> bool:
    """Whether a subfolder of many sources is to hold it. A program that wrote there would have git ignore the file."""
    host, path = project.sources, project.evaluation.disk.full_path(name)
    folder, ending = host.folder_of(path), host.paths.splitext(path)[1]
    is_below = folder != project.evaluation.disk.folder and host.name_of(folder) != "Properties"
    return is_below and sum(each.name.endswith(ending) for each in host.entries(folder)) >= _MANY_SOURCES


def _is_packed(project: MSBuildProject, added: Added) -> bool:
    """The SDK lets any program be packed, but few are unless they are tools."""
    is_chosen = any(
        project.index.is_own(each.element) and each.outcome == "applied"
        for each in project.evaluation.history("IsPackable")
    )
    # An SDK that is not here may switch packing off for most projects that a shared file serves.
    if not (project.is_complete or is_chosen or added.line.document is project.entry):
        return False
    packable, kind, tool = (
        project.evaluation.properties.get(each, "").lower() for each in ("ispackable", "outputtype", "packastool")
    )
    return packable == "true" and (not kind.endswith("exe") or tool == "true")


def _runs_a_program(context: _Context, is_needed_late: bool) -> bool:
    """Whether a step of the user's may make any file before the compiler runs, or at all."""
    if context.project.evaluation.properties.get("prebuildevent", "").strip():
        return True
    programs = program_tasks(context)
    for event in context.trace([]).events if programs and not is_needed_late else ():
        if type(event) is ElementReached and event.element in programs and event.status != "skip":
            return True
        if type(event) is TargetEntered and event.request.name == "CoreCompile":
            return False
    return bool(programs)


def _expanded(project: MSBuildProject, element: Element, source: str) -> str:
    """Empty unless the element is in force, and the text is settled."""
    conditions = (each.get("Condition") for each in (element, *element.ancestors()))
    evaluation = project.evaluation
    if not is_settled(project, source) or any(
        evaluation.holds(each, element.document) is not True for each in conditions if each
    ):
        return ""
    text = evaluation.expand(source, element.document)
    return text if isinstance(text, str) and ";" not in text else ""


def _of_wildcards(context: _Context) -> Iterator[Input]:
    """The folder that each one searches."""
    project = context.project
    for line in (each for each in own_lines(project) if "*" in each.attributes["Include"]):
        for entry in (each for each in entries_of(line, "Include") if "*" in each.text and "@(" not in each.text):
            folder = before_wildcard(_expanded(project, line, entry.text))
            is_source = line.name.lower() in ("compile", "projectreference") and line.document is project.entry
            need = Need.REQUIRED if is_source and entry.text.startswith("..") else Need.LISTED
            yield input_at(project, entry.span, folder, line, need, "The wildcard finds nothing.")


def _of_task_libraries(context: _Context) -> Iterator[Input]:
    project = context.project
    for document in project.documents:
        for element in document.elements if document in project.index.own_documents else ():
            if element.name == "UsingTask" and (source := element.get("AssemblyFile")):
                span, text = element.value_span("AssemblyFile"), _expanded(project, element, source)
                folder = project.sources.folder_of(document.path)
                yield Input(span, text, folder, element, Need.LISTED, "The task cannot be loaded.")


def _of_properties(context: _Context) -> Iterator[Input]:
    project, evaluation = context.project, context.project.evaluation
    for key in (*(key for key, field in known_properties().items() if field.access == "read"), *_MORE_PROPERTIES):
        value = evaluation.value(key)
        if not isinstance(value, str) or not value:
            continue
        applied = [each.element for each in evaluation.history(key) if each.outcome == "applied"]
        if applied and project.index.is_own(line := applied[-1]) and is_settled(project, line.text):
            switches = [evaluation.properties.get(each, "").lower() for each in _SWITCHES.get(key, ())]
            is_used = (not switches or "true" in switches) and key not in project.index.setters
            # Another configuration may sign with it.
            unused = Need.OPTIONAL if key in project.index.setters else Need.LISTED
            # A rule set may be one of Visual Studio's own.
            rules = Need.LISTED if re.fullmatch(r"(?i)[^\\/]*Rules\.ruleset", value.strip()) else Need.EXPECTED
            need = rules if key == "codeanalysisruleset" else Need.REQUIRED if is_used else unused
            outcome = _GOES_ON if need in (Need.LISTED, Need.EXPECTED) else _FAILS
            yield input_at(project, line.content_span, value, line, need, outcome)


CHECK = BuildCheck(_find)
