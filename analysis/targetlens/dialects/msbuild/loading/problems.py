"""Gives a failed expression its place in a file."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from targetlens.dialects.msbuild.expressions.conditions import holds
from targetlens.dialects.msbuild.expressions.errors import ExpressionError, MalformedError
from targetlens.dialects.msbuild.expressions.holes import hole
from targetlens.dialects.msbuild.expressions.scope import ExpressionScope
from targetlens.limits import LimitError
from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.unknown import Unknown
from targetlens.syntax import Element

_Result = TypeVar("_Result")

CONTENT = ""
"""In place of an attribute's name: the element's text."""


class BuildError(Exception):
    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic.message)
        self.diagnostic = diagnostic

    @property
    def is_limit(self) -> bool:
        return self.diagnostic.code == Code.LIMIT


def placed(error: ExpressionError | LimitError, element: Element, attribute: str) -> BuildError:
    """`depends_on_importer` is set unless the expression fails whatever the properties are."""
    if attribute:
        span = element.value_span(attribute)
    else:
        span = element.content_span if element.content_last > element.tag_last else element.name_span
    text = str(error).rstrip(".") + ("" if str(error).endswith("?") else ".")
    if isinstance(error, LimitError):
        return BuildError(Diagnostic(span, Severity.ERROR, Code.LIMIT, f"This exceeds a limit of targetlens: {text}"))
    message = text if text.startswith("%") else text[0].upper() + text[1:]
    depends_on_values = not isinstance(error, MalformedError)
    return BuildError(
        Diagnostic(span, Severity.ERROR, Code.INVALID_EXPRESSION, message, depends_on_importer=depends_on_values)
    )


def read(
    function: Callable[[str, ExpressionScope], _Result],
    element: Element,
    attribute: str,
    scope: ExpressionScope,
    text: str | None = None,
) -> _Result:
    """Applies a function of the expression language to an attribute, or to the text that stands for it."""
    try:
        return function(element.attributes.get(attribute, "") if text is None else text, scope)
    except (ExpressionError, LimitError) as error:
        raise placed(error, element, attribute) from None


def doubt_under(element: Element, scope: ExpressionScope, doubt: str = "") -> str | None:
    """Tests the element's condition: `None` if it is false, else `doubt` or, if it is unknown, a hole."""
    if not element.attributes.get("Condition"):
        return doubt
    truth = read(holds, element, "Condition", scope)
    if isinstance(truth, Unknown):
        return doubt or hole(truth.reason)
    return doubt if truth else None
