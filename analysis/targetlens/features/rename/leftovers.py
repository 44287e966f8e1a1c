"""The net under a rename: where the old name is still written once its edits are made."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from targetlens import repository
from targetlens.features.navigation.names import name_occurrences
from targetlens.features.navigation.subject import resolve
from targetlens.features.rename.computed import open_calls
from targetlens.model import Edit, Kind
from targetlens.syntax import Document, Element, Span, XmlPolicy
from targetlens.workspace.analysis import Analysis
from targetlens.workspace.discovery import is_candidate
from targetlens.workspace.text_search import TextSearch
from targetlens.workspace.workspace import Workspace

_STARTS_BUILDS = re.compile(r"(?i)(?:\.(?:properties|sh|bat|cmd|ps1|ya?ml|toml|json|rsp|gradle|mk)|[/\\]\w+file)\Z")
_SIGNS = ("${", "@{", "$(", "@(", "%(")
# What stands before a name of another kind.
_OTHER_SIGNS = {Kind.PROPERTY: (), Kind.ITEM: ("$(",)}
_LOOKED_BACK = 200
_BEFORE_AN_ITEM = re.compile(r"""(?i)(?:[@%]\(\s*|</?|getItem:["']?[\w,;]*)\Z""")
_BEFORE_A_VALUE = re.compile(r"""["'>=;,]\s*\Z""")
_AFTER_A_VALUE = re.compile(r"""[ \t]*(?:["'<;,\r\n-]|\Z)""")


class OldName(NamedTuple):
    """`builds` are those that the rename went through, the nearest first. `spellings` lack a prefix."""

    kind: Kind
    name: str
    builds: Sequence[Analysis]
    spellings: Sequence[str] = ()


class Leftovers(NamedTuple):
    """`places` has the likeliest uses first."""

    places: list[Span]
    unread: list[str]


def leftovers(workspace: Workspace, old: OldName, edits: Sequence[Edit], folders: Sequence[str]) -> Leftovers:
    host, project = workspace.host, old.builds[0].project
    if not any(host.contains(each, project.entry.path) for each in folders):
        home = host.folder_of(project.entry.path)
        folders = [*folders, repository.root_of(host, home) or home]
    search = TextSearch(workspace, [old.name, *old.spellings], project.key("A") == project.key("a"))
    read = {each.path: each for build in old.builds for each in build.root.own_documents}
    sieve = _Sieve(workspace, old, edits, list(read.values()))
    places = [each for found in search.everywhere(folders, read) for each in sieve.kept(found)]

    def unlikeliness(span: Span) -> tuple[int, str, int]:
        is_expanded = span.document.text.endswith(_SIGNS, 0, span.start) and old.kind is Kind.PROPERTY
        is_of_a_build = span.path in read or is_candidate(host.name_of(span.path)) or _STARTS_BUILDS.search(span.path)
        return 0 if is_expanded else 1 if is_of_a_build else 2, span.path, span.start

    return Leftovers(sorted(places, key=unlikeliness), search.unread)


class _Sieve:
    """Drops the matches that are edited, or that provably mean something else."""

    def __init__(self, workspace: Workspace, old: OldName, edits: Sequence[Edit], read: Sequence[Document]) -> None:
        self._workspace = workspace
        self._old = old
        self._read = {workspace.files.identity(each.path): each for each in read}
        self._passes_on: dict[Analysis, bool] = {}
        self._edited: dict[str, list[Span]] = {}
        for span, _ in edits:
            self._edited.setdefault(workspace.files.identity(span.path), []).append(span)

    def kept(self, found: Sequence[Span]) -> Iterator[Span]:
        identity = self._workspace.files.identity(found[0].path)
        owner = None if identity in self._edited else self._owner(identity)
        if owner and self._old.kind not in (Kind.TARGET, Kind.PROPERTY):
            return
        document = (owner and owner.documents.get(identity)) or self._read.get(identity) or _as_xml(found[0].document)
        # The search and the tool may decode a file differently, and then the offsets differ too.
        tree = document if document and len(document.text) == len(found[0].document.text) else None
        edited = {offset for each in self._edited.get(identity, ()) for offset in range(each.start, each.end)}
        for span in found:
            element = tree.element_at(span.start) if tree else None
            if span.end - 1 in edited or (tree and _is_markup(span, element, self._old.kind)):
                continue
            if self._old.kind is Kind.ITEM and not _may_name_an_item(span):
                continue
            if not (owner and tree) or (element and self._may_call_out(owner, element, span)):
                yield span

    def _owner(self, identity: str) -> Analysis | None:
        """A project that reads the file, shares no edited file, and defines the name for itself."""
        index, old = self._workspace.index, self._old
        readers = [each for each in (index.surveys.get(identity), *index.importers(identity)) if each and each.is_entry]
        if not readers or any(not self._edited.keys().isdisjoint({each.identity, *each.imports}) for each in readers):
            return None
        build = self._workspace.analysis(readers[0].path)
        if build is None or not self._edited.keys().isdisjoint(build.documents):
            return None
        if old.kind is Kind.TARGET:
            return build if any(each.project.find(old.name) for each in build.builds) else None
        if old.kind is Kind.PROPERTY:
            symbol = build.project.editor.symbol(old.kind, old.name)
            return build if symbol and symbol.assignments else None
        # A call can pass ids and macros on, but no items.
        related = index.called_from([readers[0].identity]) | index.leading_to(readers[0].identity)
        entries = (self._workspace.files.identity(each.project.entry.path) for each in old.builds)
        if old.kind is not Kind.ITEM and not related.isdisjoint(entries):
            return None
        return build if any(each.is_definition for each in name_occurrences(build, old.kind, old.name)) else None

    def _may_pass_on(self, owner: Analysis) -> bool:
        """Whether it has a call that was not followed to the renamed projects, but may lead to one."""
        if owner not in self._passes_on:
            entries = [each.project.entry.path for each in self._old.builds]
            calls = (each for each in open_calls(owner) if any(map(each.may_lead_to, entries)))
            self._passes_on[owner] = any(
                (*owner.resolver.computed(), *owner.project.editor.computed_property_names(), *calls)
            )
        return self._passes_on[owner]

    def _may_call_out(self, owner: Analysis, element: Element, span: Span) -> bool:
        """Whether a project with a name of its own may be asking another project for this one, or passing it."""
        starts_a_program = any(each and each.local_name.lower() == "exec" for each in (element, element.parent))
        if self._old.kind is Kind.PROPERTY:
            is_open = starts_a_program or self._may_pass_on(owner)
            return is_open and not span.document.text.endswith(_SIGNS, 0, span.start)
        if starts_a_program:
            return True
        references = owner.resolver.references_at(element.document, span.start)
        if references and not any(map(owner.resolver.is_foreign, references)):
            return not all(isinstance(each.name, str) for each in references)
        is_plain = not re.search(r"[$@%*]", element.span.text)
        if references and is_plain and all(resolve(self._workspace, owner, each) for each in references):
            return False
        if element.parent is None or element.parent.parent is None:
            return False
        names = (each.name for each in element.written_attributes if each.span.touches(span.start))
        return any("target" in name.lower() for name in (element.local_name, *names))


def _may_name_an_item(span: Span) -> bool:
    """Items have names like Files and Docs, which in a sentence or a path are only words."""
    text = span.document.text
    before = text[max(span.start - _LOOKED_BACK, 0) : span.start]
    is_whole_value = _BEFORE_A_VALUE.search(before) and _AFTER_A_VALUE.match(text, span.end)
    return bool(is_whole_value or _BEFORE_AN_ITEM.search(before))


def _as_xml(plain: Document) -> Document | None:
    return Document(plain.path, plain.text, XmlPolicy()) if plain.text.startswith("<") else None


def _is_markup(span: Span, element: Element | None, kind: Kind) -> bool:
    """The name of an attribute; or of a tag or an expansion, where that cannot be a name of this kind."""
    text = span.document.text
    if element is None:
        return text.startswith("<?xml ") and span.start < text.find("?>")
    names: list[Span | None] = [each.name_span for each in element.written_attributes]
    if kind in (Kind.TARGET, Kind.ID):
        names += [element.name_span, element.end_name_span]
    is_expanded = text.endswith(_OTHER_SIGNS.get(kind, _SIGNS), 0, span.start)
    return is_expanded or any(each and each.touches(span.start) for each in names)
