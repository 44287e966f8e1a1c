"""What the editor and the checks look up in one project, kept in step with edits."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from targetlens.dialects.msbuild.editor.graph import TargetGraph
from targetlens.dialects.msbuild.editor.list_origins import ListOrigins
from targetlens.dialects.msbuild.editor.references import TargetReferences
from targetlens.dialects.msbuild.editor.written import LIST_ATTRIBUTES, passed_names, summary_of
from targetlens.dialects.msbuild.loading.elements import definition_of
from targetlens.dialects.msbuild.loading.evaluation import Evaluation, Import, TargetDefinition
from targetlens.model import Link, Target
from targetlens.model.project import Project
from targetlens.syntax import Change, Document, Element

if TYPE_CHECKING:
    from targetlens.dialects.msbuild.editor.glossary import Glossary


class ProjectIndex:
    def __init__(self, project: Project, evaluation: Evaluation) -> None:
        self.project = project
        self.evaluation = evaluation
        self.own_documents = {document for document, file in evaluation.files.items() if not file.is_library}
        self.origins = ListOrigins(evaluation)
        self.references = TargetReferences(evaluation, self.origins)
        self.graph = TargetGraph(evaluation, self.references)
        self.links: dict[Document, list[Link]] = {}

    def is_own(self, element: Element) -> bool:
        """Whether it is in a file of the user's."""
        return element.block.document in self.own_documents

    @cached_property
    def own_targets(self) -> dict[str, TargetDefinition]:
        own = self.own_documents
        return {key: each for key, each in self.evaluation.targets.items() if each.element.block.document in own}

    @property
    def has_own_graph(self) -> bool:
        own = self.own_documents
        if self.own_targets or any(each.name == "Target" for document in own for each in document.elements):
            return True
        if any(name in each.root.attributes for each in own if each.root for name in LIST_ATTRIBUTES["Project"]):
            return True
        return bool(self.references.own_list_assignments())

    @property
    def has_own_calls(self) -> bool:
        return any(summary_of(each.element).calls for each in self.own_targets.values())

    @cached_property
    def imports_by_document(self) -> dict[Document, list[Import]]:
        found: dict[Document, list[Import]] = {}
        for each in self.evaluation.imports:
            found.setdefault(each.element.document, []).append(each)
        return found

    def target_at(self, top: Element) -> TargetDefinition | None:
        """The user's target that a child of a root defines, unless a later definition replaces it."""
        target = self.own_targets.get(definition_of(top).key) if top.name == "Target" else None
        return target if target and target.element is top else None

    @cached_property
    def setters(self) -> dict[str, list[str]]:
        """From a property's key to the keys of the targets whose bodies set it."""
        found: dict[str, list[str]] = {}
        for key, target in self.evaluation.targets.items():
            for name in summary_of(target.element).sets:
                found.setdefault(name, []).append(key)
        return found

    @cached_property
    def glossary(self) -> Glossary:
        from targetlens.dialects.msbuild.editor.glossary import Glossary

        builds = [self.project, *self.project.inner_builds()[:1]]
        return Glossary({each: build.is_library(each.path) for build in builds for each in build.documents})

    def amend(self, change: Change) -> list[tuple[Target, Target]] | None:
        """Takes up an edit. Returns the targets that it replaced, and the others whose references have changed."""
        known = vars(self)
        if self.references.is_past_limit:
            return None
        if "_passed_names" in known and [*map(passed_names, change.removed)] != [*map(passed_names, change.added)]:
            return None
        if any(each.name != "Target" for each in change.removed):
            return self._amend_groups(change)
        pairs = self.evaluation.swap_targets(change)
        if pairs is None:
            return None
        others = self.references.amend(pairs)
        for old, new in pairs:
            if known.get("own_targets", {}).get(old.key) is old:
                self.own_targets[old.key] = new
            if summary_of(old.element).sets.keys() != summary_of(new.element).sets.keys():
                known.pop("setters", None)
            if "glossary" in known and not self.glossary.survives(old.element, new.element):
                del self.glossary
            self.graph.amend(old, new)
        return [*pairs, *((each, each) for each in others)]

    def _amend_groups(self, change: Change) -> list[tuple[Target, Target]] | None:
        """The glossary holds, since no name changes."""
        amended = self.evaluation.swap_groups(change)
        if amended is None:
            return None
        if amended.has_other_outcomes:
            self.origins.forget_outcomes()
        self.links.clear()
        changed = self.references.amend_properties(amended.touched)
        self.graph.follow_lists(each.name.lower() for each in changed)
        return None if self.references.is_past_limit else [(each, each) for each in changed]

    def has_outside_callers(self, target: Target) -> bool:
        """Other projects ask for targets that return something, and names travel in properties and metadata."""
        return target.name.lower() in self._passed_names

    @cached_property
    def _passed_names(self) -> frozenset[str]:
        return frozenset().union(*(passed_names(each) for document in self.own_documents for each in document.elements))
