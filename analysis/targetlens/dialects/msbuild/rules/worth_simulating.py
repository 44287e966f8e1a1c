"""Which of the user's targets a simulation could find anything in.

A build through the SDK takes tenths of a second for each framework, and most targets are too plain to need it. Every
test here errs on the side of simulating.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache

from targetlens.dialects.msbuild.editor.written import entries_of, summary_of
from targetlens.dialects.msbuild.expressions.call_syntax import NAME
from targetlens.dialects.msbuild.loading.elements import written_value
from targetlens.dialects.msbuild.loading.evaluation import TargetDefinition
from targetlens.dialects.msbuild.loading.reads import is_property, names_read, reads_of
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.target_parts import tasks_of
from targetlens.dialects.msbuild.simulation import parameters
from targetlens.model import Kind, Target
from targetlens.rules.context import Context
from targetlens.rules.order.places import definitions
from targetlens.syntax import Element

_Context = Context[MSBuildProject]
_PLAIN_VALUE = re.compile(rf"\$\({NAME}\)|%\({NAME}\.{NAME}\)")
_LIST = rf"@\({NAME}(?:\s*->\s*'(?:[^'$@%]|%\({NAME}\))*')?(?:\s*,\s*'[^'$@%]*')?\)"
_LIST_IN_TEXT = re.compile(_LIST)
_LIST_AS_ENTRY = re.compile(rf"(?:^|;)\s*{_LIST}\s*(?=;|$)")
_EXPRESSION = re.compile(r"[$@%]\(")
_TEST = r"\s*(?:'[^']*'\s*[=!]=\s*'[^']*'|!?Exists\s*\('[^'@]*'\))"
_PLAIN_CONDITION = re.compile(rf"(?i){_TEST}(?:\s+(?:and|or)\s{_TEST})*\s*")
# Telling that a target stands apart takes a search of the user's files.
_MOST_APART = 12
_TAKEN_AS_TEXT = ("condition", "text", "command", "")
# Their values are parsed further.
_PARSED = frozenset(
    {"continueonerror", "keepduplicates", "keepduplicateoutputs", "keepmetadata", "matchonmetadata"}
    | {"preserveexistingmetadata"}
)


def that_may_fail(context: _Context) -> Sequence[Target] | None:
    """For `Context.traces`: where an expression, a parameter or the name of a target may be refused."""
    return _requests(context, _may_fail)


def that_may_read_early(context: _Context) -> Sequence[Target] | None:
    """For `Context.traces`: where a property may be read that some target sets, and loading does not."""
    targets = (each for build in context.builds for each in build.project.index.own_targets.values())
    # A build with other properties loads other values.
    if any(call.name.lower() == "msbuild" for each in targets for call in summary_of(each.element).calls):
        return None

    @cache
    def set_in_builds() -> set[str]:
        return {key for build in context.builds for key in build.project.index.setters}

    @cache
    def has_computed_names() -> bool:
        return any("(" in key for key in set_in_builds())

    @cache
    def is_set_by_a_target(key: str) -> bool:
        own = (element for _, element in definitions(context, Kind.PROPERTY, key))
        return key in set_in_builds() or has_computed_names() or any(each and each.top.name == "Target" for each in own)

    def may_read_early(project: MSBuildProject, target: Element) -> bool:
        return any(map(is_set_by_a_target, set(_read_from_outside(target)).difference(project.evaluation.properties)))

    return _requests(context, may_read_early)


def _requests(context: _Context, matters: Callable[[MSBuildProject, Element], bool]) -> Sequence[Target] | None:
    """The targets that matter, if nothing but a request for them brings them in. Otherwise any request may."""
    found: list[Target] = []
    for build in context.builds:
        for target in build.project.index.own_targets.values():
            if matters(build.project, target.element):
                if len(found) == _MOST_APART or not _stands_apart(build, target):
                    return None
                found += [target] if build is context else []
    return found


def _stands_apart(build: _Context, target: TargetDefinition) -> bool:
    project = build.project
    if not project.is_complete or target.key in map(str.lower, project.defaults):
        return False
    anchors = (each for name in ("BeforeTargets", "AfterTargets") for each in entries_of(target.element, name))
    if any(not each.name or project.find(each.name) for each in anchors):
        return False
    for other in (each.element for each in project.index.own_targets.values()):
        if summary_of(other).calls or "(" in other.attributes.get("DependsOnTargets", ""):
            return False
    mentions = sum(each.text.lower().count(target.key) for each in project.index.own_documents)
    return mentions == 1 and not build.resolver.uses(target)


def _read_from_outside(target: Element) -> Iterator[str]:
    """The keys of the properties that it reads before it has a line for them."""
    yield from names_read(target.attributes.values())
    assigned: set[str] = set()
    for child in target.children:
        for element in (child, *child.children):
            if is_property(element):
                assigned.add(element.name.lower())
            yield from reads_of(element).every.keys() - assigned


def _may_fail(project: MSBuildProject, target: Element) -> bool:
    if summary_of(target).calls or "(" in target.attributes.get("DependsOnTargets", ""):
        return True
    if target.get("Inputs") and not target.get("Outputs"):
        return True
    properties = project.evaluation.properties
    # A property can hold an expression for later.
    if any(_EXPRESSION.search(properties.get(key, "")) for key in names_read([target.span.text])):
        return True
    return not all(map(_is_plain, target.walk())) or any(_may_be_refused(project, each) for each in tasks_of(target))


def _is_plain(element: Element) -> bool:
    condition = element.attributes.get("Condition")
    if condition and not _PLAIN_CONDITION.fullmatch(condition):
        return False
    if condition and "%(" in condition and element.name in ("Target", "PropertyGroup", "ItemGroup"):
        return False
    is_value = not element.children or is_property(element)
    for name, text in (*element.attributes.items(), ("", written_value(element) if is_value else "")):
        lists = _LIST_IN_TEXT if name.lower() in _TAKEN_AS_TEXT else _LIST_AS_ENTRY
        if name.lower() in _PARSED and (name.lower() == "matchonmetadata" or text.lower() not in ("true", "false")):
            return False
        if _EXPRESSION.search(_PLAIN_VALUE.sub("_", lists.sub("", text))):
            return False
    return True


def _may_be_refused(project: MSBuildProject, task: Element) -> bool:
    shape = parameters.shape_of(task, project.documents)
    # An expression is itself no truth, number or listed word, so it stands for a wrong value.
    return shape is not None and any(parameters.problems(task, shape, task.get))
