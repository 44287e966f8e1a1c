"""Renaming a target or a property wherever it is written."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from targetlens.features.guard import EditError, Guard, with_fresh_files
from targetlens.features.navigation.names import NameSearch, name_occurrences
from targetlens.features.navigation.occurrences import TargetOccurrences, family, target_occurrences
from targetlens.features.navigation.subject import Definition, Subject, definitions_of, subjects_at
from targetlens.features.rename.leftovers import OldName, leftovers
from targetlens.model import GIVEN, Edit, Kind, Mention, Reference, Role, Severity, Target
from targetlens.rules.naming import relative_name
from targetlens.syntax import Span
from targetlens.syntax.escapes import escape
from targetlens.workspace.analysis import Analysis
from targetlens.workspace.configuration import FILE_NAME
from targetlens.workspace.workspace import Workspace

_PLACES_NAMED = 5
_FILES_NAMED = 12
_LINES_NAMED = 5


RenameError = EditError


class Renaming(NamedTuple):
    """`left` has every place that still spells the old name; a warning names the first of them."""

    edits: list[Edit]
    warnings: list[str]
    left: list[Span]


class _Draft(NamedTuple):
    edits: list[Edit]
    warnings: list[str]
    old: OldName


def prepare(workspace: Workspace, path: str, offset: int) -> tuple[Span, str]:
    """The part of the name that a rename would replace, and its present text."""
    subjects = _renamable(workspace, path, offset)
    _, span, what = subjects[0]
    if isinstance(what, Mention):
        _refuse_foreign_property(subjects[0].build, what.name)
        return span, what.name
    name = _written_name(each for seed in _seeds(workspace, subjects) for each in family(seed.build, [seed.target]))
    return _tail(span, name) or span, name


def rename(workspace: Workspace, path: str, offset: int, new_name: str, folders: Sequence[str] = ()) -> Renaming:
    """The text files under `folders` are searched for what is left; failing that, those of the repository."""

    def compute() -> Renaming:
        edits, warnings, old = _draft(workspace, path, offset, new_name)
        guard = Guard(workspace, path)
        edits = guard.checked(edits)
        left, unread = leftovers(workspace, old, edits, folders)
        warnings += _left_over(workspace, old.name, left, path)
        unsearched = (relative_name(workspace.host, each, path) for each in unread)
        warnings += _warnings(f"Not everything could be searched for '{old.name}'", unsearched)
        widest = (each.root.widened or each.root for each in old.builds)
        partial = (
            relative_name(workspace.host, each.project.entry.path, path)
            for each in widest
            if not each.project.is_complete
        )
        warnings += _warnings(f"An import or an SDK that could not be read may use '{old.name}'", partial)
        return Renaming(edits, [*warnings, *guard.cautions(edits)], left)

    return with_fresh_files(workspace, compute)


def _left_over(workspace: Workspace, name: str, places: Sequence[Span], seen_from: str) -> list[str]:
    lines: dict[str, dict[int, None]] = {}
    for span in places:
        lines.setdefault(span.path, {})[span.line] = None
    listed = []
    for path, found in lines.items():
        numbers = ",".join(map(str, sorted([*found][:_LINES_NAMED]))) + ",…" * (len(found) > _LINES_NAMED)
        listed.append(f"{relative_name(workspace.host, path, seen_from)}:{numbers}")
    is_cut = len(listed) > _FILES_NAMED or any(len(each) > _LINES_NAMED for each in lines.values())
    start = f"The rename leaves '{name}' in text that may be a use" + " (the log lists every place)" * is_cut
    return _warnings(start, listed, _FILES_NAMED)


def _draft(workspace: Workspace, path: str, offset: int, new_name: str) -> _Draft:
    subjects = _renamable(workspace, path, offset)
    build, _, what = subjects[0]
    kind = what.kind if isinstance(what, Mention) else Kind.TARGET
    if refusal := "The new name is empty." if not new_name.strip() else build.project.dialect.refusal(kind, new_name):
        raise RenameError(refusal)
    if isinstance(what, Mention):
        return _rename_property(workspace, subjects, what.name, new_name)
    return _rename_target(workspace, _seeds(workspace, subjects), new_name)


def _renamable(workspace: Workspace, path: str, offset: int) -> list[Subject]:
    subjects = [
        each
        for each in subjects_at(workspace, path, offset)
        if isinstance(each.what, Target | Reference)
        or (isinstance(each.what, Mention) and each.what.kind is Kind.PROPERTY)
    ]
    if not subjects:
        raise RenameError("Only targets and properties can be renamed.")
    return subjects


def _where(span: Span, build: Analysis) -> str:
    return f"{build.project.sources.name_of(span.path)}:{span.line}"


def _refuse_library(name: str, span: Span, build: Analysis, verb: str) -> None:
    if build.project.is_library(span.path):
        raise RenameError(f"'{name}' is {verb} in an SDK or a package ({_where(span, build)}), which cannot be edited.")


# Targets


def _seeds(workspace: Workspace, subjects: Sequence[Subject]) -> list[Definition]:
    seeds = definitions_of(workspace, subjects)
    if not seeds:
        raise RenameError("No definition of this target is known.")
    for build, target in seeds:
        if target is build.project.stand_in():
            raise RenameError(f"'{target.name}' is the wild target, which takes every unknown name.")
        for each in family(build, [target]):
            _refuse_library(each.name, each.name_span, build, "defined")
        if _is_assumed(build, target.name):
            raise RenameError(f"'{target.name}' is a standard target, named in files that could not be read here.")
    return seeds


def _is_assumed(build: Analysis, name: str) -> bool:
    key = build.project.key
    return any(key(each.name) == key(name) for each in build.project.editor.assumed_targets())


def _written_name(targets: Iterable[Target]) -> str:
    """What all names of a target end in; whatever stands before it is a prefix, and stays."""
    return min((each.name[len(each.prefix) :] for each in targets), key=len)


def _tail(span: Span, name: str) -> Span | None:
    return span._replace(first=span.last - len(name)) if span.text[-len(name) :].lower() == name.lower() else None


def _rename_target(workspace: Workspace, seeds: Sequence[Definition], new_name: str) -> _Draft:
    found = target_occurrences(workspace, seeds, new_name)
    old_name = _written_name(each.target for each in found.definitions)

    def edit(span: Span, written: str) -> Edit:
        if tail := _tail(span, old_name):
            return Edit(tail, escape(new_name, tail))
        return Edit(span, escape(written[: -len(old_name)] + new_name, span))

    edits, missed = [], []
    for build, target in found.definitions:
        _refuse_library(target.name, target.name_span, build, "defined")
        _refuse_clash(found, build, target.name[: -len(old_name)] + new_name)
        edits.append(edit(target.name_span, target.name[len(target.prefix) :]))
    for build, reference in found.uses:
        _refuse_library(old_name, reference.span, build, "used")
        if reference.is_literal and isinstance(reference.name, str):
            edits.append(edit(reference.span, reference.name[len(reference.prefix) :]))
        else:
            missed.append(_where(reference.span, build))
    for build in dict.fromkeys(each.build for each in found.definitions):
        computed = (each.span for each in build.resolver.computed() if not build.project.is_library(each.span.path))
        missed += [_where(span, build) for span in computed]
    near = seeds[0].build.project
    searched = {each.build.project.entry.path for each in found.definitions}
    others = (each for each in workspace.index.surveys.values() if each.path not in searched)
    callers = (each for each in others if old_name.lower() in each.open_calls and each.dialect == near.dialect.name)
    missed += sorted(relative_name(workspace.host, each.path, near.entry.path) for each in callers)
    warnings = _warnings(f"A computed name may still lead to '{old_name}'", missed)
    builds = dict.fromkeys([seeds[0].build, *(each.build for each in found.definitions)])
    return _Draft(edits, warnings, OldName(Kind.TARGET, old_name, list(builds)))


def _refuse_clash(found: TargetOccurrences, build: Analysis, name: str) -> None:
    project = build.project
    renamed = {each.target.element for each in found.definitions}
    for each in build.root.all_builds:
        if (other := each.project.find(name)) and other.element not in renamed:
            raise RenameError(f"There is already a target named '{other.name}' ({_where(other.name_span, build)}).")
    if _is_assumed(build, name):
        raise RenameError(f"'{name}' is a standard target, which would replace this one.")
    if project.find(name):
        return
    for reference in build.resolver.all_references():
        if isinstance(reference.name, str) and project.key(reference.name) == project.key(name):
            # Taking over a name that is an error today only fixes the build.
            is_error = reference.if_missing is Severity.ERROR and reference.role is not Role.MENTIONS
            if not build.resolver.is_foreign(reference) and (project.stand_in() or not is_error):
                place = _where(reference.span, build)
                raise RenameError(f"'{name}' is already named at {place}, which would then lead to this target.")


def _warnings(start: str, places: Iterable[str], most: int = _PLACES_NAMED) -> list[str]:
    unique = list(dict.fromkeys(places))
    more = f" and {len(unique) - most} more" if len(unique) > most else ""
    return [f"{start}. Look at {', '.join(unique[:most])}{more}."] if unique else []


# Properties


def _refuse_read_by_tool(build: Analysis, name: str, consequence: str) -> None:
    dialect = build.project.dialect
    if dialect.reads_property(name):
        raise RenameError(f"{dialect.title} itself reads '{name}', so {consequence}.")


def _refuse_foreign_property(build: Analysis, name: str) -> None:
    _refuse_read_by_tool(build, name, "its name is not this build's to change")
    symbol = build.project.editor.symbol(Kind.PROPERTY, name)
    if symbol and symbol.origin not in ("", GIVEN):
        origin = "set by the environment" if symbol.origin == "the environment" else symbol.origin
        raise RenameError(f"'{name}' is {origin}, so its name is not this build's to change.")
    for mention in sorted(name_occurrences(build, Kind.PROPERTY, name), key=lambda each: not each.is_definition):
        _refuse_library(name, mention.span, build, "defined" if mention.is_definition else "read")


def _rename_property(workspace: Workspace, subjects: Sequence[Subject], old_name: str, new_name: str) -> _Draft:
    _refuse_read_by_tool(subjects[0].build, new_name, "that name would change the build")
    search = NameSearch(workspace, subjects, new_name)
    found, is_given = search.found, False
    for build in dict.fromkeys(build for build, _ in found):
        _refuse_foreign_property(build, old_name)
    for build in search.builds:
        project = build.project
        for name in search.new_names if project.key(new_name) != project.key(old_name) else ():
            taken = project.editor.symbol(Kind.PROPERTY, name)
            if other := next(name_occurrences(build, Kind.PROPERTY, name), None):
                raise RenameError(f"There is already a property named '{other.name}' ({_where(other.span, build)}).")
            if taken and taken.origin:
                raise RenameError(f"There is already a property named '{name}' ({taken.origin}).")
        symbol = project.editor.symbol(Kind.PROPERTY, old_name)
        is_given = is_given or bool(symbol and symbol.origin)
    near = (*search.builds, *search.callers)
    computed = [_where(span, build) for build in near for span in build.project.editor.computed_property_names()]
    edits = []
    for build, mention in found:
        if not new_name.startswith(mention.prefix) or new_name == mention.prefix:
            raise RenameError(
                f"{_where(mention.span, build)} is read with the prefix '{mention.prefix}', which must stay."
            )
        edits.append(
            Edit(mention.span, build.project.dialect.spelling(new_name.removeprefix(mention.prefix), mention.span))
        )
        element = mention.span.document.element_at(mention.span.start)
        if element and element.name_span == mention.span and element.end_name_span:
            edits.append(Edit(element.end_name_span, new_name))
    warnings = _warnings(f"A computed name or call may still reach '{old_name}'", computed)
    readers = (
        _where(span, build)
        for document, build in {each: build for build in near for each in build.project.documents}.items()
        for span in build.project.dialect.hidden_readers(document, [old_name, new_name])
    )
    warnings += _warnings(f"A task may read or set '{old_name}' or '{new_name}' without naming it", readers)
    if is_given or not any(mention.is_definition for _, mention in found):
        warnings.append(
            f"'{old_name}' may be passed from outside. If so, rename it in scripts, settings or {FILE_NAME} too."
        )
    spellings = {old_name.removeprefix(mention.prefix) for _, mention in found}
    return _Draft(edits, warnings, OldName(Kind.PROPERTY, old_name, [subjects[0].build, *search.builds], [*spellings]))
