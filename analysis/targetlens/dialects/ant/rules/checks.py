"""Problems that show in one target or top-level task, without following the build."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING

from targetlens.dialects.ant.data import structure
from targetlens.dialects.ant.data.vocabulary import BUILT_IN, CONTRIB_TASKS, contrib_name
from targetlens.dialects.ant.editor.catalog import CALLS, CONTAINERS, Catalog
from targetlens.dialects.ant.expressions.values import UNCLOSED, unclosed_at
from targetlens.dialects.ant.loading.macros import DEFINERS, Macro
from targetlens.dialects.ant.loading.outline import Definition, compiled
from targetlens.dialects.ant.loading.tasks import Task, attribute_key
from targetlens.dialects.ant.simulation.calls import misnamed_param
from targetlens.model import Code, Diagnostic, Edit, Fix, Severity
from targetlens.spelling import nearest
from targetlens.syntax import Element

if TYPE_CHECKING:
    from targetlens.dialects.ant.project import AntProject

_MAY_BE_UNCLOSED = re.compile(r"""\$\{[^}"'<$]*+(?!\})""").search
_BRANCHES = ("then", "else", "elseif", "try", "catch", "finally", "case", "default", "sequential")
_UNIVERSAL = ("id", "description", "taskname", "ant-type")
_KNOWN = (*sorted(BUILT_IN), "target", "extension-point")


def check_element(project: AntProject, element: Element) -> Iterator[Diagnostic]:
    definition = project.definitions.get(element)
    if definition:
        yield from definition.early_problems
        yield from definition.late_problems
        conditions = {key: definition.attributes.get(key, "") for key in ("if", "unless")}
        for key, text in conditions.items():
            if unclosed_at(text) is not None:
                severity = Severity.WARNING if key == "unless" and conditions["if"] else Severity.ERROR
                yield Diagnostic(element.value_span(key), severity, Code.INVALID_EXPRESSION, UNCLOSED)
        tasks, is_certain = definition.tasks, not any(conditions.values())
    elif isinstance(part := compiled(element, {}), Definition):
        return
    else:
        # Loading has found what is certain here.
        tasks, is_certain = [part], False
    if element.block.is_tidy:
        yield from _Checker(project, element, definition is not None).check(tasks, is_certain)


class _Checker:
    def __init__(self, project: AntProject, top: Element, is_in_target: bool) -> None:
        self._catalog: Catalog = project.catalog
        self._knows_all_tasks = project.is_complete and not self._catalog.has_library
        self._is_in_target = is_in_target
        self._may_be_unclosed = _MAY_BE_UNCLOSED(top.block.text) is not None

    def check(self, tasks: list[Task], is_certain: bool) -> Iterator[Diagnostic]:
        defined = self._catalog.defined
        pending: list[tuple[Task, bool, Macro | None]] = [(task, is_certain, None) for task in reversed(tasks)]
        while pending:
            task, is_sure, macro = pending.pop()
            if macro and task.name.lower() in macro.elements:
                continue
            is_sure = is_sure and not task.is_guarded
            severity = Severity.ERROR if is_sure else Severity.WARNING
            own, inner = defined.get(task.name), []
            if isinstance(own, Macro):
                yield from self._macro_use(task, own, macro is not None)
            elif own is None and task.name in BUILT_IN:
                yield from self._built_in(task, severity, macro is not None)
                if task.name in CONTAINERS:
                    inner = [child for child in task.children if child.tag != "daemons"]
                elif task.name == "macrodef":
                    macro, is_sure = Macro(task), False
                    inner = macro.body.children if macro.body else []
            elif (name := contrib_name(task, defined)) in ("if", "for", "trycatch", "switch"):
                branches = task.nested(*_BRANCHES)
                branches += [each for branch in task.nested("elseif") for each in branch.nested("then")]
                inner, is_sure = (
                    [each for branch in branches if branch.tag != "elseif" for each in branch.children],
                    False,
                )
            elif own is None and self._knows_all_tasks and name not in CONTRIB_TASKS and ":" not in task.name:
                yield from _unknown_task(task)
            pending += [(child, is_sure, macro) for child in reversed(inner)]

    def _macro_use(self, task: Task, macro: Macro, is_in_macro: bool) -> Iterator[Diagnostic]:
        # Another file's macro of the same name may be in force when the target runs, so this is never an error.
        if self._knows_all_tasks and task.name not in self._catalog.ambiguous:
            complaint = macro.complaint(task)
            if complaint and not (is_in_macro and complaint[0] == Code.INVALID_ELEMENT):
                yield Diagnostic(task.span(complaint[1]), Severity.WARNING, complaint[0], complaint[2])

    def _built_in(self, task: Task, severity: Severity, is_in_macro: bool) -> Iterator[Diagnostic]:
        if self._is_in_target and not is_in_macro and task.name in ("import", "include", "bindtargets"):
            yield Diagnostic(
                task.span(), severity, Code.INVALID_ELEMENT, f"{task.label} is allowed only outside targets."
            )
        if task.name in CALLS and (misnamed := misnamed_param(task)) and not is_in_macro:
            yield Diagnostic(misnamed[0].span(), severity, Code.INVALID_ELEMENT, misnamed[1])
        if shape := structure.of_task(task.name):
            for key in task.attributes:
                if key not in shape.attributes and key not in _UNIVERSAL and ":" not in key:
                    yield from _unknown_attribute(task, key, shape)
        if self._may_be_unclosed and task.name not in (*CONTAINERS, *DEFINERS, "description"):
            for each in task.walk():
                graded = severity if each is task else Severity.WARNING
                texts: list[tuple[str | None, str]] = list(each.attributes.items())
                for place, text in [*texts, (None, each.text)] if each.name in ("echo", "fail") else texts:
                    if unclosed_at(text) is not None:
                        yield Diagnostic(each.span(place), graded, Code.INVALID_EXPRESSION, UNCLOSED)


@lru_cache(maxsize=512)
def _nearest_task(name: str) -> str | None:
    return nearest(name, _KNOWN)


def _unknown_task(task: Task) -> Iterator[Diagnostic]:
    element = task.element
    if (near := _nearest_task(task.name)) and element.name == task.name:
        spans = [element.name_span, *filter(None, [element.end_name_span])]
        fix = Fix(f"Change to '{near}'", [Edit(span, near) for span in spans])
        message = f"Ant has no task named '{task.name}', and this project defines none. Did you mean '{near}'?"
        yield Diagnostic(spans[0], Severity.WARNING, Code.UNKNOWN_TASK, message, (), [fix], depends_on_importer=True)


def _unknown_attribute(task: Task, key: str, shape: structure.Shape) -> Iterator[Diagnostic]:
    """Only a near miss, since each version of Ant adds attributes."""
    element = task.element
    written = next((each for each in element.written_attributes if attribute_key(element, each.name) == key), None)
    if written and (near := nearest(key, shape.attributes)):
        fixes = [] if near in task.attributes else [Fix(f"Change to '{near}'", [Edit(written.name_span, near)])]
        message = f"{task.label} has no attribute '{written.name}'. Did you mean '{near}'?"
        yield Diagnostic(written.name_span, Severity.WARNING, Code.INVALID_ATTRIBUTE, message, (), fixes)
