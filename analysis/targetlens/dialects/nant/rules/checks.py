"""The problems that show in an element as it is written, and those that loading met."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from targetlens.dialects.nant.data import catalog
from targetlens.dialects.nant.editor.context import Context
from targetlens.dialects.nant.editor.survey import Foresight
from targetlens.dialects.nant.expressions import parser, values
from targetlens.dialects.nant.expressions.evaluator import ExpressionError
from targetlens.dialects.nant.expressions.values import Value
from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.loading.outline import Naming, Site, could_expand_to, is_unconditional
from targetlens.limits import LimitError
from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.unknown import Unknown
from targetlens.spelling import nearest
from targetlens.syntax import Element, Span

_ANY = Unknown("a value")
_NEED_A_PROPERTY = ("property::get-value", "property::is-readonly", "property::is-dynamic")


class _Blind(Foresight):
    """Knows no property, so what fails here fails whatever the user passes."""

    def __init__(self, context: Context) -> None:
        super().__init__(context.build)
        self._context = context
        self.possible: list[ExpressionError] = []

    def read(self, name: str) -> str | Unknown:
        return _ANY

    def ask(self, function: catalog.Function, arguments: list[Any]) -> Value:
        return _ANY

    def may_have_more_functions(self) -> bool:
        return self._context.may_have_more_functions()

    def note_possible(self, error: ExpressionError) -> None:
        self.possible.append(error)


def _warning(problem: Diagnostic) -> Diagnostic:
    return problem._replace(severity=max(problem.severity, Severity.WARNING))


def check(context: Context, top: Element) -> Iterator[Diagnostic]:
    """An unset property is reported once in a target, however often it is read there."""
    unset = set()
    for problem in _check(context, top):
        if problem.code != Code.UNDEFINED_PROPERTY or problem.span.text not in unset:
            yield problem
        if problem.code == Code.UNDEFINED_PROPERTY:
            unset.add(problem.span.text)


def _check(context: Context, top: Element) -> Iterator[Diagnostic]:
    outline = context.outline(top)
    for site in outline.sites:
        if site.shape is None:
            if site.is_task:
                yield from _unknown_task(context, site)
            continue
        element = site.element
        is_read = site.is_reached and is_unconditional(element)
        if site.key != "target" and "refid" not in element.attributes:
            for problem in _shape_problems(context, element, site.shape):
                yield problem if is_read and site.shape.is_exact else _warning(problem)
        for attribute, text in site.texts():
            for problem in _text_problems(context, site, attribute, text):
                yield problem if _is_always_expanded(site, attribute) else _warning(problem)
    for naming in outline.namings:
        if naming.function in _NEED_A_PROPERTY and not context.may_be_provided(naming.name):
            span = grammar.span_in(naming.element, naming.attribute, naming.start, naming.end)
            yield _undefined(context, naming.name, span)
    yield from _missing_targets(context, outline.namings)


def _missing_targets(context: Context, namings: list[Naming]) -> Iterator[Diagnostic]:
    """`target::has-executed` fails for an unknown name, wild target or not."""
    build = context.build
    guarded = {each.name for each in namings if each.function == "target::exists"}
    for function, name, element, attribute, start, end in namings:
        if function != "target::has-executed" or name in guarded or build.target_exists(name) is not False:
            continue
        if name not in context.survey.dormant_targets and not context.survey.has_unread_includes:
            message = f"There is no target named {values.quoted(name)}, so {function} fails."
            span = grammar.span_in(element, attribute, start, end)
            problem = grammar.misspelled(span, Code.MISSING_TARGET, message, nearest(name, build.definitions))
            yield _warning(problem)._replace(depends_on_importer=True)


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


def _shape_problems(context: Context, element: Element, shape: catalog.Shape) -> Iterator[Diagnostic]:
    entry = context.build.entry
    for name, setting in shape.settings.items():
        if setting.is_required and name not in element.attributes:
            yield grammar.missing_attribute(element, name)
    yield from grammar.surplus(element, shape, entry)
    if shape.is_exact:
        yield from grammar.structure_problems(element, entry)
    if shape.key == "property" and (assigned := parser.literal(element.get("name") or "")):
        message = grammar.property_name_problem(assigned)
        if message:
            problem = grammar.error(element.value_span("name"), Code.INVALID_ATTRIBUTE, message)
            yield _warning(problem) if "failonerror" in element.attributes else problem


def _text_problems(context: Context, site: Site, attribute: str | None, text: str) -> Iterator[Diagnostic]:
    element = site.element
    setting = site.shape.settings.get(attribute or "") if site.shape else None
    if setting and attribute and site.key == "target" and not (text and setting.is_boolean):
        setting = None
    if "${" not in text:
        if setting and attribute and (problem := grammar.value_problem(element, attribute, setting, text)):
            yield problem
        return
    results: list[Value] = []
    for expression in parser.expressions(text):
        blind = _Blind(context)
        try:
            results.append(blind.evaluate(expression))
        except ExpressionError as error:
            yield _located(element, attribute, error)
        except LimitError as error:
            span = grammar.span_in(element, attribute, expression.start, expression.end)
            yield grammar.error(span, Code.LIMIT, f"This is past a limit: {error}.")
        yield from (_warning(_located(element, attribute, each)) for each in blind.possible)
        for node in parser.walk(expression.root) if expression.flaw is None else ():
            if isinstance(node, parser.Name) and not context.may_be_provided(node.name):
                yield _undefined(context, node.name, grammar.span_in(element, attribute, node.start, node.end))
    if setting and attribute and setting.is_boolean and len(results) == len(parser.expressions(text)):
        yield from _condition_problems(context, site, attribute, setting, results)


def _located(element: Element, attribute: str | None, error: ExpressionError) -> Diagnostic:
    problem = grammar.error(grammar.span_in(element, attribute, error.start, error.end), error.code, error.message)
    return problem._replace(depends_on_importer=bool(error.missing))


def _condition_problems(
    context: Context, site: Site, attribute: str, setting: catalog.Setting, results: list[Value]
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
    value = context.foresee(text) if is_constant or grammar.is_target(element.top) else _ANY
    if isinstance(value, str) and (value or site.key != "target"):
        problem = grammar.value_problem(element, attribute, setting, value)
        if problem and (is_constant or not context.survey.patterns):
            yield problem if is_constant else _warning(problem)


def _undefined(context: Context, name: str, span: Span) -> Diagnostic:
    message = f"Nothing sets the property '{name}', so reading it fails unless it is passed with -D."
    near = name.lower() if name.lower() in ("true", "false") else context.nearest_property(name)
    return _warning(grammar.misspelled(span, Code.UNDEFINED_PROPERTY, message, near))._replace(depends_on_importer=True)


def _unknown_task(context: Context, site: Site) -> Iterator[Diagnostic]:
    element, name = site.element, site.element.name
    if problem := grammar.impossible_task(element):
        yield problem if site.is_reached else _warning(problem)
        return
    meant = grammar.intended_task(name)
    near = meant or (None if name in catalog.contributed_tasks() else nearest(name, catalog.statement_names()))
    if near is None:
        return
    surveys = [context.survey, *context.callers]
    if any(f'"{name}"' in script for survey in surveys for script in survey.scripts):
        return
    if near != name.lower() and any(each.loads_tasks or each.build.gap is not None for each in surveys):
        return
    yield _warning(grammar.misspelled_task(element, near))


def loading_problems(context: Context) -> Iterator[Diagnostic]:
    for failure in context.record.failures:
        problem = failure.problem
        if failure.is_nested or problem.code == Code.BUILD_FAILS or is_syntax_problem(problem):
            continue
        if problem.code == Code.UNDEFINED_PROPERTY:
            survey = context.survey
            if not (survey.has_hook or failure.missing in survey.guarded or context.may_be_inherited(failure.missing)):
                yield _warning(problem)._replace(depends_on_importer=True)
        elif failure.missing and problem.code == Code.INVALID_EXPRESSION:
            if not context.may_inherit_functions():
                yield problem._replace(depends_on_importer=True)
        # The resolver reports the loops of targets, and the check of each element its unknown tasks.
        elif problem.code != Code.UNKNOWN_TASK and (problem.code != Code.CYCLE or _is_on_include(problem)):
            yield problem
    yield from (_warning(each) for each in context.build.run.possible_problems if each.code == Code.MISSING_IMPORT)
    yield from context.record.remarks


def _is_on_include(problem: Diagnostic) -> bool:
    element = problem.span.document.element_at(problem.span.start)
    return element is not None and element.name == "include"


def is_syntax_problem(problem: Diagnostic) -> bool:
    return problem.code == Code.XML_SYNTAX or any(
        problem.message == each.message for each in problem.span.document.problems
    )
