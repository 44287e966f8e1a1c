"""What a target's element says, whatever the project. It is read once, and shared by all projects."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from targetlens.dialects.msbuild.expressions.call_syntax import NAME, closing_bracket
from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.dialects.msbuild.expressions.properties import mentioned_properties
from targetlens.model import Role
from targetlens.syntax import Element, Span, Value

# By the role of the element in the grammar.
LIST_ATTRIBUTES = {
    "Project": {"InitialTargets": Role.STARTS, "DefaultTargets": Role.STARTS},
    "Target": {"DependsOnTargets": Role.DEPENDS, "BeforeTargets": Role.BEFORE, "AfterTargets": Role.AFTER},
    "OnError": {"ExecuteTargets": Role.ON_ERROR},
}
_ONE_PROPERTY = re.compile(rf"\$\(({NAME})\)")
_INTERNAL_NAME = re.compile(r"(?<![\w(<-])[_-][\w-]+")
_LIST_MARK = re.compile(r";|[$@%]\(")
_OWN_FILE = re.compile(
    r"\$\(MSBuildProject(?:File|FullPath)\)|\$\(MSBuildProjectDirectory\)[\\/]\$\(MSBuildProjectFile\)", re.IGNORECASE
)


class ListEntry(NamedTuple):
    """One entry of a list as it is written: a plain `name`, just one property, whose key is `reads`, or neither."""

    text: str
    span: Span
    name: str
    reads: str


def entries_of(element: Element, attribute: str) -> Sequence[ListEntry]:
    """Of an attribute or, if that is empty, of the element's text."""
    memo, key = element.block.memo, (ListEntry, element, attribute)
    # The root's block outlives edits of the root's tag.
    if key not in memo or element.parent is None:
        value = element.value(attribute) if attribute else None if element.children else element.text_value
        entries = _split(value) if value else []
        if element.parent is None:
            return entries
        memo[key] = entries
    found: Sequence[ListEntry] = memo[key]
    return found


def _split(value: Value) -> list[ListEntry]:
    text, entries, start, position = value.text + ";", [], 0, 0
    while mark := _LIST_MARK.search(text, position):
        position = mark.end()
        if mark[0] != ";":
            end = closing_bracket(text, position)
            position = end + 1 if end >= 0 else len(text) - 1
            continue
        piece = text[start : mark.start()]
        if entry := piece.strip():
            first = start + piece.index(entry)
            whole = _ONE_PROPERTY.fullmatch(entry)
            name = "" if _LIST_MARK.search(entry) else unescape(entry)
            entries.append(
                ListEntry(entry, value.span(first, first + len(entry)), name, whole[1].lower() if whole else "")
            )
        start = position
    return entries


def spelling_of(task: Element, parameter: str) -> str:
    """The attribute that gives a parameter, whose name ignores case; or the name itself, if none does."""
    return next((each for each in task.attributes if each.lower() == parameter.lower()), parameter)


def parameter_of(task: Element, parameter: str) -> str:
    return (task.get(spelling_of(task, parameter)) or "").strip()


def builds_own_project(task: Element) -> bool:
    return task.name.lower() == "msbuild" and bool(_OWN_FILE.fullmatch(parameter_of(task, "Projects")))


class TargetSummary(NamedTuple):
    # By key, the `<Name>` and `<Output>` elements that set each property.
    sets: Mapping[str, Sequence[Element]]
    # The `CallTarget`, `MSBuild` and `OnError` elements.
    calls: Sequence[Element]
    # The keys of the properties that the condition reads.
    tests: Sequence[str]


def summary_of(target: Element) -> TargetSummary:
    memo = target.block.memo
    summary: TargetSummary | None = memo.get(TargetSummary)
    if summary is None:
        sets: dict[str, list[Element]] = {}
        for child in target.children:
            for each in child.children if child.name != "ItemGroup" else ():
                if name := each.name if child.name == "PropertyGroup" else each.get("PropertyName"):
                    sets.setdefault(name.lower(), []).append(each)
        calls = [child for child in target.children if child.name.lower() in ("calltarget", "msbuild", "onerror")]
        summary = memo[TargetSummary] = TargetSummary(sets, calls, mentioned_properties(target.get("Condition") or ""))
    return summary


def lists_in(target: Element) -> Iterator[tuple[Element, str, Role]]:
    for attribute, role in LIST_ATTRIBUTES["Target"].items():
        if attribute in target.attributes:
            yield target, attribute, role
    for call in summary_of(target).calls:
        if call.name == "OnError":
            yield call, "ExecuteTargets", Role.ON_ERROR
        else:
            yield call, spelling_of(call, "Targets"), Role.CALLS


def list_inputs(target: Element) -> frozenset[str]:
    """The keys of the properties that a target's lists read."""
    memo = target.block.memo
    if list_inputs not in memo:
        texts = (element.get(attribute) or "" for element, attribute, _ in lists_in(target))
        memo[list_inputs] = frozenset(mentioned_properties(";".join(texts)))
    found: frozenset[str] = memo[list_inputs]
    return found


def passed_names(top: Element) -> frozenset[str]:
    """The internal names, in lower case, that a child of the root may hand to another build or offer to one."""
    if top.name != "Target":
        return frozenset(_INTERNAL_NAME.findall(top.block.text.lower()))
    texts = [call.tag_span.text for call in summary_of(top).calls if call.name.lower() == "msbuild"]
    offered = [top.get("Name") or ""] if "Returns" in top.attributes else []
    return frozenset(_INTERNAL_NAME.findall(" ".join([*texts, *offered]).lower()))


def properties_set_in(target: Element) -> object:
    """The `reads` of a check that looks at which targets set a property."""
    return summary_of(target).sets.keys()


def outline_of(target: Element) -> object:
    """The `reads` of a check that looks at how targets bring each other in, and at whether they are empty."""
    return target.tag_span.text, bool(target.children), [each.tag_span.text for each in summary_of(target).calls]
