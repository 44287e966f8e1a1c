"""Where NuGet keeps what it has downloaded."""

from __future__ import annotations

import re

from targetlens.dialects.msbuild.sdk.choice import home_folder
from targetlens.dialects.msbuild.sdk.workloads import read_text
from targetlens.host import Host

_CONFIG_NAMES = ("nuget.config", "NuGet.config", "NuGet.Config")


def packages_folder(host: Host, project_folder: str) -> str | None:
    if named := host.variable("NUGET_PACKAGES"):
        return host.absolute(named)
    for folder in host.ancestors(project_folder):
        prefix = folder.rstrip(host.paths.sep) + host.paths.sep
        config = next((path for name in _CONFIG_NAMES if host.is_file(path := prefix + name)), None)
        if config and (written := _configured_folder(read_text(host, config))):
            return host.absolute(written.replace("\\", "/"), folder)
    home = home_folder(host)
    return host.absolute(host.paths.join(home, ".nuget", "packages")) if home else None


def _configured_folder(text: str) -> str | None:
    if "globalpackagesfolder" not in text.lower():
        return None
    from targetlens.syntax import Document, XmlPolicy

    sections = Document("", text, XmlPolicy(reads_doctype=False)).elements
    settings = (setting for section in sections if section.name == "config" for setting in section.children)
    values = [each.get("value") for each in settings if (each.get("key") or "").lower() == "globalpackagesfolder"]
    return values[-1] if values else None


def version_folder(version: str) -> str:
    """NuGet names the folder after the version in its normal form: three numbers, and a fourth unless it is 0."""
    found = re.fullmatch(r"\[?([0-9]{1,9}(?:\.[0-9]{1,9}){0,3})(-[^+\]]*)?(?:\+[^\]]*)?\]?", version.strip())
    if found is None:
        return version.lower()
    numbers = [*map(int, found[1].split(".")), 0, 0, 0][:4]
    return ".".join(map(str, numbers if numbers[3] else numbers[:3])) + (found[2] or "").lower()
