"""Where elements stand in the walk through all imports, for advice on where to move them."""

from __future__ import annotations

from functools import cached_property

from targetlens.dialects.msbuild.loading.evaluation import Import
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.syntax import Document, Element

_LATE_FILE = "Directory.Build.targets"


class ReadingOrder:
    def __init__(self, project: MSBuildProject) -> None:
        self._evaluation = project.evaluation

    @cached_property
    def _openers(self) -> dict[str, tuple[int, Import]]:
        imports = enumerate(self._evaluation.imports)
        found = {path: (number, each) for number, each in reversed(list(imports)) for path in each.paths}
        found.pop(self._evaluation.entry.path, None)
        return found

    def importers(self, document: Document) -> list[Element]:
        """The imports that lead to a document, the nearest first."""
        chain = []
        while opener := self._openers.get(document.path):
            chain.append(opener[1].element)
            document = opener[1].element.document
        return chain

    def of(self, element: Element) -> list[tuple[float, int]]:
        places: list[tuple[float, int]] = [(element.span.start, 0)]
        while opener := self._openers.get(path := element.document.path):
            number, found = opener
            element = found.element
            implied = -1.0 if path.lower().endswith(".props") else float("inf")
            places.append((element.span.start if element.name == "Import" else implied, number))
        return places[::-1]

    def precedes_late_file(self, element: Element) -> bool:
        """Whether what is written in Directory.Build.targets would come after this."""
        imports = (each.element for each in self._evaluation.imports)
        late = next((each for each in imports if each.get("Project") == "$(DirectoryBuildTargetsPath)"), None)
        return late is not None and self.of(element) < self.of(late)

    def later_place(self, lost: Element, winner: Element) -> str | None:
        """Where the user could write the same so that it comes last; as the end of a sentence."""
        gate = next((each for each in self.importers(winner.document) if each.document is lost.document), None)
        if gate is not None and gate.name == "Import":
            return f"below the import in line {gate.span.line}"
        return f"to {_LATE_FILE}" if self.precedes_late_file(winner) else None


def file_of(project: MSBuildProject, element: Element) -> str:
    return project.sources.name_of(element.document.path)
