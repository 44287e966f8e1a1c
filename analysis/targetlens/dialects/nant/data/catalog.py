"""NAnt's own elements and functions, read from `data/` as they are first asked for."""

from __future__ import annotations

from functools import cache
from pkgutil import get_data
from typing import NamedTuple

_MARKS = "!?~/+^"
_BLOCKS = ("When", "ElementContainer", "CatchElement", "TaskContainer")
_OF_EVERY_TASK = "if? unless? failonerror? verbose?"


class Setting(NamedTuple):
    """An attribute that an element takes."""

    is_required: bool
    is_boolean: bool
    is_expanded: bool
    is_path: bool
    may_be_empty: bool
    is_deprecated: bool
    choices: list[str]


class Shape(NamedTuple):
    """What an element takes. `settings` are in the order in which NAnt reads them; `children` lead to other keys."""

    key: str
    kind: str
    settings: dict[str, Setting]
    children: dict[str, str]
    holds_tasks: bool
    holds_anything: bool
    description: str

    @property
    def is_task(self) -> bool:
        return self.kind in ("core", "task")

    @property
    def is_exact(self) -> bool:
        """Whether an attribute or a child that is not listed is sure to be refused. Other tasks vary by release."""
        return self.kind == "core" or self.key in _BLOCKS


class Parameter(NamedTuple):
    name: str
    type: str
    is_optional: bool


class Function(NamedTuple):
    name: str
    parameters: list[Parameter]
    result: str
    description: str

    def parameters_for(self, count: int) -> list[Parameter] | None:
        """Those that so many arguments stand for, if the count is right."""
        if count == len(self.parameters):
            return self.parameters
        required = [parameter for parameter in self.parameters if not parameter.is_optional]
        return required if count == len(required) else None


def _lines(name: str) -> list[str]:
    text = (get_data(__package__, f"{name}.txt") or b"").decode()
    return [line for line in text.splitlines() if not line.startswith("#")]


@cache
def _table(name: str) -> dict[str, list[str]]:
    return {fields[0]: fields[1:] for fields in (line.split("|") for line in _lines(name))}


@cache
def _shape(key: str) -> Shape:
    kind, attributes, children, description = _table("elements")[key]
    if kind in ("core", "task"):
        attributes += " " + _OF_EVERY_TASK
    settings = {}
    for word in attributes.split():
        marked, _, choices = word.partition("=")
        name = marked.rstrip(_MARKS)
        marks = marked[len(name) :]
        flags = "!" in marks, "?" in marks, "~" not in marks, "/" in marks, "+" not in marks, "^" in marks
        settings[name] = Setting(*flags, choices.split(",") if choices else [])
    words = children.split()
    nested = {name: inner for name, _, inner in (word.partition(":") for word in words) if inner}
    return Shape(key, kind, settings, nested, "*" in words, "..." in words, description)


def shape(key: str) -> Shape | None:
    """Nothing for an element whose content NAnt hands on unread, such as a script's code."""
    return _shape(key) if key in _table("elements") else None


def statement(name: str) -> Shape | None:
    """The task or data type of this name."""
    found = shape(name)
    return found if found and found.kind != "part" else None


def child_shape(parent: Shape, name: str) -> Shape | None:
    if name in parent.children:
        return shape(parent.children[name])
    return statement(name) if parent.holds_tasks else None


@cache
def statement_names() -> list[str]:
    return [key for key, fields in _table("elements").items() if fields[0] != "part"]


@cache
def contributed_tasks() -> frozenset[str]:
    return frozenset(" ".join(_lines("contrib")).split())


@cache
def _function(name: str) -> Function:
    words, result, description = _table("functions")[name]
    parameters = []
    for word in words.split():
        label, _, kind = word.strip("[]").partition(":")
        parameters.append(Parameter(label, kind or "string", word.startswith("[")))
    return Function(name, parameters, result, description)


def function(name: str) -> Function | None:
    return _function(name) if name in _table("functions") else None


def function_names() -> list[str]:
    return list(_table("functions"))
