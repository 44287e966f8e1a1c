"""Tasks that Ant refuses before they do anything."""

from __future__ import annotations

from collections.abc import Container

from targetlens.dialects.ant.loading import macros, shapes
from targetlens.dialects.ant.loading.tasks import Task
from targetlens.dialects.ant.simulation.build import Build
from targetlens.dialects.ant.simulation.effects import is_built_in
from targetlens.model import Code, Diagnostic, Related, Severity


def refusal(build: Build, task: Task) -> Diagnostic | None:
    """Nothing where the task may not be reached, or where a file that was not read may have defined it anew."""
    if build.run.doubts or build.gap is not None:
        return None
    defined = build.defined.get(task.name)
    if isinstance(defined, macros.Preset):
        task, defined = defined.apply(task), defined.base
    if defined is not None:
        return None
    if not is_built_in(task):
        return _of_undefined(build, task)
    # A check simulates many builds, and most come to a task with the same values.
    known = task.accepted_with
    if known is not None and all(_value(build, part, attribute) == value for part, attribute, value in known):
        return None
    asked: list[tuple[Task, str, str | None]] = []

    def value_of(part: Task, attribute: str) -> str | None:
        value = _value(build, part, attribute)
        if "$" in part.attributes.get(attribute, ""):
            asked.append((part, attribute, value))
        return value

    def first_error(defined: Container[str]) -> Diagnostic | None:
        found = shapes.problems(task, defined, value_of)
        return next((each for each in found if each.severity is Severity.ERROR), None)

    if first_error(()) is None:
        task.accepted_with = asked
        return None
    return first_error(build.defined)


def _value(build: Build, part: Task, attribute: str) -> str | None:
    value = build.text(part, attribute)
    # What is left unexpanded is for the user to pass.
    return value if type(value) is str and "${" not in value else None


def _of_undefined(build: Build, task: Task) -> Diagnostic | None:
    if build.run.may_have_antlibs or ":" in task.name:
        return None
    if build.holder is None:
        build.undefined_uses.setdefault(task.name, task)
        return None
    later = (each for each in build.holder.definition.definers if each.element.first > task.element.first)
    definer = next((each for each in later if each.attributes.get("name") == task.name), None)
    is_in_same_target = definer and definer.element.block is task.element.block
    return used_too_early(task, definer) if definer and is_in_same_target else None


def used_too_early(use: Task, definer: Task) -> Diagnostic:
    message = f"{use.label} is used before its {definer.label} has run, so Ant fails. Move the definition up."
    return Diagnostic.of(
        Code.INVALID_ELEMENT, use.span(), message, [Related(definer.span("name"), "It is defined here")]
    )
