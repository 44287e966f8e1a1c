"""Paths as NAnt reads them."""

from __future__ import annotations

from targetlens.host import Host, is_remote


def full_path(host: Host, written: str, base: str) -> str | None:
    """Nothing for a URL or a network share, which reading never touches."""
    if written.lower().startswith("file:///"):
        from urllib.parse import unquote

        written = unquote(written[len("file:///" if host.system == "windows" else "file://") :])
    if is_remote(written) or (host.system == "windows" and written.replace("/", "\\").startswith("\\\\")):
        return None
    return host.absolute(written, base)


def as_on_windows(host: Host, path: str) -> str | None:
    """The file that the path would lead to where backslashes part folders and letter case does not matter."""
    found = host.spelled_as_on_disk(host.absolute(path.replace("\\", "/")))
    return found if found and host.is_file(found) else None


def existing_file(host: Host, written: str, base: str) -> str | None:
    """The file that the author of a path meant, on whichever system."""
    path = full_path(host, written, base)
    return path and (path if host.is_file(path) else as_on_windows(host, path))


def file_uri(path: str) -> str:
    """As .NET shows one, with spaces left as they are."""
    return "file:///" + path.replace("\\", "/").lstrip("/").replace("#", "%23")
