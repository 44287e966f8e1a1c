"""What an edit outside targets changes in the text, and which elements read which properties. No project is needed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence, Set
from functools import lru_cache
from typing import NamedTuple

from targetlens.dialects.msbuild.expressions.properties import mentioned_properties
from targetlens.dialects.msbuild.loading.elements import written_value
from targetlens.dialects.msbuild.loading.reads import is_property
from targetlens.dialects.msbuild.loading.structure import element_problems
from targetlens.syntax import Change, Document, Element

ITEM_GROUPS = ("ItemGroup", "ItemDefinitionGroup")
_GROUPS = ("PropertyGroup", *ITEM_GROUPS, "Choose")
_CONTAINERS = (*_GROUPS, "When", "Otherwise", "ImportGroup")


class GroupEdit(NamedTuple):
    """An edit of values and conditions that leaves each element and attribute where it was."""

    # From each old group, branch, property and item to the new one.
    successors: Mapping[Element, Element]
    # The new ones whose own text differs.
    rewritten: Set[Element]
    # Whether a property, a property group or a branch now reads other properties.
    reads_others: bool
    has_items: bool


def group_edit(change: Change) -> GroupEdit | None:
    """Nothing for any other edit."""
    return _group_edit(tuple(change.removed), tuple(change.added))


# Each build of each importer asks about the same edit.
@lru_cache(maxsize=1)
def _group_edit(removed: tuple[Element, ...], added: tuple[Element, ...]) -> GroupEdit | None:
    every = (*removed, *added)
    if any(each.name not in _GROUPS or not each.block.is_tidy or element_problems(each) for each in every):
        return None
    if list(map(_markup, removed)) != list(map(_markup, added)):
        return None
    successors = {
        old: new for pair in zip(removed, added, strict=True) for old, new in zip(*map(_parts, pair), strict=True)
    }
    rewritten = {old: new for old, new in successors.items() if _own_text(old) != _own_text(new)}
    reads_others = any(_inputs(old) != _inputs(new) for old, new in rewritten.items() if not is_about_items(new))
    return GroupEdit(successors, {*rewritten.values()}, reads_others, any(map(is_about_items, successors)))


def _markup(top: Element) -> list[object]:
    return [(each.name, len(each.children), *each.attributes) for each in top.walk()]


def _is_container(element: Element) -> bool:
    parent = element.parent
    return element.name in _CONTAINERS and not (parent and parent.name in ("PropertyGroup", *ITEM_GROUPS))


def _parts(top: Element) -> Iterator[Element]:
    """Down to properties, items and imports."""
    pending = [top]
    while pending:
        yield (element := pending.pop())
        pending += element.children if _is_container(element) else ()


def _own_text(element: Element) -> str:
    return element.tag_span.text if _is_container(element) else element.span.text


def is_about_items(element: Element) -> bool:
    """Whether it is an item, an item definition or a group of either."""
    group = element if _is_container(element) else element.parent
    return group is not None and group.name in ITEM_GROUPS


def _inputs(element: Element) -> tuple[list[str], list[str], bool]:
    """In order, since a message names the first that is not set."""
    condition = element.get("Condition") or ""
    value = written_value(element) if is_property(element) else ""
    return mentioned_properties(condition), mentioned_properties(value), bool(condition)


def path_inputs(element: Element) -> list[str]:
    """The properties in the path of an import, or in the paths of a group of them."""
    imports = element.children if element.name == "ImportGroup" else [element]
    texts = (text for each in imports for name, text in each.attributes.items() if name != "Condition")
    return mentioned_properties(" ".join(texts))


def readers_in(document: Document) -> Mapping[str, Sequence[Element]]:
    """By a property's key, the elements that read it during the property pass. The root is among them."""
    found: dict[str, list[Element]] | None = document.memo.get(readers_in)
    if found is None:
        found = document.memo[readers_in] = {}
        if root := document.root:
            for key in mentioned_properties(" ".join(root.attributes.values())):
                found.setdefault(key, []).append(root)
        for top in document.elements:
            for key, element in _reads_in(top) if top.name not in ("Target", *ITEM_GROUPS) else ():
                found.setdefault(key, []).append(element)
    return found


def _reads_in(top: Element) -> Sequence[tuple[str, Element]]:
    memo = top.block.memo
    if _reads_in not in memo:
        found = memo[_reads_in] = []
        for element in _parts(top) if "$" in top.block.text or "&" in top.block.text else ():
            condition, value, _ = _inputs(element)
            paths = path_inputs(element) if element.name in ("Import", "ImportGroup") else ()
            found += ((key, element) for key in {*condition, *value, *paths})
    reads: Sequence[tuple[str, Element]] = memo[_reads_in]
    return reads


class FinalInputs(NamedTuple):
    """What an element takes from the end of the property pass."""

    keys: frozenset[str]
    # Whether it reads items or metadata, and so may depend on any property.
    reads_items: bool

    def may_differ(self, changed: frozenset[str], properties: Mapping[str, str]) -> bool:
        if self.reads_items or not changed.isdisjoint(self.keys):
            return True
        return any(_names_items(properties.get(key, "")) for key in self.keys)


def _names_items(text: str) -> bool:
    return "@(" in text or "%(" in text or "$(" in text


@lru_cache(maxsize=256)
def inputs_in(text: str) -> FinalInputs:
    return FinalInputs(frozenset(mentioned_properties(text)), "@(" in text or "%(" in text)


def final_inputs(element: Element) -> FinalInputs:
    """Of an element and all that is in it."""
    memo = element.block.memo
    inputs: FinalInputs | None = memo.get((FinalInputs, element))
    if inputs is None:
        texts = (text for each in element.walk() for text in (each.text, *each.attributes.values()))
        inputs = memo[FinalInputs, element] = inputs_in(" ".join(texts))
    return inputs
