"""The names that a project defines or that MSBuild knows, as words to complete and to describe."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from targetlens.dialects.msbuild.data import names
from targetlens.dialects.msbuild.data.grammar import SHAPES
from targetlens.dialects.msbuild.data.tasks import MOST_USED, TASKS
from targetlens.dialects.msbuild.editor.mentions import with_roles
from targetlens.dialects.msbuild.expressions import functions
from targetlens.dialects.msbuild.loading.declared_tasks import declared_tasks
from targetlens.model import Kind, Word
from targetlens.syntax import Document, Element
from targetlens.vocabulary import Field, Shape

# A kind, the lower-case type of item that owns the metadata, and a name.
Defined = frozenset[tuple[Kind, str, str]]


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


class Glossary:
    """Of some documents as they were when it was made. With each comes whether it is a library."""

    def __init__(self, documents: Mapping[Document, bool]) -> None:
        self._own: set[tuple[Kind, str, str]] = set()
        self._of_libraries: set[tuple[Kind, str, str]] = set()
        self._words: dict[tuple[Kind, str], list[Word]] = {}
        self._declared_tasks: dict[str, Shape] = {}
        self._own_tasks: list[str] = []
        for document, is_library in documents.items():
            self._declared_tasks |= declared_tasks(document)
            defined = frozenset().union(*map(defined_in, document.elements))
            if is_library:
                # The thousands of names that an SDK keeps to itself would drown the rest.
                self._of_libraries.update(each for each in defined if each[2][:1] != "_")
            else:
                self._own |= defined
                self._own_tasks += declared_tasks(document)

    def task(self, name: str) -> Shape | None:
        return TASKS.find(name) or self._declared_tasks.get(name.lower())

    def tasks(self) -> list[Shape]:
        """The usual ones come first, then the project's own, the other built-in ones, and the libraries'."""
        keys = dict.fromkeys(
            [*map(str.lower, MOST_USED), *self._own_tasks, *map(str.lower, TASKS), *self._declared_tasks]
        )
        return [task for key in keys if (task := self.task(key))]

    def is_given(self, word: Word) -> bool:
        """Whether MSBuild or a library has the name, whatever the user's files say."""
        return bool(word.description) or (word.kind, "", word.name) in self._of_libraries

    def attribute(self, role: str, element: str, name: str) -> Field | None:
        """One of the format's own, a task's parameter, or well-known metadata."""
        if field := SHAPES[role].attributes.get(name):
            return field
        if role in ("item", "definition"):
            return names.known_metadata(element).get(name.lower())
        task = self.task(element) if role == "task" else None
        return task.attribute(name) if task else None

    @staticmethod
    def survives(old: Element, new: Element) -> bool:
        """Whether it still holds after one child of a root has replaced another."""
        return defined_in(old) == defined_in(new)

    def words(self, kind: Kind, owner: str = "") -> Sequence[Word]:
        """Properties or items; or the metadata that can be set on one type of item, or on any.

        The project's own names come first, then the well-known ones, then the rest of the libraries'.
        """
        key = kind, owner.lower()
        if key not in self._words:
            known = _well_known(*key)
            own, others = (
                sorted(name for each, of, name in defined if each is kind and name and key[1] in ("", of))
                for defined in (self._own, self._of_libraries)
            )
            found: dict[str, Word] = {}
            for name in (*own, *known, *others):
                field = known.get(name.lower()) or Field(name)
                found.setdefault(name.lower(), Word(kind, field.name, field.description))
            self._words[key] = list(found.values())
        return self._words[key]


def _well_known(kind: Kind, owner: str) -> Mapping[str, Field]:
    if kind is Kind.METADATA:
        return names.known_metadata(owner)
    return names.known_properties() if kind is Kind.PROPERTY else names.known_items()


def describe(kind: Kind, name: str) -> str:
    """Of a well-known property, item or metadata; else empty."""
    built_in = names.ITEMS["any item"].attribute(name) if kind is Kind.METADATA else None
    field = built_in or _well_known(kind, "").get(name.lower())
    return field.explanation if field else ""


def functions_after(prefix: str) -> Mapping[str, str]:
    """Descriptions by signature, of what can follow `[Class]::`, `.` or `->`, or stand alone in a condition."""
    if not prefix:
        return names.condition_functions()
    members = functions.static_members(prefix[1:-3]) if prefix.startswith("[") else functions.string_members()
    found = {each.signature: each.description for each in members.values() if each.is_method or prefix != "->"}
    return {**names.item_functions(), **found} if prefix == "->" else found


def find_function(prefix: str, name: str) -> tuple[str, str] | None:
    """Its signature and description."""
    known = functions_after(prefix).items()
    return next((each for each in known if each[0].partition("(")[0].lower() == name.lower()), None)
