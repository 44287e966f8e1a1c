"""Runs a dialect's checks on one build, and keeps their results for as long as they hold."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from targetlens.model import Diagnostic
from targetlens.model.checks import BuildCheck, ElementCheck, ProjectCheck, Summary
from targetlens.model.project import Project
from targetlens.rules.context import Context, TooManyBuildsError, concerns
from targetlens.syntax import Change, Document, Element


class _ByElement:
    """What one check found in one document."""

    def __init__(self, elements: Iterable[Element]) -> None:
        self.unchecked = dict.fromkeys(elements)
        self.found: dict[Element, Sequence[Diagnostic]] = {}


class Runner:
    def __init__(self, context: Context[Project]) -> None:
        self._context = context
        checks = context.project.dialect.rules().checks
        self._of_project = [check for check in checks if isinstance(check, ProjectCheck)]
        self._of_builds = [check for check in checks if isinstance(check, BuildCheck)]
        self._by_element: dict[ElementCheck, dict[Document, _ByElement]] = {
            check: {} for check in checks if isinstance(check, ElementCheck)
        }
        # By the function, since two kinds of check with equal fields are equal.
        self._whole: dict[object, Sequence[Diagnostic]] = {}

    def in_elements(self, document: Document) -> Iterator[Diagnostic]:
        for check, documents in self._by_element.items():
            if document not in documents:
                documents[document] = _ByElement(document.elements)
            kept = documents[document]
            for element in kept.unchecked:
                if found := tuple(check.find(self._context, element)):
                    kept.found[element] = found
            kept.unchecked.clear()
            if kept.found:
                yield from chain.from_iterable(kept.found.values())

    def in_project(self) -> Iterator[Diagnostic]:
        return self._run(self._of_project)

    def in_builds(self) -> Iterator[Diagnostic]:
        yield from self._run(self._of_builds)
        self._context.drop_traces()

    def _run(self, checks: Sequence[ProjectCheck | BuildCheck]) -> Iterator[Diagnostic]:
        for check in checks:
            if check.find not in self._whole:
                self._context.project.sources.give_way()
                try:
                    self._whole[check.find] = tuple(check.find(self._context))
                except TooManyBuildsError:
                    self._whole[check.find] = [self._context.project.cut_short("mistakes in the builds of its targets")]
            yield from self._whole[check.find]

    def forget(self, change: Change, changes_values: bool) -> None:
        """Whatever the edit may have changed, and whatever points into the elements that it replaced."""
        removed = {element.block for element in change.removed}
        # Many checks share a summary.
        verdicts: dict[Summary | None, bool] = {}

        def is_concerned(reads: Summary | None) -> bool:
            return verdicts[reads] if reads in verdicts else verdicts.setdefault(reads, concerns(change, reads))

        def is_stale(found: Iterable[Diagnostic]) -> bool:
            return any(not removed.isdisjoint(_blocks(each)) for each in found)

        before, self._whole = self._whole, {}
        for whole in self._of_project:
            found = before.get(whole.find)
            if found is None or (changes_values and (whole.uses_values or found)) or is_concerned(whole.reads):
                continue
            if not (found and is_stale(found)):
                self._whole[whole.find] = found
        for check, documents in self._by_element.items():
            if (changes_values and check.uses_values) or (check.reads and is_concerned(check.reads)):
                documents.clear()
            for document, kept in documents.items():
                for element in [each for each, found in kept.found.items() if is_stale(found)] if kept.found else ():
                    del kept.found[element]
                    kept.unchecked[element] = None
                if document is change.document:
                    for element in change.removed:
                        kept.found.pop(element, None)
                        kept.unchecked.pop(element, None)
                    for element in change.added:
                        kept.unchecked[element] = None


def _blocks(diagnostic: Diagnostic) -> Iterator[object]:
    yield diagnostic.span.block
    yield from (each.span.block for each in diagnostic.related)
    yield from (edit.span.block for fix in diagnostic.fixes for edit in fix.edits)
