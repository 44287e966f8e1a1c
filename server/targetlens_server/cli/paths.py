"""Paths as the user should see them."""

from __future__ import annotations

from functools import cache

from targetlens.host import Host
from targetlens.reports import ShowPath


def shown_from(host: Host, folder: str) -> ShowPath:
    """A path that opens from the folder: relative, unless the file is so far off that its full path is plainer."""
    separator = host.paths.sep
    ancestors = host.ancestors(folder)

    @cache
    def show_path(path: str) -> str:
        for climbed, ancestor in enumerate(ancestors[:-1] or ancestors):
            if host.contains(ancestor, path):
                relative = f"..{separator}" * climbed + path[len(ancestor) :].lstrip(separator) or "."
                return relative if len(relative) < len(path) else path
        return path

    return show_path
