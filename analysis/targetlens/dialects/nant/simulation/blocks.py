"""The tasks that decide whether, and how often, the tasks inside them run."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from targetlens.dialects.nant.data import catalog
from targetlens.dialects.nant.expressions.evaluator import ExpressionError
from targetlens.dialects.nant.expressions.values import quoted, read_boolean
from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.simulation import reading
from targetlens.dialects.nant.simulation.build import Build
from targetlens.dialects.nant.simulation.properties import Property
from targetlens.dialects.nant.simulation.reading import Settings
from targetlens.dialects.nant.simulation.run import TASK_WORK, BuildError, Guard
from targetlens.model import Code
from targetlens.model.unknown import Unknown
from targetlens.simulation.trampoline import Routine
from targetlens.syntax import Element, Span

_TRIMMERS: dict[str, Callable[[str], str]] = {"Both": str.strip, "Start": str.lstrip, "End": str.rstrip}


class Blocks:
    """Each public method checks what NAnt checks as it reads the task, and returns the running of it."""

    def __init__(self, build: Build, run_children: Callable[[Element], Routine[None]]) -> None:
        self._build = build
        self._run_children = run_children

    def _child(self, element: Element, name: str) -> Element | None:
        return next((child for child in grammar.children(element, self._build.entry) if child.name == name), None)

    def _read_part(self, part: Element, task: Element) -> Settings:
        """NAnt reads these with their task, before anything in it runs."""
        outer = catalog.shape(task.name)
        shape = outer and catalog.child_shape(outer, part.name)
        assert shape is not None
        with self._build.reaching(part):
            return reading.read(self._build, part, shape)

    def conditional(self, element: Element, settings: Settings) -> Routine[None]:
        has_test = any(settings.get(name, "") != "" for name in (*grammar.IF_TESTS, "uptodatefile"))
        if not has_test and not self._child(element, "uptodatefiles"):
            raise BuildError(grammar.missing_attribute(element, "test"))
        return self._run_conditional(element, settings)

    def _run_conditional(self, element: Element, settings: Settings) -> Routine[None]:
        verdict = self._holds(element, settings)
        if isinstance(verdict, Unknown):
            yield self._build.run.perhaps(verdict, self._run_children(element))
        elif verdict is (element.name == "if"):
            yield self._run_children(element)

    def _holds(self, element: Element, settings: Settings) -> bool | Unknown:
        build = self._build
        verdict = reading.flag(settings, "test", True)
        tests: dict[str, Callable[[str], bool | Unknown]] = {
            "targetexists": build.target_exists,
            "propertyexists": build.properties.exists,
            "propertytrue": lambda name: self._is_true(element, name),
        }
        for attribute, test in tests.items():
            name = settings.get(attribute, "")
            if verdict is False or name == "":
                continue
            try:
                outcome = name if isinstance(name, Unknown) else test(name)
            except BuildError:
                if verdict is True:
                    raise
                continue
            verdict = outcome if verdict is True or outcome is False else verdict
        if verdict is True and ("uptodatefile" in settings or self._child(element, "uptodatefiles")):
            return Unknown("the times of files")
        return verdict

    def _read(self, name: str, span: Span) -> str | Unknown:
        try:
            return self._build.read(name)
        except ExpressionError as error:
            raise BuildError(grammar.error(span, error.code, error.message), missing=error.missing) from None

    def _is_true(self, element: Element, name: str) -> bool | Unknown:
        span = element.value_span("propertytrue")
        text = self._read(name, span)
        verdict = text if isinstance(text, Unknown) else read_boolean(text)
        if verdict is None:
            message = f"The property {quoted(name)} is neither true nor false."
            raise BuildError(grammar.error(span, Code.INVALID_ATTRIBUTE, message))
        return verdict

    def choose(self, element: Element, settings: Settings) -> Routine[None]:
        cases = [
            (child, reading.flag(self._read_part(child, element), "test", True))
            for child in grammar.children(element, self._build.entry)
        ]
        return self._run_first(cases)

    def _run_first(self, cases: Sequence[tuple[Element, bool | Unknown]]) -> Routine[None]:
        doubt = None
        ways: list[Routine[None] | None] = []
        for child, verdict in cases:
            if verdict is not False:
                ways.append(self._run_children(child))
            if verdict is True:
                break
            if doubt is None and isinstance(verdict, Unknown):
                doubt = verdict
        else:
            ways.append(None)
        if doubt is not None:
            yield self._build.run.one_of(doubt, ways)
        elif ways[0] is not None:
            yield ways[0]

    def loop(self, element: Element, settings: Settings) -> Routine[None]:
        listed = settings["property"]
        names = [] if isinstance(listed, Unknown) else listed.split(",")
        for name in names:
            if (found := self._build.properties.get(name)) and found.is_readonly is True:
                message = f"<foreach> cannot set {quoted(name)}, which is read-only."
                raise BuildError(grammar.error(element.value_span("property"), Code.INVALID_ATTRIBUTE, message))
        return self._run_loop(element, settings, names, self._loop_body(element))

    def _loop_body(self, loop: Element) -> Callable[[], Routine[None]]:
        """A <do> is a task of its own, whose conditions are read once, before the first turn."""
        run, part = self._build.run, self._child(loop, "do")
        if part is None:
            return lambda: self._run_children(loop)
        verdict = reading.condition(self._build, part)
        is_fatal = isinstance(verdict, str) or reading.flag(self._read_part(part, loop), "failonerror", True) is True

        def attempt() -> Routine[None]:
            yield self._run_children(part) if is_fatal else run.guarded(self._run_children(part))

        def body() -> Routine[None]:
            if not isinstance(verdict, str):
                yield run.perhaps(verdict, attempt()) if isinstance(verdict, Unknown) else attempt()

        return body

    def _saved(self, name: str, span: Span) -> Property | None:
        """What a block puts back when it ends. Of a dynamic property, that is the value that it has now."""
        found = self._build.properties.get(name)
        return found._replace(value=self._read(name, span)) if found and found.is_dynamic else found

    def _run_loop(
        self, element: Element, settings: Settings, names: list[str], body: Callable[[], Routine[None]]
    ) -> Routine[None]:
        build, properties = self._build, self._build.properties
        before = [self._saved(name, element.value_span("property")) for name in names]
        pieces = self._pieces(element, settings, names)
        if isinstance(listed := settings["property"], Unknown):
            properties.may_set_any("", listed)
        try:
            if isinstance(pieces, Unknown):
                build.run.may_fail(pieces)
                yield self._repeat(pieces, lambda: self._run_turn(element, body, names, pieces))
            else:
                for piece in pieces:
                    yield self._run_turn(element, body, names, piece)
        finally:
            for name, old in zip(names, before, strict=True):
                if old is not None:
                    properties.put(name, old if old.absence is None else old._replace(value=old.absence))

    def _pieces(self, element: Element, settings: Settings, names: list[str]) -> list[str] | Unknown:
        item, source, delimiters, trim = (settings.get(name, "") for name in ("item", "in", "delim", "trim"))
        if isinstance(item, str) and item.strip() != "String":
            return Unknown(f"the {item.strip().lower()}s that <foreach> finds on line {element.name_span.line}")
        if source == "":
            return []
        for value in (item, source, delimiters, trim):
            if isinstance(value, Unknown):
                return value
        assert isinstance(source, str) and isinstance(delimiters, str) and isinstance(trim, str)
        if not delimiters:
            raise BuildError(grammar.missing_attribute(element, "delim"))
        if len(names) > 1:
            message = "A loop over a string sets only one property."
            raise BuildError(grammar.error(element.value_span("property"), Code.INVALID_ATTRIBUTE, message))
        pieces = source.translate(dict.fromkeys(map(ord, delimiters), delimiters[0])).split(delimiters[0])
        self._build.spend(TASK_WORK * len(pieces))
        return [_TRIMMERS.get(trim.strip(), str)(piece) for piece in pieces]

    def _run_turn(
        self, loop: Element, body: Callable[[], Routine[None]], names: list[str], piece: str | Unknown
    ) -> Routine[None]:
        for name in names:
            self._set(name, piece, loop)
        yield body()

    def _set(self, name: str, value: str | Unknown, block: Element) -> None:
        refusal = grammar.property_name_problem(name)
        if not refusal and self._build.properties.assign(name, Property(value, source=block)):
            refusal = f"<{block.name}> cannot set {quoted(name)}, which is read-only."
        if refusal:
            raise BuildError(grammar.error(block.value_span("property"), Code.INVALID_ATTRIBUTE, refusal))

    def _repeat(self, cause: Unknown, turn: Callable[[], Routine[None]]) -> Routine[None]:
        """Any number of turns: go round until a turn changes nothing more, and list each target once."""
        build, run = self._build, self._build.run
        first = len(run.trace.events)
        while True:
            extent = run.changes.extent, len(build.properties.open_prefixes)
            has_changed = yield run.perhaps(cause, turn())
            run.drop_repeated_steps(first)
            if not has_changed and extent == (run.changes.extent, len(build.properties.open_prefixes)):
                return

    def trycatch(self, element: Element, settings: Settings) -> Routine[None]:
        parts = [self._read_part(part, element) for part in grammar.children(element, self._build.entry)]
        return self._run_trycatch(element, next((each["property"] for each in parts if "property" in each), ""))

    def _run_trycatch(self, element: Element, name: str | Unknown) -> Routine[None]:
        attempt, handler, last = (self._child(element, part) for part in ("try", "catch", "finally"))
        assert attempt is not None
        run = self._build.run
        failure = None
        try:
            if handler is None:
                yield self._run_children(attempt)
            else:
                guard: Guard = yield run.guarded(self._run_children(attempt))
                if guard.failure is not None:
                    yield self._catch(handler, name)
                elif guard.cause is not None:
                    yield run.perhaps(guard.cause, self._catch(handler, name))
        except BuildError as raised:
            failure = raised
        if last is not None:
            yield self._run_children(last)
        if failure is not None:
            raise failure

    def _catch(self, handler: Element, name: str | Unknown) -> Routine[None]:
        properties = self._build.properties
        if isinstance(name, Unknown) or not name:
            yield self._run_children(handler)
            return
        before = self._saved(name, handler.value_span("property")) if name in properties.table.entries else None
        self._set(name, Unknown("the message of the failure"), handler)
        try:
            yield self._run_children(handler)
        finally:
            properties.put(name, before)
