"""Paths into the `packages` folder of a classic project that no restore will make good."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.limits import LimitError
from targetlens.model import Code, Diagnostic
from targetlens.model.checks import BuildCheck
from targetlens.rules.context import Context
from targetlens.rules.naming import relative_name
from targetlens.rules.paths.finder import Finder
from targetlens.rules.suggestions import maybe_change_to
from targetlens.syntax import Value

# The way to the folder, then the package and its version.
_INTO_PACKAGES = re.compile(r"(?i)\s*((?:\.\.[\\/])*packages)[\\/](?:([\w.-]+?)\.(\d+\.\d[\w.-]*)[\\/])?")
_STARTS_A_RESTORE = (".sln", ".slnx", "nuget.config", "paket.dependencies", ".nuget", "packages")


def _find(context: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    project, host = context.project, context.project.sources
    if not re.search(r"packages[\\/]", project.entry.text) or project.is_fragment or project.is_sdk_style:
        return
    elements = (each for top in project.entry.elements if top.name != "Target" for each in top.walk())
    values = (each.text_value if each.name == "HintPath" else each.value("Project") for each in elements)
    places = [(value, match) for value in values if value and (match := _INTO_PACKAGES.match(value.text))]
    home = host.folder_of(project.entry.path)
    finder, versions = Finder(host, home), _listed_versions(project, home) if places else {}
    for value, match in places:
        named = host.absolute(match[1].replace("\\", "/"), home)
        if finder.on_disk(host.absolute(value.text.strip().replace("\\", "/"), home)):
            continue
        if meant := _restored_instead(finder, named):
            right = relative_name(host, meant, project.entry.path).replace("/", "\\" if "\\" in value.text else "/")
            reason = f"There is no '{match[1]}', and no solution is there to restore it."
            yield _problem(value, match, 1, reason, right)
        elif match[2] and (listed := versions.get(match[2].lower())) and _plain(listed) != _plain(match[3]):
            yield _problem(value, match, 3, f"packages.config restores another version of '{match[2]}'.", listed)


def _problem(value: Value, match: re.Match[str], group: int, reason: str, right: str) -> Diagnostic:
    span = value.span(*match.span(group))
    fixes = [maybe_change_to(right, span)]
    message = f"{reason} A fresh clone will lack this file. Did you mean '{right}'?"
    return Diagnostic.of(Code.MISSING_FILE, span, message, fixes=fixes)


def _plain(version: str) -> str:
    return re.sub(r"(?:\.0)+(?=-|$)", "", version.lower())


def _restored_instead(finder: Finder, named: str) -> str | None:
    """The `packages` folder above the project, if nothing suggests that one is made where the path looks."""
    host = finder.host
    if not finder.is_inside(named) or any(
        each.name.lower().endswith(_STARTS_A_RESTORE) for each in host.entries(host.folder_of(named))
    ):
        return None
    others = (host.paths.join(each, "packages") for each in host.ancestors(finder.home) if finder.is_inside(each))
    return next((each for each in others if host.is_file(host.paths.join(each, "repositories.config"))), None)


def _listed_versions(project: MSBuildProject, home: str) -> dict[str, str]:
    """By the package's name in lower case."""
    try:
        root = project.sources.document(project.sources.paths.join(home, "packages.config"), project.entry.policy).root
    except (OSError, LimitError):
        return {}
    return {(each.get("id") or "").lower(): each.get("version") or "" for each in root.children} if root else {}


CHECK = BuildCheck(_find)
