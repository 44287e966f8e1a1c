"""Why Ant would refuse one of its own tasks or types as it is written. Both the checks and the interpreter ask."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterator, Sequence

from targetlens.dialects.ant.data import structure
from targetlens.dialects.ant.data.vocabulary import TASKS
from targetlens.dialects.ant.expressions.values import BLANKS
from targetlens.dialects.ant.loading.tasks import Task
from targetlens.model import Code, Diagnostic, Severity
from targetlens.rules import shapes
from targetlens.rules.suggestions import rename_element
from targetlens.spelling import did_you_mean, is_within, nearest
from targetlens.vocabulary import Shape

_UNIVERSAL = ("id", "description", "taskname")
# What came after the release that the vocabulary is from, and the tasks that new releases still add to.
_NEWER = {("xslt", "granularity"), ("delete", "link"), ("setpermissions", "actonlinktargets")}
_NEWER |= {("includesfile", "encoding"), ("excludesfile", "encoding")}
_NEWER_CONDITIONS = ("cancreatesymlink",)
_GROWING = ("junitlauncher", "ftp", "scp", "sshexec", "sshsession", "mail", "link", "jmod")
# These are sure to use what they nest. Elsewhere a part that lacks an attribute may never be looked at.
_USE_THEIR_PARTS = ("antcall", "condition", "copy", "exec", "fail", "manifest", "move", "propertyfile", "tstamp")
_ATTRIBUTE = re.compile(r"@\{[^}]*\}")
# Of any of Java's types, or a size such as `10M`.
_NUMBER = re.compile(r"[+-]?\.?[0-9][0-9.]*(?:[eE][+-]?[0-9]+)?[KMGTPfFdD]?\s*").fullmatch
_EXCLUSIVE = {
    **dict.fromkeys(("copy", "move"), ("tofile", "todir")),
    "java": ("jar", "classname"),
    "echo": ("file", "output"),
}
# What a test needs, one of each group, beyond what the vocabulary has for it.
_NEEDS_AS_TEST: dict[str, list[Sequence[str]]] = {
    "antversion": [("atleast", "exactly")],
    "hasfreespace": [("partition",), ("needed",)],
    "hasmethod": [("method", "field")],
    "islastmodified": [("millis", "datetime")],
    "issigned": [("file",)],
    "javaversion": [("atleast", "atmost", "exactly")],
    "length": [("length",)],
    "parsersupports": [("feature", "property")],
    "resourcecontains": [("resource", "refid")],
    "resourcecount": [("count",)],
}
_HOLD_TESTS = ("condition", "and", "or", "not", "xor")
_ONLY_REFER = ("fileset", "dirset", "filelist", "patternset", "path")
_ARCHIVERS = ("zip", "jar", "war", "ear", "tar")

# The value of an attribute, if that is known.
ValueOf = Callable[[Task, str], str | None]


def literal(task: Task, attribute: str) -> str | None:
    text = task.attributes[attribute]
    return None if "${" in text or "@{" in text else text


def parts(task: Task, slots: Container[str] = ()) -> Iterator[tuple[Task, Shape, Task | None]]:
    """A built-in task and what it nests, each with its shape and its parent. Nested tasks are left for their turn."""
    shape = structure.of_task(task.name)
    pending: list[tuple[Task, Shape, Task | None]] = [(task, shape, None)] if shape else []
    while pending:
        part, shape, _ = found = pending.pop()
        # The first is given another class, and the second takes the attributes of whatever it changes.
        if "ant-type" in part.attributes or shape.key == "augment":
            continue
        yield found
        for child in reversed(part.children):
            if child.tag in shape.children and child.tag not in slots and ":" not in child.name:
                pending.append((child, structure.ELEMENTS[shape.children[child.tag]], part))


def problems(
    task: Task, defined: Container[str], value_of: ValueOf = literal, slots: Container[str] = ()
) -> Iterator[Diagnostic]:
    """Ant is sure to meet each error if it comes to the task. `slots` are the elements of a macro around it."""
    # Most tasks are of this form.
    if task.name == "property" and task.attributes.keys() == {"name", "value"} and not task.children:
        return
    guarded: set[Task | None] = set()
    is_type = task.name not in TASKS
    unused: set[Task | None] = {task} if is_type or task.attributes.keys() & {"os", "osfamily"} else set()
    for part, shape, parent in parts(task, slots):
        if parent and (part.is_guarded or parent in guarded):
            guarded.add(part)
        is_used = task.name in _USE_THEIR_PARTS or (
            task.name in _ARCHIVERS and parent is task and part.tag == "fileset"
        )
        if parent and (parent in unused or not is_used or _may_be_cut_short(part, parent)):
            unused.add(part)
        severity = Severity.WARNING if part in guarded or task.name in _GROWING else Severity.ERROR
        # Nested, a task such as <fixcrlf> or <available> is a filter or a test, which needs less.
        is_in_other_role = parent is not None and shape.is_task and shape.key != "property"
        refused = [*_of_attributes(part, shape, value_of), *_of_content(part, shape, defined, slots)]
        refused = refused or [*_of_combinations(part, shape, parent is None and task not in unused)]
        yield from (shapes.at_most(severity, each) for each in refused if each.fixes or task.name not in _GROWING)
        # A refused name is often the very one that is missing. `macros.flaw` has the parts of a macro.
        if refused or task.name == "macrodef":
            continue
        is_test = parent is not None and parent.tag in _HOLD_TESTS and task.name in ("condition", "fail")
        groups: list[Sequence[str]] = []
        if "refid" not in part.attributes and (not is_in_other_role or (is_test and part.tag == "uptodate")):
            lacking = shapes.lacking(shape, part.attributes.keys(), bool(part.children))
            groups += (each for each in lacking if not is_in_other_role or "property" not in each)
        if is_test:
            groups += (each for each in _NEEDS_AS_TEST.get(part.tag, ()) if part.attributes.keys().isdisjoint(each))
        for group in groups:
            or_nested = group in shape.needs_unless_nested
            problem = shapes.missing_attribute(part.label, "attribute", part.span(), group, or_nested)
            yield shapes.at_most(Severity.WARNING if part in unused else severity, problem)


def _may_be_cut_short(part: Task, parent: Task) -> bool:
    return parent.tag in ("and", "or") and part is not parent.children[0]


def _of_combinations(part: Task, shape: Shape, is_sure_to_run: bool) -> Iterator[Diagnostic]:
    given = part.attributes
    first, second = _EXCLUSIVE.get(shape.key, ("", ""))
    if first in given and second in given:
        message = f"{part.label} takes '{first}' or '{second}', not both."
        yield Diagnostic.of(Code.INVALID_ATTRIBUTE, part.span(second), message)
    elif shape.key == "java" and "jar" in given and "fork" not in given and is_sure_to_run:
        message = f"{part.label} can run a 'jar' only in a process of its own. Add fork=\"true\"."
        yield Diagnostic.of(Code.INVALID_ATTRIBUTE, part.span("jar"), message)
    elif "refid" in given and shape.key in _ONLY_REFER:
        others = [each for each in given if each in ("dir", "includes", "excludes", "files", "location", "path")]
        if others or any(not each.is_guarded and each.tag in shape.children for each in part.children):
            extra = f"'{others[0]}'" if others else "nested elements"
            message = f"With 'refid', {part.label} stands for another, and cannot have {extra}. Remove one."
            yield Diagnostic.of(Code.INVALID_ATTRIBUTE, part.span("refid"), message)


def _of_attributes(part: Task, shape: Shape, value_of: ValueOf) -> Iterator[Diagnostic]:
    for key in part.attributes:
        field = shape.attributes.get(key)
        if field is None:
            if (
                key not in _UNIVERSAL
                and ":" not in key
                and not shape.takes_any_attribute
                and (part.tag, key) not in _NEWER
            ):
                yield _unknown_attribute(part, key, shape)
        elif field.type in ("enumeration", "number") and (text := value_of(part, key)) is not None:
            if field.type == "number" and not _NUMBER(text):
                yield shapes.not_a_number(key, part.span(key))
            elif field.type == "enumeration" and field.values and text not in field.values:
                yield shapes.unlisted_value(key, part.span(key), text, field.values)


def _unknown_attribute(part: Task, key: str, shape: Shape) -> Diagnostic:
    known = [name for name, field in shape.attributes.items() if not field.is_deprecated and name not in _UNIVERSAL]
    return shapes.unknown_attribute(part.label, "attribute", part.name_span(key), known, part.attributes.keys())


def _of_content(part: Task, shape: Shape, defined: Container[str], slots: Container[str]) -> Iterator[Diagnostic]:
    if not shape.takes_text and part.text.strip(BLANKS) and _ATTRIBUTE.sub("", part.text).strip(BLANKS):
        message = f"{part.label} takes no text. Remove this, or look for a tag that was closed too early."
        yield Diagnostic.of(Code.INVALID_ELEMENT, part.element.stray_text() or part.span(), message)
    for child in () if shape.holds_tasks or shape.takes_any_child else part.children:
        is_custom = shape.takes_custom_types and (child.name in defined or child.tag in _NEWER_CONDITIONS)
        if not (child.tag in shape.children or child.tag in slots or ":" in child.name or is_custom):
            yield _unknown_child(part, child, shape)


def _unknown_child(part: Task, child: Task, shape: Shape) -> Diagnostic:
    near = nearest(child.tag, shape.children)
    usual = (name for name in ("fileset", "classpath", "filterchain", "sequential") if name in shape.children)
    holder = next(
        (name for name in usual if structure.nested(structure.ELEMENTS[shape.children[name]], child.name)), ""
    )
    advice = did_you_mean(near) or (f" Put it inside a <{holder}>." if holder else " Move it or remove it.")
    # Where a type of the user's would fit, something that was not read may define one.
    is_certain = not shape.takes_custom_types and not child.is_guarded
    is_typo = near is not None and is_within(child.tag, near, 1)
    return Diagnostic(
        child.span(),
        Severity.ERROR if is_certain else Severity.WARNING,
        Code.INVALID_ELEMENT,
        f"{part.label} takes no nested {child.label}.{advice}",
        fixes=[rename_element(child.element, near)] if near else (),
        depends_on_importer=shape.takes_custom_types and not holder and not is_typo,
    )
