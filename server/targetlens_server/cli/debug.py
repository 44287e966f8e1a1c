"""`targetlens debug`."""

from __future__ import annotations

from targetlens.workspace.request import Request
from targetlens_server.cli.arguments import Options
from targetlens_server.cli.console import WrongCallError
from targetlens_server.cli.context import Context
from targetlens_server.client_settings import ClientSettings, Settings
from targetlens_server.dap.arguments import Launch, RefusalError
from targetlens_server.dap.transport import serve


def execute(options: Options) -> int:
    serve(open_build)
    return 0


def open_build(launch: Launch) -> Request:
    """Just as `plan` would."""
    options = Options(command="debug", properties={})
    try:
        context = Context(options)
        host = context.host
        folder = context.admit(launch.folder) if launch.folder else None
        settings = Settings(ClientSettings(launch.settings).values, host, folder)
        if settings.problems:
            raise RefusalError(" ".join(settings.problems))
        context.workspace.reading = settings.reading.with_properties(launch.properties)
        options.file = host.absolute(launch.file, folder)
        options.through = launch.through and host.absolute(launch.through, folder)
        return context.request(launch.targets)
    except WrongCallError as error:
        message = " ".join(error.args)
        raise RefusalError(message[:1].upper() + message[1:]) from None
