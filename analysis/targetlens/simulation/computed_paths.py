"""The files that a path such as `tasks-${os}.xml` leads to under any value of its properties."""

from __future__ import annotations

import re
from collections.abc import Iterable
from fnmatch import fnmatchcase
from typing import NamedTuple

from targetlens.host import Host, is_remote

_SEPARATOR = r"[/\\]"


class Variable(NamedTuple):
    """A part of a path that the user can change. `value` is the present one, if it is known."""

    value: str | None


Name = list[str | Variable]


def possible_files(host: Host, base: str, parts: Iterable[str | Variable]) -> list[str]:
    """A variable stands for any part of one name.

    It keeps its value where it says where to start, or is the whole name of the file: too much would fit otherwise.
    """
    names = _names(parts)
    fixed = [0] if len(names) > 1 else []
    fixed += [] if any(each and isinstance(each, str) for each in names[-1]) else [-1]
    for index in fixed:
        if Variable(None) in names[index]:
            return []
        names[index] = [_present(names[index])]
    first = next((index for index, name in enumerate(names) if _is_open(name)), len(names))
    start = "/".join(map(_present, names[:first])) + "/" * (0 < first < len(names))
    if is_remote(start) or start.startswith("//"):
        return []
    found = [host.absolute(start, base)]
    # What lies loose in these is not the project's.
    shared = (host.folder_of(found[0]), host.variable("HOME"), host.variable("USERPROFILE"))
    if names[first:] and found[0] in shared and found[0] != base:
        return []
    for name in names[first:]:
        found = [host.absolute(each, folder) for folder in found for each in _fitting(host, folder, name)]
    return [each for each in dict.fromkeys(found) if host.is_file(each)]


def _names(parts: Iterable[str | Variable]) -> list[Name]:
    names: list[Name] = [[]]
    for part in parts:
        text = part if isinstance(part, str) else part.value or ""
        if isinstance(part, Variable) and not re.search(_SEPARATOR, text) and text not in (".", ".."):
            names[-1].append(part)
        else:
            first, *rest = re.split(_SEPARATOR, text)
            names[-1].append(first)
            names += ([each] for each in rest)
    return names


def _is_open(name: Name) -> bool:
    return any(isinstance(each, Variable) for each in name)


def _present(name: Name) -> str:
    return "".join(each if isinstance(each, str) else each.value or "" for each in name)


def _fitting(host: Host, folder: str, name: Name) -> list[str]:
    if not _is_open(name):
        return [_present(name)]
    pattern = "".join(re.sub(r"[*?[]", r"[\g<0>]", each) if isinstance(each, str) else "*" for each in name)
    return [each.name for each in host.entries(folder) if fnmatchcase(host.key(each.name), host.key(pattern))]
