"""The state of one project while it runs, and what its expressions see of that."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import Any, NamedTuple

from targetlens.dialects.nant.data import catalog
from targetlens.dialects.nant.expressions import functions, paths
from targetlens.dialects.nant.expressions.evaluator import Evaluator, ExpressionError
from targetlens.dialects.nant.expressions.values import Value, quoted
from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.simulation.properties import BUILT_IN, FRAMEWORK, Properties, Property, agreed
from targetlens.dialects.nant.simulation.recording import BuildScope, Recorder
from targetlens.dialects.nant.simulation.run import BuildError, Run, Table
from targetlens.limits import LimitError
from targetlens.model import Code, Target
from targetlens.model.dialect import Sources
from targetlens.model.trace import Event, Scope
from targetlens.model.unknown import Unknown
from targetlens.spelling import suggestion
from targetlens.syntax import Document, Element

_NOT_RECORDED = nullcontext()
_MACHINE = {
    "environment": "the environment",
    "platform": "the platform",
    "framework": "the installed frameworks",
    "datetime": "the clock",
    "task": "the installed tasks",
}


class Dependency(NamedTuple):
    """`written` is the entry of `depends`, at `start`, that gave the name."""

    name: str | Unknown
    written: str
    start: int


class ParsedTarget(NamedTuple):
    target: Target
    dependencies: list[Dependency]
    description: str


def _merge_executed(states: list[bool | Unknown | None], cause: Unknown) -> bool | Unknown | None:
    state = agreed([False if state is None else state for state in states], cause)
    return None if state is False else state


class Build(Evaluator):
    """`given` are the properties that its steps are said to have. `depth` is that of the next step."""

    def __init__(self, run: Run, sources: Sources, entry: Document, given: Mapping[str, str], depth: int = 0) -> None:
        super().__init__(sources)
        self.run = run
        self.sources = sources
        self.entry = entry
        self.given = given
        self._scope = BuildScope(run.trace, entry.path, given)
        self._recorder: Recorder | None = None
        self.depth = depth
        attributes = entry.root.attributes if entry.root else {}
        self.default = attributes.get("default", "")
        folder = sources.folder_of(entry.path)
        self.base_folder = paths.full_path(sources, attributes.get("basedir", ""), folder) or folder
        self.documents: dict[str, Document] = {sources.key(entry.path): entry}
        self.definitions: dict[str, ParsedTarget] = {}
        # Why there may be more targets than are known.
        self.gap: Unknown | None = None
        self.executed: Table[bool | Unknown] = Table(_merge_executed)
        self.current_target: str | None = None
        self.properties = Properties(run)
        self._own_doubts_from = len(run.doubts)
        self._being_read: dict[str, None] = {}
        self._about_project = {
            "project::get-name": attributes.get("name", ""),
            "project::get-default-target": self.default,
            "project::get-base-directory": self.base_folder,
            "project::get-buildfile-path": entry.path,
            "project::get-buildfile-uri": paths.file_uri(entry.path),
        }
        self._set_built_in()

    def _set_built_in(self) -> None:
        entries, about = self.properties.table.entries, self._about_project
        for name in BUILT_IN:
            what = "the platform" if name.startswith("nant.platform") else "the installed NAnt"
            is_framework = name.startswith(FRAMEWORK)
            entries[name] = Property(Unknown("the target framework" if is_framework else what), not is_framework)
        entries["nant.project.name"] = Property(about["project::get-name"], True)
        entries["nant.project.default"] = Property(self.default, True)
        entries["nant.project.buildfile"] = Property(about["project::get-buildfile-uri"], True)
        entries["nant.project.basedir"] = Property(self.base_folder)

    @property
    def own_doubt(self) -> Unknown | None:
        """Why this build may not come here even if it is started."""
        return self.run.doubts[-1] if len(self.run.doubts) > self._own_doubts_from else None

    def begin(self) -> None:
        """It has all the properties that it starts with."""
        if self.run.trace.is_detailed:
            root = self.entry.root.span if self.entry.root else self.entry.span(0, 0)
            self.properties.listener = self._recorder = Recorder(self.run, self._scope, self.properties, root)
            self.properties.table.on_carry = self._recorder.changed

    @property
    def recorder(self) -> Recorder | None:
        return self._recorder if self.run.trace.is_detailed else None

    @property
    def scope(self) -> Scope:
        return self._recorder.scope if self._recorder else self._scope

    def reaching(
        self, element: Element, is_task: bool = False, parent: Event | None = None
    ) -> AbstractContextManager[Event | None]:
        """What happens meanwhile is the doing of this element."""
        return recorder.reaching(element, is_task, parent) if (recorder := self.recorder) else _NOT_RECORDED

    def record_rest(self, element: Element, attributes: Iterable[str | None]) -> None:
        """Expands, for the trace alone, what the simulation has no use for. That must not change the plan."""
        run = self.run
        kept, run.guards = (run.guards, run.work_left), []
        for name in attributes:
            written = element.attributes[name] if name else element.text
            if recorder := self.recorder:
                recorder.parameter(element, name, written, Unknown("an expansion that fails"))
                with suppress(BuildError, LimitError):
                    self.text(element, name, written)
        run.guards, run.work_left = kept

    def close(self) -> None:
        self.executed.is_closed = self.properties.table.is_closed = True

    def text(self, element: Element, attribute: str | None, written: str, start: int = 0) -> str | Unknown:
        """Expand what is written at `start` in an attribute, or in the element's text."""
        recorder = self.recorder
        if "$" not in written:
            if recorder:
                recorder.parameter(element, attribute, written)
            return written
        shown: list[str] | None = [] if recorder else None
        try:
            value = self.expand(written, shown)
        except ExpressionError as error:
            span = grammar.span_in(element, attribute, start + error.start, start + error.end)
            raise BuildError(grammar.error(span, error.code, error.message), missing=error.missing) from None
        if recorder:
            recorder.parameter(element, attribute, "".join(shown or ()), value if isinstance(value, Unknown) else None)
        if isinstance(value, Unknown):
            self.run.may_fail(value)
        return value

    def try_text(self, written: str) -> str | Unknown:
        """Unknown if it cannot be expanded now."""
        try:
            return self.expand(written)
        except ExpressionError:
            return Unknown(f"the value of {quoted(written)}")

    def read(self, name: str) -> str | Unknown:
        found = self._existing(name)
        if not found.is_dynamic or isinstance(found.value, Unknown):
            if recorder := self.recorder:
                recorder.read(name, found)
            return found.value if found.absence is None else found.absence
        if name in self._being_read:
            names = list(self._being_read)
            loop = " → ".join([*names[names.index(name) :], name])
            raise ExpressionError(f"Dynamic properties refer to each other in a loop: {loop}.")
        self._being_read[name] = None
        try:
            value = self.expand(found.value)
        except ExpressionError as error:
            if len(self._being_read) > 1:
                raise
            message = f"In the dynamic property '{name}': {error.message}"
            raise ExpressionError(message, code=error.code, missing=error.missing) from None
        finally:
            del self._being_read[name]
        if recorder := self.recorder:
            recorder.read_dynamic(name, found._replace(value=value, is_dynamic=False))
        return value if found.absence is None else found.absence

    def _existing(self, name: str) -> Property:
        found = self.properties.get(name)
        if found is None:
            if recorder := self.recorder:
                recorder.read(name, None)
            self.spend(len(self.properties.table.entries) >> 4)
            message = f"The property {quoted(name)} is not set.{suggestion(name, self.properties.table.entries)}"
            raise ExpressionError(message, code=Code.UNDEFINED_PROPERTY, missing=name)
        return found

    def target_exists(self, name: str) -> bool | Unknown:
        return name in self.definitions or (False if self.gap is None else self.gap)

    def ask(self, function: catalog.Function, arguments: list[Any]) -> Value:
        family, _, verb = function.name.partition("::")
        answer: Value | None = self._about_project.get(function.name)
        if family == "property":
            answer = self._about_property(verb, *arguments)
        elif family == "target":
            answer = self._about_target(verb, *arguments)
        elif function.name == "framework::get-target-framework":
            answer = self.read(FRAMEWORK)
        elif function.name == "directory::get-current-directory":
            self.run.reads_working_folder = True
            answer = self.run.working_folder
        elif function.name == "task::exists" and (shape := catalog.statement(arguments[0])) and shape.is_exact:
            answer = True
        elif family in ("path", "file", "directory") and arguments:
            answer = self._about_path(function.name, arguments[0])
        if answer is not None:
            return answer
        shown = ", ".join(quoted(each) if isinstance(each, str) else "…" for each in arguments)
        call = f"{function.name}({shown})"
        return Unknown(f"{_MACHINE[family]}, through {call}" if family in _MACHINE else f"the result of {call}")

    def _about_property(self, verb: str, name: str) -> Value:
        if verb == "exists":
            return self.properties.exists(name)
        if verb == "get-value":
            return self.read(name)
        found = self._existing(name)
        if found.absence is not None:
            return found.absence
        return found.is_readonly if verb == "is-readonly" else found.is_dynamic

    def _about_target(self, verb: str, name: str = "") -> Value:
        if verb == "get-current-target":
            if self.current_target is None:
                raise ValueError("no target is running")
            return self.current_target
        exists = self.target_exists(name)
        if verb == "exists" or isinstance(exists, Unknown):
            return exists
        if not exists:
            raise ValueError(f"there is no target named {quoted(name)}")
        return self.executed.entries.get(name, False)

    def _about_path(self, function: str, written: str) -> Value | None:
        host = self.sources
        path = paths.full_path(host, written, self.base_folder)
        if path is None:
            return None
        ending = host.paths.sep if written.endswith(("/", host.paths.sep)) and host.name_of(path) else ""
        if function in ("file::exists", "directory::exists"):
            is_folder = function == "directory::exists"
            change = self.run.changes.affecting(path, is_file=not is_folder)
            if change is not None:
                return Unknown(f"whether {quoted(written)} exists after {change.reason}")
            return host.is_folder(path) if is_folder else not ending and host.is_file(path)
        if function == "path::get-full-path":
            return written if functions.path_root(host, written) else path + ending
        if function == "directory::get-parent-directory":
            return host.folder_of(path) if host.name_of(path) else ""
        if function == "directory::get-directory-root":
            return functions.path_root(host, path)
        # A name that leads upwards starts from the working folder, not the base directory.
        if function == "directory::get-name" and host.name_of(host.paths.normpath(written)) not in ("", ".", ".."):
            return host.name_of(path)
        return None

    def may_have_more_functions(self) -> bool:
        return self.run.is_extended or self.gap is not None

    def spend(self, work: int) -> None:
        self.run.spend(work)

    def note_possible(self, error: ExpressionError) -> None:
        self.run.may_fail(Unknown("whether an expression can be evaluated"))
