"""The state of a build that is being followed without running it."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import nullcontext
from typing import NamedTuple

from targetlens import limits
from targetlens.dialects.ant.expressions.values import (
    ExpansionError,
    Private,
    Text,
    Truth,
    Unsure,
    expand,
    is_true,
    transform,
)
from targetlens.dialects.ant.loading.jvm import system_properties
from targetlens.dialects.ant.loading.macros import Defined
from targetlens.dialects.ant.loading.outline import Outline, error
from targetlens.dialects.ant.loading.table import AntTarget, LoadStep, Table
from targetlens.dialects.ant.loading.tasks import Task
from targetlens.dialects.ant.simulation.files import Files
from targetlens.dialects.ant.simulation.properties import Properties
from targetlens.dialects.ant.simulation.recording import BuildScope, Recorder
from targetlens.model import Code, Diagnostic, Link, Related, Severity
from targetlens.model.dialect import Sources
from targetlens.model.trace import ElementReached, StepRevised, Trace
from targetlens.simulation.trampoline import Routine
from targetlens.syntax import Document, Span, XmlPolicy

POLICY = XmlPolicy()
# A task costs one unit, and so do this many characters of a value.
_CHARACTERS_PER_UNIT = 200
# No XML file can hold this character, so no property of the user's begins with it.
_STASHED = "\0"


class BuildError(Exception):
    """Ant would stop here."""

    def __init__(self, span: Span, code: Code, message: str, related: Sequence[Related] = ()) -> None:
        self.diagnostic = Diagnostic(span, Severity.ERROR, code, message, related)
        # The load fails on this machine, but the build file is not to blame.
        self.is_for_now = False
        # The task that fails, in a detailed trace.
        self.event: ElementReached | None = None

    def for_now(self) -> BuildError:
        self.is_for_now = True
        return self

    @classmethod
    def of(cls, problem: Diagnostic) -> BuildError:
        failure = cls(problem.span, problem.code, problem.message, problem.related)
        failure.diagnostic = failure.diagnostic._replace(fixes=problem.fixes)
        return failure


class ExhaustedError(Exception):
    """A limit was passed. Unlike a `BuildError`, nothing in the build can catch it."""

    def __init__(self, span: Span, cause: limits.LimitError) -> None:
        self.diagnostic = error(span, Code.LIMIT, f"The build is not followed further: {cause}.")


class Library:
    """What all the loads of one project and of those that it calls can share."""

    def __init__(
        self,
        sources: Sources,
        properties: Mapping[str, str],
        is_usual_ant: bool,
        start_other: Callable[[Build, Task, bool], Routine[None] | None],
    ) -> None:
        self.sources = sources
        # Starts a task that the interpreter does not know itself.
        self.start_other = start_other
        self.properties = properties
        self.shown_properties = {name: value for name, value in properties.items() if not isinstance(value, Private)}
        self.system = system_properties(sources)
        self.is_usual_ant = is_usual_ant
        # Each jar's names, and the places that its manifest adds to a class path.
        self.jars: dict[str, tuple[frozenset[str], list[Text]]] = {}
        self.java_index: bytes | None = None
        self.outlines: dict[Document, Outline] = {}
        self.tables: dict[tuple[tuple[LoadStep, ...], bool], Table] = {}


class Run:
    """One start of Ant: what its projects have in common."""

    def __init__(self, library: Library, trace: Trace) -> None:
        self.library = library
        self.trace = trace
        self.changes = Files(library.sources, trace)
        # What decides whether the present task is reached at all, outermost first.
        self.doubts: list[Unsure] = []
        # The calls and macros that are under way, each with the number of doubts at its start.
        self.active: dict[Hashable, int] = {}
        self.stash: list[Unsure] = []
        self.files_read: set[str] = set()
        # The classes and resources that tasks were defined from, in lower case, and what is known of their state.
        self.libraries: set[str] = set()
        # Whether anything may have been defined in a namespace.
        self.may_have_antlibs = False
        self.work = self.calls = self.nesting = self.scanned = 0

    def write_anywhere(self, task: str) -> None:
        self.changes.write_anywhere(Unsure(f"the files that {task} may write"))

    def charge(self, units: int) -> None:
        self.work += units
        if self.work > limits.TASKS:
            raise limits.LimitError(f"its tasks, macros and values come to more than {limits.TASKS:,} steps")

    def charge_text(self, value: Text) -> None:
        text = value if isinstance(value, str) else value.likely or ""
        if len(text) > _CHARACTERS_PER_UNIT:
            self.charge(len(text) // _CHARACTERS_PER_UNIT)

    def outline(self, document: Document) -> Outline:
        outlines = self.library.outlines
        if document not in outlines:
            outlines[document] = Outline(document, self.library.sources, self.charge)
        return outlines[document]


# A task with the attribute that names a property, or the span of the name.
Place = tuple[Task, str] | Span


class Setting(NamedTuple):
    """An attempt to set a property."""

    name: str
    place: Place
    value: Text | None
    has_won: bool
    overwrites: bool = False


class Prefix(NamedTuple):
    """What goes before each key of a properties file, and whether also before the names that its values read."""

    text: str
    is_for_values: bool


class LoadRecord:
    """What the editor wants to know of the entry file's load."""

    def __init__(self) -> None:
        self.documents: dict[Document, None] = {}
        self.problems: list[Diagnostic] = []
        self.links: list[Link] = []
        self.settings: list[Setting] = []
        # The prefixes under which each properties file was read.
        self.prefixes: dict[Document, list[Prefix]] = {}
        # Each <bindtargets> with its expanded point and list.
        self.bindings: list[tuple[Task, Text, Text]] = []
        self.is_complete = True
        # Other properties, or files made meanwhile, could bring in other targets.
        self.has_variable_imports = False
        # An import was passed over under a condition or found no file, or a custom task ran while loading.
        self.may_gain_targets = False

    def add_properties_file(self, document: Document, prefix: Prefix) -> None:
        self.documents[document] = None
        if prefix not in self.prefixes.setdefault(document, []):
            self.prefixes[document].append(prefix)


class Build:
    """One project in Ant's sense: an entry file, loaded with some properties."""

    def __init__(
        self,
        run: Run,
        entry: Document,
        properties: Properties,
        caller: Build | None = None,
        scope: BuildScope | None = None,
    ) -> None:
        """`scope` is that of the events which the trace already has of this build."""
        self.run = run
        self.host = run.library.sources
        self.entry = entry
        self.properties = properties
        self.basedir: Text = self.host.folder_of(entry.path)
        self.default = ""
        self.defined: dict[str, Defined] = dict(caller.defined) if caller else {}
        self.ids: dict[str, Task] = {}
        self.scope = scope or BuildScope(run.trace, entry.path, run.library.shown_properties)
        self._recorder: Recorder | None = None
        if run.trace.is_detailed:
            root = entry.root.name_span if entry.root else entry.span(0, 0)
            self._recorder = Recorder(run.trace, self.scope, properties, self.lookup, root)
            if scope:
                properties.listener = self._recorder
        self.depth: int = caller.depth + 1 if caller else 0
        self.holder: AntTarget | None = None
        self.record: LoadRecord | None = None
        # The rest is about loading.
        self.events: list[LoadStep] = []
        self.undefined_uses: dict[str, Task] = {}
        self.begun: set[str] = set()
        self.open_files: dict[str, int] = {}
        self.prefix: str | None = None
        self.separator = "."
        self.last_name = ""
        # The first reason to stop, after how many events of loading and of the trace it came.
        self.stop: tuple[int, int, Diagnostic] | None = None
        # An import that Ant may be able to follow, though we cannot.
        self.gap: Unsure | None = None
        self.outer_doubts = len(run.doubts)
        self.outer_writers = run.changes.anywhere_count
        self._table: Table | None = None

    @property
    def recorder(self) -> Recorder | None:
        return self._recorder if self.run.trace.is_detailed else None

    def fork(self, trace: Trace | None = None) -> Build:
        """A loaded build, to run targets in while this one stays as it is."""
        run = Run(self.run.library, trace or Trace())
        run.changes, run.stash = self.run.changes.copy(run.trace), list(self.run.stash)
        run.files_read, run.libraries = set(self.run.files_read), set(self.run.libraries)
        run.may_have_antlibs = self.run.may_have_antlibs
        twin = Build(run, self.entry, self.properties.copy(), scope=self.scope if run.trace.borrowed else None)
        twin.basedir, twin.default, twin.defined, twin.ids = self.basedir, self.default, {**self.defined}, {**self.ids}
        twin.events, twin.stop, twin.gap = self.events, self.stop, self.gap
        return twin

    @property
    def table(self) -> Table:
        """Only once loading is over."""
        if self._table is None:
            tables, key = self.run.library.tables, (tuple(self.events), self.gap is None)
            if key not in tables:
                tables[key] = Table(*key)
            self._table = tables[key]
        return self._table

    def failure(self) -> Diagnostic | None:
        """Why the load failed, if it did. Steps that came after that point are dropped."""
        structural = self.table.failure
        if self.stop and not (structural and structural[0] < self.stop[0]):
            for entered in self.run.trace.steps(self.stop[1]):
                self.run.trace.add(StepRevised(entered, None))
            return self.stop[2]
        return structural[1] if structural else None

    def halt(self, reason: Diagnostic) -> bool:
        """Note that Ant's load ends here, if it gets here. Returns whether it is certain to."""
        is_certain = len(self.run.doubts) == self.outer_doubts
        if is_certain and self.stop is None:
            self.stop = len(self.events), len(self.run.trace.events), reason
        return is_certain

    def report(self, problem: Diagnostic) -> None:
        """Notes a problem while loading, and goes on so that the editor can show the next one too."""
        if problem.severity is Severity.ERROR and not self.halt(problem):
            problem = problem._replace(severity=Severity.WARNING)
        if self.record and problem.code != Code.BUILD_FAILS:
            self.record.problems.append(problem)

    def fail_for_now(self, problem: Diagnostic) -> None:
        """Ant cannot load as things stand, but other properties or files would let it."""
        self.halt(problem)
        self.report(problem._replace(severity=Severity.WARNING))

    def leave_unresolved(self, span: Span, message: str) -> None:
        self.report(Diagnostic(span, Severity.INFORMATION, Code.UNRESOLVED_IMPORT, message))
        if self.record:
            self.record.is_complete = False

    def define(self, name: str, value: Text, place: Place) -> None:
        with self.recorder.assigning() if self.recorder else nullcontext():
            has_won = self.properties.define(name, value)
        self.note(Setting(name, place, value, has_won))

    def overwrite(self, name: str, value: Text | None, place: Place) -> None:
        with self.recorder.assigning() if self.recorder else nullcontext():
            has_won = self.properties.overwrite(name, value)
        self.note(Setting(name, place, value, has_won, overwrites=True))

    def note(self, setting: Setting) -> None:
        name, place, value, has_won, overwrites = setting
        if self.record and (value is not None or not overwrites):
            self.record.settings.append(setting)
        if self.recorder:
            self.recorder.assigned(name, place if isinstance(place, Span) else place[0].span(place[1]), value, has_won)

    # Attributes

    def lookup(self, name: str) -> Text | None:
        if name.startswith((_STASHED, "toString:", "ant.refid:")):
            index = name[1:]
            is_stashed = index.isdecimal() and len(index) < 10 and int(index) < len(self.run.stash)
            return self.run.stash[int(index)] if is_stashed else Unsure(f"the text of '{name.partition(':')[2]}'")
        return self.properties.read(name)

    def expand(self, text: str, task: Task, attribute: str | None = None) -> Text:
        if "$" not in text:
            return text
        try:
            value = expand(text, self.lookup)
        except ExpansionError as problem:
            raise BuildError(task.span(attribute), Code.INVALID_EXPRESSION, str(problem)) from None
        self.run.charge_text(value)
        return value

    def as_argument(self, value: Text) -> str:
        """Text that expands to the value, to fill into a macro."""
        if isinstance(value, str):
            return value
        self.run.stash.append(value)
        return f"${{{_STASHED}{len(self.run.stash) - 1}}}"

    def get(self, task: Task, attribute: str) -> Text | None:
        text = task.attributes.get(attribute)
        return None if text is None else self.expand(text, task, attribute)

    def text(self, task: Task, attribute: str, default: str = "") -> Text:
        return self.expand(task.attributes.get(attribute, default), task, attribute)

    def require(self, task: Task, attribute: str) -> Text:
        if attribute not in task.attributes:
            raise BuildError(task.span(), Code.INVALID_ATTRIBUTE, f"{task.label} needs the attribute '{attribute}'.")
        return self.text(task, attribute)

    def flag(self, task: Task, attribute: str, default: bool = False) -> Truth:
        value = self.get(task, attribute)
        return default if value is None else value if isinstance(value, Unsure) else is_true(value)

    def path(self, task: Task, attribute: str, base: Text | None = None) -> Text | None:
        value = self.get(task, attribute)
        return None if value is None else self.resolve(value, base)

    def resolve(self, path: Text, base: Text | None = None) -> Text:
        """The full path, from `base` or else the project's basedir."""
        if isinstance(path, Unsure) and path.temporary_in is not None:
            return path
        base = self.basedir if base is None else base
        if isinstance(path, str) and self.host.paths.isabs(path):
            base = self.host.folder_of(self.entry.path)
        if isinstance(base, Unsure):
            guess = None if base.likely is None else self.resolve(path, base.likely)
            return Unsure(base.reason, likely=guess.likely if isinstance(guess, Unsure) else guess)
        folder = base
        kind = Private if isinstance(folder, Private) else str
        # Ant takes either slash for a separator on every system.
        return transform(path, lambda text: kind(self.host.absolute(text.replace("\\", "/"), folder)))

    def where(self, task: Task) -> str:
        """A task and its place, for a reason."""
        if self.holder:
            return f"{task.label} in '{self.holder.name}'"
        return f"{task.label} at the top of {self.host.name_of(task.element.document.path)}"

    def allows(self, task: Task) -> Truth:
        """The verdict of the attributes in the namespaces ant:if and ant:unless."""
        verdict: Truth = True
        for key in task.attributes if task.is_guarded else ():
            kind, _, test = key.partition(":")
            if test:
                if test not in ("set", "true", "blank"):
                    message = f"Ant has no test '{key}'. There are 'set', 'true' and 'blank'."
                    raise BuildError(task.span(key), Code.INVALID_ATTRIBUTE, message)
                value = self.text(task, key)
                holds: Truth
                if isinstance(value, Unsure):
                    holds = value
                else:
                    holds = (
                        self.properties.has(value) if test == "set" else is_true(value) if test == "true" else not value
                    )
                if isinstance(holds, Unsure):
                    verdict = holds
                elif holds != (kind == "if"):
                    return False
        return verdict
