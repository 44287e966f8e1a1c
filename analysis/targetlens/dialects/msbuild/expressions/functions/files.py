"""`System.IO.File` and `System.IO.Directory`: the members that only read."""

from __future__ import annotations

import codecs
import re

from targetlens import limits
from targetlens.dialects.msbuild.expressions.functions.paths import (
    combine,
    directory_name,
    full_path,
)
from targetlens.dialects.msbuild.expressions.functions.table import Context, instances, statics
from targetlens.dialects.msbuild.expressions.functions.values import (
    Array,
    CallError,
    NotModelled,
    Typed,
    Value,
    as_names,
    as_text,
    check_length,
)
from targetlens.host import is_remote
from targetlens.model.unknown import Unknown
from targetlens.simulation.dotnet import ends_in_separator

FILE = statics("System.IO.File")
DIRECTORY = statics("System.IO.Directory")
FOLDER = instances("System.IO.DirectoryInfo")


class Folder(Typed):
    __slots__ = ("path",)
    kind = "system.io.directoryinfo"

    def __init__(self, path: str) -> None:
        self.path = path

    def text(self) -> str:
        return self.path


def _settled(context: Context, path: Value) -> str | Unknown:
    """The full path, if the disk can be trusted about it."""
    if is_remote(as_text(path)):
        return Unknown("a path on the network")
    full = full_path(context, path)
    doubt = context.unsettled(full) if context.unsettled else None
    return full if doubt is None else doubt


def _exists(context: Context, path: Value, kind: str) -> bool | Unknown:
    if not as_text(path) or "\0" in as_text(path):
        return False
    full = _settled(context, path)
    if isinstance(full, Unknown):
        return full
    if kind == "folder":
        return context.host.is_folder(context.host.absolute(full))
    return not ends_in_separator(context.host, full) and context.host.is_file(full)


def file_exists(context: Context, path: Value) -> bool | Unknown:
    return _exists(context, path, "file")


def folder_exists(context: Context, path: Value) -> bool | Unknown:
    return _exists(context, path, "folder")


FILE.add("Exists(path)", "Whether a file is there.", file_exists, situated=True)
DIRECTORY.add("Exists(path)", "Whether a folder is there.", folder_exists, situated=True)


@FILE.member("ReadAllText(path)", "The text of a file.", overloaded=True, situated=True)
def _read_all_text(context: Context, path: Value) -> str | Unknown:
    full = _settled(context, path)
    if isinstance(full, Unknown):
        return full
    try:
        content = context.host.read(full)
    except OSError:
        raise CallError("the file does not exist or cannot be read") from None
    check_length(len(content))
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return content.decode("utf-16" if is_wide else "utf-8-sig", "replace")


def _listing(context: Context, folder: Value, pattern: Value, option: Value, folders: bool) -> Array | Unknown:
    from fnmatch import translate

    host, top = context.host, _settled(context, folder)
    if isinstance(top, Unknown):
        return top
    depth = as_names(option, "System.IO.SearchOption")
    if depth not in (["AllDirectories"], ["TopDirectoryOnly"]) or re.search(r"[\\/]", as_text(pattern)):
        raise NotModelled
    if not host.is_folder(host.absolute(top)):
        raise CallError("the folder does not exist")
    wildcard = "*" if as_text(pattern) in ("", "*.*") else as_text(pattern).replace("[", "[[]")
    matches = re.compile(translate(wildcard), 0 if host.system == "linux" else re.IGNORECASE).match
    found, pending, seen = [], [(host.absolute(top), as_text(folder))], 0
    while pending:
        full, written = pending.pop()
        for entry in host.entries(full):
            if (seen := seen + 1) > limits.WILDCARD_ENTRIES:
                raise limits.LimitError(f"a listing covers more than {limits.WILDCARD_ENTRIES:,} files")
            path = combine(context, written, entry.name)
            if entry.is_folder == folders and matches(entry.name):
                found.append(path)
            if entry.is_folder and not entry.is_link and depth == ["AllDirectories"]:
                pending.append((host.paths.join(full, entry.name), path))
    return Array(found)


@DIRECTORY.member("GetFiles(folder[, pattern[, searchOption]])", "The files in a folder.", situated=True)
def _get_files(
    context: Context, folder: Value, pattern: Value = "*", option: Value = "SearchOption.TopDirectoryOnly"
) -> Array | Unknown:
    return _listing(context, folder, pattern, option, folders=False)


@DIRECTORY.member("GetDirectories(folder[, pattern[, searchOption]])", "The folders in a folder.", situated=True)
def _get_directories(
    context: Context, folder: Value, pattern: Value = "*", option: Value = "SearchOption.TopDirectoryOnly"
) -> Array | Unknown:
    return _listing(context, folder, pattern, option, folders=True)


@DIRECTORY.member("GetParent(path)", "The folder that holds a path.", situated=True)
def _get_parent(context: Context, path: Value) -> Folder | None:
    parent = directory_name(context, full_path(context, path))
    return None if parent is None else Folder(parent)


FOLDER.add("FullName", "The folder's full path.", lambda folder: folder.path)
FOLDER.add("Name", "The folder's name.", lambda context, folder: context.host.name_of(folder.path) or folder.path)
FOLDER.add("Parent", "The folder above.", lambda context, folder: _get_parent(context, folder.path))
