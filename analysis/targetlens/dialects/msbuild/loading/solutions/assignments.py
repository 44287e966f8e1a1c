"""Reads `CurrentSolutionConfigurationContents`, in which a solution tells each project about the others."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.syntax import Document, XmlPolicy


class Assigned(NamedTuple):
    """`dependencies` are GUIDs."""

    path: str
    guid: str
    configuration: str
    platform: str
    is_built: bool
    dependencies: Sequence[str]


@lru_cache(maxsize=8)
def assignments_in(contents: str) -> Mapping[str, Assigned]:
    """From the escaped property. Each project is there by its path and by its GUID, both in lower case."""
    found = {}
    for element in Document("", unescape(contents), XmlPolicy(reads_doctype=False)).elements:
        configuration, _, platform = element.text.strip().partition("|")
        path, guid = element.get("AbsolutePath") or "", element.get("Project") or ""
        is_built = (element.get("BuildProjectInSolution") or "").lower() != "false"
        dependencies = [each.get("Project") or "" for each in element.children]
        found[path.lower()] = found[guid.lower()] = Assigned(
            path, guid, configuration, platform, is_built, dependencies
        )
    found.pop("", None)
    return found
