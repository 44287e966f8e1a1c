"""The projects that start a file with <nant>, and so hand it their properties, functions and tasks."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.base import Sources
from targetlens.dialects.nant import paths
from targetlens.dialects.nant.editing.survey import Foresight, Survey
from targetlens.dialects.nant.outline import outline
from targetlens.dialects.nant.simulation import starting
from targetlens.dialects.nant.simulation.build import Build
from targetlens.limits import LimitError
from targetlens.syntax import Document
from targetlens.unknown import Unknown

_FOLDERS_UP = 6
_FILES_TRIED = 40
# Some NAnt builds borrow MSBuild's ending.
_ENDINGS = (".build", ".nant", ".targets")
_BUILD_FOLDERS = ("build", "scripts")


def find_callers(callee: Build) -> list[Survey]:
    """Among the build files beside the entry and above it, within its repository; those that call callers too."""
    sources = callee.sources
    candidates = []
    for document in _nearby(sources, callee.entry):
        is_project = document.root is not None and document.root.local_name == "project"
        if is_project and any(word in document.text for word in ("<nant", "<include")):
            build, record = starting.load(document, sources, callee.given)
            survey = Survey(build, record)
            candidates.append((survey, set(_started_by(survey))))
    found: list[Survey] = []
    called = [sources.key(callee.entry.path)]
    for path in called:
        for survey, started in candidates:
            if survey not in found and (path in started or None in started):
                found.append(survey)
                called.append(sources.key(survey.build.entry.path))
    return found


def _nearby(sources: Sources, entry: Document) -> Iterator[Document]:
    tried = {sources.key(entry.path)}
    for folder in sources.ancestors(sources.folder_of(entry.path))[:_FOLDERS_UP]:
        listing = sources.entries(folder)
        homes = [sources.paths.join(folder, each.name) for each in listing if each.name.lower() in _BUILD_FOLDERS]
        found = (sources.paths.join(home, each.name) for home in (folder, *homes) for each in sources.entries(home))
        for path in (each for each in found if each.lower().endswith(_ENDINGS)):
            if sources.key(path) not in tried and len(tried) <= _FILES_TRIED:
                tried.add(sources.key(path))
                try:
                    yield sources.document(path, entry.policy)
                except (OSError, LimitError):
                    continue
        if any(each.name in (".git", ".hg") for each in listing):
            return


def _started_by(survey: Survey) -> Iterator[str | None]:
    """The keys of the files; nothing stands for any file."""
    build = survey.build
    tops = (top for document in build.documents.values() for top in document.elements if "<nant" in top.block.text)
    for site in (site for top in tops for site in outline(top, build.entry).sites if site.key == "nant"):
        written = site.element.get("buildfile")
        text = written and Foresight(build, survey).text(written)
        if text is None or isinstance(text, Unknown):
            yield None
        elif path := paths.existing_file(build.sources, text, build.base_folder):
            yield build.sources.key(path)
