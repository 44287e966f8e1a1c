"""Additions to a list of targets that a later assignment throws away."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator

from targetlens.dialects.msbuild.editor.written import entries_of, outline_of
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.reading_order import ReadingOrder, file_of
from targetlens.model import Code, Diagnostic, Related, Severity
from targetlens.model.checks import ProjectCheck
from targetlens.rules.context import Context
from targetlens.syntax import Element


def find(context: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    project = context.project
    log, origins, order = project.evaluation.log, project.index.origins, ReadingOrder(project)
    kept: dict[str, list[int]] = {}
    final_names: dict[str, set[str]] = {}
    for place in project.index.references.own_list_assignments():
        key, element, outcome, _ = log[place]
        if outcome != "applied" or origins.places_of(key)[-1] == place:
            continue
        if key not in kept:
            kept[key] = sorted(each for each in origins.kept(key) if log[each][0] == key)
            final_names[key] = {str(each).lower() for each in project.evaluation.names(f"$({key})", element.document)}
        entries = entries_of(element, "")
        lost = [each.name for each in entries if each.name and each.name.lower() not in final_names[key]]
        next_kept = kept[key][bisect_left(kept[key], place)]
        if next_kept == place or not lost or place in project.index.references.used_places:
            continue
        winner = log[next_kept][1]
        # Replacing a default of one's own is what properties are for.
        if any(each.reads == key for each in entries) or not project.index.is_own(winner):
            yield _overwritten(project, order, element, winner, lost)


def _overwritten(
    project: MSBuildProject, order: ReadingOrder, element: Element, winner: Element, lost: list[str]
) -> Diagnostic:
    key, entries = element.name.lower(), entries_of(element, "")
    names = ", ".join(f"'{name}'" for name in lost[:3]) + " and more" * (len(lost) > 3)
    message = (
        f"{names} is lost from '{element.name}': " if len(lost) == 1 else f"{names} are lost from '{element.name}': "
    )
    message += f"{file_of(project, winner)} sets it again later, without the old value."
    fixes = []
    if project.index.is_own(winner):
        fixes.append(f"keep $({element.name}) in that assignment")
    elif project.index.references.is_read(key) and (place := order.later_place(element, winner)):
        fixes.append(f"move this {place}")
    if hook := _hook_instead(project, key, is_in_front=bool(entries[0].name) and entries[-1].reads == key):
        fixes.append(f"give the target {hook}")
    advice = ", or ".join(fixes) or "use BeforeTargets or AfterTargets on the target instead"
    related = [Related(winner.name_span, "The list is replaced here")]
    return Diagnostic(
        element.name_span,
        Severity.WARNING,
        Code.OVERWRITTEN_PROPERTY,
        f"{message} {advice[0].upper()}{advice[1:]}.",
        related,
    )


def _hook_instead(project: MSBuildProject, key: str, is_in_front: bool) -> str | None:
    """An attribute that runs a target where the list would have."""
    evaluation = project.evaluation
    listed = [target for name in evaluation.names(f"$({key})", evaluation.entry) if (target := project.find(str(name)))]
    owner = project.find(key.removesuffix("targets").removesuffix("dependson"))
    if not project.index.references.is_read(key) or not listed:
        return f'{"Before" if is_in_front else "After"}Targets="{owner.name}"' if owner else None
    if is_in_front:
        # A hook before a target follows that one's dependencies, so look for one that has none.
        first = next((each for each in listed[:2] if not each.element.get("DependsOnTargets")), listed[0])
        return f'BeforeTargets="{first.name}"'
    return (
        f'BeforeTargets="{owner.name}"'
        if owner and owner.element.children
        else f'AfterTargets="{(owner or listed[-1]).name}"'
    )


CHECK = ProjectCheck(find, reads=outline_of)
