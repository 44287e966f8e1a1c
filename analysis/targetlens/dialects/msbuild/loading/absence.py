"""Tells a file that a fresh clone is bound to lack from one that is really missing."""

from __future__ import annotations

import re

from targetlens import repository
from targetlens.dialects.msbuild.expressions.properties import mentioned_properties
from targetlens.dialects.msbuild.loading.sdk import Toolset
from targetlens.host import Host

_VISUAL_STUDIO = "comes with Visual Studio or another tool that is not installed here"
_RESTORE = "comes with a package that has not been restored here"
_GENERATED = "is made by a restore or by an earlier build, which has not run here"
_IGNORED = "is ignored by git, so a clone lacks it until a script or an earlier build makes it"
_SUBMODULE = "is in a git submodule that has not been checked out"

_INSTALL_PROPERTIES = frozenset(
    {"vctargetspath", "vstoolspath", "vsinstallroot", "vsinstalldir", "devenvdir", "msbuildprogramfiles32"}
    | {"programfiles", "msbuildtoolsroot", "msbuildframeworktoolspath", "msbuilduserextensionspath", "windir"}
    | {"msbuildextensionspath", "msbuildextensionspath32", "msbuildextensionspath64", "localappdata"}
)
_INSTALL_FOLDERS = re.compile(r"/program ?(?:files|data)[^/]*/|^/(?:usr|opt|library|applications)/|^[a-z]:/windows/")
_DRIVE = re.compile(r"[A-Za-z]:[\\/]")
_FOLDERS = {
    **dict.fromkeys(("packages", ".packages", ".paket", "paket-files", ".nuget", "nuget", "node_modules"), _RESTORE),
    **dict.fromkeys(("vcpkg", "vcpkg_installed", ".conan"), _RESTORE),
    **dict.fromkeys(("obj", "bin", "artifacts"), _GENERATED),
}


def is_installed(source: str) -> bool:
    """Whether the text names a place where tools are installed."""
    return not _INSTALL_PROPERTIES.isdisjoint(mentioned_properties(source))


def excuse(host: Host, toolset: Toolset, project_folder: str, path: str, entry: str, source: str) -> str | None:
    """Why the file may well be absent, as the end of a sentence about it.

    `path` is its full path, `entry` the path as it was expanded, and `source` as it is written.
    """
    is_inside = host.contains(project_folder, path)
    if not is_inside and (
        (toolset.root and host.contains(toolset.root, path))
        or toolset.is_in_visual_studio(path)
        or is_installed(source)
    ):
        return _VISUAL_STUDIO
    if _DRIVE.match(entry) and (host.system != "windows" or not host.is_folder(entry[:3])):
        return _VISUAL_STUDIO
    # What the project's own path holds says nothing: a clone may lie under a folder called "packages".
    shared = next((folder for folder in host.ancestors(project_folder) if host.contains(folder, path)), "")
    slashed = path.replace("\\", "/").lower()
    if _INSTALL_FOLDERS.search(slashed, len(shared.rstrip("\\/"))):
        return _VISUAL_STUDIO
    for name in slashed[len(shared) :].split("/")[:-1]:
        if name in _FOLDERS:
            return _FOLDERS[name]
    if repository.is_in_empty_submodule(host, path):
        return _SUBMODULE
    return _IGNORED if repository.is_ignored(host, path) else None
