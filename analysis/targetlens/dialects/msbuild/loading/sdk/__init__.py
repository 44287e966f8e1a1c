"""Finds the .NET SDK that a project would be built with, by reading the disk and nothing else."""

from __future__ import annotations

import copy
import re
from functools import lru_cache
from typing import Literal, NamedTuple

from targetlens.dialects.msbuild.loading.sdk import choice, visual_studio
from targetlens.dialects.msbuild.loading.sdk.loose_json import as_object, read_object
from targetlens.dialects.msbuild.loading.sdk.packages import packages_folder, version_folder
from targetlens.dialects.msbuild.loading.sdk.properties import FROM_THE_SDK, starting_properties
from targetlens.dialects.msbuild.loading.sdk.workloads import Workloads
from targetlens.host import Host, is_remote
from targetlens.spelling import suggestion
from targetlens.syntax import Document

MISSING_WORKLOAD_ITEM = "MissingWorkloadPack"
NO_SDK = (
    "No .NET SDK was found, so what it adds to this project is not known. "
    "Install one, or point DOTNET_ROOT or the setting msbuild.dotnetRoot at it."
)

_MANIFESTS_LOCATOR = "microsoft.net.sdk.workloadmanifesttargetslocator"
_AUTOMATIC_IMPORTS_LOCATOR = "microsoft.net.sdk.workloadautoimportpropslocator"
# Any installed SDK or Visual Studio, a package in either of NuGet's layouts, and what a restore generates.
_LIBRARY_PATH = re.compile(
    r"/sdk(?:-manifests)?/[0-9]+\.[0-9]+\.[0-9]{3}[^/]*/"
    r"|/program files[^/]*/(?:microsoft visual studio|msbuild)/|/lib/mono/"
    r"|/\.?packages/[^/]+[./][0-9]+\.[0-9]+[^/]*/|\.nuget\.g\.(?:props|targets)$"
)


@lru_cache(maxsize=4096)
def _looks_like_library(path: str) -> bool:
    return bool(_LIBRARY_PATH.search(path.replace("\\", "/").lower()))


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

    def __init__(self, host: Host, project_folder: str, dotnet_root: str | None) -> None:
        self._host = host
        self.packages = packages_folder(host, project_folder)
        self._global_json = choice.find_global_json(host, project_folder)
        self._versions_seen: dict[str, str] = {}
        # Set if `global.json` asks for an SDK that is not installed, so that another is read.
        self.notice: str | None = None
        sdk = self._choose(choice.find_installed(host, dotnet_root))
        # The folder that holds `sdk`, and the chosen SDK's own. Neither is set if no SDK was found.
        self.root = sdk.root if sdk else None
        self.folder = host.paths.join(sdk.root, "sdk", sdk.name) if sdk else None
        self.version = sdk.name if sdk else None
        # Escaped values. The environment may replace those of `defaults`, but not those of `supplied`.
        self.defaults, self.supplied = starting_properties(host, self.root, self.folder)
        # With no SDK, the properties that it would have supplied.
        self.unknown: tuple[str, ...] = () if sdk else FROM_THE_SDK
        self._workloads = Workloads(host, sdk) if sdk else None
        # Set if its MSBuild stands in for the SDK's.
        self.visual_studio: visual_studio.Installation | None = None
        self.is_setting_wrong = False

    def copy(self) -> Toolset:
        """For one load, which changes it."""
        other = copy.copy(self)
        other.defaults, other.supplied, other._versions_seen = dict(self.defaults), dict(self.supplied), {}
        return other

    def prefer_visual_studio(self, entry: Document, setting: str | None) -> None:
        """For a classic or C++ project. Those that use an SDK are read as `dotnet` reads them."""
        host = self._host
        if not (setting or host.system == "windows") or not visual_studio.is_meant_for_it(entry):
            return
        self.visual_studio = found = visual_studio.find(host, entry, setting)
        self.is_setting_wrong = bool(setting) and found is None
        if found:
            defaults, supplied = visual_studio.properties(host, found)
            self.defaults |= defaults
            self.supplied |= supplied
            self.supplied.pop("DOTNET_HOST_PATH", None)
            self.unknown = ()

    def _choose(self, installed: list[choice.Installed]) -> choice.Installed | None:
        host = self._host
        request = choice.read_request(host, self._global_json)
        seen = list(installed)
        for path in request.paths:
            if path == "$host$":
                candidates = installed
            else:
                root = host.absolute(path, host.folder_of(self._global_json or ""))
                candidates = [] if is_remote(path) else choice.installed_in(host, root)
            if chosen := choice.choose(candidates, request):
                return chosen
            seen += candidates
        highest = max(seen, default=None)
        if highest:
            wanted = f".NET SDK {request.written}" if request.written else "a .NET SDK"
            self.notice = (
                f"global.json asks for {wanted}, which is not installed where it looks. {highest.name} is read instead."
            )
        return highest

    def resolve(self, name: str, version: str = "", sdks_path: str | None = None) -> Resolution:
        """`sdks_path` is the unescaped `MSBuildSDKsPath` of the environment, if it has one."""
        host, key = self._host, name.lower()
        shipped = host.absolute(sdks_path) if sdks_path else self.folder and host.paths.join(self.folder, "Sdks")
        if shipped and host.is_folder(folder := host.absolute(host.paths.join(name, "Sdk"), shipped)):
            return Resolution("found", (folder,))
        if self._workloads and (resolution := self._resolve_workload(self._workloads, key)):
            return resolution
        # MSBuild remembers a package's version, so that later mentions may leave it out.
        if version := version or self._pinned_version(key) or self._versions_seen.get(key, ""):
            self._versions_seen[key] = version
            return self._resolve_package(name, version)
        if not shipped:
            return Resolution("unavailable", message=NO_SDK)
        names = [entry.name for entry in host.entries(shipped) if entry.is_folder]
        if meant := next((each for each in names if each.lower() == key and each != name), None):
            message = f"The SDK is spelled '{meant}'. As written, it is found only on a disk that ignores letter case."
            return Resolution("wrong-case", (host.paths.join(shipped, meant, "Sdk"),), message)
        advice = suggestion(name, names)
        if self.notice and not advice:
            return Resolution(
                "unavailable", message=f"The SDK '{name}' may come with the .NET SDK that global.json asks for."
            )
        advice = advice or " One from NuGet needs a version, here or under msbuild-sdks in global.json."
        return Resolution("unknown", message=f"There is no SDK named '{name}'.{advice}")

    @staticmethod
    def _resolve_workload(workloads: Workloads, key: str) -> Resolution | None:
        if key == _MANIFESTS_LOCATOR:
            return Resolution("found", workloads.manifests)
        if key == _AUTOMATIC_IMPORTS_LOCATOR:
            return Resolution("found", workloads.automatic_imports())
        if not workloads.is_pack(key):
            return None
        folder = workloads.pack_folder(key)
        return Resolution("found", (folder,)) if folder else Resolution("missing-workload")

    def _pinned_version(self, key: str) -> str:
        # NuGet reads the file itself, and is more forgiving than `dotnet`.
        file = read_object(self._host, self._global_json, trailing_commas=True) if self._global_json else {}
        return next(
            (str(value) for name, value in as_object(file.get("msbuild-sdks")).items() if name.lower() == key), ""
        )

    def _resolve_package(self, name: str, version: str) -> Resolution:
        host = self._host
        if self.packages:
            package = host.absolute(host.paths.join(name.lower(), version_folder(version)), self.packages)
            for folder in (host.paths.join(package, "Sdk"), host.paths.join(package, "sdk")):
                if host.is_folder(folder):
                    return Resolution("found", (folder,))
        message = f"The SDK '{name}' comes from NuGet and has not been downloaded here. A restore fetches it."
        return Resolution("unavailable", message=message)

    def is_library(self, path: str) -> bool:
        """Whether the file belongs to the SDK, to Visual Studio or to a NuGet package."""
        host = self._host
        if _looks_like_library(path):
            return True
        folders = (self.root and host.paths.join(self.root, "packs"), self.packages)
        return self.is_in_visual_studio(path) or any(folder and host.contains(folder, path) for folder in folders)

    def is_in_visual_studio(self, path: str) -> bool:
        if self.visual_studio is None:
            return False
        host, folder = self._host, self.visual_studio.folder
        return host.contains(folder, path) or host.contains(host.paths.join(host.folder_of(folder), "Common7"), path)


def toolset_for(host: Host, project_folder: str, dotnet_root: str | None = None) -> Toolset:
    """`dotnet_root` is the user's setting. Cheap enough to ask at every load."""
    return Toolset(host, project_folder, dotnet_root)
