"""`targetlens run`."""

from __future__ import annotations

from collections.abc import Sequence

from targetlens.model.project import Project
from targetlens.model.tool import CannotRunError
from targetlens.settings import Running
from targetlens.spelling import suggestion
from targetlens_server.cli.arguments import Options
from targetlens_server.cli.console import WrongCallError
from targetlens_server.cli.context import Context
from targetlens_server.running.terminal import run_in_terminal


def execute(options: Options) -> int:
    context = Context(options)
    request = context.request(options.targets, "Running")
    if options.tool:
        context.admit(options.tool)
    running = Running(options.tool, options.tool_arguments, options.restore, in_terminal=context.out.is_terminal)
    try:
        status = run_in_terminal(request.command(running))
    except CannotRunError as error:
        raise WrongCallError(str(error)) from error
    if status:
        _point_out_typos(context, request.project, request.targets)
    return status


def _point_out_typos(context: Context, project: Project, request: Sequence[str]) -> None:
    """Only after the tool has failed, since it may know targets that reading cannot see."""
    names = [target.name for target in project.targets.values()]
    for name in request:
        if not project.find(name) and not project.stand_in() and (advice := suggestion(name, names)):
            context.err.complain(f"no target named '{name}' was found.{advice}")
