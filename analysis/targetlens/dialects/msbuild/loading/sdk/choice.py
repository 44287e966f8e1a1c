"""Where .NET is installed, and which of its SDKs `global.json` picks."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from targetlens.dialects.msbuild.loading.sdk.loose_json import Object, as_object, read_object
from targetlens.host import Host
from targetlens.model.tool import find_program

_VERSION = re.compile(r"([0-9]{1,9})\.([0-9]{1,9})\.([0-9]{1,9})(?:-([0-9A-Za-z.-]{1,200}))?(?:\+[0-9A-Za-z.-]+)?")
_USUAL_ROOTS = {
    "linux": ("/usr/share/dotnet", "/usr/lib/dotnet", "/usr/lib64/dotnet", "/usr/local/share/dotnet", "/opt/dotnet"),
    "macos": ("/usr/local/share/dotnet", "/opt/homebrew/opt/dotnet/libexec", "/usr/local/opt/dotnet/libexec"),
    "windows": (),
}
# How many of major, minor and feature band must be those that were asked for.
_POLICIES = {"disable": 3, "patch": 3, "feature": 2, "minor": 1, "major": 0}
_POLICIES |= {f"latest{name}": fixed for name, fixed in _POLICIES.items() if name != "disable"}


class SemanticVersion(NamedTuple):
    """Sorts as semantic versions do. The hundreds of an SDK's third number are its feature band."""

    major: int
    minor: int
    band: int
    patch: int
    is_release: bool
    labels: tuple[tuple[bool, int, str], ...]


class Installed(NamedTuple):
    version: SemanticVersion
    name: str
    root: str


class SdkRequest(NamedTuple):
    written: str = ""
    version: SemanticVersion | None = None
    policy: str = "latestmajor"
    allows_prerelease: bool = True
    paths: Sequence[str] = ("$host$",)


@lru_cache(maxsize=512)
def parse_version(text: str) -> SemanticVersion | None:
    found = _VERSION.fullmatch(text)
    if found is None:
        return None
    labels = found[4].split(".") if found[4] else []
    order = tuple((False, int(label), "") if label.isdigit() else (True, 0, label) for label in labels)
    return SemanticVersion(int(found[1]), int(found[2]), *divmod(int(found[3]), 100), not labels, order)


def home_folder(host: Host) -> str | None:
    return host.variable("USERPROFILE" if host.system == "windows" else "HOME")


def installed_in(host: Host, root: str) -> list[Installed]:
    folder = host.paths.join(root, "sdk")
    return [
        Installed(version, entry.name, root)
        for entry in host.entries(folder)
        if (version := parse_version(entry.name)) and host.is_file(host.paths.join(folder, entry.name, "dotnet.dll"))
    ]


def find_installed(host: Host, setting: str | None) -> list[Installed]:
    """The SDKs of the first root that has any. A setting is taken at its word."""
    home = home_folder(host)
    if setting and home and setting.startswith(("~/", "~\\")):
        setting = home + setting[1:]
    roots = [setting] if setting else _possible_roots(host)
    return next((found for root in roots if (found := installed_in(host, host.absolute(root)))), [])


def _possible_roots(host: Host) -> Iterator[str]:
    if named := host.variable("DOTNET_ROOT"):
        yield named
    if program := find_program(host, "dotnet"):
        yield host.folder_of(host.real_path(program))
    yield from _USUAL_ROOTS[host.system]
    if host.system == "windows":
        yield host.paths.join(host.variable("ProgramFiles") or "C:\\Program Files", "dotnet")
        if local := host.variable("LocalAppData"):
            yield host.paths.join(local, "Microsoft", "dotnet")
    if home := home_folder(host):
        yield host.paths.join(home, ".dotnet")
    if host.system == "linux":
        yield "/snap/dotnet-sdk/current"
        yield "/var/snap/dotnet/common/dotnet"


def find_global_json(host: Host, folder: str) -> str | None:
    paths = (host.paths.join(each, "global.json") for each in host.ancestors(folder))
    return next((path for path in paths if host.is_file(path)), None)


def read_request(host: Host, global_json: str | None) -> SdkRequest:
    """Any problem makes the whole file count as empty."""
    sdk: Object = as_object(read_object(host, global_json, trailing_commas=False).get("sdk")) if global_json else {}
    written, paths = sdk.get("version"), sdk.get("paths")
    version = parse_version(written) if isinstance(written, str) else None
    policy = str(sdk.get("rollForward") or ("patch" if version else "latestMajor")).lower()
    if policy not in _POLICIES or (written is not None and version is None):
        return SdkRequest()
    allows_prerelease = sdk.get("allowPrerelease") is not False or bool(version and not version.is_release)
    roots = [path for path in paths if isinstance(path, str)] if isinstance(paths, list) else ["$host$"]
    return SdkRequest(str(written or ""), version, policy, allows_prerelease, roots)


def choose(candidates: Sequence[Installed], request: SdkRequest) -> Installed | None:
    wanted, policy = request.version, request.policy
    fitting = [each for each in candidates if request.allows_prerelease or each.version.is_release]
    if wanted is None:
        return max(fitting, default=None)
    fixed = _POLICIES[policy]
    fitting = [each for each in fitting if each.version >= wanted and each.version[:fixed] == wanted[:fixed]]
    exact = next((each for each in fitting if each.version == wanted), None)
    if policy == "disable" or (policy == "patch" and exact):
        return exact
    if fitting and not policy.startswith("latest"):
        lowest_band = min(fitting).version[:3]
        fitting = [each for each in fitting if each.version[:3] == lowest_band]
    return max(fitting, default=None)
