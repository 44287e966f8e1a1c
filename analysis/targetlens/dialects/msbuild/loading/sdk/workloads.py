"""The manifests of the SDK's optional workloads, and the packs that they name."""

from __future__ import annotations

from functools import cached_property

from targetlens.dialects.msbuild.loading.sdk.choice import Installed, SemanticVersion, parse_version
from targetlens.dialects.msbuild.loading.sdk.loose_json import Object, as_object, read_object
from targetlens.host import Host
from targetlens.limits import LimitError

_MANIFEST = "WorkloadManifest.json"


def read_text(host: Host, path: str) -> str:
    """Empty if the file cannot be read."""
    try:
        return host.read(path).decode("utf-8-sig", "replace")
    except (OSError, LimitError):
        return ""


class Workloads:
    def __init__(self, host: Host, sdk: Installed) -> None:
        self._host = host
        self._sdk = sdk
        self._folder = host.paths.join(sdk.root, "sdk", sdk.name)

    def _versioned_folders(self, parent: str) -> list[tuple[SemanticVersion, str]]:
        """Highest first."""
        named = ((parse_version(entry.name), entry.name) for entry in self._host.entries(parent))
        return sorted(
            ((version, parent + self._host.paths.sep + name) for version, name in named if version), reverse=True
        )

    @cached_property
    def manifests(self) -> tuple[str, ...]:
        """Their folders, in the order of import."""
        host, own_band = self._host, self._sdk.version[:3]
        bands = self._versioned_folders(host.paths.join(self._sdk.root, "sdk-manifests"))
        listed = read_text(host, host.paths.join(self._folder, "KnownWorkloadManifests.txt"))
        known = (listed or read_text(host, host.paths.join(self._folder, "IncludedWorkloadManifests.txt"))).split()
        found: dict[str, str | None] = dict.fromkeys(name.lower() for name in known)
        for band, folder in bands:
            for entry in host.entries(folder) if band[:3] <= own_band else ():
                name = entry.name.lower()
                if (name in found or band[:3] == own_band) and not found.get(name):
                    found[name] = self._newest(folder + host.paths.sep + entry.name)
        return tuple(folder for folder in found.values() if folder)

    def _newest(self, manifest: str) -> str | None:
        # Before .NET 8 a manifest had no folder for its version.
        folders = [*(folder for _, folder in self._versioned_folders(manifest)), manifest]
        return next((each for each in folders if self._host.is_file(each + self._host.paths.sep + _MANIFEST)), None)

    @cached_property
    def _packs(self) -> dict[str, tuple[str, Object]]:
        files = (read_object(self._host, self._host.paths.join(each, _MANIFEST), True) for each in self.manifests)
        return {
            name.lower(): (name, as_object(pack))
            for file in files
            for name, pack in as_object(file.get("packs")).items()
        }

    def is_pack(self, name: str) -> bool:
        return name.lower() in self._packs

    def pack_folder(self, name: str) -> str | None:
        """The `Sdk` folder of an installed pack."""
        host = self._host
        identifier, pack = self._packs[name.lower()]
        if aliases := as_object(pack.get("alias-to")):
            chain = read_text(host, host.paths.join(self._folder, "NETCoreSdkRuntimeIdentifierChain.txt")).split()
            identifier = next((str(aliases[runtime]) for runtime in chain if runtime in aliases), "")
        folder = host.paths.join(self._sdk.root, "packs", identifier, str(pack.get("version")), "Sdk")
        return folder if identifier and host.is_folder(folder) else None

    def automatic_imports(self) -> tuple[str, ...]:
        """The `Sdk` folders of the installed packs that have an `AutoImport.props`."""
        host = self._host
        if not host.is_folder(host.paths.join(self._sdk.root, "packs")):
            return ()
        present = {entry.name.lower() for entry in host.entries(host.paths.join(self._sdk.root, "packs"))}
        names = (name for name, (_, pack) in self._packs.items() if name in present or "alias-to" in pack)
        folders = dict.fromkeys(filter(None, map(self.pack_folder, names)))
        return tuple(folder for folder in folders if host.is_file(host.paths.join(folder, "AutoImport.props")))
