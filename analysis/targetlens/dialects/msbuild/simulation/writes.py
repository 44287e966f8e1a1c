"""Which files a build may have made, changed or removed so far. Of those, the disk can no longer be asked."""

from __future__ import annotations

import re
from collections.abc import Mapping

from targetlens.dialects.msbuild.expressions.disk import LONGEST_PATH, Disk
from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.dialects.msbuild.expressions.holes import HOLE
from targetlens.dialects.msbuild.loading.sdk import Toolset
from targetlens.model.unknown import Unknown

_OUTPUT_PROPERTIES = (
    *("baseintermediateoutputpath", "intermediateoutputpath", "msbuildprojectextensionspath", "artifactspath"),
    *("baseoutputpath", "outputpath", "outdir", "publishdir", "packageoutputpath"),
)
_OUTPUT_FOLDER = re.compile(r"[\\/](?:obj|bin|artifacts)(?:[\\/]|$)", re.IGNORECASE)
_FROM_A_RESTORE = re.compile(r"(?:project\.assets\.json|\.nuget\.[a-z.]+)$")
_BUILD_OUTPUT = Unknown("files that the build makes")


class Writes:
    """A task that names its files touches just those. Of any other, the user's may touch everything, and the SDK's
    its output folders. The SDK's own tests of files are taken not to depend on what the user's tasks do elsewhere.
    """

    def __init__(self, disk: Disk, toolset: Toolset) -> None:
        self._disk = disk
        self._host = disk.host
        self._toolset = toolset
        self._output_folders: set[str] = set()
        # By the host's key of a path; each stands for all below it too.
        self._made: dict[str, Unknown] = {}
        self._removed: dict[str, Unknown] = {}
        self._holding_made: dict[str, Unknown] = {}
        self._anywhere: Unknown | None = None
        self._in_outputs: Unknown | None = None
        # Goes up with every task that may have written something.
        self.count = 0

    def add_output_folders(self, properties: Mapping[str, str], disk: Disk) -> None:
        for key in _OUTPUT_PROPERTIES:
            if (value := properties.get(key)) and HOLE not in value:
                self._output_folders.add(self._host.key(disk.full_path(unescape(value))))

    def note_anything(self, task: str, is_library: bool) -> None:
        self.count += 1
        self._in_outputs = _BUILD_OUTPUT
        if not is_library and self._anywhere is None:
            self._anywhere = Unknown(f"files that the {task} task may have written")

    def note(self, path: str, writer: str, removes: bool = False) -> None:
        self.count += 1
        key = self._host.key(path)
        unknown = Unknown(f"a file that {writer} may have {'removed' if removes else 'written'}")
        (self._removed if removes else self._made)[key] = unknown
        if not removes:
            self._note_holder(self._host.folder_of(key), unknown)

    def note_folder(self, path: str, writer: str) -> None:
        self.count += 1
        self._note_holder(self._host.key(path), Unknown(f"a folder that {writer} may have made"))

    def _note_holder(self, folder: str, unknown: Unknown) -> None:
        while folder not in self._holding_made and len(folder) <= LONGEST_PATH:
            self._holding_made[folder] = unknown
            folder = self._host.folder_of(folder)

    def for_user(self, path: str) -> Unknown | None:
        return self.unsettled(path, is_library=False)

    def for_library(self, path: str) -> Unknown | None:
        return self.unsettled(path, is_library=True)

    def unsettled(self, path: str, is_library: bool) -> Unknown | None:
        """Why the disk cannot tell whether the file is there now, or how old it is. `is_library` is of who asks.

        A path that ends in `*` stands for anything in its folder or below.
        """
        if (named := self.named(path, is_library)) is not None or self._in_outputs is None or len(path) > LONGEST_PATH:
            return named
        if not self._is_output(path) or (_FROM_A_RESTORE.search(path) and self._disk.exists(path)):
            return None
        return self._in_outputs

    def named(self, path: str, is_library: bool) -> Unknown | None:
        """Like `unsettled`, but without the mere suspicion that lies on output folders."""
        if not self.count or len(path) > LONGEST_PATH:
            return None
        host = self._host
        key = host.key(path)
        exists = self._disk.exists(path)
        if self._made or self._removed:
            for each in host.ancestors(key):
                if each in self._made:
                    return self._made[each]
                if exists and each in self._removed:
                    return self._removed[each]
            holder = host.folder_of(key) if key.endswith("*") and not is_library else key
            if not exists and holder in self._holding_made:
                return self._holding_made[holder]
        return None if is_library or self._anywhere is None or self._toolset.is_library(path) else self._anywhere

    def _is_output(self, path: str) -> bool:
        host = self._host
        folders = host.ancestors(host.key(path))
        if not self._output_folders.isdisjoint(folders):
            return True
        above = next((each for each in folders if host.contains(each, self._disk.folder)), "")
        return _OUTPUT_FOLDER.search(path, max(len(above) - 1, 0)) is not None and not self._toolset.is_library(path)
