"""What an expression can see."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from targetlens import limits
from targetlens.dialects.msbuild.expressions.disk import Disk
from targetlens.dialects.msbuild.expressions.escaping import escape
from targetlens.host import Host
from targetlens.model.unknown import Unknown

if TYPE_CHECKING:
    from targetlens.dialects.msbuild.expressions.items import Item

ItemLookup = Callable[[str], Sequence["Item"]]
"""From a type's name in lower case."""
MetadataLookup = Callable[[str, str], str | None]
"""From a type's name, perhaps empty, and a metadata name, both in lower case. `None` leaves the reference as text."""

THIS_FILE_PROPERTIES = frozenset(
    "msbuildthisfile" + part for part in ("", "fullpath", "directory", "directorynoroot", "name", "extension")
)
LONG_TEXT = 512
"""Shorter texts are not worth counting against the budget."""
MOST_ITEMS_FOR_A_LIBRARY = 64
"""The SDK works on the metadata of every source file, and no target's fate depends on one among more than these."""
_ITEM_COST = 32
_ALLOWANCE = 32 * limits.EXPANDED_CHARACTERS
_QUICK_SECONDS = 0.001


class SourceFile:
    """A file in which expressions are written. A library is the SDK's or a package's, not the user's."""

    __slots__ = ("_paths", "_properties", "folder", "is_library", "path")

    def __init__(self, host: Host, path: str, is_library: bool = False) -> None:
        self.path = path
        self.folder = host.folder_of(path)
        self.is_library = is_library
        self._paths = host.paths
        self._properties: dict[str, str] | None = None

    def describe(self, name: str) -> str:
        """The value of one of `THIS_FILE_PROPERTIES`."""
        if self._properties is None:
            paths = self._paths
            file = escape(paths.basename(self.path))
            folder = escape(self.folder).rstrip(paths.sep) + paths.sep
            stem, dot, extension = file.rpartition(".")
            self._properties = {
                "msbuildthisfile": file,
                "msbuildthisfilefullpath": folder + file,
                "msbuildthisfiledirectory": folder,
                "msbuildthisfiledirectorynoroot": paths.splitdrive(folder)[1][1:],
                "msbuildthisfilename": stem if dot else file,
                "msbuildthisfileextension": dot + extension if dot else "",
            }
        return self._properties[name]


class Stopwatch:
    """Bounds the time that a project's slow regular expressions take together. Each has a bound of its own too."""

    __slots__ = ("_left",)

    def __init__(self) -> None:
        self._left = limits.SLOW_CALL_SECONDS

    def run(self, call: Callable[[ExpressionScope], object], scope: ExpressionScope) -> object:
        if self._left < 0:
            raise limits.LimitError("the project's regular expressions take too long, taken together")
        start = time.thread_time()
        try:
            return call(scope)
        finally:
            # Ordinary calls are free, or a project that is open for days would use the time up.
            if (spent := time.thread_time() - start) > _QUICK_SECONDS:
                self._left -= spent


class Budget:
    """Bounds the work of one load or plan, so that many large values cannot do what one huge value may not."""

    __slots__ = ("left", "stopwatch")

    def __init__(self, stopwatch: Stopwatch | None = None) -> None:
        self.left = _ALLOWANCE
        self.stopwatch = stopwatch or Stopwatch()

    def renewed(self) -> Budget:
        """For further work on the same project."""
        return Budget(self.stopwatch)

    def extend(self, share: float) -> None:
        self.left += int(_ALLOWANCE * share)

    def spend_on_text(self, length: int) -> None:
        if length > limits.EXPANDED_CHARACTERS:
            raise limits.LimitError(f"a value expands to more than {limits.EXPANDED_CHARACTERS:,} characters")
        self._spend(length)

    def join(self, pieces: list[str]) -> str:
        self.spend_on_text(sum(map(len, pieces)))
        return "".join(pieces)

    def spend_on_items(self, count: int, list_length: int = 0) -> None:
        """`count` is the work, in items handled. `list_length` is that of a list that it has made longer."""
        if list_length > limits.ITEMS:
            raise limits.LimitError(f"a list grows to more than {limits.ITEMS:,} items")
        self._spend(count * _ITEM_COST)

    def try_to_spend(self, amount: int) -> bool:
        if amount > self.left:
            return False
        self.left -= amount
        return True

    def _spend(self, amount: int) -> None:
        self.left -= amount
        if self.left < 0:
            raise limits.LimitError("the values and item lists are too large, taken together, to be worked out")


class ExpressionScope:
    """`properties` has names in lower case. Where `items` or `metadata` is `None`, that kind of reference stays text.

    `exists_base` replaces the project's folder for `Exists`. `unsettled` tells whether a build under way may have
    made or removed the file at a full path.
    """

    __slots__ = ("budget", "disk", "exists_base", "file", "items", "metadata", "properties", "unsettled")

    def __init__(
        self,
        properties: dict[str, str],
        disk: Disk,
        file: SourceFile,
        budget: Budget,
        items: ItemLookup | None = None,
        metadata: MetadataLookup | None = None,
        unsettled: Callable[[str], Unknown | None] | None = None,
    ) -> None:
        self.properties = properties
        self.disk = disk
        self.file = file
        self.budget = budget
        self.items = items
        self.metadata = metadata
        self.unsettled = unsettled
        self.exists_base: str | None = None

    def seeing(self, items: ItemLookup | None, metadata: MetadataLookup | None) -> ExpressionScope:
        return ExpressionScope(self.properties, self.disk, self.file, self.budget, items, metadata, self.unsettled)
