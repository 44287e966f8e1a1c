"""A property that is read, and that nothing sets. It is reported once in a target, however often it is read there."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.nant.editor.loaded import LoadedBuild
from targetlens.dialects.nant.expressions import parser
from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.project import NAntProject
from targetlens.model import Code, Diagnostic, Role, Severity
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context, fact
from targetlens.rules.names.likeness import Likeness, is_clear_typo, likeness
from targetlens.spelling import is_within
from targetlens.syntax import Element, Span

_NEED_A_PROPERTY = ("property::get-value", "property::is-readonly", "property::is-dynamic")


def find(context: Context[NAntProject], top: Element) -> Iterator[Diagnostic]:
    loaded = context.project.loaded
    reported = set()
    for name, element, attribute, start, end in _reads(loaded, top):
        if name not in reported and not loaded.may_be_provided(name):
            reported.add(name)
            if not _may_follow_custom_task(context, top) or _is_clear_typo(loaded, name):
                problem = _undefined(loaded, name, grammar.span_in(element, attribute, start, end))
                is_input = not problem.fixes and _is_argument_of_chore(context, element)
                yield problem._replace(severity=Severity.HINT) if is_input else problem
        elif name not in reported and _is_typo_beside_unread_file(loaded, name):
            reported.add(name)
            yield _undefined(loaded, name, grammar.span_in(element, attribute, start, end))


def _is_argument_of_chore(context: Context[NAntProject], element: Element) -> bool:
    """Whether it goes to a program, in a target that stands by itself. Such a one is run by hand, with -D."""
    target = context.project.find(element.top.get("name") or "") if grammar.is_target(element.top) else None
    is_argument = any(each.name == "exec" for each in (element, *element.ancestors()))
    return bool(target and is_argument and not element.top.get("depends") and not context.resolver.uses(target))


def _is_typo_beside_unread_file(loaded: LoadedBuild, name: str) -> bool:
    """A file that was not read may set anything, but hardly a near miss of a name that the project sets."""
    survey = loaded.survey
    if survey.spells_out(name):
        return False
    near = loaded.nearest_property(name)
    is_clear = near is not None and likeness(name, near, lambda _: False) >= Likeness.VARIANT
    return is_clear and not any(each.spells_out(name) for each in loaded.callers)


def _is_clear_typo(loaded: LoadedBuild, name: str) -> bool:
    near = loaded.nearest_property(name)
    return near is not None and is_within(name.lower(), near.lower(), 1) and not re.search(r"\d", name)


def _may_follow_custom_task(context: Context[NAntProject], top: Element) -> bool:
    if not context.project.loaded.survey.has_custom_tasks:
        return False
    names = _built_with_custom_tasks(context)
    return names is None or (grammar.is_target(top) and top.get("name") in names)


def _order_of(top: Element) -> object:
    """All that decides which targets a build takes together."""
    return top.get("name"), top.get("depends"), [each.get("target") for each in top.walk() if each.name == "call"]


@fact()
def _built_with_custom_tasks(context: Context[NAntProject]) -> set[str] | None:
    """The targets that some target's build takes along with a custom task. Nothing if any place may follow one."""
    project, loaded = context.project, context.project.loaded
    holders = {each.element.top for found in loaded.outlines() for each in found.outputs if each.is_guess}
    if not holders or not all(map(grammar.is_target, holders)) or loaded.survey.dormant_targets:
        return None
    needs: dict[str, list[str]] = {}
    users: dict[str, list[str]] = {}
    for target in project.targets.values():
        for name in (each.name for each in project.references(target) if each.role in (Role.DEPENDS, Role.CALLS)):
            if not isinstance(name, str):
                return None
            needs.setdefault(target.name, []).append(name)
            users.setdefault(name, []).append(target.name)
    return _closure(_closure({each.get("name") or "" for each in holders}, users), needs)


def _closure(names: set[str], edges: dict[str, list[str]]) -> set[str]:
    pending = list(names)
    while pending:
        fresh = set(edges.get(pending.pop(), ())) - names
        names |= fresh
        pending += fresh
    return names


def _reads(loaded: LoadedBuild, top: Element) -> Iterator[tuple[str, Element, str | None, int, int]]:
    outline = loaded.outline(top)
    for site in outline.sites:
        for attribute, text in site.texts() if site.shape else ():
            for expression in parser.expressions(text) if "${" in text else ():
                for node in parser.walk(expression.root) if expression.flaw is None else ():
                    if isinstance(node, parser.Name):
                        yield node.name, site.element, attribute, node.start, node.end
    yield from (naming[1:] for naming in outline.namings if naming.function in _NEED_A_PROPERTY)


def _undefined(loaded: LoadedBuild, name: str, span: Span) -> Diagnostic:
    message = f"Nothing sets the property '{name}', so reading it fails unless it is passed with -D."
    if name in loaded.set_above:
        message = f"Only a build in a folder above sets '{name}', so reading it fails if this file is run on its own."
        return Diagnostic(span, Severity.HINT, Code.UNDEFINED_PROPERTY, message, depends_on_importer=True)
    near = name.lower() if name.lower() in ("true", "false") else loaded.nearest_property(name)
    return grammar.as_warning(grammar.misspelled(span, Code.UNDEFINED_PROPERTY, message, near))._replace(
        depends_on_importer=True, stands_alone=near is not None and is_clear_typo(name, near)
    )


CHECK = ElementCheck(find, reads=_order_of)
