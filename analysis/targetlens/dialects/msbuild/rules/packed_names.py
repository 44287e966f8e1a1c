"""Names in a package: a `.props` or `.targets` that no consumer imports, and an icon or a readme that is not packed."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.dialects.msbuild.loading.packing import (
    ENDINGS,
    PACKED_TYPES,
    is_consumer,
    nuspecs_near,
    paths_in_package,
    places_in_nuspec,
)
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.item_lines import Added, added_items, own_lines, real_builds
from targetlens.limits import LimitError
from targetlens.model import Code, Diagnostic, Related
from targetlens.model.checks import BuildCheck
from targetlens.rules.context import Context
from targetlens.syntax import Document

_NAMED_IN_PACKAGE = ("PackageIcon", "PackageReadmeFile", "PackageLicenseFile")
_MORE_FOLDERS = ("buildtransitive/", "buildmultitargeting/", "buildcrosstargeting/")
_IMPORTED = re.compile(r"(?i)build(?:Transitive|MultiTargeting|CrossTargeting)?/(?:(?:net|uap|native)[^/]*/)?([^/]+)")


def _find(outer: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    if is_consumer(outer.project.entry, outer.project.sources):
        importers = outer.project.evaluation.importers
        for file in outer.project.index.own_documents:
            if (importer := importers.get(file)) and not outer.project.index.is_own(importer):
                yield from _misnamed_by_a_nuspec(outer.project, file)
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
    if project.is_complete and not any(
        path.lower().startswith(("build/", "sdk/", *_MORE_FOLDERS)) for _, path in packed
    ):
        yield from _misplaced(project, package, packed)
    for added, name in found:
        wanted = package + name[name.rfind(".") :].lower()
        if wanted.lower() in names or not project.index.is_own(added.line):
            continue
        others = (each for each, _ in packed if each.item is not added.item)
        if not any(_may_import(project, each, name) for each in others):
            yield Diagnostic.of(Code.UNREAD_FILE, added.span, _unread(wanted))


def _misplaced(project: MSBuildProject, package: str, packed: list[tuple[Added, str]]) -> Iterator[Diagnostic]:
    """Its name shows that the file is meant to be imported."""
    for added, path in packed:
        if path.rpartition("/")[2].rpartition(".")[0].lower() == package.lower() and project.index.is_own(added.line):
            message = (
                "NuGet imports such a file only from the package's 'build' or 'buildTransitive' folder, so no project "
                'that uses the package reads this one. Pack it with PackagePath="build".'
            )
            yield Diagnostic.of(Code.UNREAD_FILE, added.span, message)


def _misnamed_by_a_nuspec(project: MSBuildProject, file: Document) -> Iterator[Diagnostic]:
    host = project.sources
    name, beside = host.name_of(file.path), [each.name for each in host.entries(host.folder_of(file.path))]
    problems = []
    for root in nuspecs_near(file, host):
        package = next((each for each in root.walk() if each.local_name == "id"), None)
        places = (
            each if each.lower().endswith(ENDINGS) else f"{each}/{name}" for each in places_in_nuspec(file, root, host)
        )
        if not any(map(_IMPORTED.fullmatch, places)):
            continue
        if not (package and file.root and re.fullmatch(r"[\w.-]+", package.text.strip())):
            return
        # A file of the right name may import this one.
        right = [f"{package.text.strip()}{ending}".lower() for ending in ENDINGS]
        if any(each in text.lower() for each in right for text in (root.document.text, *beside)):
            return
        message = _unread(package.text.strip() + name[name.rfind(".") :].lower())
        related = [Related(package.name_span, "The package is named here")]
        problems.append(Diagnostic.of(Code.UNREAD_FILE, file.root.name_span, message, related))
    yield from problems[:1]


def _unread(wanted: str) -> str:
    return (
        f"NuGet imports only the file that is named after the package, '{wanted}', so no project that uses "
        "the package reads this one. Pack it under that name, or import it from a file of that name."
    )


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
