"""Values and names that NAnt takes without a word, or that a task beyond its core refuses only as it runs."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.nant.expressions import parser
from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.project import NAntProject
from targetlens.model import Code, Diagnostic
from targetlens.model.checks import ElementCheck
from targetlens.rules import shapes
from targetlens.rules.context import Context
from targetlens.rules.suggestions import rename_element
from targetlens.spelling import did_you_mean, nearest
from targetlens.syntax import Element
from targetlens.vocabulary import Shape

_COMPILERS = ("csc", "vbc", "jsc", "vjc")
_OUTPUT_TYPES = ("exe", "winexe", "library", "module", "appcontainerexe", "winmdobj")
# These only make a text of the path, for a program that may well expand it.
_PASS_PATHS_ON = ("Argument", "EnvironmentVariable", "setenv")
_TAKE_TEXT = (*grammar.TASKS_WITH_TEXT, "description")
_IS_REST_OF_A_TAG = re.compile(r"""\s*(?:\w+="[^"]*"[^<]*>|/?>\s*$)""").match
_NEEDS_ONE_OF = {"copy": ("todir", "tofile"), "move": ("todir", "tofile"), "delete": ("file", "dir")}


def _find(context: Context[NAntProject], top: Element) -> Iterator[Diagnostic]:
    for element, shape, _, _ in context.project.loaded.outline(top).sites:
        if shape and "refid" not in element.attributes:
            problems = (*_of_values(element, shape), *_of_names(context, element, shape))
            yield from map(grammar.as_warning, problems)


def _of_values(element: Element, shape: Shape) -> Iterator[Diagnostic]:
    for name, text in element.attributes.items():
        if (field := shape.attributes.get(name)) is None:
            continue
        if field.type == "file" and "*" in text and shape.key not in _PASS_PATHS_ON:
            if any(isinstance(part, str) and "*" in part for part in parser.parse(text)):
                message = (
                    f"'{name}' takes one path, so NAnt looks for a name with a '*' in it. "
                    "Use a <fileset> with an <include>."
                )
                yield Diagnostic.of(Code.UNEXPANDED_WILDCARD, element.value_span(name), message)
        elif text and "$" not in text and not shape.is_exact:
            is_type = name == "target" and shape.key in _COMPILERS
            words = _OUTPUT_TYPES if is_type else field.values
            is_listed = text.strip().lower() in map(str.lower, words)
            # Another release may know more words, but not one that is a typo for these.
            if words and not is_listed and (is_type or nearest(text, words)):
                yield shapes.unlisted_value(name, element.value_span(name), text, words)


def _of_names(context: Context[NAntProject], element: Element, shape: Shape) -> Iterator[Diagnostic]:
    if shape.key not in _TAKE_TEXT and _IS_REST_OF_A_TAG(element.text) and (stray := element.stray_text()):
        message = f"NAnt ignores this text in <{element.name}>. Look for a tag that was closed too early."
        yield Diagnostic.of(Code.INVALID_ELEMENT, stray, message)
    group = _NEEDS_ONE_OF.get(shape.key, ())
    is_nested = shape.key == "delete" and element.children
    is_well_spelled = element.attributes.keys() <= shape.attributes.keys()
    if group and element.attributes.keys().isdisjoint(group) and is_well_spelled and not is_nested:
        yield shapes.missing_attribute(f"<{element.name}>", "attribute", element.name_span, group)
    if shape.key == "target":
        for each in element.written_attributes:
            if each.name not in shape.attributes and nearest(each.name, shape.attributes):
                given = element.attributes.keys()
                yield shapes.unknown_attribute("<target>", "attribute", each.name_span, shape.attributes, given)
    elif not (shape.is_exact or shape.holds_tasks):
        for child in grammar.children(element, context.project.entry):
            if child.name not in shape.children and (near := nearest(child.name, shape.children)):
                message = f"<{element.name}> cannot hold <{child.name}>.{did_you_mean(near)}"
                yield Diagnostic.of(Code.INVALID_ELEMENT, child.name_span, message, (), [rename_element(child, near)])


CHECK = ElementCheck(_find, uses_values=False)
