"""The tasks that the interpreter hands on, since they come back to it. Each is imported when a build first needs it."""

from __future__ import annotations

from targetlens.dialects.ant.loading.tasks import Task
from targetlens.dialects.ant.simulation import effects, loading
from targetlens.dialects.ant.simulation.build import Build, BuildError
from targetlens.model import Code
from targetlens.simulation.trampoline import Routine


def start(build: Build, task: Task, may_be_built_in: bool) -> Routine[None] | None:
    if may_be_built_in:
        if task.name in ("import", "include", "bindtargets"):
            return loading.top_level_only(build, task)
        if task.name in ("ant", "antcall", "subant"):
            from targetlens.dialects.ant.simulation import calls

            if misnamed := calls.misnamed_param(task):
                raise BuildError(misnamed[0].span(), Code.INVALID_ELEMENT, misnamed[1])
            return calls.start(build, task)
        if effects.is_built_in(task):
            effects.pass_over(build, task)
            return None
    from targetlens.dialects.ant.simulation import contrib

    return contrib.start(build, task)
