"""The index of `lib/modules`, in which a Java runtime from version 9 on keeps its classes."""

from __future__ import annotations

import struct

from targetlens import limits
from targetlens.host import Host

_HEADER = struct.Struct("<7I")
_MAGIC_AND_VERSION = 0xCAFEDADA, 0x10000
_PRIME = 0x01000193


def read_index(host: Host, java_home: str) -> bytes:
    """Empty if there is none, or it has another form."""
    path = host.absolute("lib/modules", java_home)
    try:
        magic, version, _, _, slots, locations, strings = _HEADER.unpack(host.read_start(path, _HEADER.size))
        size = _HEADER.size + 8 * slots + locations + strings
        is_usable = (magic, version) == _MAGIC_AND_VERSION and slots and size <= limits.FILE_BYTES
        return host.read_start(path, size) if is_usable else b""
    except (OSError, limits.LimitError, struct.error):
        return b""


def has_base_class(index: bytes, name: str) -> bool:
    """Whether the module that every runtime has holds a class, such as "java/lang/String"."""
    package, _, simple = name.rpartition("/")
    try:
        return _parts_at(index, f"/java.base/{name}.class") == ["java.base", package, simple, "class"]
    except (struct.error, LookupError, ValueError):
        return False


def _parts_at(index: bytes, path: str) -> list[str]:
    """The module, package, name and extension in the slot of a perfect hash table where the path would be."""
    *_, slots, locations_size, _ = _HEADER.unpack_from(index)
    locations = _HEADER.size + 8 * slots
    strings = locations + locations_size
    (redirect,) = struct.unpack_from("<i", index, _HEADER.size + 4 * (_hash(path, _PRIME) % slots))
    slot = -1 - redirect if redirect < 0 else _hash(path, redirect) % slots
    offset = locations + struct.unpack_from("<I", index, _HEADER.size + 4 * (slots + slot))[0]
    starts = {}
    while kind := index[offset] >> 3:
        end = offset + 2 + (index[offset] & 7)
        starts[kind], offset = strings + int.from_bytes(index[offset + 1 : end]), end
    return [index[starts[kind] : index.index(0, starts[kind])].decode() for kind in (1, 2, 3, 4)]


def _hash(text: str, seed: int) -> int:
    for byte in text.encode():
        seed = (seed * _PRIME ^ byte) & 0xFFFFFFFF
    return seed & 0x7FFFFFFF
