"""Renaming what is no target: a property, an id, a macro or a type of item."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from targetlens.features.navigation.names import NameSearch, name_occurrences
from targetlens.features.navigation.subject import Subject
from targetlens.features.rename.computed import EXPANSION, fits, open_calls, other_callees
from targetlens.features.rename.draft import Draft, RenameError, look_at, other_projects_warning, refuse_library, where
from targetlens.features.rename.leftovers import OldName
from targetlens.model import GIVEN, Edit, Kind, Mention
from targetlens.syntax import Document, Span
from targetlens.workspace.analysis import Analysis
from targetlens.workspace.configuration import FILE_NAME
from targetlens.workspace.discovery import holds_any
from targetlens.workspace.workspace import Workspace

# The endings of attributes whose value is such a name.
_NAMING_ATTRIBUTES = {Kind.ID: ("id", "ref"), Kind.ITEM: ("itemname",)}
_COMPUTED_ID = re.compile(r"\$\{(?:toString|ant\.refid):((?:[^{}]|\{[^{}]*\})*)\}")


def _edits(build: Analysis, mention: Mention, written: str) -> Iterator[Edit]:
    """A name that is a tag changes in the end tag too, after any namespace prefix."""
    span = mention.span
    yield Edit(span, build.project.dialect.spelling(written, span))
    element = span.document.element_at(span.start)
    if element and element.name_span.end == span.end and (end := element.end_name_span):
        yield Edit(end._replace(first=end.last - len(span.text)), written)


# Properties


def _refuse_read_by_tool(build: Analysis, name: str, consequence: str) -> None:
    dialect = build.project.dialect
    if dialect.reads_property(name):
        raise RenameError(f"{dialect.title} itself reads '{name}', so {consequence}.")


def refuse_foreign_property(build: Analysis, name: str) -> None:
    _refuse_read_by_tool(build, name, "its name is not this build's to change")
    symbol = build.project.editor.symbol(Kind.PROPERTY, name)
    if symbol and symbol.origin not in ("", GIVEN):
        origin = "set by the environment" if symbol.origin == "the environment" else symbol.origin
        raise RenameError(f"'{name}' is {origin}, so its name is not this build's to change.")
    for mention in sorted(name_occurrences(build, Kind.PROPERTY, name), key=lambda each: not each.is_definition):
        refuse_library(name, mention.span, build, "defined" if mention.is_definition else "read")


def rename_property(workspace: Workspace, subjects: Sequence[Subject], old_name: str, new_name: str) -> Draft:
    _refuse_read_by_tool(subjects[0].build, new_name, "that name would change the build")
    search = NameSearch(workspace, subjects, new_name)
    found, is_given = search.found, False
    for build in dict.fromkeys(build for build, _ in found):
        refuse_foreign_property(build, old_name)
    for build in search.builds:
        project = build.project
        for name in search.new_names if project.key(new_name) != project.key(old_name) else ():
            taken = project.editor.symbol(Kind.PROPERTY, name)
            if other := next(name_occurrences(build, Kind.PROPERTY, name), None):
                raise RenameError(f"There is already a property named '{other.name}' ({where(other.span, build)}).")
            if taken and taken.origin:
                raise RenameError(f"There is already a property named '{name}' ({taken.origin}).")
        symbol = project.editor.symbol(Kind.PROPERTY, old_name)
        is_given = is_given or bool(symbol and symbol.origin)
    near = (*search.builds, *search.callers)
    computed = [where(span, build) for build in near for span in build.project.editor.computed_property_names()]
    edits: list[Edit] = []
    for build, mention in found:
        if not new_name.startswith(mention.prefix) or new_name == mention.prefix:
            raise RenameError(
                f"{where(mention.span, build)} is read with the prefix '{mention.prefix}', which must stay."
            )
        edits += _edits(build, mention, new_name.removeprefix(mention.prefix))
    warnings = look_at(f"A computed name or call may still reach '{old_name}'", computed)
    calls = [
        each for build in near for each in open_calls(build) if build.project.editor.passes(each.element, old_name)
    ]
    others = other_callees(workspace, calls, near)
    keeping = (each for each in others if any(holds_any(workspace.host, path, [old_name]) for path, _ in each.read.own))
    warnings += other_projects_warning(workspace, old_name, keeping, subjects[0].span.path)
    readers = (
        where(span, build)
        for document, build in {each: build for build in near for each in build.project.documents}.items()
        for span in build.project.dialect.hidden_readers(document, [old_name, new_name])
    )
    warnings += look_at(f"A task may read or set '{old_name}' or '{new_name}' without naming it", readers)
    if is_given or not any(mention.is_definition for _, mention in found):
        warnings.append(
            f"'{old_name}' may be passed from outside. If so, rename it in scripts, settings or {FILE_NAME} too."
        )
    spellings = {old_name.removeprefix(mention.prefix) for _, mention in found}
    return Draft(edits, warnings, OldName(Kind.PROPERTY, old_name, [subjects[0].build, *search.builds], [*spellings]))


# Ids, macros and items


def refuse_foreign_name(build: Analysis, mention: Mention) -> None:
    """A name that nothing may be given is the tool's own."""
    if refusal := not mention.prefix and build.project.dialect.refusal(mention.kind, mention.name):
        raise RenameError(f"'{mention.name}' cannot be renamed. {refusal}")
    for each in name_occurrences(build, mention.kind, mention.name):
        refuse_library(mention.name, each.span, build, "defined" if each.is_definition else "used")


def rename_name(workspace: Workspace, subjects: Sequence[Subject], old: Mention, written: str) -> Draft:
    """A macro stays in its namespace."""
    kind, new_name, old_name = old.kind, old.prefix + written, old.name.removeprefix(old.prefix)
    search = NameSearch(workspace, subjects, new_name)
    for build in dict.fromkeys(build for build, _ in search.found):
        refuse_foreign_name(build, old)
    if not any(mention.is_definition for _, mention in search.found):
        raise RenameError(f"No definition of the {kind} '{old_name}' is known. Rename it where it is defined.")
    documents = {each: build for build in search.builds for each in build.root.own_documents}
    key = subjects[0].build.project.key
    if key(new_name) != key(old.name):
        for build in search.builds:
            if other := next(name_occurrences(build, kind, new_name), None):
                raise RenameError(f"The {kind} name '{written}' is already in use ({where(other.span, build)}).")
        # A library's task, or a macro's nested element, is known only by its tag.
        for document, build in documents.items() if kind is Kind.MACRO else ():
            tags = (each for top in document.elements for each in top.walk())
            if tag := next((each for each in tags if each.local_name.lower() == written.lower()), None):
                raise RenameError(f"There is already an element <{tag.name}> ({where(tag.name_span, build)}).")
    edits = [edit for build, mention in search.found for edit in _edits(build, mention, written)]
    computed = (where(span, build) for each, build in documents.items() for span in _computed(each, kind, old_name))
    warnings = look_at(f"A computed name may still lead to '{old_name}'", computed)
    if kind is Kind.ITEM and not any(_is_read(mention) for _, mention in search.found):
        warnings.append(f"No file here reads '{old_name}'. If a package or an IDE does, it will not know the new name.")
    builds = [subjects[0].build, *search.builds]
    return Draft(edits, warnings, OldName(kind, old.name, builds, [old_name]))


def _is_read(item: Mention) -> bool:
    return item.span.block.text[: item.span.first].rstrip().endswith("(")


def _computed(document: Document, kind: Kind, name: str) -> Iterator[Span]:
    """The values that are put together from parts, and may come to the name."""
    endings = _NAMING_ATTRIBUTES.get(kind, ())
    elements = (each for top in document.elements for each in top.walk()) if endings else ()
    for element in elements:
        for attribute, text in (*element.attributes.items(), ("", element.text)):
            names = _COMPUTED_ID.findall(text) + [text] * attribute.lower().endswith(endings)
            if any(_may_come_to(each, name) for each in names):
                yield element.value_span(attribute) if attribute else element.name_span


def _may_come_to(text: str, name: str) -> bool:
    # Where a macro is given the whole name, its argument is renamed.
    if re.fullmatch(r"@\{[^{}]*\}", text) or not EXPANSION.search(text):
        return False
    return fits(text, name)
