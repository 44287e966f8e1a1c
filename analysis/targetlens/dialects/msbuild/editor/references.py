"""Every use of a target's name: in lists, in the properties that fill them, and in calls."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence, Set
from functools import cached_property
from typing import NamedTuple

from targetlens import limits
from targetlens.dialects.msbuild.editor.callees import called_projects
from targetlens.dialects.msbuild.editor.list_origins import ListOrigins
from targetlens.dialects.msbuild.editor.possible_lists import possible_lists
from targetlens.dialects.msbuild.editor.written import (
    LIST_ATTRIBUTES,
    builds_own_project,
    entries_of,
    list_inputs,
    lists_in,
    parameter_of,
    spelling_of,
    summary_of,
)
from targetlens.dialects.msbuild.loading.evaluation import Evaluation, TargetDefinition, plain
from targetlens.model import Reference, Role, Severity, Target
from targetlens.model.unknown import Unknown
from targetlens.syntax import Element, Span

_TOO_MANY = Unknown("a list that was not followed, as the project has too many")
_LIST_ENDINGS = ("dependson", "dependsontargets")


def _is_other_project(element: Element) -> bool:
    return element.name.lower() == "msbuild" and not builds_own_project(element)


class _Listed(NamedTuple):
    """The references in a target's lists, and what they were made of."""

    references: Sequence[Reference]
    # The keys of the properties that stand as whole entries, at any remove.
    lists: frozenset[str]
    # Each property that was read, with its assignments. If those are the same, so is all the rest.
    inputs: Sequence[tuple[str, object]]
    # Whether it is the user's and has expressions or calls, which may read any property through items.
    is_computed: bool


class TargetReferences:
    def __init__(self, evaluation: Evaluation, origins: ListOrigins) -> None:
        self._evaluation = evaluation
        self._origins = origins
        self._known: dict[Target, _Listed] = {}
        # By a property's key, the known holders whose lists were made of it. Under no key are the computed ones.
        self._readers: dict[str, set[Target]] = {}
        self._count = 0
        self._of_project: Sequence[Reference] | None = None

    def held_by(self, holder: Target | None) -> Sequence[Reference]:
        if holder is None:
            if self._of_project is None:
                self._of_project = [*self._of_roots, *self._in_unread_assignments()]
            return self._of_project
        block = holder.element.block
        if self._evaluation.files[block.document].is_library:
            shared: _Listed | None = block.memo.get(_Listed)
            return (shared if shared and not shared.inputs else self._listed_by(holder)).references
        return [*self._listed_by(holder).references, *self._in_body(holder)]

    def _in_body(self, holder: Target) -> Iterator[Reference]:
        """What a target puts into lists while the build runs."""
        for key, setters in summary_of(holder.element).sets.items():
            for setter in setters if self.is_list(key) else ():
                if setter.name == "Output":
                    computed = [setter.value_span("PropertyName")]
                else:
                    yield from _mentions([setter], holder)
                    entries = entries_of(setter, "")
                    computed = [each.span for each in entries if not each.name and not self.is_list(each.reads)]
                name = Unknown(f"what '{holder.name}' does")
                yield from (Reference(name, span, Role.MENTIONS, holder, "", False, None) for span in computed)

    @property
    def is_past_limit(self) -> bool:
        """Many targets that each read one long list would take quadratic time."""
        return self._count > limits.PLAN_STEPS

    def amend(self, pairs: Sequence[tuple[TargetDefinition, TargetDefinition]]) -> list[TargetDefinition]:
        """Takes up an edit, and returns the other targets whose references it changed."""
        for old, _ in pairs:
            self._forget(old)
        if all(list_sources(old.element) == list_sources(new.element) for old, new in pairs):
            return []
        return self._follow_lists()

    def amend_properties(self, keys: Set[str]) -> list[Target]:
        """Takes up new assignments to some properties, and returns the targets whose references that changed."""
        self._of_project = None
        doubted = {holder for key in ("", *keys) for holder in self._readers.get(key, ())}
        before = {holder: self._forget(holder) for holder in doubted}
        changed = [holder for holder, listed in before.items() if self._listed_by(holder) != listed]
        return [*changed, *self._follow_lists()] if changed else []

    def _forget(self, holder: Target) -> _Listed | None:
        listed = self._known.pop(holder, None)
        if listed:
            self._count -= len(listed.references)
            for key in ("", *(key for key, _ in listed.inputs)):
                self._readers.get(key, set()).discard(holder)
        return listed

    def _follow_lists(self) -> list[TargetDefinition]:
        """After a change in what lists are made of. Returns the targets that fill a list."""
        self._of_project = None
        vars(self).pop("used_places", None)
        vars(self).pop("_own_list_places", None)
        before = vars(self).pop("_read_lists", None)
        if before is None or not (changed := before ^ self._read_lists):
            return []
        targets = self._evaluation.targets.values()
        return [
            each
            for each in targets
            if any(key in changed or self.is_list(key) for key in summary_of(each.element).sets)
        ]

    def _listed_by(self, holder: Target) -> _Listed:
        """Those of a library's target are shared by all projects that fill its lists alike."""
        listed = self._known.get(holder)
        if listed is None:
            memo = holder.element.block.memo
            is_library = self._evaluation.files[holder.element.document].is_library
            listed = memo.get(_Listed) if is_library else None
            if listed is None or any(self._origins.history(key) != history for key, history in listed.inputs):
                listed = self._resolve(holder, is_library)
                if is_library:
                    memo[_Listed] = listed
            self._known[holder] = listed
            if listed.is_computed:
                self._readers.setdefault("", set()).add(holder)
            for key, _ in listed.inputs:
                self._readers.setdefault(key, set()).add(holder)
            self._count += len(listed.references)
        return listed

    def _resolve(self, holder: Target, is_library: bool) -> _Listed:
        references: list[Reference] = []
        lists: set[str] = set()
        inputs: set[str] = set()
        is_computed = False
        for element, attribute, role in lists_in(holder.element):
            is_other = _is_other_project(element)
            if not element.get(attribute) or (is_other and is_library):
                continue
            if self.is_past_limit and not is_library and "$(" in element.attributes[attribute]:
                references.append(Reference(_TOO_MANY, element.value_span(attribute), role, holder, "", False))
                continue
            resolved = self._origins.resolve(element, attribute)
            lists |= set() if is_other else resolved.lists
            inputs |= resolved.lists | resolved.other_inputs
            is_computed = is_computed or is_other or bool(resolved.other_inputs)
            is_computed = is_computed or not all(each.is_literal for each in resolved.names)
            # With other global properties, the project is built afresh.
            is_afresh = is_other or parameter_of(element, "Properties") or parameter_of(element, "RemoveProperties")
            for project in self.called_projects(element) if is_other else [None]:
                severity = _severity(element, role, project)
                for name, span, is_literal, is_sure in resolved.names:
                    if_missing = severity if severity is None or (is_literal and is_sure) else Severity.WARNING
                    if project and not is_literal and self._evaluation.reads_environment(span.text):
                        if_missing = None
                    forbids_return = role is Role.CALLS and not is_afresh
                    references.append(
                        Reference(name, span, role, holder, "", is_literal, if_missing, project, forbids_return)
                    )
        histories = [(key, self._origins.history(key)) for key in inputs]
        return _Listed(references, frozenset(lists), histories, is_computed and not is_library)

    def called_projects(self, task: Element) -> list[str]:
        return called_projects(self._evaluation, task)

    def open_property_lists(self, targets: Iterable[TargetDefinition]) -> Iterator[Span]:
        """The `Properties` of calls whose names are computed, or that go to projects which are not known."""
        for call in (each for target in targets for each in summary_of(target.element).calls):
            attribute = spelling_of(call, "Properties")
            entries = entries_of(call, attribute) if call.name.lower() == "msbuild" else ()
            is_computed = any("(" in each.text.partition("=")[0] for each in entries)
            if is_computed or (entries and _is_other_project(call) and not self.called_projects(call)):
                yield call.value_span(attribute)

    @cached_property
    def _of_roots(self) -> list[Reference]:
        return list(self._in_roots())

    def _in_roots(self) -> Iterator[Reference]:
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
        return key.endswith(_LIST_ENDINGS) or key in self._read_lists or key in self._starting_lists

    def is_read(self, key: str) -> bool:
        """Whether a list of some target is made of the property."""
        return key in self._read_lists

    @cached_property
    def _read_lists(self) -> frozenset[str]:
        targets = (each for each in self._evaluation.targets.values() if list_sources(each.element))
        return frozenset().union(*(self._listed_by(each).lists for each in targets))

    @cached_property
    def _starting_lists(self) -> set[str]:
        roots = {root for _, root in (*self._evaluation.initial_targets, *self._evaluation.default_targets)}
        entries = (each for root in roots for name in LIST_ATTRIBUTES["Project"] for each in entries_of(root, name))
        return {each.reads for each in entries if each.reads}

    @cached_property
    def _own_list_places(self) -> list[int]:
        log, places = self._evaluation.log, self._evaluation.own_places
        keys = {log[place][0] for place in places}
        # Once lists have been followed, as in the editor, the rest are at hand or soon needed.
        if keys and not self._known:
            files = self._evaluation.files
            libraries = [each for each, file in files.items() if file.is_library]
            possible = possible_lists(libraries, files.keys() - libraries) | self._starting_lists
            keys = {key for key in keys if key in possible or key.endswith(_LIST_ENDINGS)}
        return [place for place in places if log[place][0] in keys and self.is_list(log[place][0])]

    def own_list_assignments(self) -> list[int]:
        """Their places in the evaluation's log, whether they were made or not."""
        return self._own_list_places

    @cached_property
    def used_places(self) -> set[int]:
        """The places in the log of the assignments that end up in the list of some target."""
        found: set[int] = set()
        # Only the lists that have been read follow an edit of a property.
        _ = self._read_lists
        for target in self._evaluation.targets.values():
            for element, attribute, _ in lists_in(target.element) if list_sources(target.element) else ():
                if not _is_other_project(element):
                    self._origins.resolve(element, attribute, found)
        return found

    def _in_unread_assignments(self) -> Iterator[Reference]:
        if places := self.own_list_assignments():
            used, log = self.used_places, self._evaluation.log
            yield from _mentions((log[place][1] for place in places if place not in used), None)


def list_sources(target: Element) -> frozenset[str]:
    """The keys of the properties that stand as whole entries in a target's lists."""
    memo = target.block.memo
    if list_sources not in memo:
        lists = lists_in(target) if list_inputs(target) else ()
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
    """The worst that a missing name can be, going by the element alone."""
    if role in (Role.BEFORE, Role.AFTER) or parameter_of(element, "SkipNonexistentTargets").lower() not in (
        "",
        "false",
    ):
        return None
    if project is None:
        return Severity.ERROR
    guards = (each.get(name) for each in (element, *element.ancestors()) for name in ("Condition", "Inputs"))
    is_over_items = any(mark in parameter_of(element, "Projects") for mark in ("@(", "%("))
    return Severity.WARNING if any(guards) or is_over_items else Severity.ERROR
