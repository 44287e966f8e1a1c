"""What items inside and outside targets have in common: making them, matching them and setting their metadata."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from targetlens.dialects.msbuild.expressions.errors import ExpressionError
from targetlens.dialects.msbuild.expressions.escaping import escape, unescape
from targetlens.dialects.msbuild.expressions.expansion import (
    expand,
    expand_items,
    expand_names,
    list_entries,
    named_item,
    referenced_items,
)
from targetlens.dialects.msbuild.expressions.globs import Pattern, path_key, pattern_of
from targetlens.dialects.msbuild.expressions.holes import HOLE, either, first_hole, hole
from targetlens.dialects.msbuild.expressions.items import ANY_OTHER, Item
from targetlens.dialects.msbuild.expressions.scope import Budget, ExpressionScope
from targetlens.dialects.msbuild.loading.elements import ItemElement
from targetlens.dialects.msbuild.loading.problems import doubt_under, read
from targetlens.limits import LimitError

# In items handled: expanding one value, and copying this many.
_COST_OF_METADATA = 6
_COPIES_FOR_AN_ITEM = 4


class Matcher:
    """The entries of an `Exclude`, a `Remove` or an `Update`.

    Outside targets they are matched as paths, without the disk. Inside, they are matched as text, and a wildcard
    stands for the files that it finds.
    """

    def __init__(self, text: str, scope: ExpressionScope, as_text: bool = False) -> None:
        self.patterns: list[Pattern] = []
        # By the type and the key of each item that an `@(…)` gave.
        self.sources: dict[tuple[str, str], Item] = {}
        self._scope = scope
        self._as_text = as_text
        self._doubts: dict[str, str] = {}
        self._unknown = ""
        for entry in list_entries(text, scope):
            if not isinstance(entry, str):
                for item in referenced_items(entry, scope):
                    self.sources[entry.item_type, self.add(item)] = item
            elif pattern := pattern_of(entry, scope.disk):
                self.patterns.append(pattern)
                for item in files_of(pattern, scope) if as_text else ():
                    self.add(item)
            else:
                self.add(named_item(entry, scope))

    def key_of(self, name: str) -> str:
        return unescape(name).lower() if self._as_text else self._path_key(name)

    def _path_key(self, name: str) -> str:
        disk = self._scope.disk
        key = disk.item_keys.get(name)
        if key is None:
            key = disk.item_keys[name] = path_key(disk.full_path(unescape(name)))
        return key

    def add(self, item: Item) -> str:
        """Makes it match one more item, and returns the key of that."""
        if HOLE in item.name:
            self._unknown = first_hole(item.name)
            return item.name
        key = self.key_of(item.name)
        self._doubts[key] = self._doubts.get(key, item.doubt) and item.doubt
        return key

    def hit(self, item: Item, by_pattern: bool = True, is_from_disk: bool = False) -> str | None:
        """`None` if the item is not meant, empty if it is, and a hole if it may be."""
        if not (self._doubts or self.patterns or self._unknown):
            return None
        if HOLE in item.name:
            return first_hole(item.name)
        doubt = self._doubts.get(self.key_of(item.name)) if self._doubts else None
        if doubt != "" and by_pattern and self.patterns:
            self._scope.budget.spend_on_items(len(self.patterns) // _COPIES_FOR_AN_ITEM)
            key = self._path_key(item.name)
            lacks_dot = not (is_from_disk or self._as_text) and "." not in key.rpartition("/")[2]
            if any(pattern.matches(key) and not (lacks_dot and pattern.needs_dot) for pattern in self.patterns):
                return ""
        return (self._unknown or None) if doubt is None else doubt


def without(items: Sequence[Item], hit: Callable[[Item], str | None], doubt: str = "") -> list[Item]:
    """What a removal leaves. An item that is perhaps removed stays, in doubt."""
    kept = []
    for item in items:
        found = hit(item)
        if found is None or ((found or doubt) and item.doubt):
            kept.append(item)
        elif found or doubt:
            kept.append(item.changed(item.metadata, found or doubt))
    return kept


def files_of(pattern: Pattern, scope: ExpressionScope, excluded: Sequence[Pattern] = ()) -> list[Item]:
    """A search that is too large gives an unknown list: it need not keep the rest from being worked out."""
    try:
        found = pattern.files(excluded)
    except LimitError:
        return [named_item(hole("a wildcard that covers too many files to search"), scope)]
    separator = scope.disk.host.paths.sep
    fixed = escape(pattern.fixed)
    items = []
    for relative in found:
        name = escape(relative)
        unsettled = scope.unsettled and scope.unsettled(scope.disk.full_path(pattern.fixed + relative))
        doubt = "" if unsettled is None else hole(unsettled.reason)
        items.append(Item(fixed + name, scope.file, doubt=doubt, recursive_folder=name[: name.rfind(separator) + 1]))
    if scope.unsettled and (unsettled := scope.unsettled(pattern.anything)) is not None:
        items.append(named_item(hole(unsettled.reason), scope))
    return items


def included(text: str, scope: ExpressionScope, exclude: Matcher | None, in_target: bool) -> list[Item]:
    """The items that an `Include` names, less those excluded. Copies have their metadata, and the others none yet."""
    items: list[Item] = []
    for entry in list_entries(text, scope):
        pattern = None
        if not isinstance(entry, str):
            found = referenced_items(entry, scope)
        elif pattern := pattern_of(entry, scope.disk):
            found = files_of(pattern, scope, exclude.patterns if exclude else ())
        else:
            found = [named_item(entry, scope)]
        if exclude is None:
            items += found
        elif in_target and not isinstance(entry, str):
            items += without(found, lambda item: exclude.hit(item, by_pattern=False))
        else:
            items += without(found, partial(exclude.hit, is_from_disk=pattern is not None))
        scope.budget.spend_on_items(len(found), len(items))
    return items


def new_items(
    items: Sequence[Item], under: Mapping[str, str], over: Mapping[str, str], doubt: str, budget: Budget
) -> list[Item]:
    """Gives fresh items their type's defaults, `under` their own metadata, and the element's metadata `over` it."""
    if not (under or over or doubt):
        return list(items)
    merged: dict[int, Mapping[str, str]] = {}
    made = []
    for item in items:
        own = item.metadata
        if id(own) not in merged:
            budget.spend_on_items((len(under) + len(own) + len(over)) // _COPIES_FOR_AN_ITEM)
            merged[id(own)] = {**own, **over} if ANY_OTHER in own else {**under, **own, **over}
        made.append(Item(item.name, item.origin, merged[id(own)], item.doubt or doubt, item.recursive_folder))
    return made


def metadata_of(
    written: ItemElement, scope: ExpressionScope, present: Callable[[str, str], str | None], sees_own: bool = True
) -> dict[str, str]:
    """The metadata that the element sets, in order. `present` answers for what it has not set so far."""
    scope.budget.spend_on_items(len(written.metadata) * _COST_OF_METADATA)
    values: dict[str, str] = {}

    def lookup(item_type: str, key: str) -> str | None:
        if sees_own and key in values and item_type in ("", written.item_type):
            return values[key]
        return present(item_type, key)

    inner = scope.seeing(scope.items, lookup)
    for key, text, element, attribute in written.metadata:
        doubt = "" if attribute else doubt_under(element, inner)
        if doubt is not None:
            value = scope.disk.adjusted(read(expand, element, attribute, inner, text), scope.file.folder)
            values[key] = doubt or value
    return values


def with_metadata(item: Item, values: Mapping[str, str], doubt: str, scope: ExpressionScope) -> Item:
    """A new version of an item. With `doubt`, the values were only perhaps set."""
    scope.budget.spend_on_items(1 + (len(item.metadata) + len(values)) // _COPIES_FOR_AN_ITEM)
    if doubt:
        values = {key: either(item.value(key, scope.disk), value, doubt) for key, value in values.items()}
    return item.changed({**item.metadata, **values})


def check_only_lists(text: str, scope: ExpressionScope) -> None:
    if any(isinstance(entry, str) and HOLE not in entry for entry in list_entries(text, scope)):
        raise ExpressionError("with MatchOnMetadata, only item lists such as @(Type) can be removed")


def by_metadata(written: ItemElement, scope: ExpressionScope) -> Callable[[Item], str | None]:
    """Like `Matcher.hit`, for a `Remove` with `MatchOnMetadata`."""
    element = written.element
    read(check_only_lists, element, "Remove", scope)
    keys = [key.lower() for key in read(expand_names, element, "MatchOnMetadata", scope)]
    option = element.attributes.get("MatchOnMetadataOptions", "").lower()

    def values_of(item: Item) -> tuple[str, ...]:
        values = [unescape(item.value(key, scope.disk)) for key in keys]
        if option == "pathlike":
            return tuple(value and scope.disk.host.key(scope.disk.full_path(value)) for value in values)
        return tuple(map(str.lower, values) if option == "caseinsensitive" else values)

    doubts = {values_of(item): item.doubt for item in read(expand_items, element, "Remove", scope)}
    unknown = first_hole("".join(keys) + "".join(value for values in doubts for value in values))

    def hit(item: Item) -> str | None:
        values = values_of(item)
        if not all(values):
            return None  # absent metadata matches nothing
        return (first_hole("".join(values)) or doubts.get(values, unknown or None)) if doubts else None

    return hit
