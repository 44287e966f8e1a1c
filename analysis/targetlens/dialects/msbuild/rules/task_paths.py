"""The files that the user's tasks read, and those that they make or test for."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.data.names import known_properties
from targetlens.dialects.msbuild.data.tasks import TASKS
from targetlens.dialects.msbuild.editor.written import entries_of, parameter_of
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.item_lines import entry_span, own_lines
from targetlens.dialects.msbuild.rules.named_paths import input_at, is_settled
from targetlens.dialects.msbuild.rules.target_parts import tasks_of
from targetlens.dialects.msbuild.rules.written_files import files_written, items_changed_by_targets, paths_in
from targetlens.dialects.msbuild.simulation.known_tasks import FILES_NAMED
from targetlens.model.trace import ElementReached, FilesChanged, Trace
from targetlens.rules.context import Context, fact
from targetlens.rules.paths.finder import Finder
from targetlens.rules.paths.outputs import Outputs
from targetlens.rules.paths.verdicts import Input, Need
from targetlens.simulation.state import State
from targetlens.syntax import Element, Span

_Context = Context[MSBuildProject]
_COMPILER_INPUTS = ("sources", "keyfile", "win32icon")
_TEST = re.compile(r"(?i)Exists\s*\(\s*'?([^']*)")
_LIST_NAME = re.compile(r"[@%]\(\s*([\w-]+)")
_WHOLE_LIST = re.compile(r"@\(\s*([\w-]+)\s*\)")


def task_inputs(context: _Context) -> list[Input]:
    project = context.project
    finder = Finder(project.sources, project.evaluation.disk.folder)
    doubted = [each for each in _own_tasks(project) if _may_lack_input(context, finder, each)]
    return [each for trace in _traces_through(context, doubted) for each in _of_tasks(context, trace)]


def _own_tasks(project: MSBuildProject) -> list[Element]:
    return [task for target in project.index.own_targets.values() for task in tasks_of(target.element)]


@fact()
def program_tasks(context: _Context) -> set[Element]:
    """The user's tasks that may write files which they do not name."""
    tasks = (each for each in _own_tasks(context.project) if each.name.lower() not in (*FILES_NAMED, "calltarget"))
    return {each for each in tasks if files_written(context, each) is None}


def read_parameters(task: Element) -> list[str]:
    if task.name.lower() in ("csc", "vbc", "fsc"):
        return [name for name in task.attributes if name.lower() in _COMPILER_INPUTS]
    shape = TASKS.find(task.name)
    return [name for name in task.attributes if shape and (field := shape.attribute(name)) and field.access == "read"]


def _may_lack_input(context: _Context, finder: Finder, task: Element) -> bool:
    """Told from the values after loading, since a trace through the SDK is slow."""
    for parameter in read_parameters(task):
        paths = paths_in(context, task, parameter)
        if paths is not None:
            if any(finder.on_disk(each) != each and not finder.is_supplied_later(each) for each in paths):
                return True
            continue
        lists = set(_LIST_NAME.findall(task.attributes[parameter].lower()))
        lines = [each for each in own_lines(context.project) if each.name.lower() in lists]
        lines += [each for name in lists for each in items_changed_by_targets(context).get(name, ())]
        entries = (*entries_of(task, parameter), *(each for line in lines for each in entries_of(line, "Include")))
        if any(not re.search(r"[@%]\(|\*", each.text) for each in entries):
            return True
    return False


def _traces_through(context: _Context, tasks: list[Element]) -> Iterator[Trace]:
    if tasks and not context.project.load_error():
        targets = [target for each in tasks if (target := context.project.index.target_at(each.top))]
        yield from (trace for _, trace in context.traces_through(targets))


def _of_tasks(context: _Context, trace: Trace) -> Iterator[Input]:
    project, programs = context.project, program_tasks(context)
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
        for parameter in read_parameters(task):
            for span, text in _named_by(project, State.of(trace), event, parameter):
                found = input_at(project, span, text, task, need, f"The {task.name} task fails without it.")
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
            if line and item.identity.known and not item.doubt and "@(" not in source and is_settled(project, source):
                yield entry_span(line, "Include", item.identity.text), item.identity.text
    if value.known and is_settled(project, task.attributes[parameter]):
        for text in (each.strip() for each in value.text.split(";")):
            if text not in listed:
                yield entry_span(task, parameter, text), text


def outputs_of(outer: _Context) -> Outputs:
    project = outer.project
    outputs = Outputs(project.sources, project.evaluation.disk.folder)
    writers = [each for each in _own_tasks(project) if each.name.lower() in FILES_NAMED]
    for trace in _traces_through(outer, [each for each in writers if not files_written(outer, each)]):
        for change in trace.of(FilesChanged):
            outputs.add_change(change)
    for context in outer.builds:
        evaluation = context.project.evaluation
        for task in _own_tasks(context.project):
            for written in files_written(context, task) or ():
                outputs.add_file(written.path, task)
            for parameter in ("Directories", "Files") if task.name in ("MakeDir", "RemoveDir", "Delete") else ():
                for path in paths_in(context, task, parameter) or ():
                    outputs.add_folder(path)
        for key, field in known_properties().items():
            if field.access == "write" and isinstance(value := evaluation.value(key), str) and value:
                outputs.add_file(evaluation.disk.full_path(value), None)
        for element, text in _claims(context):
            expanded = evaluation.expand(text, element.document)
            outputs.add_mention(f"{text} {expanded}" if isinstance(expanded, str) else text)
    return outputs


def _claims(context: _Context) -> Iterator[tuple[Element, str]]:
    """The texts that test for a file, or that may tell a program to make one."""
    programs = program_tasks(context)
    for top in (each for document in context.project.index.own_documents for each in document.elements):
        for element in top.walk():
            yield from ((element, each) for each in _TEST.findall(element.get("Condition") or ""))
            if element in programs or element.name == "DownloadFile":
                reads = read_parameters(element)
                yield from ((element, text) for name, text in element.attributes.items() if name not in reads)
            elif element.name == "Target" and element.get("Inputs"):
                yield element, element.get("Outputs") or ""
            elif element.name in ("PreBuildEvent", "LastGenOutput", "Outputs"):
                yield element, element.text
