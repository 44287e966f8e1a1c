"""The properties and items of a project while it is built, and the private copies that targets work on."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from targetlens.dialects.msbuild.expressions.holes import either
from targetlens.dialects.msbuild.expressions.items import Item
from targetlens.dialects.msbuild.expressions.scope import ItemLookup
from targetlens.dialects.msbuild.loading.item_store import ItemStore
from targetlens.dialects.msbuild.simulation.recording import Recorder
from targetlens.syntax import Element


class ProjectState:
    """Lists are replaced, never changed, so that a copy shares them."""

    __slots__ = ("_assigned", "_before", "_layers", "_lists", "_recorder", "properties", "store")

    def __init__(self, properties: dict[str, str], store: ItemStore, recorder: Recorder | None = None) -> None:
        self._recorder = recorder
        self.properties = properties
        self.store = store
        self._lists: dict[str, Sequence[Item]] = {}
        self._assigned: set[str] = set()
        # For each list that this state has changed, what it was at first.
        self._before: dict[str, Sequence[Item]] = {}
        # The lists as they were at the start of each layer that is open, outermost first.
        self._layers: tuple[Mapping[str, Sequence[Item]], ...] = ()

    @property
    def recorder(self) -> Recorder | None:
        """Only while the trace takes details."""
        return self._recorder if self._recorder and self._recorder.trace.is_detailed else None

    def frozen_items(self, shares: Mapping[str, Sequence[Item]]) -> ItemLookup:
        """The lists as they are now, with a batch's shares in place of some."""
        lists, store = {**self._lists, **shares}, self.store
        return lambda item_type: lists[item_type] if item_type in lists else store.items(item_type)

    def items(self, item_type: str) -> Sequence[Item]:
        found = self._lists.get(item_type)
        return self.store.items(item_type) if found is None else found

    def assign(self, key: str, value: str, doubt: str = "") -> None:
        self.properties[key] = either(self.properties.get(key, ""), value, doubt) if doubt else value
        self._assigned.add(key)

    def replace(self, item_type: str, items: Sequence[Item]) -> None:
        if item_type not in self._before:
            self._before[item_type] = self.items(item_type)
        self._lists[item_type] = self._by_layer(item_type, items, newest_first=True)

    def add(self, item_type: str, items: Sequence[Item]) -> None:
        if items:
            self.replace(item_type, [*self.items(item_type), *items])

    def copy(self, narrowed: dict[str, Sequence[Item]]) -> ProjectState:
        """`narrowed` has the lists of which the copy sees only a part."""
        copy = ProjectState(dict(self.properties), self.store, self.recorder and self.recorder.fork())
        copy._lists, copy._layers = self._lists | narrowed, self._layers
        return copy

    # The body of a target, an ItemGroup in it and a CallTarget each open a layer. While layers are open, MSBuild lists
    # the additions of the newest first. Closing one appends its additions to those of the layer below.

    @property
    def layer_count(self) -> int:
        return len(self._layers)

    def open_layer(self) -> int:
        """Returns how many were open before."""
        self._layers += (dict(self._lists),)
        return len(self._layers) - 1

    def close_layers(self, kept: int, place: Element) -> None:
        if len(self._layers) > max(kept, 1):
            changed = [key for key, items in self._lists.items() if self._layers[kept].get(key) is not items]
            merged = {key: self._by_layer(key, self._lists[key], newest_first=False) for key in changed}
            self._layers = self._layers[:kept]
            lists = {key: self._by_layer(key, items, newest_first=True) for key, items in merged.items()}
            reordered = {key: items for key, items in lists.items() if items is not self._lists[key]}
            self._lists |= reordered
            if self.recorder:
                self.recorder.carry_lists(place, reordered)
        self._layers = self._layers[:kept]

    def _by_layer(self, item_type: str, items: Sequence[Item], newest_first: bool) -> Sequence[Item]:
        """What was there before all layers comes first either way."""
        if len(self._layers) < 2 or self._layers[0].get(item_type) is self._layers[-1].get(item_type):
            return items
        starts = (each[item_type] if item_type in each else self.store.items(item_type) for each in self._layers)
        earlier = [{item.token for item in each} for each in starts]

        def rank(item: Item) -> tuple[bool, int]:
            layer = sum(item.token not in each for each in earlier)
            return layer > 0, -layer if newest_first else layer

        return sorted(items, key=rank)

    def take_changes(self, copy: ProjectState, target: Element) -> None:
        """Does to this state what was done to a copy, whatever has happened to this one meanwhile."""
        for key in copy._assigned:
            self.assign(key, copy.properties[key])
        for item_type, before in copy._before.items():
            self.replace(item_type, _patched(self.items(item_type), before, copy._lists[item_type]))
        if self.recorder and copy.recorder:
            self.recorder.carry_properties(copy.recorder, copy._assigned)
            self.recorder.carry_lists(target, {item_type: self._lists[item_type] for item_type in copy._before})

    def catch_up(self, earlier: ProjectState, later: ProjectState, task: Element) -> None:
        """Lets this copy see what has changed in its original, where that is not hidden by its own changes."""
        keys, lists = [], {}
        for key, value in later.properties.items():
            if key not in self._assigned and earlier.properties.get(key) is not value:
                self.properties[key] = value
                keys.append(key)
        for item_type, items in later._lists.items():
            if (before := earlier.items(item_type)) is not items:
                lists[item_type] = self._lists[item_type] = _patched(self.items(item_type), before, items)
                if item_type in self._before:
                    self._before[item_type] = _patched(self._before[item_type], before, items)
        if self.recorder and later.recorder:
            self.recorder.carry_properties(later.recorder, keys)
            self.recorder.carry_lists(task, lists)


def _patched(items: Sequence[Item], before: Sequence[Item], after: Sequence[Item]) -> Sequence[Item]:
    """`items` with the changes that led from `before` to `after`."""
    if items is before:
        return after
    old = {item.token: item for item in before}
    new = {item.token: item for item in after}
    patched = []
    for item in items:
        was, now = old.get(item.token), new.get(item.token)
        if was is None or now is was:
            patched.append(item)
        elif now is not None:
            changes = {key: value for key, value in now.metadata.items() if was.metadata.get(key) is not value}
            patched.append(item.changed({**item.metadata, **changes}, "" if was.doubt else now.doubt))
        elif was.doubt:
            # The copy was not sure that it had this item, so it cannot have surely removed it.
            patched.append(item.changed(item.metadata, was.doubt))
    return patched + [item for item in after if item.token not in old]
