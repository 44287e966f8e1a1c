"""Which of a referenced project's frameworks is built, by NuGet's rules."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.dialects.msbuild.expressions.functions.frameworks import CORE, Framework, is_compatible, parse_framework
from targetlens.dialects.msbuild.expressions.functions.values import NotModelled
from targetlens.dialects.msbuild.expressions.holes import HOLE
from targetlens.dialects.msbuild.loading.evaluation import Evaluation


def framework_of(moniker: str, platform_moniker: str = "") -> Framework:
    """From `TargetFrameworkMoniker` and `TargetPlatformMoniker`, or from a short name. Raises `NotModelled`."""
    if HOLE in moniker + platform_moniker:
        raise NotModelled
    framework = parse_framework(moniker.strip())
    if framework.identifier == "Unsupported":
        raise NotModelled
    if "," not in platform_moniker or framework.identifier != CORE or framework.version < (5,):
        return framework
    platform = parse_framework(platform_moniker.strip())
    return framework._replace(platform=platform.identifier, platform_version=platform.version)


def framework_of_project(project: Evaluation) -> Framework:
    monikers = (project.properties.get(key, "") for key in ("targetframeworkmoniker", "targetplatformmoniker"))
    return framework_of(*map(unescape, monikers))


def nearest_to(project: Evaluation, offered: Mapping[str, Framework]) -> str | None:
    fallbacks = filter(str.strip, project.properties.get("assettargetfallback", "").split(";"))
    return nearest([framework_of_project(project), *map(framework_of, fallbacks)], offered)


def nearest(wanted: Sequence[Framework], offered: Mapping[str, Framework], own_name: str = "") -> str | None:
    """The name of one of `offered`, if any fits. `wanted` is the referring project's framework and its fallbacks.

    Of those that fit, the same family wins, then the highest version, then a platform. Raises `NotModelled`.
    """
    for framework in wanted:
        ranks = {
            name: (
                each.identifier == framework.identifier,
                each.version,
                bool(each.platform),
                each.platform_version,
                name.lower() == own_name.lower(),
            )
            for name, each in offered.items()
            if is_compatible(framework, each)
        }
        if ranks:
            return max(ranks, key=ranks.__getitem__)
    return None
