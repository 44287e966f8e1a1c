"""How severe NAnt's missing targets and cycles are."""

from __future__ import annotations

from collections.abc import Sequence

from targetlens.dialects.nant.loading.outline import is_unconditional
from targetlens.dialects.nant.project import NAntProject
from targetlens.model import Reference, Role, Severity
from targetlens.rules.context import Context


def judge_missing(context: Context[NAntProject], reference: Reference) -> Severity | None:
    loaded = context.project.loaded
    is_dormant = reference.name in loaded.survey.dormant_targets
    if reference.if_missing is None or (is_dormant and reference.role is Role.CALLS):
        return None
    if loaded.may_be_included:
        return Severity.HINT
    return Severity.WARNING if is_dormant or loaded.survey.has_unread_includes else reference.if_missing


def judge_cycle(context: Context[NAntProject], loop: Sequence[Reference]) -> tuple[Severity, str] | None:
    project = context.project
    is_through_wild = any(isinstance(each.name, str) and each.name not in project.targets for each in loop)
    if is_through_wild and not project.is_complete:
        return None
    severity = Severity.ERROR if all(each.is_literal for each in loop) else Severity.WARNING
    if loop[-1].role is Role.CALLS:
        is_certain = _is_certain_call(loop[-1], is_swallowable=len(loop) > 1)
        note = "NAnt refuses a call of the target that it stands directly in, or of one that depends on that."
        return severity if is_certain else Severity.WARNING, note
    if is_through_wild:
        return severity, "An unknown name stands for the wild target, with its dependencies."
    return severity, "NAnt checks the whole graph, so this stops every target."


def _is_certain_call(call: Reference, is_swallowable: bool) -> bool:
    element = call.span.document.element_at(call.span.start)
    if element is None or (is_swallowable and "failonerror" in element.attributes):
        return False
    return is_unconditional(element) and is_unconditional(element.top)
