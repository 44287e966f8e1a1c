"""Every place where one property, or another name that is no target, is written.

A shared file ties its importers together. A property also ties a build to those that get it, at any remove.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from targetlens.features.sharers import Sharers
from targetlens.features.subject import Subject, mentions_in
from targetlens.model import Kind, Mention
from targetlens.syntax import Document
from targetlens.workspace.analysis import Analysis
from targetlens.workspace.workspace import Workspace

_ALWAYS_LOADED = 4


def name_occurrences(build: Analysis, kind: Kind, name: str) -> Iterator[Mention]:
    """In one build."""
    project = build.project
    wanted = project.key(name)
    # A prefix may be missing where it is written, so look for the last part only.
    needle = name.rpartition(".")[2].lower()
    for document in project.documents:
        if not needle.isalnum() or needle in _lowered(document):
            mentions = mentions_in(project, document)
            yield from (each for each in mentions if each.kind is kind and project.key(each.name) == wanted)


def _lowered(document: Document) -> str:
    """Kept, since a search asks the SDK's files again for each project."""
    text: str = document.memo.get(_lowered) or document.memo.setdefault(_lowered, document.text.lower())
    return text


class NameSearch:
    """For the name that the subjects are. With `new_name`, builds in which that could clash are searched too.

    `builds` are all that have the name or get it. `callers` start one of them and may name it, but were not seen to
    pass it.
    """

    def __init__(self, workspace: Workspace, subjects: Sequence[Subject], new_name: str = "") -> None:
        self.found: list[tuple[Analysis, Mention]] = []
        self.builds: list[Analysis] = []
        self.callers: list[Analysis] = []
        mention = next((each.what for each in subjects if isinstance(each.what, Mention)), None)
        if mention is None:
            return
        self._workspace = workspace
        self._mention = mention
        self._names = [mention.name, *([new_name] if new_name else [])]
        self._sharers = Sharers(workspace, [each.removeprefix(mention.prefix) for each in self._names], _ALWAYS_LOADED)
        # The identities of the files in which the name was found.
        self._followed: set[str] = set()
        self._files_given_by = cache(self._load_caller)
        for each in subjects:
            self._sharers.add_project(each.build.project.entry.path)
        while builds := [self._search(each) for each in self._sharers.each_once()]:
            self.builds += builds
            if mention.kind is Kind.PROPERTY:
                self._add_importers_with_news()

    def _search(self, build: Analysis) -> Analysis:
        identity, mention = self._workspace.files.identity, self._mention
        here = list(name_occurrences(build, mention.kind, mention.name))
        self.found += [(build, each) for each in here]
        own = {each.span.path for each in here if not build.project.is_library(each.span.path)}
        for path in sorted(own):
            if identity(path) not in self._followed:
                self._followed.add(identity(path))
                self._sharers.add_readers_of(path)
        if own and mention.kind is Kind.PROPERTY:
            self._add_receivers(build.root.files_given(mention.name))
            self._add_passers(identity(build.project.entry.path))
        return build

    def _may_have_news(self, identity: str) -> bool:
        """Whether a project has a file with the name in it that the search has not come to."""
        survey = self._workspace.index.surveys.get(identity)
        if survey and survey.path in self._sharers.queued:
            return False
        return any(map(self._sharers.has_needle, {identity, *(survey.imports if survey else ())} - self._followed))

    def _add_receivers(self, paths: Iterable[str]) -> None:
        index, given = self._workspace.index, {self._workspace.files.identity(path): path for path in paths}
        for identity in sorted(index.called_from(given)):
            survey = index.surveys.get(identity)
            if (survey is None and identity in given) or self._may_have_news(identity):
                self._sharers.add_project(survey.path if survey else given.get(identity, identity))

    def _add_passers(self, callee: str) -> None:
        index = self._workspace.index
        above = index.leading_to(callee)
        for identity in sorted(above - {callee}):
            path = index.surveys[identity].path
            if self._may_have_news(identity) and not above.isdisjoint(self._files_given_by(path)):
                self._sharers.add_project(path)

    def _load_caller(self, path: str) -> set[str]:
        caller = self._sharers.load(path)
        self.callers += [caller] if caller else []
        given = (each for name in self._names for each in (caller.files_given(name) if caller else ()))
        return set(map(self._workspace.files.identity, given))

    def _add_importers_with_news(self) -> None:
        """An importer that has nothing of its own may still stand between the shared file and a build that has."""
        index, may_have_news = self._workspace.index, cache(self._may_have_news)
        for survey in self._sharers.passed_over:
            around = index.called_from(survey.called_files) | (index.leading_to(survey.identity) - {survey.identity})
            if any(map(may_have_news, around)):
                self._sharers.add_project(survey.path)
