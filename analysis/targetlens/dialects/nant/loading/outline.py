"""What one child of a root holds, told without evaluating anything. Kept for as long as its text is."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from targetlens.dialects.nant.data import catalog
from targetlens.dialects.nant.expressions import parser
from targetlens.dialects.nant.expressions.values import read_boolean
from targetlens.dialects.nant.loading import effects, grammar
from targetlens.dialects.nant.loading.effects import Output
from targetlens.syntax import Document, Element
from targetlens.vocabulary import Shape

_BRANCHING = ("if", "ifnot", "foreach", "choose", "trycatch")


class Site(NamedTuple):
    """An element that NAnt reads. It has no `shape` if it is not built in, or is inside one that is not.

    `is_reached` says that running its target comes to it whatever the properties are, and that nothing catches a
    problem in it. `is_task` says that it stands where a task does.
    """

    element: Element
    shape: Shape | None
    is_task: bool
    is_reached: bool

    @property
    def key(self) -> str:
        return self.shape.key if self.shape else ""

    def texts(self) -> Iterator[tuple[str | None, str]]:
        """What is expanded, or may be: attributes by name, and the element's own text under no name."""
        element, shape = self.element, self.shape
        for name, text in element.attributes.items():
            field = shape.attributes.get(name) if shape else None
            if shape is None or (field and field.is_expanded) or (name == "value" and shape.key == "property"):
                yield name, text
        if self.key in grammar.TASKS_WITH_TEXT or (shape is None and element.name != "code" and not element.children):
            yield None, element.text


class Naming(NamedTuple):
    """The name of a property or a target, written out for `function` to ask about."""

    function: str
    name: str
    element: Element
    attribute: str | None
    start: int
    end: int


class Outline(NamedTuple):
    sites: list[Site]
    outputs: list[Output]
    namings: list[Naming]


# The old attributes of <if>, each with the function that replaced it.
OLD_TESTS = {
    "propertyexists": "property::exists",
    "propertytrue": "property::get-value",
    "targetexists": "target::exists",
}


def outline(top: Element, entry: Document) -> Outline:
    key = "nant", top.document is entry, entry.root and entry.root.namespace
    found: Outline | None = top.block.memo.get(key)
    if found is None:
        sites = list(_sites(top, entry))
        outputs = [each for site in sites for each in effects.outputs(site.element, site.shape, site.is_task)]
        found = top.block.memo[key] = Outline(sites, outputs, [each for site in sites for each in _namings(site)])
    return found


def is_unconditional(element: Element) -> bool:
    return _is_always(element, "if", True) and _is_always(element, "unless", False)


def _is_always(element: Element, attribute: str, wanted: bool) -> bool:
    text = element.get(attribute)
    return not text or read_boolean(text) is wanted


def _sites(top: Element, entry: Document) -> Iterator[Site]:
    if not grammar.counts(top, entry):
        return
    is_target = grammar.is_target(top)
    pending = [Site(top, catalog.shape("target") if is_target else catalog.statement(top.name), not is_target, True)]
    while pending:
        yield (site := pending.pop())
        element, shape = site.element, site.shape
        if not element.children:
            continue
        is_reached = site.is_reached and is_unconditional(element) and element.name not in _BRANCHING
        for child in reversed(grammar.children(element, entry)):
            if shape is None:
                # A task that is not built in may run the tasks inside it.
                inner = catalog.statement(child.name) if child.name in ("call", "nant", "property") else None
                pending.append(Site(child, inner and inner._replace(kind="task"), False, False))
            else:
                is_task = shape.holds_tasks and child.name not in shape.children
                pending.append(Site(child, catalog.child_shape(shape, child.name), is_task, is_reached))


def _namings(site: Site) -> Iterator[Naming]:
    element = site.element
    for attribute, text in site.texts():
        if site.key in ("if", "ifnot") and attribute in OLD_TESTS and text and "$" not in text:
            yield Naming(OLD_TESTS[attribute], text, element, attribute, 0, len(text))
        if "::" in text:
            for node in (node for each in parser.expressions(text) for node in parser.walk(each.root)):
                if isinstance(node, parser.Call) and node.name.startswith(("property::", "target::")):
                    argument = node.arguments[0] if node.arguments else None
                    if isinstance(argument, parser.Literal) and argument.kind == "string" and argument.text:
                        yield Naming(node.name, argument.text, element, attribute, argument.start + 1, argument.end - 1)


def fixed_ends(text: str) -> tuple[str, str]:
    """What a text with expressions is sure to begin and end with."""
    parts = parser.parse(text) or ("",)
    first, last = parts[0], parts[-1]
    return first if isinstance(first, str) else "", last if isinstance(last, str) else ""


def could_expand_to(text: str, name: str) -> bool:
    """Whether the literal stretches of a text with expressions fit a name."""
    head, tail = fixed_ends(text)
    if not (name.startswith(head) and name.endswith(tail) and len(head) + len(tail) <= len(name)):
        return False
    position = 0
    for part in parser.parse(text):
        if isinstance(part, str):
            if (position := name.find(part, position)) < 0:
                return False
            position += len(part)
    return True
