"""The names that a project defines or that MSBuild knows, as words to complete and to describe."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from targetlens.dialects.msbuild.data import names
from targetlens.dialects.msbuild.data.grammar import SHAPES
from targetlens.dialects.msbuild.data.tasks import Parameter, Task, built_in_tasks
from targetlens.dialects.msbuild.editor.mentions import with_roles
from targetlens.dialects.msbuild.expressions import functions
from targetlens.model import Kind, Word
from targetlens.syntax import Document, Element

# A kind, the lower-case type of item that owns the metadata, and a name.
Defined = frozenset[tuple[Kind, str, str]]

_KNOWN = {Kind.PROPERTY: names.PROPERTIES, Kind.ITEM: names.ITEMS}


def defined_in(top: Element) -> Defined:
    memo = top.block.memo
    if defined_in not in memo:
        found = set()
        for element, role in with_roles(top):
            if role == "property":
                found.add((Kind.PROPERTY, "", element.name))
            elif role in ("item", "definition"):
                metadata = [name for name in element.attributes if name not in SHAPES["item"].attributes]
                metadata += [child.name for child in element.children]
                found.add((Kind.ITEM, "", element.name))
                found.update((Kind.METADATA, element.name.lower(), name) for name in metadata)
            elif role == "Output":
                outputs = ((Kind.PROPERTY, element.get("PropertyName")), (Kind.ITEM, element.get("ItemName")))
                found.update((kind, "", name) for kind, name in outputs if name and "(" not in name)
        memo[defined_in] = frozenset(found)
    defined: Defined = memo[defined_in]
    return defined


def declared_tasks(document: Document) -> Mapping[str, Task]:
    """Those of its `UsingTask` elements, whatever their conditions, by lower-case name without a namespace."""
    if declared_tasks not in document.memo:
        tasks = [_task(element) for element in document.elements if element.name == "UsingTask"]
        document.memo[declared_tasks] = {task.name.lower(): task for task in tasks if task.name}
    found: Mapping[str, Task] = document.memo[declared_tasks]
    return found


def _task(declaration: Element) -> Task:
    def holds(element: Element, name: str) -> bool:
        return (element.get(name) or "").lower() == "true"

    written = (each for group in declaration.children if group.name == "ParameterGroup" for each in group.children)
    parameters = tuple(
        Parameter(
            each.name, each.get("ParameterType") or "string", True, holds(each, "Output"), holds(each, "Required")
        )
        for each in written
    )
    name = declaration.get("TaskName") or ""
    # A computed namespace is common, and does not matter; a computed name may be any.
    return Task(name.rpartition(".")[2].strip(), "A task that a UsingTask element declares.", parameters)


class Glossary:
    """Of some documents as they were when it was made. With each comes whether it is a library."""

    def __init__(self, documents: Mapping[Document, bool]) -> None:
        self._defined: set[tuple[Kind, str, str]] = set()
        self._words: dict[tuple[Kind, str], list[Word]] = {}
        self.tasks: dict[str, Task] = {}
        for document, is_library in documents.items():
            self.tasks |= declared_tasks(document)
            defined = frozenset().union(*map(defined_in, document.elements))
            # The thousands of names that an SDK keeps to itself would drown the rest.
            self._defined.update((each for each in defined if each[2][:1] != "_") if is_library else defined)
        self.tasks |= built_in_tasks()

    @staticmethod
    def survives(old: Element, new: Element) -> bool:
        """Whether it still holds after one child of a root has replaced another."""
        return defined_in(old) == defined_in(new)

    def words(self, kind: Kind, owner: str = "") -> Sequence[Word]:
        """Properties or items; or the metadata that can be set on one type of item, or on any."""
        key = kind, owner.lower()
        if key not in self._words:
            own = sorted(name for each, of, name in self._defined if each is kind and name and key[1] in ("", of))
            found = {name.lower(): Word(kind, name) for name in own}
            found |= {name.lower(): Word(kind, name, about) for name, about in _well_known(*key).items()}
            self._words[key] = list(found.values())
        return self._words[key]


def _well_known(kind: Kind, owner: str) -> Mapping[str, str]:
    if kind is not Kind.METADATA:
        return _KNOWN.get(kind, {})
    tables = [names.METADATA.get(owner, {})] if owner else names.METADATA.values()
    return {name: about for table in tables for name, about in table.items()}


def describe(kind: Kind, name: str) -> str:
    """Of a well-known property, item or metadata; else empty."""
    table = {**_well_known(kind, ""), **(names.BUILT_IN_METADATA if kind is Kind.METADATA else {})}
    return next((about for known, about in table.items() if known.lower() == name.lower()), "")


def functions_after(prefix: str) -> Mapping[str, str]:
    """Descriptions by signature, of what can follow `[Class]::`, `.` or `->`, or stand alone in a condition."""
    if not prefix:
        return names.CONDITION_FUNCTIONS
    members = functions.static_members(prefix[1:-3]) if prefix.startswith("[") else functions.string_members()
    found = {each.signature: each.description for each in members.values() if each.is_method or prefix != "->"}
    return {**names.ITEM_FUNCTIONS, **found} if prefix == "->" else found


def find_function(prefix: str, name: str) -> tuple[str, str] | None:
    """Its signature and description."""
    known = functions_after(prefix).items()
    return next((each for each in known if each[0].partition("(")[0].lower() == name.lower()), None)
