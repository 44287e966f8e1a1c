"""Looks into archives that are held in memory. Each function gives nothing for one that it cannot read."""

from __future__ import annotations

import io
import tarfile
import zipfile
import zlib
from contextlib import suppress

from targetlens import limits

# RuntimeError is for an encrypted entry or an unknown method.
_DAMAGE: tuple[type[Exception], ...] = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    zlib.error,
    zipfile.BadZipFile,
    tarfile.TarError,
)
# Python may be built without it, as the extension's runtime is. Such an archive is then one that cannot be read.
with suppress(ImportError):
    import lzma

    _DAMAGE += (lzma.LZMAError,)


def zip_names(data: bytes) -> list[str] | None:
    try:
        return zipfile.ZipFile(io.BytesIO(data)).namelist()
    except _DAMAGE:
        return None


def zip_entry(data: bytes, name: str) -> bytes | None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)).open(name) as entry:
            content = entry.read(limits.FILE_BYTES + 1)
    except KeyError:
        return None
    except _DAMAGE:
        return None
    return content if len(content) <= limits.FILE_BYTES else None


def tar_names(data: bytes) -> list[str] | None:
    names = []
    try:
        with tarfile.open(fileobj=io.BytesIO(data)) as archive:
            for member in archive:
                # Coming to the next name means unpacking all before it.
                if member.offset_data + member.size > limits.FILE_BYTES:
                    return None
                names.append(member.name)
    except _DAMAGE:
        return None
    return names
