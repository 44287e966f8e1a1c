"""The paths that tasks read in Ant and NAnt, whose tasks and file sets are much alike."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property

from targetlens import repository
from targetlens.model import Diagnostic
from targetlens.model.project import Project
from targetlens.model.trace import ElementReached, Event, FilesChanged, Trace
from targetlens.rules.context import Context, tops_with
from targetlens.rules.paths.finder import Finder
from targetlens.rules.paths.outputs import Outputs
from targetlens.rules.paths.unreached import StandIns, is_guarded
from targetlens.rules.paths.verdicts import Input, Need, before_wildcard, is_plain_path, path_problems, unlike_output
from targetlens.simulation.state import State
from targetlens.syntax import Element, Span
from targetlens.vocabulary import Shape

_TESTS = frozenset({"available", "condition", "uptodate", "waitfor", "resourceexists", "fail", "present"})
_PROGRAMS = frozenset({"exec", "java", "apply", "script"})
_TOLERANT = {"failonerror": False, "erroronmissingdir": False, "erroronmissingarchive": False, "quiet": True}
_NEEDS_NOTHING = _TESTS | {"delete", "try", "not", "chmod", "attrib", "dependset"}
_CALLS = ("ant", "subant", "nant")
_CLASS_PATHS = ("classpath", "bootclasspath", "modulepath")
# These mean the same in a task that is not known.
_SETS = ("fileset", "zipfileset", "tarfileset", "classpath")
_NAME_NO_OUTPUT = ("classpath", "executable", "program", "jar")
_FOLDERS_WRITTEN = ("todir", "dir", "destdir", "dest")
_MANY_FILES = 4
_LEFT_OUT = "It is silently left out."


def tag_of(event: ElementReached) -> str:
    return event.element.local_name.lower()


def known(event: ElementReached, attribute: str) -> str | None:
    return next((value.known for name, value in event.parameters.items() if name.lower() == attribute), None)


def source_of(event: ElementReached, attribute: str) -> Span:
    """Where a value is written. For a whole `@{name}`, that is in the use of the macro."""
    element = event.element
    for use in event.ancestors() if "@{" in element.attributes.get(attribute, "") else ():
        text = element.attributes[attribute].lower()
        macro = next((each.get("name") for each in element.ancestors() if each.local_name == "macrodef"), None)
        if isinstance(use, ElementReached) and use.element.local_name == macro:
            given = next((each for each in use.element.attributes if text == f"@{{{each.lower()}}}"), None)
            if given is None:
                break
            element, attribute = use.element, given
    return element.value_span(attribute)


class TaskPaths(ABC):
    """One run of the check. A dialect says which attributes name inputs."""

    base_property: str
    # The attributes that the patterns of a file set, or of a task that is one, may start from.
    set_folders: tuple[str, ...]

    def __init__(self, context: Context[Project]) -> None:
        self.context = context
        self.host = context.project.sources
        self.outputs = Outputs(self.host, self.host.folder_of(context.project.entry.path))
        self._shapes: dict[Element, Shape | None] = {}
        self._reached: set[Element] = set()
        # Most builds come to an element with the same values.
        self._visits: set[object] = set()
        # File sets that take their patterns from a <patternset>, each with that and with the project's folder.
        self._borrowers: dict[tuple[Element, str], tuple[ElementReached, str]] = {}

    @abstractmethod
    def find_shape(self, element: Element, parent: Shape | None) -> Shape | None:
        """`parent` is absent for a task."""

    @abstractmethod
    def more_inputs(self, event: ElementReached, shape: Shape, base: str) -> Iterator[tuple[str, str, Need]]:
        """Those that the vocabulary does not show: each with its attribute, and the folder that it starts from."""

    def problems(self) -> Iterator[Diagnostic]:
        inputs: list[Input] = []
        stand_ins = None
        for _, trace in self.context.traces():
            inputs += self._inputs(trace)
            if stand_ins is None and trace.events:
                stand_ins = StandIns(trace, trace.events[0].scope)
        if stand_ins:
            inputs += self._unreached_inputs(stand_ins)
            inputs += self._borrowed_inputs(stand_ins)
        misnamed = {each.span: each for each in self._misnamed_outputs(inputs)}
        yield from misnamed.values()
        rest = (each for each in inputs if each.span not in misnamed)
        yield from path_problems(self.context.project, rest, self._all_outputs)

    def _misnamed_outputs(self, inputs: list[Input]) -> Iterator[Diagnostic]:
        finder = Finder(self.host, self.host.folder_of(self.context.project.entry.path))
        for each in {(each.span, each.text, each.base): each for each in inputs}.values():
            if each.need is not Need.OPTIONAL and is_plain_path(each.text, self.host.system):
                path = self.host.absolute(each.text.replace("\\", "/"), each.base)
                if (made := self.outputs.other_spelling(path)) and finder.on_disk(path) != path:
                    yield unlike_output(finder, each, path, made)

    def _unreached_inputs(self, stand_ins: StandIns) -> Iterator[Input]:
        """Less is known of these, so one is reported only if something like it is there."""
        base = stand_ins.value(self.base_property)
        for top in (each.element for each in self.context.project.targets.values() if not each.is_alias):
            if not base or all(each in self._reached or not each.attributes for each in top.walk() if each is not top):
                continue
            for event in stand_ins.within(top):
                if event.element not in self._reached:
                    self._note_folders(event, base)
                    for each in self._of_element(event, base, is_guarded(event.element)):
                        is_needed = each.need in (Need.REQUIRED, Need.EXPECTED)
                        yield each._replace(need=Need.LISTED) if is_needed else each

    def _note_folders(self, event: ElementReached, base: str) -> None:
        """Those that a task fills or cleans, which a trace would have told."""
        makes_its_own = tag_of(event) in ("mkdir", "delete", "echo", "touch", "manifest", "propertyfile")
        for name in ("todir", "destdir", "dest", *(("dir", "file") if makes_its_own else ())):
            if (text := known(event, name)) and is_plain_path(text, self.host.system):
                self.outputs.add_file(self.host.absolute(text.replace("\\", "/"), base), None)

    @cached_property
    def _pattern_sets(self) -> dict[str | None, Element]:
        elements = (each for top in tops_with(self.context.project, "<patternset") for each in top.walk())
        return {each.get("id"): each for each in elements if each.name == "patternset" and each.get("id")}

    def _borrowed_inputs(self, stand_ins: StandIns) -> Iterator[Input]:
        """Several file sets may share the patterns, each of which need fit only one of them."""
        by_place: dict[Span, list[Input]] = {}
        for event, base in list(self._borrowers.values()):
            name = event.element.get("refid")
            holder = self._pattern_sets.get(name) if name else event.element
            for part in stand_ins.within(holder, event.parent) if holder else ():
                for each in self._of_element(part, base, is_guarded(event.element)):
                    by_place.setdefault(each.span, []).append(each)
        for uses in by_place.values():
            if not any(self.host.status(self.host.absolute(each.text.replace("\\", "/"), each.base)) for each in uses):
                yield from uses

    def _all_outputs(self) -> Outputs:
        """With what is written in the targets that the traces skip."""
        for top in (each for document in self.context.project.documents for each in document.elements):
            for element in top.walk():
                around = {each.local_name for each in (element, *element.ancestors())}
                is_claim = bool(around & _TESTS or (around & _PROGRAMS and around.isdisjoint(_CLASS_PATHS)))
                for name, text in element.attributes.items():
                    if (is_claim and name not in _NAME_NO_OUTPUT) or "::exists" in text:
                        self.outputs.add_mention(text)
                    elif name.lower() in ("dest", "destfile", "tofile", "output"):
                        self.outputs.unexpanded.add(text)
        return self.outputs

    def _inputs(self, trace: Trace) -> Iterator[Input]:
        state = State.of(trace)
        # Whether a program or an unknown task has run, and whether another build has. An unread import may hold either.
        has_run_program = has_called = not self.context.project.is_complete
        for event in trace.events:
            if type(event) is FilesChanged:
                self.outputs.add_change(event)
                task = event.parent
                is_wide = event.effect == "write" and self.host.contains(event.path, self.context.project.entry.path)
                if event.effect == "write anywhere" or (is_wide and "" in event.endings):
                    is_call = isinstance(task, ElementReached) and tag_of(task) in _CALLS
                    has_called, has_run_program = True, has_run_program or not is_call
            elif type(event) is ElementReached and event.status != "skip" and event.parameters:
                self._reached.add(event.element)
                base = state.value(self.base_property, event.scope, event.index)
                if base and base.known:
                    may_be_made = has_run_program if tag_of(event) in _CALLS else has_called
                    values = (each for part in _up_to_task(event) for each in part.parameters.values())
                    if (visit := (event.element, base.text, may_be_made, *values)) not in self._visits:
                        self._visits.add(visit)
                        yield from self._of_element(event, base.text, may_be_made)

    def _shape(self, event: ElementReached) -> Shape | None:
        if event.element not in self._shapes:
            shape = None
            for each in reversed(_up_to_task(event)):
                if shape or each.is_task or each.element.name in _SETS:
                    shape = self.find_shape(each.element, shape)
            self._shapes[event.element] = shape
        return self._shapes[event.element]

    def _of_element(self, event: ElementReached, base: str, may_be_made: bool) -> Iterator[Input]:
        chain, shape = _up_to_task(event), self._shape(event)
        task = chain[-1]
        # The tasks in the macro's body show what becomes of the paths.
        if event.is_task and event.element in self._reached and self.is_macro(event.element):
            return
        if tag_of(task) in _TESTS | _PROGRAMS or self._shape(task) is None:
            for name, value in event.parameters.items():
                field = shape and shape.attribute(name)
                is_input = name in _NAME_NO_OUTPUT or (field and (field.access == "read" or field.type == "path"))
                if tag_of(task) in _TESTS or not (is_input or any(tag_of(each) in _CLASS_PATHS for each in chain)):
                    self.outputs.add_mention(value.text)
        if shape is None:
            # Whatever a custom task does with a path, it does not mean a file that differs only in letter case.
            paths = ((name, it.text) for name, it in event.parameters.items() if it.known and "/" in it.text)
            for name, text in paths if event.is_task else ():
                yield Input(source_of(event, name), text, base, event.element, Need.OPTIONAL, "")
            return
        if tag_of(event) == "patternset" and (folder := self.folder_of_set(event.parent, base)):
            self._borrowers[event.element, folder] = event, base
        found = {name: (start, need) for name, start, need in self.more_inputs(event, shape, base)}
        for name, value in event.parameters.items():
            field = shape.attribute(name)
            if field and field.access == "write" and value.known and is_plain_path(value.text, self.host.system):
                if field.name.lower() not in _FOLDERS_WRITTEN:
                    self.outputs.add_file(self.host.absolute(value.text.replace("\\", "/"), base), task.element)
            elif value.known and (name.lower() in found or (field and field.access == "read")):
                start, need = found.get(name.lower(), (base, Need.REQUIRED))
                outcome = f"<{task.element.name}> fails without it." if need is Need.REQUIRED else _LEFT_OUT
                if tag_of(event) == "exec":
                    outcome = "The program cannot be started."
                elif "id" in task.element.attributes and need is Need.REQUIRED:
                    outcome = "A task that uses this fails."
                if tag_of(event) == "exclude" or name.lower() == "excludes":
                    need, outcome = Need.DISPENSABLE, "This excludes nothing."
                elif _is_tolerant(event):
                    need = Need.OPTIONAL
                is_list = name.lower() in ("includes", "excludes", "files")
                separators = ", " if is_list else ":;" if field and field.type == "path" else ""
                for text, span in _entries(event, name, value.text, separators):
                    text = self.completed(event, name.lower(), text)
                    is_excused = may_be_made and (
                        is_guarded(event.element) or not self._lies_among_sources(text, start)
                    )
                    yield Input(span, text, start, task.element, need, outcome, is_excused)

    @cached_property
    def _ignores_outputs(self) -> bool:
        root = repository.root_of(self.host, self.host.folder_of(self.context.project.entry.path))
        return root is not None and self.host.is_file(self.host.absolute(".gitignore", root))

    def _lies_among_sources(self, text: str, start: str) -> bool:
        """A program seldom writes there, and git would be told to ignore what it wrote."""
        if not is_plain_path(text, self.host.system):
            return False
        folder = self.host.folder_of(self.host.absolute(text.replace("\\", "/"), start))
        names = [each.name for each in self.host.entries(folder)]
        # A build puts its results beside itself.
        has_build = any(each == "build.xml" or each.endswith(".build") for each in names)
        is_kept = len(names) >= (1 if self._ignores_outputs else _MANY_FILES)
        return is_kept and not has_build and not self.host.contains(folder, self.context.project.entry.path)

    def completed(self, event: ElementReached, attribute: str, text: str) -> str:
        """The path that an entry stands for. Of a pattern, that is the folders before its first wildcard."""
        return before_wildcard(text) if attribute in ("name", "includes", "excludes") else text

    def folder_of_set(self, event: Event | None, base: str) -> str | None:
        """Of a file set on the disk whose patterns heed letter case."""
        if not isinstance(event, ElementReached) or not (shape := self._shape(event)):
            return None
        given = {name.lower() for name in event.element.attributes}
        name = next((each for each in self.set_folders if shape.attribute(each)), None)
        has_more_folders = any(each.name == "src" for each in event.element.children)
        if name is None or has_more_folders or given & {"casesensitive", "src", "refid"}:
            return None
        text = known(event, name) if name in given else self.default_folder()
        if not text or not is_plain_path(text, self.host.system):
            return None
        folder = self.host.absolute(text.replace("\\", "/"), base)
        return folder if self.host.is_folder(folder) else None

    def is_macro(self, task: Element) -> bool:
        return False

    def default_folder(self) -> str | None:
        """Of a file set that names none."""
        return None


def _up_to_task(event: ElementReached) -> list[ElementReached]:
    chain = [event]
    while not chain[-1].is_task and isinstance(parent := chain[-1].parent, ElementReached):
        chain.append(parent)
    return chain


def _is_tolerant(event: ElementReached) -> bool:
    for each in (event, *event.ancestors()):
        if isinstance(each, ElementReached):
            for name, value in each.parameters.items():
                wanted = _TOLERANT.get(name.lower())
                if wanted is not None and (value.unknown or (value.text.lower() in ("true", "yes", "on")) is wanted):
                    return True
    around = (event.element, *event.element.ancestors())
    return any(each.local_name.lower() in _NEEDS_NOTHING for each in around) or (
        not event.is_task and not {"if", "unless"}.isdisjoint(event.element.attributes)
    )


def _entries(event: ElementReached, attribute: str, expanded: str, separators: str) -> Iterator[tuple[str, Span]]:
    """Each with its own span if it is written out, and else with that of the whole value."""
    whole, value = source_of(event, attribute), event.element.value(attribute)
    if not separators:
        yield expanded, whole
        return
    written = list(value.split(separators)) if value and value.whole == whole else []
    drive = r"(?:[A-Za-z]:(?=[\\/]))?" * (":" in separators)
    texts = re.findall(rf"{drive}[^{separators}]+", expanded)
    for index, text in enumerate(texts):
        yield text.strip(), written[index][1] if len(written) == len(texts) else whole
