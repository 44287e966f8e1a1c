"""NAnt's own elements and functions, read from `data/` as they are first asked for."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from targetlens.vocabulary import Rows, Shape, Vocabulary

_PACKAGE = "targetlens.dialects.nant"
# Only the tasks of NAnt.Core, and their blocks, are exact. The others vary by release.
ELEMENTS = Vocabulary(_PACKAGE, "elements")
_FUNCTIONS = Rows(_PACKAGE, "functions")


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


def shape(key: str) -> Shape | None:
    """Nothing for an element whose content NAnt hands on unread, such as a script's code."""
    return ELEMENTS.get(key)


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
    return [key for key, each in ELEMENTS.items() if each.kind != "part"]


@cache
def contributed_tasks() -> frozenset[str]:
    """Those of NAntContrib, which is often installed beside NAnt."""
    return frozenset(Rows(_PACKAGE, "contrib"))


@cache
def _function(name: str) -> Function:
    (row,) = _FUNCTIONS[name]
    parameters = [Parameter(label, kind, label in row.get("optional", ())) for label, kind in row["parameters"].items()]
    return Function(name, parameters, row["result"], row["description"])


def function(name: str) -> Function | None:
    return _function(name) if name in _FUNCTIONS else None


def function_names() -> list[str]:
    return list(_FUNCTIONS)
