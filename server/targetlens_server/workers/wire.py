"""What passes between a worker and its parent, and how."""

from __future__ import annotations

import copyreg
import os
import pickle
import sys
import traceback
from collections.abc import Mapping
from types import MappingProxyType
from typing import IO, BinaryIO, NamedTuple


class Crash(NamedTuple):
    """An exception as plain data. The `cause` is one line."""

    cause: str
    traceback: str

    @classmethod
    def of(cls, error: BaseException) -> Crash:
        cause = ": ".join(filter(None, [type(error).__name__, str(error).partition("\n")[0]]))
        return cls(cause, "".join(traceback.format_exception(error)).rstrip())


class JobEnd(NamedTuple):
    crash: Crash | None


def claim_standard_streams() -> tuple[int, BinaryIO]:
    """Move input and output to private descriptors, which no stray `print` and no child process can touch."""
    reader, writer = os.dup(0), os.dup(1)
    if sys.platform == "win32":
        import msvcrt

        msvcrt.setmode(reader, os.O_BINARY)
        msvcrt.setmode(writer, os.O_BINARY)
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return reader, os.fdopen(writer, "wb")


def write(stream: IO[bytes], message: object) -> None:
    # Pickled first, so that a failure leaves no half message in the pipe.
    stream.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    stream.flush()


def _read_only(table: Mapping[object, object]) -> Mapping[object, object]:
    return MappingProxyType(table)


# The defaults of our settings are of this type, which pickle does not know.
copyreg.pickle(MappingProxyType, lambda table: (_read_only, (dict(table),)))  # type: ignore[arg-type, return-value]
