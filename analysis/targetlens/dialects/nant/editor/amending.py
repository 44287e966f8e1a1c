"""Takes up an edit within targets. Any other child of the root runs while the project loads."""

from __future__ import annotations

from functools import cached_property

from targetlens.dialects.nant.editor.loaded import LoadedBuild
from targetlens.dialects.nant.editor.survey import provisions
from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.simulation.build import ParsedTarget
from targetlens.dialects.nant.simulation.loading import define
from targetlens.model import (
    Target,
)
from targetlens.syntax import Change, Element


class Amender:
    def __init__(self, loaded: LoadedBuild) -> None:
        self._loaded = loaded
        self._build = loaded.build
        self._log = loaded.log

    def amend(self, change: Change) -> list[tuple[Target, Target]] | None:
        if len(change.removed) != len(change.added):
            return None
        pairs = list(zip(change.removed, change.added, strict=True))
        successors = [self._successor(old, new) for old, new in pairs]
        if not all(successors):
            return None
        replaced = []
        for definition in filter(None, successors):
            old = self._build.definitions[definition.target.name].target
            self._build.definitions[old.name] = definition
            replaced.append((old, definition.target))
        self._loaded.forget_places()
        return replaced

    def _successor(self, old: Element, new: Element) -> ParsedTarget | None:
        build, loaded = self._build, self._loaded
        name = old.get("name") or ""
        former = build.definitions.get(name)
        if former is None or former.target.element is not old or old.block in self._blocks_of_loading:
            return None
        if new.name != old.name or new.get("name") != name or not grammar.counts(new, build.entry):
            return None
        if provisions(loaded.outline(old)) != provisions(loaded.outline(new)):
            return None
        expanded = ("depends", "description")
        if all(old.get(attribute) == new.get(attribute) for attribute in expanded):
            return former._replace(target=Target(name, new))
        # A call while loading has walked the graph, and an expression saw the properties of its moment.
        is_computed = any("$" in (element.get(attribute) or "") for element in (old, new) for attribute in expanded)
        if is_computed or build.run.trace.events or self._log.failures:
            return None
        return define(build, new, self._log.failures.append)

    @cached_property
    def _blocks_of_loading(self) -> set[object]:
        """Those that loading ran, or found a problem in."""
        run, log = self._build.run, self._log
        problems = [*(each.problem for each in log.failures), *log.remarks, *run.possible_problems]
        spans = [*(each.span for each in problems), *(each.span for problem in problems for each in problem.related)]
        return {span.block for span in (*spans, *(event.span for event in run.trace.events))}
