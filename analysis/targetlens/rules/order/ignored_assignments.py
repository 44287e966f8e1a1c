"""An assignment that always loses, where the first value of a property stays.

Most that lose are defaults, and are meant to. So the winner must be one that nothing can avoid, such as a plain
`<property>`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from targetlens.model import Code, Diagnostic, Fix, Related
from targetlens.model.checks import BuildCheck
from targetlens.model.project import Project
from targetlens.model.trace import ElementReached, FileEntered, PropertyRead, PropertySet, Trace
from targetlens.rules.context import Context
from targetlens.rules.edits import move_before
from targetlens.rules.order.places import element_of, line_of, targets_by_element
from targetlens.simulation.state import State
from targetlens.syntax import Element, Span

_TESTS = ("condition", "available", "uptodate")


def check(is_default: Callable[[Element], bool], why: str, advice: str) -> BuildCheck:
    """`is_default` tells an assignment that says it may lose. `why` the first value stays is the end of a sentence."""
    return BuildCheck(partial(_find, is_default, why, advice))


def _find(
    is_default: Callable[[Element], bool], why: str, advice: str, context: Context[Project]
) -> Iterator[Diagnostic]:
    found: dict[Element, Diagnostic] = {}
    effective: set[Span] = set()
    for _, trace in context.traces():
        for write in trace.of(PropertySet):
            element = element_of(write)
            if element is None or write.span.document is not element.document:
                continue
            if write.effect == "set":
                effective.add(write.span)
            elif _would_lose(write, element) and element not in found and not is_default(element):
                winner = State.of(trace).last_write(write.name, write.scope, write.index)
                is_suspect = winner and (_is_plain(element_of(winner)) or _is_reused_output(trace, winner, write))
                if winner and is_suspect and (problem := _judge(context, write, element, winner, why, advice)):
                    found[element] = problem
    return (problem for problem in found.values() if problem.span not in effective)


def _judge(
    context: Context[Project], write: PropertySet, loser: Element, winner: PropertySet, why: str, advice: str
) -> Diagnostic | None:
    first, targets = element_of(winner), targets_by_element(context)
    if first is None or first is loser or winner.effect != "set":
        return None
    if "value" in first.attributes and first.get("value") == loser.get("value") and first.name == loser.name:
        return None
    if (
        not winner.value
        or not winner.value.is_surely_set
        or (winner.value.known is not None and winner.value == write.value)
    ):
        return None
    where = line_of(winner.span, write.span, context.project)
    related = [Related(winner.span, "The value that stays is set here")]
    message = f"This has no effect: '{write.name}' is already set in {where}, {why}."
    gate = _import_that_leads_to(winner, loser)
    if first.parent is loser.parent:
        is_unavoidable = True
    elif first is first.top:
        is_unavoidable = gate is not None or first.document is loser.document
    else:
        ours, theirs = targets.get(loser.top), targets.get(first.top)
        is_unguarded = first.parent is first.top and not _is_guarded(first.top) and first.document is loser.document
        is_unavoidable = bool(is_unguarded and ours and theirs in context.resolver.order(ours))
    # A macro's body is written for any caller, and a computed name for any property.
    if not is_unavoidable or (loser.top not in targets and loser is not loser.top) or write.span.text != write.name:
        return None
    if gate is not None and loser is loser.top:
        is_movable = "${" not in loser.span.text and gate is gate.top
        fixes = [Fix("Move it above the import", move_before(loser, gate))] if is_movable else []
        message += f" Move this above the <{gate.name}> in line {gate.span.line}."
        return Diagnostic.of(Code.SET_TOO_LATE, write.span, message, related, fixes)
    problem = Diagnostic.of(Code.INEFFECTIVE_ASSIGNMENT, write.span, f"{message} {advice}", related)
    return problem._replace(stands_alone=first.document is loser.document)


def _is_guarded(element: Element) -> bool:
    return any(name.partition(":")[0] in ("if", "unless") or ":" in name for name in element.attributes)


def _would_lose(write: PropertySet, element: Element) -> bool:
    """A condition that is false here is no better off where it holds."""
    return write.effect == "ignored" or (write.effect == "skipped" and element.local_name in _TESTS)


def _is_reused_output(trace: Trace, winner: PropertySet, write: PropertySet) -> bool:
    """Whether two like tasks, side by side, put their results in one property, which is then read."""
    first, second = element_of(winner), element_of(write)
    if not first or not second or first.name != second.name or first.parent is not second.parent or _is_guarded(first):
        return False
    return first.local_name not in ("property", "condition") and any(
        each.name == write.name and each.scope is write.scope for each in trace.of(PropertyRead, write.index)
    )


def _is_plain(element: Element | None) -> bool:
    if element is None:
        return False
    name = element.get("name")
    return element.local_name == "property" and name is not None and "{" not in name and not _is_guarded(element)


def _import_that_leads_to(write: PropertySet, beside: Element) -> Element | None:
    """The one in the file of an element."""
    imports = (each.parent for each in write.ancestors() if isinstance(each, FileEntered))
    elements = (each.element for each in imports if isinstance(each, ElementReached))
    return next((each for each in elements if each.document is beside.document and each is each.top), None)
