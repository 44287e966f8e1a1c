"""A target that reads a list which other targets fill too late for it, or on the far side of a call."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.editor.written import entries_of, spelling_of, summary_of
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.early_conditions import is_set_too_late, may_run_earlier
from targetlens.dialects.msbuild.rules.item_lines import lists_read, own_lines_by_type
from targetlens.dialects.msbuild.rules.names import NAMING
from targetlens.dialects.msbuild.rules.written_files import items_changed_by_targets
from targetlens.model import Code, Diagnostic, Kind, Related
from targetlens.model.checks import BuildCheck
from targetlens.rules.context import Context
from targetlens.syntax import Element, Span

_Context = Context[MSBuildProject]
_MAY_BE_EMPTY = ("Condition", "Exclude", "Remove")


def _find(context: _Context) -> Iterator[Diagnostic]:
    project = context.project
    graph, initial = project.index.graph, [name.lower() for name, _ in project.evaluation.initial_targets]
    for key, target in project.index.own_targets.items() if project.is_complete else ():
        element = target.element
        for span in lists_read(element, "Condition") if element.get("DependsOnTargets") else ():
            setters = _fillers(context, span.text)
            if setters and key not in setters and is_set_too_late(graph, key, list(setters), initial):
                reason = "MSBuild tests a target's condition before it runs the dependencies"
                advice = f"Move the condition to the elements inside '{target.name}'"
                yield _problem(Code.EARLY_CONDITION, span, setters, reason, advice)
        if "@(" in element.block.text:
            yield from _filled_elsewhere(context, key, element, initial)
        for span, called in _reads_after_calls(element):
            setters = _fillers(context, span.text)
            if not setters or not called.issuperset(setters):
                continue
            is_dependency = not graph.below(graph.steps(key).dependencies, key).isdisjoint(setters)
            if not is_dependency and not may_run_earlier(graph, key, list(setters), initial):
                reason = "what CallTarget adds is not seen until the caller has ended"
                yield _problem(Code.READ_BEFORE_SET, span, setters, reason, "Use DependsOnTargets instead")


def _filled_elsewhere(context: _Context, key: str, target: Element, initial: list[str]) -> Iterator[Diagnostic]:
    """By the target that calls this one, or by one that follows it in a list of dependencies."""
    index = context.project.index
    # What only leaves items out may well be empty.
    places = ((each, name) for each in target.walk() for name in each.attributes if name not in _MAY_BE_EMPTY)
    for span in {span.text.lower(): span for place in reversed([*places]) for span in lists_read(*place)}.values():
        setters = _fillers(context, span.text)
        if len(setters) != 1 or key in setters:
            continue
        ((setter, line),) = setters.items()
        users = [each for each in index.own_targets.values() if key in each.element.block.text.lower()]
        if setter in index.graph.below([key]) or re.search(rf"(?i)'@\({span.text}\)'\s*[!=]=", target.block.text):
            continue
        if key in _called_by(line.top) and len(users) == 2 and not target.get("AfterTargets"):
            reason = "a target that it calls does not see that"
            advice = f"Fill it in a target that '{line.top.get('Name')}' depends on"
            yield _problem(Code.READ_BEFORE_SET, span, setters, reason, advice)
        lists = (list(index.graph.steps(each.key).dependencies) for each in users)
        is_later = any(key in each and setter in each[each.index(key) :] for each in lists)
        if is_later and not may_run_earlier(index.graph, key, [setter], initial):
            reason = f"that runs only after '{target.get('Name')}'"
            yield _problem(Code.READ_BEFORE_SET, span, setters, reason, "Change the order of the two")


def _called_by(element: Element) -> set[str]:
    calls = (each for each in element.walk() if each.name.lower() == "calltarget")
    return {each.name.lower() for call in calls for each in entries_of(call, spelling_of(call, "Targets"))}


def _reads_after_calls(target: Element) -> Iterator[tuple[Span, frozenset[str]]]:
    called: frozenset[str] = frozenset()
    for child in target.children if summary_of(target).calls else ():
        for element in child.walk() if called else ():
            yield from ((span, called) for name in element.attributes for span in lists_read(element, name))
        called |= _called_by(child)


def _fillers(context: _Context, name: str) -> dict[str, Element]:
    """By key, the user's targets that change a list, each with a line that does; none if anything else may."""
    project, lines = context.project, items_changed_by_targets(context).get(name.lower(), ())
    # A hook may run at any time.
    is_hooked = any(each.top.get("BeforeTargets") or each.top.get("AfterTargets") for each in lines)
    if not lines or is_hooked or name.lower() in own_lines_by_type(project):
        return {}
    # Whoever imports a shared file may add to a list with a public name.
    if not name.startswith("_") and any(each.document is not project.entry or project.is_fragment for each in lines):
        return {}
    if context.widened or NAMING.names(context).is_foreign((Kind.ITEM, name)):
        return {}
    return {target.name.lower(): each for each in lines if (target := project.index.target_at(each.top))}


def _problem(code: Code, span: Span, setters: dict[str, Element], reason: str, advice: str) -> Diagnostic:
    line = next(iter(setters.values()))
    message = f"'{span.text}' is still empty here: only '{line.top.get('Name')}' fills it, and {reason}. {advice}."
    return Diagnostic.of(code, span, message, [Related(line.name_span, "It is filled here")])


CHECK = BuildCheck(_find)
