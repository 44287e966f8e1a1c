"""A loaded Ant project. What only the editor asks for lives in modules that are imported on first use."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from targetlens.dialects.ant.expressions.values import FALSE_WORDS
from targetlens.dialects.ant.loading.outline import Definition, compiled
from targetlens.dialects.ant.loading.table import AntTarget, Parsed
from targetlens.dialects.ant.simulation import optional_files, setters
from targetlens.dialects.ant.simulation.build import BuildError, Library, Prefix, Record, Setting
from targetlens.dialects.ant.simulation.loading import INVOKED_TARGETS, load_entry, load_optional_files
from targetlens.limits import LimitError
from targetlens.model import (
    Diagnostic,
    Kind,
    Link,
    Mention,
    Reference,
    Role,
    Severity,
    Slot,
    Symbol,
    Target,
    TargetKind,
)
from targetlens.model import editor as model_editor
from targetlens.model.dialect import Dialect, Sources
from targetlens.model.project import Project
from targetlens.model.trace import Trace
from targetlens.syntax import Change, Document, Element, Span

if TYPE_CHECKING:
    from targetlens.dialects.ant.editor.catalog import Catalog
    from targetlens.dialects.ant.editor.mentions import Mentions
    from targetlens.dialects.ant.editor.references import References
    from targetlens.syntax.cursor import Cursor


class AntProject(Project, model_editor.Editor):
    def __init__(
        self,
        dialect: Dialect,
        entry: Document,
        sources: Sources,
        properties: Mapping[str, str],
        is_widened: bool = False,
    ) -> None:
        super().__init__(dialect, entry, sources)
        self.library = Library(sources, properties)
        self.build = load_entry(self.library, entry, self.entry_span, Trace())
        if is_widened:
            load_optional_files(self.build)
        assert self.build.record is not None
        self.record = self.build.record
        table = self.build.table
        self.targets = dict(table.targets)
        self.defaults = [self.build.default] if self.build.default else []
        self.documents = list(self.record.documents)
        self.is_complete = self.record.is_complete
        self.outlines = list({event.outline: None for event in self.build.events if isinstance(event, Parsed)})
        self.definitions = {each.element: each for outline in self.outlines for each in outline.definitions}
        # A definition's own problems come from `check_element`, which is never asked about an entity's text.
        pasted = [each for element, each in self.definitions.items() if element.parent is not element.document.root]
        problems = [*self.record.problems, *table.duplicates, *table.crashes]
        problems += [problem for each in pasted for problem in (*each.early_problems, *each.late_problems)]
        self.problems = list({(problem.span, problem.code): problem for problem in problems}.values())
        self._overridden = list(table.overridden)
        self._later_work = 0
        self._names: dict[Element, list[AntTarget]] = {}
        # The properties files that targets read are part of the project too.
        self._read_later = {
            element: record for element, each in self.definitions.items() if (record := self._files_read_by(each))
        }
        self.documents = list({document: None for record in self.records for document in record.documents})

    @property
    def records(self) -> list[Record]:
        return [self.record, *self._read_later.values()]

    def prefixes_of(self, document: Document) -> list[Prefix]:
        """Those under which a properties file is read."""
        return list(dict.fromkeys(each for record in self.records for each in record.prefixes.get(document, ())))

    def with_optional_files(self) -> Project | None:
        files = optional_files.properties_files(self.build)
        has_all = all(prefix in self.prefixes_of(document) for document, prefix in files)
        if has_all and next(optional_files.unread_imports(self.build), None) is None:
            return None
        return AntProject(self.dialect, self.entry, self.sources, self.library.properties, is_widened=True)

    def _files_read_by(self, definition: Definition) -> Record | None:
        if not definition.reads_properties:
            return None
        build = self.build.fork()
        record = build.record = Record()
        # One budget for all targets, since nothing here is needed for a verdict.
        build.run.work = self._later_work
        for task in definition.tasks:
            if reader := {"property": setters.set_property, "loadproperties": setters.load_properties}.get(task.name):
                with suppress(BuildError, LimitError):
                    build.run.charge(0)
                    reader(build, task)
        self._later_work = build.run.work
        return record if record.documents else None

    @cached_property
    def catalog(self) -> Catalog:
        from targetlens.dialects.ant.editor.catalog import Catalog

        return Catalog(self)

    @cached_property
    def uses(self) -> References:
        from targetlens.dialects.ant.editor.references import References

        return References(self)

    @cached_property
    def names(self) -> Mentions:
        from targetlens.dialects.ant.editor.mentions import Mentions

        return Mentions(self)

    @cached_property
    def settings_by_name(self) -> dict[str, list[Setting]]:
        found: dict[str, list[Setting]] = {}
        for setting in self.record.settings:
            found.setdefault(setting.name, []).append(setting)
        return found

    def load_error(self) -> Diagnostic | None:
        """Also what is no error in the editor: a <fail> at the top level, or a path that needs a property."""
        return self.build.fork().failure()

    def load_problem(self) -> Diagnostic | None:
        return super().load_error() or self._problem_in_import

    @cached_property
    def _problem_in_import(self) -> Diagnostic | None:
        """Those that `check_element` and the resolver show there."""
        if len(self.outlines) < 2:
            return None
        problems = [
            problem for each in self.definitions.values() for problem in (*each.early_problems, *each.late_problems)
        ]
        if self.is_complete and not self.record.may_gain_targets:
            problems += self.build.fork().table.unbound
        elsewhere = (problem for problem in problems if problem.span.document is not self.entry)
        return min(elsewhere, key=lambda problem: (problem.span.path, problem.span.start), default=None)

    def _new_editor(self) -> model_editor.Editor:
        return self

    def simulate(self, request: Sequence[str] | None, trace: Trace) -> Trace:
        from targetlens.dialects.ant.simulation.planner import simulate

        # It takes a load of its own if that leaves events, or if tasks at the top level can see the request.
        is_seen = any(INVOKED_TARGETS in document.text for document in self.documents)
        if is_seen or trace.is_detailed or self.build.run.trace.events:
            build = load_entry(self.library, self.entry, self.entry_span, trace, request)
            build.record = None
            # As after a fork, the targets get the whole budget.
            build.run.work = build.run.calls = build.run.scanned = 0
        else:
            build = self.build.fork(trace)
        simulate(build, request, self.entry_span)
        return trace

    def names_of(self, element: Element) -> list[AntTarget]:
        """The targets, overridden ones too, that an element defines."""
        if not self._names:
            for target in (*self.targets.values(), *self._overridden):
                assert isinstance(target, AntTarget)
                self._names.setdefault(target.element, []).append(target)
        return self._names.get(element, [])

    def amend(self, change: Change) -> Sequence[tuple[Target, Target]] | None:
        outline = self.library.outlines.get(change.document)
        if outline is None or outline.pasted or len(change.removed) != len(change.added):
            return None
        pairs = [
            (self.definitions[old], definition)
            for old, new in zip(change.removed, change.added, strict=True)
            if old in self.definitions and isinstance(definition := compiled(new, {}), Definition)
        ]
        if len(pairs) < len(change.added):
            return None
        if outline not in self.outlines or not all(self._declares_the_same(old, new) for old, new in pairs):
            return None
        self._later_work = 0
        records = [self._files_read_by(new) for _, new in pairs]
        if [each and each.prefixes for each in records] != [
            each and each.prefixes for each in map(self._read_later.get, change.removed)
        ]:
            return None
        replaced: list[tuple[Target, Target]] = []
        for (old, new), record in zip(pairs, records, strict=True):
            if record:
                self._read_later = {
                    (new.element if element is old.element else element): record if element is old.element else each
                    for element, each in self._read_later.items()
                }
            outline.definitions[outline.definitions.index(old)] = new
            replaced += self._replace(old, new)
        self.library.tables.clear()
        if change.document is not self.entry:
            vars(self).pop("_problem_in_import", None)
        for cache in vars(self).keys() & {"uses", "names"}:
            for element in change.removed:
                vars(self)[cache].forget(element)
        return replaced

    def _declares_the_same(self, old: Definition, new: Definition) -> bool:
        if (old.kind, old.name, old.extends) != (new.kind, new.name, new.extends):
            return False
        # The tasks that a target defines reach into all the others, and its scripts may start any of them.
        if old.definers or new.definers or "script" in old.tags or "script" in new.tags:
            return False
        if optional_files.readers_in(old) != optional_files.readers_in(new):
            return False
        spans = (span for problem in self.problems for span in (problem.span, *(each.span for each in problem.related)))
        return not self.build.run.calls and not any(span.block is old.element.block for span in spans)

    def _replace(self, old: Definition, new: Definition) -> list[tuple[AntTarget, AntTarget]]:
        pairs = [
            (each, AntTarget(new, each.prefix, each.list_prefix, each.is_alias)) for each in self.names_of(old.element)
        ]
        for before, after in pairs:
            if self.targets.get(before.name) is before:
                self.targets[before.name] = after
            else:
                self._overridden[self._overridden.index(before)] = after
        self._names.pop(old.element, None)
        self._names[new.element] = [after for _, after in pairs]
        del self.definitions[old.element]
        self.definitions[new.element] = new
        return pairs

    # Targets

    def references(self, holder: Target | None) -> Sequence[Reference]:
        return self.uses.of_target(holder) if isinstance(holder, AntTarget) else self.uses.of_project()

    def description(self, target: Target) -> str:
        return " ".join((target.element.get("description") or "").split())

    def details(self, target: Target) -> Sequence[tuple[str, str]]:
        attributes = target.element.attributes
        return [(name, attributes[name]) for name in ("if", "unless", "onMissingExtensionPoint") if name in attributes]

    def overridden(self) -> Iterable[Target]:
        return self._overridden

    def has_outside_callers(self, target: Target) -> bool:
        name = target.name[len(target.prefix) :]
        return any(name in text for text in self._scripts)

    @cached_property
    def _scripts(self) -> list[str]:
        holders = [each.element for each in self.definitions.values() if {"script", "scriptdef"} & each.tags]
        holders += [
            task.element
            for each in self.outlines
            for task in each.tasks
            if task.element.may_have_text or task.element.children
        ]
        return [each.text for holder in holders for each in holder.walk() if each.name in ("script", "scriptdef")]

    def judge_missing(self, reference: Reference) -> Severity | None:
        is_called = reference.role is Role.CALLS
        # A call loads the file again, by which time its imports may lead elsewhere.
        may_appear = self.record.may_gain_targets or (is_called and self.record.has_variable_imports)
        return Severity.WARNING if may_appear and reference.if_missing is Severity.ERROR else reference.if_missing

    def judge_cycle(self, loop: Sequence[Reference]) -> tuple[Severity, str] | None:
        calls = [each for each in loop if each.role is Role.CALLS]
        if not calls:
            return Severity.ERROR, ""
        severity = Severity.ERROR if all(each.if_missing is Severity.ERROR for each in calls) else Severity.WARNING
        return severity, "Ant refuses a call of the target that holds it, or of one that depends on that target."

    def check_element(self, element: Element) -> Iterable[Diagnostic]:
        from targetlens.dialects.ant.rules.checks import check_element

        return check_element(self, element)

    # Other names

    def mentions(self, part: Element | Document) -> Sequence[Mention]:
        return self.names.within(part)

    def passes(self, call: Element, name: str) -> bool:
        starter = next((each for each in (call, *call.ancestors()) if each.name in ("ant", "subant")), None)
        if starter is None or any(each.name == "propertyset" or each.get("name") == name for each in starter.children):
            return True
        written = next((text for key, text in starter.attributes.items() if key.lower() == "inheritall"), None)
        reads_a_file = any(each.name == "property" and "name" not in each.attributes for each in starter.children)
        return reads_a_file or (starter.name == "ant" if written is None else written.lower() not in FALSE_WORDS)

    def computed_property_names(self) -> Iterable[Span]:
        return [*self.names.computed(), *self.uses.open_calls()]

    def symbol(self, kind: Kind, name: str) -> Symbol | None:
        from targetlens.dialects.ant.editor.symbols import symbol

        return symbol(self, kind, name)

    def links(self, document: Document) -> Iterable[Link]:
        return self.uses.links(document)

    # Typing

    def slot(self, cursor: Cursor) -> Slot | None:
        from targetlens.dialects.ant.editor.completion import slot

        return slot(self, cursor)

    def new_target(self, name: str, kind: TargetKind) -> tuple[str, Mapping[str, str]]:
        return kind, {"name": name}

    def tolerance(self, reference: Reference) -> tuple[str, str] | None:
        return ("onMissingExtensionPoint", "ignore") if reference.role is Role.EXTENDS else None
