"""Where values came from: which depend on the environment, and which on a property that nobody set."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from targetlens.dialects.msbuild.expressions.item_syntax import item_references
from targetlens.dialects.msbuild.expressions.items import METADATA_REFERENCE, WELL_KNOWN
from targetlens.dialects.msbuild.expressions.properties import mentioned_properties
from targetlens.dialects.msbuild.expressions.scope import THIS_FILE_PROPERTIES
from targetlens.dialects.msbuild.loading.elements import written_value
from targetlens.dialects.msbuild.loading.program import AssignmentRecord
from targetlens.dialects.msbuild.loading.reads import reads_of
from targetlens.syntax import Element


class Flows(NamedTuple):
    """Within a group or a target: from each name that is read to those that it goes into, and the other way round."""

    readers: dict[str, list[str]]
    sources: dict[str, list[str]]


class Origins:
    """Reads the log of assignments on demand, so a load that nobody asks about pays nothing."""

    def __init__(self, log: list[AssignmentRecord], preset: Collection[str], from_environment: Iterable[str]) -> None:
        self._log = log
        self._read = 0
        self._preset, self._from_environment = preset, from_environment
        self._unset_behind: dict[str, str] = {}

    @cached_property
    def _set(self) -> set[str]:
        return {*self._preset, *THIS_FILE_PROPERTIES}

    @cached_property
    def _tainted(self) -> set[str]:
        return set(self._from_environment)

    def is_from_environment(self, name: str) -> bool:
        """Whether the property's value so far holds anything of the environment's."""
        self._catch_up()
        return name.lower() in self._tainted

    def reads_environment(self, text: str) -> bool:
        return any(map(self.is_from_environment, mentioned_properties(text)))

    def unset_behind(self, text: str) -> str | None:
        """A property, in lower case, that was not set when it went into the text's value."""
        self._catch_up()
        return self._first_unset(mentioned_properties(text))

    def tainted_with(self, flows: Iterable[Flows]) -> set[str]:
        """All that may get a value of the environment's through these groups and targets, in any order.

        The names are as `sources_of` gives them.
        """
        self._catch_up()
        readers: dict[str, list[str]] = {}
        for each in flows:
            for source, names in each.readers.items():
                readers.setdefault(source, []).extend(names)
        tainted = set(self._tainted)
        pending = list(tainted)
        while pending:
            found = set(readers.pop(pending.pop(), ())) - tainted
            tainted |= found
            pending += found
        return tainted

    def _first_unset(self, names: Iterable[str]) -> str | None:
        for name in names:
            if name not in self._set:
                return name
            if name in self._unset_behind:
                return self._unset_behind[name]
        return None

    def _catch_up(self) -> None:
        for key, element, outcome, _ in self._log[self._read :]:
            if outcome not in ("applied", "perhaps"):
                continue
            names = reads_of(element).guarded
            if not self._tainted.isdisjoint(names):
                self._tainted.add(key)
            elif outcome == "applied":
                self._tainted.discard(key)
            if names and (unset := self._first_unset(name for name in names if name != key or name in self._set)):
                self._unset_behind[key] = unset
            else:
                self._unset_behind.pop(key, None)
            self._set.add(key)
        self._read = len(self._log)


def flows_in(holder: Element) -> Flows:
    memo = holder.block.memo
    flows: Flows | None = memo.get((Flows, holder))
    if flows is None:
        readers, sources = flows = memo[Flows, holder] = Flows({}, {})
        for element in _setters_in(holder):
            texts = [written_value(element), *element.attributes.values()]
            texts += [text for child in element.children for text in child.attributes.values()]
            outputs = [child.get("PropertyName") or child.get("ItemName") for child in element.children]
            names = [name.lower() for name in (element.name, *outputs) if name]
            for source in sources_of(" ".join(texts)):
                readers.setdefault(source, []).extend(names)
            for metadata, text in _metadata_texts(element):
                for source in sources_of(text):
                    readers.setdefault(source, []).append(f"%{metadata}")
        for source, names in readers.items():
            for name in names:
                sources.setdefault(name, []).append(source)
    return flows


def _setters_in(holder: Element) -> Iterator[Element]:
    for child in holder.children:
        is_group = holder.name == "Target" and child.name in ("PropertyGroup", "ItemGroup")
        yield from child.children if is_group else (child,)


def _metadata_texts(item: Element) -> Iterator[tuple[str, str]]:
    """Each name that `%(Name)` could read from the item, with the text that its value is made of."""
    for name, text in item.attributes.items():
        if "(" in text:
            yield from ((each, text) for each in (WELL_KNOWN if name == "Include" else (name.lower(),)))
    yield from ((child.name.lower(), written_value(child)) for child in item.children)


def sources_of(text: str) -> list[str]:
    """The properties and item types that a text reads, in lower case and not told apart.

    Metadata without an item type is there as `%name`.
    """
    names = mentioned_properties(text) + [reference.item_type for reference in item_references(text)]
    return names + [(mark[1] or f"%{mark[2]}").lower() for mark in METADATA_REFERENCE.finditer(text)]
