"""The language server. Importing it is slow, so no command but `serve` does."""

import asyncio
import gc
import logging
import sys

from targetlens_server.lsp.server import create_server
from targetlens_server.lsp.transport import Transport, claim_standard_streams


def serve() -> int:
    """Speak the protocol on standard input and output until the client leaves. Returns the exit status."""
    reader, writer = claim_standard_streams()
    logging.basicConfig(level=logging.WARNING, stream=sys.stderr, format="%(levelname)s %(name)s: %(message)s")
    # The background scan must hand the interpreter over at once when a key is pressed.
    sys.setswitchinterval(0.0005)
    server, session = create_server()
    gc.freeze()
    gc.set_threshold(5000)
    return asyncio.run(Transport(server, session, reader, writer).run())
