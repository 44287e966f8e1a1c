"""How severe a missing target and a cycle are in Ant."""

from __future__ import annotations

from collections.abc import Sequence

from targetlens.dialects.ant.project import AntProject
from targetlens.model import Reference, Role, Severity
from targetlens.rules.context import Context


def judge_missing(context: Context[AntProject], reference: Reference) -> Severity | None:
    record = context.project.record
    is_called = reference.role is Role.CALLS
    # A call loads the file again, by which time its imports may lead elsewhere.
    may_appear = record.may_gain_targets or (is_called and record.has_variable_imports)
    return Severity.WARNING if may_appear and reference.if_missing is Severity.ERROR else reference.if_missing


def judge_cycle(_: Context[AntProject], loop: Sequence[Reference]) -> tuple[Severity, str] | None:
    calls = [each for each in loop if each.role is Role.CALLS]
    if not calls:
        return Severity.ERROR, ""
    severity = Severity.ERROR if all(each.if_missing is Severity.ERROR for each in calls) else Severity.WARNING
    return severity, "Ant refuses a call of the target that holds it, or of one that depends on that target."
