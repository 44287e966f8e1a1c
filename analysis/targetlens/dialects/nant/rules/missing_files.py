"""Files and folders that tasks read, and that are not there."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.nant.data import catalog
from targetlens.model.checks import BuildCheck
from targetlens.model.trace import ElementReached
from targetlens.rules.paths.tasks import TaskPaths, known, tag_of
from targetlens.rules.paths.verdicts import Need
from targetlens.syntax import Element
from targetlens.vocabulary import Shape

_SHIPPERS = ("copy", "zip", "tar")


def _holder(event: ElementReached) -> str:
    return event.element.parent.local_name if event.element.parent else ""


class _NAntPaths(TaskPaths):
    base_property = "nant.project.basedir"
    set_folders = ("basedir",)

    def find_shape(self, element: Element, parent: Shape | None) -> Shape | None:
        return catalog.child_shape(parent, element.name) if parent else catalog.statement(element.name)

    def more_inputs(self, event: ElementReached, shape: Shape, base: str) -> Iterator[tuple[str, str, Need]]:
        if tag_of(event) in ("include", "exclude", "includes") and not event.is_task:
            # With these, the name is looked up elsewhere or handed on as it is.
            is_local = {"asis", "frompath"}.isdisjoint(event.element.attributes)
            if is_local and (folder := self.folder_of_set(event.parent, base)):
                is_build = _holder(event) == "buildfiles" and "*" not in (known(event, "name") or "*")
                yield "name", folder, Need.EXPECTED if is_build else Need.LISTED
        elif shape.key.endswith("fileset"):
            yield "basedir", base, Need.EXPECTED if _holder(event) in _SHIPPERS else Need.LISTED
        elif shape.key == "exec":
            yield from ((each, base, Need.OPTIONAL) for each in ("basedir", "workingdir"))
            # A program with no folder is looked for on the PATH.
            if "basedir" not in event.element.attributes and "/" in (known(event, "program") or "").replace("\\", "/"):
                yield "program", base, Need.LISTED
        elif shape.key == "Argument":
            yield "file", base, Need.OPTIONAL
        elif shape.key == "foreach" and known(event, "item") in ("Line", "File", "Folder"):
            yield "in", base, Need.REQUIRED
        elif shape.key == "style":
            yield "style", base, Need.REQUIRED

    def default_folder(self) -> str | None:
        return "."


CHECK = BuildCheck(lambda context: _NAntPaths(context).problems())
