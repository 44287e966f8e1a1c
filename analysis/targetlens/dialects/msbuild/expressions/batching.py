"""Splits an element in a target into batches, by the metadata that it refers to."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from targetlens.dialects.msbuild.expressions.comparison import folded
from targetlens.dialects.msbuild.expressions.errors import ExpressionError
from targetlens.dialects.msbuild.expressions.expansion import metadata_references
from targetlens.dialects.msbuild.expressions.holes import HOLE, LONG_LIST, first_hole
from targetlens.dialects.msbuild.expressions.item_syntax import item_references
from targetlens.dialects.msbuild.expressions.items import ANY_OTHER, WELL_KNOWN, Item
from targetlens.dialects.msbuild.expressions.scope import MOST_ITEMS_FOR_A_LIBRARY, ExpressionScope

_Reference = tuple[str, str]
_COST_OF_A_BATCH = 8


class Batching(NamedTuple):
    """What an element is split by. `references` maps each type and name, in lower case, to its spelling."""

    references: dict[_Reference, str]
    item_types: tuple[str, ...]


class Batch(NamedTuple):
    """`doubt` is a hole if there may be no such batch. `items` has the batch's share of each batched type."""

    scope: ExpressionScope
    doubt: str
    items: Mapping[str, Sequence[Item]]


def batching_of(texts: Iterable[str], own_type: str = "") -> Batching | None:
    """`None` if the element runs just once."""
    texts = list(texts)
    references = {
        ((mark[1] or "").lower(), mark[2].lower()): mark[0]
        for text in texts
        if "%(" in text
        for mark in metadata_references(text)
    }
    if not references:
        return None
    item_types = [item_type for item_type, _ in references]
    if "" in item_types:
        item_types += [reference.item_type for text in texts for reference in item_references(text)]
        item_types.append(own_type)
    return Batching(references, tuple(filter(None, dict.fromkeys(item_types))))


def batches(batching: Batching | None, scope: ExpressionScope) -> list[Batch]:
    """There is always at least one. Those whose values are unknown come last."""
    if batching is None or scope.items is None:
        return [Batch(scope, "", {})]
    if not batching.item_types:
        spelling = next(iter(batching.references.values()))
        raise ExpressionError(f"{spelling} names no item type, and the element refers to no item list")
    lists = {item_type: scope.items(item_type) for item_type in batching.item_types}
    count = sum(map(len, lists.values()))
    if scope.file.is_library and count > MOST_ITEMS_FOR_A_LIBRARY and not any(map(_holds_projects, lists)):
        doubt = LONG_LIST
        shares = {name: [item.changed(item.metadata, doubt) for item in items] for name, items in lists.items()}
        return [_batch(batching, [doubt] * len(batching.references), shares, doubt, scope)]
    scope.budget.spend_on_items(count * (len(batching.references) + len(lists)))
    groups: dict[tuple[str, ...], tuple[list[str], dict[str, list[Item]]]] = {}
    for item_type, items in lists.items():
        for item in items:
            values = _values(batching, item_type, item, scope)
            key = tuple(map(folded, values))
            if key not in groups:
                groups[key] = values, {name: [] for name in lists}
            groups[key][1][item_type].append(item)
    known = [group for group in groups.values() if not any(HOLE in value for value in group[0])]
    unknown = [group for group in groups.values() if any(HOLE in value for value in group[0])]
    scope.budget.spend_on_items(len(groups) * _COST_OF_A_BATCH)
    found = []
    for values, shares in known:
        doubts = [item.doubt for items in shares.values() for item in items]
        found.append(_batch(batching, values, shares, doubts[0] if all(doubts) else "", scope))
    # An item with an unknown value may belong to any batch, or make one of its own.
    for values, shares in unknown:
        doubt = first_hole("".join(values))
        scope.budget.spend_on_items(len(known) * sum(map(len, shares.values())))
        for item_type, items in shares.items():
            for _, other_shares in known:
                other_shares[item_type] += [item.changed(item.metadata, doubt) for item in items]
        found.append(_batch(batching, values, shares, doubt, scope))
    if all(item.doubt for items in lists.values() for item in items):
        nothing: dict[str, list[Item]] = {name: [] for name in lists}
        found.append(_batch(batching, [""] * len(batching.references), nothing, found[0].doubt if found else "", scope))
    return found


def _values(batching: Batching, item_type: str, item: Item, scope: ExpressionScope) -> list[str]:
    values = []
    for (qualifier, key), spelling in batching.references.items():
        if qualifier and qualifier != item_type:
            values.append("")
            continue
        has_it = qualifier or key in WELL_KNOWN or key in item.metadata or ANY_OTHER in item.metadata
        if not has_it and not item.doubt:
            raise ExpressionError(f"some item lacks the metadata {spelling}; name the type, as in %(Type.Name)")
        values.append(item.value(key, scope.disk))
    return values


def _holds_projects(item_type: str) -> bool:
    """However many references there are, their metadata decides what is built."""
    return "projectreference" in item_type or "annotatedprojects" in item_type


def _batch(
    batching: Batching, values: list[str], shares: dict[str, list[Item]], doubt: str, scope: ExpressionScope
) -> Batch:
    table = dict(zip(batching.references, values, strict=True))
    outer = scope.items

    def items(item_type: str) -> Sequence[Item]:
        return shares[item_type] if item_type in shares or outer is None else outer(item_type)

    return Batch(scope.seeing(items, lambda item_type, key: table.get((item_type, key), "")), doubt, shares)
