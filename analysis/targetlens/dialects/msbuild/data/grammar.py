"""The elements of the project file format. An element's role is its key in `SHAPES`.

A lower-case key, such as "property", stands for elements whose names the author chooses.
"""

from __future__ import annotations

from collections.abc import Sequence

from targetlens.syntax import Element
from targetlens.vocabulary import Vocabulary

SHAPES = Vocabulary("targetlens.dialects.msbuild", "grammar")


def child_role(role: str | None, name: str) -> str | None:
    if role is None:
        return None
    shape = SHAPES[role]
    return shape.children.get(name) or shape.other_children or None


def role_at(path: Sequence[str]) -> str | None:
    """Of the last of some nested names, which start at the root. None if it is out of place, or is mere content."""
    role = "Project" if path[0] == "Project" else None
    for name in path[1:]:
        role = child_role(role, name)
    return role


def role_of(element: Element) -> str | None:
    return role_at([each.name for each in (element, *element.ancestors())][::-1])
