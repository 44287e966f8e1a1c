"""The built-in tasks and their parameters, as the real assembly declares them."""

from __future__ import annotations

import json
import pkgutil
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import NamedTuple

from targetlens.spelling import nearest


class Parameter(NamedTuple):
    name: str
    type: str = ""
    is_input: bool = True
    is_output: bool = False
    is_required: bool = False

    @property
    def summary(self) -> str:
        notes = (self.type, "required" * self.is_required, "output" * self.is_output)
        return ", ".join(filter(None, notes))


class Task(NamedTuple):
    name: str
    description: str
    parameters: tuple[Parameter, ...]


@cache
def built_in_tasks() -> Mapping[str, Task]:
    """By lower-case name."""
    rows = map(json.loads, (pkgutil.get_data(__package__, "tasks.jsonl") or b"").splitlines())
    return {
        row["task"].lower(): Task(
            row["task"], row["about"], tuple(_parameter(*each) for each in row["parameters"].items())
        )
        for row in rows
    }


@lru_cache(maxsize=1024)
def likely_task(name: str) -> str | None:
    """The built-in task, or other child of a target, that a name is a typo for."""
    # Very short names, such as those of the compilers, are all near each other.
    names = [task.name for task in built_in_tasks().values() if len(task.name) > 3]
    return nearest(name, [*names, "PropertyGroup", "ItemGroup", "OnError"])


def _parameter(name: str, declaration: str) -> Parameter:
    type_name, *marks = declaration.split()
    return Parameter(name, type_name, "in" in marks, "out" in marks, "required" in marks)
