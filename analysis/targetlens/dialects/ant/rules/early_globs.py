"""A list of files that is put in a property before the build has made them. The property never changes afterwards."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from targetlens.dialects.ant.project import AntProject
from targetlens.model import Code, Diagnostic, Related, Severity
from targetlens.model.checks import BuildCheck
from targetlens.model.trace import ElementReached, Event, PropertyRead, PropertySet, Trace
from targetlens.rules.context import Context
from targetlens.rules.paths.tasks import known
from targetlens.simulation.path_patterns import PathMatcher
from targetlens.simulation.state import State

_LISTERS = ("pathconvert", "manifestclasspath", "resourcecount", "length")
_MAY_LIST = re.compile(
    r"<(?:pathconvert|manifestclasspath|resourcecount|length|property\s[^<>]*refid)|toString:"
).search
_TO_STRING = re.compile(r"\$\{toString:([^}]+)\}")
_NAMES_A_FILE = ("destfile", "tofile", "jarfile", "zipfile", "warfile", "earfile", "tarfile", "signedjar", "output")
_WRITES_ITS_FILE = ("echo", "touch", "echoxml", "manifest", "propertyfile")


class _Fileset(NamedTuple):
    folder: str
    includes: PathMatcher
    excludes: PathMatcher


class FilesOfBuild:
    """The elements that one trace reached, with what is nested in each."""

    def __init__(self, project: AntProject, trace: Trace) -> None:
        self.host = project.sources
        self.reached = [each for each in trace.of(ElementReached) if each.status != "skip"]
        self._state = State.of(trace)
        self._nested: dict[Event | None, list[ElementReached]] = {}
        self._ids: dict[str, list[ElementReached]] = {}
        for each in self.reached:
            self._nested.setdefault(each.parent, []).append(each)
            if name := known(each, "id"):
                self._ids.setdefault(name, []).append(each)

    def path(self, event: ElementReached, attribute: str) -> str | None:
        name = known(event, attribute)
        base = self._state.value("basedir", event.scope, event.index) if name else None
        if not name or not base or base.unknown or "${" in name:
            return None
        return self.host.absolute(name.replace("\\", "/"), base.text)

    def _within(self, start: ElementReached, before: int) -> list[ElementReached]:
        """Nested elements, and those that they refer to."""
        found, pending = {start: None}, [start]
        while pending:
            event = pending.pop()
            printed = _TO_STRING.search(event.element.get("value") or "")
            name = known(event, "refid") or known(event, "pathref") or (printed[1] if printed else "")
            named = self._ids.get(name, ())
            for each in (*self._nested.get(event, ()), *[each for each in named if each.index < before][-1:]):
                if each not in found:
                    found[each] = None
                    pending.append(each)
        return list(found)

    def filesets(self, lister: ElementReached) -> Iterator[_Fileset]:
        for fileset in (each for each in self._within(lister, lister.index) if _tag(each) == "fileset"):
            parts = self._within(fileset, lister.index)
            includes, excludes = _patterns(parts, "include"), _patterns(parts, "exclude")
            has_selectors = any(_tag(each) not in ("fileset", "patternset", "include", "exclude") for each in parts)
            if (folder := self.path(fileset, "dir")) and not has_selectors and None not in (*includes, *excludes):
                yield _Fileset(
                    folder, PathMatcher([*filter(None, includes)] or ["**"]), PathMatcher([*filter(None, excludes)])
                )

    def written(self, task: ElementReached) -> Iterator[tuple[str, bool]]:
        """Paths, each with whether it is a folder that gets files whose names are not known."""
        tag = _tag(task)
        names = (*_NAMES_A_FILE, *(("file",) if tag in _WRITES_ITS_FILE else ("dest",) if tag == "get" else ()))
        yield from ((path, False) for each in names if (path := self.path(task, each)))
        folder = self.path(task, "todir") or self.path(task, "destdir")
        if tag.startswith("un"):
            folder = self.path(task, "dest")
        if folder and (source := self.path(task, "file")):
            yield self.host.absolute(self.host.name_of(source), folder), False
        elif folder:
            yield folder, True

    @cached_property
    def writers(self) -> dict[str, ElementReached]:
        """By path, the last task that writes it."""
        return {path: task for task in self.reached if task.is_task for path, _ in self.written(task)}

    def would_find(self, fileset: _Fileset, path: str, is_folder: bool) -> bool:
        if is_folder and self.host.contains(path, fileset.folder):
            return not self.host.is_folder(fileset.folder)
        if not self.host.contains(fileset.folder, path):
            return False
        includes, excludes = fileset.includes.start, fileset.excludes.start
        for name in path[len(fileset.folder) :].strip(self.host.paths.sep).split(self.host.paths.sep):
            includes, excludes = fileset.includes.advance(includes, name), fileset.excludes.advance(excludes, name)
        if is_folder:
            # Only a pattern that leads into this very folder is known to be after its files.
            is_aimed = PathMatcher.goes_on(includes - fileset.includes.start)
            return is_aimed and not PathMatcher.takes_all(excludes) and not self.host.is_folder(path)
        return PathMatcher.accepts(includes) and not PathMatcher.accepts(excludes)


def _tag(event: ElementReached) -> str:
    return event.element.local_name.lower()


def _patterns(parts: Sequence[ElementReached], kind: str) -> list[str | None]:
    """`None` stands for one that is not known."""
    found: list[str | None] = []
    for part in parts:
        for name, value in part.parameters.items():
            if name.lower() == f"{kind}s" or (name.lower() == "name" and _tag(part) == kind):
                found += [None] if value.unknown else value.text.replace(",", " ").split()
            elif name.lower() in (f"{kind}sfile", "if", "unless"):
                found.append(None)
    return found


def _find(context: Context[AntProject]) -> Iterator[Diagnostic]:
    texts = [each.text for each in context.project.documents]
    if not any("fileset" in text for text in texts) or not any(_MAY_LIST(text) for text in texts):
        return
    for _, trace in context.traces():
        listings = [
            (each, each.parent)
            for each in trace.of(PropertySet)
            if each.effect == "set" and isinstance(each.parent, ElementReached) and _lists(each.parent)
        ]
        if listings:
            build, reads = FilesOfBuild(context.project, trace), trace.of(PropertyRead)
            for assignment, lister in listings:
                own = (each for each in reads if each.name == assignment.name and each.scope is assignment.scope)
                if reader := next((each for each in own if each.index > assignment.index), None):
                    yield from _problem(build, lister, assignment.name, reader)


def _lists(task: ElementReached) -> bool:
    if _tag(task) == "property":
        return "refid" in task.element.attributes or bool(_TO_STRING.search(task.element.get("value") or ""))
    return _tag(task) in _LISTERS


def _problem(build: FilesOfBuild, lister: ElementReached, name: str, reader: PropertyRead) -> Iterator[Diagnostic]:
    """`reader` is the first. A list that is read before the files are made is meant to hold the old ones."""
    filesets = list(build.filesets(lister))
    reading = {reader.parent, *reader.ancestors()}
    between = (each for each in build.reached if lister.index < each.index < reader.index and each not in reading)
    if any(isinstance(each, ElementReached) and _tag(each) == "delete" for each in reading):
        return
    for task in (each for each in between if each.is_task) if filesets else ():
        for path, is_folder in build.written(task):
            if any(build.would_find(each, path, is_folder) for each in filesets):
                message = (
                    f"This lists the files before <{task.element.name}> makes them, and a property never changes. In a "
                    f"clean build, '{name}' is read without them. Move this after the task that makes the files."
                )
                related = [
                    Related(task.element.name_span, "The files are made here"),
                    Related(reader.span, "The list is read here"),
                ]
                # A file that is there already may be under version control, and then every build finds it.
                severity = Severity.HINT if build.host.is_file(path) else Severity.WARNING
                yield Diagnostic(lister.element.name_span, severity, Code.EARLY_GLOB, message, related)
                return


CHECK = BuildCheck(_find)
