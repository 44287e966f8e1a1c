"""The problems that a load meets, in order."""

from __future__ import annotations

from targetlens.dialects.msbuild.loading.problems import BuildError
from targetlens.model import Code, Diagnostic, Related, Severity
from targetlens.model.project import syntax_problems
from targetlens.syntax import Document, Span


class LoadReport:
    def __init__(self) -> None:
        self.problems: list[Diagnostic] = []
        # How many it was told of, repeats included.
        self.count = 0
        self.is_complete = True
        self.has_passed_limit = False
        # For each library file, the import in the user's own files that led to it.
        self.gates: dict[Document, Span] = {}
        # Warnings that are errors to the tool unless the user passes some property.
        self.blockers: set[Span] = set()
        self._has_broken_library = False
        self._opened: list[tuple[int, Document]] = []
        self._seen: set[tuple[Span, str]] = set()

    def note_opening(self, document: Document) -> None:
        self._opened.append((len(self.problems), document))

    def add(self, diagnostic: Diagnostic) -> None:
        """One that lies in a library is shown where the user brought that in."""
        self.count += 1
        if gate := self.gates.get(diagnostic.span.document):
            diagnostic = diagnostic._replace(span=gate, related=[Related(diagnostic.span, "It is met here.")], fixes=())
        if (diagnostic.span, diagnostic.message) not in self._seen:
            self._seen.add((diagnostic.span, diagnostic.message))
            self.problems.append(diagnostic)

    def forget(self, problems: list[Diagnostic]) -> None:
        self._seen -= {(problem.span, problem.message) for problem in problems}

    def add_unresolved(self, span: Span, message: str) -> None:
        self.is_complete = False
        self.add(Diagnostic(span, Severity.INFORMATION, Code.UNRESOLVED_IMPORT, message))

    def add_problem(self, problem: BuildError) -> None:
        """Once a file is lacking, so are its properties, and an expression that fails for its values proves nothing."""
        if problem.is_limit:
            if not self.has_passed_limit:
                self.add(problem.diagnostic)
            self.has_passed_limit, self.is_complete = True, False
        elif problem.diagnostic.span.block.is_tidy and (self.is_complete or not problem.diagnostic.depends_on_importer):
            # One bad value of the user's breaks a library in many places, and the first tells it all.
            is_in_library = problem.diagnostic.span.document in self.gates
            if not (is_in_library and self._has_broken_library):
                self.add(problem.diagnostic)
            self._has_broken_library = self._has_broken_library or is_in_library

    def first_error(self, ignores_missing_imports: bool) -> Diagnostic | None:
        """What stops the tool, malformed XML included."""
        errors = (
            (place, problem._replace(severity=Severity.ERROR))
            for place, problem in enumerate(self.problems)
            if (problem.severity is Severity.ERROR or problem.span in self.blockers)
            and not (ignores_missing_imports and problem.code == Code.MISSING_IMPORT)
        )
        place, error = next(errors, (len(self.problems), None))
        for opened_at, document in self._opened:
            if opened_at <= place and document.problems:
                return syntax_problems(document)[0]
        return error
