"""`targetlens run`."""

from __future__ import annotations

from collections.abc import Sequence

from targetlens.features.checking import Check
from targetlens.project import Project
from targetlens.settings import Running
from targetlens.spelling import suggestion
from targetlens.tool import CannotRunError
from targetlens_server.cli.arguments import Options
from targetlens_server.cli.console import WrongCallError
from targetlens_server.cli.context import Context
from targetlens_server.running.terminal import run_in_terminal


def execute(options: Options) -> int:
    context = Context(options)
    host, workspace = context.host, context.workspace
    named = context.load(options.file)
    project = _importer(context, named) or named
    request = options.targets
    if project is not named:
        request = [_name_in_importer(project, named, name) for name in request]
        shown = context.show_path(project.entry.path)
        context.err.lines([context.err.paint(f"Running through {shown}, which imports {options.file}.", "dim")])
    configured = workspace.configuration(host.folder_of(project.entry.path)).properties
    given = {project.key(name) for name in options.properties}
    properties = {name: value for name, value in configured.items() if project.key(name) not in given}
    properties.update(options.properties)
    if options.tool:
        context.admit(options.tool)
    running = Running(options.tool, options.tool_arguments, options.restore, in_terminal=context.out.is_terminal)
    try:
        status = run_in_terminal(project.dialect.tool().command(project, request, properties, running, host))
    except CannotRunError as error:
        raise WrongCallError(str(error)) from error
    if status:
        _point_out_slips(context, project, request)
    return status


def _importer(context: Context, project: Project) -> Project | None:
    """The nearest entry that imports a fragment."""
    workspace, path = context.workspace, project.entry.path
    if workspace.is_entry(path, project.dialect):
        return None
    # Checking a fragment searches its surroundings for importers, and leaves them in the index.
    Check(workspace, [path])
    entries, is_orphan = workspace.readers(path)
    return None if is_orphan or not entries else workspace.load(entries[0])


def _name_in_importer(importer: Project, fragment: Project, name: str) -> str:
    """The importer may put a prefix in front of the fragment's targets, or give the plain name to one of its own."""
    if (target := fragment.find(name)) is None:
        return name
    place = importer.sources.real_path(target.name_span.path), target.name_span.start
    same = [
        each
        for each in importer.targets.values()
        if each.name_span.start == place[1] and importer.sources.real_path(each.name_span.path) == place[0]
    ]
    return name if not same or importer.find(name) in same else same[0].name


def _point_out_slips(context: Context, project: Project, request: Sequence[str]) -> None:
    """Only after the tool has failed, since it may know targets that reading cannot see."""
    names = [target.name for target in project.targets.values()]
    for name in request:
        if not project.find(name) and not project.stand_in() and (advice := suggestion(name, names)):
            context.err.complain(f"no target named '{name}' is seen.{advice}")
