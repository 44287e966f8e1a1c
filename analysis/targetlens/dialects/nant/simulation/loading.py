"""Loading a file in two passes, and following includes."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import nullcontext

from targetlens import limits, repository
from targetlens.dialects.nant.expressions import paths
from targetlens.dialects.nant.expressions.values import quoted
from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.simulation.build import Build, Dependency, ParsedTarget
from targetlens.dialects.nant.simulation.properties import Property
from targetlens.dialects.nant.simulation.run import BuildError
from targetlens.model import Code, Diagnostic, Related, Severity, Target
from targetlens.model.project import syntax_problems
from targetlens.model.trace import FileEntered
from targetlens.model.unknown import Unknown
from targetlens.simulation.trampoline import Routine, within
from targetlens.syntax import Document, Element, Span


class LoadLog:
    """What loading for the editor notes. With one of these, loading goes on after a problem."""

    def __init__(self) -> None:
        self.failures: list[BuildError] = []
        # What does not stop NAnt, or not on every system.
        self.remarks: list[Diagnostic] = []
        self.duplicates: list[ParsedTarget] = []
        self.included: dict[Element, str] = {}
        # For each <property> that was reached: the name, what it would have set, and why that was ignored.
        self.assignments: dict[Element, tuple[str, Property, str]] = {}


def open_document(build: Build, path: str, span: Span) -> Document:
    try:
        return build.sources.document(path, build.entry.policy)
    except OSError as error:
        message = f"The build file '{build.sources.name_of(path)}' cannot be read: {error.strerror}."
        raise BuildError(grammar.error(span, Code.MISSING_IMPORT, message)) from None


def define(build: Build, element: Element, report: Callable[[BuildError], None]) -> ParsedTarget | None:
    """Read a target's own attributes, as the first pass does."""
    attributes = element.attributes
    name = attributes.get("name")
    if not name:
        report(BuildError(grammar.error(element.value_span("name"), Code.INVALID_ATTRIBUTE, "A target needs a name.")))
        return None

    def expanded(attribute: str, written: str, start: int) -> str | Unknown:
        try:
            return build.text(element, attribute, written, start)
        except BuildError as failure:
            report(failure)
            return Unknown(f"the value of {quoted(written)}")

    description = attributes.get("description", "")
    if "$" in description and isinstance(value := expanded("description", description, 0), str):
        description = value
    dependencies = []
    depends = attributes.get("depends", "")
    for start, end in grammar.entries(depends, ", ") if depends else ():
        written = depends[start:end]
        if "$" not in written:
            dependencies.append(Dependency(written, written, start))
        elif isinstance(value := expanded("depends", written, start), Unknown):
            dependencies.append(Dependency(value, written, start))
        else:
            pieces = [piece.strip() for piece in value.replace(",", " ").split(" ")]
            build.spend(len(pieces))
            dependencies += (Dependency(piece, written, start) for piece in pieces if piece)
    return ParsedTarget(Target(name, element), dependencies, description)


class Loader:
    def __init__(self, build: Build, run_children: Callable[[Element], Routine[None]], log: LoadLog | None) -> None:
        self._build = build
        self._run_children = run_children
        self._log = log
        self._under_way: dict[str, str] = {}

    def report(self, failure: BuildError) -> None:
        """Raise the failure, unless this is for the editor and NAnt is sure to stop at it."""
        run = self._build.run
        if self._log is None or run.doubts or run.guards:
            raise failure
        self._log.failures.append(failure)

    def load(self, document: Document) -> Routine[None]:
        build = self._build
        for problem in syntax_problems(document)[:1]:
            self.report(BuildError(problem))
        build.documents[build.sources.key(document.path)] = document
        build.run.allow_for(document)
        if document.root is None:
            return
        trace, routine = build.run.trace, self._run_passes(document.root)
        if trace.is_detailed:
            routine = within(trace, trace.add(FileEntered(trace.current, build.scope, document.root.span)), routine)
        yield routine

    def _run_passes(self, root: Element) -> Routine[None]:
        build = self._build
        for element in root.document.elements:
            if element.local_name == "target" and grammar.counts(element, build.entry):
                self._register(element)
        yield self._run_children(root)

    def _register(self, element: Element) -> None:
        build = self._build
        if "$" in element.attributes.get("depends", ""):
            build.run.place = element.name_span
        is_computed = "$" in element.attributes.get("depends", "") or "$" in element.attributes.get("description", "")
        with build.reaching(element) if is_computed else nullcontext():
            definition = define(build, element, self.report)
        if definition is None:
            return
        target = definition.target
        first = build.definitions.setdefault(target.name, definition)
        if first is not definition:
            message = f"There is already a target named '{target.name}', and NAnt does not allow overriding."
            related = [Related(first.target.name_span, f"'{target.name}' is first defined here")]
            self.report(
                BuildError(Diagnostic(target.name_span, Severity.ERROR, Code.DUPLICATE_TARGET, message, related))
            )
            if self._log:
                self._log.duplicates.append(definition)

    def locate(self, element: Element, written: str | Unknown) -> str | Unknown:
        """The part of an include that `failonerror` does not cover."""
        if isinstance(written, Unknown):
            return Unknown(f"its path depends on {written.reason}")
        build = self._build
        host = build.sources
        folder = host.folder_of(next(reversed(self._under_way.values()))) if self._under_way else build.base_folder
        path = paths.full_path(host, written, folder)
        if host.system != "windows" and written[1:3] in (":\\", ":/"):
            return Unknown("its path is on a Windows drive")
        if path is None:
            return Unknown("URLs and network shares are never read")
        if (key := host.key(path)) in self._under_way:
            loop = [*list(self._under_way.values())[list(self._under_way).index(key) :], path]
            message = f"These files include each other: {' → '.join(host.name_of(each) for each in loop)}."
            raise BuildError(grammar.error(element.value_span("buildfile"), Code.CYCLE, message))
        return path

    def include(self, element: Element, path: str | Unknown) -> Routine[None]:
        build = self._build
        path = path if isinstance(path, Unknown) else self._find(element, path)
        if isinstance(path, Unknown):
            self.leave_unresolved(element, path.reason)
            return
        if self._log:
            self._log.included[element] = path
        if (key := build.sources.key(path)) in build.documents:
            return
        if (doubt := build.own_doubt) is not None:
            self.leave_unresolved(element, f"whether it is included depends on {doubt.reason}")
            return
        if len(build.documents) > limits.IMPORTS:
            raise limits.LimitError(f"the project includes more than {limits.IMPORTS:,} files")
        document = open_document(build, path, element.value_span("buildfile"))
        self._under_way[key] = path
        try:
            yield self.load(document)
        finally:
            del self._under_way[key]

    def _find(self, element: Element, path: str) -> str | Unknown:
        host, changes = self._build.sources, self._build.run.changes
        is_there = host.is_file(path)
        change = changes.named(path) if is_there else changes.affecting(path, is_file=True)
        if change is not None:
            return Unknown(f"the file depends on {change.reason}")
        if is_there:
            return path
        if repository.is_in_empty_submodule(host, path):
            return Unknown("it is in a git submodule that is not checked out")
        span = element.value_span("buildfile")
        message = f"The included file {quoted(span.text)} does not exist: there is no file '{path}'."
        if status := host.status(path):
            what = "a folder" if status.kind == "folder" else "a device or a pipe"
            message = f"{quoted(span.text)} is {what}, not a file."
        elif meant := paths.as_on_windows(host, path):
            message = f"The path {quoted(span.text)} leads to '{meant}' on Windows, but to no file on this system."
            if self._log:
                self._log.remarks.append(Diagnostic(span, Severity.WARNING, Code.MISSING_IMPORT, message))
                return meant
        raise BuildError(
            grammar.error(span, Code.MISSING_IMPORT, message)._replace(depends_on_importer="$" in span.text)
        )

    def leave_unresolved(self, element: Element, why: str) -> None:
        span = element.value_span("buildfile")
        if self._log:
            message = f"This include is not followed: {why}."
            self._log.remarks.append(Diagnostic(span, Severity.INFORMATION, Code.UNRESOLVED_IMPORT, message))
        self.leave_gap(element)

    def leave_gap(self, element: Element) -> None:
        build = self._build
        cause = Unknown(f"the include of {quoted(element.get('buildfile') or '')}, which cannot be followed")
        build.gap = cause if build.gap is None else build.gap
        self.may_set_any("", cause)

    def may_set_any(self, prefix: str, cause: Unknown) -> None:
        # For the editor, values stay: they are most likely right, and the includes that follow need them.
        self._build.properties.may_set_any(prefix, cause, keeps_values=self._log is not None and not prefix)
