"""NAnt's checks."""

from targetlens.model.checks import ElementCheck, Rules

RULES = Rules(
    [
        ElementCheck(lambda context, element: context.project.check_element(element)),
    ],
    lambda context, reference: context.project.judge_missing(reference),
    lambda context, loop: context.project.judge_cycle(loop),
)
