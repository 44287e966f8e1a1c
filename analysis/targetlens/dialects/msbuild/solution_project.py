"""A loaded solution. Its targets are those of the project that MSBuild makes of it, placed on the solution's lines."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from targetlens.dialects.msbuild.loading.evaluation import Evaluation
from targetlens.dialects.msbuild.loading.generated import as_written, is_generated
from targetlens.dialects.msbuild.loading.solutions.evaluation import SolutionEvaluation
from targetlens.dialects.msbuild.loading.solutions.solution import Member
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.limits import LimitError
from targetlens.model import Reference, Target
from targetlens.model.dialect import Dialect
from targetlens.model.project import Project
from targetlens.model.trace import Trace
from targetlens.syntax import Change

if TYPE_CHECKING:
    from targetlens.model.editor import Editor

_PURPOSES = {
    "build": "Builds {}.",
    "rebuild": "Cleans and builds {}.",
    "clean": "Deletes the outputs of {}.",
    "publish": "Publishes {}.",
}


class SolutionProject(MSBuildProject):
    """`entry` is the solution or filter, as plain text. `solution` has the projects and their places."""

    def __init__(self, dialect: Dialect, evaluation: SolutionEvaluation) -> None:
        self.solution = solution = evaluation.solution
        self.configuration = evaluation.metaproject.chosen
        # The members that this configuration builds, in order.
        self.built = evaluation.metaproject.built
        self._whole = evaluation
        super().__init__(dialect, evaluation)
        self.entry = solution.entry
        self.documents = [*dict.fromkeys((solution.entry, solution.document)), *evaluation.documents[1:]]

    def _new_editor(self) -> Editor:
        from targetlens.dialects.msbuild.editor.solution_editor import SolutionEditor

        return SolutionEditor(self.index, self.solution)

    def simulate(self, request: Sequence[str] | None, trace: Trace) -> Trace:
        from targetlens.dialects.msbuild.simulation import simulate

        simulate(self._whole.for_request(request or ()), request, trace, self.on_reading)
        return trace

    def amend(self, change: Change) -> None:
        """Loading again costs little."""

    def with_optional_files(self) -> Project | None:
        return None

    def references(self, holder: Target | None) -> Sequence[Reference]:
        """The names that generated targets ask of projects are written nowhere."""
        if holder is not None and is_generated(holder.element.document):
            return ()
        return [each._replace(span=as_written(each.span)) for each in super().references(holder)]

    def overridden(self) -> Iterable[Target]:
        return [each for each in super().overridden() if not is_generated(each.element.document)]

    def description(self, target: Target) -> str:
        if not is_generated(target.element.document):
            return super().description(target)
        key = target.name.lower()
        if key in _PURPOSES:
            return _PURPOSES[key].format("all projects")
        member = self._by_target.get(key)
        return _PURPOSES["build"].format(self.sources.name_of(member.path)) if member else ""

    def has_outside_callers(self, target: Target) -> bool:
        return is_generated(target.element.document) or super().has_outside_callers(target)

    @cached_property
    def _by_target(self) -> dict[str, Member]:
        return {each.target_name.lower(): each for each in self.built}

    # What kind of tool it needs

    @cached_property
    def is_sdk_style(self) -> bool:
        return any(each.is_sdk_style for each in map(self._member_project, self.built) if each)

    @cached_property
    def needs_visual_studio(self) -> bool:
        return any(each.needs_visual_studio for each in map(self._member_project, self.built) if each)

    def _member_project(self, member: Member) -> MSBuildProject | None:
        try:
            document = self.sources.document(member.path, self.evaluation.entry.policy)
        except (OSError, LimitError):
            return None
        return MSBuildProject(self.dialect, Evaluation(document, self.sources, self.evaluation.reading))
