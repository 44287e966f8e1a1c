"""A `.props` or `.targets` that is packed under a name which NuGet does not import into the package's consumers."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.item_lines import Added, added_items, own_lines, real_builds
from targetlens.limits import LimitError
from targetlens.model import Code, Diagnostic
from targetlens.model.checks import BuildCheck
from targetlens.rules.context import Context

_ENDINGS = (".props", ".targets")
_IMPORTED = re.compile(r"(?i)build(?:Transitive|MultiTargeting|CrossTargeting)?/(?:(?:net|uap|native)[^/]*/)?([^/]+)")


def _find(outer: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    for project in (each.project for each in real_builds(outer)[:1]):
        evaluation = project.evaluation
        package = evaluation.value("PackageId")
        if not isinstance(package, str) or not package or evaluation.is_from_environment("PackageId"):
            continue
        is_packed = evaluation.properties.get("ispackable", "").lower() == "true" and not evaluation.value("NuspecFile")
        is_changed = any(
            "PackagePath" in each.element.block.text or "<PackageId" in each.element.block.text
            for each in project.index.own_targets.values()
        )
        if is_packed and not is_changed and any("PackagePath" in each.span.text for each in own_lines(project)):
            yield from _misnamed(project, package)


def _packed(project: MSBuildProject) -> Iterator[tuple[Added, str]]:
    """Each build file, with its path in the package."""
    for item_type, default in (("none", ""), ("content", "true")):
        for added in added_items(project, item_type):
            name = added.name.replace("\\", "/").rpartition("/")[2]
            if name.lower().endswith(_ENDINGS) and (added.metadata(project, "pack") or default).lower() == "true":
                for entry in (added.metadata(project, "packagepath") or "").replace("\\", "/").split(";"):
                    below = "" if entry.lower().endswith(_ENDINGS) else f"{added.item.recursive_folder}{name}"
                    yield added, "/".join(filter(None, re.split(r"[\\/]", f"{entry.strip()}/{below}")))


def _misnamed(project: MSBuildProject, package: str) -> Iterator[Diagnostic]:
    packed = list(_packed(project))
    found = [(added, mark[1]) for added, path in packed if (mark := _IMPORTED.fullmatch(path))]
    names = {name.lower() for _, name in found}
    for added, name in found:
        wanted = package + name[name.rfind(".") :].lower()
        if wanted.lower() in names or not project.index.is_own(added.line):
            continue
        others = (each for each, _ in packed if each.item is not added.item)
        if not any(_may_import(project, each, name) for each in others):
            message = (
                f"NuGet imports only the file that is named after the package, '{wanted}', so no project that uses "
                "the package reads this one. Pack it under that name, or import it from a file of that name."
            )
            yield Diagnostic.of(Code.UNREAD_FILE, added.span, message)


def _may_import(project: MSBuildProject, added: Added, name: str) -> bool:
    try:
        root = project.sources.document(project.evaluation.disk.full_path(added.name), project.entry.policy).root
    except (OSError, LimitError):
        return True
    # A property may hold the path, for the SDK to import.
    return root is not None and (
        name.lower() in root.document.text.lower() or any("*" in (each.get("Project") or "") for each in root.walk())
    )


CHECK = BuildCheck(_find)
