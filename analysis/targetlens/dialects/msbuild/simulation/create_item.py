"""The `CreateItem` task, which treats wildcards and metadata a little differently from an `ItemGroup`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from targetlens.dialects.msbuild.expressions.errors import quoted
from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.dialects.msbuild.expressions.expansion import expand
from targetlens.dialects.msbuild.expressions.globs import pattern_of
from targetlens.dialects.msbuild.expressions.holes import HOLE, first_hole
from targetlens.dialects.msbuild.expressions.item_syntax import split_list
from targetlens.dialects.msbuild.expressions.items import ANY_OTHER, WELL_KNOWN, Item
from targetlens.dialects.msbuild.loading.item_operations import Matcher, files_of, new_items, without
from targetlens.dialects.msbuild.simulation.task_call import TaskCall, TaskEffect


def create_item(call: TaskCall) -> TaskEffect:
    scope, named = call.scope, call.items("include")
    is_sure = not call.doubt and any(item.is_certain for item in named)
    added = {}
    for pair in split_list(call.read(expand, "additionalmetadata")):
        key, equals, value = pair.partition("=")
        if is_sure and HOLE not in key and not (equals and key.strip()):
            return call.fail("Each entry of 'AdditionalMetadata' must be written as name=value.")
        added[ANY_OTHER if HOLE in key else key.strip().lower()] = first_hole(key) or value.strip()
    excluded = Matcher("", scope, as_text=True)
    for item in _with_files(call.items("exclude"), call):
        excluded.add(item)
    items = without(list(_with_files(named, call)), excluded.hit)
    preserves = call.flag("preserveexistingmetadata")
    for key in sorted(WELL_KNOWN.intersection(added)) if is_sure else ():
        if any(item.is_certain and not (preserves and item.value(key, scope.disk)) for item in items):
            source = quoted(call.source("additionalmetadata"))
            return call.fail(f"'{source}' sets well-known metadata, which MSBuild works out itself. Use another name.")
    if preserves:
        return TaskEffect({"include": [item.changed(_where_empty(item, added)) for item in items]})
    return TaskEffect({"include": new_items(items, {}, added, "", scope.budget)})


def _where_empty(item: Item, added: Mapping[str, str]) -> Mapping[str, str]:
    if ANY_OTHER in item.metadata:
        return item.metadata
    return {**added, **{key: value for key, value in item.metadata.items() if value}}


def _with_files(items: list[Item], call: TaskCall) -> Iterator[Item]:
    """The task gets unescaped names, so an escaped wildcard is searched too. One that is ill-formed gives nothing."""
    for item in items:
        name = item.name if HOLE in item.name else _with_wildcards(item.name)
        if HOLE in name or not ("*" in name or "?" in name):
            yield item
        elif pattern := pattern_of(name, call.scope.disk):
            files = files_of(pattern, call.scope)
            call.scope.budget.spend_on_items(len(files), len(files))
            metadata = {**item.metadata, "originalitemspec": name}
            yield from (each.changed(metadata, item.doubt) for each in files)


def _with_wildcards(name: str) -> str:
    for escaped in ("%2a", "%2A", "%3f", "%3F"):
        name = name.replace(escaped, unescape(escaped))
    return name
