"""Where NuGet keeps what it has downloaded."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.loading.sdk.choice import home_folder
from targetlens.dialects.msbuild.loading.sdk.workloads import read_text
from targetlens.host import Host

_CONFIG_NAMES = ("nuget.config", "NuGet.config", "NuGet.Config")


def packages_folder(host: Host, project_folder: str) -> str | None:
    if named := host.variable("NUGET_PACKAGES"):
        return host.absolute(named)
    home = host.variable("DOTNET_CLI_HOME") or home_folder(host)
    for config in _configuration_files(host, project_folder, home):
        written = _configured_folder(read_text(host, config))
        if written:
            return host.absolute(_expanded(host, written).replace("\\", "/"), host.folder_of(config))
        if written is not None:
            break
    return host.absolute(host.paths.join(home, ".nuget", "packages")) if home else None


def _configuration_files(host: Host, project_folder: str, home: str | None) -> Iterator[str]:
    """In order of precedence: from the project's folder upwards, then the user's, then the machine's."""
    join = host.paths.join
    for folder in host.ancestors(project_folder):
        prefix = folder.rstrip(host.paths.sep) + host.paths.sep
        if config := next((path for name in _CONFIG_NAMES if host.is_file(path := prefix + name)), None):
            yield config
    if host.system == "windows":
        user, machine = host.variable("APPDATA"), host.variable("ProgramFiles(x86)") or host.variable("ProgramFiles")
    else:
        user = home and join(home, ".nuget")
        usual = "/Library/Application Support" if host.system == "macos" else "/etc/opt"
        machine = host.variable("NUGET_COMMON_APPLICATION_DATA") or usual
    if user:
        yield host.absolute(join(user, "NuGet", "NuGet.Config"))
        yield from _files_in(host, host.absolute(join(user, "NuGet", "config")))
    if machine:
        yield from _files_in(host, host.absolute(join(machine, "NuGet", "Config")))


def _files_in(host: Host, folder: str) -> list[str]:
    names = sorted(entry.name for entry in host.entries(folder) if entry.name.lower().endswith(".config"))
    return [host.paths.join(folder, name) for name in names]


def _expanded(host: Host, value: str) -> str:
    """NuGet reads `%NAME%` on every system, and leaves it as it is if there is no such variable."""
    return re.sub(r"%([^%]+)%", lambda found: host.variable(found[1]) or found[0], value)


def _configured_folder(text: str) -> str | None:
    """Empty if the file discards what files of lower precedence say."""
    if "<config>" not in text and "globalpackagesfolder" not in text.lower():
        return None
    from targetlens.syntax import Document, XmlPolicy

    folder = None
    for section in Document("", text, XmlPolicy(reads_doctype=False)).elements:
        for setting in section.children if section.name == "config" else ():
            if setting.name == "clear":
                folder = ""
            elif (setting.get("key") or "").lower() == "globalpackagesfolder":
                folder = setting.get("value") or ""
    return folder


def version_folder(version: str) -> str:
    """NuGet names the folder after the version in its normal form: three numbers, and a fourth unless it is 0."""
    found = re.fullmatch(r"\[?([0-9]{1,9}(?:\.[0-9]{1,9}){0,3})(-[^+\]]*)?(?:\+[^\]]*)?\]?", version.strip())
    if found is None:
        return version.lower()
    numbers = [*map(int, found[1].split(".")), 0, 0, 0][:4]
    return ".".join(map(str, numbers if numbers[3] else numbers[:3])) + (found[2] or "").lower()
