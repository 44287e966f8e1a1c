"""How NAnt's files use the names of properties and ids, for the checks of typos and of sigils."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from targetlens.dialects.nant.editor import declarations
from targetlens.dialects.nant.expressions import parser
from targetlens.dialects.nant.loading.outline import Site, outline
from targetlens.model import Kind
from targetlens.rules.names.sigils import (
    MAY_BE_BARE,
    Miswritten,
    Sigils,
    Text,
    bare_paths,
    has_no_shell,
    is_deliberate,
    misbraced,
    miswritten,
    placeholders,
)
from targetlens.rules.names.typos import Typos
from targetlens.rules.names.usage import Name, Naming, Usage
from targetlens.syntax import Element, Value

_BUILT_IN = Usage(reads=frozenset((Kind.PROPERTY, f"nant.{each}") for each in ("onsuccess", "onfailure")))
_PATTERN_KEYS = ("pattern", "from", "key", "begintoken", "endtoken")
_COMMANDS = ("exec", "arg", "sql", "xmlpoke", "xmlpeek", "replacestring", "token", "variable")
_MAY_BE_MISWRITTEN = re.compile(r"\$(?!\{)|\{(?<!\$\{)|\$\{[\w.-]+\)|\}\}|" + MAY_BE_BARE).search
_AS_IN_A_MACRO = re.compile(r"@\{([\w.-]+)\}")


def _usage(top: Element) -> Usage:
    found = outline(top, top.document)
    sets: set[Name] = {(Kind.PROPERTY, each.text) for each in found.outputs if each.attribute and "$" not in each.text}
    computed = {each.text + "${any}" * each.is_prefix for each in found.outputs if each.is_prefix or "$" in each.text}
    tested = {(Kind.PROPERTY, each.name) for each in found.namings if each.function.startswith("property::")}
    reads: set[Name] = set()
    for site in found.sites:
        for mention in declarations.mentions(site) if site.element.attributes.keys() & {"id", "refid"} else ():
            (sets if mention.is_definition else tested).add((mention.kind, mention.name))
        nodes = (node for *_, node in expression_nodes(site))
        reads.update((Kind.PROPERTY, node.name) for node in nodes if isinstance(node, parser.Name))
    named = frozenset(each for each in reads | tested if "$" not in each[1])
    return Usage(frozenset(sets), named, frozenset(computed), placeholders(_miswritten(top)), frozenset(tested))


def expression_nodes(site: Site) -> Iterator[tuple[str | None, parser.Node]]:
    """Each with the attribute that holds it."""
    for attribute, text in site.texts():
        for expression in parser.expressions(text) if "${" in text else ():
            yield from ((attribute, node) for node in parser.walk(expression.root))


def _miswritten(top: Element) -> Sequence[Miswritten]:
    memo = top.block.memo
    if _miswritten not in memo:
        sites = outline(top, top.document).sites if _MAY_BE_MISWRITTEN(top.block.text) else ()
        memo[_miswritten] = [each for site in sites for each in _in_site(site)]
    found: Sequence[Miswritten] = memo[_miswritten]
    return found


def _in_value(value: Value, text: Text) -> Iterator[Miswritten]:
    yield from miswritten(value, text, "{}", {"$": Kind.PROPERTY})
    yield from misbraced(value, text)
    for match in _AS_IN_A_MACRO.finditer(value.text):
        yield Miswritten(Kind.PROPERTY, match[1], value.span(*match.span()), f"${{{match[1]}}}", text)


def _in_site(site: Site) -> Iterator[Miswritten]:
    element = site.element
    is_foreign = site.shape is None or element.name in _COMMANDS or (element.name == "echo" and element.get("file"))
    command = element.parent if element.name == "arg" else element
    is_argument = command and has_no_shell(command.get("program"))
    yield from bare_paths(element) if site.shape else ()
    for attribute, source in site.texts():
        value = element.value(attribute) if attribute else element.text_value
        text = Text.PATTERN if attribute in _PATTERN_KEYS else Text.FOREIGN if is_foreign else Text.PLAIN
        text = Text.ARGUMENT if is_argument else text
        expressions = [value.span(each.start, each.end) for each in parser.expressions(source)] if value else []
        for each in _in_value(value, text) if value else ():
            is_after = each.span.text == each.right + "}"
            if not is_after and any(span.first <= each.span.first < span.last for span in expressions):
                # In a string, as an argument of string::replace and the like.
                yield each._replace(text=Text.PATTERN)
            elif not is_deliberate(each, element, element):
                yield each


NAMING = Naming(_usage, lambda _: _BUILT_IN, judges_only_tests=True)
TYPOS = Typos(NAMING)
SIGILS = Sigils(NAMING, lambda _, top: _miswritten(top))
