"""The files around a project that it does not load, and that may set or read its names: templates, scripts, callers."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator
from itertools import islice

from targetlens.host import Host
from targetlens.limits import LimitError
from targetlens.model.project import Project
from targetlens.rules.context import Context, fact, loading_alone
from targetlens.rules.names.usage import readers

_MOST_FILES = 200
_MOST_FOLDERS = 60
_MOST_BYTES = 300_000
_TEXT_FILE = re.compile(
    r"(?i)(?:\.(?:xml|ant|build|include|properties|\w*proj|props|targets|rsp|nuspec|editorconfig|ya?ml|sh|bat|cmd|ps1"
    r"|md|txt|in|default|sample|example|template|tmpl|tpl|conf|config|mf)|^(?:readme|makefile|jenkinsfile))\Z"
).search
properties_set_in = re.compile(r"""<property\s+name\s*=\s*["']([\w.-]+)""").findall
_OUTPUT_FOLDERS = (".git", "node_modules", "bin", "obj")


@fact(reads=loading_alone, uses_values=False)
def nearby_texts(context: Context[Project]) -> list[str]:
    """A change to one of them loads the project again."""
    host = context.project.sources
    loaded = {host.key(each.path) for each in readers(context)}
    paths = (each for each in _files(host, host.folder_of(context.project.entry.path)) if host.key(each) not in loaded)
    return [_text(host, path) for path in islice(paths, _MOST_FILES)]


def passed_by_callers(host: Host, entry: str) -> set[str]:
    """The properties that are set by a Maven or Ant build which names this file, in a folder beside this one."""
    home = host.folder_of(entry)
    if host.status(host.paths.join(home, ".git")):
        return set()
    above = host.folder_of(home)
    folders = [host.paths.join(above, each.name) for each in sorted(host.entries(above)) if each.is_folder]
    paths = (host.paths.join(each, name) for each in folders[:_MOST_FOLDERS] for name in ("pom.xml", "build.xml"))
    call = f"../{host.name_of(home)}/{host.name_of(entry)}"
    texts = (_text(host, each) for each in paths)
    return {name for text in texts if f'antfile="{call}"' in text for name in properties_set_in(text)}


def _files(host: Host, home: str) -> Iterator[str]:
    """In the folder, in those above it within its repository, then in those below, the nearest first."""
    above = host.ancestors(home)
    top = next((index for index, each in enumerate(above) if host.status(host.paths.join(each, ".git"))), 1)
    pending = deque((each, each == home) for each in above[: top + 1])
    for _ in range(_MOST_FOLDERS):
        if not pending:
            return
        folder, goes_down = pending.popleft()
        for entry in sorted(host.entries(folder)):
            path = host.paths.join(folder, entry.name)
            if entry.is_folder and goes_down and entry.name not in _OUTPUT_FOLDERS:
                pending.append((path, True))
            elif not entry.is_folder and _TEXT_FILE(entry.name):
                yield path


def _text(host: Host, path: str) -> str:
    status = host.status(path)
    try:
        data = host.read(path) if status and status.size <= _MOST_BYTES else b""
    except (OSError, LimitError):
        return ""
    # Without its zeros, UTF-16 is good enough to search.
    return data.replace(b"\0", b"").decode(errors="replace")
