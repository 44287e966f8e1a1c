"""Quotes in an expression, missing or misplaced: `property::exists(x)`, and `'${x}'`, where nothing is expanded."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.nant.expressions import parser
from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.loading.outline import outline
from targetlens.dialects.nant.rules.names import NAMING, expression_nodes
from targetlens.model import Code, Diagnostic, Kind
from targetlens.model.project import Project
from targetlens.rules.context import Context
from targetlens.rules.names.sigils import check_where, never_holds_a_name
from targetlens.rules.suggestions import change_to
from targetlens.syntax import Element, Span

_MAY_HAVE_ANY = re.compile(r"property::exists\s*\(\s*[^'\s]|\$\{[^}]*'[^'}]*\$\{").search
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
            elif isinstance(node, parser.Call) and node.name == "property::exists" and len(node.arguments) == 1:
                argument = node.arguments[0]
                if isinstance(argument, parser.Name) and never_holds_a_name(context, names, argument.name):
                    yield _unquoted(grammar.span_in(site.element, attribute, argument.start, argument.end))
            elif isinstance(node, parser.Literal) and node not in patterns:
                match = _EXPANSION.search(node.text)
                if match and names.is_set((Kind.PROPERTY, match[1])):
                    yield _unexpanded(grammar.span_in(site.element, attribute, node.start, node.end), node, match[1])


def _unquoted(span: Span) -> Diagnostic:
    name = span.text
    message = f"Without quotes, property::exists gets the value of {name}, not its name, and is false. Write '{name}'."
    fix = change_to(f"'{name}'", span)._replace(title="Put the name in quotes", is_only_answer=False)
    return Diagnostic.of(Code.WRONG_SIGIL, span, message, (), [fix])


def _unexpanded(span: Span, literal: parser.Literal, name: str) -> Diagnostic:
    parts = enumerate(_EXPANSION.split(literal.text))
    joined = " + ".join(part if index % 2 else "'{}'".format(part.replace("'", "''")) for index, part in parts if part)
    message = f"Inside a quoted string, ${{{name}}} is not expanded and stays as it is written. Write {joined}."
    fix = change_to(joined, span)._replace(title=f"Change to {joined}", is_only_answer=False)
    return Diagnostic.of(Code.WRONG_SIGIL, span, message, (), [fix])


CHECK = check_where(_MAY_HAVE_ANY, _find)
