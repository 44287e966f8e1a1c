"""One build from its first task to its handler, and the tasks that steer it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from targetlens.dialects.nant.data import catalog
from targetlens.dialects.nant.expressions import paths
from targetlens.dialects.nant.expressions.evaluator import ExpressionError
from targetlens.dialects.nant.expressions.values import quoted
from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.simulation import reading, unmodelled
from targetlens.dialects.nant.simulation.blocks import Blocks
from targetlens.dialects.nant.simulation.build import Build
from targetlens.dialects.nant.simulation.loading import Loader, LoadLog, open_document
from targetlens.dialects.nant.simulation.ordering import Demand, Scheduler
from targetlens.dialects.nant.simulation.properties import FRAMEWORK, Property, merge
from targetlens.dialects.nant.simulation.reading import Settings, flag
from targetlens.dialects.nant.simulation.run import TASK_WORK, BuildError
from targetlens.model import Code
from targetlens.model.project import syntax_problems
from targetlens.model.trace import Event, Scope, TargetEntered, TargetRequested
from targetlens.model.unknown import Unknown
from targetlens.simulation.sorting import spell_cycle
from targetlens.simulation.trampoline import Routine, within
from targetlens.syntax import Element, Span
from targetlens.vocabulary import Shape

_NOT_INHERITED = ("nant.project.name", "nant.project.default", "nant.project.basedir", "nant.project.buildfile")


class _Override(NamedTuple):
    """A <property> that <nant> passes on."""

    element: Element
    verdict: bool | Unknown
    settings: Settings
    event: Event | None


class Interpreter:
    def __init__(self, build: Build, log: LoadLog | None = None) -> None:
        self.build = build
        self._log = log
        self._loader = Loader(build, self._run_children, log)
        self._scheduler = Scheduler(build, self._run_children)
        # The name that the running body runs under, which for a copy of the wild target is not its own.
        self._owner: str | None = None
        blocks = Blocks(build, self._run_children)
        # Each checks what `failonerror` does not cover, and returns the rest as a routine.
        self._tasks: dict[str, Callable[[Element, Settings], Routine[None]]] = {
            "property": self._property,
            "call": self._call,
            "include": self._include,
            "nant": self._nant,
            "fail": self._fail,
            "if": blocks.conditional,
            "ifnot": blocks.conditional,
            "choose": blocks.choose,
            "foreach": blocks.loop,
            "trycatch": blocks.trycatch,
        }

    def load(self) -> Routine[None]:
        entry = self.build.entry
        if entry.root is not None and entry.root.local_name != "project" and not entry.problems:
            message = f"The root of a build file must be <project>, not <{entry.root.name}>."
            problem = grammar.error(entry.root.name_span, Code.INVALID_ELEMENT, message)
            self._loader.report(BuildError(problem._replace(depends_on_importer=True)))
        return self._loader.load(entry)

    def include(self, element: Element, path: str) -> Routine[None]:
        return self._loader.include(element, path)

    def main(self, request: Sequence[str], demand: Demand) -> Routine[None]:
        build, root = self.build, self.build.entry.root
        if problems := syntax_problems(build.entry):
            raise BuildError(problems[0])
        loading = self.load()
        failure = None
        try:
            yield loading
            if not request and build.default and root:
                reason = f"default target, {demand.reason}" if build.depth else "default target"
                request, demand = [build.default], Demand(reason, root.value_span("default"))
            for name in request:
                yield self._scheduler.execute(name, False, demand)
        except BuildError as raised:
            failure = raised
        yield build.run.guarded(self._run_handler(grammar.HANDLERS[failure is not None], demand.span))
        if failure is not None:
            raise failure

    def _run_handler(self, handler: str, span: Span) -> Routine[None]:
        build = self.build
        found = build.properties.table.entries.get(handler)
        if found is None:
            return
        try:
            name = build.expand(found.value) if found.is_dynamic and isinstance(found.value, str) else found.value
        except ExpressionError:
            return
        demand = Demand(f"named by {handler}", found.source.value_span("value") if found.source else span)
        if isinstance(name, Unknown):
            yield self._scheduler.execute_unknown(f"${{{handler}}}", name, True, demand)
        elif name:
            routine = self._scheduler.execute(name, True, demand)
            yield routine if found.absence is None else build.run.perhaps(found.absence, routine)

    def _run_children(self, parent: Element) -> Routine[None]:
        build = self.build
        outer = self._owner
        if grammar.is_target(parent):
            self._owner = build.current_target
        parts = ("uptodatefiles", "comparefiles") if parent.name in ("if", "ifnot") else ()
        try:
            for element in grammar.children(parent, build.entry):
                if grammar.is_target(element) or element.name in parts:
                    continue
                build.run.place = element.name_span
                build.spend(TASK_WORK)
                try:
                    with build.reaching(element, is_task=True):
                        self._look_up(element)
                        verdict = reading.condition(build, element)
                        if isinstance(verdict, Unknown):
                            yield build.run.perhaps(verdict, self._run_task(element))
                        elif verdict is True:
                            yield self._run_task(element)
                except BuildError as failure:
                    self._loader.report(failure)
                    self._go_on_after(element, failure.problem.code)
        finally:
            self._owner = outer

    def _go_on_after(self, failed: Element, code: Code) -> None:
        """For the editor: keep one problem from causing others."""
        for element in failed.walk():
            if element.name == "property" and (name := element.get("name")):
                self.build.properties.may_set(name, Unknown(f"the value of '{name}', which cannot be worked out"))
            elif element.name == "include" and "buildfile" in element.attributes and code != Code.CYCLE:
                if code == Code.MISSING_IMPORT:
                    self._loader.leave_gap(element)
                else:
                    self._loader.leave_unresolved(element, "its path or its condition cannot be worked out")

    def _run_task(self, element: Element) -> Routine[None]:
        build = self.build
        shape = catalog.statement(element.name)
        if shape is None:
            settings: Settings = {"failonerror": element.get("failonerror") or "true"}
            routine = self._run_foreign(element)
        else:
            settings = reading.read(build, element, shape)
            if (shape.key == "echo" and "file" not in settings) or not shape.is_task:
                return
            task = self._tasks.get(shape.key)
            routine = task(element, settings) if task else self._unmodelled(element, shape, settings)
        yield routine if flag(settings, "failonerror", True) is True else build.run.guarded(routine)

    def _unmodelled(self, element: Element, shape: Shape | None, settings: Settings) -> Routine[None]:
        unmodelled.allow_for(self.build, self._loader, element, shape, settings)
        yield from ()

    def _look_up(self, element: Element) -> None:
        """NAnt does so before it reads the conditions. Most names that are not built in may be installed beside it."""
        if catalog.statement(element.name):
            return
        if problem := grammar.impossible_task(element):
            raise BuildError(problem)
        if (meant := grammar.intended_task(element.name)) and not self.build.may_have_more_functions():
            raise BuildError(grammar.misspelled_task(element, meant))

    def _run_foreign(self, element: Element) -> Routine[None]:
        """It may run the tasks inside it."""
        if self.build.recorder:
            self._record_foreign(element)
        yield self._unmodelled(element, None, {})
        cause = Unknown(f"what {unmodelled.describe(element)} does")
        for inner in element.walk():
            self.build.spend(1)
            if inner.name in ("call", "nant") and grammar.counts(inner, self.build.entry):
                yield self.build.run.perhaps(cause, self._reach_task(inner))

    def _reach_task(self, element: Element) -> Routine[None]:
        with self.build.reaching(element, is_task=True):
            yield self._run_task(element)

    def _record_foreign(self, task: Element) -> None:
        """What is nested deeper may be tasks, which it may run later or never."""
        self.build.record_rest(task, task.attributes)
        for child in task.children:
            if not catalog.statement(child.name):
                with self.build.reaching(child):
                    self.build.record_rest(child, child.attributes)

    def _fail(self, element: Element, settings: Settings) -> Routine[None]:
        yield from ()
        text = settings.get("message", settings.get("text", ""))
        text = " ".join((text if isinstance(text, str) else element.get("message") or element.text).split())
        message = f"The build fails here: {text[:500]}" if text else "The build fails here."
        raise BuildError(grammar.error(element.name_span, Code.BUILD_FAILS, message))

    def _property(self, element: Element, settings: Settings) -> Routine[None]:
        yield from ()
        self._assign(element, settings, element.attributes["value"])

    def _assign(self, element: Element, settings: Settings, written: str | Unknown) -> None:
        build, name = self.build, settings["name"]
        is_dynamic = flag(settings, "dynamic", False)
        value = written
        if isinstance(is_dynamic, Unknown):
            value = is_dynamic
        elif not is_dynamic and isinstance(written, str):
            value = build.text(element, "value", written)
        if isinstance(name, Unknown):
            self._loader.may_set_any(element.attributes["name"].partition("$")[0], name)
            return
        if message := grammar.property_name_problem(name):
            raise BuildError(grammar.error(element.value_span("name"), Code.INVALID_ATTRIBUTE, message))
        new = Property(value, flag(settings, "readonly", False), is_dynamic is True, None, element)
        if name == FRAMEWORK:
            build.run.may_fail(Unknown("the installed frameworks"))
            build.run.put(build.properties.table, name, Property(value, source=element))
            refusal = ""
            if recorder := build.recorder:
                recorder.assigned(name, new, refusal)
        else:
            refusal = build.properties.assign(name, new, flag(settings, "overwrite", True))
        if self._log:
            self._log.assignments[element] = name, new, refusal

    def _include(self, element: Element, settings: Settings) -> Routine[None]:
        return self._loader.include(element, self._loader.locate(element, settings["buildfile"]))

    def _demand(self, element: Element, attribute: str) -> Demand:
        reason = f"called by '{self._owner}'" if self._owner else "called while the project loads"
        return Demand(reason, element.value_span(attribute))

    def _call(self, element: Element, settings: Settings) -> Routine[None]:
        name, demand = settings["target"], self._demand(element, "target")
        cascades = flag(settings, "cascade", True)
        if isinstance(name, Unknown):
            routine = self._scheduler.execute_unknown(element.attributes["target"], name, cascades, demand)
            return self.build.run.call(routine)
        owner = self._owner if grammar.is_directly_in_target(element) else None
        if name == owner and name in self.build.definitions:
            message = f"{spell_cycle([name, name])} A call cannot name the target that it stands directly in."
            raise BuildError(grammar.error(demand.span, Code.CYCLE, message))
        return self.build.run.call(self._run_call(name, owner, cascades, demand))

    def _run_call(self, name: str, owner: str | None, cascades: bool | Unknown, demand: Demand) -> Routine[None]:
        causes = dict(self._scheduler.order(name, demand.span)) if owner else {}
        if owner and owner != name and owner in causes:
            loop = [owner]
            while holder := causes[loop[-1]]:
                loop.append(holder)
            message = f"{spell_cycle([owner, *reversed(loop)])} A call cannot name a target that depends on its own."
            raise BuildError(grammar.error(demand.span, Code.CYCLE, message))
        yield self._scheduler.execute(name, cascades, demand)

    def _nant(self, element: Element, settings: Settings) -> Routine[None]:
        build, shape = self.build, catalog.shape("property")
        assert shape is not None
        lists = (child for child in grammar.children(element, build.entry) if child.name == "properties")
        overrides = []
        for child in (child for each in lists for child in grammar.children(each, build.entry)):
            if child.name != "property":
                continue
            with build.reaching(child) as event:
                if not isinstance(verdict := reading.condition(build, child), str):
                    try:
                        overrides.append(_Override(child, verdict, reading.read(build, child, shape), event))
                    except BuildError:
                        if verdict is True:
                            raise
        return build.run.call(self._run_nant(element, settings, overrides))

    def _run_nant(self, element: Element, settings: Settings, overrides: list[_Override]) -> Routine[None]:
        build, run = self.build, self.build.run
        demand = self._demand(element, "target")
        demand = demand._replace(reason=f"{demand.reason} through <nant>")
        request, path = settings.get("target", ""), self._find_build_file(element, settings.get("buildfile"))
        if path is None:
            return
        if isinstance(path, Unknown) or isinstance(request, Unknown):
            self._skip_nant(element, next(each for each in (path, request) if isinstance(each, Unknown)), demand)
            return
        if not run.trace.follows_projects and path != build.entry.path and build.sources.is_file(path):
            self._skip_nant(element, Unknown("the build of another file"), demand)
            return
        # A file that starts itself while it loads has no target under way to show the recursion.
        key = path, ""
        if self._owner is None and run.active.get(key, len(run.doubts)) < len(run.doubts):
            self._skip_nant(element, run.doubts[-1], demand)
            return
        document = open_document(build, path, element.value_span("buildfile"))
        build.spend(80 + len(document.elements) + (len(build.properties.table.entries) >> 4))
        inherits = flag(settings, "inheritall", True)
        given = dict(build.given) if inherits is True else {}
        inner = Interpreter(Build(run, build.sources, document, given, build.depth))
        inner._inherit(build, inherits)
        inner.build.begin()
        is_first = key not in run.active
        run.active.setdefault(key, len(run.doubts))
        try:
            for child, verdict, own, event in overrides:
                routine = self._override(inner, child, own, given)
                routine = within(run.trace, event, routine) if event else routine
                yield run.perhaps(verdict, routine) if isinstance(verdict, Unknown) else routine
            try:
                yield inner.main([name.strip() for name in request.split(" ") if name.strip()], demand)
            except BuildError as failure:
                failure.is_nested, failure.missing = True, ""
                raise
        finally:
            inner.build.close()
            if is_first:
                del run.active[key]

    def _find_build_file(self, element: Element, written: str | Unknown | None) -> str | Unknown | None:
        build = self.build
        if written is None:
            has_files = any(child.name == "buildfiles" for child in element.children)
            return Unknown("the files that <buildfiles> finds") if has_files else None
        if isinstance(written, Unknown):
            return written
        path = paths.full_path(build.sources, written, build.base_folder)
        if path is None:
            return Unknown(f"the remote file {quoted(written)}")
        change = None if build.sources.is_file(path) else build.run.changes.affecting(path, is_file=True)
        return path if change is None else Unknown(f"whether {quoted(written)} exists after {change.reason}")

    def _skip_nant(self, element: Element, cause: Unknown, demand: Demand) -> None:
        build = self.build
        written = element.get("target") or ""
        listed = build.try_text(written)
        names = [written] if isinstance(listed, Unknown) else listed.split() or ["(default target)"]
        trace = build.run.trace
        project = build.sources.paths.join(build.base_folder, element.get("buildfile") or "…")
        for name in names:
            scope = Scope(trace, project, {})
            request = trace.add(TargetRequested(trace.current, scope, demand.span, name, demand.reason, build.depth))
            trace.add(TargetEntered(request, "maybe", f"depends on {cause.reason}"))
        build.run.changes.write_anywhere(Unknown(unmodelled.describe(element)))
        build.run.may_fail(cause)

    def _inherit(self, outer: Build, inherits: bool | Unknown) -> None:
        properties, entries = self.build.properties, self.build.properties.table.entries
        entries[FRAMEWORK] = outer.properties.table.entries[FRAMEWORK]
        if inherits is False:
            return
        properties.open_prefixes.update(outer.properties.open_prefixes)
        for name, entry in outer.properties.table.entries.items():
            if name not in _NOT_INHERITED and name not in grammar.HANDLERS:
                doubted = merge([entries.get(name), entry], inherits) if isinstance(inherits, Unknown) else None
                entries[name] = doubted or entry

    def _override(self, inner: Interpreter, element: Element, own: Settings, given: dict[str, str]) -> Routine[None]:
        """NAnt expands the value in this build, and the result once more in the inner one."""
        yield from ()
        written = element.attributes["value"]
        value = written if flag(own, "dynamic", False) is True else self.build.text(element, "value", written)
        inner._assign(element, own, value)
        name = own["name"]
        found = inner.build.properties.get(name) if isinstance(name, str) else None
        if isinstance(name, str) and found and isinstance(found.value, str):
            given[name] = found.value
