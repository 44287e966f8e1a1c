"""How messages name files."""

from targetlens.workspace.workspace import Workspace


def relative_name(workspace: Workspace, path: str, seen_from: str) -> str:
    """A short name for a file, for someone who is looking at another."""
    host = workspace.host
    folder = host.folder_of(seen_from)
    if any(host.contains(each, path) for each in host.ancestors(folder)[:-1]):
        return str(host.paths.relpath(path, folder)).replace(host.paths.sep, "/")
    return path
