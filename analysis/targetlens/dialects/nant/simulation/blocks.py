"""The tasks that decide whether, and how often, the tasks inside them run."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from targetlens.dialects.nant import catalog, grammar
from targetlens.dialects.nant.expressions.evaluator import ExpressionError
from targetlens.dialects.nant.expressions.values import quoted, read_boolean
from targetlens.dialects.nant.simulation import reading
from targetlens.dialects.nant.simulation.build import Build
from targetlens.dialects.nant.simulation.properties import Property
from targetlens.dialects.nant.simulation.reading import Settings
from targetlens.dialects.nant.simulation.run import TASK_WORK, BuildError, Guard
from targetlens.dialects.trampoline import Routine
from targetlens.syntax import Element
from targetlens.unknown import Unknown

_TRIMMERS: dict[str, Callable[[str], str]] = {"Both": str.strip, "Start": str.lstrip, "End": str.rstrip}


class Blocks:
    """Each public method checks what NAnt checks as it reads the task, and returns the running of it."""

    def __init__(self, build: Build, run_children: Callable[[Element], Routine[None]]) -> None:
        self._build = build
        self._run_children = run_children

    def _child(self, element: Element, name: str) -> Element | None:
        return next((child for child in grammar.children(element, self._build.entry) if child.name == name), None)

    def conditional(self, element: Element, settings: Settings) -> Routine[None]:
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

    def _is_true(self, element: Element, name: str) -> bool | Unknown:
        span = element.value_span("propertytrue")
        try:
            text = self._build.read(name)
        except ExpressionError as error:
            raise BuildError(grammar.error(span, error.code, error.message), missing=error.missing) from None
        verdict = text if isinstance(text, Unknown) else read_boolean(text)
        if verdict is None:
            message = f"The property {quoted(name)} is neither true nor false."
            raise BuildError(grammar.error(span, "invalid-attribute", message))
        return verdict

    def choose(self, element: Element, settings: Settings) -> Routine[None]:
        shape = catalog.shape("When")
        assert shape is not None
        cases = [
            (child, child.name == "otherwise" or reading.flag(reading.read(self._build, child, shape), "test", True))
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
                message = f"The loop cannot set {quoted(name)}, which is read-only."
                raise BuildError(grammar.error(element.value_span("property"), "invalid-attribute", message))
        return self._run_loop(element, settings, names)

    def _run_loop(self, element: Element, settings: Settings, names: list[str]) -> Routine[None]:
        build, properties = self._build, self._build.properties
        body = self._child(element, "do") or element
        pieces = self._pieces(element, settings, names)
        before = [properties.get(name) for name in names]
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
            raise BuildError(grammar.error(element.value_span("property"), "invalid-attribute", message))
        pieces = source.translate(dict.fromkeys(map(ord, delimiters), delimiters[0])).split(delimiters[0])
        self._build.spend(TASK_WORK * len(pieces))
        return [_TRIMMERS.get(trim.strip(), str)(piece) for piece in pieces]

    def _run_turn(self, loop: Element, body: Element, names: list[str], piece: str | Unknown) -> Routine[None]:
        for name in names:
            if message := grammar.property_name_fault(name):
                raise BuildError(grammar.error(loop.value_span("property"), "invalid-attribute", message))
            self._build.properties.assign(name, Property(piece, source=loop))
        # A <do> is a task of its own, with conditions.
        verdict = body is loop or reading.condition(self._build, body)
        if not isinstance(verdict, str):
            routine = self._run_children(body) if body is loop else self._run_do(body)
            yield self._build.run.perhaps(verdict, routine) if isinstance(verdict, Unknown) else routine

    def _run_do(self, body: Element) -> Routine[None]:
        build, routine = self._build, self._run_children(body)
        is_fatal = build.text(body, "failonerror", body.get("failonerror") or "true")
        yield routine if isinstance(is_fatal, str) and read_boolean(is_fatal) else build.run.guarded(routine)

    def _repeat(self, cause: Unknown, turn: Callable[[], Routine[None]]) -> Routine[None]:
        """Any number of turns: go round until a turn changes nothing more, and list each target once."""
        build, run = self._build, self._build.run
        first = len(run.steps)
        while True:
            extent = run.disk.extent, len(build.properties.open_prefixes)
            has_changed = yield run.perhaps(cause, turn())
            run.drop_repeated_steps(first)
            if not has_changed and extent == (run.disk.extent, len(build.properties.open_prefixes)):
                return

    def trycatch(self, element: Element, settings: Settings) -> Routine[None]:
        attempt, handler, last = (self._child(element, name) for name in ("try", "catch", "finally"))
        assert attempt is not None
        run = self._build.run
        failure = None
        try:
            if handler is None:
                yield self._run_children(attempt)
            else:
                guard: Guard = yield run.guarded(self._run_children(attempt))
                if guard.failure is not None:
                    yield self._catch(handler)
                elif guard.cause is not None:
                    yield run.perhaps(guard.cause, self._catch(handler))
        except BuildError as raised:
            failure = raised
        if last is not None:
            yield self._run_children(last)
        if failure is not None:
            raise failure

    def _catch(self, handler: Element) -> Routine[None]:
        build = self._build
        name = build.text(handler, "property", handler.get("property") or "")
        if isinstance(name, Unknown) or not name:
            yield self._run_children(handler)
            return
        before = build.properties.table.entries.get(name)
        build.properties.assign(name, Property(Unknown("the message of the failure"), source=handler))
        try:
            yield self._run_children(handler)
        finally:
            build.properties.put(name, before)
