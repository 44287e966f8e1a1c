"""Files and folders that tasks read, and that are not there."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.ant.data import structure
from targetlens.dialects.ant.expressions.values import TRUE_WORDS
from targetlens.dialects.ant.loading.macros import Macro
from targetlens.dialects.ant.project import AntProject
from targetlens.model.checks import BuildCheck
from targetlens.model.trace import ElementReached
from targetlens.rules.paths.tasks import TaskPaths, known, tag_of
from targetlens.rules.paths.verdicts import Need
from targetlens.syntax import Element
from targetlens.vocabulary import Shape

_ARCHIVES = ("zip", "jar", "war", "ear", "tar")
_CLASS_PATH = ("classpath", "location", "path")


def _holder(event: ElementReached) -> str:
    return tag_of(event.parent) if isinstance(event.parent, ElementReached) else ""


class _AntPaths(TaskPaths):
    base_property = "basedir"
    set_folders = ("srcdir", "dir", "basedir")

    def find_shape(self, element: Element, parent: Shape | None) -> Shape | None:
        own = structure.of_task(element.name)
        return (structure.nested(parent, element.name) or own) if parent else own

    def more_inputs(self, event: ElementReached, shape: Shape, base: str) -> Iterator[tuple[str, str, Need]]:
        tag, given = tag_of(event), {name.lower() for name in event.element.attributes}
        if tag == "ant":
            folder = known(event, "dir") if "dir" in given else "."
            if folder and self.host.is_folder(start := self.host.absolute(folder.replace("\\", "/"), base)):
                yield "antfile", start, Need.REQUIRED
        elif tag in ("property", "xmlproperty"):
            yield "file", base, Need.DISPENSABLE
        elif tag == "available" and "filepath" not in given:
            yield "file", base, Need.OPTIONAL
        elif tag == "import" and known(event, "optional") in TRUE_WORDS:
            yield "file", self.host.folder_of(event.span.path), Need.OPTIONAL
        elif tag == "file" and "basedir" not in given:
            yield "file", base, Need.REQUIRED if _holder(event) in ("copy", "move") else Need.LISTED
        elif tag == "arg":
            yield "file", base, Need.OPTIONAL
            has_own_folder = event.element.parent is None or "dir" in event.element.parent.attributes
            if not has_own_folder and "/" in (known(event, "value") or ""):
                yield "value", base, Need.OPTIONAL
        elif tag == "xslt":
            # Ant also looks for it in the task's own folder.
            yield "style", base, Need.LISTED if "basedir" in given else Need.REQUIRED
        elif tag in ("exec", "chmod"):
            # A program with no folder is looked for on the PATH.
            is_here = tag == "chmod" or ("dir" not in given and "/" in (known(event, "executable") or ""))
            yield from ((each, base, Need.LISTED) for each in ("executable", "file") if is_here)
            yield "dir", base, Need.LISTED
        elif tag in ("signjar", "verifyjar"):
            yield "keystore", base, Need.LISTED
            yield "jar", base, Need.REQUIRED
        elif tag in ("replaceregexp", "length"):
            yield "file", base, Need.LISTED
        elif tag == "filelist":
            if folder := self.folder_of_set(event, base):
                yield "files", folder, Need.EXPECTED if _holder(event) in ("copy", "concat") else Need.LISTED
        elif tag == "subant":
            yield "buildpath", base, Need.REQUIRED
        elif tag in ("include", "exclude") and not event.is_task:
            if folder := self.folder_of_set(event.parent, base):
                yield "name", folder, Need.LISTED
        elif tag == "pathelement" or shape.key == "path":
            is_source = any(each.name == "src" for each in (event.element, *event.element.ancestors()))
            yield from ((each, base, Need.REQUIRED if is_source else Need.LISTED) for each in _CLASS_PATH)
        else:
            yield from ((each, base, Need.LISTED) for each in ("classpath", "sourcepath"))
            if base != self.host.folder_of(self.context.project.entry.path):
                # It is a part of a larger build, which makes the folders for output.
                yield "destdir", base, Need.OPTIONAL
            if tag.endswith("fileset"):
                # A file set is the usual way to copy a file only if it is there.
                yield "file", base, Need.EXPECTED if _holder(event) in _ARCHIVES else Need.LISTED
            if folder := self.folder_of_set(event, base):
                yield "includes", folder, Need.LISTED
                yield "excludes", folder, Need.DISPENSABLE

    def is_macro(self, task: Element) -> bool:
        project = self.context.project
        return isinstance(project, AntProject) and isinstance(project.catalog.defined.get(task.name), Macro)

    def completed(self, event: ElementReached, attribute: str, text: str) -> str:
        is_default_file = not any(name.lower() == "antfile" for name in event.element.attributes)
        if (tag_of(event), attribute) == ("ant", "dir") and is_default_file:
            return f"{text}/build.xml"
        return super().completed(event, attribute, text)


CHECK = BuildCheck(lambda context: _AntPaths(context).problems())
