"""Names in a package: a `.props` or `.targets` that no consumer imports, and an icon or a readme that is not packed."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.dialects.msbuild.loading.packing import PACKED_TYPES, paths_in_package
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.item_lines import Added, added_items, own_lines, real_builds
from targetlens.limits import LimitError
from targetlens.model import Code, Diagnostic
from targetlens.model.checks import BuildCheck
from targetlens.rules.context import Context

_NAMED_IN_PACKAGE = ("PackageIcon", "PackageReadmeFile", "PackageLicenseFile")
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
        if is_packed and not is_changed:
            yield from _not_packed(project)
            if any("PackagePath" in each.span.text for each in own_lines(project)):
                yield from _misnamed(project, package)


def _not_packed(project: MSBuildProject) -> Iterator[Diagnostic]:
    """Only in the project itself, since a shared file also serves projects that nobody packs."""
    evaluation = project.evaluation
    for key in _NAMED_IN_PACKAGE if project.is_complete else ():
        value, history = evaluation.value(key), [each for each in evaluation.history(key) if each.outcome == "applied"]
        if not (isinstance(value, str) and value and history) or evaluation.is_from_environment(key):
            continue
        line, name = history[-1].element, value.strip().replace("\\", "/").rpartition("/")[2].lower()
        items = [item for each in ("none", "content", "_packagefiles") for item in evaluation.items.items(each)]
        if line.document is not project.entry or not all(each.is_certain for each in items):
            continue
        # The SDK's own wildcard lists every file as `None`, which is not packed.
        packed = [each for each in items if each.metadata.keys() & {"pack", "packagepath"}]
        texts = (
            each.name + each.metadata.get("packagepath", "") for each in (*packed, *evaluation.items.items("content"))
        )
        if not any(name in unescape(each).lower() for each in texts):
            message = (
                f"{line.name} names '{value}', but no item packs a file of that name, so packing fails. "
                'Correct the name, or add the file as a None item with Pack="true" and a PackagePath.'
            )
            yield Diagnostic.of(Code.MISSING_FILE, line.content_span, message)


def _packed(project: MSBuildProject) -> Iterator[tuple[Added, str]]:
    """Each build file, with its path in the package."""
    for item_type in PACKED_TYPES:
        for added in added_items(project, item_type):
            yield from ((added, path) for path in paths_in_package(project.evaluation, item_type, added.item))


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
