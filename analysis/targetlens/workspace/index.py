"""Who imports and who calls whom, as plain data that outlives the projects."""

from __future__ import annotations

import sys
import zlib
from collections.abc import Callable, Iterable
from typing import NamedTuple

from targetlens import limits
from targetlens.model.dialect import Members
from targetlens.model.packages import NamedPackage
from targetlens.resolver import graphs
from targetlens.syntax import Document


class ReadFiles(NamedTuple):
    """The paths of all that a project's builds read. The user's own come with the `checksum` of what was read."""

    own: tuple[tuple[str, int | None], ...] = ()
    libraries: tuple[str, ...] = ()


def checksum(document: Document) -> int:
    if checksum not in document.memo:
        document.memo[checksum] = zlib.crc32(document.text.encode("utf-8", "replace"))
    found: int = document.memo[checksum]
    return found


class Survey(NamedTuple):
    """What loading one file as a project showed. Files other than `path` are named by their identities."""

    path: str
    identity: str
    dialect: str
    # Going by its name, its content and the configuration. It may be imported all the same.
    is_entry: bool
    imports: frozenset[str]
    called_files: frozenset[str]
    # Called files, and a name in lower case that is asked of each; "" where that is computed.
    calls: frozenset[tuple[str, str]]
    # What is written, in lower case, as the name in calls that only a build can follow.
    open_calls: frozenset[str]
    # Those of `imports` that only other configurations read.
    optional_imports: frozenset[str]
    # The keys of its targets.
    targets: tuple[str, ...]
    members: Members | None = None
    packages: tuple[NamedPackage, ...] = ()
    # Current only in `Index.surveys`, since a change in it alone concerns no other file.
    read: ReadFiles = ReadFiles()


class Index:
    def __init__(self) -> None:
        self.surveys: dict[str, Survey] = {}
        # Grows with each change.
        self.version = 0
        self._importers: dict[str, dict[str, Survey]] = {}
        self._callers: dict[str, dict[str, Survey]] = {}

    def record(self, survey: Survey) -> None:
        old = self.surveys.get(survey.identity)
        if old == survey:
            return
        # Thousands of projects read the same hundred files of an SDK.
        survey = survey._replace(read=survey.read._replace(libraries=tuple(map(sys.intern, survey.read.libraries))))
        if old and old._replace(read=survey.read) == survey:
            self.surveys[survey.identity] = survey
            return
        self.remove(survey.identity)
        self.surveys[survey.identity] = survey
        self.version += 1
        for table, files in self._tables(survey):
            for file in files:
                table.setdefault(file, {})[survey.identity] = survey

    def remove(self, identity: str) -> None:
        if survey := self.surveys.pop(identity, None):
            self.version += 1
            for table, files in self._tables(survey):
                for file in files:
                    del table[file][identity]

    def importers(self, identity: str) -> list[Survey]:
        """Direct or not."""
        return list(self._importers.get(identity, {}).values())

    def is_read_by_ring(self, identity: str) -> bool:
        """Whether enough of its importers import each other, and so stand for all the others of their ring."""
        importers = self._importers.get(identity, {})
        if identity in self.surveys or len(importers) < limits.ENTRIES_OF_A_RING:
            return False
        first = next(iter(importers.values()))
        ring = [each for each in self.importers(first.identity) if each.identity in first.imports]
        return len(ring) + 1 >= limits.ENTRIES_OF_A_RING

    def callers(self, identity: str) -> list[Survey]:
        return list(self._callers.get(identity, {}).values())

    def called_from(self, identities: Iterable[str]) -> set[str]:
        """The files, and all that they call at any remove."""
        return _closure(identities, lambda each: self.surveys[each].called_files if each in self.surveys else ())

    def leading_to(self, identity: str) -> set[str]:
        """The file, and all that call it at any remove."""
        return _closure([identity], lambda each: self._callers.get(each, ()))

    def _tables(self, survey: Survey) -> Iterable[tuple[dict[str, dict[str, Survey]], Iterable[str]]]:
        return (self._importers, survey.imports), (self._callers, survey.called_files)


def _closure(starts: Iterable[str], neighbours: Callable[[str], Iterable[str]]) -> set[str]:
    return set(graphs.reach(starts, lambda key: [(each, None) for each in neighbours(key)]))
