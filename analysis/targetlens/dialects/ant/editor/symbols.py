"""What there is to say about a property, an id, a macro, or one of Ant's own elements and attributes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from targetlens.dialects.ant.data import structure
from targetlens.dialects.ant.expressions.values import Text, Unsure
from targetlens.dialects.ant.loading import jvm, properties_file
from targetlens.dialects.ant.loading.macros import Defined, Macro, Preset
from targetlens.dialects.ant.simulation.build import Setting
from targetlens.model import GIVEN, Assignment, Kind, Mention, Symbol
from targetlens.simulation.given import origin_of
from targetlens.syntax import Element, Span

if TYPE_CHECKING:
    from targetlens.dialects.ant.editor.editor import AntEditor


def symbol(editor: AntEditor, kind: Kind, name: str) -> Symbol | None:
    if kind is Kind.PROPERTY:
        return _property(editor, name)
    if kind is Kind.ID:
        elements = [_element(each.span) for each in editor.names.definitions(kind).get(name, ())]
        return Symbol(kind, name, f"The id of a <{elements[0].name}>.") if elements and elements[0] else None
    if kind is Kind.ATTRIBUTE:
        return Symbol(kind, name, text) if (text := _attribute(editor, name)) else None
    if defined := editor.project.catalog.defined.get(name):
        return Symbol(kind, name, describe(defined))
    return Symbol(kind, name, text) if (text := structure.describe_element(name)) else None


def describe(defined: Defined) -> str:
    own = " ".join(defined.task.attributes.get("description", "").split())
    if isinstance(defined, Macro):
        attributes = defined.attributes.items()
        listed = [name + " (optional)" * ("default" in each.attributes) for name, each in attributes]
        return f"{own or 'A macro.'} Attributes: {', '.join(listed)}." if listed else own or "A macro."
    if isinstance(defined, Preset):
        return own or f"<{defined.template.element.name}> with some attributes already given."
    return own or f"A task defined by {defined.task.label}."


def _attribute(editor: AntEditor, place: str) -> str:
    *path, name = place.split("/")
    element = path[-1].rpartition(":")[2] if path else ""
    for key, macro in editor.project.catalog.defined.items():
        if key.rpartition(":")[2] == element and isinstance(macro, Macro) and name.lower() in macro.attributes:
            attributes = macro.attributes[name.lower()].attributes
            default = f"The default is '{attributes['default']}'." if "default" in attributes else "It is required."
            return f"{attributes.get('description') or f'An attribute of the macro <{element}>.'} {default}"
    return structure.describe_attribute(path, name)


def _element(span: Span) -> Element | None:
    return span.document.element_at(span.start)


def built_in(editor: AntEditor, name: str) -> str:
    """The description of a property that Ant sets itself; else empty."""
    if name.startswith("ant.file.") and name in editor.project.build.properties.user:
        return structure.known_properties().get(name, "The file of the project that has this name.")
    return structure.known_properties().get(name) or jvm.ALWAYS_SET.get(name, "")


def _property(editor: AntEditor, name: str) -> Symbol | None:
    properties = editor.project.build.properties
    value, description = properties.get(name), built_in(editor, name)
    origin = "built in" if description or name in properties.system else ""
    if name in editor.project.library.properties:
        origin = origin_of(editor.project.library.properties[name]) or GIVEN
    elif from_java := origin_of(properties.system.get(name)):
        origin = from_java
    elif properties.is_environment(name):
        origin = "the environment"
    elif not origin and name not in properties.values:
        # That an unknown task might set it is true of every name, and says nothing of this one.
        value = None
    assignments = {each.span.path + str(each.span.start): each for each in _while_loading(editor, name)}
    is_set = properties.has(name) is True
    mentions = editor.names.definitions(Kind.PROPERTY).get(name, ())
    for mention in mentions:
        assignments.setdefault(mention.span.path + str(mention.span.start), _later(mention, is_set))
        element = _element(mention.span)
        description = description or " ".join(((element and element.get("description")) or "").split())
    if value is None and not assignments and not origin:
        return None
    return Symbol(Kind.PROPERTY, name, description, value, origin, list(assignments.values()))


def _while_loading(editor: AntEditor, name: str) -> Iterator[Assignment]:
    settings: list[Setting] = editor.project.settings_by_name.get(name, [])
    last_overwrite = max((index for index, each in enumerate(settings) if each.has_won and each.overwrites), default=0)
    seen: set[Span] = set()
    for index, (_, place, value, has_won, _) in enumerate(settings):
        span = place if isinstance(place, Span) else place[0].span(place[1])
        if span not in seen:
            seen.add(span)
            yield Assignment(span, "true" if value is None else value, has_won and index >= last_overwrite)


def _later(mention: Mention, is_set: bool) -> Assignment:
    """An assignment that loading did not reach."""
    span, element = mention.span, _element(mention.span)
    if element is None:
        entries = properties_file.entries(span.document)
        return Assignment(
            span, next((each.value for each in entries if each.key_range[0] == span.start), ""), not is_set
        )
    value: Text | None = None
    if element.local_name in ("property", "param", "var"):
        value = next((text for key, text in element.attributes.items() if key.lower() in ("value", "location")), None)
    return Assignment(span, Unsure(f"the result of <{element.name}>") if value is None else value, not is_set)
