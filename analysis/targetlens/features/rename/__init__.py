"""Renaming a target or another name wherever it is written."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from targetlens.features.guard import Guard, with_fresh_files
from targetlens.features.navigation.occurrences import TargetOccurrences, family, target_occurrences
from targetlens.features.navigation.subject import Definition, Subject, definitions_of, subjects_at
from targetlens.features.rename.computed import names_that_may_become, open_calls, other_callees
from targetlens.features.rename.draft import Draft, left_over, look_at, other_projects_warning, refuse_library, where
from targetlens.features.rename.draft import RenameError as RenameError
from targetlens.features.rename.draft import Renaming as Renaming
from targetlens.features.rename.leftovers import OldName, leftovers
from targetlens.features.rename.names import refuse_foreign_name, refuse_foreign_property, rename_name, rename_property
from targetlens.model import Edit, Kind, Mention, Reference, Role, Severity, Target
from targetlens.rules.naming import relative_name
from targetlens.syntax import Span
from targetlens.syntax.escapes import escape
from targetlens.workspace.analysis import Analysis
from targetlens.workspace.workspace import Workspace

_RENAMABLE = (Kind.PROPERTY, Kind.ID, Kind.MACRO, Kind.ITEM)


def prepare(workspace: Workspace, path: str, offset: int) -> tuple[Span, str]:
    """The part of the name that a rename would replace, and its present text."""
    subjects = _renamable(workspace, path, offset)
    _, span, what = subjects[0]
    if isinstance(what, Mention) and what.kind is Kind.PROPERTY:
        refuse_foreign_property(subjects[0].build, what.name)
        return span, what.name
    if isinstance(what, Mention):
        refuse_foreign_name(subjects[0].build, what)
        return span, what.name.removeprefix(what.prefix)
    name = _written_name(each for seed in _seeds(workspace, subjects) for each in family(seed.build, [seed.target]))
    return _tail(span, name) or span, name


def rename(workspace: Workspace, path: str, offset: int, new_name: str, folders: Sequence[str] = ()) -> Renaming:
    """The text files under `folders` are searched for what is left; failing that, those of the repository."""

    def compute() -> Renaming:
        edits, warnings, old = _draft(workspace, path, offset, new_name)
        guard = Guard(workspace, path)
        edits = guard.checked(edits)
        left, unread = leftovers(workspace, old, edits, folders)
        warnings += left_over(workspace, old.name, left, path)
        unsearched = (relative_name(workspace.host, each, path) for each in unread)
        warnings += look_at(f"Not everything could be searched for '{old.name}'", unsearched)
        widest = (each.root.widened or each.root for each in old.builds)
        partial = (
            relative_name(workspace.host, each.project.entry.path, path)
            for each in widest
            if not each.project.is_complete
        )
        warnings += look_at(f"An import or an SDK that could not be read may use '{old.name}'", partial)
        return Renaming(edits, [*warnings, *guard.cautions(edits)], left)

    return with_fresh_files(workspace, compute)


def _draft(workspace: Workspace, path: str, offset: int, new_name: str) -> Draft:
    subjects = _renamable(workspace, path, offset)
    build, _, what = subjects[0]
    kind = what.kind if isinstance(what, Mention) else Kind.TARGET
    if refusal := "The new name is empty." if not new_name.strip() else build.project.dialect.refusal(kind, new_name):
        raise RenameError(refusal)
    if isinstance(what, Mention) and kind is Kind.PROPERTY:
        return rename_property(workspace, subjects, what.name, new_name)
    if isinstance(what, Mention):
        return rename_name(workspace, subjects, what, new_name)
    return _rename_target(workspace, _seeds(workspace, subjects), new_name)


def _renamable(workspace: Workspace, path: str, offset: int) -> list[Subject]:
    subjects = [
        each
        for each in subjects_at(workspace, path, offset)
        if isinstance(each.what, Target | Reference)
        or (isinstance(each.what, Mention) and each.what.kind in _RENAMABLE)
    ]
    if not subjects:
        raise RenameError("Only targets, properties, ids, macros and items can be renamed.")
    return subjects


def _seeds(workspace: Workspace, subjects: Sequence[Subject]) -> list[Definition]:
    seeds = definitions_of(workspace, subjects)
    if not seeds:
        raise RenameError("No definition of this target is known.")
    for build, target in seeds:
        if target is build.project.stand_in():
            raise RenameError(f"'{target.name}' is the wild target, which matches every unknown name.")
        for each in family(build, [target]):
            refuse_library(each.name, each.name_span, build, "defined")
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


def _rename_target(workspace: Workspace, seeds: Sequence[Definition], new_name: str) -> Draft:
    found = target_occurrences(workspace, seeds, new_name)
    old_name = _written_name(each.target for each in found.definitions)

    def edit(span: Span, written: str) -> Edit:
        if tail := _tail(span, old_name):
            return Edit(tail, escape(new_name, tail))
        return Edit(span, escape(written[: -len(old_name)] + new_name, span))

    edits, missed = [], []
    for build, target in found.definitions:
        refuse_library(target.name, target.name_span, build, "defined")
        _refuse_clash(found, build, target.name[: -len(old_name)] + new_name)
        edits.append(edit(target.name_span, target.name[len(target.prefix) :]))
    for build, reference in found.uses:
        refuse_library(old_name, reference.span, build, "used")
        if reference.is_literal and isinstance(reference.name, str):
            edits.append(edit(reference.span, reference.name[len(reference.prefix) :]))
        else:
            missed.append(where(reference.span, build))
    for build in dict.fromkeys(each.build for each in found.definitions):
        computed = (each.span for each in build.resolver.computed() if not build.project.is_library(each.span.path))
        missed += [where(span, build) for span in (*computed, *names_that_may_become(build, old_name))]
    near = seeds[0].build.project
    searched = {each.build.project.entry.path for each in found.definitions}
    others = (each for each in workspace.index.surveys.values() if each.path not in searched)
    callers = (each for each in others if old_name.lower() in each.open_calls and each.dialect == near.dialect.name)
    missed += sorted(relative_name(workspace.host, each.path, near.entry.path) for each in callers)
    warnings = look_at(f"A computed name may still lead to '{old_name}'", missed)
    warnings += _other_callees(workspace, found, old_name, near.entry.path)
    builds = dict.fromkeys([seeds[0].build, *(each.build for each in found.definitions)])
    return Draft(edits, warnings, OldName(Kind.TARGET, old_name, list(builds)))


def _other_callees(workspace: Workspace, found: TargetOccurrences, name: str, seen_from: str) -> list[str]:
    uses = [(build, each.span) for build, each in found.uses if each.project]
    named = filter(None, (span.document.element_at(span.start) for _, span in uses))
    renamed = {each for element in named for each in (element, element.parent)}
    calls = [each for build in dict(uses) for each in open_calls(build) if each.element in renamed]
    searched = [each.build for each in found.definitions]
    others = (
        each for each in other_callees(workspace, calls, searched) if searched[0].project.key(name) in each.targets
    )
    return other_projects_warning(workspace, name, others, seen_from)


def _refuse_clash(found: TargetOccurrences, build: Analysis, name: str) -> None:
    project = build.project
    renamed = {each.target.element for each in found.definitions}
    for each in build.root.all_builds:
        if (other := each.project.find(name)) and other.element not in renamed:
            raise RenameError(f"There is already a target named '{other.name}' ({where(other.name_span, build)}).")
    if _is_assumed(build, name):
        raise RenameError(f"'{name}' is a standard target, which would replace this one.")
    if project.find(name):
        return
    for reference in build.resolver.all_references():
        if isinstance(reference.name, str) and project.key(reference.name) == project.key(name):
            # Taking over a name that is an error today only fixes the build.
            is_error = reference.if_missing is Severity.ERROR and reference.role is not Role.MENTIONS
            if not build.resolver.is_foreign(reference) and (project.stand_in() or not is_error):
                place = where(reference.span, build)
                raise RenameError(f"'{name}' is already named at {place}, which would then lead to this target.")
