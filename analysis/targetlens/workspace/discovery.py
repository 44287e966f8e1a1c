"""Finding the files under a folder that may be build files."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from targetlens import dialects
from targetlens.host import Host
from targetlens.limits import LimitError
from targetlens.syntax import PLAIN_TEXT
from targetlens.syntax.decoding import decode
from targetlens.workspace.configuration import Patterns

_NEVER_SEARCHED = {".git", ".hg", ".svn", "node_modules"}


def is_candidate(file_name: str) -> bool:
    return file_name.lower().endswith(".xml") or dialects.by_name(file_name) is not None


def may_be_build_file(host: Host, path: str) -> bool:
    """A quick look that spares parsing most other XML."""
    if dialects.by_name(host.name_of(path)):
        return True
    try:
        start = host.read(path)[: 1 << 16].replace(b"\0", b"")
    except (OSError, LimitError):
        return False
    return b"<project" in start or b"<Project" in start or b":project" in start


def holds_any(host: Host, path: str, words: Iterable[str]) -> bool:
    """Whether a file may hold one of the words, in any letter case and whatever its encoding."""
    try:
        data = host.read(path).replace(b"\0", b"").lower()
    except (OSError, LimitError):
        return False
    return any(not word.isascii() or word.lower().encode() in data for word in words)


def repository_root(host: Host, folder: str) -> str | None:
    return next((each for each in host.ancestors(folder) if host.status(host.paths.join(each, ".git"))), None)


def candidates(host: Host, folder: str, is_excluded: Callable[[str, bool], bool]) -> Iterator[str]:
    """In the order of names, honouring `.gitignore`. As in git, links to folders are not followed."""
    # A folder that was asked for is searched even if a file above it ignores it.
    inherited = [each for each in _ignores_above(host, folder) if not each.verdict(folder, True)]
    pending = [(folder, inherited)]
    while pending:
        current, ignores = pending.pop()
        entries = host.entries(current)
        if any(entry.name == ".gitignore" for entry in entries):
            ignores = [_gitignore(host, current), *ignores]
        below = []
        for entry in entries:
            if (entry.is_link or entry.name in _NEVER_SEARCHED) if entry.is_folder else not is_candidate(entry.name):
                continue
            path = host.paths.join(current, entry.name)
            if _is_ignored(ignores, path, entry.is_folder) or is_excluded(path, entry.is_folder):
                continue
            if entry.is_folder:
                below.append((path, ignores))
            else:
                yield path
        pending.extend(reversed(below))


def neighbours(host: Host, folder: str) -> Iterator[str]:
    """Where the importers of a loose file tend to be: in its folder, and in the two above."""
    for each in host.ancestors(folder)[:3]:
        names = (entry.name for entry in host.entries(each) if not entry.is_folder and is_candidate(entry.name))
        yield from (host.paths.join(each, name) for name in names)


def is_passed_over(host: Host, folder: str, path: str) -> bool:
    """Whether git's rules keep `candidates` from a path below the folder."""
    if _NEVER_SEARCHED.intersection(path[len(folder) :].split(host.paths.sep)):
        return True
    inside = [_gitignore(host, each) for each in host.ancestors(host.folder_of(path)) if host.contains(folder, each)]
    above = [each for each in _ignores_above(host, folder) if not each.verdict(folder, True)]
    return _is_ignored([*inside, *above], path, host.is_folder(path))


def _is_ignored(nearest_first: list[Patterns], path: str, is_folder: bool) -> bool:
    verdicts = (each.verdict(path, is_folder) for each in nearest_first)
    return next((verdict for verdict in verdicts if verdict is not None), False)


def _ignores_above(host: Host, folder: str) -> list[Patterns]:
    root = repository_root(host, folder)
    return [_gitignore(host, each) for each in host.ancestors(folder)[1:] if root and host.contains(root, each)]


def _gitignore(host: Host, folder: str) -> Patterns:
    try:
        lines = decode(host.read(host.paths.join(folder, ".gitignore")), PLAIN_TEXT)[0].splitlines()
    except (OSError, LimitError):
        lines = []
    return Patterns(host, folder, lines)
