"""References that close a loop, or that name a project with no framework that fits.

No other project is loaded for this. Only what its file spells out, under no condition, is believed.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from targetlens.dialects.msbuild.expressions.functions.values import NotModelled
from targetlens.dialects.msbuild.loading.elements import item_of
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.simulation.nearest_framework import framework_of, nearest_to
from targetlens.dialects.msbuild.simulation.reference_problems import Need, incompatibility, project_cycle
from targetlens.limits import LimitError
from targetlens.model import Diagnostic
from targetlens.model.checks import ProjectCheck
from targetlens.resolver import graphs
from targetlens.rules.context import Context, fact, loading_alone
from targetlens.syntax import Document, Element, Span

# Any other metadata may change whether, or how, the reference is built.
_HARMLESS = frozenset(("project", "name", "private", "privateassets", "referenceoutputassembly", "outputitemtype"))
_DECIDING = ("settargetframework", "skipgettargetframeworkproperties", "additionalproperties", "buildreference")


class _Spelled(NamedTuple):
    references: list[tuple[str, Span]]
    frameworks: list[str]


def _find(context: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    project = context.project
    evaluation, key = project.evaluation, project.sources.key
    if "resolveprojectreferences" not in project.targets or not project.is_complete:
        return
    referenced = _referenced(context.root)
    suspects = {path for path, (loops, names) in referenced.items() if loops or (names and not _fits(project, names))}
    if not suspects:
        return
    items = (each for each in evaluation.items.items("projectreference") if each.is_certain)
    plain = {key(evaluation.disk.full_path(each.name)) for each in items if not any(map(each.metadata.get, _DECIDING))}
    for need in _needs(project, project.entry.path):
        if need.path not in suspects or key(need.path) not in plain:
            continue
        if (way_back := _way_back(project, need)) is not None:
            yield project_cycle([need, *way_back], project.sources)._replace(span=need.span)
        else:
            yield incompatibility(evaluation, need.path, referenced[need.path][1], need.span)


def _spelling_in(top: Element) -> object:
    text = top.block.text.lower()
    return text if top.name != "Target" and ("projectreference" in text or "<targetframework" in text) else None


@fact(_spelling_in, uses_values=False)
def _referenced(context: Context[MSBuildProject]) -> dict[str, tuple[bool, list[str]]]:
    """By path, whether each referenced project leads back here, and its frameworks. All builds share it."""
    project = context.project
    needs = _needs(project, project.entry.path)
    return {each.path: (_way_back(project, each) is not None, _frameworks(project, each.path)) for each in needs}


def _way_back(project: MSBuildProject, need: Need) -> list[Need] | None:
    key = project.sources.key

    def successors(path: str) -> Iterator[tuple[str, Need]]:
        return ((key(each.path), each) for each in _needs(project, path))

    return graphs.way_to(key(project.entry.path), graphs.reach([key(need.path)], successors))


def _fits(project: MSBuildProject, names: list[str]) -> bool:
    try:
        offered = {name: framework_of(name)._replace(platform_version=()) for name in names}
        return nearest_to(project.evaluation, offered) is not None
    except NotModelled:
        return True


def _read(project: MSBuildProject, path: str) -> Document | None:
    try:
        return project.sources.document(path, project.evaluation.entry.policy)
    except (OSError, LimitError):
        return None


def _needs(project: MSBuildProject, path: str) -> list[Need]:
    document, disk = _read(project, path), project.evaluation.disk
    written = _spelled(document).references if document else ()
    return [Need(path, disk.full_path(name, project.sources.folder_of(path)), span) for name, span in written]


def _frameworks(project: MSBuildProject, path: str) -> list[str]:
    """None if a file that it imports may set others."""
    host = project.sources
    if (document := _read(project, path)) is None or "<Import" in document.text:
        return []
    for folder in host.ancestors(host.folder_of(path)):
        for name in ("Directory.Build.props", "Directory.Build.targets"):
            shared = _read(project, host.paths.join(folder, name))
            if shared and "<targetframework" in shared.text.lower():
                return []
    return _spelled(document).frameworks


def _spelled(document: Document) -> _Spelled:
    found: _Spelled | None = document.memo.get(_Spelled)
    if found is None:
        lines = [each for top in document.elements if top.name != "Target" for each in top.walk()]
        references = [each for each in lines if each.name.lower() == "projectreference"]
        if any(item_of(each).operation != "Include" for each in references):
            references = []
        settings = [each for each in lines if each.name.lower() in ("targetframework", "targetframeworks")]
        frameworks = settings[0].text if len(settings) == 1 and _is_literal(settings[0], settings[0].text) else ""
        found = document.memo[_Spelled] = _Spelled(
            [(each.attributes["Include"], each.value_span("Include")) for each in references if _is_plain(each)],
            [name.strip() for name in frameworks.split(";") if name.strip()],
        )
    return found


def _is_plain(reference: Element) -> bool:
    metadata = (each.key for each in item_of(reference).metadata)
    return _HARMLESS.issuperset(metadata) and _is_literal(reference, reference.attributes["Include"])


def _is_literal(line: Element, text: str) -> bool:
    is_conditional = line.parent is not line.top or line.get("Condition") or line.top.get("Condition")
    return not is_conditional and not any(mark in text for mark in "$@%*")


CHECK = ProjectCheck(_find, loading_alone)
