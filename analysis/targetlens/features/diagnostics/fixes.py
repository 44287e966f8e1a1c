"""Quick fixes for the diagnostics at a place."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from targetlens.features.completion import markup
from targetlens.features.diagnostics import diagnostics, suppression
from targetlens.features.guard import EditError, Guard, StaleFileError, with_fresh_files
from targetlens.model import Code, Diagnostic, Edit, Fix, Kind, Reference, Role, TargetKind
from targetlens.resolver.resolver import REVERSED
from targetlens.rules import edits
from targetlens.syntax import Span
from targetlens.workspace.analysis import View
from targetlens.workspace.workspace import Workspace

_EDGES_OFFERED = 8
_STILL_SEARCHING = "The fix edits an imported file, and the search for other projects that import it has not ended."
_MISSING = (Code.MISSING_TARGET, Code.MISSING_EXTENSION_POINT)


class Offer(NamedTuple):
    """A fix with a `refusal` has no edits. `cautions` are for the user to read before accepting it."""

    diagnostic: Diagnostic
    fix: Fix
    refusal: str | None = None
    cautions: Sequence[str] = ()


def fixes(workspace: Workspace, path: str, start: int, end: int) -> list[tuple[Diagnostic, Fix]]:
    """Those that are safe to apply. Each diagnostic's best fix comes first."""
    return [(each.diagnostic, each.fix) for each in offers(workspace, path, start, end) if not each.refusal]


def offers(
    workspace: Workspace, path: str, start: int, end: int, with_builds: bool = True, knows_importers: bool = True
) -> list[Offer]:
    """With the refused ones, so that an editor can say why."""

    def compute() -> list[Offer]:
        guard = Guard(workspace, path)
        found = []
        for diagnostic, fix in _unchecked(workspace, path, start, end, with_builds):
            more = [each for each in fix.edits_if_unshared if _is_read_only_with(workspace, each.span.path, path)]
            offer = _offer(guard, diagnostic, fix._replace(edits=[*fix.edits, *more]))
            is_unsure = more and not knows_importers
            found.append(offer._replace(cautions=[*offer.cautions, _STILL_SEARCHING]) if is_unsure else offer)
        return found

    return with_fresh_files(workspace, compute)


def _is_read_only_with(workspace: Workspace, path: str, other: str) -> bool:
    def readers(file: str) -> set[str]:
        return set(map(workspace.files.identity, workspace.readers(file)[0]))

    return readers(path) <= readers(other)


def _offer(guard: Guard, diagnostic: Diagnostic, fix: Fix) -> Offer:
    try:
        checked = guard.checked(fix.edits)
    except StaleFileError:
        raise
    except EditError as refusal:
        return Offer(diagnostic, fix._replace(edits=()), str(refusal))
    return Offer(diagnostic, fix._replace(edits=checked), None, list(guard.cautions(checked)))


def _unchecked(
    workspace: Workspace, path: str, start: int, end: int, with_builds: bool
) -> list[tuple[Diagnostic, Fix]]:
    views = workspace.views(path)
    found: list[tuple[Diagnostic, Fix]] = []
    for diagnostic in diagnostics(workspace, path, with_builds):
        if diagnostic.span.start <= end and start <= diagnostic.span.end:
            offered = [*diagnostic.fixes, *_graph_fixes(views, diagnostic), *_suppress(diagnostic)]
            offered += _skeletons(workspace, path) if diagnostic.code == Code.XML_SYNTAX else ()
            found += [(diagnostic, fix) for fix in offered]
    return found


def _skeletons(workspace: Workspace, path: str) -> Iterator[Fix]:
    slot = markup.skeletons(workspace, path)
    for word in slot.words if slot else ():
        if slot and word.snippet:
            text = markup.without_placeholders(word.snippet).expandtabs(2)
            yield Fix(f"Start with a {word.name} skeleton", [Edit(slot.span, text)])


def _reference_at(views: list[View], span: Span) -> tuple[View, Reference] | None:
    every = ((view, each) for view in views for build in view.builds for each in build.resolver.all_references())
    return next(((view, each) for view, each in every if each.span == span), None)


def _graph_fixes(views: list[View], diagnostic: Diagnostic) -> Iterator[Fix]:
    if diagnostic.code == Code.CYCLE:
        edges = sorted(diagnostic.related, key=lambda each: each.span != diagnostic.span)
        for edge in edges[:_EDGES_OFFERED]:
            view, reference = _reference_at(views, edge.span) or (None, None)
            if view and reference and _is_removable(view, reference):
                edit = edits.remove_entry(edge.span, reference.role is Role.CALLS)
                yield from [Fix(f"Remove the edge: {edge.message}", [edit])] if edit else []
    elif diagnostic.code in _MISSING and (found := _reference_at(views, diagnostic.span)):
        yield from _create(*found)
        tolerance, element = found[0].project.editor.tolerance(found[1]), suppression.element_of(diagnostic.span)
        if tolerance and element:
            yield Fix(f'Add {tolerance[0]}="{tolerance[1]}"', [edits.set_attribute(element, *tolerance)])


def _is_removable(view: View, reference: Reference) -> bool:
    """Taking out one of two names for the same edge, such as a dependency and a hook, would leave the cycle."""

    def ends(each: Reference) -> tuple[str, str] | None:
        if each.holder is None or not isinstance(each.name, str):
            return None
        holder, named = view.project.key(each.holder.name), view.project.key(each.name)
        return (named, holder) if each.role in REVERSED else (holder, named)

    if not reference.is_literal or view.project.is_library(reference.span.path):
        return False
    edge, every = ends(reference), view.analysis.resolver.all_references()
    rivals = (each for each in every if each.role is not Role.MENTIONS)
    return not any(ends(each) == edge and each.span != reference.span and not each.project for each in rivals)


def _create(view: View, reference: Reference) -> Iterator[Fix]:
    root, project = view.document.root, view.project
    if root is None or not isinstance(reference.name, str) or view.analysis.resolver.is_foreign(reference):
        return
    # What is defined in this file gets its prefix, if it has no other name.
    own = next((each for each in view.analysis.definitions_in(view.document) if not each.is_alias), None)
    prefix = own.prefix if own else ""
    name = reference.name.removeprefix(prefix)
    if (not reference.name.startswith(prefix) and reference.role is not Role.EXTENDS) or project.dialect.refusal(
        Kind.TARGET, name
    ):
        return
    kind: TargetKind = "extension-point" if reference.role is Role.EXTENDS else "target"
    here = view.document.element_at(reference.span.start)
    after = here.top if here and here.parent else None
    if edit := edits.append_child(root, after, *project.editor.new_target(name, kind)):
        yield Fix(f"Create the {kind.replace('-', ' ')} '{name}'", [edit])


def _suppress(diagnostic: Diagnostic) -> Iterator[Fix]:
    element = suppression.element_of(diagnostic.span)
    if element is not None and element.name and suppression.is_suppressible(diagnostic):
        comment = f"<!-- {suppression.MARKER}: {diagnostic.code} -->"
        yield Fix(f"Suppress {diagnostic.code} here", [edits.insert_before(element, comment)])
