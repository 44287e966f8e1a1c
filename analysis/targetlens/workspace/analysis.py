"""A loaded project with all that has been worked out about it."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple, Self

from targetlens.model import Plan, Severity, Target
from targetlens.model.project import Project
from targetlens.rules.context import Context
from targetlens.rules.runner import Runner
from targetlens.syntax import Change, Document, Span
from targetlens.workspace.files import Files


class Analysis(Context[Project]):
    def __init__(self, project: Project, files: Files, outer: Self | None = None) -> None:
        super().__init__(project, outer)
        # Grows with each edit that was taken up.
        self.revision = 0
        self._files = files
        self._default_plan: Plan | None = None

    def _related(self, project: Project, outer: Self | None) -> Self:
        return type(self)(project, self._files, outer)

    @cached_property
    def checks(self) -> Runner:
        return Runner(self)

    def _forget(self, change: Change, changes_values: bool) -> None:
        super()._forget(change, changes_values)
        self.revision += 1
        self._default_plan = None
        if changes_values:
            vars(self).pop("_linked_files", None)
        if "checks" in vars(self):
            self.checks.forget(change, changes_values)

    @cached_property
    def optional_documents(self) -> set[Document]:
        """The user's own that only other configurations read."""
        return set(self.own_documents).difference(*(build.project.documents for build in self.builds))

    @cached_property
    def documents(self) -> dict[str, Document]:
        """Of all its builds, by identity."""
        every = [document for build in self.all_builds for document in build.project.documents]
        return {self._files.identity(document.path): document for document in reversed(every)}

    @cached_property
    def own_documents(self) -> list[Document]:
        """The user's own, of all its builds."""
        every = dict.fromkeys(document for build in self.all_builds for document in build.project.documents)
        return [document for document in every if not self.project.is_library(document.path)]

    @cached_property
    def library_paths(self) -> tuple[str, ...]:
        every = dict.fromkeys(document.path for build in self.all_builds for document in build.project.documents)
        return tuple(filter(self.project.is_library, every))

    def calling_builds(self) -> list[Self]:
        """Those of `all_builds` in which the user's files may call a target."""
        return [each for each in self.all_builds if "resolver" in vars(each) or each.project.has_own_calls]

    def called_files(self) -> set[str]:
        """Other build files that the user's own files name, with or without a target."""
        named = {each.project for build in self.calling_builds() for each in build.resolver.foreign() if each.project}
        return named | self._linked_files

    @cached_property
    def _linked_files(self) -> set[str]:
        return {path for path, _ in self._links()}

    def _links(self) -> list[tuple[str, Span]]:
        read = {each.path for each in self.documents.values()}
        widest = (self.widened or self).project
        readers = ((widest if each in self.optional_documents else self.project, each) for each in self.own_documents)
        links = (link for project, each in readers for link in project.editor.links(each))
        return [(path, link.span) for link in links for path in link.paths if path not in read]

    def files_given(self, property_name: str) -> set[str]:
        """Those of `called_files` whose builds get a property from this one."""
        named = [(each.project, each.span) for build in self.calling_builds() for each in build.resolver.foreign()]
        calls = ((path, span.document.element_at(span.start)) for path, span in (*named, *self._links()))
        return {path for path, call in calls if path and call and self.project.editor.passes(call, property_name)}

    @property
    def stands_alone(self) -> bool:
        """Whether it needs nothing from an importer."""
        problems = (*self.project.problems, *self.checks.in_elements(self.project.entry))
        needs = [each.severity for each in problems if each.depends_on_importer]
        needs += [each.if_missing for each in self.resolver.unresolved() if each.if_missing]
        return all(severity > Severity.WARNING for severity in needs)

    def default_plan(self) -> Plan:
        if self._default_plan is None:
            self._default_plan = self.project.plan([])
        return self._default_plan

    def definitions_in(self, document: Document) -> list[Target]:
        """Under all their names, those that are in force first."""
        every = (*self.project.targets.values(), *self.project.overridden())
        return [each for each in every if each.element.block.document is document]


class View(NamedTuple):
    """A file as one project reads it. An orphan is a fragment that no entry is seen to import."""

    analysis: Analysis
    document: Document
    is_orphan: bool = False
    # More projects read the file than were loaded.
    is_one_of_many: bool = False

    @property
    def is_optional(self) -> bool:
        """Whether only other configurations of the project read the file."""
        return self.document in self.analysis.optional_documents

    @property
    def project(self) -> Project:
        """For an optional file it is the widened one, which must not be planned or run."""
        return (self.builds[0] if self.is_optional else self.analysis).project

    @property
    def builds(self) -> list[Analysis]:
        """Those of the project's builds that read the file."""
        builds = self.analysis.all_builds if self.is_optional else self.analysis.builds
        return [build for build in builds if self.document in build.project.documents]
