"""Looks on the disk for a path that a build names, and for what was meant if it is not there."""

from __future__ import annotations

import re
from collections import deque
from functools import cached_property
from itertools import takewhile

from targetlens import repository
from targetlens.host import Host
from targetlens.spelling import nearest

# What a restore or a build fills, whether or not git is told so.
_FILLED_FOLDERS = frozenset(
    {"packages", ".packages", ".paket", "paket-files", ".nuget", "node_modules", "vcpkg_installed"}
    | {"obj", "bin", "artifacts", "target", "debug", "release"}
)
_SAMPLE_FOLDER = re.compile(
    r"(?i)res|resources|org|etc|(?:test.?)?(?:assets|cases|data|files)|web-inf|fixtures|tutorials?|.*templates?"
)
_KEPT_TOGETHER = (".jar", ".dll", ".java", ".cs", ".vb", ".fs", ".xsl", ".ruleset", ".snk", ".ico", ".resx", ".xaml")
_DOCUMENTS = ("txt", "md", "markdown", "adoc", "rst")
_VERSION = re.compile(
    r"(?:-r|[-_.]?v?)\d+(?:[._]\d+)*(?:[-.](?:snapshot|final|ga|release|(?:rc|beta|alpha|b|m)-?\d*))?"
)
_LANGUAGE = re.compile(r"[._-][a-z]{2}(?:[_-][A-Z]{2})?(?=\.)")
_FOLDERS_SEARCHED = 3000


def shared_length(one: list[str], other: list[str]) -> int:
    """How many names two lists begin with alike."""
    return sum(takewhile(bool, map(str.__eq__, one, other)))


def _as_document(name: str) -> str | None:
    """Its stem, if the name is like `README`, `Notes.txt` or `CHANGES.md`."""
    stem, _, ending = name.partition(".")
    return stem.lower() if ending.lower() in _DOCUMENTS or (not ending and stem.isupper()) else None


class Finder:
    """`home` is the folder of the build file. `root` is that of its git repository, if it is in one."""

    def __init__(self, host: Host, home: str) -> None:
        self.host = host
        self.home = home
        self._listings: dict[str, dict[str, list[str]]] = {}

    @cached_property
    def root(self) -> str | None:
        return repository.root_of(self.host, self.home)

    @cached_property
    def is_among_samples(self) -> bool:
        """Whether the build file lies where a repository keeps data, which is run somewhere else if at all."""
        chain = self.host.ancestors(self.home)
        for folder in chain[: chain.index(self.root or self.home)]:
            name = self.host.name_of(folder).lower()
            is_test_project = folder != self.home and "test" in name and f"{name}.csproj" in self._names(folder)
            if is_test_project or _SAMPLE_FOLDER.fullmatch(name):
                return True
        return False

    def _parts(self, path: str) -> tuple[str, list[str]]:
        """The folder that the path shares with the build file, and the names below that."""
        host = self.host
        shared = next(
            (
                each
                for each in host.ancestors(self.home)
                if (path + host.paths.sep).startswith(each.rstrip(host.paths.sep) + host.paths.sep)
            ),
            "",
        )
        return shared, [*filter(None, path[len(shared) :].split(host.paths.sep))]

    def _names(self, folder: str) -> dict[str, list[str]]:
        if folder not in self._listings:
            names = self._listings[folder] = {}
            for entry in self.host.entries(folder):
                names.setdefault(entry.name.lower(), []).append(entry.name)
        return self._listings[folder]

    def on_disk(self, path: str) -> str | None:
        """The path in the disk's own letter case. Folders are listed, since most disks would take any case."""
        found, names = self._parts(path)
        if not self.host.contains(self.root or self.host.folder_of(self.home), path) or not found:
            return path if self.host.status(path) else None
        for name in names:
            spellings = self._names(found).get(name.lower())
            if not spellings:
                # An unsaved file, a short name of Windows, or another Unicode form of the name.
                return path if self.host.status(path) else None
            found = self.host.paths.join(found, name if name in spellings else spellings[0])
        return found

    def is_inside(self, path: str) -> bool:
        return self.host.contains(self.root or self.home, path)

    def is_supplied_later(self, path: str) -> bool:
        """Whether a clone is bound to lack it until a restore, a script or a build has run."""
        host = self.host
        folder, names = self._parts(path)
        for name in names:
            folder = host.paths.join(folder, name)
            # No restore brings a project.
            if name.lower() == "packages" and path.endswith("proj"):
                continue
            # A `bin` or `packages` with files of its own may be a folder of sources, but its subfolders seldom are.
            if name.lower() in _FILLED_FOLDERS and not (host.folder_of(path) == folder and host.entries(folder)):
                return True
        may_be_folder = not host.paths.splitext(path)[1][1:].isalpha()
        ignored = (path, host.paths.join(path, "any")) if may_be_folder else (path,)
        return repository.is_in_empty_submodule(host, path) or any(
            repository.is_ignored(host, each) for each in ignored
        )

    def misspelled(self, path: str) -> str | None:
        """The existing path that differs in one name, by a typo or a version number."""
        host = self.host
        folder, names = self._parts(path)
        while names and (spellings := self._names(folder).get(names[0].lower())):
            folder = host.paths.join(folder, spellings[0])
            del names[0]
        if not names:
            return None
        name, *rest = names
        others = [each.name for each in host.entries(folder) if host.status(host.paths.join(folder, each.name, *rest))]
        stem, extension = host.paths.splitext(name.lower())
        versions = [each for each in others if _VERSION.sub("", each.lower()) == _VERSION.sub("", name.lower())]
        # An ending makes short names look alike, and a file of another type is another file.
        stems = {host.paths.splitext(each)[0]: each for each in others if each.lower().endswith(extension)}
        near = versions[0] if len(versions) == 1 else stems.get(nearest(stem, stems) or "") if len(stem) > 3 else None
        # A folder that gained a prefix or a suffix, and has all that lay below the old one.
        longer = [each for each in others if len(rest) > 1 and name in re.split(r"[-_.]", each)]
        # A document that was given another format.
        retyped = [each for each in others if not rest and _as_document(each) == (_as_document(name) or "")]
        near = near or next((each[0] for each in (longer, retyped) if len(each) == 1), None)
        if not near or _LANGUAGE.sub("", near) == _LANGUAGE.sub("", name):
            return None
        meant: str = host.paths.join(folder, near, *rest)
        return meant

    def lacks_one(self, path: str) -> bool:
        """Whether it is a library or a source file, and its folder keeps others of the type under version control."""
        host, extension = self.host, self.host.paths.splitext(path)[1].lower()
        names = self._names(host.folder_of(path))
        return extension in _KEPT_TOGETHER and any(each.endswith(extension) for each in names)

    def moved(self, path: str) -> str | None:
        """The one file of this name elsewhere in the repository, or the one whose folders end most alike."""
        names = path.lower().split(self.host.paths.sep)[::-1]
        likeness = {
            each: shared_length(names, each.lower().split(self.host.paths.sep)[::-1])
            for each in self._files.get(names[0], ())
        }
        best = [each for each, count in likeness.items() if count == max(likeness.values())]
        if len(best) > 1:
            # One in a folder above is the likeliest.
            best = [each for each in best if self.host.contains(self.host.folder_of(each), path)]
        return best[0] if len(best) == 1 else None

    @cached_property
    def _files(self) -> dict[str, list[str]]:
        """By lower-case name. Empty for a repository that is too large to search."""
        found: dict[str, list[str]] = {}
        pending = deque([self.root] if self.root else [])
        for _ in range(_FOLDERS_SEARCHED):
            if not pending:
                return found
            folder = pending.popleft()
            for name, is_folder, is_link in self.host.entries(folder):
                if not is_folder:
                    found.setdefault(name.lower(), []).append(self.host.paths.join(folder, name))
                elif not (is_link or name.startswith(".") or name.lower() in _FILLED_FOLDERS):
                    pending.append(self.host.paths.join(folder, name))
        return {}
