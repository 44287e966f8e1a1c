"""The value of one `@(…)`: its templates and item functions."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from targetlens.dialects.msbuild.data.names import item_functions
from targetlens.dialects.msbuild.expressions import functions
from targetlens.dialects.msbuild.expressions.call_syntax import split_arguments
from targetlens.dialects.msbuild.expressions.comparison import folded
from targetlens.dialects.msbuild.expressions.errors import ExpressionError, quoted
from targetlens.dialects.msbuild.expressions.escaping import escape, unescape
from targetlens.dialects.msbuild.expressions.holes import HOLE, first_hole, hole, known_part, unknown_of
from targetlens.dialects.msbuild.expressions.item_syntax import ItemReference, Transform, split_list
from targetlens.dialects.msbuild.expressions.items import METADATA_REFERENCE, WELL_KNOWN, Item, unknown_items
from targetlens.dialects.msbuild.expressions.properties import call_context
from targetlens.dialects.msbuild.expressions.scope import LONG_TEXT, ExpressionScope
from targetlens.model.unknown import Unknown
from targetlens.spelling import suggestion

Row = tuple[str, Item, str]
"""The text so far, the item that it came from, and a hole if the row may not be there."""
_Function = Callable[[list[Row], Sequence[str], ExpressionScope], list[Row]]


def rows_of(reference: ItemReference, scope: ExpressionScope) -> list[Row]:
    items = scope.items(reference.item_type) if scope.items else ()
    rows = [(item.name, item, item.doubt) for item in items]
    scope.budget.spend_on_items(len(rows))
    for transform in reference.transforms:
        try:
            rows = _call(transform, rows, scope) if transform.function else _fill(transform.text, rows, scope)
        except ExpressionError:
            if not rows or not all(doubt for _, _, doubt in rows):
                raise
            rows = [_unknown_row(rows[0][2], scope)]
        scope.budget.spend_on_items(len(rows))
    return rows


def joined(rows: list[Row], separator: str, scope: ExpressionScope) -> str:
    texts = [text for text, _, doubt in rows if not doubt]
    if len(texts) < len(rows):
        first_doubt = next(doubt for _, _, doubt in rows if doubt)
        # Separators round rows that may be absent must not make an empty list look full.
        if not any(map(known_part, texts)) and (len(texts) < 2 or not separator):
            return first_doubt
        texts = [doubt or text for text, _, doubt in rows]
    length = sum(map(len, texts)) + len(separator) * len(texts)
    if length > LONG_TEXT:
        scope.budget.spend_on_text(length)
    return separator.join(texts)


def _unknown_row(doubt: str, scope: ExpressionScope) -> Row:
    return doubt, unknown_items(doubt, scope.file), doubt


def _bare_row(text: str, scope: ExpressionScope, doubt: str = "") -> Row:
    return text, Item(text, scope.file), doubt


def _fill(template: str, rows: list[Row], scope: ExpressionScope) -> list[Row]:
    first, *rest = METADATA_REFERENCE.split(template)
    if rows and any(rest[::3]):
        raise ExpressionError(f"metadata in the transform '{quoted(template)}' must not name an item type")
    parts = [(key.lower(), literal) for key, literal in zip(rest[1::3], rest[2::3], strict=True)]
    scope.budget.spend_on_items(len(rows) * len(parts) // 2)
    filled = []
    for text, item, doubt in rows:
        # An entry that an earlier step has left empty stays so.
        pieces = [first] if text else []
        for key, literal in parts if text else ():
            pieces += item.value(key, scope.disk, text), literal
        filled.append((scope.budget.join(pieces), item, doubt))
    return filled


def _call(transform: Transform, rows: list[Row], scope: ExpressionScope) -> list[Row]:
    name = transform.function.lower()
    sources = split_arguments(transform.text)
    if name in WELL_KNOWN:
        return _fill(f"%({name})", [row for row in rows if row[0]], scope)
    if name not in _FUNCTIONS:
        return [_call_on_text(transform, sources, row, scope) for row in rows if row[0]]
    count, function = _FUNCTIONS[name]
    if len(sources) != count and name != "count":
        if not rows:
            return []
        raise ExpressionError(f"the item function {transform.function} takes {count} arguments, not {len(sources)}")
    if rows and count and "metadata" in name and not sources[0]:
        raise ExpressionError(f"the item function {transform.function} needs the name of some metadata")
    return function(rows, [source or "" for source in sources], scope)


def _call_on_text(transform: Transform, sources: Sequence[str | None], row: Row, scope: ExpressionScope) -> Row:
    text, item, doubt = row
    if unknown := first_hole(text + transform.text):
        return unknown, item, doubt
    arguments = [source and unescape(source) for source in sources]
    try:
        result = functions.call_member(unescape(text), transform.function, arguments, call_context(scope))
    except functions.CallError as error:
        if doubt:
            return doubt, item, doubt
        advice = "" if "Did you mean" in str(error) else _other_function(transform.function)
        raise ExpressionError(f"in ->{transform.function}({quoted(transform.text)}), {error}{advice}") from None
    text = hole(result.reason) if type(result) is Unknown else functions.printed(result)
    if len(text) > LONG_TEXT:
        scope.budget.spend_on_text(len(text))
    return text, item, doubt


def _other_function(name: str) -> str:
    return suggestion(name, (each.partition("(")[0] for each in item_functions()))


def _count(rows: list[Row], arguments: Sequence[str], scope: ExpressionScope) -> list[Row]:
    unknown = next((doubt or first_hole(text) for text, _, doubt in rows if doubt or HOLE in text), "")
    return [_bare_row(unknown or str(len(rows)), scope)]


def _distinct(key_of: Callable[[str], str]) -> _Function:
    def apply(rows: list[Row], arguments: Sequence[str], scope: ExpressionScope) -> list[Row]:
        seen = set()
        kept = []
        for text, item, doubt in rows:
            if text and (key := key_of(text)) not in seen:
                kept.append((text, item, doubt))
                if not doubt and HOLE not in text:
                    seen.add(key)
        return kept

    return apply


def _having(wanted: bool) -> _Function:
    """Keeps the rows whose metadata equals the second argument or, if not `wanted`, the others."""

    def apply(rows: list[Row], arguments: Sequence[str], scope: ExpressionScope) -> list[Row]:
        key, expected = arguments[0].lower(), folded(arguments[1])
        unknown_argument = first_hole("".join(arguments))
        kept = []
        for text, item, doubt in rows:
            value = item.value(key, scope.disk)
            unknown = unknown_argument or first_hole(value)
            if unknown and (expected or not known_part(value)):
                kept.append((text, item, doubt or unknown))
            elif (folded(value) == expected) == wanted:
                kept.append((text, item, doubt))
        return kept

    return apply


_with_value = _having(True)
_without_value = _having(False)


def _any_have(rows: list[Row], arguments: Sequence[str], scope: ExpressionScope) -> list[Row]:
    doubts = [doubt for _, _, doubt in _with_value(rows, arguments, scope)]
    return [_bare_row("false" if not doubts else doubts[0] if all(doubts) else "true", scope)]


def _metadata(rows: list[Row], arguments: Sequence[str], scope: ExpressionScope) -> list[Row]:
    key = arguments[0].lower()
    values = []
    for _, item, doubt in rows:
        entries = split_list(first_hole(arguments[0]) or item.value(key, scope.disk))
        scope.budget.spend_on_items(len(entries))
        values += [(entry, item, doubt or ("" if known_part(entry) else entry)) for entry in entries]
    return values


def _existing(rows: list[Row], arguments: Sequence[str], scope: ExpressionScope) -> list[Row]:
    kept = []
    for text, item, doubt in rows:
        found = exists(text, scope) if text else False
        if found is not False:
            kept.append((text, item, doubt or (hole(found.reason) if isinstance(found, Unknown) else "")))
    return kept


def exists(name: str, scope: ExpressionScope) -> bool | Unknown:
    """Whether an escaped name is a file or a folder."""
    if HOLE in name:
        return unknown_of(name)
    disk = scope.disk
    path = disk.full_path(unescape(name), scope.exists_base)
    if scope.unsettled is not None and (unsettled := scope.unsettled(path)) is not None:
        return unsettled
    if disk.exists(path, as_folder=name[-1] in "/\\"):
        return True
    return Unknown("a file on a network share") if not disk.is_unix and path.startswith("\\\\") else False


def _combine(rows: list[Row], arguments: Sequence[str], scope: ExpressionScope) -> list[Row]:
    join, tail = scope.disk.host.paths.join, escape(arguments[0])
    return [_bare_row(join(text, tail), scope, doubt) for text, _, doubt in rows if text]


def _folder_names(rows: list[Row], arguments: Sequence[str], scope: ExpressionScope) -> list[Row]:
    """Absolute, but not tidied."""
    paths, base = scope.disk.host.paths, escape(scope.disk.folder)
    return [
        (first_hole(text) or paths.dirname(paths.join(base, text)), item, doubt) for text, item, doubt in rows if text
    ]


def _folders_above(rows: list[Row], arguments: Sequence[str], scope: ExpressionScope) -> list[Row]:
    folders: set[str] = set()
    unknown = ""
    host = scope.disk.host
    for text, item, doubt in rows:
        if doubt or HOLE in text:
            unknown = doubt or first_hole(text)
        elif text and (folder := host.folder_of(item.value("fullpath", scope.disk, text))) not in folders:
            folders.update(host.ancestors(folder))
    found = [_bare_row(folder, scope) for folder in sorted(folders, key=folded)]
    return [*found, _unknown_row(unknown, scope)] if unknown else found


_FUNCTIONS: dict[str, tuple[int, _Function]] = {
    "count": (0, _count),
    "distinct": (0, _distinct(folded)),
    "distinctwithcase": (0, _distinct(str)),
    "reverse": (0, lambda rows, arguments, scope: rows[::-1]),
    "withmetadatavalue": (2, _with_value),
    "withoutmetadatavalue": (2, _without_value),
    "anyhavemetadatavalue": (2, _any_have),
    "hasmetadata": (1, lambda rows, arguments, scope: _without_value(rows, [arguments[0], ""], scope)),
    "metadata": (1, _metadata),
    "exists": (0, _existing),
    "combine": (1, _combine),
    "directoryname": (0, _folder_names),
    "getpathsofalldirectoriesabove": (0, _folders_above),
    "clearmetadata": (0, lambda rows, arguments, scope: [_bare_row(text, scope, doubt) for text, _, doubt in rows]),
}
