"""The `PropertyGroup` and `ItemGroup` elements inside a target."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial

from targetlens.dialects.msbuild.expressions.batching import Batch, batches, batching_of
from targetlens.dialects.msbuild.expressions.conditions import holds
from targetlens.dialects.msbuild.expressions.errors import ExpressionError
from targetlens.dialects.msbuild.expressions.expansion import expand, expand_names
from targetlens.dialects.msbuild.expressions.holes import FAILED, either, hole, known_part
from targetlens.dialects.msbuild.expressions.items import ANY_OTHER, Item, unknown_items
from targetlens.dialects.msbuild.expressions.scope import ExpressionScope
from targetlens.dialects.msbuild.loading.elements import ItemElement, item_of, written_value
from targetlens.dialects.msbuild.loading.item_operations import (
    Matcher,
    by_metadata,
    included,
    metadata_of,
    new_items,
    with_metadata,
    without,
)
from targetlens.dialects.msbuild.loading.problems import CONTENT, BuildError, doubt_under, placed, read
from targetlens.dialects.msbuild.loading.reads import is_property
from targetlens.dialects.msbuild.simulation.build import ProjectInstance
from targetlens.dialects.msbuild.simulation.project_scope import effect_of_line, why_skipped
from targetlens.dialects.msbuild.simulation.state import ProjectState
from targetlens.limits import LimitError
from targetlens.model.unknown import Unknown
from targetlens.syntax import Element

# Adding to a list copies it, which is this much quicker than handling each item.
_APPENDS_FOR_AN_ITEM = 100


def batches_of(
    element: Element, scope: ExpressionScope, texts: Callable[[], Iterable[str]], own_type: str = ""
) -> list[Batch]:
    """`texts` gives the element's expressions, and is asked once for all projects. Raises `BuildError`."""
    memo, key = element.block.memo, (batches_of, element)
    if key not in memo:
        memo[key] = batching_of(texts(), own_type)
    try:
        return batches(memo[key], scope)
    except (ExpressionError, LimitError) as error:
        attribute = next((name for name, text in element.attributes.items() if "%(" in text), CONTENT)
        raise placed(error, element, attribute) from None


def taken(
    element: Element,
    split: Callable[[], list[Batch]],
    doubt: str,
    state: ProjectState,
    scope: ExpressionScope,
    is_task: bool = False,
) -> Iterator[tuple[Batch, str]]:
    """The batches for which the element's condition is not false, each with its doubt."""
    recorder = state.recorder
    parent = recorder.trace.current if recorder else None
    try:
        found = split()
    except BuildError:
        if recorder:
            recorder.settle(recorder.reach(parent, element, scope, state.frozen_items({}), {}, is_task), doubt)
        raise
    for batch in found:
        if recorder := recorder and state.recorder:
            event = recorder.reach(parent, element, batch.scope, state.frozen_items(batch.items), batch.items, is_task)
        inherited = doubt or batch.doubt
        try:
            own = doubt_under(element, batch.scope, inherited)
        except BuildError as problem:
            if problem.is_limit or not inherited:
                raise
            own = inherited
        if recorder:
            recorder.settle(event, own)
        if own is not None:
            yield batch, own


class Groups:
    """Applies groups to one state. Every batch of an element starts from the state before that element."""

    def __init__(self, instance: ProjectInstance, state: ProjectState, scope: ExpressionScope) -> None:
        self._instance = instance
        self._state = state
        self._scope = scope
        # Of the batch in hand, which decides whether a problem in it is real.
        self._doubt = ""

    def apply(self, group: Element, doubt: str) -> None:
        """Raises `BuildError`."""
        if recorder := self._state.recorder:
            event = recorder.reach(recorder.trace.current, group, self._scope, self._state.frozen_items({}))
        try:
            own = doubt_under(group, self._scope, doubt)
        except BuildError as problem:
            if not self._instance.excuses(problem, doubt):
                raise
            own = FAILED
        if recorder:
            recorder.settle(event, own)
        is_properties = group.name == "PropertyGroup"
        if own is None:
            for element in group.children if recorder else ():
                self._record_skip(element, group)
            return
        for element in group.children:
            if recorder:
                recorder.trace.current = event
            self._doubt = own
            try:
                if is_properties:
                    self._assign(element, own)
                else:
                    self._change_items(item_of(element), own)
            except BuildError as problem:
                if not self._instance.excuses(problem, self._doubt):
                    raise
                self._blur(element, self._doubt or FAILED)
            except LimitError as error:
                raise placed(error, element, CONTENT) from None

    def _record_skip(self, element: Element, holder: Element) -> None:
        if (recorder := self._state.recorder) and is_property(element):
            recorder.not_assigned(element, "skipped", why_skipped(element, holder))
        elif recorder:
            recorder.skipped_items(element, why_skipped(element, holder))

    def _blur(self, element: Element, doubt: str) -> None:
        state, key = self._state, element.name.lower()
        if is_property(element):
            state.assign(key, doubt)
            if recorder := state.recorder:
                recorder.assigned(element.name_span, element.name, doubt, False, doubt)
        elif "Include" in element.attributes:
            self._replace(element, [*state.items(key), unknown_items(doubt, self._scope.file)])
        else:
            self._replace(element, without(state.items(key), lambda item: doubt))

    def _replace(self, element: Element, items: Sequence[Item]) -> None:
        state, key = self._state, element.name.lower()
        if recorder := state.recorder:
            recorder.changed(element, element.name, effect_of_line(element), state.items(key), items)
        state.replace(key, items)
        if recorder and state.items(key) is not items:  # it is listed in another order
            recorder.carry_lists(element, {key: state.items(key)})

    def _assign(self, element: Element, doubt: str) -> None:
        text, key = written_value(element), element.name.lower()
        split = partial(batches_of, element, self._scope, lambda: (text, element.attributes.get("Condition", "")))
        value, recorder, is_private = None, self._state.recorder, False
        for batch, own in taken(element, split, doubt, self._state, self._scope):
            scope, self._doubt = batch.scope, own
            is_private = is_private or bool(recorder and recorder.is_private([text], scope, batch.items))
            new = read(expand, element, CONTENT, scope, text)
            old = scope.properties.get(key, "") if value is None else value
            value = either(old, new, self._doubt) if self._doubt else new
        if value is None:
            self._record_skip(element, element)
            return
        self._state.assign(key, value)
        if recorder:
            recorder.assigned(element.name_span, element.name, value, is_private, self._doubt)

    def _batches_taken(self, written: ItemElement, doubt: str) -> Iterator[tuple[ExpressionScope, str]]:
        element, is_skipped = written.element, True
        split = partial(batches_of, element, self._scope, written.texts, written.item_type)
        for batch, own in taken(element, split, doubt, self._state, self._scope):
            is_skipped = False
            if recorder := self._state.recorder:
                recorder.note_private_parts(element, batch.scope, batch.items)
            yield batch.scope, own
        if is_skipped:
            self._record_skip(element, element)

    def _change_items(self, written: ItemElement, doubt: str) -> None:
        found = self._batches_taken(written, doubt)
        if written.operation == "Include":
            self._include(written, found)
        elif written.operation == "Remove":
            self._remove(written, found)
        else:
            self._modify(written, found)

    def _include(self, written: ItemElement, found: Iterable[tuple[ExpressionScope, str]]) -> None:
        element, state, item_type = written.element, self._state, written.item_type
        added: list[Item] = []
        for scope, self._doubt in found:
            exclude = read(_matcher, element, "Exclude", scope) if element.get("Exclude") else None
            items = read(partial(included, exclude=exclude, in_target=True), element, "Include", scope)
            if not items:
                continue
            defaults = state.store.defaults(item_type)
            values = metadata_of(written, scope, partial(_of_the_batch, scope, item_type, defaults))
            items = new_items(_filtered(items, element, scope), defaults, values, self._doubt, scope.budget)
            keeps = read(holds, element, "KeepDuplicates", scope)
            if keeps is not True:
                seen = [*(scope.items(item_type) if scope.items else ()), *added]
                scope.budget.spend_on_items(len(seen))
                items = distinct(items, seen, hole(keeps.reason) if isinstance(keeps, Unknown) else "")
            added += items
            scope.budget.spend_on_items(0, len(added))
        if added:
            length = len(state.items(item_type)) + len(added)
            self._scope.budget.spend_on_items(length // _APPENDS_FOR_AN_ITEM, length)
            self._replace(element, [*state.items(item_type), *added])

    def _remove(self, written: ItemElement, found: Iterable[tuple[ExpressionScope, str]]) -> None:
        element, item_type = written.element, written.item_type
        hits: dict[Item, str] = {}
        for scope, self._doubt in found:
            candidates = self._candidates(item_type, scope)
            if not candidates:
                continue
            hit: Callable[[Item], str | None]
            if element.get("MatchOnMetadata"):
                hit = by_metadata(written, scope)
            elif element.attributes["Remove"].strip().lower() == f"@({item_type})":
                hit = _surely
            else:
                hit = partial(read(_matcher, element, "Remove", scope).hit, by_pattern=False)
            for item, doubt in candidates:
                if (own := hit(item)) is not None and hits.get(item.token) != "":
                    hits[item.token] = own or doubt
        if hits:
            self._replace(element, without(self._state.items(item_type), lambda item: hits.get(item.token)))

    def _modify(self, written: ItemElement, found: Iterable[tuple[ExpressionScope, str]]) -> None:
        item_type = written.item_type
        changes: dict[Item, list[tuple[dict[str, str], str]]] = {}
        for scope, self._doubt in found:
            if candidates := self._candidates(item_type, scope):
                stays = _metadata_filter(written.element, scope)
                defaults = self._state.store.defaults(item_type) if stays else {}
                values = metadata_of(written, scope, partial(_of_the_batch, scope, item_type, {}), sees_own=False)
                for item, doubt in candidates:
                    cleared = {key: defaults.get(key, "") for key in item.metadata if not stays(key)} if stays else {}
                    changes.setdefault(item.token, []).append((cleared | values if cleared else values, doubt))
        if not changes:
            return
        items = []
        for item in self._state.items(item_type):
            for values, doubt in changes.get(item.token, ()):
                item = with_metadata(item, values, doubt, self._scope)
            items.append(item)
        self._replace(written.element, items)

    def _candidates(self, item_type: str, scope: ExpressionScope) -> list[tuple[Item, str]]:
        """The batch's items of the type, each with a hole if the batch may not hold it, or may not run."""
        items = scope.items(item_type) if scope.items else ()
        scope.budget.spend_on_items(len(items))
        is_whole = items is self._state.items(item_type)
        return [(item, self._doubt or ("" if is_whole else item.doubt)) for item in items]


def _matcher(text: str, scope: ExpressionScope) -> Matcher:
    return Matcher(text, scope, as_text=True)


def _surely(item: Item) -> str:
    return ""


def _of_the_batch(scope: ExpressionScope, own_type: str, defaults: Mapping[str, str], item_type: str, key: str) -> str:
    value = scope.metadata(item_type, key) if scope.metadata else ""
    return value or (defaults.get(key, "") if item_type in ("", own_type) else "")


def _metadata_filter(
    element: Element, scope: ExpressionScope, is_exclusive: bool = False
) -> Callable[[str], bool] | None:
    """Whether `KeepMetadata` or `RemoveMetadata` lets a key stay; nothing if the element names none."""
    if "KeepMetadata" not in element.attributes and "RemoveMetadata" not in element.attributes:
        return None
    kept, removed = (
        {key.lower() for key in read(expand_names, element, attribute, scope)}
        for attribute in ("KeepMetadata", "RemoveMetadata")
    )
    if is_exclusive and known_part("".join(kept)) and known_part("".join(removed)):
        raise placed(
            ExpressionError("an item cannot have both KeepMetadata and RemoveMetadata"), element, "KeepMetadata"
        )
    return lambda key: key == ANY_OTHER or (key in kept if kept else key not in removed)


def _filtered(items: list[Item], element: Element, scope: ExpressionScope) -> list[Item]:
    stays = _metadata_filter(element, scope, is_exclusive=True)
    if stays is None:
        return items
    return [item.changed({key: value for key, value in item.metadata.items() if stays(key)}) for item in items]


def distinct(items: Iterable[Item], earlier: Iterable[Item] = (), doubt: str = "") -> list[Item]:
    """Without those whose name and metadata are an earlier one's. With `doubt`, they are only perhaps dropped."""

    def likeness(item: Item) -> tuple[str, frozenset[tuple[str, str]]]:
        return item.name.lower(), frozenset((key, value) for key, value in item.metadata.items() if value)

    seen: dict[object, str] = {}
    for item in earlier:
        seen[likeness(item)] = seen.get(likeness(item), item.doubt) and item.doubt
    kept = []
    for item in items:
        twin = seen.get(key := likeness(item))
        if twin is None or not item.is_certain:
            kept.append(item)
        elif twin or doubt:
            kept.append(item.changed(item.metadata, twin or doubt))
        seen[key] = seen.get(key, item.doubt) and item.doubt
    return kept
