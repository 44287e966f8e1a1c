"""A target that reads a list which only its dependencies, or a target that it calls, fill too late for it."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.editor.written import entries_of, spelling_of, summary_of
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.early_conditions import is_set_too_late, may_run_earlier
from targetlens.dialects.msbuild.rules.item_lines import own_lines_by_type
from targetlens.dialects.msbuild.rules.names import NAMING
from targetlens.dialects.msbuild.rules.written_files import items_changed_by_targets
from targetlens.model import Code, Diagnostic, Kind, Related
from targetlens.model.checks import BuildCheck
from targetlens.rules.context import Context
from targetlens.syntax import Element, Span

_Context = Context[MSBuildProject]
_LIST = re.compile(r"@\(\s*([A-Za-z_]\w*)")


def _find(context: _Context) -> Iterator[Diagnostic]:
    project = context.project
    graph, initial = project.index.graph, [name.lower() for name, _ in project.evaluation.initial_targets]
    for key, target in project.index.own_targets.items() if project.is_complete else ():
        element = target.element
        for span in _lists_in(element, "Condition") if element.get("DependsOnTargets") else ():
            setters = _fillers(context, span.text)
            if setters and key not in setters and is_set_too_late(graph, key, list(setters), initial):
                reason = "MSBuild tests a target's condition before it runs the dependencies"
                advice = f"Move the condition to the elements inside '{target.name}'"
                yield _problem(Code.EARLY_CONDITION, span, setters, reason, advice)
        for span, called in _reads_after_calls(element):
            setters = _fillers(context, span.text)
            if not setters or not called.issuperset(setters):
                continue
            is_dependency = not graph.below(graph.steps(key).dependencies, key).isdisjoint(setters)
            if not is_dependency and not may_run_earlier(graph, key, list(setters), initial):
                reason = "what CallTarget adds is not seen until the caller has ended"
                yield _problem(Code.READ_BEFORE_SET, span, setters, reason, "Use DependsOnTargets instead")


def _lists_in(element: Element, attribute: str) -> list[Span]:
    value = element.value(attribute) if "@(" in (element.get(attribute) or "") else None
    return [value.span(*each.span(1)) for each in _LIST.finditer(value.text)] if value else []


def _reads_after_calls(target: Element) -> Iterator[tuple[Span, frozenset[str]]]:
    called: frozenset[str] = frozenset()
    for child in target.children if summary_of(target).calls else ():
        for element in child.walk() if called else ():
            yield from ((span, called) for name in element.attributes for span in _lists_in(element, name))
        if child.name.lower() == "calltarget":
            called |= {each.name.lower() for each in entries_of(child, spelling_of(child, "Targets"))}


def _fillers(context: _Context, name: str) -> dict[str, Element]:
    """By key, the user's targets that change a list, each with a line that does; none if anything else may."""
    project, lines = context.project, items_changed_by_targets(context).get(name.lower(), ())
    # A hook may run at any time.
    is_hooked = any(each.top.get("BeforeTargets") or each.top.get("AfterTargets") for each in lines)
    if not lines or is_hooked or name.lower() in own_lines_by_type(project):
        return {}
    if context.widened or NAMING.names(context).is_foreign((Kind.ITEM, name)):
        return {}
    return {target.name.lower(): each for each in lines if (target := project.index.target_at(each.top))}


def _problem(code: Code, span: Span, setters: dict[str, Element], reason: str, advice: str) -> Diagnostic:
    line = next(iter(setters.values()))
    message = f"'{span.text}' is still empty here: only '{line.top.get('Name')}' fills it, and {reason}. {advice}."
    return Diagnostic.of(code, span, message, [Related(line.name_span, "It is filled here")])


CHECK = BuildCheck(_find)
