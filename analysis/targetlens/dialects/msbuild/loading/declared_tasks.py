"""The tasks that a file declares with `UsingTask`."""

from __future__ import annotations

from collections.abc import Mapping

from targetlens.syntax import Document, Element
from targetlens.vocabulary import Field, Shape, ValueType

_PARAMETER_TYPES: Mapping[str, ValueType] = {
    "System.Boolean": "boolean",
    "System.Int32": "number",
    "System.Int64": "number",
    "Microsoft.Build.Framework.ITaskItem": "item",
}


def declared_tasks(document: Document) -> Mapping[str, Shape]:
    """Those of its `UsingTask` elements, whatever their conditions, by lower-case name without a namespace."""
    if declared_tasks not in document.memo:
        tasks: dict[str, Shape] = {}
        for task in map(_task, document.elements_named("UsingTask")):
            if key := task.key.lower():
                tasks[key] = task._replace(is_exact=False) if key in tasks else task
        document.memo[declared_tasks] = tasks
    found: Mapping[str, Shape] = document.memo[declared_tasks]
    return found


def _task(declaration: Element) -> Shape:
    def holds(element: Element, name: str) -> bool:
        return (element.get(name) or "").lower() == "true"

    written = (each for group in declaration.children if group.name == "ParameterGroup" for each in group.children)
    parameters = {
        each.name: Field(
            each.name,
            type=_PARAMETER_TYPES.get((each.get("ParameterType") or "").removesuffix("[]"), "text"),
            is_list=(each.get("ParameterType") or "").endswith("[]"),
            is_output=holds(each, "Output"),
            is_required=holds(each, "Required"),
        )
        for each in written
    }
    name = declaration.get("TaskName") or ""
    # A whole class declares its parameters in its code, and another factory may add some.
    codes = [each for each in declaration.walk() if each.name == "Code"]
    is_exact = (declaration.get("TaskFactory") or "").endswith("CodeTaskFactory") and bool(codes)
    is_exact = is_exact and all((each.get("Type") or "").lower() in ("fragment", "method") for each in codes)
    # A computed namespace is common, and does not matter; a computed name may be any.
    return Shape(
        name.rpartition(".")[2].strip(),
        "A task that a UsingTask element declares.",
        "task",
        parameters,
        is_exact=is_exact,
    )
