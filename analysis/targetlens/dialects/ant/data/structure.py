"""Which attributes and nested elements each of Ant's elements takes.

`structure.txt` holds what Ant 1.10 reports of its own classes, as <antstructure> does, but keeps apart the elements
that only share a name. Each line is one shape, "ATTRIBUTES;ELEMENTS", and line 0 has the tasks and types.
An attribute is `name`, `name=?` (a Boolean), `name=/` (a path), `name=#` (an id) or `name=one|other`. An element is
`name=LINE`; `*` stands for any task, and `^LINE` for the elements of that line.
"""

from __future__ import annotations

from functools import cache
from pkgutil import get_data
from typing import NamedTuple

BOOLEAN, PATH, REFERENCE = "?", "/", "#"


class Shape(NamedTuple):
    attributes: dict[str, str]
    elements: dict[str, int]
    holds_tasks: bool

    def nested(self, name: str) -> Shape | None:
        line = self.elements.get(name.lower())
        return _shape(line) if line else of_task(name) if self.holds_tasks else None


@cache
def _lines() -> list[str]:
    return (get_data(__package__, "structure.txt") or b"").decode("ascii").splitlines()


@cache
def _shape(line: int) -> Shape:
    attributes, _, elements = _lines()[line].rpartition(";")
    if elements.startswith("^"):
        elements = _lines()[int(elements[1:])].rpartition(";")[2]
    pairs = [[word.partition("=")[::2] for word in part.split() if word != "*"] for part in (attributes, elements)]
    return Shape(dict(pairs[0]), {name: int(number) for name, number in pairs[1]}, elements.startswith("*"))


def of_task(name: str) -> Shape | None:
    line = _shape(0).elements.get(name)
    return _shape(line) if line else None
