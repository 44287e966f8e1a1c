"""Which attributes and nested elements each of Ant's elements takes, and what there is to say about them.

A task or a type has its name as its key. Other keys are Ant's classes, and "any …" lists the types that fit an
interface. The description of a nested element stands under its bare name, since several classes may serve it.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache

from targetlens.vocabulary import Field, Rows, Shape, Vocabulary, fields_of

_PACKAGE = "targetlens.dialects.ant"
ELEMENTS = Vocabulary(_PACKAGE, "elements.generated", "elements.written")


def of_task(name: str) -> Shape | None:
    """Of a built-in task or type."""
    shape = ELEMENTS.get(name)
    return shape if shape and shape.kind != "part" else None


def nested(parent: Shape, name: str) -> Shape | None:
    key = parent.children.get(name) or parent.children.get(name.lower())
    return ELEMENTS[key] if key else of_task(name) if parent.holds_tasks else None


def describe_element(name: str) -> str:
    return ELEMENTS[name].description if name in ELEMENTS else ""


def explain(field: Field) -> str:
    """Many tasks give one name the same meaning, which stands in for a description of the attribute's own."""
    usual = ELEMENTS["any element"].attribute(field.name)
    return field._replace(description=field.description or (usual.description if usual else "")).explanation


def describe_attribute(path: Sequence[str], name: str) -> str:
    """`path` has the names of the elements from the root down to the one with the attribute."""
    shape: Shape | None = ELEMENTS["project"]
    for each in path[1:]:
        # Macros and other libraries' tasks may hold Ant's own.
        shape = (shape and nested(shape, each)) or of_task(each)
    field = (shape and shape.attribute(name)) or ELEMENTS["any element"].attribute(name)
    return explain(field) if field else ""


@cache
def known_properties() -> Mapping[str, str]:
    """Descriptions of those that Ant sets itself."""
    return {name: field.description for name, field in fields_of(Rows(_PACKAGE, "properties")).items()}
