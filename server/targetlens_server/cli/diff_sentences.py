"""Each change as a sentence, in pieces that tell our words from the user's text."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import Literal

from targetlens.features.comparison.builds import DEFAULT_BUILD
from targetlens.reports import Record
from targetlens_server.cli.console import count

Role = Literal["words", "name", "old", "new", "value"]
Piece = tuple[Role, str]
_MOST_MEMBERS = 8
_MOST_PROJECTS = 3
_LONGEST_VALUE = 200
_CONTEXT = 40


class Sentences:
    """`root` is cut from the start of paths. Unless `is_whole`, long values and lists are shortened."""

    def __init__(self, root: str, is_whole: bool) -> None:
        self._root = root
        self._is_whole = is_whole

    def by_projects(self, changes: Iterable[Record]) -> Iterator[tuple[list[Piece], list[list[Piece]]]]:
        """Each set of projects, the largest first, with the changes that just those have."""
        groups: dict[tuple[str, ...], list[Record]] = {}
        for each in changes:
            only = {path: f" ({', '.join(names)})" for path, names in each["frameworks"].items()}
            groups.setdefault(tuple(path + only.get(path, "") for path in each["projects"]), []).append(each)
        for projects, group in sorted(groups.items(), key=lambda item: -len(item[0])):
            lead = f"In {count(len(projects), 'project')}: " if len(projects) > 1 else "In "
            yield [("words", lead), *self.listed("value", projects, _MOST_PROJECTS)], list(self._sentences(group))

    def listed(self, role: Role, texts: Sequence[str], most: int = _MOST_MEMBERS) -> list[Piece]:
        shown = texts if self._is_whole or len(texts) <= most + 1 else texts[:most]
        pieces: list[Piece] = []
        for text in shown:
            pieces += [("words", ", "), (role, self._short(text))]
        return pieces[1:] + [("words", f" and {len(texts) - len(shown):,} more")] * (len(shown) < len(texts))

    def _sentences(self, changes: Sequence[Record]) -> Iterator[list[Piece]]:
        """What comes or goes together is one sentence."""
        merged: dict[object, list[Record]] = {}
        for index, each in enumerate(changes):
            is_one_sided = each["form"] == "value" and (each["before"] is None) != (each["after"] is None)
            name = {"item": each["name"], "step": each["before"] or each["after"]}.get(each["kind"])
            key = (each["kind"], name, each["target"], each["after"] is None) if is_one_sided and name else index
            merged.setdefault(key, []).append(each)
        for group in merged.values():
            first = group[0]
            where: list[Piece] = [("words", "in "), ("name", first["target"]), ("words", ": ")]
            note: list[Piece] = [("words", f" (depends on {first['unknown']})")]
            yield where * bool(first["target"]) + self._sentence(first, group) + note * bool(first["unknown"])

    def _sentence(self, change: Record, group: Sequence[Record]) -> list[Piece]:
        kind, name, before, after = change["kind"], change["name"], change["before"], change["after"]
        if kind == "step":
            return self._step(change, group)
        head: list[Piece] = [("words", f"{kind} "), ("name", name)]
        if kind == "target" and change["subject"]:
            head += [("words", ": "), ("name", change["subject"])]
        if change["form"] == "order":
            if kind == "task":
                return [("words", "task "), ("value", self._short(after)), ("words", " moves")]
            return [*head, ("words", " changes its order: "), *self._arrow(before, after)]
        if change["form"] == "list" or (kind == "item" and None in (before, after)):
            went, came = ([each[side] for each in group if each[side] is not None] for side in ("before", "after"))
            loses: list[Piece] = [("words", " loses "), *self.listed("old", went)]
            gains: list[Piece] = [("words", " and gains " if went else " gains "), *self.listed("new", came)]
            return head + loses * bool(went) + gains * bool(came)
        if before is not None and after is not None and kind in ("item", "task"):
            return head + self._parts(change["subject"] or name, kind == "item", before, after)
        if before is not None and after is not None:
            return [*head, ("words", ": "), *self._arrow(before, after)]
        side: Piece = ("old", self._short(before)) if after is None else ("new", self._short(after))
        if kind == "property" or change["subject"]:
            return [*head, ("words", " is no longer set; it was " if after is None else " is now set to "), side]
        return [("words", f"{'removed' if after is None else 'new'} {kind} "), side]

    def _parts(self, name: str, is_named: bool, before: str, after: str) -> list[Piece]:
        """Both sides begin with the name, and go on with the parameters or the metadata that differ."""
        head: list[Piece] = [("words", " "), ("value", self._short(name))] if is_named else []
        before, after = (each.removeprefix(name).lstrip() for each in (before, after))
        if before and after:
            return [*head, ("words", ": "), *self._arrow(before, after)]
        if after:
            return [*head, ("words", " gains "), ("new", self._short(after))]
        return [*head, ("words", " loses "), ("old", self._short(before))]

    def _step(self, change: Record, group: Sequence[Record]) -> list[Piece]:
        name, before, after = change["name"], change["before"], change["after"]
        if change["subject"]:
            head: list[Piece] = [("words", "building "), ("name", name)]
            return [
                *([("words", "the default build")] if name == DEFAULT_BUILD else head),
                ("words", ": "),
                *self._arrow(before, after),
            ]
        if before is None or after is None:
            status = {"skip": "skipped ", "maybe": "possible "}.get(before or after, "")
            words = (
                f"the default build {'loses' if after is None else 'gains'} the {status}step{'s' * (len(group) > 1)} "
            )
            return [("words", words), *self.listed("old" if after is None else "new", [each["name"] for each in group])]
        verb = " moves: " if change["form"] == "order" else ": "
        return [("words", "step "), ("name", name), ("words", verb), *self._arrow(before, after)]

    def _arrow(self, before: str, after: str) -> list[Piece]:
        if before == after:
            return [("value", self._short(after)), ("words", " changes in a part that is not shown")]
        before, after = before.replace(self._root, ""), after.replace(self._root, "")
        # A long value is shown from just before its first difference.
        pairs = enumerate(zip_longest(before, after))
        start = next((index for index, (ours, theirs) in pairs if ours != theirs), 0) - _CONTEXT
        if not self._is_whole and start > _CONTEXT and max(len(before), len(after)) > _LONGEST_VALUE:
            before, after = (f"{each[:_CONTEXT]}…{each[start:]}" for each in (before, after))
        return [("old", self._short(before)), ("words", " → "), ("new", self._short(after))]

    def _short(self, text: str) -> str:
        text = text.replace(self._root, "")
        text = " ".join(text.split()) if "\n" in text else text
        return text if self._is_whole or len(text) <= _LONGEST_VALUE else text[:_LONGEST_VALUE] + "…"
