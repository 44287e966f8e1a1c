"""The commands of `workspace/executeCommand`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams
from pygls.lsp.server import LanguageServer

from targetlens.features import occurrences
from targetlens.features.naming import relative_name
from targetlens.features.overlays import Action
from targetlens.limits import LimitError
from targetlens.project import Project
from targetlens.reports.graph import graph_report
from targetlens.reports.plan import plan_report
from targetlens.reports.targets import targets_report
from targetlens.resolver import Resolver
from targetlens.tool import CannotRunError, Command
from targetlens_server.lsp.session import Session
from targetlens_server.lsp.settings import as_properties

RUN = "targetlens.runTarget"
SHOW_PLAN = "targetlens.showPlan"
SHOW_USES = "targetlens.showUses"
_LISTED = 40


class _Request(NamedTuple):
    """`properties` are all that the project was loaded with."""

    project: Project
    resolver: Resolver | None
    targets: Sequence[str]
    properties: Mapping[str, str]


def failure(message: str) -> JsonRpcException:
    return JsonRpcException(message, types.LSPErrorCodes.RequestFailed)


def command_for(session: Session, action: Action, title: str, name: str) -> types.Command:
    argument = {"uri": session.mapper.uri(action.entry), "targets": [action.name]}
    return types.Command(title=title, command=name, arguments=[argument])


def register(server: LanguageServer, session: Session) -> None:
    mapper = session.mapper

    def tell(message: str) -> None:
        server.window_show_message(types.ShowMessageParams(types.MessageType.Info, message))

    @server.command("targetlens.targets")
    def targets(argument: Any) -> object:
        return targets_report(_request(session, argument).project, str)

    @server.command("targetlens.plan")
    def plan(argument: Any) -> object:
        request = _request(session, argument)
        return plan_report(request.project, request.targets, str)

    @server.command("targetlens.graph")
    def graph(argument: Any) -> object:
        request = _request(session, argument)
        return graph_report(request.project, request.resolver or Resolver(request.project), request.targets, str)

    @server.command("targetlens.files")
    def files(_: Any) -> object:
        surveys = sorted(session.workspace.index.surveys.values())
        return [{"uri": mapper.uri(each.path), "dialect": each.dialect, "entry": each.is_entry} for each in surveys]

    @server.command("targetlens.commandLine")
    def command_line(argument: Any) -> object:
        request = _request(session, argument)
        return {"dialect": request.project.dialect.name, **_command(session, request, True)._asdict()}

    @server.command(RUN)
    async def run(argument: Any) -> object:
        from targetlens_server.lsp.build import run_build

        request = _request(session, argument)
        try:
            return {
                "exitCode": await run_build(
                    session, request.project, request.targets, _command(session, request, False)
                )
            }
        except CannotRunError as error:
            raise failure(str(error)) from None

    @server.command(SHOW_PLAN)
    def show_plan(argument: Any) -> None:
        request = _request(session, argument)
        found = request.project.plan(request.targets)
        names = [each.name + "?" * (each.status == "maybe") for each in found.steps if each.status in ("run", "maybe")]
        tell(
            _listed(names, " → ", "Nothing would run.")
            + (f"\nThen it fails: {found.error.message}" if found.error else "")
        )

    @server.command(SHOW_USES)
    def show_uses(argument: Any) -> None:
        try:
            position = types.Position(argument["position"]["line"], argument["position"]["character"])
        except (KeyError, TypeError, ValueError):
            raise JsonRpcInvalidParams('The argument needs a "position".') from None
        workspace, path, offset = mapper.place(_uri(argument), position)
        uses = [each.span for each in occurrences.references(workspace, path, offset) if not each.is_definition]
        tell(
            _listed(
                [f"{relative_name(workspace, each.path, path)}:{each.line}" for each in uses], ", ", "Nothing names it."
            )
        )


def _listed(items: Sequence[str], separator: str, if_none: str) -> str:
    if len(items) > _LISTED:
        items = [*items[: _LISTED // 2], f"… {len(items) - _LISTED} more …", *items[-_LISTED // 2 :]]
    return separator.join(items) or if_none


def _uri(argument: object) -> str:
    uri = argument.get("uri") if isinstance(argument, dict) else None
    if not isinstance(uri, str):
        raise JsonRpcInvalidParams('The argument must be an object with a "uri".')
    return uri


def _request(session: Session, argument: Any) -> _Request:
    workspace = session.workspace
    path = session.mapper.path(_uri(argument))
    targets, given = argument.get("targets") or [], as_properties(argument.get("properties"))
    if not isinstance(targets, list) or not all(isinstance(each, str) for each in targets) or given is None:
        raise JsonRpcInvalidParams('"targets" must be a list of names, and "properties" an object of names and values.')
    session.refresh()
    views = workspace.views(path)
    entry = views[0].project.entry.path if views else path
    reading = workspace.reading._replace(properties={**workspace.reading.properties, **given})
    properties = workspace.reading_for(entry, reading).properties
    if views and not given:
        return _Request(views[0].project, views[0].analysis.resolver, targets, properties)
    try:
        return _Request(workspace.load(entry, reading), None, targets, properties)
    except (OSError, LimitError) as error:
        raise failure(f"{entry} cannot be read: {error}") from None


def _command(session: Session, request: _Request, in_terminal: bool) -> Command:
    project = request.project
    if not session.is_trusted:
        raise failure("Running is off, because this workspace is not trusted.")
    if not session.host.is_file(project.entry.path):
        raise failure("Save the file first: the tool reads it from the disk.")
    running = session.settings.running[project.dialect.name]._replace(in_terminal=in_terminal)
    try:
        command = project.dialect.tool().command(project, request.targets, request.properties, running, session.host)
    except CannotRunError as error:
        raise failure(str(error)) from None
    return command._replace(arguments=list(command.arguments), environment=dict(command.environment))
