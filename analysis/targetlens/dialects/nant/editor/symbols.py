"""Properties, functions and elements: where they are named, and what is known of each."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.nant.data import catalog
from targetlens.dialects.nant.editor import declarations
from targetlens.dialects.nant.editor.loaded import LoadedBuild
from targetlens.dialects.nant.editor.survey import Foresight
from targetlens.dialects.nant.expressions import parser
from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.loading.effects import Output
from targetlens.dialects.nant.simulation.properties import BUILT_IN
from targetlens.model import GIVEN, Assignment, Kind, Mention, Symbol
from targetlens.model.unknown import Unknown
from targetlens.syntax import Element, Span

SPECIAL_PROPERTIES = {
    **BUILT_IN,
    "nant.onsuccess": "The target to call at the very end of a build that succeeds.",
    "nant.onfailure": "The target to call at the very end of a build that fails.",
}


def mentions(loaded: LoadedBuild, top: Element) -> list[Mention]:
    outline = loaded.outline(top)
    found = [
        Mention(Kind.PROPERTY, each.text, _span_of(each), is_definition=True)
        for each in outline.outputs
        if each.attribute and not each.is_prefix and each.text and "$" not in each.text
    ]
    for naming in outline.namings:
        if naming.function.startswith("property::"):
            span = grammar.span_in(naming.element, naming.attribute, naming.start, naming.end)
            found.append(Mention(Kind.PROPERTY, naming.name, span))
    for site in outline.sites:
        found += declarations.mentions(site)
        for attribute, text in site.texts():
            found += _in_expressions(site.element, attribute, text)
    return sorted(found, key=lambda each: each.span.first)


def _in_expressions(element: Element, attribute: str | None, text: str) -> Iterator[Mention]:
    expressions = parser.expressions(text)
    value = expressions and (element.value(attribute) if attribute else element.text_value)
    if not value:
        return
    for expression in expressions:
        for node in parser.walk(expression.root):
            if isinstance(node, parser.Name):
                is_whole = node is expression.root and expression.flaw is None
                whole = value.span(expression.start, expression.end) if is_whole else None
                yield Mention(Kind.PROPERTY, node.name, value.span(node.start, node.end), expansion=whole)
            elif isinstance(node, parser.Call) and node.name != "if":
                yield Mention(Kind.FUNCTION, node.name, value.span(node.start, node.start + len(node.name)))


def _span_of(output: Output) -> Span:
    if output.attribute is None:
        return output.element.name_span
    return grammar.span_in(output.element, output.attribute, output.start, output.start + len(output.text))


def computed_property_names(loaded: LoadedBuild) -> Iterator[Span]:
    for outline in loaded.outlines():
        for output in outline.outputs:
            if "$" in output.text or output.element.name == "script":
                yield _span_of(output)
        for site in outline.sites:
            for attribute, text in site.texts():
                for node in (node for each in parser.expressions(text) for node in parser.walk(each.root)):
                    is_about_property = isinstance(node, parser.Call) and node.name.startswith("property::")
                    if is_about_property and not all(isinstance(each, parser.Literal) for each in _arguments(node)):
                        yield grammar.span_in(site.element, attribute, node.start, node.end)


def _arguments(node: parser.Node) -> list[parser.Node]:
    return node.arguments if isinstance(node, parser.Call) else []


def property_symbol(loaded: LoadedBuild, name: str) -> Symbol | None:
    build = loaded.build
    found = build.properties.table.entries.get(name)
    outputs = loaded.outputs(name)
    if found is None and not outputs and name not in SPECIAL_PROPERTIES:
        for caller in loaded.callers:
            if name in caller.assigned:
                file = build.sources.name_of(caller.build.entry.path)
                return Symbol(Kind.PROPERTY, name, f"Inherited when {file} starts this file.")
        return None
    is_given = name in build.given and found is not None and found.value == build.given[name]
    is_built_in = name in SPECIAL_PROPERTIES or any(each.attribute is None for each in outputs)
    origin = GIVEN if is_given else "built in" if is_built_in else ""
    description = SPECIAL_PROPERTIES.get(name, "")
    value = found.value if found else None
    if found and found.is_dynamic and isinstance(value, str):
        description = f"Dynamic: {value} is expanded each time the property is read."
        value = Foresight(build).text(value)
    if found and found.absence is not None:
        value = found.absence
    winner = found.source if found else None
    return Symbol(
        Kind.PROPERTY, name, description, value, origin, [_assignment(loaded, each, winner) for each in outputs]
    )


def _assignment(loaded: LoadedBuild, output: Output, winner: Element | None) -> Assignment:
    element = output.element
    if reached := loaded.log.assignments.get(element):
        return Assignment(_span_of(output), reached[1].value, element is winner)
    written = element.get("value") if element.name == "property" else None
    value = Unknown(f"the <{element.name}> task") if written is None else written
    return Assignment(_span_of(output), value, element is winner)


def function_label(function: catalog.Function) -> tuple[str, list[str]]:
    """The whole signature, and the part of it that is each parameter."""
    parameters = [
        f"[{each.type} {each.name}]" if each.is_optional else f"{each.type} {each.name}" for each in function.parameters
    ]
    return f"{function.name}({', '.join(parameters)}): {function.result}", parameters


def vocabulary_symbol(kind: Kind, name: str) -> Symbol | None:
    if kind is Kind.FUNCTION:
        function = catalog.function(name)
        return function and Symbol(kind, name, f"{function_label(function)[0]}. {function.description}")
    element, attribute = name.split("/")[-2:] if kind is Kind.ATTRIBUTE else (name, "")
    shape = catalog.shape("When" if element == "when" else element)
    if shape is None:
        return None
    if kind is Kind.ELEMENT:
        # Inside a file set, an <include> is no task.
        other = " In a file set: adds what matches a pattern." * (element == "include")
        return Symbol(kind, name, shape.description + other)
    field = shape.attributes.get(attribute) if kind is Kind.ATTRIBUTE else None
    return field and Symbol(kind, name, field.explanation)
