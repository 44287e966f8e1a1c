"""Quotes in an expression, missing or misplaced: `property::exists(x)`, and `'${x}'`, where nothing is expanded."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from targetlens.dialects.nant.data import catalog
from targetlens.dialects.nant.expressions import parser
from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.loading.outline import outline
from targetlens.dialects.nant.rules.names import NAMING, expression_nodes
from targetlens.model import Code, Diagnostic, Kind
from targetlens.model.checks import Check, ElementCheck
from targetlens.model.project import Project
from targetlens.rules.context import Context
from targetlens.rules.names.sigils import check_where, never_holds_a_name
from targetlens.rules.names.usage import ProjectNames
from targetlens.rules.suggestions import change_to, maybe_change_to
from targetlens.syntax import Element, Span

_MAY_HAVE_ANY = re.compile(
    r"property::[\w-]+\s*\(\s*[^'\s]|\$\{[^}]*'[^'}]*\$\{"
    r"|'\s*[=!]=\s*'|(?<!property)::[\w-]+\s*\(\s*'\w+\."
).search
_CALL_AS_TEXT = re.compile(r"(?:\$\(|(?<![$\w])\{)\s*([a-z-]+::[a-z-]+)\(")
# A property is often named after the file that it stands for, as `nunit.exe` is.
_IS_NO_FILE = re.compile(r"[\w.-]+\.(?:dir|file|path|home|prefix|name|version)").fullmatch
_TAKE_NAMES = ("property::exists", "property::get-value", "property::is-readonly", "property::is-dynamic")
_EXPANSION = re.compile(r"\$\{([\w.-]+)\}")
# These may be given the very characters, to look for or to expand later.
_TAKE_PATTERNS = ("string::replace", "string::contains", "string::index-of", "string::starts-with", "property::expand")


def _find(context: Context[Project], top: Element) -> Iterator[Diagnostic]:
    names = NAMING.names(context)
    for site in outline(top, context.project.entry).sites:
        patterns: list[parser.Node] = []
        for attribute, node in expression_nodes(site):
            if isinstance(node, parser.Call) and node.name in _TAKE_PATTERNS:
                patterns += node.arguments[node.name.startswith("string::") :]
            elif isinstance(node, parser.Call) and node.name in _TAKE_NAMES and len(node.arguments) == 1:
                argument = node.arguments[0]
                if isinstance(argument, parser.Name) and never_holds_a_name(context, names, argument.name):
                    yield _unquoted(grammar.span_in(site.element, attribute, argument.start, argument.end), node.name)
            elif quoted := _quoted_name(node, names):
                yield _quoted(grammar.span_in(site.element, attribute, quoted.start, quoted.end), quoted.text)
            elif isinstance(node, parser.Literal) and node not in patterns:
                match = _EXPANSION.search(node.text)
                if match and names.is_set((Kind.PROPERTY, match[1])):
                    yield _unexpanded(grammar.span_in(site.element, attribute, node.start, node.end), node, match[1])


def _quoted_name(node: parser.Node, names: ProjectNames) -> parser.Literal | None:
    """A property's name as the text that a function works on, or that is compared with other text."""
    suspects: Sequence[parser.Node] = ()
    if isinstance(node, parser.Call) and node.name.startswith(("string::", "directory::", "path::", "file::")):
        suspects = [each for each in node.arguments[:1] if isinstance(each, parser.Literal) and _IS_NO_FILE(each.text)]
    elif isinstance(node, parser.Chain) and node.operators in (["=="], ["!="]):
        sides = node.operands
        suspects = sides if all(isinstance(each, parser.Literal) and each.kind == "string" for each in sides) else ()
    literals = (each for each in suspects if isinstance(each, parser.Literal))
    return next((each for each in literals if (Kind.PROPERTY, each.text) in names.sets), None)


def _quoted(span: Span, name: str) -> Diagnostic:
    message = f"In quotes, '{name}' is plain text, not the value of that property. Write {name}."
    return Diagnostic.of(Code.WRONG_SIGIL, span, message, (), [maybe_change_to(name, span)])


def _find_calls_as_text(_: Context[Project], top: Element) -> Iterator[Diagnostic]:
    for site in outline(top, top.document).sites if _CALL_AS_TEXT.search(top.block.text) else ():
        for attribute, text in site.texts() if site.shape else ():
            for match in _CALL_AS_TEXT.finditer(text):
                if catalog.function(match[1]):
                    message = f"Only ${{ begins an expression, so {match[1]} is not called. Write ${{{match[1]}(…)}}."
                    span = grammar.span_in(site.element, attribute, match.start(), match.end(1))
                    yield Diagnostic.of(Code.WRONG_SIGIL, span, message)


def _unquoted(span: Span, function: str) -> Diagnostic:
    name, outcome = span.text, "is false" if function == "property::exists" else "fails"
    message = f"Without quotes, {function} gets the value of {name}, not its name, and {outcome}. Write '{name}'."
    fix = change_to(f"'{name}'", span)._replace(title="Put the name in quotes", is_only_answer=False)
    return Diagnostic.of(Code.WRONG_SIGIL, span, message, (), [fix])


def _unexpanded(span: Span, literal: parser.Literal, name: str) -> Diagnostic:
    parts = enumerate(_EXPANSION.split(literal.text))
    joined = " + ".join(part if index % 2 else "'{}'".format(part.replace("'", "''")) for index, part in parts if part)
    message = f"Inside a quoted string, ${{{name}}} is not expanded and stays as it is written. Write {joined}."
    fix = change_to(joined, span)._replace(title=f"Change to {joined}", is_only_answer=False)
    return Diagnostic.of(Code.WRONG_SIGIL, span, message, (), [fix])


CHECKS: list[Check] = [check_where(_MAY_HAVE_ANY, _find), ElementCheck(_find_calls_as_text, uses_values=False)]
