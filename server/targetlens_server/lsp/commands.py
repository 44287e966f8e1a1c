"""The commands of `workspace/executeCommand`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams

from targetlens.features.navigation import occurrences
from targetlens.features.navigation.overlays import Action
from targetlens.limits import LimitError
from targetlens.model.tool import CannotRunError, Command, MissingToolError
from targetlens.reports.targets import targets_report
from targetlens.rules.naming import relative_name
from targetlens.workspace.request import (
    Request,
    RequestError,
    importers_of,
    name_in_importer,
    request_for,
    require_import,
)
from targetlens_server.client_settings import as_properties
from targetlens_server.lsp.protocol import Server
from targetlens_server.lsp.session import Session

RUN = "targetlens.runTarget"
SHOW_PLAN = "targetlens.showPlan"
SHOW_USES = "targetlens.showUses"
_LISTED = 40


def failure(message: str) -> JsonRpcException:
    return JsonRpcException(message, types.LSPErrorCodes.RequestFailed)


def _cannot_run(error: CannotRunError) -> JsonRpcException:
    if isinstance(error, MissingToolError):
        return JsonRpcException(error.in_editor, types.LSPErrorCodes.RequestFailed, {"setting": error.setting})
    return failure(str(error))


def command_for(session: Session, action: Action, title: str, name: str) -> types.Command:
    argument = {"uri": session.mapper.uri(action.entry), "targets": [action.name]}
    identity = session.workspace.files.identity
    if identity(action.span.path) != identity(action.entry):
        # So that a client can offer the other importers.
        argument["fragment"] = session.mapper.uri(action.span.path)
    return types.Command(title=title, command=name, arguments=[argument])


def register(server: Server, session: Session) -> None:
    mapper = session.mapper

    def tell(message: str) -> None:
        server.window_show_message(types.ShowMessageParams(types.MessageType.Info, message))

    @server.command("targetlens.targets")
    def targets(argument: Any) -> object:
        report = targets_report(request_in(session, argument).project, mapper.links.outward)
        importers = importers_of(session.workspace, mapper.path(uri_in(argument)))
        return {**report, "importers": [mapper.uri(each) for each in importers]}

    @server.command("targetlens.importers")
    async def importers(argument: Any) -> object:
        workspace, path = session.workspace, mapper.path(uri_in(argument))
        session.refresh()
        try:
            dialect = workspace.dialect(path)
        except (OSError, LimitError) as error:
            raise failure(f"{path} cannot be read: {error}") from None
        # The scan may find another importer, but an entry should not have to wait for it.
        if not dialect or not workspace.is_entry(path, dialect) or importers_of(workspace, path):
            await session.wait_for_scan(None)
        return [mapper.uri(each) for each in importers_of(workspace, path)]

    @server.command("targetlens.files")
    def files(_: Any) -> object:
        return session.list_files()

    @server.command("targetlens.checkWorkspace")
    async def check_workspace(_: Any) -> object:
        return await session.workspace_check.check_now(server.progress_token)

    @server.command("targetlens.commandLine")
    def command_line(argument: Any) -> object:
        request = request_in(session, argument, to_run=True)
        return {"dialect": request.project.dialect.name, **_command(session, request, True)._asdict()}

    @server.command(RUN)
    async def run(argument: Any) -> object:
        from targetlens_server.lsp.build import run_build

        request = request_in(session, argument, to_run=True)
        try:
            return {
                "exitCode": await run_build(
                    session, request.project, request.targets, _command(session, request, False)
                )
            }
        except CannotRunError as error:
            raise _cannot_run(error) from None

    @server.command(SHOW_PLAN)
    def show_plan(argument: Any) -> None:
        request = request_in(session, argument)
        found = request.project.plan(request.targets)
        names = [each.name + "?" * (each.status == "maybe") for each in found.steps if each.status in ("run", "maybe")]
        tell(
            listed(names, " → ", "Nothing would run.")
            + (f"\nThen it fails: {found.error.message}" if found.error else "")
        )

    @server.command(SHOW_USES)
    def show_uses(argument: Any) -> None:
        workspace, path, offset = mapper.place(uri_in(argument), position_in(argument))
        uses = [each.span for each in occurrences.references(workspace, path, offset) if not each.is_definition]
        tell(
            listed(
                [f"{relative_name(workspace.host, each.path, path)}:{each.line}" for each in uses],
                ", ",
                "Nothing names it.",
            )
        )


def listed(items: Sequence[str], separator: str, if_none: str) -> str:
    if len(items) > _LISTED:
        items = [*items[: _LISTED // 2], f"… {len(items) - _LISTED} more …", *items[-_LISTED // 2 :]]
    return separator.join(items) or if_none


def uri_in(argument: object) -> str:
    uri = argument.get("uri") if isinstance(argument, dict) else None
    if not isinstance(uri, str):
        raise JsonRpcInvalidParams('The argument must be an object with a "uri".')
    return uri


def position_in(argument: Any) -> types.Position:
    try:
        return types.Position(argument["position"]["line"], argument["position"]["character"])
    except (KeyError, TypeError, ValueError):
        raise JsonRpcInvalidParams('The argument needs a "position".') from None


def request_in(session: Session, argument: Any, to_run: bool = False) -> Request:
    workspace = session.workspace
    path = session.mapper.path(uri_in(argument))
    targets, given = argument.get("targets") or [], as_properties(argument.get("properties"))
    if not isinstance(targets, list) or not all(isinstance(each, str) for each in targets) or given is None:
        raise JsonRpcInvalidParams('"targets" must be a list of names, and "properties" an object of names and values.')
    through = argument.get("through")
    if not isinstance(through, str | None):
        raise JsonRpcInvalidParams('"through" must be the URI of a project.')
    session.refresh()
    views = workspace.views(path)
    nearest = views[0].project if views and not views[0].is_optional else None
    if to_run and nearest and nearest.entry.path in workspace.files.made_up:
        nearest = None
    entry = session.mapper.path(through) if through else nearest.entry.path if nearest else path
    try:
        is_kept = nearest is not None and nearest.entry.path == entry and not given
        project = nearest if nearest and is_kept else workspace.load(entry, workspace.reading.with_properties(given))
        if through:
            require_import(workspace, project, path)
        # Without `through`, the names that `targetlens.targets` lists mean what they mean there.
        if foreign := [name for name in targets if through or (entry != path and not project.find(name))]:
            alone = workspace.load(path)
            found = {name: alone.find(name) or (nearest.find(name) if nearest else None) for name in foreign}
            targets = [name_in_importer(project, found.get(name), name) for name in targets]
    except RequestError as error:
        raise failure(str(error)) from None
    except (OSError, LimitError) as error:
        raise failure(f"{entry} cannot be read: {error}") from None
    return request_for(workspace, project, targets, given)


def _command(session: Session, request: Request, in_terminal: bool) -> Command:
    project = request.project
    if not session.is_trusted:
        raise failure("Running is off, because this workspace is not trusted.")
    if not session.host.is_file(project.entry.path):
        raise failure("Save the file first: the tool reads it from the disk.")
    running = session.settings.running[project.dialect.name]._replace(in_terminal=in_terminal)
    try:
        command = request.command(running)
    except CannotRunError as error:
        raise _cannot_run(error) from None
    return command._replace(arguments=list(command.arguments), environment=dict(command.environment))
