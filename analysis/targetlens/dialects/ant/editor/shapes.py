"""What an element takes, given where it stands and the macros that the build defines."""

from __future__ import annotations

from collections.abc import Mapping

from targetlens.dialects.ant.data import structure
from targetlens.dialects.ant.loading.macros import Defined, Macro, Preset
from targetlens.dialects.ant.loading.outline import is_definition
from targetlens.dialects.ant.loading.tasks import component_name
from targetlens.syntax import Element
from targetlens.vocabulary import Field, Shape

_ANY_TASK = Shape("", holds_tasks=True)
_TASK_HOLDERS = ("sequential", "then", "else", "try", "catch", "finally", "case", "default")


def is_target(element: Element) -> bool:
    return element.parent is not None and element.parent.parent is None and is_definition(element)


def macro_shape(macro: Macro) -> Shape:
    """Its nested elements have no key, since they take whatever the macro's body does."""
    attributes = {
        name: Field(
            name,
            each.attributes.get("description") or "An attribute of the macro.",
            is_required="default" not in each.attributes,
        )
        for name, each in macro.attributes.items()
    }
    children = dict.fromkeys(macro.elements, "")
    return Shape("", attributes=attributes, children=children, holds_tasks=macro.implicit is not None)


def shape_of(known: Mapping[str, Defined], element: Element) -> Shape | None:
    shape: Shape | None = structure.ELEMENTS["project"]
    for each in [element, *element.ancestors()][-2::-1]:
        name = component_name(each.namespace, each.local_name)
        defined = known.get(name)
        if isinstance(defined, Preset):
            name, defined = defined.template.name, defined.base
        if is_target(each):
            shape = structure.ELEMENTS[each.local_name]
        elif shape and shape.children.get(name.lower()) == "":
            shape = _ANY_TASK
        elif isinstance(defined, Macro) and not (shape and name.lower() in shape.children):
            shape = macro_shape(defined)
        elif shape:
            shape = structure.nested(shape, name)
        else:
            shape = _ANY_TASK if each.local_name in _TASK_HOLDERS else structure.of_task(name)
    return shape


def is_parameter(known: Mapping[str, Defined], element: Element) -> bool:
    """Whether a tag is no task, whatever macro has its name: <test> in <junit>, a macro's own element, or data."""
    name, parent = element.local_name.lower(), element.parent
    for outer in element.ancestors():
        declared = (each.get("name") or "" for each in outer.children if each.local_name == "element")
        if outer.local_name == "echoxml" or (outer.local_name == "macrodef" and name in map(str.lower, declared)):
            return True
    if parent is None or parent.parent is None or is_target(parent) or parent.local_name == "sequential":
        return False
    shape = shape_of(known, parent)
    return shape is not None and name in shape.children
