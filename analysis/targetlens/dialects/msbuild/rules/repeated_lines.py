"""Which lines MSBuild takes for repeats. It is told from the text, so it holds under any condition."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.data.names import known_items
from targetlens.dialects.msbuild.editor.mentions import with_roles
from targetlens.dialects.msbuild.editor.written import entries_of
from targetlens.dialects.msbuild.loading.elements import written_value
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.target_parts import metadata_of
from targetlens.model import Code, Diagnostic, Related, Severity
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.rules.repeated_lines import repeated, repeated_entries
from targetlens.syntax import Element

_SETS = ("targetframeworks", "runtimeidentifiers", "defineconstants", "nowarn")
_LISTS_OF_TARGETS = ("DependsOnTargets", "BeforeTargets", "AfterTargets")
_FILE_NAME = re.compile(r"[^\s*@%=-][^\s*@%=]*\.[A-Za-z]\w*").fullmatch


def find(_: Context[MSBuildProject], top: Element) -> list[Diagnostic]:
    # Every project that reads the file would find the same. A finding is not kept, since it names a line.
    found = [] if find in top.block.memo else [*_find(top)]
    if not found:
        top.block.memo[find] = True
    return found


def _find(top: Element) -> Iterator[Diagnostic]:
    for element, role in with_roles(top) if top.block.is_tidy else ():
        if role == "property" and element.name.lower() in _SETS:
            yield from _in_list(element, "")
        elif element is top and top.name == "Target":
            yield from (each for name in _LISTS_OF_TARGETS if top.get(name) for each in _in_list(top, name))
        elif len(element.children) < 2:
            continue
        elif element.name == "PropertyGroup" or role in ("item", "definition"):
            yield from _set_twice(element)
        elif element.name == "ItemGroup":
            yield from _added_twice(element)


def _set_twice(group: Element) -> Iterator[Diagnostic]:
    last: dict[str, Element] = {}
    for second in group.children:
        first, last[second.name.lower()] = last.get(second.name.lower()), second
        if first is None or first.get("Condition") != second.get("Condition") or not written_value(first).strip():
            continue
        between = group.block.text[first.last : second.last] + (second.get("Condition") or "")
        if re.search(rf"(?i)[(.]\s*{re.escape(second.name)}(?![\w-])", between):
            continue
        # An addition that a build loses has checks of its own, which say what is lost.
        if f"$({second.name})" in first.text and not (group.get("Condition") or second.get("Condition")):
            continue
        is_repeat = written_value(first) == written_value(second)
        outcome = (
            "to the same value. Remove one" if is_repeat else "and that value is never used. Remove one, or join them"
        )
        holder = "group" if group.name == "PropertyGroup" else "item"
        yield Diagnostic(
            second.name_span,
            Severity.HINT if is_repeat else Severity.WARNING,
            Code.INEFFECTIVE_ASSIGNMENT,
            f"This {holder} has already set '{second.name}', {outcome}.",
            [Related(first.name_span, "It is first set here")],
            stands_alone=True,
        )


def _added_twice(group: Element) -> Iterator[Diagnostic]:
    seen: dict[tuple[str, str], Element] = {}
    for index, again in enumerate(group.children):
        item_type, include = again.name.lower(), again.get("Include")
        before = group.children[index - 1]
        is_update = index and again.get("Update") and "(" not in again.span.text and before.name == again.name
        if is_update and before.attributes == again.attributes and _rest(before) == _rest(again):
            yield repeated(before, again, Code.DUPLICATE_ITEM)
        if include is None:
            seen = {key: each for key, each in seen.items() if key[0] != item_type}
            continue
        first = seen.setdefault((item_type, include.replace("\\", "/")), again)
        if first is again or _rest(first) != _rest(again) or re.search(r"[@%]\(|\*|^\s*$", include):
            continue
        # A list of the author's own may repeat a word on purpose, as one of arguments or of lines does.
        if item_type in known_items() or (_FILE_NAME(include) and not re.search(r"arg|line|command|cmd", item_type)):
            entries = entries_of(again, "Include")
            span = entries[0].span if len(entries) == 1 else again.value_span("Include")
            # The check of evaluated items points there too, and so the two are shown once.
            problem = repeated(first, again, Code.DUPLICATE_ITEM)
            yield problem._replace(span=span, message=f"'{include}' is added twice. {problem.message}")


def _rest(item: Element) -> object:
    others = [item.get(each) for each in ("Condition", "Exclude", "KeepDuplicates")]
    return others, {name.lower(): value and value.text for name, value in metadata_of(item)}


def _in_list(element: Element, attribute: str) -> Iterator[Diagnostic]:
    entries = ((each.name.lower(), each.span) for each in entries_of(element, attribute))
    return repeated_entries(entries, is_removable=True)


CHECK = ElementCheck(find, uses_values=False)
