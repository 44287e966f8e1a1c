"""What a project holds if no order of running is assumed: every task that it defines, and every call."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from targetlens import limits
from targetlens.dialects.ant.data.vocabulary import BUILT_IN, CONTRIB_CALLS
from targetlens.dialects.ant.loading import macros
from targetlens.dialects.ant.loading.macros import DEFINERS, Custom, Defined, Macro, Preset, contrib_name
from targetlens.dialects.ant.loading.outline import Outline, TargetDefinition
from targetlens.dialects.ant.loading.tasks import Task, component_name

CALLS = ("antcall", "ant", "subant")
CONTAINERS = ("sequential", "parallel", "retry")
# How much of macros' bodies is copied for one target before the rest of its calls count as unknown.
_COPIES = 5_000


class Site(NamedTuple):
    """A call, with any macro's arguments filled in. It is certain if running the tasks is sure to reach it.

    `kind` is one of `CALLS` or `CONTRIB_CALLS`, or empty for a macro that was too large to look into.
    """

    task: Task
    kind: str
    is_certain: bool


class Catalog:
    def __init__(self, outlines: Iterable[Outline], loaded: Mapping[str, Defined]) -> None:
        self.defined: dict[str, Defined] = {}
        # Every <macrodef> and the like, wherever it stands.
        self.definers: list[Task] = []
        # Names with several definitions, of which only a run can tell the one in force.
        self.ambiguous: set[str] = set()
        # Whether a library of unknown tasks is loaded without a namespace.
        self.has_library = False
        self._work = 0
        for outline in outlines:
            holders = (task for task in outline.tasks if outline.pasted or "def" in task.element.block.text)
            self.definers += (each for task in holders for each in task.find(DEFINERS))
            self.definers += (each for definition in outline.definitions for each in definition.definers)
        for task in self.definers:
            self._define(task)
        self.defined |= loaded
        self.calling = self._calling_names()
        self._calling_tags = {*CALLS, *CONTRIB_CALLS, *(name.rpartition(":")[2] for name in self.calling)}

    def _define(self, task: Task) -> None:
        name, namespace = task.attributes.get("name"), task.attributes.get("uri", "")
        if name is None or "{" in name:
            self.has_library = self.has_library or not (
                namespace or "antcontrib" in task.attributes.get("resource", "")
            )
            return
        if component_name(namespace, name) in self.defined:
            self.ambiguous.add(component_name(namespace, name))
        try:
            macros.define(task, name, namespace, self.defined)
        except limits.LimitError:
            self.defined[component_name(namespace, name)] = Custom(task)

    def _calling_names(self) -> set[str]:
        """The macros and presets that make a call, themselves or through others."""
        users: dict[str, set[str]] = {}
        for name, each in self.defined.items():
            memo, key = each.task.element.block.memo, (Catalog, each.task.element)
            if key not in memo:
                memo[key] = {inner.tag if inner.tag in CONTRIB_CALLS else inner.name for inner in each.task.walk()}
            for used in memo[key]:
                users.setdefault(used, set()).add(name)
        found: set[str] = set()
        pending = [*CALLS, *CONTRIB_CALLS]
        while pending:
            fresh = users.get(pending.pop(), set()) - found
            found |= fresh
            pending += fresh
        return found

    def may_call(self, definition: TargetDefinition) -> bool:
        """A quick test that spares most targets a closer look."""
        return not self._calling_tags.isdisjoint(definition.tags)

    def sites(self, tasks: Iterable[Task], is_certain: bool) -> Iterator[Site]:
        copies = 0

        def charge(units: int) -> None:
            nonlocal copies
            copies += units
            self._work += units
            # Many targets that each use a huge macro must not add up.
            if copies > (_COPIES if self._work < limits.TASKS else _COPIES // 10):
                raise limits.LimitError

        pending: list[tuple[Task, bool, tuple[Macro, ...]]] = [(task, is_certain, ()) for task in tasks]
        pending.reverse()
        while pending:
            task, is_sure, within = pending.pop()
            is_sure = is_sure and not task.is_guarded and task.name not in self.ambiguous
            defined, children = self.defined.get(task.name), task.children
            try:
                if isinstance(defined, Preset):
                    is_calling = task.name in self.calling
                    if is_calling:
                        charge(sum(1 for _ in defined.template.walk()))
                    task, defined = defined.apply(task), defined.base
                    children = task.children if is_calling else children
                if isinstance(defined, Macro) and task.name in self.calling and defined not in within:
                    children, within = (
                        defined.instantiate(task, task.attributes.__getitem__, charge),
                        (*within, defined),
                    )
                elif kind := self.call_kind(task, defined):
                    yield Site(task, kind, is_sure and kind in CALLS)
                    continue
                elif defined is None and task.name in DEFINERS:
                    continue
                elif defined is not None or task.name not in CONTAINERS:
                    is_sure = False
                    if defined is None and task.name in BUILT_IN:
                        continue
            except limits.LimitError:
                yield Site(task, "", False)
                return
            pending += [(child, is_sure, within) for child in reversed(children)]

    def call_kind(self, task: Task, defined: Defined | None) -> str:
        if defined is None and task.name in CALLS:
            return task.name
        name = contrib_name(task, self.defined)
        return name if name in CONTRIB_CALLS and ("target" in task.attributes or task.nested("target")) else ""
