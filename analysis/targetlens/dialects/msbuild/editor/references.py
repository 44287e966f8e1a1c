"""Every use of a target's name: in lists, in the properties that fill them, and in calls."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from targetlens.dialects.msbuild.editor.facts import builds_own_project, entries_of, facts_of, parameter_of, spelling_of
from targetlens.dialects.msbuild.editor.tracing import Tracer
from targetlens.dialects.msbuild.evaluation import Definition, Evaluation, plain
from targetlens.dialects.msbuild.expressions.properties import mentioned_properties
from targetlens.model import Reference, Role, Severity, Target
from targetlens.syntax import Element

# By the role of the element in the grammar.
LIST_ATTRIBUTES = {
    "Project": {"InitialTargets": Role.STARTS, "DefaultTargets": Role.STARTS},
    "Target": {"DependsOnTargets": Role.DEPENDS, "BeforeTargets": Role.BEFORE, "AfterTargets": Role.AFTER},
    "OnError": {"ExecuteTargets": Role.ON_ERROR},
}
# Each one is loaded to look a name up in it, which must stay quick.
_MOST_CALLEES = 8
_LIST_ENDINGS = ("dependson", "dependsontargets")


def _lists(target: Element) -> Iterator[tuple[Element, str, Role]]:
    for attribute, role in LIST_ATTRIBUTES["Target"].items():
        if attribute in target.attributes:
            yield target, attribute, role
    for call in facts_of(target).calls:
        if call.name == "OnError":
            yield call, "ExecuteTargets", Role.ON_ERROR
        else:
            yield call, spelling_of(call, "Targets"), Role.CALLS


def list_inputs(target: Element) -> frozenset[str]:
    """The keys of the properties that a target's lists read."""
    memo = target.block.memo
    if list_inputs not in memo:
        texts = (element.get(attribute) or "" for element, attribute, _ in _lists(target))
        memo[list_inputs] = frozenset(mentioned_properties(";".join(texts)))
    found: frozenset[str] = memo[list_inputs]
    return found


def _is_other_project(element: Element) -> bool:
    return element.name.lower() == "msbuild" and not builds_own_project(element)


class References:
    def __init__(self, evaluation: Evaluation, tracer: Tracer) -> None:
        self._evaluation = evaluation
        self._tracer = tracer
        self._held: dict[Target, Sequence[Reference]] = {}
        self._of_project: Sequence[Reference] | None = None

    def held_by(self, holder: Target | None) -> Sequence[Reference]:
        if holder is None:
            if self._of_project is None:
                self._of_project = [*self._of_roots(), *self._in_unread_assignments()]
            return self._of_project
        element = holder.element
        is_library = self._evaluation.files[element.document].is_library
        found: Sequence[Reference] | None = element.block.memo.get(References) if is_library else None
        if found is None and (found := self._held.get(holder)) is None:
            found = list(self._of_target(holder, is_library))
            if is_library and not list_inputs(element):
                element.block.memo[References] = found
            else:
                self._held[holder] = found
        return found

    def follow(self, pairs: Sequence[tuple[Definition, Definition]]) -> list[Definition]:
        """Takes up an edit, and returns the other targets whose references it changed."""
        for old, _ in pairs:
            self._held.pop(old, None)
        if all(list_sources(old.element) == list_sources(new.element) for old, new in pairs):
            return []
        self._of_project = None
        vars(self).pop("traced_places", None)
        before = vars(self).pop("_read_lists", None)
        changed = frozenset() if before is None else before ^ self._read_lists
        others = [each for each in self._held if not changed.isdisjoint(facts_of(each.element).sets)] if changed else []
        for each in others:
            del self._held[each]
        return [each for each in others if isinstance(each, Definition)]

    def _of_target(self, holder: Target, is_library: bool) -> Iterator[Reference]:
        for element, attribute, role in _lists(holder.element):
            if not _is_other_project(element):
                # With other global properties, the project is built afresh.
                is_same_build = not (parameter_of(element, "Properties") or parameter_of(element, "RemoveProperties"))
                forbids_return = role is Role.CALLS and is_same_build
                yield from self._listed(element, attribute, role, holder, None, forbids_return)
            elif not is_library and element.get(attribute):
                for path in self.called_projects(element):
                    yield from self._listed(element, attribute, role, holder, path)
        for key, setters in () if is_library else facts_of(holder.element).sets.items():
            if self.is_list(key):
                yield from _mentions((each for each in setters if each.name != "Output"), holder)

    def _listed(
        self,
        element: Element,
        attribute: str,
        role: Role,
        holder: Target | None,
        project: str | None = None,
        forbids_return: bool = False,
    ) -> Iterator[Reference]:
        severity = _severity(element, role, project)
        for name, span, is_literal, is_sure in self._tracer.trace(element, attribute).names:
            if_missing = severity if severity is None or (is_literal and is_sure) else Severity.WARNING
            if project and not is_literal and self._evaluation.reads_environment(span.text):
                if_missing = None
            yield Reference(name, span, role, holder, "", is_literal, if_missing, project, forbids_return)

    def called_projects(self, task: Element) -> list[str]:
        """The files that an `MSBuild` task would build after loading; none if they are many."""
        evaluation, source = self._evaluation, parameter_of(task, "Projects")
        names = [] if "%(" in source else evaluation.names(source, task.document)
        if len(names) > _MOST_CALLEES:
            return []
        paths = (evaluation.disk.full_path(name) for name in names if isinstance(name, str))
        return list(dict.fromkeys(path for path in paths if evaluation.sources.is_file(path)))

    def _of_roots(self) -> Iterator[Reference]:
        evaluation = self._evaluation
        for attribute, listed in (
            ("InitialTargets", evaluation.initial_targets),
            ("DefaultTargets", evaluation.default_targets),
        ):
            for document in evaluation.documents:
                root = document.root
                if root is None or attribute not in root.attributes:
                    continue
                # They were expanded on entering the file. The defaults of a later file are never read.
                names = [name for name, element in listed if element is root]
                entries = entries_of(root, attribute)
                role = Role.STARTS if names else Role.MENTIONS
                yield from (Reference(each.name, each.span, role) for each in entries if each.name)
                written = {each.name for each in entries}
                computed = next((each for each in entries if not each.name), None)
                for name in names if computed else ():
                    if computed and name not in written:
                        yield Reference(plain(name), computed.span, role, None, "", False, Severity.WARNING)

    # Properties that hold lists of targets

    def is_list(self, key: str) -> bool:
        return key.endswith(_LIST_ENDINGS) or key in self._read_lists

    def is_read(self, key: str) -> bool:
        """Whether a list of some target is made of the property."""
        return key in self._read_lists

    @cached_property
    def _read_lists(self) -> frozenset[str]:
        evaluation = self._evaluation
        found = set().union(*(list_sources(each.element) for each in evaluation.targets.values()))
        roots = (document.root for document in evaluation.documents if document.root and document.root.attributes)
        for root in roots:
            found.update(
                each.reads for name in LIST_ATTRIBUTES["Project"] if root.get(name) for each in entries_of(root, name)
            )
        pending = list(found)
        while pending:
            assignments = (evaluation.log[place][1] for place in self._tracer.places_of(pending.pop()))
            sources = {entry.reads for each in assignments for entry in entries_of(each, "")} - found
            found |= sources
            pending += sources
        return frozenset(found - {""})

    def own_list_assignments(self) -> list[int]:
        """Their places in the evaluation's log, whether they were made or not."""
        files = self._evaluation.files
        own = {document for document, file in files.items() if not file.is_library}
        log = self._evaluation.log
        return [
            place for place, record in enumerate(log) if record[1].block.document in own and self.is_list(record[0])
        ]

    @cached_property
    def traced_places(self) -> set[int]:
        """The places in the log of the assignments that end up in the list of some target."""
        found: set[int] = set()
        for target in self._evaluation.targets.values():
            for element, attribute, _ in _lists(target.element) if list_sources(target.element) else ():
                if not _is_other_project(element):
                    found |= self._tracer.trace(element, attribute).places
        return found

    def _in_unread_assignments(self) -> Iterator[Reference]:
        if places := self.own_list_assignments():
            traced, log = self.traced_places, self._evaluation.log
            yield from _mentions((log[place][1] for place in places if place not in traced), None)


def list_sources(target: Element) -> frozenset[str]:
    """The keys of the properties that stand as whole entries in a target's lists."""
    memo = target.block.memo
    if list_sources not in memo:
        lists = _lists(target) if list_inputs(target) else ()
        keys = (entry.reads for element, attribute, _ in lists for entry in entries_of(element, attribute))
        memo[list_sources] = frozenset(filter(None, keys))
    found: frozenset[str] = memo[list_sources]
    return found


def _mentions(assignments: Iterable[Element], holder: Target | None) -> Iterator[Reference]:
    for assignment in assignments:
        for entry in entries_of(assignment, ""):
            if entry.name:
                yield Reference(entry.name, entry.span, Role.MENTIONS, holder, if_missing=None)


def _severity(element: Element, role: Role, project: str | None) -> Severity | None:
    """The gravest that a missing name can be, going by the element alone."""
    if role in (Role.BEFORE, Role.AFTER) or parameter_of(element, "SkipNonexistentTargets").lower() not in (
        "",
        "false",
    ):
        return None
    if project is None:
        return Severity.ERROR
    guards = (each.get(name) for each in (element, *element.ancestors()) for name in ("Condition", "Inputs"))
    return Severity.WARNING if any(guards) or "@(" in parameter_of(element, "Projects") else Severity.ERROR
