"""`if="name"` or `unless="name"` on a property that is set to false. They ask only whether it is set."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial

from targetlens.dialects.ant.expressions.values import FALSE_WORDS
from targetlens.dialects.ant.project import AntProject
from targetlens.model import Code, Diagnostic, Related
from targetlens.model.checks import BuildCheck
from targetlens.model.trace import ElementReached, PropertySet
from targetlens.rules.context import Context
from targetlens.rules.order.places import element_of, line_of
from targetlens.rules.suggestions import change_to
from targetlens.simulation.state import State
from targetlens.syntax import Element


def _find(context: Context[AntProject]) -> Iterator[Diagnostic]:
    found: dict[tuple[Element, str], Diagnostic] = {}
    working: set[tuple[Element, str]] = set()
    for _, trace in context.traces():
        state = cache(partial(State, trace))
        for event in trace.of(ElementReached):
            element = event.element
            for guard in ("if", "unless"):
                name = element.attributes.get(guard)
                if not name or "{" in name or (element, guard) in working or not _is_ants_own(element):
                    continue
                if state().value(name, event.scope, event.index) is None:
                    working.add((element, guard))
                write = state().last_write(name, event.scope, event.index)
                # What also uses the value, or gives the default, means to ask whether there is one.
                if write and _is_set_when_false(write) and element.span.text.count(name) == 1:
                    found[element, guard] = _problem(context.project, element, guard, write)
    return (problem for place, problem in found.items() if place not in working)


def _is_ants_own(element: Element) -> bool:
    """A macro's attribute of the same name may mean anything."""
    return element.local_name in ("target", "fail", "include", "exclude", "test", "batchtest", "formatter")


def _is_set_when_false(write: PropertySet) -> bool:
    if write.value is None or not (write.value.is_surely_set or write.value.known):
        return False
    setter = element_of(write)
    otherwise = setter.get("else") if setter and setter.local_name == "condition" else None
    return (otherwise or write.value.known or "").lower() in FALSE_WORDS


def _problem(project: AntProject, element: Element, guard: str, write: PropertySet) -> Diagnostic:
    span, name = element.value_span(guard), write.name
    outcome = "always holds" if guard == "if" else "always skips this"
    message = (
        f"{guard}=\"{name}\" {outcome}: it asks only whether '{name}' is set, and {line_of(write.span, span, project)} "
        f'sets it even when it is false. Write {guard}="${{{name}}}" to test the value.'
    )
    fix = change_to(f"${{{name}}}", span)._replace(is_only_answer=False)
    return Diagnostic.of(Code.INEFFECTIVE_GUARD, span, message, [Related(write.span, "It is set here")], [fix])


CHECK = BuildCheck(_find)
