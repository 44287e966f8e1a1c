"""Attributes that a task does not take. Only the tasks whose work a plan does itself are held to their parameters."""

from __future__ import annotations

from targetlens.dialects.msbuild.data.tasks import TASKS
from targetlens.dialects.msbuild.expressions.errors import quoted
from targetlens.dialects.msbuild.loading.evaluation import Evaluation
from targetlens.dialects.msbuild.loading.problems import BuildError
from targetlens.model import Code, Diagnostic, Severity
from targetlens.spelling import suggestion
from targetlens.syntax import Element

_OF_ANY_TASK = frozenset(("Condition", "ContinueOnError", "MSBuildRuntime", "MSBuildArchitecture", "xmlns"))
# With the attributes that most uses keep to, which spares reading the table of all tasks.
_USUAL = {
    task: _OF_ANY_TASK.union(names)
    for task, names in (
        ("message", ("Text", "Importance")),
        ("warning", ("Text", "Code")),
        ("error", ("Text", "Code")),
        ("calltarget", ("Targets",)),
        ("msbuild", ("Projects", "Targets", "Properties")),
        ("createitem", ("Include", "Exclude")),
        ("createproperty", ("Value",)),
    )
}


def check_parameters(task: Element, evaluation: Evaluation) -> None:
    """Raises `BuildError`."""
    key = task.name.lower()
    if key not in _USUAL or _USUAL[key].issuperset(task.attributes):
        return
    shape = TASKS.find(key)
    assert shape is not None
    names = {name.lower(): name for name in shape.attributes}
    stray = next((name for name in task.attributes if name not in _OF_ANY_TASK and name.lower() not in names), None)
    if stray is None or _is_replaced(key, evaluation):
        return
    attribute = task.attribute(stray)
    span = attribute.name_span if attribute else task.name_span
    message = f"The {task.name} task has no parameter '{quoted(stray)}'.{suggestion(stray, names.values())}"
    raise BuildError(Diagnostic(span, Severity.ERROR, Code.INVALID_ATTRIBUTE, message, depends_on_importer=True))


def _is_replaced(key: str, evaluation: Evaluation) -> bool:
    declarations = (each for document in evaluation.documents for each in document.elements if each.name == "UsingTask")
    names = ((each.get("TaskName") or "").lower() for each in declarations)
    return any(name.rpartition(".")[2] == key or "(" in name for name in names)
