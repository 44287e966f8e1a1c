"""The MSBuild of Visual Studio, which classic and C++ projects need. It is found by reading the disk alone."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from targetlens.dialects.msbuild.expressions.holes import hole
from targetlens.dialects.msbuild.loading.sdk.properties import escaped
from targetlens.host import Host
from targetlens.syntax import Document

SETTING = "msbuild.visualStudioRoot"
WRONG_SETTING = (
    f"The setting {SETTING} names a folder without MSBuild, so Visual Studio's files are not read. "
    "Name the one that holds Current\\Bin\\MSBuild.exe."
)
_ITS_FILES = re.compile(
    r"(?i)\$\((?:VCTargetsPath|VSToolsPath|VsInstallRoot|MSBuild(?:Tools|Bin|Extensions)Path(?:32|64)?)\)"
)
_LANGUAGES = (".csproj", ".vbproj", ".fsproj")
_BY_YEAR = {"2017": 15, "2019": 16, "2022": 17, "18": 18}
_USUAL_VERSION = 17
_RUNTIME = "4.0.30319"
_FROM_THE_REGISTRY = ("FrameworkSDKRoot", "SDK35ToolsPath", "SDK40ToolsPath", "WindowsSDK80Path", "WindowsKitsRoot")


class Installation(NamedTuple):
    """`folder` is the one named `MSBuild`, and `tools` the one in it that has `MSBuild.exe`."""

    major: int
    folder: str
    tools: str
    # Nothing if the C++ tools are not installed.
    cpp_targets: str | None


def is_meant_for_it(entry: Document) -> bool:
    """Whether a project names no SDK, and is marked as Visual Studio marks its own or imports files of MSBuild's."""
    tops = (top.children if top.name == "ImportGroup" else [top] for top in entry.elements)
    imports = [each for group in tops for each in group if each.name in ("Import", "Sdk")]
    if entry.root is None or any(each.name == "Sdk" or "Sdk" in each.attributes for each in (entry.root, *imports)):
        return False
    is_classic = "ToolsVersion" in entry.root.attributes and entry.path.lower().endswith(_LANGUAGES)
    return is_classic or _is_cpp(entry) or any(_ITS_FILES.search(each.get("Project") or "") for each in imports)


def _is_cpp(entry: Document) -> bool:
    return entry.path.lower().endswith(".vcxproj")


def find(host: Host, entry: Document, setting: str | None) -> Installation | None:
    """A setting is taken at its word. Otherwise that of a developer prompt, and then the newest that fits."""
    named = setting or host.variable("VSINSTALLDIR")
    found = _installed_at(host, host.absolute(named)) if named else None
    if found or setting or host.system != "windows":
        return found
    every = filter(None, (_installed_at(host, each) for each in _usual_folders(host)))
    return max(every, key=lambda each: (_is_cpp(entry) and bool(each.cpp_targets), each.major), default=None)


def _usual_folders(host: Host) -> Iterator[str]:
    for variable in ("ProgramFiles", "ProgramFiles(x86)"):
        programs = host.variable(variable) or "C:\\Program Files" + " (x86)" * variable.endswith(")")
        top = host.paths.join(programs, "Microsoft Visual Studio")
        for release in (host.paths.join(top, each.name) for each in host.entries(top) if each.name.isdigit()):
            yield from (host.paths.join(release, each.name) for each in host.entries(release) if each.is_folder)


def _installed_at(host: Host, named: str) -> Installation | None:
    """The installation's own folder will do, and so will one inside `MSBuild`."""
    join = host.paths.join
    for folder in (join(named, "MSBuild"), *host.ancestors(named)[:4]):
        for tools in (join(folder, version, "Bin") for version in ("Current", "15.0")):
            if host.is_file(join(tools, "MSBuild.exe")):
                major = _major_version(host, folder)
                old = join(host.folder_of(folder), "Common7", "IDE", "VC", "VCTargets")
                cpp = next(filter(host.is_folder, (join(folder, "Microsoft", "VC", f"v{major}0"), old)), None)
                return Installation(major, folder, tools, cpp)
    return None


def _major_version(host: Host, folder: str) -> int:
    """From the year in its path or, for one that was installed elsewhere, from its newest folder of targets."""
    if major := _BY_YEAR.get(host.name_of(host.folder_of(host.folder_of(folder)))):
        return major
    entries = (host.entries(host.paths.join(folder, "Microsoft", each)) for each in ("VisualStudio", "VC"))
    names = (re.fullmatch(r"v([0-9]{2})\.?0", each.name) for listed in entries for each in listed)
    return max((int(each[1]) for each in names if each), default=_USUAL_VERSION)


def properties(host: Host, found: Installation) -> tuple[dict[str, str], dict[str, str]]:
    """What its `MSBuild.exe` starts with: those that the environment may replace, and those that it may not.

    The values are escaped.
    """
    join, separator, version = host.paths.join, host.paths.sep, f"{found.major}.0"
    defaults = {
        "VisualStudioVersion": version,
        "MSBuildSDKsPath": join(found.folder, "Sdks"),
        **dict.fromkeys(("MSBuildExtensionsPath", "MSBuildExtensionsPath32"), found.folder),
        "MSBuildExtensionsPath64": join(host.variable("ProgramFiles") or "C:\\Program Files", "MSBuild"),
        **({"VCTargetsPath": found.cpp_targets + separator} if found.cpp_targets else {}),
    }
    framework = join(host.variable("SystemRoot") or "C:\\Windows", "Microsoft.NET", "Framework")
    supplied = {
        "MSBuildToolsVersion": host.name_of(host.folder_of(found.tools)),
        "MSBuildVersion": f"{version}.0",
        "MSBuildAssemblyVersion": version,
        "MSBuildRuntimeType": "Full",
        **dict.fromkeys(("MSBuildToolsPath", "MSBuildBinPath", "MSBuildToolsPath32"), found.tools),
        "MSBuildToolsPath64": join(found.tools, "amd64"),
        "MSBuildToolsRoot": found.folder,
        "MSBuildRuntimeVersion": _RUNTIME,
        "RoslynTargetsPath": join(found.tools, "Roslyn"),
        "VsInstallRoot": host.folder_of(found.folder),
        "MSBuildFrameworkToolsRoot": framework + separator,
        "MSBuildFrameworkToolsPath": join(framework, f"v{_RUNTIME}", ""),
        "MSBuildFrameworkToolsPath32": join(framework, f"v{_RUNTIME}", ""),
        "MSBuildFrameworkToolsPath64": join(framework + "64", f"v{_RUNTIME}", ""),
    }
    return escaped(defaults), escaped(supplied) | dict.fromkeys(_FROM_THE_REGISTRY, hole("the registry"))
