"""Makes a plan by stepping through a build as MSBuild's engine would, without running any task.

`request` holds the stack of targets, `target` carries one out, `groups`, `tasks` and `calls` do its children, and
`build` has what they share. Wherever a `doubt` is passed, it is empty if the work is certain to happen, and otherwise
the hole that it depends on. Work in doubt makes `maybe` steps, blurs what it changes, and never fails.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from targetlens.dialects.msbuild.loading.evaluation import Evaluation
from targetlens.dialects.msbuild.loading.problems import BuildError
from targetlens.dialects.msbuild.simulation.build import Build
from targetlens.dialects.msbuild.simulation.request import BuildRequest
from targetlens.model.trace import Trace
from targetlens.simulation import trampoline


def simulate(
    evaluation: Evaluation,
    request: Sequence[str] | None,
    trace: Trace,
    on_reading: Callable[[str], None] = lambda path: None,
) -> None:
    first_spellings = {name.lower(): name for name in reversed(request or ())}
    names = [first_spellings[key] for key in dict.fromkeys(map(str.lower, request or ()))]
    is_restoring = list(first_spellings) == ["restore"]
    if is_restoring:
        evaluation = evaluation.with_properties({"MSBuildIsRestoring": "True"})
    build = Build(evaluation, trace, on_reading)
    if error := evaluation.load_error(ignores_missing_imports=is_restoring):
        build.report(error, build.first)
    elif request is not None:
        try:
            trampoline.run(BuildRequest(build, build.first).serve(names))
        except BuildError as problem:
            build.report(problem.diagnostic, build.first)
