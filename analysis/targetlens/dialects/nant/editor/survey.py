"""What any part of a project may provide, whatever the order in which its targets run."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from targetlens import limits
from targetlens.dialects.nant.data import catalog
from targetlens.dialects.nant.expressions import parser, paths
from targetlens.dialects.nant.expressions.evaluator import Evaluator, ExpressionError
from targetlens.dialects.nant.expressions.values import Value, read_boolean
from targetlens.dialects.nant.loading import effects, grammar
from targetlens.dialects.nant.loading.outline import Outline, Site, could_expand_to, is_unconditional, outline
from targetlens.dialects.nant.simulation.build import Build
from targetlens.dialects.nant.simulation.loading import LoadLog
from targetlens.model.unknown import Unknown
from targetlens.syntax import Document, Element

_WORK_PER_TEXT = limits.PLAN_STEPS


def provisions(found: Outline) -> list[object]:
    """All that a survey takes from one child of a root. While that stays the same, so does the survey."""
    return [
        *((each.text, each.is_prefix, each.is_guess) for each in found.outputs),
        *(each.name for each in found.namings if each.function == "property::exists"),
        *(each.element.span.text for each in found.sites if each.key in (*effects.EXTENDERS, "include")),
    ]


class Survey:
    """It holds names only, so an edit leaves no stale place in it."""

    def __init__(self, build: Build, log: LoadLog) -> None:
        self.build = build
        self.assigned: Counter[str] = Counter()
        self.assigned_in_targets: set[str] = set()
        self.guarded: set[str] = set()
        # Texts with expressions, each of which stands for any name that fits it.
        self.patterns: set[str] = set()
        self.has_custom_tasks = False
        self.scripts: list[str] = []
        self.loads_tasks = False
        # From includes that loading did not follow: their targets, and whether there may be more than those.
        self.dormant_targets: dict[str, str] = {}
        self.has_unread_includes = False
        # Whether an include that is switched off leaves the very name of its file to the user. Such a file may
        # set anything.
        self.has_hook = False
        self._seen = set(build.documents)
        pending = list(build.documents.values())
        while pending:
            document = pending.pop()
            includes = [each for top in document.elements for each in self._take_in(top)]
            is_dormant = document is not build.documents.get(build.sources.key(document.path))
            if is_dormant:
                targets = (each for each in document.elements if grammar.is_target(each) and each.get("name"))
                self.dormant_targets.update(
                    (each.attributes["name"], each.get("description") or "") for each in targets
                )
            passed_over = (
                each for each in includes if build.sources.key(log.included.get(each.element, "")) not in self._seen
            )
            pending += self._dormant_documents(passed_over)

    def _take_in(self, top: Element) -> Iterator[Site]:
        """Yields the includes."""
        found = outline(top, self.build.entry)
        for output in found.outputs:
            if output.is_guess:
                self.has_custom_tasks = True
            elif output.is_prefix or "$" in output.text:
                self.patterns.add(output.text + "${any}" * output.is_prefix)
            else:
                self.assigned[output.text] += 1
                if grammar.is_target(top):
                    self.assigned_in_targets.add(output.text)
        self.guarded.update(each.name for each in found.namings if each.function == "property::exists")
        for site in found.sites:
            if site.key == "include":
                yield site
            elif site.key == "script":
                self.scripts.append(site.element.span.text)
            self.loads_tasks = self.loads_tasks or site.key == "loadtasks"

    def _dormant_documents(self, includes: Iterable[Site]) -> Iterator[Document]:
        sources = self.build.sources
        for element, _, _, is_reached in includes:
            template = element.get("buildfile") or ""
            written = Foresight(self.build).text(template)
            path = include_path(self.build, element, written)
            if path is None and template.endswith("}") and not (is_reached and is_unconditional(element)):
                self.has_hook = self.has_hook or isinstance(written, Unknown) or self._reads_a_default(template)
            self.has_unread_includes = self.has_unread_includes or self.has_hook or isinstance(written, Unknown)
            if path and sources.key(path) not in self._seen and len(self._seen) < limits.IMPORTS:
                self._seen.add(sources.key(path))
                try:
                    yield sources.document(path, self.build.entry.policy)
                except (OSError, limits.LimitError):
                    self.has_unread_includes = True

    def _reads_a_default(self, template: str) -> bool:
        """Whether its last expression reads a property that is meant to be passed from outside."""
        nodes = (node for last in parser.expressions(template)[-1:] for node in parser.walk(last.root))
        found = (self.build.properties.table.entries.get(node.name) for node in nodes if isinstance(node, parser.Name))
        sources = (each.source for each in found if each and each.source)
        return any(read_boolean(source.get("overwrite") or "") is False for source in sources)

    @property
    def is_extended(self) -> bool:
        """Whether there may be more tasks and functions than NAnt's own."""
        return self.loads_tasks or bool(self.scripts) or self.build.gap is not None

    def may_provide(self, name: str) -> bool:
        return self.has_custom_tasks or self.accounts_for(name)

    def accounts_for(self, name: str) -> bool:
        """Whether something other than a custom task may set it."""
        return self.build.gap is not None or self.has_hook or self.spells_out(name)

    def spells_out(self, name: str) -> bool:
        """Whether a file that was read sets it, or asks about it."""
        is_set = name in self.build.properties.table.entries
        return is_set or name in self.assigned or name in self.guarded or self.fits_a_pattern(name)

    def fits_a_pattern(self, name: str) -> bool:
        return any(could_expand_to(pattern, name) for pattern in self.patterns)

    @cached_property
    def names(self) -> list[str]:
        return sorted({*self.build.properties.table.entries, *self.assigned, *self.guarded})

    def is_constant(self, name: str) -> bool:
        """Whether no target changes the value that loading has left."""
        found = self.build.properties.table.entries.get(name)
        return found is not None and (found.is_readonly is True or name not in self.assigned_in_targets)


def include_path(build: Build, element: Element, written: str | Unknown) -> str | None:
    """The file that an include would lead to, if there is one."""
    if isinstance(written, Unknown):
        return None
    return paths.existing_file(build.sources, written, include_folder(build, element))


def include_folder(build: Build, element: Element) -> str:
    is_while_included = element.document is not build.entry and not grammar.is_target(element.top)
    return build.sources.folder_of(element.document.path) if is_while_included else build.base_folder


class Foresight(Evaluator):
    """Evaluates outside any run. Properties have their values after loading; with a survey, only the constant ones."""

    def __init__(self, build: Build, survey: Survey | None = None) -> None:
        super().__init__(build.sources)
        self._build = build
        self._survey = survey
        self._work_left = _WORK_PER_TEXT

    def text(self, written: str) -> str | Unknown:
        if (plain := parser.literal(written)) is not None:
            return plain
        try:
            return self.expand(written)
        except (ExpressionError, limits.LimitError):
            return Unknown("an expression that fails")

    def read(self, name: str) -> str | Unknown:
        found = self._build.properties.table.entries.get(name)
        if found is None or found.absence is not None or (self._survey and not self._survey.is_constant(name)):
            return Unknown(f"the property '{name}'")
        return self.expand(found.value) if found.is_dynamic and isinstance(found.value, str) else found.value

    def ask(self, function: catalog.Function, arguments: list[Any]) -> Value:
        if function.name.startswith(("project::", "path::")) or function.name == "directory::get-parent-directory":
            return self._build.ask(function, arguments)
        return Unknown(f"the result of {function.name}()")

    def may_have_more_functions(self) -> bool:
        return True

    def spend(self, work: int) -> None:
        self._work_left -= work
        if self._work_left < 0:
            raise limits.LimitError(f"the text takes more than {_WORK_PER_TEXT:,} operations to expand")

    def note_possible(self, error: ExpressionError) -> None:
        """Only the value matters here."""
