"""`System.IO.Path`: paths as text, by the habits of the host's system."""

from __future__ import annotations

import re

from targetlens.dialects.msbuild.expressions.functions.table import Context, statics
from targetlens.dialects.msbuild.expressions.functions.values import CallError, Char, Value, as_text
from targetlens.host import Host
from targetlens.simulation import dotnet
from targetlens.simulation.dotnet import ends_in_separator, root_of, separators

PATH = statics("System.IO.Path")


def combine(context: Context, *parts: Value) -> str:
    return dotnet.combine(context.host, *map(as_text, parts))


PATH.add("Combine(paths…)", "Joins paths. An absolute one discards those before it.", combine)


@PATH.member("Join(paths…)", "Joins paths, rooted or not.")
def _join(context: Context, *parts: Value) -> str:
    host, path = context.host, ""
    for part in filter(None, map(as_text, parts)):
        joined = not path or ends_in_separator(host, path) or part[0] in separators(host)
        path += part if joined else host.paths.sep + part
    return path


def full_path(context: Context, path: Value, base: Value = None) -> str:
    host, written = context.host, as_text(path)
    if base is not None and not root_of(host, as_text(base)):
        raise CallError("the base must be a full path")
    if "\0" in written or (not written and base is None):
        raise CallError("the path is empty or holds a null character")
    full = host.absolute(written, context.base if base is None else as_text(base))
    keeps_slash = ends_in_separator(host, written or as_text(base)) and not ends_in_separator(host, full)
    return full + host.paths.sep if keeps_slash else full


PATH.add("GetFullPath(path[, base])", "The absolute path, with . and .. resolved.", full_path, situated=True)


def directory_name(context: Context, path: Value) -> str | None:
    host, written = context.host, as_text(path)
    root = root_of(host, written)
    if len(written) <= len(root):
        return None
    folders = written[len(root) : len(written) - len(dotnet.file_name(host, written))]
    if host.system == "windows":
        return root.replace("/", "\\") + re.sub(r"[\\/]+", r"\\", folders).strip("\\")
    return root + "/".join(filter(None, folders.split("/")))


PATH.add("GetDirectoryName(path)", "All before the path's last slash.", directory_name)


def file_name(context: Context, path: Value) -> str:
    return dotnet.file_name(context.host, as_text(path))


PATH.add("GetFileName(path)", "All after the path's last slash.", file_name)


@PATH.member("GetFileNameWithoutExtension(path)", "The file's name up to its last dot.")
def _stem(context: Context, path: Value) -> str:
    return dotnet.stem(context.host, as_text(path))


def _extension(context: Context, path: Value) -> str:
    return dotnet.extension(context.host, as_text(path))


PATH.add("GetExtension(path)", "The file's name from its last dot on.", _extension)
PATH.add(
    "HasExtension(path)",
    "Whether the file's name has an extension.",
    lambda context, path: bool(_extension(context, path)),
)


@PATH.member("ChangeExtension(path, extension)", "The path with another extension.")
def _change_extension(context: Context, path: Value, extension: Value) -> str:
    if extension is None:
        return dotnet.without_extension(context.host, as_text(path))
    return dotnet.change_extension(context.host, as_text(path), as_text(extension))


PATH.add(
    "IsPathRooted(path)",
    "Whether the path begins with a slash or, on Windows, a drive.",
    lambda context, path: bool(root_of(context.host, as_text(path))),
)
PATH.add(
    "GetPathRoot(path)",
    "The slash, drive or share that the path begins with.",
    lambda context, path: root_of(context.host, as_text(path)).replace("/", context.host.paths.sep),
)
PATH.add(
    "EndsInDirectorySeparator(path)",
    "Whether the path ends in a slash.",
    lambda context, path: ends_in_separator(context.host, as_text(path)),
)


@PATH.member("TrimEndingDirectorySeparator(path)", "The path less one slash at its end, unless it is a root.")
def _without_last_separator(context: Context, path: Value) -> str:
    host, written = context.host, as_text(path)
    return written[:-1] if ends_in_separator(host, written) and written != root_of(host, written) else written


def relative_path(host: Host, base: str, path: str) -> tuple[str, int]:
    """The way from one full path to another, and how many folders they have in common; none across roots."""
    start, goal = ([part for part in each.split(host.paths.sep) if part] for each in (base, path))
    shared = 0
    while shared < min(len(start), len(goal)) and host.key(start[shared]) == host.key(goal[shared]):
        shared += 1
    steps = [".."] * (len(start) - shared) + goal[shared:]
    ending = host.paths.sep if ends_in_separator(host, path) else ""
    return (host.paths.sep.join(steps) + ending if steps else "."), shared


@PATH.member("GetRelativePath(base, path)", "The way from a folder to a path.", situated=True)
def _get_relative_path(context: Context, base: Value, path: Value) -> str:
    host, start, goal = context.host, full_path(context, base), full_path(context, path)
    if host.key(root_of(host, start)) != host.key(root_of(host, goal)):
        return goal
    way = relative_path(host, start, goal)[0]
    return way.rstrip(host.paths.sep) if way.endswith(".." + host.paths.sep) else way


PATH.add("DirectorySeparatorChar", "The system's slash.", lambda context: Char(context.host.paths.sep))
PATH.add("AltDirectorySeparatorChar", "The forward slash.", lambda: Char("/"))
PATH.add("PathSeparator", "What stands between the entries of PATH.", lambda context: Char(context.host.paths.pathsep))
PATH.unknown("GetTempPath()", "The user's folder for temporary files.")
PATH.unknown("GetTempFileName()", "Makes an empty temporary file and gives its path.")
PATH.unknown("GetRandomFileName()", "A new random name.")
