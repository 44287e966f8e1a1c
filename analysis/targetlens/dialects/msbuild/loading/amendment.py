"""Takes up an edit of values or conditions outside targets, without loading again.

It gives up wherever a problem could come or go, or an import, a branch or a hook could change: a load decides those.
"""

from __future__ import annotations

from collections.abc import Iterable

from targetlens.dialects.msbuild.loading.group_edits import GroupEdit, final_inputs, group_edit, inputs_in
from targetlens.dialects.msbuild.loading.item_store import ItemStore
from targetlens.dialects.msbuild.loading.origins import Origins
from targetlens.dialects.msbuild.loading.property_amendment import Amended, NeedsLoadError, PropertyAmendment
from targetlens.dialects.msbuild.loading.walk import Walk
from targetlens.model import Code
from targetlens.syntax import Change, Element

_FRAMEWORKS = "$(IsCrossTargetingBuild)$(TargetFrameworks)"


class Amendment:
    """One for each load, made at its first edit and again after an edit of its hooks."""

    def __init__(self, walk: Walk, items: ItemStore, anchors: Iterable[str]) -> None:
        self._walk = walk
        self._items = items
        self._properties = PropertyAmendment(walk)
        own = (each for document, file in walk.files.items() if not file.is_library for each in document.elements)
        tasks = (text for each in own if each.name == "UsingTask" for text in each.attributes.values())
        # What the load made of the final properties, beside items.
        self._settled = inputs_in(" ".join([_FRAMEWORKS, *anchors, *tasks]))

    def take(self, change: Change) -> Amended | None:
        """Nothing if it gives up. The load is then of no further use."""
        walk, edit = self._walk, group_edit(change)
        if edit is None or self._items.limit or self._may_change_a_problem(change):
            return None
        try:
            amended = self._properties.take(edit)
        except NeedsLoadError:
            return None
        if edit.reads_others or amended.has_other_outcomes:
            # What is said about an import depends on which properties went into its path.
            if walk.report.problems:
                return None
            walk.origins = Origins(walk.log, walk.starting_properties, walk.from_environment)
        if not (amended.changed or edit.has_items):
            return amended
        if self._settled.may_differ(amended.changed, walk.scope.properties):
            return None
        return amended if self._follow_with_items(edit, amended.changed) else None

    def _may_change_a_problem(self, change: Change) -> bool:
        blocks = {each.block for each in change.removed}
        return self._walk.report.has_passed_limit or any(
            problem.code == Code.INVALID_EXPRESSION
            or problem.span.block in blocks
            or any(each.span.block in blocks for each in problem.related)
            for problem in self._walk.report.problems
        )

    def _follow_with_items(self, edit: GroupEdit, changed: frozenset[str]) -> bool:
        """Lists are worked out again on demand. Returns whether the user's items still load."""
        items, properties = self._items, self._walk.scope.properties
        items.start_over(edit.successors if edit.has_items else {})
        rewritten = {*edit.rewritten, *(each.parent for each in edit.rewritten)}

        def may_fail(element: Element) -> bool:
            if element in rewritten or final_inputs(element).may_differ(changed, properties):
                return True
            group = element.parent
            if group is None or group.name != "ItemGroup":
                return False
            return group in edit.rewritten or inputs_in(group.get("Condition") or "").may_differ(changed, properties)

        return next(items.problems(may_fail), None) is None and items.limit is None
