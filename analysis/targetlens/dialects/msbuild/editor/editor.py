"""Answers the editor's features about an MSBuild project."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from targetlens.dialects.msbuild.data.names import known_targets
from targetlens.dialects.msbuild.editor import links, packages, slots, symbols
from targetlens.dialects.msbuild.editor.index import ProjectIndex
from targetlens.dialects.msbuild.editor.mentions import mentions_in, passed_properties
from targetlens.model import Kind, Link, Mention, Signature, Slot, Symbol, Target, TargetKind, Word
from targetlens.model.editor import Editor
from targetlens.model.packages import NamedPackage, Package
from targetlens.model.trace import Event, Trace, Value
from targetlens.syntax import Document, Element, Span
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


class MSBuildEditor(Editor):
    def __init__(self, known: ProjectIndex, is_fragment: bool) -> None:
        self._known = known
        self._is_fragment = is_fragment

    # Targets

    def details(self, target: Target) -> Sequence[tuple[str, str]]:
        return [(name, " ".join(text.split())) for name in _DETAILS if (text := target.element.get(name))]

    def assumed_targets(self) -> Sequence[Word]:
        """A fragment that is read on its own is nearly always meant for a project that has them."""
        evaluation = self._known.evaluation
        unread = (each.element for each in evaluation.imports if each.why_not and not evaluation.is_complete)
        lacks_common_targets = "build" not in evaluation.targets or self._known.is_own(
            evaluation.targets["build"].element
        )
        if not lacks_common_targets or not (self._is_fragment or any(map(_may_bring_common_targets, unread))):
            return ()
        return [
            Word(Kind.TARGET, name, about)
            for name, about in known_targets().items()
            if name.lower() not in evaluation.targets
        ]

    def well_known_targets(self) -> Iterable[str]:
        return known_targets()

    def is_condition(self, attribute: str) -> bool:
        return attribute == "Condition"

    def project_actions(self) -> Sequence[str]:
        if self._is_fragment or self._known.project.entry.root is None:
            return ()
        assumed = {word.name for word in self.assumed_targets()}
        imported = {
            name
            for name in _ACTIONS
            if (found := self._known.project.find(name)) and found.element.document is not self._known.project.entry
        }
        return [name for name in _ACTIONS if name in assumed or name in imported]

    # Other names

    def mentions(self, part: Element | Document) -> Sequence[Mention]:
        return mentions_in(part) if isinstance(part, Element) else ()

    def symbol(self, kind: Kind, name: str) -> Symbol | None:
        return symbols.symbol(self._known, kind, name)

    def sets_values(self, top: Element) -> bool:
        return top.name != "Target"

    def passes(self, call: Element, name: str) -> bool:
        passers = [call]
        if call.name.lower() == "msbuild" and "@(" in call.tag_span.text:
            # Its items may bring properties of their own.
            own = (top for document in self._known.own_documents for top in document.elements)
            passers += [each for top in own if "properties" in top.block.text.lower() for each in top.walk()]
        return any(each.name.lower() == name.lower() for passer in passers for each in passed_properties(passer))

    def computed_property_names(self) -> Iterable[Span]:
        outputs = (each for target in self._known.own_targets.values() for each in target.element.walk())
        names = [each.value_span("PropertyName") for each in outputs if "(" in (each.get("PropertyName") or "")]
        return [*names, *self._known.references.open_property_lists(self._known.own_targets.values())]

    def links(self, document: Document) -> Iterable[Link]:
        return links.links(self._known, document)

    def evaluate(self, text: str, trace: Trace, at: Event) -> Value:
        from targetlens.dialects.msbuild.editor.evaluating import evaluate

        return evaluate(text, trace, at)

    # Packages

    def package_at(self, document: Document, offset: int) -> Package | None:
        return packages.package_at(self._known, document, offset)

    def packages_in(self, document: Document) -> Sequence[NamedPackage]:
        return packages.named_in(document)

    # Typing

    def slot(self, cursor: Cursor) -> Slot | None:
        return slots.slot(self._known, cursor)

    def signature(self, cursor: Cursor) -> Signature | None:
        return slots.signature(cursor)

    def new_target(self, name: str, kind: TargetKind) -> tuple[str, Mapping[str, str]]:
        return "Target", {"Name": name}


def _may_bring_common_targets(element: Element) -> bool:
    return (
        element.name == "Sdk" or "Sdk" in element.attributes or "microsoft." in (element.get("Project") or "").lower()
    )
