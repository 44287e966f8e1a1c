"""One launched build, simulated to its end before the first stop."""

from __future__ import annotations

from functools import cache

from targetlens.features.values.journal import Journal
from targetlens.model import Code, Diagnostic
from targetlens.model.trace import FROM_ENVIRONMENT, ElementReached, Failed, TargetEntered, Trace
from targetlens.syntax import Span
from targetlens.syntax.spans import is_generated_place
from targetlens.workspace.request import Request
from targetlens_server.dap.arguments import RefusalError
from targetlens_server.dap.breakpoints import Placer
from targetlens_server.dap.timeline import Stop, Timeline
from targetlens_server.dap.variables import Variables


class Simulation:
    def __init__(self, request: Request, is_just_my_code: bool) -> None:
        """Raises `RefusalError` if there is no build to step through."""
        self.request = request
        project = request.project
        if error := project.load_error():
            raise RefusalError(f"The project cannot load. {placed(error)}")
        self.trace = project.simulate(request.targets, Trace(is_detailed=True))
        error = self.trace.error
        is_misspelled = error and error.code == Code.MISSING_TARGET and not all(map(project.find, request.targets))
        if error and is_misspelled and not self.trace.steps():
            raise RefusalError(error.message)
        self.is_library = cache(project.is_library)
        self.journal = Journal.of(self.trace)

        def is_hidden(span: Span) -> bool:
            return is_generated_place(span) or (is_just_my_code and self.is_library(span.path))

        self.timeline = Timeline(self.trace, is_hidden)
        self.placer = Placer(request, self.journal, self.timeline)
        self.variables = Variables(project, self.journal)

    def introduction(self) -> list[str]:
        project, targets = self.request.project, self.request.targets or self.request.project.defaults
        name = project.sources.name_of(project.entry.path)
        goal = f" ({', '.join(targets)})" if targets else ""
        lines = [f"This is a simulation of {name}{goal}. Nothing is executed, and no file is changed."]
        if not project.is_complete:
            lines.append("Some imports could not be followed, so a real build may do more.")
        if self.trace.cut_short:
            lines.append(f"Towards the end only targets can be stepped through, because {self.trace.cut_short}.")
        return lines

    def conclusion(self) -> str:
        if error := self.trace.error:
            return f"The simulation has ended: {placed(error)}"
        return "The simulation has ended, and met no certain failure."


def placed(error: Diagnostic) -> str:
    return f"{error.span.path}:{error.span.line}: {error.message}"


def remark_on(stop: Stop) -> str:
    """What a user should know of a stop beyond its place. Mostly nothing."""
    event = stop.event
    if isinstance(event, Failed):
        return stop.detail
    subject = f"<{stop.element.name}>" if stop.element else ""
    subject = f"'{event.request.name}'" if isinstance(event, TargetEntered) else subject
    if stop.status == "maybe":
        cause = f"it {stop.detail}" if stop.detail.startswith("depends") else stop.detail
        return f"Only a real build can tell whether {subject} runs: {cause}."
    if stop.status != "run":
        return f"{subject} is {'skipped' if stop.status == 'skip' else 'up to date'}: {stop.detail}."
    for name, value in event.parameters.items() if isinstance(event, ElementReached) else ():
        if value.unknown not in ("", FROM_ENVIRONMENT):
            part = "the text" if name == "#text" else f"'{name}'"
            return f"Only a real build can tell {part} of {subject}: it depends on {value.unknown}."
    return ""
