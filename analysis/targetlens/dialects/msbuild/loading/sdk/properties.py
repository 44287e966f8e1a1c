"""The properties that MSBuild has before it reads a project, other than those that describe the project."""

from __future__ import annotations

import re

from targetlens.dialects.msbuild.expressions.escaping import escape
from targetlens.dialects.msbuild.expressions.holes import hole
from targetlens.dialects.msbuild.loading.sdk.choice import home_folder
from targetlens.dialects.msbuild.loading.sdk.workloads import read_text
from targetlens.host import Host

# What only an installed MSBuild can say. Its version is not among them: with no SDK, that of a current one is assumed.
FROM_THE_SDK = (
    "MSBuildToolsPath",
    "MSBuildBinPath",
    "MSBuildExtensionsPath",
    "MSBuildExtensionsPath32",
    "MSBuildExtensionsPath64",
    "MSBuildSDKsPath",
    "MSBuildFrameworkToolsRoot",
    "RoslynTargetsPath",
    "DOTNET_HOST_PATH",
)
_ASSUMED_VERSION = "18.0.0"


def starting_properties(host: Host, root: str | None, folder: str | None) -> tuple[dict[str, str], dict[str, str]]:
    """Those that the environment may replace, and those that it may not. The values are escaped."""
    join, on_windows = host.paths.join, host.system == "windows"
    stated = _msbuild_version(host, folder) if folder else None
    # The SDKs that do not state it came with MSBuild 17 or earlier.
    version = stated or ("17.0.0" if folder else _ASSUMED_VERSION)
    major = version.partition(".")[0] + ".0"
    home = home_folder(host)
    usual_data = {"linux": ".local/share", "macos": "Library/Application Support", "windows": "AppData\\Local"}
    user_data = host.variable("LocalAppData") or (join(home, usual_data[host.system]) if home else "")
    defaults = {
        "OS": "Windows_NT" if on_windows else "Unix",
        "VisualStudioVersion": major,
        "LocalAppData": user_data,
        "MSBuildUserExtensionsPath": join(user_data, "Microsoft\\MSBuild"),
        "MSBUILDFAILONDRIVEENUMERATINGWILDCARD": "1",
    }
    supplied = {
        "MSBuildToolsVersion": "Current",
        "MSBuildVersion": version,
        "MSBuildAssemblyVersion": major,
        "MSBuildRuntimeType": "Core",
        "MSBuildNodeCount": "1",
        "MSBuildDisableFeaturesFromVersion": "999.999",
        "MSBuildProgramFiles32": (host.variable("ProgramFiles(x86)") or "") if on_windows else "",
        "MSBuildInteractive": "",
        "MSBuildLoadMicrosoftTargetsReadOnly": "true",
        "_MSBUILDTLENABLED": "0",
    }
    if root and folder:
        defaults["MSBuildExtensionsPath"] = folder + host.paths.sep
        defaults["MSBuildExtensionsPath32"] = defaults["MSBuildExtensionsPath64"] = folder
        defaults["MSBuildSDKsPath"] = join(folder, "Sdks")
        defaults["MSBuildFrameworkToolsRoot"] = join(root, "shared", "Microsoft.NETCore.App")
        supplied["MSBuildToolsPath"] = supplied["MSBuildBinPath"] = folder
        supplied["RoslynTargetsPath"] = join(folder, "Roslyn")
        supplied["DOTNET_HOST_PATH"] = join(root, "dotnet.exe" if on_windows else "dotnet")
    # These go on with a build number or a commit, which only the binaries hold.
    exact = (stated or "") + hole("the exact build of MSBuild")
    return escaped(defaults) | {"MSBuildFileVersion": exact, "MSBuildSemanticVersion": exact}, escaped(supplied)


def escaped(properties: dict[str, str]) -> dict[str, str]:
    return {name: escape(value) for name, value in properties.items()}


def _msbuild_version(host: Host, folder: str) -> str | None:
    text = read_text(host, host.paths.join(folder, "Microsoft.NETCoreSdk.BundledMSBuildInformation.props"))
    found = re.search(r"<BundledMSBuildVersion>\s*([0-9]+\.[0-9]+\.[0-9]+)", text)
    return found[1] if found else None
