"""The evaluations that one loaded project leads to: its inner builds, and the projects that its plans build."""

from __future__ import annotations

from typing import TYPE_CHECKING

from targetlens.dialects.msbuild.loading.sdk import Toolset, toolset_for
from targetlens.host import Host
from targetlens.settings import Reading
from targetlens.simulation.given import Private, origin_of
from targetlens.syntax import Change, Document

if TYPE_CHECKING:
    from targetlens.dialects.msbuild.loading.evaluation import Evaluation

# The first ones stay. Dropping the oldest instead would leave nothing of use after a plan that needs more.
MOST_KEPT = 64


def _key(entry: Document, reading: Reading) -> object:
    pairs = reading.properties.items()
    return entry, frozenset((name, isinstance(name, Private), text, isinstance(text, Private)) for name, text in pairs)


class EvaluationCache:
    """By file and global properties. All share one `Sources`, so a change on the disk drops them together."""

    def __init__(self) -> None:
        self._kept: dict[object, Evaluation] = {}
        # As for `Disk`.
        self.view = object()
        self._last_change: Change | None = None
        self._toolsets: dict[str, Toolset] = {}

    def toolset(self, host: Host, folder: str, reading: Reading) -> Toolset:
        """Finding it is half the cost of loading a small project."""
        if folder not in self._toolsets:
            self._toolsets[folder] = toolset_for(host, folder, reading.options.get("msbuild.dotnetRoot"))
        return self._toolsets[folder].copy()

    def find(self, entry: Document, reading: Reading) -> Evaluation | None:
        found = self._kept.get(_key(entry, reading))
        # A plan does not say where a value was given, but the editor shows it.
        if found and _count_origins(reading) > _count_origins(found.reading):
            found.reading = reading
        return found

    def keep(self, evaluation: Evaluation) -> None:
        if len(self._kept) < MOST_KEPT and not evaluation.is_widened:
            self._kept[_key(evaluation.entry, evaluation.reading)] = evaluation

    def note_edit(self, change: Change, amended: Evaluation) -> None:
        """Of those that read the edited file, only the ones that take the edit up stay."""
        if change is not self._last_change:
            self._last_change = change
            self._kept = {key: each for key, each in self._kept.items() if change.document not in each.files}
        self.keep(amended)


def _count_origins(reading: Reading) -> int:
    return sum(bool(origin_of(value)) for value in reading.properties.values())
