"""Problems that a load does not meet: broken expressions that wait in targets or branches, and misspelled tasks."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, NamedTuple

from targetlens.dialects.msbuild.expressions.comparison import BOOLEANS
from targetlens.dialects.msbuild.expressions.conditions import Sees, check_condition, holds, operands
from targetlens.dialects.msbuild.expressions.errors import ExpressionError
from targetlens.dialects.msbuild.expressions.expansion import expand
from targetlens.dialects.msbuild.expressions.item_syntax import item_references, split_list
from targetlens.dialects.msbuild.expressions.items import METADATA_REFERENCE
from targetlens.dialects.msbuild.expressions.properties import check_properties, mentioned_properties
from targetlens.dialects.msbuild.expressions.scope import THIS_FILE_PROPERTIES
from targetlens.dialects.msbuild.loading.elements import written_value
from targetlens.dialects.msbuild.loading.evaluation import Definition
from targetlens.dialects.msbuild.loading.problems import CONTENT, placed
from targetlens.limits import LimitError
from targetlens.model import Code, Diagnostic, Edit, Fix, Severity
from targetlens.syntax import Element

if TYPE_CHECKING:
    from targetlens.dialects.msbuild.editor.services import Services

_REACTIONS = ("warnandcontinue", "errorandcontinue", "errorandstop")
_NO_TASKS = ("PropertyGroup", "ItemGroup", "ItemDefinitionGroup", "OnError")
_HAS_CALL = re.compile(r"\$\((?![\w-]*\))").search
_PLAIN_COMPARISON = r"\s*'(?:[\w .|-]|\$\([A-Za-z_]\w*\)|)*+'\s*[=!]=\s*'(?:[\w .|-]|\$\([A-Za-z_]\w*\)|)*+'\s*"
# Most conditions are of this form, which cannot fail.
_IS_PLAIN = re.compile(rf"{_PLAIN_COMPARISON}(?:(?:and|or){_PLAIN_COMPARISON}|)*+", re.IGNORECASE).fullmatch
_SEES_MORE = re.compile(r"[@%]\(|File\]|Directory\]|Exists\s*\([^,)]*\)", re.IGNORECASE).search


class _Expression(NamedTuple):
    element: Element
    attribute: str
    text: str


class _Scan(NamedTuple):
    """`fallible` are well-formed, and depend on properties alone."""

    malformed: Sequence[tuple[Element, str, Diagnostic]]
    fallible: Sequence[_Expression]


def _expressions(top: Element) -> Iterator[_Expression]:
    """Those that are more than text with plain properties in it."""
    pending = [top]
    while pending:
        element = pending.pop()
        for name, text in element.attributes.items():
            is_inert = name == "Label" or (name == "Name" and element is top)
            if text and not is_inert and (not _IS_PLAIN(text) if name == "Condition" else _HAS_CALL(text)):
                yield _Expression(element, name, text)
        parent = element.parent
        holder = parent.parent if parent and parent.name != "PropertyGroup" else parent
        if parent and holder and (holder is parent or holder.name in ("ItemGroup", "ItemDefinitionGroup")):
            if _HAS_CALL(element.content_span.text) and _HAS_CALL(text := written_value(element)):
                yield _Expression(element, CONTENT, text)
        else:
            pending += element.children


def _scan(top: Element) -> _Scan:
    scan: _Scan | None = top.block.memo.get(_Scan)
    if scan is None:
        malformed, fallible = [], []
        is_expanded = top.block.is_tidy and top.name not in ("UsingTask", "ProjectExtensions")
        for each in _expressions(top) if is_expanded else ():
            element, attribute, text = each
            sees: Sees = "items" if element.name == "Target" else "all"
            if error := _syntax_error(text, sees if attribute == "Condition" else None):
                malformed.append((element, attribute, placed(error, element, attribute).diagnostic))
            elif not _SEES_MORE(text):
                fallible.append(each)
        scan = top.block.memo[_Scan] = _Scan(malformed, fallible)
    return scan


# A keystroke changes one expression of a target, and the others need not be parsed again.
@lru_cache(maxsize=512)
def _syntax_error(text: str, condition_sees: Sees | None) -> ExpressionError | LimitError | None:
    try:
        for each in filter(_HAS_CALL, operands(check_condition(text, condition_sees)) if condition_sees else [text]):
            # Metadata is pasted in before calls are read, and may stand for a name.
            check_properties(METADATA_REFERENCE.sub("x", each))
    except (ExpressionError, LimitError) as error:
        return error.with_traceback(None)
    return None


def _misuses(target: Element) -> Iterator[tuple[Element, str, Code, str]]:
    """Attributes that load, but fail once they are used; each with a code and a message."""
    if target.get("Inputs") and not target.get("Outputs"):
        yield target, "Inputs", Code.INVALID_ATTRIBUTE, "A target with 'Inputs' needs 'Outputs' too."
    keeps = target.get("KeepDuplicateOutputs")
    if keeps and keeps.isalpha() and keeps.lower() not in BOOLEANS and target.get("Returns"):
        yield target, "KeepDuplicateOutputs", Code.INVALID_EXPRESSION, "'KeepDuplicateOutputs' must be true or false."
    for child in target.children:
        reaction = child.get("ContinueOnError")
        if reaction and "(" not in reaction and reaction.lower() not in BOOLEANS and reaction.lower() not in _REACTIONS:
            message = "'ContinueOnError' must be true, false, WarnAndContinue, ErrorAndContinue or ErrorAndStop."
            yield child, "ContinueOnError", Code.INVALID_ATTRIBUTE, message
        for item in child.children if child.name == "ItemGroup" else ():
            included = item.get("Include") or ""
            if "@(" in included and not all(map(_is_one_list_or_none, split_list(included))):
                yield item, "Include", Code.INVALID_EXPRESSION, "An item list needs a ; between it and other text."


def _is_one_list_or_none(entry: str) -> bool:
    references = item_references(entry)
    # Whatever else is expanded beside the list may be empty, or hold the semicolon.
    return (
        not references
        or "$(" in entry
        or "%(" in entry[: references[0].start] + entry[references[0].end :]
        or (references[0].end - references[0].start == len(entry))
    )


def _guards(element: Element, attribute: str) -> list[Element]:
    """The elements whose conditions must hold before MSBuild reads the attribute."""
    return [each for each in (element, *element.ancestors()) if each.parent][attribute == "Condition" :]


class _Failure(NamedTuple):
    diagnostic: Diagnostic
    reads: frozenset[str]


class BodyChecks:
    def __init__(self, services: Services) -> None:
        self._services = services
        self._evaluation = services.evaluation
        self._unchecked: list[Definition] | None = None
        self._failures: dict[Definition, list[_Failure]] = {}

    def of_element(self, top: Element) -> Iterator[Diagnostic]:
        for element, attribute, problem in _scan(top).malformed:
            is_certain = problem.code == Code.LIMIT or self._is_certain(element, attribute)
            yield problem if is_certain else problem._replace(severity=Severity.WARNING)
        if top.name == "Target" and top.block.is_tidy:
            yield from filter(None, map(self._unknown_task, top.children))
            for element, attribute, code, message in _misuses(top):
                severity = Severity.ERROR if self._is_certain(element, attribute) else Severity.WARNING
                yield Diagnostic(element.value_span(attribute), severity, code, message)

    def _is_certain(self, element: Element, attribute: str) -> bool:
        """Whether asking for the target meets the expression. What the load meets is among its own problems."""
        target = element.top
        winner = self._services.project.find(target.get("Name") or "") if target.name == "Target" else None
        if winner is None or winner.element is not target or element.name == "OnError":
            return False
        guards = _guards(element, attribute)
        if element is not target and target.get("Inputs"):
            return False
        return not any(each.get("Condition") for each in guards if each is not target) and (
            target not in guards or not target.get("Condition") or self._holds_at_the_start(target)
        )

    def _holds_at_the_start(self, target: Element) -> bool:
        evaluation = self._evaluation
        return (
            not evaluation.initial_targets and evaluation.holds(target.attributes["Condition"], target.document) is True
        )

    # Expressions that fail for the values that they get

    def follow(self, old: Definition, new: Definition) -> None:
        self._failures.pop(old, None)
        if self._unchecked is not None:
            self._unchecked.append(new)

    def failing_values(self) -> Iterator[Diagnostic]:
        own = self._services.own_targets
        for target in own.values() if self._unchecked is None else self._unchecked:
            fallible = _scan(target.element).fallible if own.get(target.key) is target else ()
            if failures := list(filter(None, map(self._failure, fallible))):
                self._failures[target] = failures
        self._unchecked = []
        for failures in self._failures.values():
            yield from (each.diagnostic for each in failures if self._services.setters.keys().isdisjoint(each.reads))

    def _failure(self, expression: _Expression) -> _Failure | None:
        element, attribute, text = expression
        evaluation = self._evaluation
        reads = set(mentioned_properties(text)) - THIS_FILE_PROPERTIES
        # An empty property is one that the caller is meant to pass, or that an unread file sets.
        if not all(map(evaluation.properties.get, reads)) or (reads and not evaluation.is_complete):
            return None
        try:
            (holds if attribute == "Condition" else expand)(text, evaluation.scope(element.document))
        except (ExpressionError, LimitError) as error:
            problem = placed(error, element, attribute).diagnostic
        else:
            return None
        conditions = [condition for each in _guards(element, attribute) if (condition := each.get("Condition"))]
        if reads and not all(evaluation.holds(each, element.document) is True for each in conditions):
            return None
        if reads or not self._is_certain(element, attribute):
            problem = problem._replace(severity=Severity.WARNING)
        return _Failure(problem, frozenset(reads).union(*map(mentioned_properties, conditions if reads else ())))

    # Tasks

    @cached_property
    def _declared_tasks(self) -> set[str]:
        from targetlens.dialects.msbuild.editor.glossary import declared_tasks

        project = self._services.project.outer or self._services.project
        return {
            name for build in (project, *project.inner) for each in build.documents for name in declared_tasks(each)
        }

    def _unknown_task(self, task: Element) -> Diagnostic | None:
        from targetlens.dialects.msbuild.data.tasks import built_in_tasks, likely_task

        key = task.name.lower()
        if task.name in _NO_TASKS or key in built_in_tasks():
            return None
        meant = likely_task(task.name)
        if meant is None or key in self._declared_tasks:
            return None
        # Other task libraries like to add to a built-in name, as in VCMessage or Copy2.
        is_extension = meant.lower() in key and key != meant.lower()
        if is_extension and (len(key) > len(meant) + 1 or not self._services.project.is_complete):
            return None
        message = f"No task named '{task.name}' is built in or declared by a UsingTask. Did you mean '{meant}'?"
        spans = filter(None, (task.name_span, task.end_name_span))
        fix = Fix(f"Change to '{meant}'", [Edit(span, meant) for span in spans])
        return Diagnostic(
            task.name_span, Severity.WARNING, Code.UNKNOWN_TASK, message, (), [fix], depends_on_importer=True
        )
