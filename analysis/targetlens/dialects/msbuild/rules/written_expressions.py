"""The expressions within a child of the root, and whether a build is sure to read them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from targetlens.dialects.msbuild.expressions.conditions import Sees, check_condition, operands
from targetlens.dialects.msbuild.expressions.errors import ExpressionError
from targetlens.dialects.msbuild.expressions.items import METADATA_REFERENCE
from targetlens.dialects.msbuild.expressions.properties import check_properties
from targetlens.dialects.msbuild.loading.elements import written_value
from targetlens.dialects.msbuild.loading.problems import CONTENT, placed
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.limits import LimitError
from targetlens.model import Diagnostic
from targetlens.syntax import Element

_HAS_CALL = re.compile(r"\$\((?![\w-]*\))").search
_PLAIN_COMPARISON = r"\s*'(?:[\w .|-]|\$\([A-Za-z_]\w*\)|)*+'\s*[=!]=\s*'(?:[\w .|-]|\$\([A-Za-z_]\w*\)|)*+'\s*"
# Most conditions are of this form, which cannot fail.
_IS_PLAIN = re.compile(rf"{_PLAIN_COMPARISON}(?:(?:and|or){_PLAIN_COMPARISON}|)*+", re.IGNORECASE).fullmatch
_SEES_MORE = re.compile(r"[@%]\(|File\]|Directory\]|Exists\s*\([^,)]*\)", re.IGNORECASE).search


class WrittenExpression(NamedTuple):
    element: Element
    attribute: str
    text: str


class ExpressionScan(NamedTuple):
    """`fallible` are well-formed, and depend on properties alone."""

    malformed: Sequence[tuple[Element, str, Diagnostic]]
    fallible: Sequence[WrittenExpression]


def _expressions(top: Element) -> Iterator[WrittenExpression]:
    """Those that are more than text with plain properties in it."""
    pending = [top]
    while pending:
        element = pending.pop()
        for name, text in element.attributes.items():
            is_inert = name == "Label" or (name == "Name" and element is top)
            if text and not is_inert and (not _IS_PLAIN(text) if name == "Condition" else _HAS_CALL(text)):
                yield WrittenExpression(element, name, text)
        parent = element.parent
        holder = parent.parent if parent and parent.name != "PropertyGroup" else parent
        if parent and holder and (holder is parent or holder.name in ("ItemGroup", "ItemDefinitionGroup")):
            if _HAS_CALL(element.content_span.text) and _HAS_CALL(text := written_value(element)):
                yield WrittenExpression(element, CONTENT, text)
        else:
            pending += element.children


def scan_of(top: Element) -> ExpressionScan:
    scan: ExpressionScan | None = top.block.memo.get(ExpressionScan)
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
        scan = top.block.memo[ExpressionScan] = ExpressionScan(malformed, fallible)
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


def guards_of(element: Element, attribute: str) -> list[Element]:
    """The elements whose conditions must hold before MSBuild reads the attribute."""
    return [each for each in (element, *element.ancestors()) if each.parent][attribute == "Condition" :]


def is_surely_read(project: MSBuildProject, element: Element, attribute: str) -> bool:
    """Whether asking for the target meets the expression. What the load meets is among its own problems."""
    target = element.top
    winner = project.find(target.get("Name") or "") if target.name == "Target" else None
    if winner is None or winner.element is not target or element.name == "OnError":
        return False
    guards = guards_of(element, attribute)
    if element is not target and target.get("Inputs"):
        return False
    return not any(each.get("Condition") for each in guards if each is not target) and (
        target not in guards or not target.get("Condition") or _holds_at_the_start(project, target)
    )


def _holds_at_the_start(project: MSBuildProject, target: Element) -> bool:
    evaluation = project.evaluation
    return not evaluation.initial_targets and evaluation.holds(target.attributes["Condition"], target.document) is True
