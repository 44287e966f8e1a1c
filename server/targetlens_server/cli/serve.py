"""`targetlens serve`."""

from targetlens_server.cli.arguments import Options
from targetlens_server.lsp import serve


def execute(options: Options) -> int:
    return serve()
