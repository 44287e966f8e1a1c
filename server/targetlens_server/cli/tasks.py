"""The lines that `plan --tasks` adds under each step."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence

from targetlens.features.values.tasks import Task, tasks_of
from targetlens.model.trace import ElementReached, Trace
from targetlens.syntax.spans import is_generated_place
from targetlens_server.cli.console import Console

_DEEPEST_INDENT = 12


def task_lines(out: Console, trace: Trace, is_shown: Sequence[bool], shows_all: bool) -> dict[int, list[str]]:
    """By the index of the step that they follow, which is -1 before the first. `is_shown` is by step too.

    Tasks that come after a call follow the steps of that call, so the whole reads in the order of the build.
    """
    numbers = {entered: number for number, entered in enumerate(trace.steps())}
    starts = [each.index for each in numbers]
    found: dict[int, list[str]] = {}
    last = None
    for task in list(tasks_of(trace)):
        if not (task.step in numbers and is_shown[numbers[task.step]] if task.step else shows_all):
            continue
        if is_generated_place(task.event.span) and not shows_all:
            continue
        slot = bisect_left(starts, task.event.index) - 1
        lines = found.setdefault(slot, [])
        indent = _indent(task.step.request.depth if task.step else 0)
        if last != (last := (slot, task.step)) and (task.step is None or numbers[task.step] != slot):
            lines.append(indent + out.paint(f"back in '{task.step.request.name}':" if task.step else "loading:", "dim"))
        lines += (indent + "  " + each for each in _lines(out, task))
    return found


def _indent(depth: int) -> str:
    return "  " * min(depth, _DEEPEST_INDENT)


def _lines(out: Console, task: Task) -> Iterator[str]:
    event, indent = task.event, _indent(task.depth)
    if event.status in ("skip", "up-to-date"):
        yield indent + out.paint(f"{event.element.name} (skipped{': ' * bool(event.detail)}{event.detail})", "dim")
        return
    # In a step that is itself a `maybe`, every task would repeat the step's reason.
    is_news = event.status == "maybe" and (task.step is None or task.step.status != "maybe")
    note = out.paint(f"  (maybe: {event.detail})", "yellow") if is_news else ""
    for each, depth in ((event, -1), *task.nested):
        if each.status != "skip":
            inner = indent + _indent(depth + 1)
            yield inner + _element(out, each) + (note if each is event else "")
            for name, value in each.parameters.items():
                if value.unknown:
                    yield inner + out.paint(f"  ? {name.removeprefix('#')} depends on {value.unknown}", "yellow")


def _element(out: Console, event: ElementReached) -> str:
    words = [out.paint(event.element.name, "cyan" if event.is_task else "dim")]
    for name, value in event.parameters.items():
        text = " ".join(value.text.split()) if "\n" in value.text else value.text
        label = "" if name == "#text" else f"{name}="
        words.append(out.paint(label, "dim") + out.paint(f'"{text}"', "yellow" if value.unknown else "plain"))
    return " ".join(words)
