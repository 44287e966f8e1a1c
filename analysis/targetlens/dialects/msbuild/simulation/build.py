"""What a whole build keeps: its trace, and one instance for each project and set of properties."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from enum import Enum
from functools import cached_property, lru_cache

from targetlens import limits
from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.dialects.msbuild.expressions.holes import known_part
from targetlens.dialects.msbuild.expressions.items import Item
from targetlens.dialects.msbuild.expressions.scope import Budget, ExpressionScope
from targetlens.dialects.msbuild.loading.evaluation import Evaluation
from targetlens.dialects.msbuild.loading.generated import in_real_files, is_generated
from targetlens.dialects.msbuild.loading.problems import BuildError
from targetlens.dialects.msbuild.loading.solutions import AS_TEXT, CONTENTS, EXTENSIONS, METAPROJECT
from targetlens.dialects.msbuild.loading.solutions.evaluation import SolutionEvaluation
from targetlens.dialects.msbuild.simulation.concealing import private_names, property_lists
from targetlens.dialects.msbuild.simulation.load_recording import record_load
from targetlens.dialects.msbuild.simulation.project_scope import ProjectScope
from targetlens.dialects.msbuild.simulation.reference_problems import reference_places
from targetlens.dialects.msbuild.simulation.state import ProjectState
from targetlens.dialects.msbuild.simulation.writes import Writes
from targetlens.model import Code, Diagnostic, Severity, StepStatus
from targetlens.model import trace as tracing
from targetlens.simulation.given import Private
from targetlens.syntax import Document, Element, Span
from targetlens.syntax.spans import as_written

# Most of what is pushed on the stack has already run, and makes no step.
_WORK_FOR_A_STEP = 10
_unescaped = lru_cache(maxsize=256)(unescape)


class TargetOutcome(Enum):
    SKIPPED = "skipped"
    OK = "ok"
    FAILED = "failed"


class TargetResult:
    """What is known of one target in one instance.

    `perhaps` is a hole if it may have finished. When such a target is reached again for certain, all that it brings in
    has run by then, at one visit or the other; but only if that held at every visit. So it keeps the names that each
    visit `brought_in`, and the holes for a condition and for a check of its outputs that were ever not known to pass.
    """

    __slots__ = (
        "brought_in",
        "condition_doubt",
        "doubtful_visits",
        "halts",
        "is_finished",
        "listed_as",
        "outcome",
        "outputs_doubt",
        "perhaps",
        "returned",
    )

    def __init__(self) -> None:
        self.outcome: TargetOutcome | None = None
        self.is_finished = self.halts = False
        self.returned: Sequence[Item] = ()
        self.listed_as: set[str] = set()
        self.perhaps = self.condition_doubt = self.outputs_doubt = ""
        self.brought_in: set[str] | None = None
        self.doubtful_visits = 0


class ProjectInstance:
    def __init__(self, evaluation: Evaluation, build: Build) -> None:
        self.evaluation = evaluation
        self.results: dict[str, TargetResult] = {}
        self.running: set[str] = set()
        path = evaluation.entry.path
        # It only puts the dependencies of a solution's project first, and has no steps.
        self.is_wrapper = is_generated(evaluation.entry) and not isinstance(evaluation, SolutionEvaluation)
        if is_generated(evaluation.entry):
            path = path.removesuffix(METAPROJECT) if self.is_wrapper else as_written(evaluation.entry.span(0, 0)).path
        # The solution's contents would repeat all its projects in every step.
        given = {
            name: "…" if isinstance(value, Private) or name == CONTENTS else unescape(known_part(value, "…"))
            for name, value in evaluation.reading.properties.items()
            if not isinstance(name, Private)
        }
        scope = ProjectScope(build.trace, evaluation, path, given)
        recorder = record_load(build.trace, scope) if build.trace.is_detailed else None
        self.traced = recorder.project if recorder else scope
        self.state = ProjectState(dict(evaluation.properties), evaluation.items, recorder)
        self.build = build
        build.writes.add_output_folders(evaluation.properties, evaluation.disk)

    def result(self, key: str) -> TargetResult:
        if key not in self.results:
            self.results[key] = TargetResult()
        return self.results[key]

    def scope(self, element: Element, state: ProjectState | None = None) -> ExpressionScope:
        """For the expressions of an element, on the instance's own state or a copy."""
        state, writes = state or self.state, self.build.writes
        file = self.evaluation.files[element.document]
        unsettled = writes.for_library if file.is_library else writes.for_user
        return ExpressionScope(
            state.properties, self.evaluation.disk, file, self.build.budget, state.items, None, unsettled
        )

    @cached_property
    def private_names_of_items(self) -> Mapping[str, bool]:
        return private_names(property_lists(self.evaluation), self.conceals)

    @cached_property
    def reference_places(self) -> dict[str, Span]:
        return reference_places(self.evaluation)

    def conceals(self, source: str) -> bool:
        """Whether what the text expands to must be kept out of messages."""
        return "(" in source and self.evaluation.reads_environment(source)

    def excuses(self, problem: BuildError, doubt: str) -> bool:
        """Whether a problem may not be real: it may not be reached, or may come from files that could not be read."""
        if problem.is_limit:
            return False
        return bool(doubt) or (problem.diagnostic.depends_on_importer and not self.evaluation.is_complete)


class Build:
    def __init__(self, evaluation: Evaluation, trace: tracing.Trace, on_reading: Callable[[str], None]) -> None:
        self.trace = trace
        self.writes = Writes(evaluation.disk, evaluation.toolset, trace)
        self.budget = Budget()
        # How many targets have finished.
        self.progress = 0
        self._work = 0
        # Whether a target of a detailed trace has returned something of the environment's.
        self.has_private_results = False
        self.first = ProjectInstance(evaluation, self)
        self._on_reading = on_reading
        self._files_read = {evaluation.sources.key(self.first.traced.project)}
        self._evaluations = {self._key(self.first.traced.project, evaluation.reading.properties): evaluation}
        self._instances = {evaluation: self.first}
        self._wrappers: dict[str, Document] = {}
        self._note_wrappers(evaluation)

    def report(self, error: Diagnostic, instance: ProjectInstance) -> None:
        cause = self.trace.current if self.trace.is_detailed else None
        self.trace.add(tracing.Failed(cause, cause.scope if cause else instance.traced, in_real_files(error)))

    def list_step(self, request: tracing.TargetRequested, status: StepStatus, detail: str) -> tracing.TargetEntered:
        try:
            return self.trace.add(tracing.TargetEntered(request, status, detail))
        except limits.LimitError:
            raise self._too_many_steps(request.span) from None

    def spend(self, work: int, element: Element) -> None:
        self._work += work
        if self._work > _WORK_FOR_A_STEP * self.trace.most_steps:
            raise self._too_many_steps(element.name_span)

    def instance(
        self, path: str, properties: Mapping[str, str], caller: Element, names: Sequence[str]
    ) -> ProjectInstance:
        """To be asked for the names. Raises `OSError` if the file cannot be read."""
        evaluation = self.evaluation(path, properties, caller)
        if isinstance(evaluation, SolutionEvaluation) and evaluation not in self._instances:
            # MSBuild generates it once, so the first request decides which other names it passes on.
            evaluation = self._evaluations[self._key(path, properties)] = evaluation.for_request(names)
            self._note_wrappers(evaluation)
        if evaluation not in self._instances:
            self._instances[evaluation] = ProjectInstance(evaluation, self)
        return self._instances[evaluation]

    def evaluation(self, path: str, properties: Mapping[str, str], caller: Element) -> Evaluation:
        """Loaded once for each set of properties. Raises `OSError` if the file cannot be read."""
        key, wrapper = self._key(path, properties), self._wrappers.get(path)
        known = self._evaluations.get(key)
        if known is None or (wrapper and known.entry.text != wrapper.text):
            if len(self._evaluations) > limits.CALLS:
                raise limit_problem(f"The plan has more than {limits.CALLS:,} builds of projects.", caller.name_span)
            try:
                known = self._evaluations[key] = self._load(path, properties, wrapper)
            except limits.LimitError as error:
                raise limit_problem(f"The project is not read: {error}.", caller.name_span) from None
            self.spend(_WORK_FOR_A_STEP + len(known.log) + len(known.definitions), caller)
        return known

    def _load(self, path: str, properties: Mapping[str, str], wrapper: Document | None) -> Evaluation:
        first = self.first.evaluation
        sources, policy, reading = first.sources, first.entry.policy, first.reading._replace(properties=properties)
        is_solution = path.lower().endswith(EXTENSIONS)
        entry = wrapper or sources.document(path, AS_TEXT if is_solution else policy)
        if wrapper is None and sources.key(path) not in self._files_read:
            self._files_read.add(sources.key(path))
            self.trace.most_steps += int(limits.PLAN_STEPS * limits.SHARE_OF_A_PROJECT)
            self.budget.extend(limits.SHARE_OF_A_PROJECT)
            self._on_reading(path)
        if not is_solution:
            # What is generated for a solution is made anew for each plan.
            if wrapper:
                return Evaluation(entry, sources, reading, self.budget)
            return first.load_related(entry, properties, self.budget)
        from targetlens.dialects.msbuild.loading.solutions.reading import read_solution

        return SolutionEvaluation(read_solution(entry, sources), sources, reading, policy)

    def _note_wrappers(self, evaluation: Evaluation) -> None:
        if isinstance(evaluation, SolutionEvaluation) and self.trace.follows_projects:
            self._wrappers.update((each.path, each) for each in evaluation.metaproject.wrappers())

    def _key(self, path: str, properties: Mapping[str, str]) -> tuple[str, frozenset[tuple[str, str]]]:
        pairs = {name.lower(): _unescaped(value) for name, value in properties.items()}
        return self.first.evaluation.sources.key(path), frozenset(pairs.items())

    def _too_many_steps(self, span: Span) -> BuildError:
        return limit_problem(f"The plan has more than {self.trace.most_steps:,} steps.", span)


def limit_problem(message: str, span: Span) -> BuildError:
    return BuildError(Diagnostic(span, Severity.ERROR, Code.LIMIT, message))
