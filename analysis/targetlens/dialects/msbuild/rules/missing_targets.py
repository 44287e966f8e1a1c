"""How severe a missing target is. It is an error only if some request is certain to meet it."""

from __future__ import annotations

import re

from targetlens.dialects.msbuild.expressions.properties import mentioned_properties
from targetlens.dialects.msbuild.loading.absence import excuse
from targetlens.dialects.msbuild.loading.evaluation import TargetDefinition
from targetlens.dialects.msbuild.loading.sdk import MISSING_WORKLOAD_ITEM
from targetlens.dialects.msbuild.loading.structure import RESERVED_PROPERTIES
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.certainty import is_certain, is_private
from targetlens.model import Reference, Severity
from targetlens.rules.context import Context, fact, loading_alone
from targetlens.spelling import nearest
from targetlens.syntax import Element

_FROM_A_RESTORE = r"(?i)packages|paket|nuget|vcpkg|node_modules|\$\(Pkg|\bobj\b"


def judge(context: Context[MSBuildProject], reference: Reference) -> Severity | None:
    project = context.project
    is_off = isinstance(reference.holder, TargetDefinition) and reference.holder.is_switched_off
    if reference.if_missing is None or is_off or lacks_a_workload(context) or is_private(project, reference):
        return None
    if _may_come_later(context, reference):
        return Severity.WARNING if _is_typo(project, reference) else Severity.INFORMATION
    is_error = reference.if_missing is Severity.ERROR and is_certain(project, reference)
    return Severity.ERROR if is_error else Severity.WARNING


def _is_typo(project: MSBuildProject, reference: Reference) -> bool:
    others = (each.name for each in project.targets.values() if each is not reference.holder)
    return bool(nearest(str(reference.name), others))


@fact(loading_alone)
def lacks_a_workload(context: Context[MSBuildProject]) -> bool:
    """The project loads without the targets of a workload, such as Android's, but they are part of its build."""
    project = context.project
    properties = project.evaluation.properties
    platform = properties.get("targetplatformidentifier", "").lower()
    # No manifest here knows that platform, or that version of it.
    is_foreign = platform not in ("", "windows") and properties.get("targetplatformsupported", "").lower() != "true"
    if is_foreign and project.is_sdk_style:
        return True
    return bool(project.evaluation.items.items(MISSING_WORKLOAD_ITEM.lower()))


def _may_come_later(context: Context[MSBuildProject], reference: Reference) -> bool:
    """Whether a restore, or the tools that the project is really built with, may define the name."""
    project = context.project
    if _awaits_packages(context) or has_optional_targets(context) or project.evaluation.toolset.notice:
        return True
    if project.is_sdk_style and _has_open_framework(project):
        return True
    # Visual Studio adds targets of its own to every classic project.
    is_classic = not project.is_sdk_style and len(project.index.own_documents) < len(project.documents)
    return is_classic and not _is_typo(project, reference)


def _has_open_framework(project: MSBuildProject) -> bool:
    """Whether the user takes it from something unset or unknown. It picks the workload, and so many targets."""
    history = project.evaluation.history("TargetFramework")
    given = [each.value for each in history if each.outcome != "false" and project.index.is_own(each.element)]
    return bool(given) and (not isinstance(given[-1], str) or not given[-1])


@fact(loading_alone)
def has_optional_targets(context: Context[MSBuildProject]) -> bool:
    """Whether an import that may have targets is passed over for a property, or for a tool that is not here."""
    project = context.project
    evaluation = project.evaluation
    skipped = (each.element for each in evaluation.imports if each.why_not and project.index.is_own(each.element))
    for element in (each for each in skipped if not (each.get("Project") or "").lower().endswith(".props")):
        conditions = " ".join(each.get("Condition") or "" for each in (element, *element.ancestors()))
        if any(name not in RESERVED_PROPERTIES for name in mentioned_properties(conditions)):
            return True
        if "exists" in conditions.lower() and _has_an_excuse(project, element):
            return True
    return False


def _has_an_excuse(project: MSBuildProject, absent: Element) -> bool:
    evaluation, source = project.evaluation, absent.get("Project") or ""
    entry = evaluation.expand(source, absent.document)
    if not isinstance(entry, str):
        return True
    host, disk = evaluation.sources, evaluation.disk
    path = disk.full_path(entry, host.folder_of(absent.document.path))
    return bool(excuse(host, evaluation.toolset, disk.folder, path, entry, source))


@fact(loading_alone)
def _awaits_packages(context: Context[MSBuildProject]) -> bool:
    """Whether the project names packages whose build logic is not there to be read."""
    project = context.project
    evaluation = project.evaluation
    skipped = (each.element for each in evaluation.imports if each.why_not and project.index.is_own(each.element))
    if any(re.search(_FROM_A_RESTORE, each.get("Project") or "") for each in skipped):
        return True
    if not evaluation.names_packages:
        return False
    restored = evaluation.restored_files
    # The restore's own files import those of the packages, if they still exist.
    passed_over = (each.element for each in evaluation.imports if each.why_not and each.element.document in restored)
    return not restored or any(_is_absent_package_file(project, each) for each in passed_over)


def _is_absent_package_file(project: MSBuildProject, element: Element) -> bool:
    path = project.evaluation.expand(element.get("Project") or "", element.document)
    return not isinstance(path, str) or not project.evaluation.disk.exists(project.evaluation.disk.full_path(path))
