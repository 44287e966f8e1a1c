"""What NuGet's packages folder holds: a folder for each name, in lower case, and in it one for each version."""

from __future__ import annotations

import re
from collections.abc import Sequence

from targetlens.dialects.msbuild.loading.sdk.choice import parse_version
from targetlens.dialects.msbuild.loading.sdk.packages import version_folder
from targetlens.host import Host
from targetlens.limits import LimitError

_BUILD_FOLDERS = ("build", "buildtransitive", "buildmultitargeting", "buildcrosstargeting")
_NAME = re.compile(r"\w[\w.-]*")


def _folders(host: Host, folder: str) -> list[str]:
    return [each.name for each in host.entries(folder) if each.is_folder and not each.name.startswith(".")]


def stored_names(host: Host, store: str | None) -> list[str]:
    return _folders(host, store) if store else []


def stored_versions(host: Host, store: str | None, name: str) -> list[str]:
    """The newest first."""

    def order(version: str) -> tuple[list[int], Sequence[object]]:
        numbers, dash, label = version.partition("-")
        return [int(each) for each in re.findall("[0-9]{1,9}", numbers)], parse_version(f"0.0.0{dash}{label}") or ()

    found = _folders(host, host.paths.join(store, name.lower())) if store and _NAME.fullmatch(name) else []
    return sorted(found, key=order, reverse=True)


def spelled_name(store: str | None, host: Host, name: str) -> str:
    """As the package's manifest has it."""
    for version in stored_versions(host, store, name)[:1]:
        try:
            start = host.read_start(host.paths.join(str(store), name, version, f"{name}.nuspec"), 4096)
        except (OSError, LimitError):
            break
        found = re.search(r"<id>\s*([^<\s]+)", start.decode("utf-8", "replace"))
        if found and found[1].lower() == name:
            return found[1]
    return name


def build_files(host: Host, store: str | None, name: str, version: str) -> list[str] | None:
    """Those that NuGet may import, for any framework; nothing if that version has not been downloaded."""
    join = host.paths.join
    # Of a range that includes its lower bound, NuGet takes that.
    lowest = version_folder(version.partition(",")[0])
    if store is None or lowest not in stored_versions(host, store, name):
        return None
    package = join(store, name.lower(), lowest)
    tops = [join(package, each) for each in _folders(host, package) if each.lower() in _BUILD_FOLDERS]
    folders = [each for top in tops for each in (top, *(join(top, below) for below in _folders(host, top)))]
    wanted = (f"{name.lower()}.props", f"{name.lower()}.targets")
    return [
        join(folder, each.name) for folder in folders for each in host.entries(folder) if each.name.lower() in wanted
    ]
