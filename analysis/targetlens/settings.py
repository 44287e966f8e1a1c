"""The user's choices, whichever of the command line, the editor or `targetlens.toml` they came from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple


class Reading(NamedTuple):
    """What can change how a project loads. `options` are a dialect's own, by full name: "msbuild.dotnetRoot"."""

    properties: Mapping[str, str] = MappingProxyType({})
    options: Mapping[str, str] = MappingProxyType({})
    # By dialect, the further arguments that a run would pass, since they may set properties.
    arguments: Mapping[str, Sequence[str]] = MappingProxyType({})
    # Where the tool starts, if that is not the folder of the file that is loaded.
    folder: str | None = None

    def with_properties(self, winning: Mapping[str, str]) -> Reading:
        """These come last, so that they also win where names ignore case."""
        kept = {name: value for name, value in self.properties.items() if name not in winning}
        return self._replace(properties={**kept, **winning})


class Running(NamedTuple):
    """How to start one dialect's tool. None of it can come from a file of the repository."""

    path: str | None = None
    arguments: Sequence[str] = ()
    restore: bool = True
    # The output goes to a terminal and not to a reader, so it may have colour.
    in_terminal: bool = False
