"""The items outside targets, worked out only for the types that are asked about."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import accumulate, pairwise
from typing import NamedTuple

from targetlens.dialects.msbuild.expressions.expansion import list_entries, named_item, referenced_items
from targetlens.dialects.msbuild.expressions.holes import LONG_LIST, either, hole
from targetlens.dialects.msbuild.expressions.items import WELL_KNOWN, Deferred, Item, unknown_items
from targetlens.dialects.msbuild.expressions.scope import (
    LONG_TEXT,
    MOST_ITEMS_FOR_A_LIBRARY,
    ExpressionScope,
    ItemLookup,
    SourceFile,
)
from targetlens.dialects.msbuild.loading.elements import ItemElement, item_of
from targetlens.dialects.msbuild.loading.item_operations import (
    Matcher,
    by_metadata,
    check_only_lists,
    included,
    metadata_of,
    new_items,
    with_metadata,
    without,
)
from targetlens.dialects.msbuild.loading.problems import BuildError, doubt_under, placed, read
from targetlens.limits import LimitError
from targetlens.syntax import Element

_FAILED = hole("items that could not be worked out")
_IS_WORD = re.compile(r"[\w.+-]{1,200}").fullmatch
_MAY_FAIL = re.compile(r"[(&]|Condition|MatchOnMetadata").search
_UNSEARCHED = hole("files that were not searched for")


class Group(NamedTuple):
    """An `ItemGroup` or `ItemDefinitionGroup` that the walk met; `doubt` is a hole if it may not have."""

    element: Element
    file: SourceFile
    doubt: str


class _Step(NamedTuple):
    """`place` counts all item elements of the walk, and `group_place` is that of the group's first."""

    place: int
    group_place: int
    element: Element
    group: Group


class _Needs(Exception):
    """A step reads a list that is not worked out that far. It is tried again afterwards, which needs no recursion."""

    def __init__(self, item_type: str, place: int) -> None:
        self.wanted = item_type, place


class _History:
    """One type's list before each of its steps. Additions share one list, so each version has a length."""

    __slots__ = ("steps", "versions")

    def __init__(self, first: list[Item]) -> None:
        self.steps: list[_Step] = []
        self.versions = [(first, len(first))]


class ItemStore:
    """`scope` has the final properties. `preset` are items that come before all others."""

    def __init__(
        self, scope: ExpressionScope, groups: list[Group], definitions: list[Group], preset: dict[str, list[Item]]
    ) -> None:
        self._scope = scope
        self.groups = groups
        self.definition_groups = definitions
        self._preset = preset
        self._histories: dict[str, _History] | None = None
        self._places = 0
        self._from_wildcards: set[str] = set()
        self._defaults: dict[str, dict[str, str]] = {}
        self._budget = scope.budget.renewed()
        # Set once some list has passed a limit, and so was given up as unknown.
        self.limit: BuildError | None = None
        self._searched_before = scope.disk.searched
        # The index of each group of the user's, and the place of its first item.
        places = accumulate((len(each.element.children) for each in groups), initial=0)
        self._own_groups = [
            (index, place)
            for index, (group, place) in enumerate(zip(groups, places, strict=False))
            if not group.file.is_library
        ]
        # The histories that have been advanced.
        self._begun: set[str] = set()

    def items(self, item_type: str) -> Sequence[Item]:
        """The final list, by the type's name in lower case. Never raises: what fails is unknown."""
        history = self._index().get(item_type)
        if history is None:
            return ()
        if len(history.versions) <= len(history.steps):
            self._advance(item_type, self._places)
        return history.versions[-1][0]

    def lists_before(self, place: int) -> ItemLookup:
        """The lists as the item element with this number, counted over all groups, finds them."""

        def lookup(item_type: str) -> Sequence[Item]:
            if item_type in self._index():
                self._advance(item_type, place)
            return self._before(place, item_type)

        return lookup

    def versions(self, item_type: str) -> Iterator[tuple[Element, Sequence[Item], Sequence[Item]]]:
        """Each element of the type, with the list before and after it."""
        self.items(item_type)
        if history := self._index().get(item_type):
            lists = pairwise(items if length == len(items) else items[:length] for items, length in history.versions)
            yield from ((step.element, *pair) for step, pair in zip(history.steps, lists, strict=True))

    def defaults(self, item_type: str) -> Mapping[str, str]:
        """The metadata that item definitions give a type."""
        if item_type not in self._defaults:
            values = self._defaults[item_type] = {}
            for group in self.definition_groups:
                for element in group.element.children:
                    if element.name.lower() == item_type:
                        try:
                            self._define(element, group, values)
                        except (BuildError, LimitError):
                            values.update((metadata.key, _FAILED) for metadata in item_of(element).metadata)
        return self._defaults[item_type]

    def start_over(self, successors: Mapping[Element, Element]) -> None:
        """After an edit of properties or items. `successors` has each replaced group and each element in one."""
        for groups in (self.groups, self.definition_groups) if successors else ():
            for index, group in enumerate(groups):
                if group.element in successors:
                    groups[index] = new = group._replace(element=successors[group.element])
                    if groups is self.groups:
                        self._replace_steps(group, new, successors)
        for item_type in self._begun:
            history = self._index()[item_type]
            items, length = history.versions[0]
            history.versions = [(items[:length], length)]
        self._begun.clear()
        self._from_wildcards.clear()
        self._defaults.clear()
        self._budget = self._budget.renewed()
        self._scope.disk.searched = self._searched_before

    def _replace_steps(self, old: Group, new: Group, successors: Mapping[Element, Element]) -> None:
        for item_type in {each.name.lower() for each in old.element.children} if self._histories else ():
            history = self._index()[item_type]
            history.steps = [
                _Step(step.place, step.group_place, successors[step.element], new) if step.group is old else step
                for step in history.steps
            ]

    def problems(self, is_wanted: Callable[[Element], bool] = lambda _: True) -> Iterator[BuildError]:
        """What fails in the user's own files. Wildcards are not searched, nor lists worked out only to be copied.

        Of the item groups, and of the items in those, only the wanted ones are tried.
        """
        defaults: dict[str, dict[str, str]] = {}
        for group in (each for each in self.definition_groups if not each.file.is_library):
            yield from self._problem_of_empty(
                group, ExpressionScope(self._scope.properties, self._scope.disk, group.file, self._budget)
            )
            for element in group.element.children:
                try:
                    self._define(element, group, defaults.setdefault(element.name.lower(), {}))
                except (BuildError, LimitError) as error:
                    yield _as_problem(error, element)
        for index, place in self._own_groups:
            group = self.groups[index]
            if is_wanted(group.element):
                for offset, element in _that_may_fail(group.element):
                    if is_wanted(element) and (found := self._problem_of(_Step(place + offset, place, element, group))):
                        yield found

    @staticmethod
    def _problem_of_empty(group: Group, scope: ExpressionScope) -> Iterator[BuildError]:
        """No child tests the condition of an empty group, but MSBuild does."""
        if not (group.element.children or group.doubt):
            try:
                doubt_under(group.element, scope)
            except BuildError as problem:
                yield problem

    def _index(self) -> dict[str, _History]:
        if self._histories is None:
            histories = self._histories = {name: _History(items) for name, items in self._preset.items()}
            for group in self.groups:
                first = self._places
                for element in group.element.children:
                    item_type = element.name.lower()
                    if item_type not in histories:
                        histories[item_type] = _History([])
                    histories[item_type].steps.append(_Step(self._places, first, element, group))
                    self._places += 1
        return self._histories

    def _before(self, place: int, item_type: str) -> Sequence[Item]:
        history = self._index().get(item_type)
        if history is None:
            return ()
        count = bisect_left(history.steps, place, key=lambda step: step.place)
        if count >= len(history.versions):
            raise _Needs(item_type, place)
        items, length = history.versions[count]
        return items if length == len(items) else items[:length]

    def _scope_at(self, place: int, file: SourceFile) -> ExpressionScope:
        return ExpressionScope(
            self._scope.properties, self._scope.disk, file, self._budget, partial(self._before, place)
        )

    def _advance(self, item_type: str, place: int) -> None:
        wanted = [(item_type, place)]
        while wanted:
            item_type, place = wanted[-1]
            history = self._index()[item_type]
            done = len(history.versions) - 1
            if done == len(history.steps) or history.steps[done].place >= place:
                wanted.pop()
                continue
            step, items = history.steps[done], history.versions[-1][0]
            self._begun.add(item_type)
            try:
                items = self._apply(step, items)
            except _Needs as needs:
                wanted.append(needs.wanted)
                continue
            except (BuildError, LimitError) as error:
                if (problem := _as_problem(error, step.element)).is_limit:
                    self.limit, items = self.limit or problem, []
                items.append(unknown_items(_FAILED, step.group.file))
            history.versions.append((items, len(items)))

    def _enter(self, step: _Step) -> tuple[ExpressionScope, str | None]:
        group = step.group
        doubt = doubt_under(group.element, self._scope_at(step.group_place, group.file), group.doubt)
        scope = self._scope_at(step.place, group.file)
        return scope, None if doubt is None else doubt_under(step.element, scope, doubt)

    def _apply(self, step: _Step, items: list[Item]) -> list[Item]:
        """Additions go into the given list, and only once nothing can fail any more."""
        element, group = step.element, step.group
        literal = _literal_item(element, group.file)
        if literal is None or group.doubt or self.defaults(element.name.lower()):
            return self._work_out(step, items)
        self._budget.spend_on_items(1, len(items) + 1)
        items.append(literal)
        return items

    def _work_out(self, step: _Step, items: list[Item]) -> list[Item]:
        scope, doubt = self._enter(step)
        if doubt is None:
            return items
        element, written = step.element, item_of(step.element)
        if written.operation == "Include":
            exclude = read(Matcher, element, "Exclude", scope) if element.get("Exclude") else None
            searched = scope.disk.searched
            found = read(partial(included, exclude=exclude, in_target=False), element, "Include", scope)
            if scope.disk.searched > searched:
                self._from_wildcards.add(written.item_type)
            found = self._finished(found, written, scope, doubt)
            scope.budget.spend_on_items(0, len(items) + len(found))
            items += found
            return items
        scope.budget.spend_on_items(len(items))
        if written.operation == "Remove" and element.get("MatchOnMetadata"):
            return without(items, by_metadata(written, scope), doubt)
        if not written.operation or not items:
            return items
        matcher = read(Matcher, element, written.operation, scope)
        if written.operation == "Remove":
            # MSBuild hands a later `Remove` to the search of a wildcard, as one more `Exclude`.
            return without(items, partial(matcher.hit, is_from_disk=written.item_type in self._from_wildcards), doubt)
        hits = {item: hit for item in items if (hit := matcher.hit(item)) is not None}
        shared = _shared_metadata(written, scope, len(hits)) if hits else None
        return [
            item
            if item not in hits
            else with_metadata(item, shared or _own_metadata(item, written, scope, matcher), hits[item] or doubt, scope)
            for item in items
        ]

    def _finished(self, items: list[Item], written: ItemElement, scope: ExpressionScope, doubt: str) -> list[Item]:
        if not items:
            return items
        defaults = self.defaults(written.item_type)
        if (shared := _shared_metadata(written, scope, len(items))) is not None:
            return new_items(items, defaults, shared, doubt, scope.budget)
        items = new_items(items, defaults, {}, doubt, scope.budget)
        return [with_metadata(item, _own_metadata(item, written, scope, None), "", scope) for item in items]

    def _problem_of(self, step: _Step) -> BuildError | None:
        while True:
            try:
                self._rehearse(step)
            except _Needs as needs:
                self._advance(*needs.wanted)
            except (BuildError, LimitError) as error:
                return _as_problem(error, step.element)
            else:
                return None

    def _rehearse(self, step: _Step) -> None:
        scope, doubt = self._enter(step)
        if doubt != "" or step.element is step.group.element:
            return
        element, written = step.element, item_of(step.element)
        for attribute in ("Exclude", "Remove", "Update"):
            if element.get(attribute):
                read(_samples, element, attribute, scope)
        if element.get("MatchOnMetadata"):
            read(check_only_lists, element, "Remove", scope)
        samples = read(_samples, element, "Include", scope)
        if written.metadata:
            self._finished(samples or [unknown_items(_UNSEARCHED, scope.file)], written, scope, "")

    def _define(self, element: Element, group: Group, values: dict[str, str]) -> None:
        written = item_of(element)

        def present(item_type: str, key: str) -> str | None:
            if item_type not in ("", written.item_type):
                return ""
            return None if key in WELL_KNOWN else values.get(key, "")

        scope = ExpressionScope(self._scope.properties, self._scope.disk, group.file, self._budget)
        doubt = doubt_under(group.element, scope, group.doubt)
        if doubt is not None and (doubt := doubt_under(element, scope.seeing(None, present), doubt)) is not None:
            for key, value in metadata_of(written, scope, present).items():
                value = either(values.get(key, ""), value, doubt) if doubt else value
                values[key] = Deferred(value) if "%(" in value else value


def _literal_item(element: Element, file: SourceFile) -> Item | None:
    """One plain name with plain metadata, such as a central package, is the same item in every project."""
    memo, key = element.block.memo, (_literal_item, element)
    if key not in memo:
        written, name = item_of(element), element.get("Include") or ""
        is_bare = element.parent is not None and "Condition" not in element.parent.attributes and not element.children
        has_only_metadata = is_bare and len(written.metadata) + 1 == len(element.attributes)
        is_plain = has_only_metadata and all(map(_IS_WORD, (name, *(each.text for each in written.metadata))))
        memo[key] = Item(name, file, {each.key: each.text for each in written.metadata}) if is_plain else None
    found: Item | None = memo[key]
    return found


def _that_may_fail(group: Element) -> list[tuple[int, Element]]:
    """Most items, such as the versions of central packages, are short literal text, which cannot fail."""
    memo = group.block.memo
    if (_that_may_fail, group) not in memo:
        memo[_that_may_fail, group] = [
            (offset, each)
            for offset, each in enumerate(group.children or [group])
            if "Condition" in group.attributes or len(text := each.span.text) >= LONG_TEXT or _MAY_FAIL(text)
        ]
    found: list[tuple[int, Element]] = memo[_that_may_fail, group]
    return found


def _as_problem(error: BuildError | LimitError, element: Element) -> BuildError:
    return error if isinstance(error, BuildError) else placed(error, element, item_of(element).operation)


def _samples(text: str, scope: ExpressionScope) -> list[Item]:
    """The items of a list, with an unknown in place of each part that is dear to work out and cannot fail."""
    items = []
    for entry in list_entries(text, scope):
        if isinstance(entry, str) and "*" not in entry and "?" not in entry:
            items.append(named_item(entry, scope))
        elif not isinstance(entry, str) and any(each.function or "." in each.text for each in entry.transforms):
            items += referenced_items(entry, scope)
        else:
            items.append(unknown_items(_UNSEARCHED, scope.file))
    return items


def _shared_metadata(written: ItemElement, scope: ExpressionScope, count: int) -> dict[str, str] | None:
    """What the element sets on each of so many items, unless that must be worked out for each."""
    if not written.metadata:
        return {}
    if not any("%(" in text for text in written.texts()):
        return metadata_of(written, scope, lambda item_type, key: "")
    if scope.file.is_library and count > MOST_ITEMS_FOR_A_LIBRARY:
        return {metadata.key: LONG_LIST for metadata in written.metadata}
    return None


def _own_metadata(item: Item, written: ItemElement, scope: ExpressionScope, matcher: Matcher | None) -> dict[str, str]:
    def present(item_type: str, key: str) -> str:
        if item_type in ("", written.item_type):
            return item.value(key, scope.disk)
        source = matcher.sources.get((item_type, matcher.key_of(item.name))) if matcher else None
        return source.value(key, scope.disk) if source else ""

    return metadata_of(written, scope, present)
