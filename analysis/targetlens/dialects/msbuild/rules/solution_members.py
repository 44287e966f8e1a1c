"""Projects of a solution that are missing, are listed twice, or depend on each other in a loop."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens import repository
from targetlens.dialects.msbuild.loading.solutions.solution import Member
from targetlens.dialects.msbuild.project import SolutionProject
from targetlens.host import is_remote
from targetlens.model import Code, Diagnostic, Related, Severity
from targetlens.model.checks import ProjectCheck
from targetlens.resolver import graphs
from targetlens.rules.context import Context
from targetlens.simulation.sorting import spell_cycle
from targetlens.spelling import suggestion
from targetlens.syntax import Span


def _find(context: Context[SolutionProject]) -> Iterator[Diagnostic]:
    project = context.project
    yield from filter(None, (_absence(project, member) for member in project.solution.listed))
    yield from _doubled(project)
    yield from _cycles(project)


def _absence(project: SolutionProject, member: Member) -> Diagnostic | None:
    host, path = project.sources, member.path
    if is_remote(path) or host.status(path):
        return None
    span = project.solution.kept.get(member, member.path_span)
    if spelled := host.spelled_as_on_disk(path):
        message = f"This path differs from '{spelled}' in letter case, so it is found only on a disk that ignores case."
        return Diagnostic.of(Code.MISSING_PROJECT, span, message)
    nearest = next((each for each in host.ancestors(host.folder_of(path)) if host.is_folder(each)), "")
    if nearest and not host.entries(nearest):
        message = f"The project '{member.name}' is not here. Its folder is empty, so it may come with a submodule."
        return Diagnostic(span, Severity.INFORMATION, Code.MISSING_PROJECT, message)
    if repository.is_ignored(host, path):
        message = f"The project '{member.name}' is not here. Git ignores it, so a script may make it."
        return Diagnostic(span, Severity.INFORMATION, Code.MISSING_PROJECT, message)
    effect = ", so building the solution fails" if member.is_known_type and member in project.built else ""
    advice = suggestion(host.name_of(path), (each.name for each in host.entries(host.folder_of(path))))
    message = f"The project '{member.name}' does not exist{effect}.{advice or ' Correct the path, or remove it.'}"
    return Diagnostic.of(Code.MISSING_PROJECT, span, message)


def _doubled(project: SolutionProject) -> Iterator[Diagnostic]:
    """Under two names, which MSBuild lets pass."""
    firsts: dict[str, Member] = {}
    for member in project.solution.members:
        first = firsts.setdefault(project.sources.key(member.path), member)
        if first.target_name.lower() != member.target_name.lower():
            message = f"The solution already lists this project, as '{first.name}'. Remove one of them."
            related = [Related(first.path_span, "The first one is here.")]
            yield Diagnostic(member.path_span, Severity.WARNING, Code.DUPLICATE_PROJECT, message, related)


def _cycles(project: SolutionProject) -> Iterator[Diagnostic]:
    members = {each.guid: each for each in project.solution.listed}

    def successors(guid: str) -> Iterator[tuple[str, tuple[Member, Member, Span]]]:
        for needed, span in members[guid].dependencies:
            if needed and needed.guid in members:
                yield needed.guid, (members[guid], needed, span)

    for loop in graphs.loops(members, successors):
        message = spell_cycle([loop[0][0].name, *(needed.name for _, needed, _ in loop)], "projects")
        related = [Related(span, f"'{member.name}' depends on '{needed.name}'") for member, needed, span in loop]
        is_built = all(member in project.built for member, _, _ in loop)
        yield Diagnostic(loop[-1][2], Severity.ERROR if is_built else Severity.WARNING, Code.CYCLE, message, related)


CHECK = ProjectCheck(_find)
