"""Tasks that a build defines out of others: <macrodef> and <presetdef>."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from functools import cached_property

from targetlens import limits
from targetlens.dialects.ant.expressions.values import BLANKS, Private, is_true
from targetlens.dialects.ant.loading.tasks import Task, component_name
from targetlens.model import Code, Diagnostic
from targetlens.rules.shapes import unknown_attribute
from targetlens.syntax import Element

PARAMETER = re.compile(r"@@|@\{([^}]*+)(\})?")
DEFINERS = ("macrodef", "presetdef", "taskdef", "typedef", "componentdef", "scriptdef")

Origins = Mapping[str, tuple[Element, str]]


class Macro:
    def __init__(self, task: Task) -> None:
        self.task = task
        self.attributes = _by_name(task, "attribute")
        # Ant expands a default when it defines the macro, and what is left of it again at each use.
        self.defaults = {name: each.attributes.get("default", "") for name, each in self.attributes.items()}
        self.elements = _by_name(task, "element")
        self.text = next(iter(_by_name(task, "text").items()), None)
        self.body = next(iter(task.nested("sequential")), None)
        implicit = (name for name, each in self.elements.items() if is_true(each.attributes.get("implicit", "")))
        self.implicit = next(implicit, None)

    @cached_property
    def _required(self) -> set[str]:
        """Ant misses an element only where the body has a place for it."""
        used = {each.tag for each in self.body.walk()} if self.body else set()
        return {name for name, each in self.elements.items() if name in used and not _is_optional(each)}

    def complaint(self, use: Task) -> Diagnostic | None:
        """Why Ant would refuse a use."""
        present = {child.tag for child in use.children}
        if not self.implicit and (extra := present - self.elements.keys()):
            return _misuse(use, Code.INVALID_ELEMENT, f"takes no nested <{min(extra)}>.")
        for name in self.elements:
            count = len(use.children) if name == self.implicit else len(use.nested(name))
            if count > 1 and name != self.implicit and not any(each.is_guarded for each in use.nested(name)):
                return _misuse(use, Code.INVALID_ELEMENT, f"takes only one nested <{name}>.")
            if not count and name in self._required:
                what = "at least one nested element" if name == self.implicit else f"a nested <{name}>"
                return _misuse(use, Code.INVALID_ELEMENT, f"needs {what}.")
        if self.text is None and use.text.strip(BLANKS):
            return _misuse(use, Code.INVALID_ELEMENT, "takes no text.")
        if self.text and not use.text and "default" not in self.text[1].attributes and not _is_optional(self.text[1]):
            return _misuse(use, Code.INVALID_ELEMENT, "needs text.")
        for name in use.attributes:
            if name not in self.attributes and name not in ("id", "description", "taskname") and ":" not in name:
                span, given = use.name_span(name), use.attributes.keys()
                return unknown_attribute(f"The macro {use.label}", "attribute", span, self.attributes, given)
        for name, declared in self.attributes.items():
            if name not in use.attributes and "default" not in declared.attributes:
                return _misuse(use, Code.INVALID_ATTRIBUTE, f"needs the attribute '{name}'.")
        return None

    def instantiate(self, use: Task, evaluate: Callable[[str], str], charge: Callable[[int], None]) -> list[Task]:
        """The body with the arguments filled in. `evaluate` gives the value of one of the use's attributes."""
        arguments: dict[str, str] = {}
        origins: dict[str, tuple[Element, str]] = {}
        for name, declared in self.attributes.items():
            if name in use.attributes:
                is_early = is_true(declared.attributes.get("doubleexpanding", "true"))
                arguments[name] = evaluate(name) if is_early else use.attributes[name]
                origins[name] = use.origin(name)
            else:
                default = self.defaults[name]
                arguments[name] = substitute(default, arguments)
                origins[name] = origins.get(_whole_parameter(default), declared.origin("default"))
        if self.text:
            name, declared = self.text
            text = use.text or declared.attributes.get("default", "")
            arguments[name] = text.strip(BLANKS) if is_true(declared.attributes.get("trim", "")) else text
        slots = {name: [each for child in use.nested(name) for each in child.children] for name in self.elements}
        if self.implicit:
            slots[self.implicit] = use.children
        return fill(self.body.children if self.body else [], arguments, origins, slots, charge)


class Preset:
    """`base` is what the nested task's name meant when the preset was defined; nothing for one of Ant's own."""

    def __init__(self, task: Task, defined: Mapping[str, Defined]) -> None:
        self.task = task
        inner = task.children[0]
        base = defined.get(inner.name)
        self.template: Task = base.apply(inner) if isinstance(base, Preset) else inner
        self.base: Macro | Custom | None = base.base if isinstance(base, Preset) else base

    def apply(self, use: Task) -> Task:
        template = self.template
        attributes = template.attributes | use.attributes
        merged = use.copy(attributes, template.text + use.text, [*template.children, *use.children])
        if len(merged.children) > limits.PLAN_STEPS:
            raise limits.LimitError(f"a preset holds more than {limits.PLAN_STEPS:,} elements")
        merged.name, merged.tag = template.name, template.tag
        merged.is_guarded = template.is_guarded or use.is_guarded
        merged.origins = {name: (use if name in use.attributes else template).origin(name) for name in attributes}
        return merged


class Custom:
    """A task written in Java or in a scripting language."""

    def __init__(self, task: Task) -> None:
        self.task = task


Defined = Macro | Preset | Custom


def define(task: Task, name: str, namespace: str, defined: dict[str, Defined]) -> Defined:
    """Take in one of the `DEFINERS`."""
    key = component_name(namespace, name)
    if task.name == "macrodef":
        defined[key] = Macro(task)
    elif task.name == "presetdef" and task.children:
        defined[key] = Preset(task, defined)
    else:
        defined[key] = Custom(task)
    return defined[key]


def flaw(task: Task) -> Diagnostic | None:
    """Why Ant would refuse a <macrodef> or a <presetdef>."""
    if task.name not in ("macrodef", "presetdef") or any(child.is_guarded for child in task.children):
        return None
    if "name" not in task.attributes:
        return Diagnostic.of(Code.INVALID_ATTRIBUTE, task.span(), f"{task.label} needs the attribute 'name'.")
    if task.name == "presetdef":
        return (
            None
            if len(task.children) == 1
            else Diagnostic.of(Code.INVALID_ELEMENT, task.span(), f"{task.label} must hold exactly one task.")
        )
    if len(task.nested("sequential")) != 1:
        return Diagnostic.of(Code.INVALID_ELEMENT, task.span(), f"{task.label} must hold exactly one <sequential>.")
    if clash := _clash(task):
        return clash
    for tag in ("attribute", "element"):
        if len(_by_name(task, tag)) != len(task.nested(tag)):
            return Diagnostic.of(
                Code.INVALID_ELEMENT, task.span(), f"Each <{tag}> of {task.label} needs a name of its own."
            )
    return None


def _clash(macro: Task) -> Diagnostic | None:
    """At the first declaration that does not go with those above it."""
    taken: dict[tuple[bool, str], Task] = {}
    last: dict[str, Task] = {}
    for each in macro.nested("attribute", "text", "element"):
        name, earlier = each.attributes.get("name", ""), last.get(each.tag)
        first = taken.setdefault((each.tag == "element", name.lower()), each)
        if name and first is not each:
            article = "a" if first.tag == "text" else "an"
            message = f"The name '{name}' is taken by {article} <{first.tag}> of this macro. Choose another."
            return Diagnostic.of(Code.INVALID_ELEMENT, each.span("name"), message)
        if earlier and each.tag == "text":
            return Diagnostic.of(Code.INVALID_ELEMENT, each.span(), "A macro can have only one <text>. Remove one.")
        if earlier and any(is_true(it.attributes.get("implicit", "")) for it in (earlier, each)):
            message = "A macro with an implicit <element> can have no other. Remove 'implicit', or one of the elements."
            return Diagnostic.of(Code.INVALID_ELEMENT, each.span(), message)
        last[each.tag] = each
    return None


def _misuse(use: Task, code: Code, predicate: str) -> Diagnostic:
    return Diagnostic.of(code, use.span(), f"The macro {use.label} {predicate}")


def _is_optional(declared: Task) -> bool:
    text = declared.attributes.get("optional", "")
    return is_true(text) or "{" in text


def _by_name(task: Task, tag: str) -> dict[str, Task]:
    return {child.attributes["name"].lower(): child for child in task.nested(tag) if "name" in child.attributes}


def _whole_parameter(text: str) -> str:
    match = PARAMETER.fullmatch(text)
    return match[1].lower() if match and match[2] else ""


def substitute(text: str, arguments: Mapping[str, str]) -> str:
    if "@" not in text:
        return text
    size, is_private = 0, isinstance(text, Private)

    def replacement(match: re.Match[str]) -> str:
        nonlocal size, is_private
        if match[1] is None:
            return "@"
        value = arguments.get(match[1].lower(), match[0]) if match[2] else match[0]
        size += len(value)
        is_private = is_private or isinstance(value, Private)
        if size > limits.EXPANDED_CHARACTERS:
            raise limits.LimitError(f"a macro's argument grows past {limits.EXPANDED_CHARACTERS:,} characters")
        return value

    result = PARAMETER.sub(replacement, text)
    return Private(result) if is_private else result


def fill(
    body: list[Task],
    arguments: Mapping[str, str],
    origins: Origins,
    slots: Mapping[str, list[Task]],
    charge: Callable[[int], None],
) -> list[Task]:
    """Copy tasks with each `@{name}` replaced, and each element that names a slot replaced by the slot's tasks."""
    result: list[Task] = []
    pending = [(task, result, True) for task in reversed(body)]
    while pending:
        task, siblings, has_slots = pending.pop()
        if has_slots and (passed := slots.get(task.name.lower())) is not None:
            pending += [(each, siblings, False) for each in reversed(passed)]
            continue
        attributes = {name: substitute(text, arguments) for name, text in task.attributes.items()}
        twin = task.copy(attributes, substitute(task.text, arguments), [])
        charge(2 + (sum(map(len, attributes.values())) + len(twin.text)) // 200)
        for name, text in task.attributes.items():
            if text.startswith("@{") and (origin := origins.get(_whole_parameter(text))):
                twin.origins = (twin.origins or {}) | {name: origin}
        siblings.append(twin)
        pending += [(child, twin.children, has_slots) for child in reversed(task.children)]
    return result


def contrib_name(task: Task, defined: Mapping[str, Defined]) -> str:
    """The task's name if it can be one of Ant-Contrib's; else empty."""
    own = defined.get(task.name)
    if own is not None:
        return task.tag if "antcontrib" in own.task.attributes.get("classname", "") else ""
    namespace = task.name.rpartition(":")[0]
    return task.tag if not namespace or "contrib" in namespace else ""
