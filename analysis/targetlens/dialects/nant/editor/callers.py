"""The projects around a file that may hand it their properties, functions and tasks, by <nant> or by an include."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from itertools import count, islice

from targetlens.dialects.nant.editor.survey import Foresight, Survey
from targetlens.dialects.nant.expressions import paths
from targetlens.dialects.nant.loading.outline import outline
from targetlens.dialects.nant.simulation import starting
from targetlens.dialects.nant.simulation.build import Build
from targetlens.limits import LimitError
from targetlens.model import Code
from targetlens.model.dialect import Sources
from targetlens.model.unknown import Unknown
from targetlens.rules.names.nearby import properties_set_in
from targetlens.syntax import Document

_FOLDERS_UP = 6
_FILES_TRIED = 60
# Some NAnt builds borrow MSBuild's ending.
_ENDINGS = (".build", ".nant", ".targets")
_BUILD_FOLDERS = ("build", "scripts")


class Callers:
    """Among the build files beside the entry and above it, within its repository; those that call callers too.

    Each has to be loaded, and the first mostly settles the question, so they are found only as they are asked for.
    """

    def __init__(self, callee: Build) -> None:
        self._found: list[Survey] = []
        self._search = _search(callee)

    def __iter__(self) -> Iterator[Survey]:
        for index in count():
            if index == len(self._found):
                self._found += islice(self._search, 1)
            if index == len(self._found):
                return
            yield self._found[index]


def _search(callee: Build) -> Iterator[Survey]:
    sources = callee.sources

    @cache
    def loaded(document: Document) -> tuple[Survey, set[str | None]]:
        survey = Survey(*starting.load(document, sources, callee.given))
        return survey, set(_started_by(survey))

    candidates = [each for each in _nearby(sources, callee.entry) if _may_start_others(each)]
    called = [callee.entry.path]
    for path in called:
        name = sources.name_of(path)
        for document in sorted(candidates, key=lambda each: name not in each.text):
            survey, started = loaded(document)
            if sources.key(path) in started or None in started:
                candidates.remove(document)
                called.append(document.path)
                yield survey


def may_be_included(callee: Build) -> bool:
    """Whether a project nearby has an include that cannot be followed, and whose path has the entry's name."""
    sources = callee.sources
    name = sources.name_of(callee.entry.path)
    for document in _nearby(sources, callee.entry):
        if name in document.text and _may_start_others(document):
            _, log = starting.load(document, sources, callee.given)
            spans = (each.span for each in log.remarks if each.code == Code.UNRESOLVED_IMPORT)
            if any(name in re.split(r"[/\\}']", span.text) for span in spans):
                return True
    return False


def names_set_above(callee: Build) -> set[str]:
    """By the build files in the folders above the entry's, which may have started it once, or start it unseen."""
    sources = callee.sources
    home = sources.folder_of(callee.entry.path)
    documents = _nearby(sources, callee.entry, (".include",))
    texts = (each.text for each in documents if not sources.contains(home, each.path))
    return {name for text in texts for name in properties_set_in(text)}


def _may_start_others(document: Document) -> bool:
    is_project = document.root is not None and document.root.local_name == "project"
    return is_project and ("<nant" in document.text or "buildfile" in document.text)


def _nearby(sources: Sources, entry: Document, more_endings: tuple[str, ...] = ()) -> Iterator[Document]:
    # A build that has an ending of its own, such as .step, uses it at every level.
    endings = tuple({*_ENDINGS, *more_endings, sources.paths.splitext(entry.path)[1].lower()} - {"", ".xml"})
    tried = {sources.key(entry.path)}
    for folder in sources.ancestors(sources.folder_of(entry.path))[:_FOLDERS_UP]:
        listing = sources.entries(folder)
        homes = [sources.paths.join(folder, each.name) for each in listing if each.name.lower() in _BUILD_FOLDERS]
        found = (sources.paths.join(home, each.name) for home in (folder, *homes) for each in sources.entries(home))
        for path in (each for each in found if each.lower().endswith(endings)):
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
