"""Ant's checks."""

from targetlens.dialects.ant.rules import (
    early_globs,
    early_reads,
    false_switches,
    ignored_assignments,
    macro_use,
    misplaced_element,
    missing_files,
    names,
    odd_values,
    target_shape,
    task_shape,
    unclosed_expansion,
    unknown_task,
    unread_environment,
    value_for_name,
    verdicts,
)
from targetlens.model.checks import Rules
from targetlens.rules import boolean_typos, plan_failures, repeated_lines, repeated_parts
from targetlens.rules.names import undefined_ids
from targetlens.rules.order import empty_guards

RULES = Rules(
    [
        target_shape.CHECK,
        unclosed_expansion.CHECK,
        macro_use.CHECK,
        early_globs.CHECK,
        misplaced_element.CHECK,
        unknown_task.CHECK,
        missing_files.CHECK,
        boolean_typos.CHECK,
        repeated_parts.CHECK,
        *repeated_lines.CHECKS,
        unread_environment.CHECK,
        undefined_ids.check(names.NAMING, names.TYPOS),
        early_reads.CHECK,
        *ignored_assignments.CHECKS,
        false_switches.CHECK,
        empty_guards.CHECK,
        task_shape.CHECK,
        odd_values.CHECK,
        plan_failures.CHECK,
        names.TYPOS.check,
        names.SIGILS.check,
        value_for_name.CHECK,
    ],
    verdicts.judge_missing,
    verdicts.judge_cycle,
    misspelled=names.TYPOS.misspelled,
)
