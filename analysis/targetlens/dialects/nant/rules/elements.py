"""Attributes and children that an element needs and lacks, or has and does not take."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.nant.editor.loaded import LoadedBuild
from targetlens.dialects.nant.expressions import parser
from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.loading.outline import is_unconditional
from targetlens.dialects.nant.project import NAntProject
from targetlens.model import Code, Diagnostic
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.syntax import Element
from targetlens.vocabulary import Shape


def find(context: Context[NAntProject], top: Element) -> Iterator[Diagnostic]:
    loaded = context.project.loaded
    for element, shape, _, is_reached in loaded.outline(top).sites:
        if shape and shape.key != "target" and "refid" not in element.attributes:
            for problem in _shape_problems(loaded, element, shape):
                is_certain = is_reached and is_unconditional(element) and shape.is_exact
                yield problem if is_certain else grammar.as_warning(problem)


def _shape_problems(loaded: LoadedBuild, element: Element, shape: Shape) -> Iterator[Diagnostic]:
    entry = loaded.build.entry
    for name, field in shape.attributes.items():
        if field.is_required and name not in element.attributes:
            yield grammar.missing_attribute(element, name)
    yield from grammar.surplus(element, shape, entry)
    if shape.is_exact:
        yield from grammar.structure_problems(element, entry)
    if shape.key == "property" and (assigned := parser.literal(element.get("name") or "")):
        message = grammar.property_name_problem(assigned)
        if message:
            problem = grammar.error(element.value_span("name"), Code.INVALID_ATTRIBUTE, message)
            yield grammar.as_warning(problem) if "failonerror" in element.attributes else problem


CHECK = ElementCheck(find)
