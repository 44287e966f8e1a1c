"""The changes between two sides' properties, items, tasks, targets and steps."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import TypeVar

from targetlens.features.comparison.changes import Change, ChangeKind, Text
from targetlens.features.comparison.outcome import Fact, Setting, Work
from targetlens.model import Step, Target
from targetlens.model.project import Project
from targetlens.syntax import Span

# With the spans of what makes it, on either side.
Located = tuple[Change, Sequence[Span]]
_Member = TypeVar("_Member", bound=Hashable)


def between_works(old: Work, new: Work, target: str, separators: str) -> Iterator[Located]:
    unset = Setting("", [], [])
    for key in {**old.properties, **new.properties}:
        before, after = old.properties.get(key, unset), new.properties.get(key, unset)
        if before.values != after.values:
            sides = (Text.joined(each.values, ", then ") if each.values else None for each in (before, after))
            if change := _of_value("property", after.name or before.name, separators, *sides):
                yield change._replace(target=target), [*before.spans, *after.spans]
    for key, (name, _) in {**old.items, **new.items}.items():
        yield from _between_items(name, old.items.get(key, ("", []))[1], new.items.get(key, ("", []))[1], target)
    yield from _between_tasks(old.tasks, new.tasks, target)


def _change(kind: ChangeKind, name: str, before: Text | None, after: Text | None) -> Change:
    unknown = next((each.unknown for each in (after, before) if each and each.unknown), "")
    return Change(kind, name, before.shown if before else None, after.shown if after else None, unknown=unknown)


def _of_value(kind: ChangeKind, name: str, separators: str, before: Text | None, after: Text | None) -> Change | None:
    """Nothing if it is one list in two layouts."""
    whole = _change(kind, name, before, after)
    if before is None or after is None or before.shown != before.exact or after.shown != after.exact:
        return whole
    separator = next((each for each in separators if each in before.shown or each in after.shown), None)
    if separator is None:
        return _of_lines(whole, before.shown, after.shown)
    old, new = ([part.strip() for part in each.shown.split(separator) if part.strip()] for each in (before, after))
    if old == new:
        return None if "\n" in before.shown + after.shown else whole
    went, came = _without(old, new), _without(new, old)
    kept = _without(old, went)
    # A sentence with a comma is no list.
    is_prose = separator == "," and (not kept or any(re.search(r"\s", each) for each in (*old, *new)))
    if is_prose or not (old and new):
        return whole
    if not (went or came):
        return whole._replace(form="order")
    return whole._replace(before=separator.join(went) or None, after=separator.join(came) or None, form="list")


def _of_lines(whole: Change, before: str, after: str) -> Change:
    """A text of many lines shows those that went and came."""
    old, new = ([line.strip() for line in each.strip().splitlines()] for each in (before, after))
    went, came = _without(old, new), _without(new, old)
    if len(went) == len(old) or not any((*went, *came)):
        return whole
    return whole._replace(before="\n".join(went) or None, after="\n".join(came) or None, form="list")


def _without(members: Sequence[_Member], others: Sequence[_Member]) -> list[_Member]:
    left, kept = Counter(others), []
    for each in members:
        left[each] -= 1
        if left[each] < 0:
            kept.append(each)
    return kept


def _between_items(name: str, old: Sequence[Fact], new: Sequence[Fact], target: str) -> Iterator[Located]:
    before, after = ([each[:2] for each in side] for side in (old, new))
    if before == after:
        return
    facts = {each[:2]: each for each in (*old, *new)}
    by_identity: dict[Text, tuple[list[Fact], list[Fact]]] = {}
    for side, unmatched in enumerate((_without(before, after), _without(after, before))):
        for each in unmatched:
            by_identity.setdefault(each[0], ([], []))[side].append(facts[each])
    for identity, (went, came) in by_identity.items():
        for pair in zip_longest(went, came):
            change, spans = _of_facts("item", name, *pair)
            yield change._replace(target=target, subject=identity.shown), spans
    first, second = ([each.name for each in side] for side in (old, new))
    first, second = _without(first, _without(first, second)), _without(second, _without(second, first))
    if first != second:
        moved = {each for ours, theirs in zip(first, second, strict=True) if ours != theirs for each in (ours, theirs)}
        sides = (Text.joined((each for each in side if each in moved), ";") for side in (first, second))
        yield _change("item", name, *sides)._replace(target=target, form="order"), ()


def _of_facts(kind: ChangeKind, name: str, old: Fact | None, new: Fact | None) -> Located:
    """Of two that are both there, only the parts that differ are shown."""
    spans = [span for each in (old, new) if each for span in each.spans]
    if old and new and Counter(old.parts) != Counter(new.parts):
        went, came = _without(old.parts, new.parts), _without(new.parts, old.parts)
        old, new = old._replace(parts=tuple(went)), new._replace(parts=tuple(came))
    return _change(kind, name, *(Text.joined((each.name, *each.parts)) if each else None for each in (old, new))), spans


def _unmatched(old: Sequence[Hashable], new: Sequence[Hashable]) -> Iterator[tuple[range, range]]:
    """The stretches that differ. The equal start is cut off first, which spares most of the matching."""
    start = next((index for index, pair in enumerate(zip_longest(old, new)) if pair[0] != pair[1]), None)
    if start is not None:
        for tag, first, last, other_first, other_last in SequenceMatcher(None, old[start:], new[start:]).get_opcodes():
            if tag != "equal":
                yield range(start + first, start + last), range(start + other_first, start + other_last)


def _between_tasks(old: Sequence[Fact], new: Sequence[Fact], target: str) -> Iterator[Located]:
    pairs: list[tuple[Fact | None, Fact | None]] = []
    for went, came in _unmatched([each[:2] for each in old], [each[:2] for each in new]):
        waiting = [new[index] for index in came]
        for before in (old[index] for index in went):
            index = next((index for index, each in enumerate(waiting) if each.name == before.name), None)
            pairs.append((before, None if index is None else waiting.pop(index)))
        pairs += ((None, each) for each in waiting)
    gone = {before[:2] for before, after in pairs if before and not after}
    moved = gone & {after[:2] for before, after in pairs if after and not before}
    for earlier, after in pairs:
        fact = earlier or after
        if fact is None or (earlier and after and earlier[:2] == after[:2]):
            continue
        change, spans = _of_facts("task", fact.name.shown, earlier, after)
        if fact[:2] in moved and not (earlier and after):
            text = change.before or change.after
            change = change._replace(before=text, after=text, form="order")
        yield change._replace(target=target), spans


def between_targets(old: Project, new: Project) -> Iterator[Located]:
    before, after = ({key: each for key, each in side.targets.items() if not each.is_alias} for side in (old, new))
    separators = new.dialect.arrangement.list_separators
    for key, target in {**before, **after}.items():
        spans = [side[key].name_span for side in (before, after) if key in side]
        if key not in before or key not in after:
            head = Text.joined([Text.plain(target.name), *_pairs(_head(new if key in after else old, target))])
            yield _change("target", target.name, *((None, head) if key in after else (head, None))), spans
        elif before[key].element.attributes != target.element.attributes:
            first, second = _head(old, before[key]), _head(new, target)
            for name in {**first, **second}:
                sides = [Text.plain(each[name]) if name in each else None for each in (first, second)]
                if sides[0] != sides[1] and (change := _of_value("target", target.name, separators, *sides)):
                    yield change._replace(subject=name), spans


def _pairs(attributes: dict[str, str]) -> Iterator[Text]:
    return (Text.plain(f'{name}="{text}"') for name, text in attributes.items())


def _head(project: Project, target: Target) -> dict[str, str]:
    """The attributes that bear on what it does. Lists lose their layout."""
    left_out = (target.name_attribute, *project.dialect.arrangement.remarks)
    head = {name: " ".join(text.split()) for name, text in target.element.attributes.items() if name not in left_out}
    separator = project.dialect.arrangement.list_separators[0]
    for name, text in head.items():
        if separator in text:
            head[name] = separator.join(each.strip() for each in text.split(separator) if each.strip())
    return {name: text for name, text in head.items() if text}


def between_steps(old: Sequence[Step], new: Sequence[Step]) -> Iterator[Located]:
    before, after = ([(each.name, _status(each)) for each in side] for side in (old, new))
    by_name: dict[str, tuple[list[int], list[int]]] = {}
    for stretches in _unmatched(before, after):
        for side, steps in enumerate((old, new)):
            for index in stretches[side]:
                by_name.setdefault(steps[index].name, ([], []))[side].append(index)
    for name, (went, came) in by_name.items():
        for first, second in zip_longest(went, came):
            statuses = None if first is None else before[first][1], None if second is None else after[second][1]
            if statuses[0] != statuses[1]:
                yield Change("step", name, *statuses), ()
            elif statuses[0] != "skip" and (places := (_position(old, first), _position(new, second)))[0] != places[1]:
                yield Change("step", name, *places, form="order"), ()


def _status(step: Step) -> str:
    """Being up to date is a state of the disk, not something that a revision does."""
    return "run" if step.status == "up-to-date" else step.status


def _position(steps: Sequence[Step], index: int) -> str:
    return f"after {steps[index - 1].name}" if index else "first"
