"""The only writes that a command makes itself: fixed build files, and baselines."""

from __future__ import annotations

import errno
import os
import stat
from contextlib import suppress


def save(path: str, data: bytes) -> None:
    """A file is either wholly old or wholly new, whenever the process stops. Raises `OSError`."""
    path = os.path.realpath(path)
    if not os.path.exists(path):
        with open(path, "xb") as file:
            file.write(data)
        return
    if not os.stat(path).st_mode & 0o222 or not os.access(path, os.W_OK):
        raise OSError(errno.EACCES, "it is read-only")
    temporary = f"{path}.{os.getpid()}.targetlens"
    try:
        with open(temporary, "xb") as file:
            file.write(data)
        os.chmod(temporary, stat.S_IMODE(os.stat(path).st_mode))
        os.replace(temporary, path)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(temporary)
