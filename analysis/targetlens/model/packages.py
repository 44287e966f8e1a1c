"""The packages that a project gets from a package manager, as plain data."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from targetlens.host import Host
from targetlens.model.unknown import Unknown
from targetlens.syntax import Span


class NamedPackage(NamedTuple):
    """As the file `path` writes it. `version` is empty if that is computed, or is written elsewhere."""

    name: str
    version: str
    path: str


class Package(NamedTuple):
    """What one build makes of the package that is named at `span`."""

    span: Span
    name: str
    # Empty unless the project has a build for each of several.
    framework: str
    # False if a condition or a removal keeps it out of this build.
    is_used: bool
    version: str | Unknown | None
    # Where the version is written, and then where the property that it consists of is set.
    version_places: Sequence[Span]
    central: Span | None
    # Its build files that this build imports.
    imported: Sequence[str]
    # If there are none: those that its downloaded copy holds. Nothing if there is no such copy.
    shipped: Sequence[str] | None


class PackageSlot(NamedTuple):
    """A package's name is being typed over `span`, or a version of `package`.

    `named` are those of the project's files. `stored` are the names or versions that have been downloaded, and
    `spelled` reads the disk for the letter case of one.
    """

    span: Span
    package: str | None
    named: Sequence[NamedPackage]
    stored: Sequence[str]
    spelled: Callable[[Host, str], str]
