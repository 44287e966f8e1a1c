"""All that has been worked out about one project for the editor, kept in step with edits of its targets."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from targetlens import limits
from targetlens.dialects.msbuild.editor.facts import facts_of, passed_names
from targetlens.dialects.msbuild.editor.graph import Graph
from targetlens.dialects.msbuild.editor.references import References, list_sources
from targetlens.dialects.msbuild.editor.tracing import Tracer
from targetlens.dialects.msbuild.loading.evaluation import Definition
from targetlens.dialects.msbuild.rules.bodies import BodyChecks
from targetlens.dialects.msbuild.rules.cycles import Cycles
from targetlens.dialects.msbuild.rules.early_conditions import EarlyConditions
from targetlens.dialects.msbuild.rules.hooks import DanglingHooks
from targetlens.dialects.msbuild.rules.losses import overridden_targets, overwritten_properties
from targetlens.dialects.msbuild.rules.verdicts import Verdicts
from targetlens.model import Code, Diagnostic, Link, Severity, Target
from targetlens.syntax import Change, Document, Element

if TYPE_CHECKING:
    from targetlens.dialects.msbuild.editor.glossary import Glossary
    from targetlens.dialects.msbuild.project import MSBuildProject


class Services:
    def __init__(self, project: MSBuildProject) -> None:
        self.project = project
        self.evaluation = evaluation = project.evaluation
        self.own_documents = {document for document, file in evaluation.files.items() if not file.is_library}
        self.tracer = Tracer(evaluation)
        self.references = References(evaluation, self.tracer)
        self.graph = Graph(evaluation, self.references)
        self.verdicts = Verdicts(self)
        self.cycles = Cycles(self)
        self.bodies = BodyChecks(self)
        self.hooks = DanglingHooks(self)
        self.links: dict[Document, list[Link]] = {}
        self._early_conditions = EarlyConditions(self)

    def is_own(self, element: Element) -> bool:
        """Whether it is in a file of the user's."""
        return element.block.document in self.own_documents

    @cached_property
    def own_targets(self) -> dict[str, Definition]:
        own = self.own_documents
        return {key: each for key, each in self.evaluation.targets.items() if each.element.block.document in own}

    @cached_property
    def setters(self) -> dict[str, list[str]]:
        """From a property's key to the keys of the targets whose bodies set it."""
        found: dict[str, list[str]] = {}
        for key, target in self.evaluation.targets.items():
            for name in facts_of(target.element).sets:
                found.setdefault(name, []).append(key)
        return found

    @cached_property
    def glossary(self) -> Glossary:
        from targetlens.dialects.msbuild.editor.glossary import Glossary

        builds = [self.project, *self.project.inner[:1]]
        return Glossary({each: file.is_library for build in builds for each, file in build.evaluation.files.items()})

    @cached_property
    def _losses(self) -> list[Diagnostic]:
        return [*overridden_targets(self), *overwritten_properties(self)]

    def check(self) -> Iterator[Diagnostic]:
        if self.references.is_past_limit:
            message = (
                f"The lists of targets hold more than {limits.PLAN_STEPS:,} names, so not all of them are checked."
            )
            yield Diagnostic(self.project.entry_span, Severity.WARNING, Code.LIMIT, message)
        if self.project.inner and len(self.project.inner) < len(self._frameworks()):
            yield self.project.cut_short("problems in each target framework")
        yield from self._losses
        yield from self.hooks.check()
        yield from self.cycles.check()
        yield from self._early_conditions.check()
        yield from self.bodies.failing_values()

    def _frameworks(self) -> set[str]:
        names = self.evaluation.names("$(TargetFrameworks)", self.project.entry)
        return {each.lower() for each in names if isinstance(each, str)}

    def amend(self, change: Change) -> list[tuple[Target, Target]] | None:
        """Takes up an edit of targets. Returns them, and the others whose references have changed."""
        known = vars(self)
        if self.references.is_past_limit:
            return None
        if "_passed_names" in known and [*map(passed_names, change.removed)] != [*map(passed_names, change.added)]:
            return None
        pairs = self.evaluation.swap_targets(change)
        if pairs is None:
            return None
        others = self.references.follow(pairs)
        for old, new in pairs:
            if known.get("own_targets", {}).get(old.key) is old:
                self.own_targets[old.key] = new
            if facts_of(old.element).sets.keys() != facts_of(new.element).sets.keys():
                known.pop("setters", None)
            if "glossary" in known and not self.glossary.survives(old.element, new.element):
                del self.glossary
            is_loser = self.evaluation.targets[new.key] is not new
            # The fix for a loss is worked out from other targets too, so any edit may change it.
            if known.get("_losses") or is_loser or list_sources(old.element) != list_sources(new.element):
                known.pop("_losses", None)
            self.hooks.follow(old, new)
            self.bodies.follow(old, new)
            has_graph_changed = self.graph.follow(old, new)
            self._early_conditions.follow(old, new, has_graph_changed)
            self.cycles.follow(old, new, has_graph_changed)
        return [*pairs, *((each, each) for each in others)]

    def has_outside_callers(self, target: Target) -> bool:
        """Other projects ask for targets that return something, and names travel in properties and metadata."""
        return target.name.lower() in self._passed_names

    @cached_property
    def _passed_names(self) -> frozenset[str]:
        return frozenset().union(*(passed_names(each) for document in self.own_documents for each in document.elements))
