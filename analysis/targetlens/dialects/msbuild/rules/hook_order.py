"""`BeforeTargets` with `AfterTargets`. They are two triggers, and the first to fire runs the hook."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.msbuild.loading.evaluation import TargetDefinition
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.model import Code, Diagnostic, Related, Role
from targetlens.model.checks import BuildCheck
from targetlens.rules.context import Context


def find(outer: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    for context in outer.builds[:2]:
        project = context.project
        for hook in project.index.own_targets.values():
            if hook.element.get("BeforeTargets") and hook.element.get("AfterTargets") and not project.load_error():
                yield from _problems(context, hook)


def _problems(context: Context[MSBuildProject], hook: TargetDefinition) -> Iterator[Diagnostic]:
    project = context.project
    anchors = [
        each for each in project.index.references.held_by(hook) if each.is_literal and project.find(str(each.name))
    ]
    afters = {str(each.name).lower(): each for each in anchors if each.role is Role.AFTER}
    befores = {str(each.name).lower(): each for each in anchors if each.role is Role.BEFORE}
    by_default: set[str] = set()
    for request in ([], *([key] for key in befores)) if afters and befores else ():
        # Hardly anybody asks by name for a step of the SDK's that the default build takes.
        if by_default.intersection(request) and request[0] not in project.index.own_targets:
            continue
        steps = context.trace(request).steps()
        by_default = by_default or {step.name.lower() for step in steps.values()}
        order = [step.name.lower() for step in steps.values() if step.name.lower() != hook.key or step.status != "skip"]
        if hook.key not in order or not afters.keys().isdisjoint(order[: order.index(hook.key)]):
            continue
        rest = order[order.index(hook.key) :]
        before = next((befores[key] for key in rest if key in befores), None)
        after = next((afters[key] for key in rest if key in afters), None)
        if before and after:
            message = (
                f"'{hook.name}' runs before '{after.name}' and not again, because '{before.name}' comes first. "
                "BeforeTargets and AfterTargets do not order a target: whichever is reached first runs it. "
                f"To wait for '{after.name}', name it in DependsOnTargets."
            )
            yield Diagnostic.of(Code.SURPRISING_HOOK, after.span, message, [Related(before.span, "This runs it first")])
            return


CHECK = BuildCheck(find)
