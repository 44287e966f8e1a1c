"""The language server. Importing it is slow, so no command but `serve` does."""

import asyncio
import gc
import logging
import signal
import sys

from targetlens_server.lsp.server import create_server
from targetlens_server.lsp.transport import Transport
from targetlens_server.workers.wire import claim_standard_streams


def serve() -> int:
    """Speak the protocol on standard input and output until the client leaves. Returns the exit status."""
    reader, writer = claim_standard_streams()
    logging.basicConfig(level=logging.WARNING, stream=sys.stderr, format="%(levelname)s %(name)s: %(message)s")
    # A handler would wait for a busy server. Builds and workers end by themselves once this process is gone.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    server, session = create_server()
    gc.freeze()
    gc.set_threshold(5000)
    gc.enable()
    return asyncio.run(Transport(server, session, reader, writer).run())
