"""Expressions that fail, and values that an attribute does not take, whatever the user passes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from targetlens.dialects.nant.data import catalog
from targetlens.dialects.nant.editor.loaded import LoadedBuild
from targetlens.dialects.nant.editor.survey import Foresight
from targetlens.dialects.nant.expressions import parser, values
from targetlens.dialects.nant.expressions.evaluator import ExpressionError
from targetlens.dialects.nant.expressions.values import Value
from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.loading.outline import Site, could_expand_to, is_unconditional
from targetlens.dialects.nant.project import NAntProject
from targetlens.limits import LimitError
from targetlens.model import Code, Diagnostic
from targetlens.model.checks import ElementCheck
from targetlens.model.unknown import Unknown
from targetlens.rules.context import Context
from targetlens.syntax import Element
from targetlens.vocabulary import Field

_ANY = Unknown("a value")


class _Blind(Foresight):
    """Knows no property, so what fails here fails whatever the user passes."""

    def __init__(self, loaded: LoadedBuild) -> None:
        super().__init__(loaded.build)
        self._loaded = loaded
        self.possible: list[ExpressionError] = []

    def read(self, name: str) -> str | Unknown:
        return _ANY

    def ask(self, function: catalog.Function, arguments: list[Any]) -> Value:
        return _ANY

    def may_have_more_functions(self) -> bool:
        return self._loaded.may_have_more_functions()

    def note_possible(self, error: ExpressionError) -> None:
        self.possible.append(error)


def find(context: Context[NAntProject], top: Element) -> Iterator[Diagnostic]:
    loaded = context.project.loaded
    for site in loaded.outline(top).sites:
        for attribute, text in site.texts() if site.shape else ():
            for problem in _text_problems(loaded, site, attribute, text):
                yield problem if _is_always_expanded(site, attribute) else grammar.as_warning(problem)


def _is_always_expanded(site: Site, attribute: str | None) -> bool:
    element = site.element
    if not site.is_reached or attribute == "if":
        return site.is_reached
    if site.key == "target":
        return attribute != "unless" or not element.get("if")
    if attribute == "unless":
        return "if" not in element.attributes
    # This one is expanded as the task runs, or later still.
    if site.key == "property" and attribute == "value" and {"dynamic", "failonerror"} & element.attributes.keys():
        return False
    return is_unconditional(element)


def _text_problems(loaded: LoadedBuild, site: Site, attribute: str | None, text: str) -> Iterator[Diagnostic]:
    element = site.element
    field = site.shape.attributes.get(attribute or "") if site.shape else None
    if field and attribute and site.key == "target" and not (text and field.type == "boolean"):
        field = None
    if "${" not in text:
        if field and attribute and (problem := grammar.value_problem(element, attribute, field, text)):
            yield problem
        return
    results: list[Value] = []
    for expression in parser.expressions(text):
        blind = _Blind(loaded)
        try:
            results.append(blind.evaluate(expression))
        except ExpressionError as error:
            yield _located(element, attribute, error)
        except LimitError as error:
            span = grammar.span_in(element, attribute, expression.start, expression.end)
            yield grammar.error(span, Code.LIMIT, f"This exceeds a limit of targetlens: {error}.")
        yield from (grammar.as_warning(_located(element, attribute, each)) for each in blind.possible)
    if field and attribute and field.type == "boolean" and len(results) == len(parser.expressions(text)):
        yield from _condition_problems(loaded, site, attribute, field, results)


def _located(element: Element, attribute: str | None, error: ExpressionError) -> Diagnostic:
    problem = grammar.error(grammar.span_in(element, attribute, error.start, error.end), error.code, error.message)
    return problem._replace(depends_on_importer=bool(error.missing))


def _condition_problems(
    loaded: LoadedBuild, site: Site, attribute: str, field: Field, results: list[Value]
) -> Iterator[Diagnostic]:
    element = site.element
    text = element.attributes[attribute]
    kinds = [kind for kind in map(values.type_of, results) if kind not in (None, "string", "bool")]
    may_fit = any(could_expand_to(text.strip().lower(), word) for word in ("true", "false"))
    if kinds or not may_fit:
        why = f"this gives {values.described(kinds[0])}" if kinds else "text stands outside its expression"
        advice = "" if kinds else " Write the whole test inside one ${…}."
        message = f"'{attribute}' must be true or false, but {why}.{advice}"
        yield grammar.error(element.value_span(attribute), Code.INVALID_ATTRIBUTE, message)
        return
    is_constant = not any(isinstance(result, Unknown) for result in results)
    # At the top level, a property may still change before loading ends.
    value = loaded.foresee(text) if is_constant or grammar.is_target(element.top) else _ANY
    if isinstance(value, str) and (value or site.key != "target"):
        problem = grammar.value_problem(element, attribute, field, value)
        if problem and (is_constant or not (loaded.survey.patterns or loaded.survey.has_custom_tasks)):
            yield problem if is_constant else grammar.as_warning(problem)


CHECK = ElementCheck(find)
