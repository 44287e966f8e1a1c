"""What would run, in order."""

from __future__ import annotations

from collections.abc import Sequence

from targetlens.model import Step
from targetlens.model.project import Project
from targetlens.model.trace import TargetEntered, Trace
from targetlens.reports import Record, ShowPath
from targetlens.reports.records import error_record, step_record

SURENESS = {"run": 0, "maybe": 1, "up-to-date": 2, "skip": 3}


def plan_report(
    project: Project, request: Sequence[str], show_path: ShowPath, with_tasks: bool = False, trace: Trace | None = None
) -> Record:
    trace = project.simulate(request, Trace(is_detailed=with_tasks)) if trace is None else trace
    steps = {entered: step_record(project, step, show_path) for entered, step in trace.steps().items()}
    report: Record = {"steps": list(steps.values()), "error": error_record(trace.error, show_path)}
    if note := project.note_on(request):
        report["note"] = note
    if with_tasks:
        from targetlens.features.values.tasks import tasks_of
        from targetlens.reports.tasks import task_record

        tasks: dict[TargetEntered | None, list[Record]] = {}
        for task in list(tasks_of(trace)):
            tasks.setdefault(task.step, []).append(task_record(project, task, show_path))
        for entered, step in steps.items():
            step["tasks"] = tasks.get(entered, [])
        report |= {"loadingTasks": tasks.get(None, []), "cutShort": trace.cut_short or None}
    return report


def deciding_steps(project: Project, steps: Sequence[Step]) -> dict[str, int]:
    """For each key of a target of this file's builds, the index of the step that comes nearest to running it."""
    ranks: dict[str, tuple[int, bool, int]] = {}
    for index, step in enumerate(steps):
        if step.project == project.entry.path:
            key = project.key(step.name)
            # An inner build may have another definition under the same name.
            is_namesake = key in project.targets and project.targets[key].name_span.path != step.span.path
            rank = SURENESS[step.status], is_namesake, index
            ranks[key] = min(rank, ranks.get(key, rank))
    return {key: index for key, (_, _, index) in ranks.items()}
