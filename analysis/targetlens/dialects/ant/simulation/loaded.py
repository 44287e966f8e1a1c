"""What loading an entry file gives: the part of a project that the editor reads."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from targetlens.dialects.ant.loading.outline import TargetDefinition
from targetlens.dialects.ant.loading.table import AntTarget, Parsed
from targetlens.dialects.ant.simulation import other_tasks, setters
from targetlens.dialects.ant.simulation.build import BuildError, Library, LoadRecord, Prefix, Setting
from targetlens.dialects.ant.simulation.loading import load_entry, load_optional_files
from targetlens.limits import LimitError
from targetlens.model.dialect import Dialect, Sources
from targetlens.model.project import Project
from targetlens.model.trace import Trace
from targetlens.syntax import Document, Element

if TYPE_CHECKING:
    from targetlens.dialects.ant.loading.catalog import Catalog


class LoadedProject(Project):
    def __init__(
        self,
        dialect: Dialect,
        entry: Document,
        sources: Sources,
        properties: Mapping[str, str],
        is_usual_ant: bool,
        is_widened: bool = False,
    ) -> None:
        super().__init__(dialect, entry, sources)
        self.library = Library(sources, properties, is_usual_ant, other_tasks.start)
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
        # A definition's own problems come from a check, which is never asked about an entity's text.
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
    def records(self) -> list[LoadRecord]:
        return [self.record, *self._read_later.values()]

    def prefixes_of(self, document: Document) -> list[Prefix]:
        """Those under which a properties file is read."""
        return list(dict.fromkeys(each for record in self.records for each in record.prefixes.get(document, ())))

    def _files_read_by(self, definition: TargetDefinition) -> LoadRecord | None:
        if not definition.reads_properties:
            return None
        build = self.build.fork()
        record = build.record = LoadRecord()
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
        from targetlens.dialects.ant.loading.catalog import Catalog

        return Catalog(self.outlines, self.build.defined)

    @cached_property
    def settings_by_name(self) -> dict[str, list[Setting]]:
        found: dict[str, list[Setting]] = {}
        for setting in self.record.settings:
            found.setdefault(setting.name, []).append(setting)
        return found

    def names_of(self, element: Element) -> list[AntTarget]:
        """The targets, overridden ones too, that an element defines."""
        if not self._names:
            for target in (*self.targets.values(), *self._overridden):
                assert isinstance(target, AntTarget)
                self._names.setdefault(target.element, []).append(target)
        return self._names.get(element, [])
