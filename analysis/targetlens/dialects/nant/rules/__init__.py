"""NAnt's checks."""

from targetlens.dialects.nant.rules import (
    attribute_values,
    elements,
    has_executed,
    missing_files,
    names,
    order,
    quoting,
    undefined_properties,
    unknown_tasks,
    verdicts,
)
from targetlens.model.checks import Rules
from targetlens.rules import plan_failures, repeated_parts
from targetlens.rules.order import empty_guards

RULES = Rules(
    [
        unknown_tasks.CHECK,
        elements.CHECK,
        attribute_values.CHECK,
        undefined_properties.CHECK,
        has_executed.CHECK,
        missing_files.CHECK,
        repeated_parts.CHECK,
        order.EARLY_READS,
        order.IGNORED_ASSIGNMENTS,
        empty_guards.CHECK,
        names.TYPOS.check,
        names.SIGILS.check,
        quoting.CHECK,
        plan_failures.CHECK_OF_VALUES,
    ],
    verdicts.judge_missing,
    verdicts.judge_cycle,
    misspelled=names.TYPOS.misspelled,
)
