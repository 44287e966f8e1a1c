"""What NAnt demands of an element as it is written. A plan stops at these problems, and the editor shows them."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from targetlens.dialects.nant.data import catalog
from targetlens.dialects.nant.expressions import parser
from targetlens.dialects.nant.expressions.values import quoted, read_boolean
from targetlens.model import Code, Diagnostic, Severity
from targetlens.rules.suggestions import change_to, rename_element
from targetlens.spelling import nearest
from targetlens.syntax import Document, Element, Span
from targetlens.vocabulary import Field, Shape

WILD = "*"
HANDLERS = ("nant.onsuccess", "nant.onfailure")
TASKS_WITH_TEXT = ("echo", "fail")
# Ant's tasks, each with NAnt's way to the same end.
ANT_HABITS = {
    "antcall": "call",
    "ant": "nant",
    "subant": "nant",
    "import": "include",
    "taskdef": "loadtasks",
    "condition": "property",
}
IF_TESTS = ("test", "propertytrue", "propertyexists", "targetexists")
_PROPERTY_NAME = re.compile(r"[_A-Za-z0-9][_A-Za-z0-9.-]*(?<![.-])")


def error(span: Span, code: Code, message: str) -> Diagnostic:
    return Diagnostic(span, Severity.ERROR, code, message)


def as_warning(problem: Diagnostic) -> Diagnostic:
    return problem._replace(severity=max(problem.severity, Severity.WARNING))


def misspelled(span: Span, code: Code, message: str, near: str | None) -> Diagnostic:
    if near is None:
        return error(span, code, message)
    fixes = [change_to(near, span)]
    return Diagnostic(span, Severity.ERROR, code, f"{message} Did you mean '{near}'?", fixes=fixes)


def misspelled_task(element: Element, near: str) -> Diagnostic:
    problem = misspelled(element.name_span, Code.UNKNOWN_TASK, f"NAnt has no task <{element.name}>.", near)
    if element.name in ANT_HABITS or element.name != element.local_name:
        # A new name is not enough: NAnt's task takes other attributes, or the task would leave its namespace.
        return problem._replace(fixes=())
    return problem._replace(fixes=[rename_element(element, near)])


def counts(element: Element, entry: Document) -> bool:
    """Whether a child of an element that counts is in the entry root's namespace. NAnt passes over all others."""
    parent = element.parent
    if parent is None or entry.root is None:
        return True
    if ":" not in element.name and "xmlns" not in element.attributes:
        # An included file's default namespace is replaced by the entry's.
        is_in_included_root = parent.parent is None and element.document is not entry
        if ":" not in parent.name or is_in_included_root:
            return True
    return element.namespace == entry.root.namespace


def children(element: Element, entry: Document) -> list[Element]:
    return [child for child in element.children if counts(child, entry)]


def is_target(element: Element) -> bool:
    return element.local_name == "target" and element.parent is not None and element.parent.parent is None


def is_directly_in_target(element: Element) -> bool:
    return element.parent is not None and is_target(element.parent)


def span_in(element: Element, attribute: str | None, start: int, end: int) -> Span:
    """Where part of an attribute is written; or, with no attribute, part of the element's text."""
    value = element.value(attribute) if attribute else element.text_value
    return value.span(start, end) if value else element.name_span


def entries(text: str, separators: str) -> Iterator[tuple[int, int]]:
    """The trimmed pieces of a list that is not yet expanded, so a separator inside an expression does not part it."""
    masked: list[str] = []
    position = 0
    for expression in parser.expressions(text):
        masked += text[position : expression.start], "$" * (expression.end - expression.start)
        position = expression.end
    pattern = rf"[^{separators}\s](?:[^{separators}]*[^{separators}\s])?"
    return (match.span() for match in re.finditer(pattern, "".join(masked) + text[position:]))


def property_name_problem(name: str) -> str | None:
    if _PROPERTY_NAME.fullmatch(name):
        return None
    return (
        f"{quoted(name)} cannot name a property: NAnt allows ASCII letters, digits, '_', '.' and '-', "
        "with neither of the last two at an end."
    )


def value_problem(element: Element, name: str, field: Field, value: str) -> Diagnostic | None:
    """Of an attribute's value once it is expanded."""
    message = None
    if field.type == "boolean" and read_boolean(value) is None:
        message = f"'{name}' must be true or false, not {quoted(value)}."
        if name in ("if", "unless", "test") and value == element.get(name) and not property_name_problem(value):
            message += f" Write ${{{value}}} for a property's value, or ${{property::exists('{value}')}}."
    elif not value and (field.type == "file" or not field.may_be_empty):
        message = f"'{name}' of <{element.name}> must not be empty."
    elif field.values and not _may_be_chosen(element.name, field.values, value.strip()):
        message = f"'{name}' must be one of {', '.join(field.values)}, not {quoted(value)}."
    return error(element.value_span(name), Code.INVALID_ATTRIBUTE, message) if message else None


def _may_be_chosen(task: str, choices: Collection[str], value: str) -> bool:
    """Each enumeration may have a converter of its own, with other spellings; only these are known."""
    if task == "echo":
        choices, value = [each.lower() for each in choices], value.lower()
    return task not in ("available", "echo", "foreach") or value in choices or value.isdigit()


def missing_attribute(element: Element, name: str) -> Diagnostic:
    return error(element.name_span, Code.INVALID_ATTRIBUTE, f"<{element.name}> needs the attribute '{name}'.")


def surplus(element: Element, shape: Shape, entry: Document) -> Iterator[Diagnostic]:
    """The attributes and children that the element does not take."""
    for name in element.attributes:
        if name not in shape.attributes and name != "xmlns" and ":" not in name:
            attribute = element.attribute(name)
            near = nearest(name, (each for each in shape.attributes if each not in element.attributes))
            message = f"<{element.name}> has no attribute '{name}'."
            yield misspelled(
                attribute.name_span if attribute else element.name_span, Code.INVALID_ATTRIBUTE, message, near
            )
    if shape.is_exact and not shape.holds_tasks:
        for child in children(element, entry):
            if child.name not in shape.children:
                yield error(child.name_span, Code.INVALID_ELEMENT, f"<{element.name}> cannot hold <{child.name}>.")


def structure_problems(element: Element, entry: Document) -> Iterator[Diagnostic]:
    """What single tasks demand beyond their shape."""
    name, code = element.name, Code.INVALID_ELEMENT
    if name == "include" and is_directly_in_target(element):
        yield error(element.name_span, code, "<include> is not allowed directly in a target. Move it to the top level.")
    elif name in TASKS_WITH_TEXT and _has_words(element.get("message") or "") and _has_words(element.text):
        yield text_beside_message(element)
    elif name == "foreach" and element.get("item") in ("File", "Folder", "Line") and "in" not in element.attributes:
        parts = {child.name for child in children(element, entry)}
        if "in" not in parts:
            yield missing_attribute(element, "in")
        elif "do" not in parts:
            yield error(element.name_span, code, "With a nested <in>, the tasks of <foreach> must be inside a <do>.")
    elif name == "nant" and "buildfile" in element.attributes:
        for child in children(element, entry):
            if child.name == "buildfiles" and child.children:
                yield error(child.name_span, code, "<nant> takes a 'buildfile' or <buildfiles>, not both.")
    elif name in ("if", "ifnot"):
        is_by_time = "uptodatefile" in element.attributes or any(c.name == "uptodatefiles" for c in element.children)
        if not is_by_time and not any(test in element.attributes for test in IF_TESTS):
            yield missing_attribute(element, "test")
    elif name in ("choose", "trycatch"):
        required = "when" if name == "choose" else "try"
        seen: set[str] = set()
        for child in children(element, entry):
            if "otherwise" in seen:
                yield error(child.name_span, code, "<otherwise> must come last in <choose>, and only once.")
            elif child.name in seen and name == "trycatch":
                yield error(child.name_span, code, f"<trycatch> takes only one <{child.name}>.")
            seen.add(child.name)
        if required not in seen:
            yield error(element.name_span, code, f"<{name}> needs a <{required}>.")


def _has_words(text: str) -> bool:
    """Whatever its expressions give."""
    return any(isinstance(part, str) and part.strip() for part in parser.parse(text))


def text_beside_message(element: Element) -> Diagnostic:
    return error(element.name_span, Code.INVALID_ELEMENT, f"<{element.name}> takes a 'message' or text, not both.")


def impossible_task(element: Element) -> Diagnostic | None:
    """For an element that stands where a task should, and that nothing installed beside NAnt would define."""
    name = element.name
    if name == "target":
        message = "A target can only be defined directly in the project."
    elif ":" in name:
        message = f"NAnt finds no task by a prefixed name such as <{name}>. Make its namespace the default one."
    else:
        return None
    return error(element.name_span, Code.INVALID_ELEMENT, message)


def intended_task(name: str) -> str | None:
    """What was surely meant by an element that is not built in: Ant's word for it, or the wrong letter case."""
    lowered = name.lower()
    is_miscased = lowered != name and (lowered == "target" or catalog.statement(lowered))
    return lowered if is_miscased else ANT_HABITS.get(name)
