"""The three passes, `%(…)`, `$(…)` and `@(…)`, and what they give: text, a list of names or a list of items."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.expressions.errors import ExpressionError, quoted
from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.dialects.msbuild.expressions.holes import HOLE, first_hole, known_part
from targetlens.dialects.msbuild.expressions.item_syntax import ItemReference, item_references, split_list
from targetlens.dialects.msbuild.expressions.items import METADATA_REFERENCE, Item
from targetlens.dialects.msbuild.expressions.properties import compile_properties
from targetlens.dialects.msbuild.expressions.scope import ExpressionScope, MetadataLookup
from targetlens.dialects.msbuild.expressions.transforms import joined, rows_of

_DOUBLED_SEPARATOR = re.compile(r"[\\/]{2}")


def expand(text: str, scope: ExpressionScope) -> str:
    """All the passes that the scope allows, and then the path test. The result is still escaped."""
    return finish(expand_up_to_items(text, scope), scope)


def expand_up_to_items(text: str, scope: ExpressionScope) -> str:
    if scope.metadata is not None and "%(" in text:
        text = _paste_metadata(text, scope.metadata, scope)
    return compile_properties(text)(scope) if "$(" in text else text


def finish(text: str, scope: ExpressionScope) -> str:
    """What follows the `$(…)` pass."""
    if scope.items is not None and "@(" in text:
        text = _paste_items(text, scope)
    return scope.disk.adjusted(text) if "\\" in text else text


def expand_names(text: str, scope: ExpressionScope) -> list[str]:
    """A list of unescaped names. One that holds a hole is left as it is."""
    entries = split_list(expand(text, scope))
    scope.budget.spend_on_items(len(entries), len(entries))
    return [entry if HOLE in entry else unescape(entry) for entry in entries]


def list_entries(text: str, scope: ExpressionScope) -> list[str | ItemReference]:
    """The entries of a text that stands where items are expected: each a name, a pattern or one `@(…)`."""
    entries: list[str | ItemReference] = []
    expanded = expand_up_to_items(text, scope)
    # The path test matters here only for doubled separators, which it folds: backslashes are turned anyway.
    if "\\" in expanded and _DOUBLED_SEPARATOR.search(expanded):
        expanded = scope.disk.adjusted(expanded)
    for entry in split_list(expanded):
        references = item_references(entry) if scope.items is not None else ()
        if not references:
            entries.append(scope.disk.with_slashes(entry))
        elif references[0].end - references[0].start == len(entry):
            entries.append(references[0])
        elif HOLE in entry:
            entries.append(first_hole(entry))
        else:
            raise ExpressionError(f"an item list needs a ; between it and other text in {quoted(text)}")
    scope.budget.spend_on_items(len(entries), len(entries))
    return entries


def referenced_items(reference: ItemReference, scope: ExpressionScope) -> list[Item]:
    """Fresh copies of the items that one `@(…)` gives, with their metadata."""
    rows = rows_of(reference, scope)
    if reference.separator is not None:
        text = joined(rows, reference.separator, scope)
        return [named_item(text, scope)] if text else []
    slashes = scope.disk.with_slashes
    return [
        Item(slashes(text), scope.file, item.metadata, doubt or _doubt_of(text), item.recursive_folder)
        for text, item, doubt in rows
        if text
    ]


def named_item(name: str, scope: ExpressionScope) -> Item:
    return Item(name, scope.file, doubt=_doubt_of(name))


def _doubt_of(name: str) -> str:
    return first_hole(name) if HOLE in name and not known_part(name).strip() else ""


def expand_items(text: str, scope: ExpressionScope) -> list[Item]:
    """The items that a text names, with wildcards left as they are."""
    items = []
    for entry in list_entries(text, scope):
        items += [named_item(entry, scope)] if isinstance(entry, str) else referenced_items(entry, scope)
        scope.budget.spend_on_items(0, len(items))
    return items


def metadata_references(text: str) -> Iterator[re.Match[str]]:
    """Each `%(…)` that is not part of a transform."""
    position = 0
    for reference in item_references(text):
        yield from METADATA_REFERENCE.finditer(text, position, reference.start)
        position = reference.end if reference.separator is None else text.rindex(",", 0, reference.end)
    yield from METADATA_REFERENCE.finditer(text, position)


def _paste_metadata(text: str, lookup: MetadataLookup, scope: ExpressionScope) -> str:
    pieces: list[str] = []
    position = 0
    for mark in metadata_references(text):
        value = lookup((mark[1] or "").lower(), mark[2].lower())
        if value is not None:
            pieces += text[position : mark.start()], value
            position = mark.end()
    return scope.budget.join([*pieces, text[position:]])


def _paste_items(text: str, scope: ExpressionScope) -> str:
    pieces: list[str] = []
    position = 0
    for reference in item_references(text):
        separator = ";" if reference.separator is None else reference.separator
        pieces += text[position : reference.start], joined(rows_of(reference, scope), separator, scope)
        position = reference.end
    return scope.budget.join([*pieces, text[position:]])
