"""Loads an MSBuild project: its properties, imports, items and targets. `Evaluation` is the result."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from targetlens.dialects.msbuild.expressions.conditions import Truth, holds
from targetlens.dialects.msbuild.expressions.errors import ExpressionError, quoted
from targetlens.dialects.msbuild.expressions.escaping import escape, unescape
from targetlens.dialects.msbuild.expressions.expansion import expand, expand_names
from targetlens.dialects.msbuild.expressions.holes import HOLE, unknown_of
from targetlens.dialects.msbuild.expressions.items import Item
from targetlens.dialects.msbuild.expressions.scope import Budget, ExpressionScope
from targetlens.dialects.msbuild.loading.cache import EvaluationCache
from targetlens.dialects.msbuild.loading.elements import TargetDefinition, definition_of
from targetlens.dialects.msbuild.loading.item_store import ItemStore
from targetlens.dialects.msbuild.loading.origins import Flows, flows_in, sources_of
from targetlens.dialects.msbuild.loading.problems import BuildError, doubt_under, read
from targetlens.dialects.msbuild.loading.program import AssignmentOutcome, AssignmentRecord, Import
from targetlens.dialects.msbuild.loading.reads import reads_of
from targetlens.dialects.msbuild.loading.sdk import MISSING_WORKLOAD_ITEM, visual_studio
from targetlens.dialects.msbuild.loading.structure import RESERVED_PROPERTIES, element_problems, is_valid_name
from targetlens.dialects.msbuild.loading.walk import Listed, Walk
from targetlens.limits import LimitError
from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.dialect import Sources
from targetlens.model.unknown import Unknown
from targetlens.settings import Reading
from targetlens.syntax import Change, Document, Element

if TYPE_CHECKING:
    from targetlens.dialects.msbuild.loading.amendment import Amendment
    from targetlens.dialects.msbuild.loading.property_amendment import Amended

__all__ = ["Assigned", "Evaluation", "Import", "TargetDefinition"]

_MOST_FRAMEWORKS = 64
_MOST_STEPS_BACK = 2000
_HOOK_ATTRIBUTES = ("BeforeTargets", "AfterTargets")
_FAILS = Unknown("an expression that fails with the values after loading")


class Assigned(NamedTuple):
    """One assignment that the load met. `text` is the property's value after it, escaped and perhaps with holes.

    It was `applied`, `perhaps` applied under an unknown, passed over for a `false` condition (its own, its group's or
    its branch's; `text` is then empty), or lost to a `global` property.
    """

    element: Element
    outcome: AssignmentOutcome
    text: str

    @property
    def value(self) -> str | Unknown:
        return plain(self.text)


def plain(text: str) -> str | Unknown:
    """An escaped value as people read it."""
    return unknown_of(text) if HOLE in text else unescape(text)


class Evaluation:
    """One project file, loaded with one set of global properties. Loading never raises, and goes on after a problem.

    Every `key` is a name in lower case. Imports are read with the XML policy of the entry. A `budget` is passed
    to share one bound among several loads. A widened evaluation also takes the imports of all other configurations.
    """

    def __init__(
        self,
        entry: Document,
        sources: Sources,
        reading: Reading,
        budget: Budget | None = None,
        is_widened: bool = False,
        cache: EvaluationCache | None = None,
    ) -> None:
        self._cache = cache or EvaluationCache()
        self.entry = entry
        self.sources = sources
        self.reading = reading
        self.toolset = self._cache.toolset(sources, sources.folder_of(entry.path), reading)
        self.toolset.prefer_visual_studio(entry, reading.options.get(visual_studio.SETTING))
        self.toolset.supplied["MSBuildStartupDirectory"] = escape(reading.folder or sources.folder_of(entry.path))
        budget, view = budget or Budget(), self._cache.view
        self._walk = walk = Walk(entry, sources, self.toolset, reading.properties, budget, is_widened, view)
        self.is_widened = is_widened
        self._check_given_names()
        if self.toolset.is_setting_wrong and entry.root:
            message = visual_studio.WRONG_SETTING
            walk.report.add(Diagnostic(entry.root.name_span, Severity.INFORMATION, Code.UNRESOLVED_IMPORT, message))
        walk.run()
        # Each document, in the order of opening, with its folder and whether it is a library.
        self.files = walk.files
        self.documents = list(walk.files)
        self.imports: list[Import] = walk.imports
        # The element that brought each file in, and the order in which the walk came to things.
        self.importers = walk.importers
        self.outline = walk.outline
        # Problems of structure, imports and expressions, in the order met. Malformed XML is not among them.
        self.problems: list[Diagnostic] = walk.report.problems
        # By key; escaped, and perhaps with holes. `value` gives one as people read it.
        self.properties: dict[str, str] = walk.scope.properties
        self.starting_properties = walk.starting_properties
        self.environment_variables = walk.from_environment
        self.disk = walk.scope.disk
        # Every `<Target>` in the order of the walk, and by key those that keep their name, in that order too.
        self.definitions: list[TargetDefinition] = walk.definitions
        self.targets = {each.key: each for each in self.definitions}
        if len(self.targets) < len(self.definitions):
            self.targets = {each.key: each for each in self.definitions if self.targets[each.key] is each}
        # As the roots list them; a name may hold a hole.
        self.initial_targets: list[Listed] = walk.initial_targets
        self.default_targets: list[Listed] = walk.default_targets
        missing = [Item(escape(name), walk.scope.file) for name in dict.fromkeys(walk.finder.missing_workloads)]
        self.items = ItemStore(
            walk.scope, walk.item_groups, walk.definition_groups, {MISSING_WORKLOAD_ITEM.lower(): missing}
        )
        for problem in self.items.problems():
            walk.report.add_problem(problem)
        self._check_task_declarations()
        # From the key of an anchor, which need not exist, to the keys of its hooks in the order in which they run.
        self.before: dict[str, list[str]] = {}
        self.after: dict[str, list[str]] = {}
        # From the key of a hook, and the attribute, to the hole that stands for anchors that are not known.
        self.unknown_anchors: dict[tuple[str, str], str] = {}
        self._find_hooks()
        if self.items.limit:
            walk.report.add_problem(self.items.limit)

    def _check_task_declarations(self) -> None:
        """The load evaluates each `UsingTask`, though no plan needs the result."""
        own = (document for document, file in self.files.items() if not file.is_library)
        for element in (each for document in own for each in document.elements if each.name == "UsingTask"):
            scope = self.scope(element.document)
            try:
                if doubt_under(element, scope) == "":
                    for attribute in ("TaskName", "AssemblyFile", "AssemblyName", "TaskFactory"):
                        read(expand, element, attribute, scope)
            except BuildError as problem:
                self._walk.report.add_problem(problem)

    @property
    def is_complete(self) -> bool:
        """False if some import could not be followed."""
        return self._walk.report.is_complete

    @property
    def possible_imports(self) -> set[str]:
        """The user's files that any configuration could import, in lower case."""
        return self._walk.possible_imports

    @property
    def restored_files(self) -> list[Document]:
        """Those that a restore has generated, which import the packages' own."""
        return [each for each in self.documents if each.path.lower().endswith((".nuget.g.props", ".nuget.g.targets"))]

    @property
    def names_packages(self) -> bool:
        items = (*self.items.items("packagereference"), *self.items.items("globalpackagereference"))
        return any(not item.origin.is_library for item in items)

    def load_error(self, ignores_missing_imports: bool = False) -> Diagnostic | None:
        """The first reason for which MSBuild cannot load the project, malformed XML included."""
        return self._walk.report.first_error(ignores_missing_imports)

    @property
    def defaults(self) -> list[str]:
        """The names that an empty request asks for, beside the initial targets. One may hold a hole."""
        if self.default_targets:
            return [name for name, _ in self.default_targets]
        return ["Build"] if self._walk.finder.lacks_an_sdk else [each.name for each in self.definitions[:1]]

    # Properties

    def value(self, name: str) -> str | Unknown | None:
        """A property after loading; `None` if it is not set."""
        text = self.properties.get(name.lower())
        return None if text is None else plain(text)

    def history(self, name: str) -> list[Assigned]:
        """Each assignment to a property outside targets, in the order met."""
        return [Assigned(*self._walk.log[place][1:]) for place in self.places.get(name.lower(), ())]

    @property
    def log(self) -> Sequence[AssignmentRecord]:
        """The histories of all properties in one list, as tuples of the key and the fields of `Assigned`."""
        return self._walk.log

    @cached_property
    def places(self) -> dict[str, list[int]]:
        """By key, where in the log its assignments are, whether they were made or not. No amendment moves one."""
        places: dict[str, list[int]] = {}
        for place, record in enumerate(self._walk.log):
            places.setdefault(record[0], []).append(place)
        return places

    def places_set(self, key: str) -> list[int]:
        """Of the assignments to a property that were, or may have been, made."""
        log = self._walk.log
        return [place for place in self.places.get(key, ()) if log[place][2] in ("applied", "perhaps")]

    @cached_property
    def own_places(self) -> list[int]:
        """Of the assignments in the user's own files."""
        return [place for start, end in self._walk.own_stretches for place in range(start, end)]

    def is_environment_variable(self, name: str) -> bool:
        """Whether the property's starting value was a variable of the environment."""
        return name.lower() in self.environment_variables

    def is_from_environment(self, name: str) -> bool:
        """Whether the property's final value holds anything of the environment's."""
        return self._walk.origins.is_from_environment(name)

    def reads_environment(self, text: str) -> bool:
        """Whether expanding the text, at any point of a build, may give something that no diagnostic may show."""
        names = set(sources_of(text)).difference(RESERVED_PROPERTIES)
        if not names or ("_tainted" not in vars(self) and not self._may_lead_to_environment(names)):
            return False
        return not self._tainted.isdisjoint(names)

    def _may_lead_to_environment(self, names: set[str]) -> bool:
        """Whatever the order of the assignments. Mostly it takes a few steps, where `_tainted` takes thousands."""
        pending, seen, log = [*names], set(names), self._walk.log
        while pending and len(seen) * (len(self._own_flows) + 20) < _MOST_STEPS_BACK:
            if (name := pending.pop()) in self.environment_variables:
                return True
            sources = {source for flows in self._own_flows for source in flows.sources.get(name, ())}
            sources.update(*(reads_of(log[place][1]).guarded for place in self.places_set(name)))
            pending += sources - seen
            seen |= sources
        return bool(pending)

    @cached_property
    def _tainted(self) -> set[str]:
        return self._walk.origins.tainted_with(self._own_flows)

    @cached_property
    def _own_flows(self) -> list[Flows]:
        own = {document for document, file in self.files.items() if not file.is_library}
        groups = (each.element for each in (*self._walk.item_groups, *self._walk.definition_groups))
        holders = (*groups, *(each.element for each in self.targets.values()))
        return [flows for each in holders if each.block.document in own and (flows := flows_in(each)).sources]

    # Expressions, with the final properties and items. `document` is where the text is written.

    def scope(self, document: Document) -> ExpressionScope:
        file = self.files.get(document) or self.files[self.entry]
        return ExpressionScope(self.properties, self.disk, file, self._walk.scope.budget.renewed(), self.items.items)

    def expand(self, text: str, document: Document) -> str | Unknown:
        try:
            return plain(expand(text, self.scope(document)))
        except (ExpressionError, LimitError):
            return _FAILS

    def names(self, text: str, document: Document) -> list[str | Unknown]:
        """The entries of a list. An unknown one may stand for any number."""
        try:
            return [unknown_of(name) if HOLE in name else name for name in expand_names(text, self.scope(document))]
        except (ExpressionError, LimitError):
            return [_FAILS]

    def holds(self, condition: str, document: Document) -> Truth:
        try:
            return holds(condition, self.scope(document))
        except (ExpressionError, LimitError):
            return _FAILS

    # Other builds

    def with_properties(self, properties: Mapping[str, str]) -> Evaluation:
        """The same file loaded again, with these global properties over the present ones."""
        keys = {name.lower() for name in properties}
        kept = {name: value for name, value in self.reading.properties.items() if name.lower() not in keys}
        return self.load_related(self.entry, {**kept, **properties})

    def load_related(self, entry: Document, properties: Mapping[str, str], budget: Budget | None = None) -> Evaluation:
        """Any file with just these global properties. The editor, inner builds and plans get the same one."""
        reading = self.reading._replace(properties=properties)
        found = None if self.is_widened else self._cache.find(entry, reading)
        if found is None:
            found = Evaluation(entry, self.sources, reading, budget, self.is_widened, self._cache)
            # One that used up what was left of a shared budget might load well on its own.
            if not found._walk.report.has_passed_limit:
                self._cache.keep(found)
        return found

    def widened(self) -> Evaluation:
        return Evaluation(self.entry, self.sources, self.reading, is_widened=True, cache=self._cache)

    @property
    def frameworks(self) -> list[str]:
        """Those of an outer build, in order; otherwise none."""
        if self.properties.get("iscrosstargetingbuild", "").lower() != "true":
            return []
        names = [name for name in self.names("$(TargetFrameworks)", self.entry) if isinstance(name, str)]
        return list({name.lower(): name for name in names}.values())[:_MOST_FRAMEWORKS]

    # Edits

    def swap_targets(self, change: Change) -> list[tuple[TargetDefinition, TargetDefinition]] | None:
        """Takes up an edit of `<Target>` elements that leaves their names as they were, with no new property pass.

        Returns each old definition with its successor; or nothing, having changed nothing, for any other edit.
        `targets`, `definitions`, `problems` and the hooks are changed in place.
        """
        removed, added = change.removed, change.added
        if len(removed) != len(added) or any(element.name != "Target" for element in (*removed, *added)):
            return None
        pairs = [(definition_of(old), definition_of(new)) for old, new in zip(removed, added, strict=True)]
        if change.document not in self.files or any(old.name != new.name or not old.name for old, new in pairs):
            return None
        if self._walk.report.has_passed_limit or change.document in self._walk.report.gates:
            return None
        blocks = {element.block for element in removed}
        stale = [problem for problem in self.problems if problem.span.block in blocks]
        self.problems[:] = [problem for problem in self.problems if problem.span.block not in blocks]
        self._walk.report.forget(stale)
        for old, new in pairs:
            self.definitions[self.definitions.index(old)] = new
            if self.targets[old.key] is old:
                self.targets[old.key] = new
            self.problems += element_problems(new.element)
        hooks_differ = any(old.element.get(at) != new.element.get(at) for old, new in pairs for at in _HOOK_ATTRIBUTES)
        if stale or hooks_differ or any(old.element.block.is_tidy != new.element.block.is_tidy for old, new in pairs):
            self._find_hooks()
            self.__dict__.pop("_amendment", None)
        self._forget_flows()
        self._cache.note_edit(change, self)
        return pairs

    def swap_groups(self, change: Change) -> Amended | None:
        """Takes up an edit of values or conditions in property and item groups, evaluating only what it reaches.

        `log`, `outline`, `properties` and `items` change in place. If it returns nothing, they may be half changed.
        """
        amended = self._amendment.take(change)
        if amended is not None:
            self._forget_flows()
            self._cache.note_edit(change, self)
        return amended

    def _forget_flows(self) -> None:
        self.__dict__.pop("_tainted", None)
        self.__dict__.pop("_own_flows", None)

    @cached_property
    def _amendment(self) -> Amendment:
        from targetlens.dialects.msbuild.loading.amendment import Amendment

        hooks = (each.element for each in self.targets.values() if each.has_hooks)
        return Amendment(self._walk, self.items, (hook.get(name) or "" for hook in hooks for name in _HOOK_ATTRIBUTES))

    def _find_hooks(self) -> None:
        self.before.clear()
        self.after.clear()
        self.unknown_anchors.clear()
        scope, tables = self.scope(self.entry), [*zip(_HOOK_ATTRIBUTES, (self.before, self.after), strict=True)]
        for hook in self.targets.values():
            if not hook.has_hooks:
                continue
            for attribute, table in tables:
                anchors = hook.element.block.memo.get(attribute)
                try:
                    anchors = self._anchors(hook.element, attribute, scope) if anchors is None else anchors
                except BuildError as problem:
                    self._walk.report.add_problem(problem)
                    continue
                for anchor in anchors:
                    if HOLE in anchor:
                        self.unknown_anchors[hook.key, attribute] = anchor
                    else:
                        table.setdefault(anchor.lower(), []).append(hook.key)

    def _anchors(self, hook: Element, attribute: str, scope: ExpressionScope) -> list[str]:
        scope.file = self.files[hook.document]
        anchors, text = read(expand_names, hook, attribute, scope), hook.get(attribute) or ""
        if "(" not in text and "\\" not in text:
            hook.block.memo[attribute] = anchors
        return anchors

    def _check_given_names(self) -> None:
        for name in self.reading.properties:
            if name.lower() in RESERVED_PROPERTIES or not is_valid_name(name):
                span = self.entry.root.name_span if self.entry.root else self.entry.span(0, 0)
                message = (
                    f"MSBuild does not take '{quoted(name)}' as a global property: its name is reserved or invalid."
                )
                self._walk.report.add(Diagnostic(span, Severity.ERROR, Code.INVALID_ATTRIBUTE, message))
