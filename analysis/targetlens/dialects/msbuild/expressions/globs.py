"""Wildcards: finding the files of a pattern, and matching names against one."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from targetlens import limits
from targetlens.dialects.msbuild.expressions.comparison import folded
from targetlens.dialects.msbuild.expressions.disk import LONGEST_PATH, Disk
from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.dialects.msbuild.expressions.holes import HOLE

_WILDCARD = re.compile(r"[*?]")
_ESCAPED_WILDCARD = re.compile("%2a|%3f", re.IGNORECASE)
_DOUBLED_SEPARATOR = re.compile(r"(?<=[\\/])[\\/]+")
_FULL_SEARCHES = 5
_ANY_FOLDERS = "(?:[^/]*/)*"


def path_key(path: str) -> str:
    """Equal for two tidied full paths that item lists take as the same."""
    return path.lower().replace("\\", "/")


class Pattern:
    """`fixed` is the unescaped text before the name that has the first wildcard, and `names` are the parts after it.

    With `needs_dot`, MSBuild finds every file on the disk, but matches only the items whose names have a dot.
    """

    __slots__ = ("_disk", "_folder", "_prefix", "_rest", "fixed", "names", "needs_dot")

    def __init__(self, fixed: str, names: tuple[str, ...], disk: Disk, base: str | None, needs_dot: bool) -> None:
        self.needs_dot = needs_dot
        self.fixed = fixed
        self.names = names
        self._disk = disk
        self._folder = disk.full_path(fixed, base)
        self._prefix = path_key(self._folder).rstrip("/") + "/"
        self._rest: re.Pattern[str] | None = None

    @property
    def anything(self) -> str:
        """A full path that stands for any file that the pattern could find."""
        return str(self._disk.host.paths.join(self._folder, "*"))

    def matches(self, key: str) -> bool:
        """Whether a `path_key` fits. The disk is not asked."""
        if not key.startswith(self._prefix):
            return False
        if self._rest is None:
            self._rest = _expression(self.names)
        return self._rest.fullmatch(key, len(self._prefix)) is not None

    def covers(self, folder_key: str) -> bool:
        """Whether everything below the folder fits."""
        return self.names[-2:] == ("**", "*") and self.matches(f"{folder_key}/{HOLE}")

    def files(self, excluded: Sequence[Pattern] = ()) -> list[str]:
        """The matching files, sorted, each relative to `fixed`. Folders that `excluded` covers are not entered."""
        host, names = self._disk.host, self.names
        if names[0] == "**" and host.folder_of(self._folder) == self._folder:
            raise limits.LimitError("the wildcard would search the whole disk")
        free_from = names.index("**") if "**" in names else len(names)
        found = []
        seen = 0
        pending = [(self._folder, "", 0)]
        while pending:
            folder, relative, depth = pending.pop()
            entries = self._disk.entries(folder)
            seen += len(entries)
            self._disk.searched += len(entries)
            if seen > limits.WILDCARD_ENTRIES or self._disk.searched > _FULL_SEARCHES * limits.WILDCARD_ENTRIES:
                raise limits.LimitError(f"the wildcard would search more than {limits.WILDCARD_ENTRIES:,} files")
            for name, is_folder, is_link in entries:
                if not is_folder:
                    # On the disk, a dot at the end stands only for itself.
                    if names[-1].endswith(".") and not name.endswith("."):
                        continue
                    if self.matches(self._prefix + path_key(relative + name)):
                        found.append(relative + name)
                elif depth >= free_from or (
                    depth < len(names) - 1 and _expression(names[depth : depth + 1]).fullmatch(name.lower())
                ):
                    below = host.paths.join(folder, name)
                    leads_back = is_link and host.contains(host.real_path(below), host.real_path(folder))
                    if not leads_back and not any(pattern.covers(path_key(below)) for pattern in excluded):
                        pending.append((below, relative + name + host.paths.sep, depth + 1))
        return sorted(found, key=folded)


def pattern_of(entry: str, disk: Disk, base: str | None = None) -> Pattern | None:
    """`None` if the escaped entry is a plain name, which it also is if its wildcards are ill-placed."""
    if not _WILDCARD.search(entry) or HOLE in entry or len(entry) > LONGEST_PATH or _ESCAPED_WILDCARD.search(entry):
        return None
    text = disk.with_slashes(unescape(entry))
    # A colon may only follow a drive's letter, so a URL is never a wildcard.
    if "..." in text or text.rfind(":") not in (-1, 1):
        return None
    slashed = text.replace("\\", "/")
    start = slashed.rfind("/", 0, len(_WILDCARD.split(slashed, 1)[0])) + 1
    names: list[str] = []
    for name in slashed[start:].lower().split("/"):
        if name == ".." or ("**" in name and name != "**"):
            return None
        if name not in ("", ".") and (name != "**" or names[-1:] != ["**"]):
            names.append("*" if name == "*.*" else name)
    if slashed.endswith("/"):
        names.append("")  # only folders fit, and they are never listed
    elif names[-1] == "**":
        names.append("*")
    fixed = text[:1] + _DOUBLED_SEPARATOR.sub("", text[1:start]) if start else ""
    return Pattern(fixed, tuple(names), disk, base, needs_dot=slashed in ("**", "**/*.*"))


@lru_cache(maxsize=256)
def _expression(names: tuple[str, ...]) -> re.Pattern[str]:
    stretches = [""]
    for place, name in enumerate(names, 1):
        if name == "**":
            stretches.append("")
        else:
            # As in DOS, `*.` matches the names that have no extension.
            is_bare = place == len(names) and name.endswith(".")
            parts = [re.escape(part).replace(r"\?", "[^/]") for part in (name[:-1] if is_bare else name).split("*")]
            stretches[-1] += _with_gaps(parts, "[^.]*" if is_bare else "[^/]*") + ("/" if place < len(names) else "")
    return re.compile(_with_gaps(stretches, _ANY_FOLDERS))


def _with_gaps(parts: list[str], gap: str) -> str:
    """Each middle part takes its first match for good, so that many wildcards cannot make matching slow."""
    if len(parts) == 1:
        return parts[0]
    return parts[0] + "".join(f"(?>{gap}?{part})" for part in parts[1:-1]) + gap + parts[-1]
