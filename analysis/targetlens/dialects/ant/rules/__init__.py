"""Ant's checks."""

from targetlens.dialects.ant.rules import (
    macro_use,
    misplaced_element,
    target_shape,
    unclosed_expansion,
    unknown_attribute,
    unknown_task,
    verdicts,
)
from targetlens.model.checks import Rules

RULES = Rules(
    [
        target_shape.CHECK,
        unclosed_expansion.CHECK,
        macro_use.CHECK,
        misplaced_element.CHECK,
        unknown_task.CHECK,
        unknown_attribute.CHECK,
    ],
    verdicts.judge_missing,
    verdicts.judge_cycle,
)
