"""How Ant's files use the names of properties and ids, for the checks of typos and of sigils."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from targetlens.dialects.ant.editor.hidden_readers import SET_BY_DEFAULT
from targetlens.dialects.ant.editor.mentions import plain_meaning
from targetlens.dialects.ant.expressions.values import FALSE_WORDS, TRUE_WORDS, names_in
from targetlens.dialects.ant.loading import jvm
from targetlens.dialects.ant.project import AntProject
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
from targetlens.spelling import nearest
from targetlens.syntax import Document, Element, Value

_OWN = ("basedir", "ant.file", "ant.home", "ant.version", "ant.project.name", "ant.java.version", "ant.library.dir")
_BUILT_IN = Usage(frozenset((Kind.PROPERTY, name) for name in (*_OWN, *jvm.ALWAYS_SET)))
_UNEXPANDED = ("description", "script", "scriptdef", "scriptcondition", "scriptfilter", "scriptmapper", "groovy")
_PATTERN_KEYS = ("token", "pattern", "match", "regexp", "regex", "begintoken", "endtoken", "substring", "marker")
_PATTERN_TAGS = ("replacetoken", "contains", "replacestring", "token")
_COMMANDS = ("exec", "apply", "sshexec", "shellscript", "java", "sql", "concat", "echoxml", "propertyfile")
_REPLACERS = ("replace", "replaceregexp", "replaceregex", "replacefilter", "filter", "filterchain")
# All that the scan can find, but for a macro's attribute that is read as a property.
_MAY_BE_MISWRITTEN = re.compile(
    r"\$(?!\{[\w.-]*\})|\{(?<!\$\{)|\}\}|<(?:equals|contains|matches)\s[^$>]*>|<(?:\w+:)?for\s|" + MAY_BE_BARE
).search
_HAS_SIGIL = re.compile("[${@%]").search
_PRINTED_ID = re.compile(r"\$\{(?:toString|ant\.refid):([\w.-]+)\}")
_COMPARED = {"equals": ("arg1", "arg2"), "contains": ("string",), "matches": ("string",)}
_MISBRACED_ATTRIBUTE = re.compile(r"(?<![\w@])@(?:\(([\w.-]+)[)}]|\{([\w.-]+)(?:\)|(?=/|$))|([\w.-]+)(?:\}|(?=/)))")
_REFERENCE = re.compile(r"([$@])\{( *([\w.-]+) *)\}")


def _usage(top: Element) -> Usage:
    sets: set[Name] = set()
    reads: set[Name] = set()
    computed: set[str] = set()
    for element in top.walk():
        tag, attributes = element.local_name.lower(), element.attributes
        parent = element.parent.local_name if element.parent else ""
        sets.update((Kind.PROPERTY, name) for name in SET_BY_DEFAULT.get(tag, ()))
        for key, text in attributes.items():
            if meaning := text and plain_meaning(tag, "if" if key.endswith(":set") else key.lower(), parent):
                if "{" in text:
                    computed.add(text)
                elif meaning[0] in (Kind.PROPERTY, Kind.ID) and text.lower() not in TRUE_WORDS + FALSE_WORDS:
                    (sets if meaning[1] else reads).add((meaning[0], text))
            elif key == "environment" or (key == "prefix" and tag not in ("zipfileset", "tarfileset", "property")):
                computed.add(text + "${any}")
    text = top.block.text
    reads.update((Kind.PROPERTY, name) for name in names_in(text) if not re.search("[{: ]", name))
    reads.update((Kind.ID, name) for name in (_PRINTED_ID.findall(text) if ":" in text else ()))
    computed.update(re.findall(r"\$\{([\w.-]*@\{[\w.-]+\}[\w.@{-]*)", text) if "@{" in text else ())
    return Usage(frozenset(sets), frozenset(reads), frozenset(computed), placeholders(_miswritten(top)))


def _of_properties_file(project: AntProject, document: Document) -> Usage:
    mentions = project.editor.mentions(document)
    sets, reads = (frozenset((m.kind, m.name) for m in mentions if m.is_definition is each) for each in (True, False))
    return Usage(sets, reads)


def _miswritten(top: Element) -> Sequence[Miswritten]:
    memo = top.block.memo
    if _miswritten not in memo:
        is_worth_it = _MAY_BE_MISWRITTEN(top.block.text) or "<attribute" in top.block.text
        memo[_miswritten] = list(_scan(top)) if is_worth_it else ()
    found: Sequence[Miswritten] = memo[_miswritten]
    return found


def _scan(top: Element) -> Iterator[Miswritten]:
    # Each with the attributes of the macros around it, the parameters of the loops too, and the task that takes text.
    pending: list[tuple[Element, frozenset[str], frozenset[str], Element | None]] = [
        (top, frozenset(), frozenset(), None)
    ]
    while pending:
        element, attributes, parameters, taker = pending.pop()
        tag = element.local_name.lower()
        if tag in _UNEXPANDED:
            continue
        if tag == "macrodef":
            declared = (each.get("name") for each in element.children if each.local_name in ("attribute", "text"))
            attributes |= {name.lower() for name in declared if name}
        elif tag == "for" and (name := element.get("param")):
            attributes |= {name.lower()}
        # A loop names its parameter so, and a library's own kind of macro may.
        keys = ("param", "name") if ":" in element.name else ("param",)
        parameters |= attributes | {element.attributes.get(key, "").lower() for key in keys}
        if taker is None and (tag in _COMMANDS or tag in _REPLACERS or (tag == "echo" and _writes_a_file(element))):
            taker = element
        pending += [(child, attributes, parameters, taker) for child in reversed(element.children)]
        yield from bare_paths(element)
        if tag in _COMPARED and not any({"{", "$", "@"} & set(each) for each in element.attributes.values()):
            for key in (each for each in _COMPARED[tag] if each in element.attributes):
                name = element.attributes[key]
                # In Ant's own tasks the check of values knows a dotted one, whether or not it is set.
                if tag != "equals" or "." not in name or _is_test_of_contrib(element):
                    yield Miswritten(Kind.PROPERTY, name, element.value_span(key), f"${{{name}}}", is_bare=True)
        for key, value in _values(element):
            is_pattern = key in _PATTERN_KEYS or (key != "string" and tag.endswith(_PATTERN_TAGS))
            text = Text.PATTERN if is_pattern else Text.FOREIGN if taker else Text.PLAIN
            if text is Text.FOREIGN and taker and _has_no_shell(taker):
                text = Text.ARGUMENT
            found = [*miswritten(value, text, "{}", {"$": Kind.PROPERTY}), *misbraced(value, text)]
            found += _of_macros(value, text, attributes if tag != "attribute" else frozenset(), parameters)
            for each in found:
                if each.name.lower() in attributes and not each.reads:
                    each = each._replace(kind=Kind.ATTRIBUTE, right=f"@{{{each.name}}}")
                    if text in (Text.FOREIGN, Text.ARGUMENT):
                        continue
                if not is_deliberate(each, element, taker or element):
                    yield each


def _is_test_of_contrib(test: Element) -> bool:
    holders = (each.local_name for each in test.ancestors() if each.local_name not in ("and", "or", "not"))
    return next(holders, "") in ("if", "elseif")


def _writes_a_file(echo: Element) -> bool:
    return "file" in echo.attributes or "output" in echo.attributes


def _has_no_shell(command: Element) -> bool:
    return command.name == "java" or (command.name == "exec" and has_no_shell(command.get("executable")))


def _values(element: Element) -> Iterator[tuple[str, Value]]:
    for key, text in element.attributes.items():
        if (
            ("$" in text or "{" in text or "@" in text or "%" in text)
            and key != "description"
            and (value := element.value(key))
        ):
            yield key.lower(), value
    if element.may_have_text and ("$" in element.text or "{" in element.text or "@" in element.text):
        yield "", element.text_value


def _of_macros(
    value: Value, text: Text, attributes: frozenset[str], parameters: frozenset[str]
) -> Iterator[Miswritten]:
    for match in _MISBRACED_ATTRIBUTE.finditer(value.text) if text is not Text.PATTERN else ():
        if (name := match[match.lastindex or 0]).lower() in attributes:
            yield Miswritten(Kind.ATTRIBUTE, name, value.span(*match.span()), f"@{{{name}}}", text, is_bare=True)
    for match in _REFERENCE.finditer(value.text):
        sigil, padded, name = match.groups()
        if value.text.endswith(sigil, 0, match.start()):
            continue
        is_undeclared = sigil == "@" and name.lower() not in parameters
        if is_undeclared and text is not Text.PATTERN and (near := nearest(name, sorted(attributes))):
            yield Miswritten(Kind.ATTRIBUTE, near, value.span(*match.span()), f"@{{{near}}}")
        elif is_undeclared or padded != name:
            yield Miswritten(Kind.PROPERTY, name, value.span(*match.span()), f"${{{name}}}", text)
        elif sigil == "$" and name.lower() in attributes:
            yield Miswritten(Kind.ATTRIBUTE, name, value.span(*match.span()), f"@{{{name}}}", text, Kind.PROPERTY)


NAMING = Naming(_usage, lambda _: _BUILT_IN, _of_properties_file)
TYPOS = Typos(NAMING)
SIGILS = Sigils(NAMING, lambda _, top: _miswritten(top))
