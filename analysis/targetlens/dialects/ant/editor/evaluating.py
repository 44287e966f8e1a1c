"""Text with `${…}` and `@{…}`, or the XML of a condition, evaluated at an event of a trace."""

from __future__ import annotations

import re

from targetlens.dialects.ant.expressions.values import ExpansionError, Private, Text, Unsure
from targetlens.dialects.ant.loading.tasks import Task
from targetlens.dialects.ant.simulation import conditions
from targetlens.dialects.ant.simulation.build import POLICY, Build, BuildError, Library, Run
from targetlens.dialects.ant.simulation.properties import Properties
from targetlens.dialects.ant.simulation.recording import as_value, expanded
from targetlens.model.editor import CannotEvaluateError
from targetlens.model.trace import ElementReached, Event, Trace, Value
from targetlens.simulation.file_changes import replay_until
from targetlens.simulation.state import State
from targetlens.syntax import Document

# Of a macro, by names in lower case.
_Arguments = dict[str, Value]
_MACRO_ATTRIBUTE = re.compile(r"@@|@\{([^}]*)\}")
_ELEMENT = re.compile(r"\s*<\w.*>\s*", re.DOTALL)


def _as_text(value: Value | None) -> Text | None:
    if value is None:
        return None
    if value.concealed is not None:
        return Private(value.concealed)
    return Unsure(value.unknown, value.is_surely_set) if value.unknown else value.text


class _RecordedProperties(Properties):
    def __init__(self, state: State, at: Event) -> None:
        super().__init__({})
        self._state = state
        self._at = at

    def get(self, name: str) -> Text | None:
        return _as_text(self._state.value(name, self._at.scope, self._at.index))


class _RecordedBuild(Build):
    """`arguments` are absent outside a macro."""

    def __init__(self, library: Library, trace: Trace, at: Event, arguments: _Arguments | None) -> None:
        super().__init__(Run(library, Trace()), at.span.document, _RecordedProperties(State.of(trace), at))
        self._arguments = arguments
        if (folder := self.lookup("basedir")) is not None:
            self.basedir = folder

    def where(self, task: Task) -> str:
        return task.label

    def filled(self, written: str) -> str:
        used: list[Text] = []

        def argument(mark: re.Match[str]) -> str:
            value = "@" if mark[0] == "@@" else _as_text((self._arguments or {}).get(mark[1].lower()))
            used.append(mark[0] if value is None else value)
            return self.as_argument(used[-1])

        text = written if self._arguments is None else _MACRO_ATTRIBUTE.sub(argument, written)
        return Private(text) if any(isinstance(each, Private) for each in used) else text


def evaluate(library: Library, text: str, trace: Trace, at: Event) -> Value:
    try:
        arguments = _macro_arguments(library, trace, at) if "@{" in text else None
        return (_tested_at if _ELEMENT.fullmatch(text) else _expanded_at)(library, text, trace, at, arguments)
    except ExpansionError as error:
        raise CannotEvaluateError(str(error)) from None
    except BuildError as error:
        raise CannotEvaluateError(error.diagnostic.message) from None


def _expanded_at(library: Library, text: str, trace: Trace, at: Event, arguments: _Arguments | None) -> Value:
    build = _RecordedBuild(library, trace, at, arguments)
    return expanded(build.filled(text), lambda: text, build.lookup)


def _tested_at(library: Library, text: str, trace: Trace, at: Event, arguments: _Arguments | None) -> Value:
    document = Document(at.span.path, f"<condition>{text}</condition>", POLICY)
    if document.problems or document.root is None:
        raise CannotEvaluateError('A condition is written as well-formed XML, such as <isset property="name"/>.')
    build = _RecordedBuild(library, trace, at, arguments)
    replay_until(build.run.changes, trace, at, Unsure)
    pending = [holder := Task(document.root, {})]
    for task in pending:
        task.attributes = {name: build.filled(each) for name, each in task.attributes.items()}
        pending += task.children
    truth = conditions.only_test(build, holder)
    return as_value(truth if isinstance(truth, Unsure) else str(truth).lower(), text)


def _macro_arguments(library: Library, trace: Trace, at: Event) -> _Arguments | None:
    """Of the macro whose definition holds the event's element."""
    element = at.span.document.element_at(at.span.start)
    macro = next((each for each in element.ancestors() if each.local_name == "macrodef"), None) if element else None
    if macro is None:
        return None
    uses = (each for each in at.ancestors() if isinstance(each, ElementReached))
    use = next((each for each in uses if each.element.local_name == macro.get("name")), None)
    if use is None:
        return None
    found = {name.lower(): value for name, value in use.parameters.items()}
    for part in macro.children:
        name, default = (part.get("name") or "").lower(), part.get("default")
        if part.local_name == "text":
            found[name] = found.get("#text", Value(""))
        elif part.local_name == "attribute" and default is not None and name not in found:
            # Ant expands a default when it defines the macro, and again with the attributes before it filled in.
            visits = [each for each in trace.of(ElementReached) if each.element is macro and each.index < use.index]
            early = _expanded_at(library, default, trace, visits[-1] if visits else use, None)
            found[name] = early if early.unknown else _expanded_at(library, early.text, trace, use, found)
    return found
