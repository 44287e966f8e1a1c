"""MSBuild's checks."""

from targetlens.dialects.msbuild.rules import (
    cycles,
    dangling_hooks,
    early_conditions,
    failing_values,
    malformed_expressions,
    missing_targets,
    misused_attributes,
    names,
    overridden_targets,
    overwritten_lists,
    size_limits,
    unknown_tasks,
)
from targetlens.model.checks import Rules

RULES = Rules(
    [
        size_limits.CHECK,
        overridden_targets.CHECK,
        overwritten_lists.CHECK,
        dangling_hooks.CHECK,
        cycles.CHECK,
        early_conditions.CHECK,
        failing_values.CHECK,
        malformed_expressions.CHECK,
        unknown_tasks.CHECK,
        misused_attributes.CHECK,
        names.TYPOS.check,
        names.SIGILS.check,
    ],
    missing_targets.judge,
    cycles.judge,
    misspelled=names.TYPOS.misspelled,
)
