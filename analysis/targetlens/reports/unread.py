"""Properties that were passed to a build in which nothing reads them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from targetlens.features.navigation.names import name_occurrences
from targetlens.features.navigation.subject import mentions_in
from targetlens.limits import LimitError
from targetlens.model import Kind
from targetlens.model.project import Project
from targetlens.model.trace import FileEntered, PropertyRead, Trace
from targetlens.spelling import did_you_mean, nearest
from targetlens.syntax import Document
from targetlens.workspace.analysis import Analysis
from targetlens.workspace.workspace import Workspace

_CALLED_PROJECTS = 100


def unread_warnings(workspace: Workspace, project: Project, names: Iterable[str], request: Sequence[str]) -> list[str]:
    """Where something that cannot be seen may read a name, only a likely typo is told of."""
    analysis = Analysis(project, workspace.files)
    names = [each for each in names if not _is_named(analysis, each) and not project.dialect.reads_property(each)]
    if not names or project.load_error():
        return []
    builds, has_all = _with_called(workspace, analysis)
    trace = project.simulate(request, Trace(is_detailed=True))
    read = {project.key(each.name) for each in trace.of(PropertyRead)}
    known = {document for each in builds for document in each.project.documents}
    others = {each.span.document for each in trace.of(FileEntered)} - known
    own = [(each.project, document) for each in builds for document in each.project.documents]
    own = list({document: (one, document) for one, document in own if not one.is_library(document.path)}.values())
    found = []
    for name in names:
        if project.key(name) in read or any(_is_named(each, name) for each in builds) or _has_word(others, name):
            continue
        near = nearest(name, _names_read(own)) or nearest(name, (each.name for each in trace.of(PropertyRead)))
        is_hidden = any(any(project.dialect.hidden_readers(document, [name])) for _, document in own)
        if near or (has_all and not is_hidden and not trace.cut_short):
            found.append(f"The property '{name}' is passed, but no build file reads it.{did_you_mean(near)}")
    return found


def _is_named(build: Analysis, name: str) -> bool:
    """One that the files only set may be meant for a task, or for another program that the build starts."""
    return any(name_occurrences(build, Kind.PROPERTY, name))


def _with_called(workspace: Workspace, analysis: Analysis) -> tuple[list[Analysis], bool]:
    """The builds that may get a property, and whether those are all."""
    projects, seen, has_all = [analysis], {analysis.project.entry.path}, True
    for each in projects:
        has_all = has_all and each.project.is_complete
        for path in sorted(each.called_files() - seen):
            seen.add(path)
            if len(projects) == _CALLED_PROJECTS:
                has_all = False
            elif workspace.host.is_file(path):
                # Whatever it looks like by itself, a file that is called is a build file.
                with suppress(OSError, LimitError):
                    projects.append(workspace.analysis(path) or Analysis(workspace.load(path), workspace.files))
    return [build for each in projects for build in each.all_builds], has_all


def _has_word(documents: Iterable[Document], name: str) -> bool:
    word = re.compile(rf"(?<![\w.]){re.escape(name)}(?!\w)", re.IGNORECASE)
    return any(word.search(each.text) for each in documents)


def _names_read(files: Iterable[tuple[Project, Document]]) -> Iterator[str]:
    return (each.name for file in files for each in mentions_in(*file) if each.kind is Kind.PROPERTY)
