"""The trace's scope for one build of a project: what it starts with, and the items that loading gave it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, partial

from targetlens.dialects.msbuild.expressions.errors import quoted
from targetlens.dialects.msbuild.expressions.holes import reason_of
from targetlens.dialects.msbuild.expressions.items import ANY_OTHER, Item
from targetlens.dialects.msbuild.loading.elements import item_of
from targetlens.dialects.msbuild.loading.evaluation import Evaluation
from targetlens.dialects.msbuild.loading.solutions import CONTENTS
from targetlens.dialects.msbuild.simulation.shown_values import LazyItems, PrivateItems, shown
from targetlens.model import Variant
from targetlens.model import trace as tracing
from targetlens.model.trace import ElementReached, ItemEffect, ItemsChanged, Trace, Value
from targetlens.syntax import Document, Element, Span

_VARIANT = ("TargetFramework", "Configuration", "Platform")
_IMPLIED = re.compile(
    "|".join((*_VARIANT, "Solution(?:Dir|Ext|FileName|Name|Path)", "BuildingSolutionFile", CONTENTS)), re.IGNORECASE
)
_OF_THE_PROJECT = ("FullPath", "Name", "Extension", "File", "Directory", "DirectoryNoRoot")


def why_skipped(line: Element, holder: Element) -> str:
    """`holder` is the line itself, or the group or the branch round it that is not taken."""
    condition = quoted(holder.attributes.get("Condition", ""))
    if holder.name in ("When", "Otherwise"):
        return f"its {holder.name} branch is not taken" + (condition and f": {condition}")
    return f"{'its condition' if holder is line else f'the condition of its {holder.name}'} is false: {condition}"


def effect_of_line(element: Element) -> ItemEffect:
    operation = item_of(element).operation
    return "add" if operation == "Include" else "remove" if operation == "Remove" else "update"


class ProjectScope(tracing.Scope):
    def __init__(self, trace: Trace, evaluation: Evaluation, project: str, given: Mapping[str, str]) -> None:
        super().__init__(trace, project, given)
        self.evaluation = evaluation
        self.private_items = PrivateItems()
        # Each item line outside targets with its event, or with that of its group if that is skipped.
        self.loaded_lines: dict[Element, ElementReached] = {}
        # The item lines in targets and the tasks' `Output` elements, each with what it added.
        self.additions: list[tuple[Element, Sequence[Item]]] = []
        self._adders: dict[Item, Element] = {}
        self._indexed_types: set[str] = set()
        self._metadata_names: dict[str, str] = {}
        self._histories: dict[str, list[ItemsChanged]] = {}

    @cached_property
    def variant(self) -> Variant:
        framework, name, platform = map(self._setting, _VARIANT)
        platform = "" if platform.replace(" ", "").lower() == "anycpu" else platform
        others = tuple(each for each in self.given.items() if not _IMPLIED.fullmatch(each[0]))
        return Variant(framework, "|".join(filter(None, (name, platform))), others)

    def _setting(self, name: str) -> str:
        value = self.evaluation.value(name)
        return value if isinstance(value, str) and value and not self.evaluation.is_from_environment(name) else ""

    def key(self, name: str) -> str:
        return name.lower()

    def definition(self, name: str) -> Span | None:
        found = self.evaluation.targets.get(name.lower())
        return found.name_span if found else None

    def starting_value(self, name: str) -> Value | None:
        text = self.evaluation.starting_properties.get(name.lower())
        return None if text is None else shown(text, f"$({name})", self.evaluation.is_environment_variable(name))

    def starting_names(self) -> Iterable[str]:
        evaluation, toolset = self.evaluation, self.evaluation.toolset
        spelled = [f"MSBuildProject{part}" for part in _OF_THE_PROJECT]
        spelled += (
            *evaluation.sources.environment,
            *toolset.unknown,
            *toolset.defaults,
            *toolset.supplied,
            *self.given,
        )
        spellings = {name.lower(): name for name in spelled}
        # The name of a global property may itself be the environment's, and is then not in `given`.
        hidden = {name.lower() for name in evaluation.reading.properties} - spellings.keys()
        return [spellings.get(key, key) for key in evaluation.starting_properties if key not in hidden]

    def starting_items(self, name: str) -> Sequence[tracing.Item]:
        return self.shown_items(name, self.evaluation.items.items(name.lower()))

    def item_names(self) -> Iterable[str]:
        return self._type_names.values()

    @cached_property
    def _type_names(self) -> dict[str, str]:
        return {line.name.lower(): line.name for line in reversed(self.loaded_lines)}

    def item_history(self, name: str) -> Sequence[ItemsChanged]:
        key = name.lower()
        if key not in self._histories:
            versions = self.evaluation.items.versions(key)
            self._histories[key] = [self._change(*each) for each in versions if each[0] in self.loaded_lines]
        return self._histories[key]

    def _change(self, line: Element, before: Sequence[Item], after: Sequence[Item]) -> ItemsChanged:
        reached = self.loaded_lines[line]
        effect = "skipped" if reached.status == "skip" else effect_of_line(line)
        change = self.items_changed(reached, self, line, line.name, effect, before, after)
        change.index = reached.index
        change.reason = why_skipped(line, reached.element) if effect == "skipped" else ""
        return change

    def items_changed(
        self,
        parent: tracing.Event | None,
        scope: tracing.Scope,
        line: Element,
        name: str,
        effect: ItemEffect,
        before: Sequence[Item],
        after: Sequence[Item],
    ) -> ItemsChanged:
        def concerned() -> list[tracing.Item]:
            old, new = (after, before) if effect == "remove" else (before, after)
            untouched = set(old)
            return self._shown(name, [item for item in new if item not in untouched])

        whole = self.shown_items(name, after)
        return ItemsChanged(parent, scope, line.name_span, name, effect, LazyItems(concerned), whole)

    def shown_items(self, name: str, items: Sequence[Item]) -> Sequence[tracing.Item]:
        return LazyItems(partial(self._shown, name, items), items) if items else ()

    def _shown(self, name: str, items: Sequence[Item]) -> list[tracing.Item]:
        self._index(name.lower())
        private, disk, found = self.private_items, self.evaluation.disk, []
        for item in items:
            line = self._adders.get(item.token)
            is_private = line in private.lines if line else name.lower() in private.types
            metadata = {
                spelled: shown(item.value(key, disk), f"%({spelled})", is_private or key in private.metadata)
                for key in item.metadata
                if key != ANY_OTHER and (spelled := self._metadata_names.get(key) or self._spelled_elsewhere(key))
            }
            identity = shown(item.name, (line and line.get("Include")) or f"@({name})", is_private)
            found.append(
                tracing.Item(identity, metadata, line.name_span if line else None, item.doubt and reason_of(item.doubt))
            )
        return found

    def _spelled_elsewhere(self, key: str) -> str:
        """Metadata may come from an item definition, or with the items of another list."""
        spellings = (_metadata_names_in(each).get(key) for each in self.evaluation.documents)
        return self._metadata_names.setdefault(key, next(filter(None, spellings), key))

    def _index(self, item_type: str) -> None:
        """Finds which line added each item, and how the lines spell their metadata."""
        additions, self.additions = self.additions, []
        if item_type not in self._indexed_types:
            self._indexed_types.add(item_type)
            versions = self.evaluation.items.versions(item_type)
            additions += [(line, after[len(before) :]) for line, before, after in versions]
        for line, items in additions:
            self._adders.update((item.token, line) for item in items)
            for each in item_of(line).metadata if line.name != "Output" else ():
                self._metadata_names.setdefault(each.key, each.attribute or each.element.name)


def _metadata_names_in(document: Document) -> dict[str, str]:
    if _metadata_names_in not in document.memo:
        groups = (
            each
            for top in document.elements
            for each in top.walk()
            if each.name in ("ItemGroup", "ItemDefinitionGroup")
        )
        written = [each for group in groups for line in group.children for each in item_of(line).metadata]
        document.memo[_metadata_names_in] = {each.key: each.attribute or each.element.name for each in written[::-1]}
    names: dict[str, str] = document.memo[_metadata_names_in]
    return names
