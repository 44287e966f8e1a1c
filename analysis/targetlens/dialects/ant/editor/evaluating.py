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


class _AskingBuild(Build):
    def where(self, task: Task) -> str:
        return task.label


def evaluate(library: Library, text: str, trace: Trace, at: Event) -> Value:
    state, run = State.of(trace), Run(library, Trace())
    build = _AskingBuild(run, at.span.document, _RecordedProperties(state, at))
    arguments = _macro_arguments(library, trace, at) if "@{" in text else None

    def filled(written: str) -> str:
        def argument(mark: re.Match[str]) -> str:
            value = _as_text((arguments or {}).get((mark[1] or "").lower()))
            return "@" if mark[0] == "@@" else mark[0] if value is None else build.as_argument(value)

        result = written if arguments is None else _MACRO_ATTRIBUTE.sub(argument, written)
        is_private = any(each.concealed and each.concealed in result for each in (arguments or {}).values())
        return Private(result) if is_private else result

    try:
        if not _ELEMENT.fullmatch(text):
            return expanded(filled(text), lambda: text, build.lookup)
        document = Document(at.span.path, f"<condition>{text}</condition>", POLICY)
        if document.problems or document.root is None:
            raise CannotEvaluateError("A condition is written as well-formed XML, such as <isset property='name'/>.")
        pending = [holder := Task(document.root, {})]
        for task in pending:
            task.attributes = {name: filled(each) for name, each in task.attributes.items()}
            pending += task.children
        build.basedir = folder if (folder := build.lookup("basedir")) is not None else build.basedir
        replay_until(run.changes, trace, at, Unsure)
        truth = conditions.only_test(build, holder)
    except ExpansionError as error:
        raise CannotEvaluateError(str(error)) from None
    except BuildError as error:
        raise CannotEvaluateError(error.diagnostic.message) from None
    return as_value(truth if isinstance(truth, Unsure) else str(truth).lower(), text)


def _macro_arguments(library: Library, trace: Trace, at: Event) -> dict[str, Value] | None:
    """Of the macro whose definition holds the event's element, by names in lower case."""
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
            # A default may name the attributes before it.
            earlier = {key: value.text for key, value in found.items()}
            filled = _MACRO_ATTRIBUTE.sub(lambda mark: earlier.get((mark[1] or "").lower(), mark[0]), default)  # noqa: B023
            found[name] = evaluate(library, filled, trace, use)
    return found
