"""An item and its metadata."""

from __future__ import annotations

import re
from collections.abc import Mapping

from targetlens.dialects.msbuild.expressions.call_syntax import NAME
from targetlens.dialects.msbuild.expressions.disk import Disk
from targetlens.dialects.msbuild.expressions.escaping import escape, unescape
from targetlens.dialects.msbuild.expressions.holes import HOLE, first_hole, hole
from targetlens.dialects.msbuild.expressions.scope import SourceFile

METADATA_REFERENCE = re.compile(rf"%\(\s*(?:({NAME})\s*\.\s*)?({NAME})\s*\)")
ANY_OTHER = "*"
"""The key, among an item's metadata, of the hole that stands for all that is not listed."""
NO_METADATA: Mapping[str, str] = {}

_YEAR_2000 = 946_684_800
_TIMES = ("modifiedtime", "createdtime", "accessedtime")
_OF_THE_NAME = frozenset(
    ("identity", "filename", "extension", "relativedir", "fullpath", "rootdir", "directory", *_TIMES)
)
_OF_THE_ORIGIN = {
    "definingproject" + part: "msbuildthisfile" + part for part in ("fullpath", "directory", "name", "extension")
}
WELL_KNOWN = frozenset((*_OF_THE_NAME, *_OF_THE_ORIGIN, "recursivedir"))


class Deferred(str):
    """A default from an item definition that still holds well-known metadata, which waits for the item."""

    __slots__ = ()


class Item:
    """Never changed once made, so lists and metadata are freely shared.

    `doubt` is a hole if the item may not be there at all. A name that holds a hole may stand for several items.
    `token` is the same for an item and its versions with other metadata.
    """

    __slots__ = ("_first", "doubt", "metadata", "name", "origin", "recursive_folder")

    def __init__(
        self,
        name: str,
        origin: SourceFile,
        metadata: Mapping[str, str] = NO_METADATA,
        doubt: str = "",
        recursive_folder: str = "",
    ) -> None:
        self.name = name
        self.origin = origin
        self.metadata = metadata
        self.doubt = doubt
        self.recursive_folder = recursive_folder
        self._first: Item | None = None

    @property
    def token(self) -> Item:
        return self._first or self

    @property
    def is_certain(self) -> bool:
        return not self.doubt and HOLE not in self.name

    def changed(self, metadata: Mapping[str, str], doubt: str = "") -> Item:
        version = Item(self.name, self.origin, metadata, self.doubt or doubt, self.recursive_folder)
        version._first = self._first or self
        return version

    def value(self, key: str, disk: Disk, name: str | None = None) -> str:
        """Metadata by its name in lower case. A transform gives the text that it has made so far as `name`."""
        if key not in WELL_KNOWN:
            found = self.metadata.get(key)
            if found is None:
                return self.metadata.get(ANY_OTHER, "")
            if type(found) is Deferred:
                return METADATA_REFERENCE.sub(lambda mark: self._well_known(mark[2].lower(), disk, None), found)
            return found
        return self._well_known(key, disk, name)

    def _well_known(self, key: str, disk: Disk, name: str | None) -> str:
        if key in _OF_THE_NAME:
            return _of_the_name(self.name if name is None else name, key, disk)
        if key in _OF_THE_ORIGIN:
            return self.origin.describe(_OF_THE_ORIGIN[key])
        return (first_hole(self.name) or self.recursive_folder) if key == "recursivedir" else ""


def unknown_items(doubt: str, origin: SourceFile) -> Item:
    """Stands for any number of items of which nothing is known."""
    return Item(doubt, origin, {ANY_OTHER: doubt}, doubt)


def _of_the_name(name: str, key: str, disk: Disk) -> str:
    if key == "identity" or not name:
        return name
    if HOLE in name:
        return first_hole(name)
    name = disk.with_slashes(name)
    file_start = max(name.rfind("/"), name.rfind("\\")) + 1
    if key == "relativedir":
        return name[:file_start]
    if key in ("filename", "extension"):
        stem, dot, extension = name[file_start:].rpartition(".")
        if key == "filename":
            return stem if dot else extension
        return dot + extension if dot and extension else ""
    path = disk.full_path(unescape(name))
    if key in _TIMES:
        status = disk.status(path)
        if status is None or status.kind != "file":
            return ""
        # The century is enough to show that it is not empty. The rest depends on the time zone.
        return ("20" if status.modified >= _YEAR_2000 else "19") + hole("the time of a file")
    separator = disk.host.paths.sep
    full = escape(path.rstrip(separator) + separator if file_start == len(name) else path)
    if key == "fullpath":
        return full
    root: str = disk.host.paths.splitdrive(full)[0] + separator
    return root if key == "rootdir" else full[len(root) : full.rfind(separator) + 1]
