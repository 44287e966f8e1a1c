"""NAnt's checks."""

from targetlens.dialects.nant.rules import (
    attribute_values,
    elements,
    has_executed,
    undefined_properties,
    unknown_tasks,
    verdicts,
)
from targetlens.model.checks import Rules

RULES = Rules(
    [
        unknown_tasks.CHECK,
        elements.CHECK,
        attribute_values.CHECK,
        undefined_properties.CHECK,
        has_executed.CHECK,
    ],
    verdicts.judge_missing,
    verdicts.judge_cycle,
)
