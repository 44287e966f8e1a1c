"""A loaded MSBuild project, as the resolver and the features see it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, cast

from targetlens.dialects.msbuild.editor.comments import description_of
from targetlens.dialects.msbuild.expressions.holes import HOLE
from targetlens.dialects.msbuild.loading.evaluation import Evaluation
from targetlens.model import (
    Code,
    Diagnostic,
    Kind,
    Link,
    Mention,
    Reference,
    Severity,
    Signature,
    Slot,
    Symbol,
    Target,
    TargetKind,
    Word,
)
from targetlens.model import editor as model_editor
from targetlens.model.dialect import Dialect, Sources
from targetlens.model.project import Project
from targetlens.model.trace import Trace
from targetlens.settings import Reading
from targetlens.simulation.given import given_in
from targetlens.syntax import Change, Document, Element, Span

if TYPE_CHECKING:
    from targetlens.dialects.msbuild.editor.services import Services
    from targetlens.syntax.cursor import Cursor

_DETAILS = (
    "Condition",
    "BeforeTargets",
    "AfterTargets",
    "Inputs",
    "Outputs",
    "Returns",
    "KeepDuplicateOutputs",
    "Label",
)
_ACTIONS = ("Build", "Rebuild", "Clean")
_OF_VISUAL_STUDIO = r"(?i)VCTargetsPath|VSToolsPath|VsInstallRoot|Visual ?Studio|MSBuildExtensionsPath"


class MSBuildProject(Project, model_editor.Editor):
    def __init__(
        self,
        dialect: Dialect,
        entry: Document,
        sources: Sources,
        reading: Reading,
        outer: MSBuildProject | None = None,
        is_widened: bool = False,
    ) -> None:
        super().__init__(dialect, entry, sources)
        self.outer = outer
        self.evaluation = evaluation = Evaluation(entry, sources, reading, is_widened=is_widened)
        self.documents = evaluation.documents
        self.targets = cast("dict[str, Target]", evaluation.targets)
        self.defaults = [name for name in evaluation.defaults if HOLE not in name]
        self.problems = evaluation.problems
        self.is_complete = evaluation.is_complete

    @cached_property
    def _services(self) -> Services:
        from targetlens.dialects.msbuild.editor.services import Services

        return Services(self)

    def key(self, name: str) -> str:
        return name.lower()

    def load_error(self) -> Diagnostic | None:
        return self.evaluation.load_error()

    def _new_editor(self) -> model_editor.Editor:
        return self

    def simulate(self, request: Sequence[str] | None, trace: Trace) -> Trace:
        from targetlens.dialects.msbuild.simulation import simulate

        simulate(self.evaluation, request, trace)
        return trace

    def amend(self, change: Change) -> Sequence[tuple[Target, Target]] | None:
        return self._services.amend(change)

    # What kind of project it is

    @cached_property
    def is_sdk_style(self) -> bool:
        elements = (each.element for each in self.evaluation.imports)
        return any(each.name == "Sdk" or "Sdk" in each.attributes for each in elements if not self._is_in_library(each))

    @cached_property
    def needs_visual_studio(self) -> bool:
        lacking = (problem.span.text for problem in self.problems if problem.code == Code.UNRESOLVED_IMPORT)
        return bool(self.evaluation.toolset.folder or self.entry.path.lower().endswith(".vcxproj")) and any(
            re.search(_OF_VISUAL_STUDIO, source) for source in lacking
        )

    @property
    def dotnet_root(self) -> str | None:
        return self.evaluation.toolset.root

    @cached_property
    def is_fragment(self) -> bool:
        return self.dialect.is_fragment(self.entry, self.sources.name_of(self.entry.path).lower())

    def _is_in_library(self, element: Element) -> bool:
        return self.evaluation.files[element.document].is_library

    @cached_property
    def _library_verdicts(self) -> dict[str, bool]:
        return {file.path: file.is_library for file in self.evaluation.files.values()}

    def is_library(self, path: str) -> bool:
        known = self._library_verdicts
        if path not in known:
            known[path] = self.evaluation.toolset.is_library(path)
        return known[path]

    @cached_property
    def inner(self) -> list[MSBuildProject]:
        reading = self.evaluation.reading
        given = {name: value for name, value in reading.properties.items() if name.lower() != "targetframework"}
        readings = (
            reading._replace(properties={**given, "TargetFramework": given_in("TargetFrameworks", each)})
            # A widened build takes the imports of every framework, so one shows all the names.
            for each in self.evaluation.frameworks[: 1 if self.evaluation.is_widened else None]
        )
        return (
            []
            if self.outer
            else [
                MSBuildProject(self.dialect, self.entry, self.sources, each, self, self.evaluation.is_widened)
                for each in readings
            ]
        )

    def inner_builds(self) -> Sequence[Project]:
        return self.inner

    def with_optional_files(self) -> Project | None:
        builds = [each.evaluation for each in (self, *self.inner)]
        read = {document.path.lower() for each in builds for document in each.documents}
        if all(each.possible_imports <= read for each in builds):
            return None
        return MSBuildProject(self.dialect, self.entry, self.sources, self.evaluation.reading, is_widened=True)

    # Targets

    def references(self, holder: Target | None) -> Sequence[Reference]:
        return self._services.references.held_by(holder)

    def description(self, target: Target) -> str:
        written = description_of(target.element)
        if written or not self._is_in_library(target.element):
            return written
        from targetlens.dialects.msbuild.data.names import TARGETS

        return TARGETS.get(target.name, "")

    def details(self, target: Target) -> Sequence[tuple[str, str]]:
        return [(name, " ".join(text.split())) for name in _DETAILS if (text := target.element.get(name))]

    def overridden(self) -> Iterable[Target]:
        definitions, targets = self.evaluation.definitions, self.targets
        return (
            [each for each in definitions if targets[each.key] is not each] if len(definitions) > len(targets) else ()
        )

    def assumed_targets(self) -> Sequence[Word]:
        """A fragment that is read on its own is nearly always meant for a project that has them."""
        unread = (each.element for each in self.evaluation.imports if each.why_not and not self.is_complete)
        lacks_common_targets = "build" not in self.targets or not self._is_in_library(self.targets["build"].element)
        if not lacks_common_targets or not (self.is_fragment or any(map(_may_bring_common_targets, unread))):
            return ()
        from targetlens.dialects.msbuild.data.names import TARGETS

        return [Word(Kind.TARGET, name, about) for name, about in TARGETS.items() if name.lower() not in self.targets]

    def has_outside_callers(self, target: Target) -> bool:
        return self._services.has_outside_callers(target)

    def project_actions(self) -> Sequence[str]:
        if self.is_fragment:
            return ()
        assumed = {word.name for word in self.assumed_targets()}
        imported = {
            name for name in _ACTIONS if (found := self.find(name)) and found.element.document is not self.entry
        }
        return [name for name in _ACTIONS if name in assumed or name in imported]

    # Diagnostics

    def check_element(self, element: Element) -> Iterable[Diagnostic]:
        return self._services.bodies.of_element(element)

    def check(self) -> Iterable[Diagnostic]:
        return self._services.check()

    def judge_missing(self, reference: Reference) -> Severity | None:
        return self._services.verdicts.of_missing(reference)

    def judge_cycle(self, loop: Sequence[Reference]) -> tuple[Severity, str] | None:
        return self._services.cycles.judge(loop)

    # Other names

    def mentions(self, part: Element | Document) -> Sequence[Mention]:
        from targetlens.dialects.msbuild.editor.symbols import mentions

        return mentions(self._services, part) if isinstance(part, Element) else ()

    def symbol(self, kind: Kind, name: str) -> Symbol | None:
        from targetlens.dialects.msbuild.editor.symbols import symbol

        return symbol(self._services, kind, name)

    def passes(self, call: Element, name: str) -> bool:
        from targetlens.dialects.msbuild.editor.mentions import passed_properties

        passers = [call]
        if call.name.lower() == "msbuild" and "@(" in call.tag_span.text:
            # Its items may bring properties of their own.
            own = (top for document in self._services.own_documents for top in document.elements)
            passers += [each for top in own if "properties" in top.block.text.lower() for each in top.walk()]
        return any(each.name.lower() == name.lower() for passer in passers for each in passed_properties(passer))

    def computed_property_names(self) -> Iterable[Span]:
        outputs = (each for target in self._services.own_targets.values() for each in target.element.walk())
        names = [each.value_span("PropertyName") for each in outputs if "(" in (each.get("PropertyName") or "")]
        return [*names, *self._services.references.open_property_lists(self._services.own_targets.values())]

    def links(self, document: Document) -> Iterable[Link]:
        from targetlens.dialects.msbuild.editor.links import links

        return links(self._services, document)

    # Typing

    def slot(self, cursor: Cursor) -> Slot | None:
        from targetlens.dialects.msbuild.editor.slots import slot

        return slot(self._services, cursor)

    def signature(self, cursor: Cursor) -> Signature | None:
        from targetlens.dialects.msbuild.editor.slots import signature

        return signature(cursor)

    def new_target(self, name: str, kind: TargetKind) -> tuple[str, Mapping[str, str]]:
        return "Target", {"Name": name}


def _may_bring_common_targets(element: Element) -> bool:
    return (
        element.name == "Sdk" or "Sdk" in element.attributes or "microsoft." in (element.get("Project") or "").lower()
    )
