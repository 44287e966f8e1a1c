"""Paths as text and versions, as .NET has them. NAnt's functions and MSBuild's both come down to these."""

from __future__ import annotations

import ntpath
import re

from targetlens.host import Host

_VERSION_PART = re.compile(r"\s*(?:\+?0*([0-9]{1,10})|-0+)\s*")


def separators(host: Host) -> str:
    return "\\/" if host.system == "windows" else "/"


def ends_in_separator(host: Host, path: str) -> bool:
    return bool(path) and path[-1] in separators(host)


def root_of(host: Host, path: str) -> str:
    """As it is written, with the separator that follows a drive or a share."""
    drive = ntpath.splitdrive(path)[0] if host.system == "windows" else ""
    after = path[len(drive) : len(drive) + 1]
    return drive + after if after in separators(host) else drive


def file_name(host: Host, path: str) -> str:
    return path[max(len(root_of(host, path)), *(path.rfind(separator) + 1 for separator in separators(host))) :]


def without_extension(host: Host, path: str) -> str:
    return path.rpartition(".")[0] if "." in file_name(host, path) else path


def stem(host: Host, path: str) -> str:
    return without_extension(host, file_name(host, path))


def extension(host: Host, path: str) -> str:
    found = path[len(without_extension(host, path)) :]
    return "" if found == "." else found


def change_extension(host: Host, path: str, new: str) -> str:
    return path and f"{without_extension(host, path)}.{new.removeprefix('.')}"


def combine(host: Host, *parts: str) -> str:
    path = ""
    for part in parts:
        if not path or root_of(host, part):
            path = part
        elif part:
            path += part if ends_in_separator(host, path) else host.paths.sep + part
    return path


def version_parts(text: str) -> tuple[int, ...] | None:
    """Two to four numbers that fit 31 bits, or nothing."""
    matches = [_VERSION_PART.fullmatch(piece) for piece in text.split(".", 4)]
    parts = tuple(int(match[1] or 0) for match in matches if match)
    return parts if 2 <= len(parts) == len(matches) <= 4 and max(parts) < 2**31 else None


def version_part(parts: tuple[int, ...], position: int) -> int:
    return parts[position] if position < len(parts) else -1
