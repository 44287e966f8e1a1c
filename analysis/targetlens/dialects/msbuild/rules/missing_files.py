"""Files that items, properties and tasks name as inputs, and that are not there."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial

from targetlens.dialects.msbuild.data.names import ITEMS, known_properties
from targetlens.dialects.msbuild.data.tasks import TASKS
from targetlens.dialects.msbuild.editor.written import entries_of, parameter_of
from targetlens.dialects.msbuild.expressions.properties import mentioned_properties
from targetlens.dialects.msbuild.expressions.scope import THIS_FILE_PROPERTIES
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.item_lines import Added, added_items, entry_span, own_lines, real_builds
from targetlens.dialects.msbuild.rules.target_parts import tasks_of
from targetlens.dialects.msbuild.rules.written_files import files_written
from targetlens.dialects.msbuild.simulation.known_tasks import FILES_NAMED
from targetlens.model import Diagnostic
from targetlens.model.checks import BuildCheck
from targetlens.model.trace import ElementReached, FilesChanged, TargetEntered, Trace
from targetlens.rules.context import Context, fact
from targetlens.rules.paths.outputs import Outputs
from targetlens.rules.paths.verdicts import Input, Need, before_wildcard, path_problems
from targetlens.simulation.state import State
from targetlens.syntax import Element, Span

_Context = Context[MSBuildProject]
_OWN_FOLDER = "$(MSBuildThisFileDirectory)"
_FAILS = "The build fails without it."
_GOES_ON = "The build goes on without it."
_MORE_ITEMS = frozenset(
    {"additionalfiles", "applicationdefinition", "page", "resource", "splashscreen", "clcompile", "resourcecompile"}
    | {"avaloniaresource", "androidresource", "bundleresource", "mauiicon", "mauisplashscreen", "appxmanifest"}
)
# Each is read only if one of these is true.
_SWITCHES = {"assemblyoriginatorkeyfile": ("signassembly", "publicsign")}
_MORE_PROPERTIES = ("codeanalysisruleset", "win32resource", "win32manifest", "appconfig")
_COMPILER_INPUTS = ("sources", "keyfile", "win32icon")
_GENERATED = re.compile(r"(?i)\.(?:g|g\.i|generated|feature)\.\w+$|generated[^\\/]*[\\/]")
_TEST = re.compile(r"(?i)Exists\s*\(\s*'?([^']*)")
_WHOLE_LIST = re.compile(r"@\(\s*([\w-]+)\s*\)")


def _find(outer: _Context) -> Iterator[Diagnostic]:
    project = outer.project
    sources = (_of_items, _of_wildcards, _of_properties, _of_task_libraries)
    inputs = [each for build in real_builds(outer) for source in sources for each in source(build)]
    if not project.load_error() and any(map(_read_parameters, _own_tasks(project))):
        inputs += [each for _, trace in outer.traces() for each in _of_tasks(outer, trace)]
    if project.is_fragment:
        inputs = [each for each in inputs if each.span.text.lower().startswith(_OWN_FOLDER.lower())]
    return path_problems(project, inputs, partial(_outputs, outer))


def _input(project: MSBuildProject, span: Span, text: str, reader: Element, need: Need, outcome: str) -> Input:
    own_folder = "" if span.document is project.entry else _OWN_FOLDER
    return Input(span, text.strip(), project.evaluation.disk.folder, reader, need, outcome, own_folder=own_folder)


def _is_settled(project: MSBuildProject, source: str) -> bool:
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


def _names_files(item_type: str) -> bool:
    shape = ITEMS.find(item_type)
    field = shape and shape.attribute("Include")
    return item_type in _MORE_ITEMS or bool(field and field.access == "read")


def _of_items(context: _Context) -> Iterator[Input]:
    project = context.project
    if project.is_complete and len(project.index.own_documents) == len(project.documents):
        # With no SDK, a list means only what the project's own tasks do with it.
        return
    lines = {
        line
        for line in own_lines(project)
        if any("*" not in each.text and "@(" not in each.text for each in entries_of(line, "Include"))
        and _is_settled(project, line.attributes["Include"])
    }
    for item_type in sorted({line.name.lower() for line in lines}):
        if not (_names_files(item_type) or item_type in ("none", "reference", "clinclude")):
            continue
        for added in (each for each in added_items(project, item_type) if each.line in lines):
            if item_type == "reference":
                yield from _hint_path(project, added)
            elif "*" not in added.span.text and "@(" not in added.span.text:
                yield from _of_item(context, item_type, added)


def _hint_path(project: MSBuildProject, added: Added) -> Iterator[Input]:
    line, text = added.line, added.metadata(project, "hintpath")
    spans = [each.content_span for each in line.children if each.name == "HintPath"]
    spans += [line.value_span("HintPath")] if line.get("HintPath") else []
    if text and len(spans) == 1 and _is_settled(project, spans[0].text):
        yield _input(project, spans[0], text, line, Need.LISTED, "The assembly is looked for elsewhere.")


def _of_item(context: _Context, item_type: str, added: Added) -> Iterator[Input]:
    project = context.project
    copied = (added.metadata(project, each) or "" for each in ("copytooutputdirectory", "copytopublishdirectory"))
    is_copied = any(each.lower() not in ("", "never") for each in copied)
    is_shipped = is_copied or ((added.metadata(project, "pack") or "").lower() == "true" and _is_packed(project))
    if item_type == "none" and not is_shipped:
        return
    is_listed = item_type in ("projectreference", "clinclude") or (item_type == "content" and not is_shipped)
    need = Need.LISTED if item_type == "clinclude" else Need.REQUIRED
    outcome = _GOES_ON if is_listed else _FAILS if is_copied or not is_shipped else "Packing fails without it."
    found = _input(project, added.span, added.name, added.line, need, outcome)
    if item_type != "projectreference" and not project.sources.status(project.evaluation.disk.full_path(added.name)):
        is_generated = bool(_GENERATED.search(added.name) or added.metadata(project, "autogen"))
        found = found._replace(may_be_made=is_generated or _runs_a_program(context, is_shipped))
    yield found


def _is_packed(project: MSBuildProject) -> bool:
    """The SDK lets any program be packed, but few are unless they are tools."""
    packable, kind, tool = (
        project.evaluation.properties.get(each, "").lower() for each in ("ispackable", "outputtype", "packastool")
    )
    return packable == "true" and (not kind.endswith("exe") or tool == "true")


def _runs_a_program(context: _Context, is_needed_late: bool) -> bool:
    """Whether a step of the user's may make any file before the compiler runs, or at all."""
    if context.project.evaluation.properties.get("prebuildevent", "").strip():
        return True
    programs = _programs(context)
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
    if not _is_settled(project, source) or any(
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
            yield _input(project, entry.span, folder, line, need, "The wildcard finds nothing.")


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
        if applied and project.index.is_own(line := applied[-1]) and _is_settled(project, line.text):
            switches = [evaluation.properties.get(each, "").lower() for each in _SWITCHES.get(key, ())]
            is_used = (not switches or "true" in switches) and key not in project.index.setters
            # A rule set may be one of Visual Studio's own.
            need = Need.LISTED if key == "codeanalysisruleset" else Need.REQUIRED if is_used else Need.OPTIONAL
            outcome = _GOES_ON if need is Need.LISTED else _FAILS
            yield _input(project, line.content_span, value, line, need, outcome)


def _own_tasks(project: MSBuildProject) -> list[Element]:
    return [task for target in project.index.own_targets.values() for task in tasks_of(target.element)]


@fact()
def _programs(context: _Context) -> set[Element]:
    """The user's tasks that may write files which they do not name."""
    tasks = (each for each in _own_tasks(context.project) if each.name.lower() not in (*FILES_NAMED, "calltarget"))
    return {each for each in tasks if files_written(context, each) is None}


def _read_parameters(task: Element) -> list[str]:
    if task.name.lower() in ("csc", "vbc", "fsc"):
        return [name for name in task.attributes if name.lower() in _COMPILER_INPUTS]
    shape = TASKS.find(task.name)
    return [name for name in task.attributes if shape and (field := shape.attribute(name)) and field.access == "read"]


def _of_tasks(context: _Context, trace: Trace) -> Iterator[Input]:
    project, programs = context.project, _programs(context)
    state: State | None = None
    has_run: set[str] = set()
    anywhere = {each.parent for each in trace.of(FilesChanged) if each.effect == "write anywhere"}
    for event in trace.of(ElementReached):
        task = event.element
        if not event.is_task or event.status == "skip" or not project.index.is_own(task):
            continue
        name = task.name.lower()
        lenient = (parameter_of(task, each).lower() for each in ("ContinueOnError", "SkipNonexistentProjects"))
        need = Need.OPTIONAL if any(each not in ("", "false", "errorandstop") for each in lenient) else Need.REQUIRED
        # A build of another project makes many files, but hardly a project.
        may_be_made = bool(has_run - {name} if name == "msbuild" else has_run)
        for parameter in _read_parameters(task):
            state = state or State(trace)
            for span, text in _named_by(project, state, event, parameter):
                found = _input(project, span, text, task, need, f"The {task.name} task fails without it.")
                yield found._replace(may_be_made=may_be_made)
        if task in programs or event in anywhere:
            has_run.add(name)


def _named_by(
    project: MSBuildProject, state: State, event: ElementReached, parameter: str
) -> Iterator[tuple[Span, str]]:
    """A path that comes from an item is placed where the item is added."""
    task, value = event.element, event.parameters[parameter]
    listed: set[str] = set()
    for entry in entries_of(task, parameter):
        whole = _WHOLE_LIST.fullmatch(entry.text)
        for item in state.items(whole[1], event.scope, event.index) if whole else ():
            listed.add(item.identity.text)
            line = item.span and item.span.document.element_at(item.span.start)
            source = (line and line.get("Include")) or "@("
            if line and item.identity.known and not item.doubt and "@(" not in source and _is_settled(project, source):
                yield entry_span(line, "Include", item.identity.text), item.identity.text
    if value.known and _is_settled(project, task.attributes[parameter]):
        for text in (each.strip() for each in value.text.split(";")):
            if text not in listed:
                yield entry_span(task, parameter, text), text


def _outputs(outer: _Context) -> Outputs:
    project = outer.project
    outputs = Outputs(project.sources, project.evaluation.disk.folder)
    for _, trace in outer.traces() if project.index.own_targets else ():
        for change in trace.of(FilesChanged):
            outputs.add_change(change)
    for context in outer.builds:
        evaluation = context.project.evaluation
        for task in _own_tasks(context.project):
            for written in files_written(context, task) or ():
                outputs.add_file(written.path, task)
        for key, field in known_properties().items():
            if field.access == "write" and isinstance(value := evaluation.value(key), str) and value:
                outputs.add_file(evaluation.disk.full_path(value), None)
        for element, text in _claims(context):
            expanded = evaluation.expand(text, element.document)
            outputs.add_mention(f"{text} {expanded}" if isinstance(expanded, str) else text)
    return outputs


def _claims(context: _Context) -> Iterator[tuple[Element, str]]:
    """The texts that test for a file, or that may tell a program to make one."""
    programs = _programs(context)
    for top in (each for document in context.project.index.own_documents for each in document.elements):
        for element in top.walk():
            yield from ((element, each) for each in _TEST.findall(element.get("Condition") or ""))
            if element in programs:
                reads = _read_parameters(element)
                yield from ((element, text) for name, text in element.attributes.items() if name not in reads)
            elif element.name == "Target" and element.get("Inputs"):
                yield element, element.get("Outputs") or ""
            elif element.name in ("PreBuildEvent", "LastGenOutput", "Outputs"):
                yield element, element.text


CHECK = BuildCheck(_find)
