"""Where one project says that it needs another, and what plans and checks say when that cannot work."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from targetlens.dialects.msbuild.expressions.errors import quoted
from targetlens.dialects.msbuild.loading.evaluation import Evaluation
from targetlens.host import Host
from targetlens.model import Code, Diagnostic, Related
from targetlens.simulation.sorting import spell_cycle
from targetlens.syntax import Span
from targetlens.syntax.spans import as_written


class Need(NamedTuple):
    """The project `holder` needs the one at `path`, and `span` is where that is written."""

    holder: str
    path: str
    span: Span


def reference_places(project: Evaluation) -> dict[str, Span]:
    """By the key of a path: the user's `ProjectReference` that names it, or the line of a solution."""
    places: dict[str, Span] = {}
    own = [document for document, file in project.files.items() if not file.is_library]
    for element in (each for document in own for top in document.elements for each in top.walk()):
        if element.name.lower() == "projectreference":
            for name in project.names(element.get("Include") or "", element.document):
                if isinstance(name, str):
                    path = project.sources.key(project.disk.full_path(name))
                    places.setdefault(path, as_written(element.value_span("Include")))
    return places


def project_cycle(loop: Sequence[Need], host: Host) -> Diagnostic:
    names = [host.name_of(each) for each in (loop[0].holder, *(each.path for each in loop))]
    related = [Related(each.span, f"'{names[at]}' needs '{names[at + 1]}'") for at, each in enumerate(loop)]
    return Diagnostic.of(Code.CYCLE, loop[-1].span, spell_cycle(names, "projects"), related)


def incompatibility(project: Evaluation, path: str, offered: Sequence[str], span: Span) -> Diagnostic:
    own = "$(TargetFramework)" if project.properties.get("targetframework") else "$(TargetFrameworkMoniker)"
    shown = own if project.reads_environment(own) else str(project.expand(own, project.entry))
    message = (
        f"'{project.sources.name_of(project.entry.path)}' targets {quoted(shown)}, so it cannot reference "
        f"'{project.sources.name_of(path)}', which targets {quoted(', '.join(offered))}. "
        "Give one of them a framework that fits the other's."
    )
    return Diagnostic.of(Code.INCOMPATIBLE_FRAMEWORK, span, message)
