"""A loaded MSBuild project or solution, as the resolver and the features see it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, cast

from targetlens.dialects.msbuild.data.names import known_targets
from targetlens.dialects.msbuild.editor.comments import description_of
from targetlens.dialects.msbuild.expressions.holes import HOLE
from targetlens.dialects.msbuild.loading.evaluation import Evaluation
from targetlens.dialects.msbuild.loading.generated import is_generated
from targetlens.dialects.msbuild.loading.solutions.evaluation import SolutionEvaluation
from targetlens.dialects.msbuild.loading.solutions.metaproject import path_properties
from targetlens.dialects.msbuild.loading.solutions.solution import Member
from targetlens.limits import LimitError
from targetlens.model import (
    Code,
    Diagnostic,
    Reference,
    Target,
)
from targetlens.model.dialect import Dialect
from targetlens.model.project import Project
from targetlens.model.trace import TargetRequested, Trace
from targetlens.simulation.given import given_in
from targetlens.syntax import Change, Element
from targetlens.syntax.spans import as_written

if TYPE_CHECKING:
    from targetlens.dialects.msbuild.editor.index import ProjectIndex
    from targetlens.model.editor import Editor

_OF_VISUAL_STUDIO = r"(?i)VCTargetsPath|VSToolsPath|VsInstallRoot|Visual ?Studio|MSBuildExtensionsPath"
_PURPOSES = {
    "build": "Builds {}.",
    "rebuild": "Cleans and builds {}.",
    "clean": "Deletes the outputs of {}.",
    "publish": "Publishes {}.",
}


class MSBuildProject(Project):
    def __init__(self, dialect: Dialect, evaluation: Evaluation, outer: MSBuildProject | None = None) -> None:
        super().__init__(dialect, evaluation.entry, evaluation.sources)
        self.outer = outer
        self.evaluation = evaluation
        self.documents = evaluation.documents
        self.targets = cast("dict[str, Target]", evaluation.targets)
        self.defaults = [name for name in evaluation.defaults if HOLE not in name]
        self.problems = evaluation.problems
        self.is_complete = evaluation.is_complete

    @cached_property
    def index(self) -> ProjectIndex:
        from targetlens.dialects.msbuild.editor.index import ProjectIndex

        return ProjectIndex(self, self.evaluation)

    @property
    def has_own_graph(self) -> bool:
        return self.index.has_own_graph

    @property
    def has_own_calls(self) -> bool:
        return self.index.has_own_calls

    def key(self, name: str) -> str:
        return name.lower()

    def load_error(self) -> Diagnostic | None:
        return self.evaluation.load_error()

    def _new_editor(self) -> Editor:
        from targetlens.dialects.msbuild.editor.editor import MSBuildEditor

        return MSBuildEditor(self.index, self.is_fragment)

    def simulate(self, request: Sequence[str] | None, trace: Trace) -> Trace:
        from targetlens.dialects.msbuild.simulation import simulate

        simulate(self.evaluation, request, trace, self.on_reading)
        return trace

    def amend(self, change: Change) -> Sequence[tuple[Target, Target]] | None:
        return self.index.amend(change)

    # What kind of project it is

    @cached_property
    def is_sdk_style(self) -> bool:
        elements = (each.element for each in self.evaluation.imports)
        return any(each.name == "Sdk" or "Sdk" in each.attributes for each in elements if not self._is_in_library(each))

    @cached_property
    def needs_visual_studio(self) -> bool:
        lacking = (problem.span.text for problem in self.problems if problem.code == Code.UNRESOLVED_IMPORT)
        return bool(self.evaluation.toolset.folder or self.entry.path.lower().endswith(".vcxproj")) and any(
            re.search(_OF_VISUAL_STUDIO, source) for source in lacking
        )

    @cached_property
    def visual_studio_tools(self) -> str | None:
        """The folder of the `MSBuild.exe` whose files were read."""
        found = self.evaluation.toolset.visual_studio
        return found.tools if found else None

    @property
    def dotnet_root(self) -> str | None:
        return self.evaluation.toolset.root

    @cached_property
    def is_fragment(self) -> bool:
        return self.dialect.is_fragment(self.entry, self.sources.name_of(self.entry.path).lower())

    def _is_in_library(self, element: Element) -> bool:
        return self.evaluation.files[element.document].is_library

    @cached_property
    def _library_verdicts(self) -> dict[str, bool]:
        return {file.path: file.is_library for file in self.evaluation.files.values()}

    def is_library(self, path: str) -> bool:
        known = self._library_verdicts
        if path not in known:
            known[path] = self.evaluation.toolset.is_library(path)
        return known[path]

    @cached_property
    def inner(self) -> list[MSBuildProject]:
        # A widened build takes the imports of every framework, so one shows all the names.
        frameworks = () if self.outer else self.evaluation.frameworks[: 1 if self.evaluation.is_widened else None]
        given = ({"TargetFramework": given_in("TargetFrameworks", each)} for each in frameworks)
        return [MSBuildProject(self.dialect, self.evaluation.with_properties(each), self) for each in given]

    def inner_builds(self) -> Sequence[Project]:
        return self.inner

    def with_optional_files(self) -> Project | None:
        builds = [each.evaluation for each in (self, *self.inner)]
        read = {document.path.lower() for each in builds for document in each.documents}
        if all(each.possible_imports <= read for each in builds):
            return None
        return MSBuildProject(self.dialect, self.evaluation.widened())

    # Targets

    def references(self, holder: Target | None) -> Sequence[Reference]:
        return self.index.references.held_by(holder)

    def description(self, target: Target) -> str:
        written = description_of(target.element)
        if not self._is_in_library(target.element):
            return written
        # The SDK's comments are for its authors, and some advise redefining AfterBuild, which has no effect.
        return known_targets().get(target.name, written)

    def overridden(self) -> Iterable[Target]:
        definitions, targets = self.evaluation.definitions, self.targets
        return (
            [each for each in definitions if targets[each.key] is not each] if len(definitions) > len(targets) else ()
        )

    def only_asks(self, call: TargetRequested) -> bool:
        definition = call.scope.definition(call.name) if call.name.lstrip("_").lower().startswith("get") else None
        return call.depth > 0 and definition is not None and self.is_library(definition.path)

    def note_on(self, request: Sequence[str]) -> str:
        command = next(
            (name for each in request if (name := each.rpartition(":")[2].lower()) in ("publish", "pack")), None
        )
        if command is None or "configuration" in map(str.lower, self.evaluation.reading.properties):
            return ""
        note = f"'dotnet {command}' would default to Release. To plan that, pass -D Configuration=Release."
        return note if self.is_sdk_style else ""

    def has_outside_callers(self, target: Target) -> bool:
        return self.index.has_outside_callers(target)


class SolutionProject(MSBuildProject):
    """Its targets are those that MSBuild generates, placed on the solution's lines. `entry` is plain text."""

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

    def members(self) -> Mapping[str, Mapping[str, str]]:
        common = path_properties(self.solution)
        chosen = {each.path: each.assignments[self.configuration.key].configuration for each in self.built}
        return {
            path: {"Configuration": name, "Platform": platform, **common} for path, (name, platform) in chosen.items()
        }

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

    @cached_property
    def visual_studio_tools(self) -> str | None:
        members = filter(None, map(self._member_project, self.built))
        return next(filter(None, (each.visual_studio_tools for each in members)), None)

    def _member_project(self, member: Member) -> MSBuildProject | None:
        try:
            document = self.sources.document(member.path, self.evaluation.entry.policy)
        except (OSError, LimitError):
            return None
        return MSBuildProject(self.dialect, Evaluation(document, self.sources, self.evaluation.reading))
