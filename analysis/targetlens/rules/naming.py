"""How messages name files."""

from targetlens.host import Host


def relative_name(host: Host, path: str, seen_from: str) -> str:
    """A short name for a file, for someone who is looking at another."""
    folder = host.folder_of(seen_from)
    if any(host.contains(each, path) for each in host.ancestors(folder)[:-1]):
        return str(host.paths.relpath(path, folder)).replace(host.paths.sep, "/")
    return path
