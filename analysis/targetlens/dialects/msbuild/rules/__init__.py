"""MSBuild's checks."""

from targetlens.model.checks import ElementCheck, ProjectCheck, Rules

RULES = Rules(
    [
        ElementCheck(lambda context, element: context.project.check_element(element)),
        ProjectCheck(lambda context: context.project.check()),
    ],
    lambda context, reference: context.project.judge_missing(reference),
    lambda context, loop: context.project.judge_cycle(loop),
)
