"""Versions of packages that are in the wrong place, or nowhere."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.item_lines import Added, added_items, own_lines, real_builds
from targetlens.dialects.msbuild.rules.target_parts import metadata_of
from targetlens.dialects.msbuild.rules.written_files import items_changed_by_targets
from targetlens.model import Code, Diagnostic, Edit, Fix, Related, Severity
from targetlens.model.checks import BuildCheck
from targetlens.rules.context import Context
from targetlens.rules.suggestions import change_to, maybe_change_to
from targetlens.spelling import did_you_mean, nearest

_SWITCHES = ("managepackageversionscentrally", "centralpackageversionsfileimported")
_OVERRIDES = "CentralPackageVersionOverrideEnabled"
# The SDK supplies their versions.
_IMPLICIT = ("microsoft.aspnetcore.app", "microsoft.aspnetcore.all", "microsoft.netcore.app", "netstandard.library")


def _find(outer: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    for context in real_builds(outer):
        project = context.project
        if project.is_fragment or not project.is_complete or not project.find("CollectPackageReferences"):
            continue
        if not any(each.name.lower() == "packagereference" for each in own_lines(project)):
            continue
        switches = [project.evaluation.value(each) or "" for each in _SWITCHES]
        changed = items_changed_by_targets(context).keys() & {"packagereference", "packageversion"}
        if changed or not all(isinstance(each, str) for each in switches):
            continue
        is_central = all(str(each).lower() == "true" for each in switches)
        versions = {each.name.lower(): each for each in added_items(project, "packageversion")}
        for_all = _global_references(project)
        are_known = all(each.is_certain for each in project.evaluation.items.items("packageversion"))
        for added in added_items(project, "packagereference"):
            if not _is_judged(project, added):
                continue
            version, override = (added.metadata(project, each) for each in ("version", "versionoverride"))
            central = versions.get(added.name.lower())
            if is_central and (everywhere := for_all.get(added.name.lower())):
                message = f"'{added.name}' is a GlobalPackageReference too, so NuGet finds it twice. Remove one."
                related = [Related(everywhere.span, "Every project gets it here")]
                yield Diagnostic.of(Code.DUPLICATE_ITEM, added.span, message, related)
            elif is_central and version:
                yield _own_version(added, central)
            elif version == override == "" and is_central and are_known and not central:
                yield _no_central_version(added, [each.name for each in versions.values()])
            elif version == "" and not is_central and central:
                yield _not_switched_on(added, central)
            elif version == "" and not is_central and not versions and _is_final(project, added):
                message = f"'{added.name}' has no Version, so the restore fails (NU1015) or takes the oldest. Add one."
                yield Diagnostic(added.span, Severity.WARNING, Code.CENTRAL_PACKAGES, message)
            elif is_central and central and not override and _floats(project, central):
                message = f"The version of '{central.name}' floats, so the restore fails (NU1011). Write an exact one."
                yield Diagnostic.of(Code.CENTRAL_PACKAGES, central.span, message)
            elif override and is_central and str(project.evaluation.value(_OVERRIDES)).lower() == "false":
                message = f"{_OVERRIDES} is false, so the restore fails (NU1013) at this VersionOverride. Remove it."
                yield Diagnostic.of(Code.CENTRAL_PACKAGES, added.span, message)
            elif is_central and central and not override and central.metadata(project, "version") == "":
                message = f"'{central.name}' has no Version here, so the restore takes the oldest (NU1604). Add one."
                yield Diagnostic(central.span, Severity.WARNING, Code.CENTRAL_PACKAGES, message)


def _global_references(project: MSBuildProject) -> dict[str, Added]:
    if project.evaluation.properties.get("restoreenableglobalpackagereference", "").lower() == "false":
        return {}
    return {each.name.lower(): each for each in added_items(project, "globalpackagereference")}


def _is_judged(project: MSBuildProject, added: Added) -> bool:
    is_explicit = (
        added.metadata(project, "isimplicitlydefined") in ("", "false") and added.name.lower() not in _IMPLICIT
    )
    return (
        is_explicit and project.index.is_own(added.line) and not project.evaluation.reads_environment(added.span.text)
    )


def _is_final(project: MSBuildProject, added: Added) -> bool:
    """A shared file may leave the version to projects, unless it has one under another name."""
    values = (value.text for _, value in metadata_of(added.line) if value)
    return added.line.document is project.entry or any(re.match(r"\d+\.\d", each) for each in values)


def _floats(project: MSBuildProject, central: Added) -> bool:
    is_allowed = project.evaluation.value("CentralPackageFloatingVersionsEnabled")
    return not is_allowed and "*" in (central.metadata(project, "version") or "")


def _own_version(added: Added, central: Added | None) -> Diagnostic:
    advice = "Remove it" if central else "Move it to a PackageVersion item in Directory.Packages.props"
    message = (
        f"'{added.name}' has a Version, but versions are managed centrally, so the restore fails (NU1008). "
        f"{advice}, or write VersionOverride."
    )
    fixes = []
    if written := added.line.attribute("Version"):
        span = written.span
        start = len(span.block.text[: span.first].rstrip())
        fixes += [Fix("Use the central version", [Edit(span._replace(first=start), "")])] if central else []
        fixes.append(change_to("VersionOverride", span._replace(last=span.first + len("Version"))))
    related = [Related(central.span, "The central version is here")] if central else []
    fixes = [each._replace(is_only_answer=False) for each in fixes]
    return Diagnostic.of(Code.CENTRAL_PACKAGES, added.span, message, related, fixes)


def _no_central_version(added: Added, names: list[str]) -> Diagnostic:
    near = nearest(added.name, names)
    message = (
        f"Versions are managed centrally, but no PackageVersion item names '{added.name}', so the restore fails "
        f"(NU1010). Add one to Directory.Packages.props.{did_you_mean(near)}"
    )
    fixes = [maybe_change_to(near, added.span)] if near else []
    return Diagnostic.of(Code.CENTRAL_PACKAGES, added.span, message, fixes=fixes)


def _not_switched_on(added: Added, central: Added) -> Diagnostic:
    message = (
        f"'{added.name}' has no Version, and NuGet ignores its PackageVersion because central management is off. "
        "Set ManagePackageVersionsCentrally to true in Directory.Packages.props."
    )
    related = [Related(central.span, "This version is ignored")]
    return Diagnostic(added.span, Severity.WARNING, Code.CENTRAL_PACKAGES, message, related)


CHECK = BuildCheck(_find)
