"""A guard that asks only whether a property is set, where the build sets it to false."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from typing import NamedTuple

from targetlens.model import Code, Diagnostic, Related
from targetlens.model.checks import BuildCheck
from targetlens.model.project import Project
from targetlens.model.trace import ElementReached, PropertySet
from targetlens.rules.context import Context
from targetlens.rules.order.places import element_of, line_of
from targetlens.rules.suggestions import maybe_change_to
from targetlens.simulation.state import State
from targetlens.syntax import Element

_FALSE = ("false", "no", "off")
_VARIABLE = re.compile(r"\$\{(env\.\w+)\}").fullmatch


class Switch(NamedTuple):
    attribute: str
    name: str


def check(switches: Callable[[Element], Iterable[Switch]]) -> BuildCheck:
    return BuildCheck(partial(_find, switches))


def _find(switches: Callable[[Element], Iterable[Switch]], context: Context[Project]) -> Iterator[Diagnostic]:
    found: dict[tuple[Element, Switch], Diagnostic] = {}
    working: set[tuple[Element, Switch]] = set()
    switches_of = cache(lambda element: tuple(switches(element)))
    for _, trace in context.traces():
        for event in trace.of(ElementReached):
            element = event.element
            for switch in switches_of(element):
                if (element, switch) in working:
                    continue
                if State.of(trace).value(switch.name, event.scope, event.index) is None:
                    working.add((element, switch))
                write = State.of(trace).last_write(switch.name, event.scope, event.index)
                if write and _is_set_when_false(write, element, switch) and not _means_to_ask(element, switch):
                    found[element, switch] = _problem(context.project, element, switch, write)
                elif write and (variable := _copied_variable(write, element, switch)):
                    found[element, switch] = _always_set(context.project, element, switch, write, variable)
    return (problem for place, problem in found.items() if place not in working)


def _means_to_ask(element: Element, switch: Switch) -> bool:
    """What also uses the value, or gives the default, does."""
    return (element.top if element.local_name == "isset" else element).span.text.count(switch.name) > 1


def _is_set_when_false(write: PropertySet, guarded: Element, switch: Switch) -> bool:
    if write.value is None or not (write.value.is_surely_set or write.value.known):
        return False
    setter = element_of(write)
    if setter and setter.local_name == "condition" and (otherwise := setter.get("else")):
        return otherwise.lower() in _FALSE
    # To demand that a setting is there is to allow it either value.
    around = {each.local_name for each in (guarded, *guarded.ancestors())}
    is_demand = "not" in around or ("fail" in around and switch.attribute == "unless")
    return not is_demand and (write.value.known or "").lower() in _FALSE


def _copied_variable(write: PropertySet, guarded: Element, switch: Switch) -> str:
    """The environment variable that a plain assignment copies, whether or not there is one."""
    setter = element_of(write)
    if not setter or setter is not setter.top or guarded is not guarded.top or switch.attribute not in ("if", "unless"):
        return ""
    copied = _VARIABLE(setter.get("value") or "") if setter.attributes.keys() == {"name", "value"} else None
    # A default for the variable would name it again.
    return copied[1] if copied and setter.document.text.count(copied[1]) == 1 else ""


def _always_set(project: Project, element: Element, switch: Switch, write: PropertySet, variable: str) -> Diagnostic:
    span = element.value_span(switch.attribute)
    message = (
        f"'{write.name}' is always set: without the variable, {line_of(write.span, span, project)} gives it the text "
        f"${{{variable}}}. So this test always gives the same answer. Test '{variable}' instead."
    )
    return Diagnostic.of(Code.INEFFECTIVE_GUARD, span, message, [Related(write.span, "It is set here")])


def _problem(project: Project, element: Element, switch: Switch, write: PropertySet) -> Diagnostic:
    guard, span = switch.attribute, element.value_span(switch.attribute)
    outcome = "always skips this" if guard.startswith("unless") else "always holds"
    test = f'{guard.replace(":set", ":true")}="${{{write.name}}}"'
    test = f'<istrue value="${{{write.name}}}"/>' if element.local_name == "isset" else test
    message = (
        f"{guard}=\"{span.text}\" {outcome}: it asks only whether '{write.name}' is set, and "
        f"{line_of(write.span, span, project)} sets it even when it is false. Write {test} to test the value."
    )
    is_mechanical = test.startswith(f"{guard}=")
    fixes = [maybe_change_to(f"${{{write.name}}}", span)] if is_mechanical else []
    return Diagnostic.of(Code.INEFFECTIVE_GUARD, span, message, [Related(write.span, "It is set here")], fixes)
