"""Finds the .NET SDK that a project would be built with, by reading the disk and nothing else."""

from __future__ import annotations

from typing import Literal, NamedTuple

from targetlens.host import Host

MISSING_WORKLOAD_ITEM = "MissingWorkloadPack"


class Resolution(NamedTuple):
    """What an `Sdk` name stands for.

    - `found`: import the file from each of `folders`, which may be none or many.
    - `missing-workload`: import nothing, and add the name to the item list `MISSING_WORKLOAD_ITEM`.
    - `unavailable`: the real tool would fetch it, or nothing is installed: `unresolved-import`, with `message`.
    - `wrong-case`: the load fails here only for letter case. `folders` is what was meant: follow it, and warn.
    - `unknown`: the load fails: `missing-import`, with `message`.
    """

    kind: Literal["found", "missing-workload", "unavailable", "wrong-case", "unknown"]
    folders: tuple[str, ...] = ()
    message: str = ""


class Toolset:
    """The MSBuild that would build the projects of one folder. There is one even if no SDK is installed."""

    root: str | None
    """The folder that holds `sdk`, or `None` if no SDK was found."""
    folder: str | None
    """The chosen SDK's own folder."""
    version: str | None
    notice: str | None
    """Set if `global.json` asks for an SDK that is not installed, so that another is read. Worth one information."""
    defaults: dict[str, str]
    """Properties that the environment and then the project may replace. Names as spelled, values escaped."""
    supplied: dict[str, str]
    """Properties that beat the environment: the reserved ones and those that only the project can change."""
    unknown: tuple[str, ...]
    """With no SDK, the names of the properties that it would have supplied, such as `MSBuildToolsPath`."""

    def resolve(self, name: str, version: str = "", sdks_path: str | None = None) -> Resolution:
        """`sdks_path` is the unescaped `MSBuildSDKsPath` of the environment, if it has one."""
        raise NotImplementedError

    def is_library(self, path: str) -> bool:
        """Whether the file belongs to the SDK or to a NuGet package."""
        raise NotImplementedError


def toolset_for(host: Host, project_folder: str, dotnet_root: str | None = None) -> Toolset:
    """`dotnet_root` is the user's setting. Cheap enough to ask at every load."""
    raise NotImplementedError
