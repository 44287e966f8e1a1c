"""Calls the command line in this process."""

import contextlib
import io
import os
from typing import NamedTuple
from unittest import mock

from targetlens_server.cli import main


class Result(NamedTuple):
    status: int
    out: str
    err: str


def run_command(arguments, folder, environment=None):
    """With `environment`, the command sees no other variables."""
    out, err = io.StringIO(), io.StringIO()
    with (
        contextlib.chdir(folder),
        mock.patch.dict(os.environ, environment or {}, clear=environment is not None),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        try:
            status = main([str(word) for word in arguments])
        except SystemExit as stop:
            status = stop.code
    return Result(status, out.getvalue(), err.getvalue())
