"""Which of the changes to files count for whom: the user's targets, or the SDK's."""

from __future__ import annotations

import re
from collections.abc import Mapping

from targetlens.dialects.msbuild.expressions.disk import LONGEST_PATH, Disk
from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.dialects.msbuild.expressions.holes import HOLE
from targetlens.dialects.msbuild.loading.sdk import Toolset
from targetlens.model.trace import Trace
from targetlens.model.unknown import Unknown
from targetlens.simulation.file_changes import FileChanges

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

    def __init__(self, disk: Disk, toolset: Toolset, trace: Trace) -> None:
        self._disk = disk
        self._host = disk.host
        self._toolset = toolset
        self._output_folders: set[str] = set()
        self._changes: FileChanges[Unknown] = FileChanges(disk.host, trace, disk.status)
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
        if not is_library and self._changes.anywhere is None:
            self._changes.write_anywhere(Unknown(f"files that the {task} task may have written"))

    def note(self, path: str, writer: str, removes: bool = False) -> None:
        self.count += 1
        unknown = Unknown(f"a file that {writer} may have {'removed' if removes else 'written'}")
        (self._changes.remove if removes else self._changes.write)(path, unknown)

    def note_folder(self, path: str, writer: str) -> None:
        self.count += 1
        self._changes.make_folder(path, Unknown(f"a folder that {writer} may have made"))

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
        changes = self._changes
        cause = changes.named(path)
        if cause is None and path.endswith("*") and not is_library:
            cause = changes.made_in(self._host.folder_of(path))
        if cause is None and changes.anywhere is not None and not (is_library or self._toolset.is_library(path)):
            return changes.anywhere
        return cause

    def _is_output(self, path: str) -> bool:
        host = self._host
        folders = host.ancestors(host.key(path))
        if not self._output_folders.isdisjoint(folders):
            return True
        above = next((each for each in folders if host.contains(each, self._disk.folder)), "")
        return _OUTPUT_FOLDER.search(path, max(len(above) - 1, 0)) is not None and not self._toolset.is_library(path)
