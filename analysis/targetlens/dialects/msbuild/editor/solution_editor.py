"""Answers the editor's features about a solution and the files that it imports."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from targetlens.dialects.msbuild.editor.editor import MSBuildEditor
from targetlens.dialects.msbuild.editor.index import ProjectIndex
from targetlens.dialects.msbuild.loading.solutions.solution import Solution
from targetlens.model import Link, Word
from targetlens.syntax import Document, Element


class SolutionEditor(MSBuildEditor):
    def __init__(self, known: ProjectIndex, solution: Solution) -> None:
        super().__init__(known, is_fragment=False)
        self._solution = solution

    def assumed_targets(self) -> Sequence[Word]:
        return ()

    def project_actions(self) -> Sequence[str]:
        return "Build", "Rebuild", "Clean"

    def passes(self, call: Element, name: str) -> bool:
        return False

    def links(self, document: Document) -> Iterable[Link]:
        solution = self._solution
        if document is solution.document:
            places = {each: each.path_span for each in solution.members}
        elif document is solution.filter:
            places = solution.kept
        else:
            return super().links(document)
        return [Link(span, [member.path]) for member, span in places.items() if solution.host.is_file(member.path)]
