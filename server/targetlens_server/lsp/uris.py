"""File URIs to paths and back, for the host's system."""

import re
from urllib.parse import quote, unquote, urlsplit

from targetlens.host import Host


def to_path(host: Host, uri: str) -> str | None:
    """Nothing for another scheme."""
    try:
        # Some clients leave these two unescaped, though a file's URI has no query and no fragment.
        scheme, server, path, _, _ = urlsplit(uri.replace("?", "%3F").replace("#", "%23"))
    except ValueError:
        return None
    if scheme != "file":
        return None
    path = unquote(path, errors="surrogateescape")
    if host.system == "windows":
        if server and server != "localhost":
            path = (
                unquote(server) + path if re.fullmatch(r"[a-zA-Z](:|%3[aA])", server) else f"//{unquote(server)}{path}"
            )
        path = re.sub(r"^/?([a-zA-Z]):", lambda drive: f"{drive[1].upper()}:", path)
    return host.absolute(path)


def from_path(host: Host, path: str) -> str:
    if host.system == "windows":
        path = path.replace("\\", "/")
        if not path.startswith("//"):
            return f"file:///{path[:2]}{quote(path[2:], errors='surrogatepass')}"
        path = path[2:]
    return f"file://{quote(path, errors='surrogateescape')}"
