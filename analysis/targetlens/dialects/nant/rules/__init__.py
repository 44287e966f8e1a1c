"""NAnt's checks."""

from targetlens.dialects.nant.rules import (
    attribute_values,
    elements,
    has_executed,
    missing_files,
    names,
    odd_values,
    order,
    quoting,
    undefined_properties,
    unknown_tasks,
    verdicts,
)
from targetlens.model.checks import Rules
from targetlens.rules import boolean_typos, plan_failures, repeated_lines, repeated_parts
from targetlens.rules.names import undefined_ids
from targetlens.rules.order import empty_guards

RULES = Rules(
    [
        unknown_tasks.CHECK,
        elements.CHECK,
        attribute_values.CHECK,
        undefined_properties.CHECK,
        has_executed.CHECK,
        missing_files.CHECK,
        boolean_typos.CHECK,
        repeated_parts.CHECK,
        *repeated_lines.CHECKS,
        odd_values.CHECK,
        undefined_ids.check(names.NAMING, names.TYPOS),
        order.EARLY_READS,
        order.SUB_BUILDS,
        order.FALSE_SWITCHES,
        order.IGNORED_ASSIGNMENTS,
        empty_guards.CHECK,
        names.TYPOS.check,
        names.SIGILS.check,
        *quoting.CHECKS,
        plan_failures.CHECK_OF_VALUES,
    ],
    verdicts.judge_missing,
    verdicts.judge_cycle,
    misspelled=names.TYPOS.misspelled,
)
