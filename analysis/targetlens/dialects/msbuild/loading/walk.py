"""The property pass: walks a project in document order, entering each import on the spot."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from copy import copy
from functools import lru_cache
from sys import intern

from targetlens import limits
from targetlens.dialects.msbuild.expressions.conditions import Test, Truth
from targetlens.dialects.msbuild.expressions.disk import Disk
from targetlens.dialects.msbuild.expressions.errors import ExpressionError
from targetlens.dialects.msbuild.expressions.escaping import escape
from targetlens.dialects.msbuild.expressions.expansion import expand, expand_names
from targetlens.dialects.msbuild.expressions.holes import FAILED, HOLE, either, hole, reason_of
from targetlens.dialects.msbuild.expressions.scope import Budget, ExpressionScope, SourceFile
from targetlens.dialects.msbuild.loading.elements import TargetDefinition
from targetlens.dialects.msbuild.loading.imports import ABSENT_SDK, ImportFinder
from targetlens.dialects.msbuild.loading.item_store import Group
from targetlens.dialects.msbuild.loading.optional_imports import possible_imports
from targetlens.dialects.msbuild.loading.origins import Origins
from targetlens.dialects.msbuild.loading.problems import CONTENT, BuildError, placed, read
from targetlens.dialects.msbuild.loading.program import (
    Assignment,
    AssignmentRecord,
    Branch,
    GroupResult,
    Import,
    ImportElement,
    ImportGroup,
    PropertyGroup,
    SdkImport,
    Statement,
    StatementKind,
    statements_of,
)
from targetlens.dialects.msbuild.loading.recall import Recall
from targetlens.dialects.msbuild.loading.report import LoadReport
from targetlens.dialects.msbuild.loading.sdk import Toolset
from targetlens.dialects.msbuild.loading.structure import RESERVED_PROPERTIES, document_problems, is_valid_name
from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.dialect import Sources
from targetlens.model.unknown import Unknown
from targetlens.simulation.given import Private
from targetlens.syntax import Document, Element

_FAILED = reason_of(FAILED)
_IS_FALSE = "its condition is false"
_Frame = tuple[Iterator[Statement], SourceFile, str]
"""Statements still to come, their file, and a hole if they are in a branch that may not be taken."""
Listed = tuple[str, Element]
"""A target's name, and the root whose attribute lists it."""
Milestone = tuple[int, Document | Element, str | None]
"""The length of the log when the walk came to a file, an import, a branch or a property group; and the doubt that it
is under, which is absent if its condition is false."""


class Walk:
    def __init__(
        self,
        entry: Document,
        sources: Sources,
        toolset: Toolset,
        given: Mapping[str, str],
        budget: Budget,
        is_widened: bool,
        view: object,
    ) -> None:
        """`view` is as for `Disk`."""
        # The user's files that an import could bring in. A widened walk enters them all.
        self.possible_imports: set[str] = set()
        self._is_widened = is_widened
        self.report = LoadReport()
        self.files: dict[Document, SourceFile] = {}
        self.imports: list[Import] = []
        self.log: list[AssignmentRecord] = []
        # The parts of the log that come from the user's own files.
        self.own_stretches: list[tuple[int, int]] = []
        self.outline: list[Milestone] = []
        self.importers: dict[Document, Element] = {}
        self.definitions: list[TargetDefinition] = []
        self.item_groups: list[Group] = []
        self.definition_groups: list[Group] = []
        self.initial_targets: list[Listed] = []
        self.default_targets: list[Listed] = []
        self._entry = entry
        self._sources = sources
        self._toolset = toolset
        self._claimed = {entry.path.lower()}
        self._stack: list[_Frame] = []
        # The keys of the global properties, and of those among them that no file has made local so far.
        self.given = frozenset(name.lower() for name in given)
        self.locked = set(self.given)
        file = SourceFile(sources, entry.path, toolset.is_library(entry.path))
        properties, self.from_environment = _starting_properties(sources, toolset, file, given)
        self.starting_properties = dict(properties)
        disk = Disk(sources, file.folder, toolset.visual_studio.tools if toolset.visual_studio else "", view)
        self.scope = ExpressionScope(properties, disk, file, budget)
        self.origins = Origins(self.log, self.starting_properties, self.from_environment)
        self.finder = ImportFinder(sources, toolset, self.scope, self.report, self.origins)

    def run(self) -> None:
        scope, stack, report = self.scope, self._stack, self.report
        entry_file = scope.file
        self._admit(self._entry, entry_file, is_checked=True)
        self._enter(self._entry)
        while stack:
            depth = len(stack)
            statements, file, doubt = stack[-1]
            scope.file, start = file, len(self.log)
            for kind, subject in statements:
                if kind is StatementKind.TARGETS:
                    self.definitions += subject
                elif kind is StatementKind.FILE:
                    self._enter(subject)
                elif report.has_passed_limit:
                    continue
                elif kind is StatementKind.PROPERTIES:
                    self._enter_group(subject, doubt)
                elif kind is StatementKind.ITEMS:
                    self.item_groups.append(Group(subject, file, doubt))
                elif kind is StatementKind.DEFINITIONS:
                    self.definition_groups.append(Group(subject, file, doubt))
                elif kind is StatementKind.BRANCH:
                    self.outline.append((len(self.log), subject, doubt))
                elif kind is StatementKind.CHOOSE:
                    self._choose(subject, doubt)
                else:
                    self._import(subject)
                    if not file.is_library:
                        self._offer_possible_imports(subject.element, depth)
                if len(stack) != depth:
                    break
            else:
                stack.pop()
            if not file.is_library:
                self.own_stretches.append((start, len(self.log)))
        scope.file = entry_file
        self.finder.settle(self.log)
        self._put_newest_file_first()

    def scratch_copy(self, properties: dict[str, str]) -> Walk:
        """For `test` and `assign` after the walk, with a log and a report of its own."""
        scratch, scope = copy(self), self.scope
        scratch.log, scratch.report = [], LoadReport()
        scratch.scope = ExpressionScope(properties, scope.disk, scope.file, scope.budget)
        return scratch

    def _admit(self, document: Document, file: SourceFile, is_checked: bool) -> None:
        self.files[document] = file
        if is_checked:
            self.report.note_opening(document)
            self.report.problems += document_problems(document)

    def _enter(self, document: Document) -> None:
        scope, root = self.scope, document.root
        scope.file = self.files[document]
        self.outline.append((len(self.log), document, ""))
        if root is not None and root.attributes:
            try:
                self._read_root(root)
            except BuildError as problem:
                self.report.add_problem(problem)
        self._stack.append((iter(statements_of(document)), scope.file, ""))

    def _read_root(self, root: Element) -> None:
        scope, attributes = self.scope, root.attributes
        if "TreatAsLocalProperty" in attributes:
            names = read(expand_names, root, "TreatAsLocalProperty", scope)
            self.locked -= {name.lower() for name in names}
            if not all(HOLE in name or is_valid_name(name) for name in names):
                span, message = root.value_span("TreatAsLocalProperty"), "This must be a list of properties' names."
                self.report.add(Diagnostic(span, Severity.ERROR, Code.INVALID_ELEMENT, message))
        if "InitialTargets" in attributes:
            self.initial_targets += [(name, root) for name in read(expand_names, root, "InitialTargets", scope)]
        if "DefaultTargets" in attributes and not self.default_targets:
            self.default_targets = [(name, root) for name in read(expand_names, root, "DefaultTargets", scope)]
            if self.default_targets:
                scope.properties["msbuildprojectdefaulttargets"] = read(expand, root, "DefaultTargets", scope)

    def test(self, test: Test, element: Element, exists_base: str | None) -> Truth:
        self.scope.exists_base = exists_base
        try:
            return test(self.scope)
        except (ExpressionError, limits.LimitError) as error:
            self.report.add_problem(placed(error, element, "Condition"))
            return Unknown(_FAILED)
        finally:
            self.scope.exists_base = None

    def _enter_group(self, group: PropertyGroup, doubt: str) -> None:
        scope, log = self.scope, self.log
        if doubt or not self.locked.isdisjoint(group.keys):
            self._evaluate_group(group, doubt)
        elif (known := group.recall.find(scope)) is not None:
            self.outline.append((len(log), group.element, known.doubt))
            log += known.records
            scope.properties.update(known.values)
        else:
            attempt = group.recall.begin(scope)
            self._evaluate_group(group, "")
            if attempt:
                group.recall.end(attempt, scope, self._result_of_last_group())

    def _result_of_last_group(self) -> GroupResult | None:
        """Nothing if it is in doubt, which it also is after a problem."""
        start, _, doubt = self.outline[-1]
        records = self.log[start:]
        if doubt or self.report.has_passed_limit or any(record[2] == "perhaps" for record in records):
            return None
        return GroupResult(doubt, records, {key: text for key, _, outcome, text in records if outcome == "applied"})

    def _evaluate_group(self, group: PropertyGroup, group_doubt: str) -> None:
        scope, log = self.scope, self.log
        if group.test is not None:
            truth = self.test(group.test, group.element, scope.file.folder)
            if truth is False:
                self.outline.append((len(log), group.element, None))
                log += group.passed_over
                return
            if isinstance(truth, Unknown):
                group_doubt = group_doubt or hole(truth.reason)
        self.outline.append((len(log), group.element, group_doubt))
        self.assign(group.assignments, group_doubt)

    def assign(self, assignments: Sequence[Assignment], group_doubt: str) -> None:
        scope, log, locked = self.scope, self.log, self.locked
        properties = scope.properties
        for assignment in assignments:
            key, doubt, attribute = assignment.key, group_doubt, "Condition"
            if key in locked:
                log.append((key, assignment.element, "global", properties[key]))
                continue
            try:
                if assignment.test is not None and (truth := assignment.test(scope)) is not True:
                    if truth is False:
                        log.append(assignment.passed_over)
                        continue
                    doubt = doubt or hole(truth.reason)
                value, attribute = assignment.text, CONTENT
                if "$(" in value:
                    value = (assignment.expansion or assignment.compile())(scope)
                if "\\" in value:
                    value = scope.disk.adjusted(value)
            except (ExpressionError, limits.LimitError) as error:
                problem = placed(error, assignment.element, attribute)
                if not (doubt and problem.diagnostic.depends_on_importer):
                    self.report.add_problem(problem)
                if problem.is_limit:
                    return
                value = doubt = doubt or FAILED
            if doubt:
                value = either(properties.get(key, ""), value, doubt)
            properties[key] = value
            log.append((key, assignment.element, "perhaps" if doubt else "applied", value))

    def _choose(self, branches: list[Branch], doubt: str) -> None:
        taken: list[_Frame] = []
        is_decided = False
        for branch in branches:
            truth = not is_decided and (branch.test is None or self.test(branch.test, branch.element, None))
            if truth is False:
                self.outline.append((len(self.log), branch.element, None))
                self.log += branch.passed_over
                continue
            if isinstance(truth, Unknown):
                doubt = doubt or hole(truth.reason)
            is_decided = truth is True
            taken.append((iter([(StatementKind.BRANCH, branch.element), *branch.statements]), self.scope.file, doubt))
        self._stack += reversed(taken)

    def _import(self, subject: ImportElement | ImportGroup | SdkImport) -> None:
        element, scope = subject.element, self.scope
        recall = subject.recall if isinstance(subject, ImportElement) and "Sdk" not in element.attributes else None
        try:
            found = recall.find(scope) if recall else None
            if found is not None:
                self.outline.append((len(self.log), element, None if found.why_not else ""))
                self.imports.append(found)
            else:
                attempt, problems = recall.begin(scope) if recall else None, self.report.count
                found = self._find_import(subject)
                if recall and attempt:
                    is_plain = problems == self.report.count and self.imports[-1].why_not in ("", _IS_FALSE)
                    recall.end(attempt, scope, self.imports[-1] if is_plain else None)
            if found and found.paths and (documents := self._open(found)):
                self._stack.append((iter(documents), scope.file, ""))
        except BuildError as problem:
            scope.disk.questions = None
            self.report.add_problem(problem)
            self.report.is_complete = False
            self.imports.append(Import(element, "Project", (), f"its path depends on {_FAILED}"))

    def _find_import(self, subject: ImportElement | ImportGroup | SdkImport) -> Import | None:
        """Raises `BuildError`."""
        element, file = subject.element, self.scope.file
        if not isinstance(subject, SdkImport) and subject.test is not None:
            truth = self.test(subject.test, element, file.folder)
            if truth is not True:
                self.outline.append((len(self.log), element, None if truth is False else hole(truth.reason)))
                self._pass_over(element, truth)
                return None
        self.outline.append((len(self.log), element, ""))
        if isinstance(subject, ImportGroup):
            self._stack.append((iter(subject.imports), file, ""))
            return None
        found = self.finder.of_sdk(subject) if isinstance(subject, SdkImport) else self.finder.of_element(element)
        self.imports.append(found)
        return found

    def _possible_imports(self, element: Element) -> Iterator[Import]:
        scope = self.scope
        for each in element.children if element.name == "ImportGroup" else (element,):
            if each.name != "Import":
                continue
            recall: Recall[Import] = each.block.memo.setdefault((possible_imports, each), Recall(each))
            found = recall.find(scope)
            if found is None:
                attempt = recall.begin(scope)
                scope.disk.note_use_of_home()
                found = Import(each, "Project", [*filter(self._is_own_project, possible_imports(each, scope))])
                if attempt:
                    recall.end(attempt, scope, found)
            yield found

    def _is_own_project(self, path: str) -> bool:
        try:
            root = None if self._toolset.is_library(path) else self._sources.document(path, self._entry.policy).root
        except (OSError, limits.LimitError):
            return False
        return root is not None and root.local_name == "Project"

    def _offer_possible_imports(self, element: Element, depth: int) -> None:
        """In a widened walk, they come after the files that the import does bring in."""
        is_group_entered = element.name == "ImportGroup" and len(self._stack) > depth
        statements: list[Statement] = []
        for found in () if is_group_entered else self._possible_imports(element):
            self.possible_imports.update(path.lower() for path in found.paths)
            if self._is_widened and found.paths:
                self.imports.append(found)
                with suppress(BuildError):
                    statements += self._open(found)
        if statements:
            self._stack.insert(depth, (iter(statements), self.scope.file, ""))

    def _pass_over(self, element: Element, truth: Truth) -> None:
        why_not = _IS_FALSE
        if isinstance(truth, Unknown) and truth.reason == _FAILED:
            why_not, self.report.is_complete = f"its condition depends on {_FAILED}", False
        elif isinstance(truth, Unknown):
            why_not = self.finder.give_up(element, "Condition", truth.reason)
        for each in element.children if element.name == "ImportGroup" else (element,):
            self.imports.append(Import(each, "Project", (), why_not))

    def _open(self, found: Import) -> Sequence[Statement]:
        """An import claims and parses all its files before it enters the first."""
        statements: list[Statement] = []
        report, sources = self.report, self._sources
        for path in found.paths:
            if path.lower() in self._claimed:
                continue
            self._claimed.add(path.lower())
            try:
                if len(self._claimed) > limits.IMPORTS:
                    raise limits.LimitError(f"the project imports more than {limits.IMPORTS:,} files")
                document = sources.document(path, self._entry.policy)
            except limits.LimitError as error:
                raise placed(error, found.element, found.attribute) from None
            except OSError as error:
                message = f"A file of this import cannot be read: {error.strerror or 'the system gives no reason'}."
                span = found.element.value_span(found.attribute)
                report.add(Diagnostic(span, Severity.ERROR, Code.MISSING_IMPORT, message))
                report.is_complete = False
                continue
            is_library = self._toolset.is_library(path)
            if is_library:
                importer = found.element
                report.gates[document] = report.gates.get(importer.document) or importer.value_span(found.attribute)
            # What the SDK and packages ship is known to load, and checking it would double the cost of reading it.
            file = document.memo.get((SourceFile, is_library))
            if file is None:
                file = document.memo[SourceFile, is_library] = SourceFile(sources, path, is_library)
            self._admit(document, file, is_checked=not is_library)
            self.importers[document] = found.element
            statements.append((StatementKind.FILE, document))
        return statements

    def _put_newest_file_first(self) -> None:
        disk, properties = self.scope.disk, self.scope.properties
        times = {document.path: status.modified for document in self.files if (status := disk.status(document.path))}
        if times and "msbuildallprojects" not in self.locked:
            listed = properties.get("msbuildallprojects")
            newest = escape(max(times, key=times.__getitem__))
            properties["msbuildallprojects"] = f"{newest};{listed}" if listed else newest


@lru_cache(maxsize=1)
def _as_properties(environment: tuple[tuple[str, str], ...]) -> Mapping[str, str]:
    keys = ((name.lower(), value) for name, value in environment if is_valid_name(name))
    return {key: value for key, value in keys if key not in RESERVED_PROPERTIES}


def _starting_properties(
    host: Sources, toolset: Toolset, file: SourceFile, given: Mapping[str, str]
) -> tuple[dict[str, str], set[str]]:
    """The properties before the first element, and the names of those that the environment gave."""
    environment = _as_properties(tuple(host.environment.items()))
    supplied = {intern(name.lower()): value for name, value in toolset.supplied.items()}
    # Without their marks: property functions go by the exact type of a value.
    supplied |= {name.lower(): str(value) for name, value in given.items() if name.lower() not in RESERVED_PROPERTIES}
    folder = escape(file.folder)
    properties = {
        **{intern(name.lower()): hole(ABSENT_SDK) for name in toolset.unknown},
        **{intern(name.lower()): value for name, value in toolset.defaults.items()},
        **environment,
        **supplied,
        **{f"msbuildproject{part}": file.describe(f"msbuildthisfile{part}") for part in ("fullpath", "name")},
        "msbuildprojectextension": file.describe("msbuildthisfileextension"),
        "msbuildprojectfile": file.describe("msbuildthisfile"),
        "msbuildprojectdirectory": folder,
        "msbuildprojectdirectorynoroot": host.paths.splitdrive(folder)[1][1:],
    }
    private = {name.lower() for name, value in given.items() if isinstance(value, Private)}
    return properties, (environment.keys() - supplied.keys()) | private
