"""The items that the user's own lines add outside targets."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from targetlens.dialects.msbuild.editor.written import entries_of
from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.dialects.msbuild.expressions.holes import HOLE
from targetlens.dialects.msbuild.expressions.items import Item
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.rules.context import Context
from targetlens.syntax import Element, Span

_LIST = re.compile(r"@\(\s*([A-Za-z_]\w*)")


class Added(NamedTuple):
    """An item as it is after loading, with the line that added it."""

    line: Element
    item: Item

    @property
    def name(self) -> str:
        return unescape(self.item.name)

    @property
    def span(self) -> Span:
        return entry_span(self.line, "Include", self.name)

    def metadata(self, project: MSBuildProject, key: str) -> str | None:
        """Nothing if only a build can tell."""
        value = self.item.value(key, project.evaluation.disk)
        return None if HOLE in value else unescape(value).strip()


def entry_span(element: Element, attribute: str, name: str) -> Span:
    """The entry of a list that gave a name, or else the whole list."""
    entries, wanted = entries_of(element, attribute), name.replace("\\", "/")
    fitting = [each for each in entries if each.name.replace("\\", "/") == wanted] or [
        each for each in entries if not each.name and wanted.endswith(each.text.rpartition(")")[2].replace("\\", "/"))
    ]
    return fitting[-1].span if fitting else element.value_span(attribute)


def lists_read(element: Element, attribute: str) -> list[Span]:
    value = element.value(attribute) if "@(" in (element.get(attribute) or "") else None
    return [value.span(*each.span(1)) for each in _LIST.finditer(value.text)] if value else []


def real_builds(context: Context[MSBuildProject]) -> list[Context[MSBuildProject]]:
    """One for each framework. The outer build of such a project has items that nothing uses."""
    return [each for each in context.builds[1:] or context.builds if not each.project.load_error()]


def own_lines(project: MSBuildProject) -> Iterator[Element]:
    groups = (each.element for each in project.evaluation.items.groups if not each.file.is_library)
    return (line for group in groups for line in group.children if line.get("Include") and line.block.is_tidy)


class TypeLines(NamedTuple):
    """The lines of one group that add to one type."""

    lines: list[Element]
    # The entries that are plain names, and those with a property or a wildcard. Lines that copy a list have neither.
    names: list[str]
    computed: list[str]


def lines_by_type(group: Element) -> dict[str, TypeLines]:
    memo = group.block.memo
    found: dict[str, TypeLines] | None = memo.get((TypeLines, group))
    if found is None:
        found = memo[TypeLines, group] = {}
        for line in (each for each in group.children if each.get("Include") and each.block.is_tidy):
            of_type = found.setdefault(line.name.lower(), TypeLines([], [], []))
            of_type.lines.append(line)
            for entry in entries_of(line, "Include") if "@(" not in line.attributes["Include"] else ():
                is_plain = entry.name and "*" not in entry.name and "?" not in entry.name
                (of_type.names if is_plain else of_type.computed).append(entry.name if is_plain else entry.text)
    return found


def own_lines_by_type(project: MSBuildProject) -> dict[str, list[Element]]:
    found: dict[str, list[Element]] = {}
    for group in (each.element for each in project.evaluation.items.groups if not each.file.is_library):
        for item_type, of_type in lines_by_type(group).items():
            found.setdefault(item_type, []).extend(of_type.lines)
    return dict(sorted(found.items()))


def added_items(project: MSBuildProject, item_type: str) -> list[Added]:
    """Those that are certain to be in the list after loading, in order, the SDK's among them."""
    store = project.evaluation.items
    final = {each.token: each for each in store.items(item_type) if each.is_certain}
    return [
        Added(line, final[each.token])
        for line, before, after in store.versions(item_type)
        if line.get("Include")
        for each in after[len(before) :]
        if each.token in final
    ]
