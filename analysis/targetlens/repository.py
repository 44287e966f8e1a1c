"""What a git repository says of a path that is not there."""

from __future__ import annotations

import re
from functools import lru_cache

from targetlens import gitignore
from targetlens.host import Host
from targetlens.limits import LimitError

_SUBMODULE_PATH = re.compile(r"""^[ \t]*path[ \t]*=[ \t]*"?([^"\r\n]+)""", re.MULTILINE)


def root_of(host: Host, folder: str) -> str | None:
    return next((each for each in host.ancestors(folder) if host.status(host.paths.join(each, ".git"))), None)


def _folders_above(host: Host, path: str) -> list[str]:
    """Up to the root of the repository."""
    folder = host.folder_of(path)
    chain, root = host.ancestors(folder), root_of(host, folder)
    return chain[: chain.index(root) + 1] if root else chain


def is_in_empty_submodule(host: Host, path: str) -> bool:
    for folder in _folders_above(host, path):
        listed = _SUBMODULE_PATH.findall(_text_of(host, folder, ".gitmodules"))
        submodules = (host.absolute(relative.strip(), folder) for relative in listed)
        if any(host.contains(each.lower(), path.lower()) and not host.entries(each) for each in submodules):
            return True
    return False


def is_ignored(host: Host, path: str, is_folder: bool = False) -> bool:
    for folder in _folders_above(host, path):
        relative = path[len(folder) :].replace("\\", "/").lstrip("/")
        if any(_ignoring(_text_of(host, folder, ".gitignore")).verdicts(relative, is_folder)):
            return True
    return False


def _text_of(host: Host, folder: str, name: str) -> str:
    path = host.paths.join(folder, name)
    try:
        return host.read(path).decode("utf-8-sig", "replace") if host.status(path) else ""
    except (OSError, LimitError):
        return ""


@lru_cache(maxsize=16)
def _ignoring(rules: str) -> gitignore.Rules:
    return gitignore.Rules(rules.splitlines())
