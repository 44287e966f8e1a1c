"""The files that the <buildfiles> of a <nant> task finds on the disk as it is now."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens import limits
from targetlens.dialects.nant.editor.loaded import LoadedBuild
from targetlens.dialects.nant.expressions import paths
from targetlens.host import Host
from targetlens.simulation.path_patterns import PathMatcher
from targetlens.syntax import Element


def files_of(loaded: LoadedBuild, nant: Element) -> list[str]:
    """Under any configuration: an <include> counts whatever its condition is, and an <exclude> only without one."""
    host, found = loaded.build.sources, dict[str, None]()
    for written in (each for each in nant.children if each.local_name == "buildfiles"):
        fileset = _referent(loaded, written)
        basedir = loaded.foresee(fileset.get("basedir") or ".")
        base = isinstance(basedir, str) and paths.full_path(host, basedir.replace("\\", "/"), loaded.build.base_folder)
        included, excluded = set[str](), set[str]()
        for child in fileset.children if base else ():
            pattern, kind = loaded.foresee(child.get("name") or ""), child.local_name.removesuffix("s")
            if base and isinstance(pattern, str) and pattern:
                if kind == "include":
                    included.update(_matching(host, base, pattern))
                elif kind == "exclude" and not child.attributes.keys() & {"if", "unless"}:
                    excluded.update(_matching(host, base, pattern))
        found |= dict.fromkeys(sorted(included - excluded))
    return list(found)


def _referent(loaded: LoadedBuild, fileset: Element) -> Element:
    name = fileset.get("refid")
    tops = (top for document in loaded.build.documents.values() for top in document.elements) if name else ()
    return next((each for top in tops for each in top.walk() if each.get("id") == name), fileset)


def _matching(host: Host, base: str, pattern: str) -> Iterator[str]:
    pattern = pattern.replace("\\", "/")
    fixed = re.split(r"[*?]", pattern)[0].rfind("/") + 1
    start = paths.full_path(host, pattern[:fixed], base)
    if start is None or pattern.count("/") > limits.ELEMENT_DEPTH:
        return
    matcher = PathMatcher([host.key(pattern[fixed:])])
    pending, seen = [(start, matcher.start)], 0
    while pending and seen <= limits.WILDCARD_ENTRIES:
        folder, states = pending.pop()
        for entry in host.entries(folder):
            seen += 1
            inside, path = matcher.advance(states, host.key(entry.name)), host.paths.join(folder, entry.name)
            if not entry.is_folder and matcher.accepts(inside):
                yield path
            elif entry.is_folder and not entry.is_link and entry.name != ".git" and matcher.goes_on(inside):
                pending.append((path, inside))
