"""Whether a target's `Outputs` are up to date against its `Inputs`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.dialects.msbuild.expressions.expansion import list_entries, named_item, referenced_items
from targetlens.dialects.msbuild.expressions.holes import HOLE, first_hole, hole, known_part
from targetlens.dialects.msbuild.expressions.items import Item
from targetlens.dialects.msbuild.expressions.scope import ExpressionScope
from targetlens.dialects.msbuild.expressions.transforms import Row, rows_of
from targetlens.dialects.msbuild.loading.problems import read
from targetlens.dialects.msbuild.simulation.writes import Writes
from targetlens.rules.naming import relative_name
from targetlens.syntax import Element


class Verdict(NamedTuple):
    """`detail` is a phrase for people or, if the kind is unknown, a hole.

    `may-be-empty` is an unknown for which even the target's groups may be passed over. If only some items are stale,
    `stale` and `fresh` have the two parts of their lists. `outputs` are the full paths that are known.
    """

    kind: Literal["stale", "fresh", "empty", "unknown", "may-be-empty"]
    detail: str = ""
    stale: dict[str, Sequence[Item]] | None = None
    fresh: dict[str, Sequence[Item]] | None = None
    outputs: Sequence[str] = ()


class _Part(NamedTuple):
    """One entry of a list. `item_type` is set if each row belongs to one item of that type."""

    rows: list[Row]
    item_type: str = ""
    is_plain: bool = False


def judge(target: Element, scope: ExpressionScope, writes: Writes, hides_names: bool) -> Verdict:
    """`hides_names` keeps the names of files out of the verdict. Raises `BuildError`."""
    inputs, outputs = (read(_parts, target, attribute, scope) for attribute in ("Inputs", "Outputs"))
    inputs = [part for part in inputs if part.rows]
    # An item whose own outputs come to nothing is still paired with them, and so is up to date.
    listed = {part.item_type for part in inputs if part.is_plain}
    outputs = [part for part in outputs if part.rows or part.item_type in listed]
    if not inputs or not outputs:
        return Verdict("empty", f"skipped: it has no {'inputs' if not inputs else 'outputs'}")
    all_inputs, all_outputs = _rows(inputs), _rows(outputs)
    paths = [scope.disk.full_path(unescape(text)) for text, _, _ in all_outputs if HOLE not in text]
    for rows in (all_inputs, all_outputs):
        if rows and all(doubt for _, _, doubt in rows):
            return Verdict("may-be-empty", rows[0][2], outputs=paths)
    clock = _Clock(scope, writes, hides_names)
    paired_types = {part.item_type for part in outputs}
    if not paired_types <= {part.item_type for part in inputs if part.is_plain}:
        return _verdict(clock.staleness(all_inputs, all_outputs), paths)
    others = _rows([part for part in inputs if not (part.is_plain and part.item_type in paired_types)])
    overall = clock.staleness(others, all_outputs) if others else ""
    if overall and HOLE not in overall:
        return _verdict(overall, paths)
    return _judge_pairs(inputs, all_outputs, paired_types, overall, clock)._replace(outputs=paths)


def _judge_pairs(inputs: list[_Part], outputs: list[Row], types: set[str], overall: str, clock: _Clock) -> Verdict:
    """Each item against its own outputs. `overall` is a hole if the other inputs may make all of them stale."""
    own_outputs: dict[Item, list[Row]] = {}
    for row in outputs:
        own_outputs.setdefault(row[1], []).append(row)
    stale: dict[str, Sequence[Item]] = {}
    fresh: dict[str, Sequence[Item]] = {}
    reasons = []
    for part in inputs:
        if part.is_plain and part.item_type in types:
            found = [(row[1], clock.staleness([row], own_outputs.get(row[1], ())) or overall) for row in part.rows]
            stale[part.item_type] = [item.changed(item.metadata, first_hole(why)) for item, why in found if why]
            fresh[part.item_type] = [item for item, why in found if not why]
            reasons += [why for _, why in found if why]
    verdict = _verdict(next((why for why in reasons if HOLE not in why), reasons[0] if reasons else ""), ())
    is_partial = reasons and any(fresh.values())
    return verdict._replace(stale=stale, fresh=fresh) if is_partial else verdict


def _verdict(staleness: str, outputs: Sequence[str]) -> Verdict:
    if not staleness:
        return Verdict("fresh", "up to date: no input is newer than its outputs")
    return Verdict("unknown" if HOLE in staleness else "stale", staleness, outputs=outputs)


def _parts(text: str, scope: ExpressionScope) -> list[_Part]:
    parts = []
    for entry in list_entries(text, scope):
        if isinstance(entry, str) or entry.separator is not None:
            items = [named_item(entry, scope)] if isinstance(entry, str) else referenced_items(entry, scope)
            parts.append(_Part([(item.name, item, item.doubt) for item in items]))
            continue
        every = rows_of(entry, scope)
        rows = [(name, item, doubt or ("" if known_part(name) else name)) for name, item, doubt in every if name]
        sources = set(scope.items(entry.item_type) if scope.items else ())
        is_paired = all(item in sources for _, item, _ in rows)
        if rows or any(not doubt for _, _, doubt in every):
            parts.append(_Part(rows, entry.item_type if is_paired else "", not entry.transforms))
    return [part for part in parts if part.rows or part.item_type]


def _rows(parts: list[_Part]) -> list[Row]:
    return [row for part in parts for row in part.rows]


class _Clock:
    def __init__(self, scope: ExpressionScope, writes: Writes, hides_names: bool) -> None:
        self._hides_names = hides_names
        self._disk = scope.disk
        self._is_library = scope.file.is_library
        self._writes = writes

    def _name(self, path: str) -> str:
        """With its folder, which may be the mistake. An SDK's folders are not, and may come from the environment."""
        host, folder = self._disk.host, self._disk.folder
        if self._hides_names:
            return "…"
        if self._is_library:
            return host.name_of(path)
        return relative_name(host, path, host.paths.join(folder, "project"))

    def staleness(self, inputs: Sequence[Row], outputs: Sequence[Row]) -> str:
        """Why the outputs are stale; empty if they are not, and a hole if only a build can tell."""
        if not outputs:
            return ""
        unknown = next((doubt for _, _, doubt in inputs[:1] if all(row[2] for row in inputs)), "")
        is_compared = not unknown
        times: list[list[tuple[float, str]]] = [[], []]
        for side, rows in enumerate((outputs, inputs)):
            for text, _, doubt in rows:
                if doubt or HOLE in text or not is_compared:
                    unknown = unknown or doubt or first_hole(text)
                    continue
                path = self._disk.full_path(unescape(text))
                status = self._disk.status(path)
                is_missing = status is None or status.kind != "file"
                # An output that nothing is known to write is missing until its own target makes it.
                ask = self._writes.named if is_missing and rows is outputs else self._writes.unsettled
                name = self._name(path)
                if (unsettled := ask(path, self._is_library)) is not None:
                    unknown = unknown or hole(unsettled.reason)
                elif status is None or is_missing:
                    return f"its {'input' if side else 'output'} '{name}' is missing"
                else:
                    times[side].append((status.modified, name))
        if all(times) and (newest := max(times[1]))[0] > (oldest := min(times[0]))[0]:
            return f"its input '{newest[1]}' is newer than its output '{oldest[1]}'"
        return unknown
