"""What the user wrote and MSBuild then throws away: targets that are replaced, and additions to lists."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import count
from typing import TYPE_CHECKING

from targetlens.dialects.msbuild.editor.facts import entries_of
from targetlens.dialects.msbuild.loading.evaluation import Definition, Import
from targetlens.model import Code, Diagnostic, Edit, Fix, Related, Severity
from targetlens.syntax import Document, Element
from targetlens.syntax.escapes import escape

if TYPE_CHECKING:
    from targetlens.dialects.msbuild.editor.services import Services

_OVERRIDE_POINT = re.compile("(before|after)(build|rebuild|clean|compile|resolvereferences|resgen|publish)")
_LATE_FILE = "Directory.Build.targets"


class _Order:
    """Where elements stand in the walk through all imports."""

    def __init__(self, services: Services) -> None:
        self._evaluation = services.evaluation

    @cached_property
    def _openers(self) -> dict[str, tuple[int, Import]]:
        imports = enumerate(self._evaluation.imports)
        found = {path: (number, each) for number, each in reversed(list(imports)) for path in each.paths}
        found.pop(self._evaluation.entry.path, None)
        return found

    def importers(self, document: Document) -> list[Element]:
        """The imports that lead to a document, the nearest first."""
        chain = []
        while opener := self._openers.get(document.path):
            chain.append(opener[1].element)
            document = opener[1].element.document
        return chain

    def of(self, element: Element) -> list[tuple[float, int]]:
        places: list[tuple[float, int]] = [(element.span.start, 0)]
        while opener := self._openers.get(path := element.document.path):
            number, found = opener
            element = found.element
            implied = -1.0 if path.lower().endswith(".props") else float("inf")
            places.append((element.span.start if element.name == "Import" else implied, number))
        return places[::-1]

    def precedes_late_file(self, element: Element) -> bool:
        """Whether what is written in Directory.Build.targets would come after this."""
        imports = (each.element for each in self._evaluation.imports)
        late = next((each for each in imports if each.get("Project") == "$(DirectoryBuildTargetsPath)"), None)
        return late is not None and self.of(element) < self.of(late)

    def later_place(self, lost: Element, winner: Element) -> str | None:
        """Where the user could write the same so that it comes last; as the end of a sentence."""
        gate = next((each for each in self.importers(winner.document) if each.document is lost.document), None)
        if gate is not None and gate.name == "Import":
            return f"below the import in line {gate.span.line}"
        return f"to {_LATE_FILE}" if self.precedes_late_file(winner) else None


def _file_of(services: Services, element: Element) -> str:
    return services.project.sources.name_of(element.document.path)


def overridden_targets(services: Services) -> Iterator[Diagnostic]:
    evaluation, order = services.evaluation, _Order(services)
    for lost in services.project.overridden():
        if isinstance(lost, Definition) and services.is_own(lost.element):
            winner = evaluation.targets[lost.key]
            if _is_unintended(services, order, lost, winner):
                yield _overridden(services, order, lost, winner)
    root = evaluation.entry.root
    # With no SDK to read, it is still certain that its empty targets come after the project's body.
    if evaluation.toolset.folder is None and root and (root.get("Sdk") or "").startswith("Microsoft.NET.Sdk"):
        for key, lost in services.own_targets.items():
            if _OVERRIDE_POINT.fullmatch(key) and lost.element.document is evaluation.entry:
                message = f"'{lost.name}' never runs: the SDK defines it again after the project's body."
                yield _with_hook_fix(services, lost, message, "", ())


def _is_empty(target: Definition) -> bool:
    element = target.element
    return target.is_switched_off or not (element.children or target.has_hooks or element.get("DependsOnTargets"))


def _is_unintended(services: Services, order: _Order, lost: Definition, winner: Definition) -> bool:
    document = lost.element.document
    is_in_entry = document is services.evaluation.entry
    if document is winner.element.document:
        return True
    # An empty definition in a shared file is there to be replaced.
    if not services.is_own(winner.element):
        return is_in_entry or not _is_empty(lost) or bool(_OVERRIDE_POINT.fullmatch(lost.key))
    # Among the user's own files, replacing what one has imported is the way to customise it.
    return not _is_empty(lost) and any(each.document is document for each in order.importers(winner.element.document))


def _overridden(services: Services, order: _Order, lost: Definition, winner: Definition) -> Diagnostic:
    related = [Related(winner.name_span, "This definition wins")]
    if winner.element.document is lost.element.document:
        message = (
            f"This '{lost.name}' never runs: a later definition in this file replaces it, whatever their conditions. "
            "Give them different names, or merge them."
        )
        return Diagnostic(lost.name_span, Severity.WARNING, Code.OVERRIDDEN_TARGET, message, related)
    message = f"This '{lost.name}' never runs: {_file_of(services, winner.element)} is read later and defines it again."
    place = None if _is_idle(services, lost) else order.later_place(lost.element, winner.element)
    if _is_empty(lost) and not _OVERRIDE_POINT.fullmatch(lost.key):
        advice = f"To switch that one off, move this {place}." if place else "It can be removed."
        return Diagnostic(lost.name_span, Severity.WARNING, Code.OVERRIDDEN_TARGET, f"{message} {advice}", related)
    return _with_hook_fix(
        services, lost, message, f" To replace that one instead, move it {place}." if place else "", related
    )


def _is_idle(services: Services, lost: Definition) -> bool:
    """The plain SDK's Publish runs neither of its override points."""
    is_point = lost.key in ("beforepublish", "afterpublish")
    return is_point and not ("publish" in services.evaluation.targets and lost.key in services.graph.below(["publish"]))


def _hook_for(services: Services, lost: Definition) -> tuple[str, str]:
    """The attribute and the anchor that run a target when the lost one was meant to."""
    point = _OVERRIDE_POINT.fullmatch(lost.key)
    winner = services.project.find(lost.name)
    name = winner.name if winner else lost.name
    if point is None:
        return "AfterTargets", name
    if point[1] == "before":
        # A hook before Build itself would run after all of Build's dependencies.
        is_idle = _is_idle(services, lost) and services.project.is_sdk_style
        return "BeforeTargets", "PrepareForPublish" if is_idle else name
    # With several frameworks, a hook on Build would run once more, in the outer build.
    is_safe = point[2] == "publish" or (point[2] == "build" and services.project.outer is None)
    return "AfterTargets", point[2].capitalize() if is_safe else name


def _with_hook_fix(
    services: Services, lost: Definition, message: str, more: str, related: Sequence[Related]
) -> Diagnostic:
    names = (f"Custom{lost.name}{number if number > 1 else ''}" for number in count(1))
    name = next(each for each in names if not services.project.find(each))
    span, written = lost.name_span, lost.element.attribute("Name")
    edits = [Edit(span, escape(name, span))]
    if lost.has_hooks or written is None:
        advice, title = "Give it a name of its own.", f"Rename to '{name}'"
    else:
        attribute, anchor = _hook_for(services, lost)
        quote, end = written.span.text[-1], written.span._replace(first=written.span.last)
        edits.append(Edit(end, f" {attribute}={quote}{escape(anchor, span)}{quote}"))
        advice = f'Give it a name of its own and {attribute}="{anchor}".'
        title = f"Turn into the hook '{name}' with {attribute}=\"{anchor}\""
    return Diagnostic(
        span, Severity.WARNING, Code.OVERRIDDEN_TARGET, f"{message} {advice}{more}", related, [Fix(title, edits)]
    )


def overwritten_properties(services: Services) -> Iterator[Diagnostic]:
    log, tracer, order = services.evaluation.log, services.tracer, _Order(services)
    kept: dict[str, list[int]] = {}
    final_names: dict[str, set[str]] = {}
    for place in services.references.own_list_assignments():
        key, element, outcome, _ = log[place]
        if outcome != "applied" or tracer.places_of(key)[-1] == place:
            continue
        if key not in kept:
            kept[key] = sorted(each for each in tracer.kept(key) if log[each][0] == key)
            final_names[key] = {str(each).lower() for each in services.evaluation.names(f"$({key})", element.document)}
        entries = entries_of(element, "")
        lost = [each.name for each in entries if each.name and each.name.lower() not in final_names[key]]
        next_kept = kept[key][bisect_left(kept[key], place)]
        if next_kept == place or not lost or place in services.references.traced_places:
            continue
        winner = log[next_kept][1]
        # Replacing a default of one's own is what properties are for.
        if any(each.reads == key for each in entries) or not services.is_own(winner):
            yield _overwritten(services, order, element, winner, lost)


def _overwritten(services: Services, order: _Order, element: Element, winner: Element, lost: list[str]) -> Diagnostic:
    key, entries = element.name.lower(), entries_of(element, "")
    names = ", ".join(f"'{name}'" for name in lost[:3]) + " and more" * (len(lost) > 3)
    message = (
        f"{names} is lost from '{element.name}': " if len(lost) == 1 else f"{names} are lost from '{element.name}': "
    )
    message += f"{_file_of(services, winner)} sets it again later, without the old value."
    fixes = []
    if services.is_own(winner):
        fixes.append(f"keep $({element.name}) in that assignment")
    elif services.references.is_read(key) and (place := order.later_place(element, winner)):
        fixes.append(f"move this {place}")
    if hook := _hook_instead(services, key, is_in_front=bool(entries[0].name) and entries[-1].reads == key):
        fixes.append(f"give the target {hook}")
    advice = ", or ".join(fixes) or "use BeforeTargets or AfterTargets on the target instead"
    related = [Related(winner.name_span, "The list starts afresh here")]
    return Diagnostic(
        element.name_span,
        Severity.WARNING,
        Code.OVERWRITTEN_PROPERTY,
        f"{message} {advice[0].upper()}{advice[1:]}.",
        related,
    )


def _hook_instead(services: Services, key: str, is_in_front: bool) -> str | None:
    """An attribute that runs a target where the list would have."""
    evaluation, find = services.evaluation, services.project.find
    listed = [target for name in evaluation.names(f"$({key})", evaluation.entry) if (target := find(str(name)))]
    owner = find(key.removesuffix("targets").removesuffix("dependson"))
    if not services.references.is_read(key) or not listed:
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
