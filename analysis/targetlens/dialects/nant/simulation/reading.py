"""Reading a task as NAnt does when it comes to it: the conditions, then the attributes, then what is nested."""

from __future__ import annotations

from targetlens.dialects.nant.data import catalog
from targetlens.dialects.nant.expressions.values import read_boolean
from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.simulation.build import Build
from targetlens.dialects.nant.simulation.run import BuildError
from targetlens.model.unknown import Unknown
from targetlens.syntax import Element
from targetlens.vocabulary import Field, Shape

Settings = dict[str, str | Unknown]

_CONDITION = Field("if", type="boolean")
# <nant> reads these by itself, as blocks do their parts.
_READ_LATER = "property-list"


def condition(build: Build, element: Element) -> bool | Unknown | str:
    """True if it runs; the name of the attribute that says so if it is skipped."""
    verdict = _condition(build, element)
    if not isinstance(verdict, bool) and (recorder := build.recorder):
        recorder.decided(element, verdict)
    return verdict


def _condition(build: Build, element: Element) -> bool | Unknown | str:
    verdict: bool | Unknown = True
    for name, wanted in (("if", True), ("unless", False)):
        written = element.attributes.get(name)
        if written is None:
            continue
        try:
            text = build.text(element, name, written)
            if isinstance(text, Unknown):
                verdict = text if verdict is True else verdict
            elif text or not grammar.is_target(element):
                if problem := grammar.value_problem(element, name, _CONDITION, text):
                    raise BuildError(problem)
                if read_boolean(text) is not wanted:
                    return name
        except BuildError:
            if verdict is True:
                raise
    return verdict


def flag(settings: Settings, name: str, default: bool) -> bool | Unknown:
    text = settings.get(name)
    return default if text is None else text if isinstance(text, Unknown) else bool(read_boolean(text))


def read(build: Build, element: Element, shape: Shape) -> Settings:
    """All but the conditions. An attribute that NAnt does not expand here is given as written."""
    settings = _attributes(build, element, shape)
    pending = [(element, shape, build.run.trace.current)]
    while pending:
        outer, outer_shape, parent = pending.pop()
        for child in grammar.children(outer, build.entry):
            key = outer_shape.children.get(child.name)
            inner = catalog.shape(key) if key and key != _READ_LATER else None
            if inner and not inner.holds_tasks:
                with build.reaching(child, parent=parent) as event:
                    verdict = "refid" in child.attributes or condition(build, child)
                    if verdict is True and "refid" not in child.attributes:
                        build.spend(1)
                        _attributes(build, child, inner)
                        pending.append((child, inner, event))
                    elif event and not isinstance(verdict, str):
                        build.record_rest(child, child.attributes)
    if shape.is_exact:
        for problems in grammar.surplus(element, shape, build.entry), grammar.structure_problems(element, build.entry):
            if problem := next(problems, None):
                raise BuildError(problem)
    if shape.key in grammar.TASKS_WITH_TEXT and element.content_last > element.tag_last:
        settings["text"] = build.text(element, None, element.text)
        if all(isinstance(text := settings.get(name), str) and text.strip() for name in ("message", "text")):
            raise BuildError(grammar.text_beside_message(element))
    return settings


def _attributes(build: Build, element: Element, shape: Shape) -> Settings:
    settings: Settings = {}
    attributes, is_exact = element.attributes, shape.is_exact
    for name, field in shape.attributes.items():
        written = attributes.get(name)
        if written is None:
            if field.is_required and is_exact:
                raise BuildError(grammar.missing_attribute(element, name))
        elif name not in ("if", "unless"):
            value = settings[name] = build.text(element, name, written) if field.is_expanded else written
            if is_exact and isinstance(value, str) and (problem := grammar.value_problem(element, name, field, value)):
                raise BuildError(problem)
    if recorder := build.recorder:
        for name, written in attributes.items():
            if name in shape.attributes and not shape.attributes[name].is_expanded:
                recorder.parameter(element, name, written)
        build.record_rest(element, [name for name in attributes if name not in shape.attributes])
    return settings
