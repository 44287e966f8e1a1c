"""The language server. Importing it is slow, so no command but `serve` does."""

import asyncio
import gc
import logging
import sys

from pygls.exceptions import JsonRpcException

from targetlens_server.lsp.server import create_server
from targetlens_server.lsp.transport import Transport, claim_standard_streams


def _is_unexpected(record: logging.LogRecord) -> bool:
    """A refusal is told in its reply, and needs no traceback."""
    return not (record.exc_info and isinstance(record.exc_info[1], JsonRpcException))


def serve() -> int:
    """Speak the protocol on standard input and output until the client leaves. Returns the exit status."""
    reader, writer = claim_standard_streams()
    logging.basicConfig(level=logging.WARNING, stream=sys.stderr, format="%(levelname)s %(name)s: %(message)s")
    logging.getLogger("pygls.protocol.json_rpc").addFilter(_is_unexpected)
    # The background scan must hand the interpreter over at once when a key is pressed.
    sys.setswitchinterval(0.0005)
    server, session = create_server()
    gc.freeze()
    gc.set_threshold(5000)
    gc.enable()
    return asyncio.run(Transport(server, session, reader, writer).run())
