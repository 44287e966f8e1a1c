"""Files and folders that tasks read, and that are not there."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.nant.data import catalog
from targetlens.model.checks import BuildCheck
from targetlens.model.trace import ElementReached
from targetlens.rules.paths.tasks import TaskPaths, tag_of
from targetlens.rules.paths.verdicts import Need
from targetlens.syntax import Element
from targetlens.vocabulary import Shape


class _NAntPaths(TaskPaths):
    base_property = "nant.project.basedir"
    set_folder = "basedir"

    def find_shape(self, element: Element, parent: Shape | None) -> Shape | None:
        return catalog.child_shape(parent, element.name) if parent else catalog.statement(element.name)

    def more_inputs(self, event: ElementReached, shape: Shape, base: str) -> Iterator[tuple[str, str, Need]]:
        if tag_of(event) in ("include", "exclude") and not event.is_task:
            # With these, the name is looked up elsewhere or handed on as it is.
            is_local = {"asis", "frompath"}.isdisjoint(event.element.attributes)
            if is_local and (folder := self.folder_of_set(event.parent, base)):
                yield "name", folder, Need.LISTED
        elif shape.key.endswith("fileset"):
            yield "basedir", base, Need.LISTED
        elif shape.key == "style":
            yield "style", base, Need.REQUIRED

    def default_folder(self) -> str | None:
        return "."


CHECK = BuildCheck(lambda context: _NAntPaths(context).problems())
