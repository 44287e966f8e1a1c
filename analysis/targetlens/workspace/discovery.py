"""Finding the files under a folder that may be build files."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise

from targetlens import dialects, repository
from targetlens.host import Host
from targetlens.limits import LimitError
from targetlens.syntax import PLAIN_TEXT, Document, XmlPolicy
from targetlens.syntax.decoding import decode
from targetlens.workspace.configuration import Patterns

_NEVER_SEARCHED = {".git", ".hg", ".svn", "node_modules"}
_START_BYTES = 1 << 16
_BULK_BYTES = 1 << 20


def is_candidate(file_name: str) -> bool:
    return file_name.lower().endswith(".xml") or dialects.by_name(file_name) is not None


def may_be_build_file(host: Host, path: str) -> bool:
    """A quick look that spares parsing most other XML."""
    if dialects.by_name(host.name_of(path)):
        return True
    try:
        start = host.read_start(path, _START_BYTES).replace(b"\0", b"")
    except PermissionError:
        return True  # whoever reads it will say why that fails
    except (OSError, LimitError):
        return False
    return b"<project" in start or b"<Project" in start or b":project" in start


def is_bulk_data(host: Host, path: str) -> bool:
    """Whether a file is large, and its first bytes show that it is no build file."""
    status = host.status(path)
    if status is None or status.size < _BULK_BYTES:
        return False
    start = Document(path, decode(host.read_start(path, _START_BYTES), XmlPolicy())[0], XmlPolicy())
    is_in_prolog = start.root is None and start.text.lstrip().startswith("<")
    return not is_in_prolog and dialects.identify(host.name_of(path), start) is None


def holds_any(host: Host, path: str, words: Iterable[str]) -> bool:
    """Whether a file may hold one of the words, in any letter case and whatever its encoding."""
    try:
        data = host.read(path).replace(b"\0", b"").lower()
    except (OSError, LimitError):
        return False
    return any(not word.isascii() or word.lower().encode() in data for word in words)


def candidates(
    host: Host,
    folder: str,
    is_excluded: Callable[[str, bool], bool],
    on_unreadable: Callable[[str, OSError], None] | None = None,
) -> Iterator[str]:
    """In the order of names, less what git ignores. As in git, links to folders are not followed."""
    return _walk(host, folder, is_excluded, on_unreadable, takes_every_file=False)


def every_file(host: Host, folder: str, on_unreadable: Callable[[str, OSError], None]) -> Iterator[str]:
    """Outside the folders that git ignores. An ignored file is often a user's own settings, so it is included."""
    return _walk(host, folder, lambda path, is_folder: False, on_unreadable, takes_every_file=True)


def _walk(
    host: Host,
    folder: str,
    is_excluded: Callable[[str, bool], bool],
    on_unreadable: Callable[[str, OSError], None] | None,
    takes_every_file: bool,
) -> Iterator[str]:
    pending = [(folder, _ignores_above(host, folder))]
    while pending:
        current, ignores = pending.pop()
        entries = host.entries(current)
        if not entries and on_unreadable and (error := host.listing_error(current)):
            on_unreadable(current, error)
        if any(entry.name in (".git", ".gitignore") for entry in entries):
            ignores = _ignores_within(host, current, ignores)
        below = []
        for entry in entries:
            if takes_every_file and not entry.is_folder:
                yield host.paths.join(current, entry.name)
                continue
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
    ignores = _ignores_above(host, folder)
    for parent, child in _steps_down(host, folder, path):
        ignores = _ignores_within(host, parent, ignores)
        if _is_ignored(ignores, child, child != path or host.is_folder(path)):
            return True
    return False


def _steps_down(host: Host, folder: str, path: str) -> Iterator[tuple[str, str]]:
    return pairwise(each for each in reversed(host.ancestors(path)) if host.contains(folder, each))


def _is_ignored(nearest_first: list[Patterns], path: str, is_folder: bool) -> bool:
    verdicts = (each.own_verdict(path, is_folder) for each in nearest_first)
    return next((verdict for verdict in verdicts if verdict is not None), False)


def _ignores_above(host: Host, folder: str) -> list[Patterns]:
    """A folder that was asked for is searched even if it is ignored: the files that say so are left out."""
    ignores: list[Patterns] = []
    for parent, child in _steps_down(host, repository.root_of(host, folder) or folder, folder):
        ignores = _ignores_within(host, parent, ignores)
        if _is_ignored(ignores, child, True):
            ignores = [each for each in ignores if not each.own_verdict(child, True)]
    return ignores


def _ignores_within(host: Host, folder: str, above: list[Patterns]) -> list[Patterns]:
    """Nearest first. A repository inside another has only its own rules."""
    join = host.paths.join
    if host.status(join(folder, ".git")):
        above = [Patterns(host, folder, _lines(host, join(_git_folder(host, folder), "info", "exclude")))]
    lines = _lines(host, join(folder, ".gitignore"))
    return [Patterns(host, folder, lines), *above] if lines else above


def _git_folder(host: Host, root: str) -> str:
    """In a submodule or a linked worktree, `.git` is a file that leads to it."""
    folder = host.absolute(".git", root)
    for line in _lines(host, folder)[:1]:
        folder = host.absolute(line.removeprefix("gitdir: "), root)
    for line in _lines(host, host.paths.join(folder, "commondir"))[:1]:
        folder = host.absolute(line, folder)
    return folder


def _lines(host: Host, path: str) -> list[str]:
    try:
        return decode(host.read(path), PLAIN_TEXT)[0].replace("\r\n", "\n").split("\n")
    except (OSError, LimitError):
        return []
