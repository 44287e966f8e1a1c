"""Loads the project that stands for a solution."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from targetlens.dialects.msbuild.loading.evaluation import Evaluation
from targetlens.dialects.msbuild.loading.generated import in_real_files
from targetlens.dialects.msbuild.loading.sdk import toolset_for
from targetlens.dialects.msbuild.loading.solutions.metaproject import Metaproject
from targetlens.dialects.msbuild.loading.solutions.solution import Configuration, Solution
from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.dialect import Sources
from targetlens.settings import Reading
from targetlens.syntax import XmlPolicy


class SolutionEvaluation(Evaluation):
    """Its `entry` is generated. `policy` is the one for projects, and `others` are as for `Metaproject`."""

    def __init__(
        self, solution: Solution, sources: Sources, reading: Reading, policy: XmlPolicy, others: Sequence[str] = ()
    ) -> None:
        self.solution = solution
        self.others = others
        given = {name.lower(): value for name, value in reading.properties.items()}
        default = solution.default_configuration
        chosen = Configuration(given.get("configuration", default.name), given.get("platform", default.platform))
        toolset = toolset_for(
            sources, sources.folder_of(solution.document.path), reading.options.get("msbuild.dotnetRoot")
        )
        # An import may choose another configuration, and that decides which targets there are.
        for _ in range(2):
            self.metaproject = Metaproject(solution, sources, policy, chosen, others, bool(toolset.folder))
            super().__init__(self.metaproject.document, sources, reading)
            name, platform = self.value("Configuration"), self.value("Platform")
            if not (isinstance(name, str) and isinstance(platform, str)) or (name, platform) == chosen:
                break
            chosen = Configuration(name, platform)
        self._own_problems = [*solution.problems, *self._unknown_dependencies()]
        self.problems = [*self._own_problems, *solution.outdated, *map(in_real_files, self.problems)]

    def _unknown_dependencies(self) -> list[Diagnostic]:
        message = "The solution has no project with this GUID, so MSBuild rejects it. Remove the dependency."
        built = set(self.metaproject.built)
        return [
            Diagnostic(
                each.span, Severity.ERROR if member in built else Severity.WARNING, Code.INVALID_SOLUTION, message
            )
            for member in self.solution.members
            for each in member.dependencies
            if each.member is None
        ]

    def load_error(self, ignores_missing_imports: bool = False) -> Diagnostic | None:
        own = next((each for each in self._own_problems if each.severity is Severity.ERROR), None)
        outdated = next((each._replace(severity=Severity.ERROR) for each in self.solution.outdated), None)
        error = own or outdated or super().load_error(ignores_missing_imports)
        return error and in_real_files(error)

    def with_properties(self, properties: Mapping[str, str]) -> SolutionEvaluation:
        reading = self.reading.with_properties(properties)
        return SolutionEvaluation(self.solution, self.sources, reading, self.entry.policy, self.others)

    def for_request(self, names: Sequence[str]) -> SolutionEvaluation:
        """MSBuild makes a target for each requested name that the solution lacks, which passes it on."""
        last_parts = (name.partition(":")[2] or name for name in names if name.lower() not in self.targets)
        others = {name.lower(): name for name in last_parts if name.lower() not in self.targets}
        if not others:
            return self
        return SolutionEvaluation(self.solution, self.sources, self.reading, self.entry.policy, [*others.values()])
