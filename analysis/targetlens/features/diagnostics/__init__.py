"""A file's diagnostics: as each project that reads it finds them, then merged, configured and suppressed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

from targetlens.features.diagnostics import suppression
from targetlens.model import Code, Diagnostic, Related, Severity
from targetlens.model.codes import Importer
from targetlens.model.project import syntax_problems
from targetlens.rules.graph import graph_problems
from targetlens.rules.naming import relative_name
from targetlens.syntax import Document, Element, Span
from targetlens.workspace.analysis import Analysis, View
from targetlens.workspace.workspace import Workspace

_UNANIMOUS = (Importer.ANY_ONE_FIXES, Importer.ALL_MUST_BE_READ)
_IMPORTERS_NAMED = 3


def diagnostics(
    workspace: Workspace, path: str, with_builds: bool = True, with_checks: bool = True
) -> list[Diagnostic]:
    """For a file on its own, so an error of its project is shown even if it is in an import.

    Without `with_builds`, the checks that simulate a build are left out. Without `with_checks` too, there is only
    what loading and the graph of targets show.
    """
    views = workspace.views(path)
    found: dict[str, Sequence[Diagnostic]] = {}
    for view in views:
        own = project_diagnostics(workspace, view.analysis, [view.document], with_builds, with_checks)[view.document]
        if view.is_one_of_many:
            own = [each for each in own if each.code.importer is not Importer.ALL_MUST_BE_READ]
        found[view.project.entry.path] = [*own, *_broken_imports(workspace, view)]
    return merge(workspace, path, found, any(view.is_orphan for view in views))


def project_diagnostics(
    workspace: Workspace,
    analysis: Analysis,
    documents: Iterable[Document],
    with_builds: bool = True,
    with_checks: bool = True,
) -> dict[Document, list[Diagnostic]]:
    """What one project, with its inner builds, finds in some of its documents."""
    found = {document: syntax_problems(document) for document in documents}
    wanted = {document for document in found if not analysis.project.is_library(document.path)}
    # A file that was too much to read has no tree to judge.
    wanted -= {document for document, problems in found.items() if any(each.code == Code.LIMIT for each in problems)}
    malformed = {_top_element(each.span) for problems in found.values() for each in problems} - {None}
    seen: dict[tuple[Span, str], Diagnostic] = {}
    for problem in _problems(workspace, analysis, wanted, with_builds, with_checks) if wanted else ():
        # Round malformed XML, which element holds which is only a guess.
        if malformed and problem.code == Code.INVALID_ELEMENT and _top_element(problem.span) in malformed:
            continue
        if problem.span.document in wanted:
            # Loops can end at one name; anything else that is found twice at a place is the same problem.
            key = problem.span, problem.code + (problem.message if problem.code == Code.CYCLE else "")
            if key not in seen or problem.severity < seen[key].severity:
                seen[key] = problem
    for problem in seen.values():
        found[problem.span.document].append(problem)
    # What is not checked in full may have a problem that a comment is there for.
    for document in wanted - analysis.optional_documents if with_builds else ():
        if suppression.MARKER in document.text and _is_checked_in_full(analysis):
            found[document] += suppression.unused(document, found[document])
    return found


def _top_element(span: Span) -> Element | None:
    element = suppression.element_of(span)
    return element.top if element else None


def _problems(
    workspace: Workspace, analysis: Analysis, documents: set[Document], with_builds: bool, with_checks: bool
) -> Iterator[Diagnostic]:
    for document in documents:
        yield from suppression.unknown_codes(document)
    optional = documents & analysis.optional_documents
    yield from _problems_of_builds(workspace, analysis, documents - optional, with_checks)
    if with_builds:
        yield from analysis.checks.in_builds()
    if optional and analysis.widened:
        found = _problems_of_builds(workspace, analysis.widened, optional, with_checks)
        yield from filter(None, (_as_in_optional_file(each) for each in found if each.span.document in optional))


def _is_checked_in_full(analysis: Analysis) -> bool:
    return all(each.project.is_complete and not each.project.load_error_for_editor() for each in analysis.builds)


def _as_in_optional_file(problem: Diagnostic) -> Diagnostic | None:
    """The file was read without the properties that switch it on, and beside files that it may never meet."""
    is_between_files = any(each.span.document is not problem.span.document for each in problem.related)
    if is_between_files or problem.code == Code.UNRESOLVED_IMPORT:
        return None
    if problem.stands_alone or problem.code in (Code.WRONG_SIGIL, Code.MISSPELLED_NAME):
        return problem._replace(severity=max(problem.severity, Severity.WARNING))
    if problem.code.importer is Importer.CANNOT_FIX:
        return None if problem.depends_on_importer else problem
    is_about_names = problem.code in (Code.MISSING_TARGET, Code.MISSING_EXTENSION_POINT, Code.DANGLING_HOOK, Code.CYCLE)
    return problem._replace(severity=max(problem.severity, Severity.WARNING if is_about_names else Severity.HINT))


def _problems_of_builds(
    workspace: Workspace, analysis: Analysis, documents: set[Document], with_checks: bool
) -> Iterator[Diagnostic]:
    yield from graph_problems(analysis, workspace, documents)
    for build in analysis.builds:
        yield from build.project.problems
        if with_checks:
            yield from build.checks.in_project()
            for document in documents.intersection(build.project.documents):
                yield from build.checks.in_elements(document)


def _graph_error_elsewhere(workspace: Workspace, view: View) -> Diagnostic | None:
    others = {each for each in view.analysis.own_documents if each is not view.document}
    for problem in graph_problems(view.analysis, workspace, others) if others else ():
        is_shown_here = any(each.span.document is view.document for each in problem.related)
        is_error = problem.severity is Severity.ERROR and not suppression.is_suppressed(problem)
        if is_error and not is_shown_here and not workspace.is_excluded(problem.span.path):
            return problem
    return None


def _broken_imports(workspace: Workspace, view: View) -> Iterator[Diagnostic]:
    project = view.project
    if view.document is not project.entry or view.is_orphan or project.is_library(view.document.path):
        return
    stopping = project.load_error_for_editor()
    error = stopping or _graph_error_elsewhere(workspace, view)
    if error is None or error.span.document is view.document or suppression.is_suppressed(error):
        return
    link = next((link for link in project.editor.links(view.document) if error.span.path in link.paths), None)
    place = f"{project.sources.name_of(error.span.path)}, line {error.span.line}"
    message = f"{'The project cannot load because of' if stopping else 'There is an error in'} {place}: {error.message}"
    span = link.span if link else project.entry_span
    yield Diagnostic(span, Severity.ERROR, error.code, message, [Related(error.span, error.message)])


def merge(
    workspace: Workspace, path: str, by_entry: Mapping[str, Sequence[Diagnostic]], is_orphan: bool
) -> list[Diagnostic]:
    """One list for a file, from what each of the entries that read it found there."""
    groups: dict[tuple[int, int, str, int], tuple[Diagnostic, list[str]]] = {}
    for entry, problems in by_entry.items():
        repeats: dict[tuple[int, int, str], int] = {}
        for problem in sorted(problems, key=lambda each: each.message):
            place = problem.span.start, problem.span.end, problem.code
            repeats[place] = repeats.get(place, 0) + 1
            most_severe, entries = groups.get(key := (*place, repeats[place]), (problem, []))
            entries.append(entry)
            groups[key] = problem if problem.severity < most_severe.severity else most_severe, entries

    severities = workspace.configuration(workspace.host.folder_of(path)).severities if groups else {}
    is_shipped = bool(by_entry) and all(each in workspace.files.made_up for each in by_entry)
    merged = []
    for _, (problem, entries) in sorted(groups.items(), key=lambda group: group[0]):
        if len(entries) < len(by_entry):
            if problem.code.importer in _UNANIMOUS:
                continue
            # What is a typo in one project is the right name in another.
            fixes = [each._replace(is_only_answer=False) for each in problem.fixes]
            message = f"{problem.message} {_only_through(workspace, path, entries)}"
            problem = problem._replace(message=message, fixes=fixes)
        severity = severities.get(problem.code, problem.severity)
        if severity is None or suppression.is_suppressed(problem):
            continue
        if (is_orphan or is_shipped) and _importer_may_fix(problem):
            if problem.code.importer is Importer.ALL_MUST_BE_READ:
                continue
            problem, milder = _as_in_orphan(problem, severity, is_shipped)
            severity = severity if problem.code in severities else milder
        merged.append(problem._replace(severity=severity))
    return merged


def _importer_may_fix(problem: Diagnostic) -> bool:
    return problem.depends_on_importer or problem.code.importer is not Importer.CANNOT_FIX


def _as_in_orphan(problem: Diagnostic, severity: Severity, is_shipped: bool) -> tuple[Diagnostic, Severity]:
    # A real consumer has more than the made-up one, but is unlikely to explain a near miss or a clash with the SDK.
    is_unlikely = problem.stands_alone or (is_shipped and (problem.fixes or problem.related))
    if problem.code.importer is Importer.RARELY_FIXES or is_unlikely:
        return problem, max(severity, Severity.WARNING)
    if severity < Severity.HINT:
        problem = problem._replace(message=f"{problem.message} This may be fine in a project that imports this file.")
    return problem, Severity.HINT


def _only_through(workspace: Workspace, path: str, entries: Sequence[str]) -> str:
    names = [relative_name(workspace.host, entry, path) for entry in entries[:_IMPORTERS_NAMED]]
    more = f" and {len(entries) - len(names)} more" if len(entries) > len(names) else ""
    return f"Only when read through {', '.join(names)}{more}."
