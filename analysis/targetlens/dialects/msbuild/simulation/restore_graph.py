"""The projects that a restore would record for a project, worked out from the projects themselves."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from targetlens.dialects.msbuild.expressions.escaping import escape, unescape
from targetlens.dialects.msbuild.expressions.functions.values import NotModelled
from targetlens.dialects.msbuild.expressions.holes import NOT_READ, first_hole, hole
from targetlens.dialects.msbuild.loading.evaluation import Evaluation
from targetlens.dialects.msbuild.loading.solutions import CONTENTS
from targetlens.dialects.msbuild.loading.solutions.assignments import assignments_in
from targetlens.dialects.msbuild.simulation.build import Build
from targetlens.dialects.msbuild.simulation.nearest_framework import framework_of_project, nearest_to
from targetlens.syntax import Element

_NOT_PASSED_ON = ("targetframework", "runtimeidentifier", "selfcontained")
UNKNOWN_FRAMEWORK = hole("a framework whose compatibility is not known")


class _Edge(NamedTuple):
    path: str
    is_private: bool
    # Whether the referring project's own users compile against it.
    passes_assembly: bool


class Restored(NamedTuple):
    """`name` is the one that NuGet sorts by."""

    name: str
    path: str
    is_direct: bool
    is_compiled_against: bool


class RestoreGraph:
    """`doubt` is a hole if there may be more than `projects` found."""

    def __init__(self, build: Build, root: Evaluation, caller: Element) -> None:
        self.doubt = ""
        self._build = build
        self._root = root
        self._caller = caller
        self._given = {key: each for key, each in root.reading.properties.items() if key.lower() not in _NOT_PASSED_ON}
        self._solution = assignments_in(root.properties.get(CONTENTS.lower(), ""))

    def projects(self) -> list[Restored]:
        """For each framework of the root. Raises `BuildError` at a limit."""
        key, found = self._root.sources.key, {}
        for root in self._inner_builds(self._root).values():
            direct = {key(each.path): each.path for each in self._edges(root)}
            pending = deque((path, True) for path in direct.values())
            seen = {(each, True) for each in (*direct, key(root.entry.path))}
            while pending:
                path, is_compiled_against = pending.popleft()
                if (project := self._nearest_build(path, root)) is None:
                    continue
                if is_compiled_against or key(path) not in found:
                    name = project.properties.get("packageid") or project.properties.get("assemblyname") or path
                    found[key(path)] = Restored(name.upper(), path, key(path) in direct, is_compiled_against)
                for edge in self._edges(project):
                    flows = is_compiled_against and edge.passes_assembly
                    if not edge.is_private and seen.isdisjoint({(key(edge.path), True), (key(edge.path), flows)}):
                        seen.add((key(edge.path), flows))
                        pending.append((edge.path, flows))
        return sorted(found.values())

    def _edges(self, project: Evaluation) -> Iterator[_Edge]:
        disk = project.disk
        self.doubt = self.doubt or ("" if project.is_complete else NOT_READ)
        for item in project.items.items("projectreference"):
            output, private, excluded, included = (
                item.value(key, disk).lower()
                for key in ("referenceoutputassembly", "privateassets", "excludeassets", "includeassets")
            )
            if doubt := item.doubt or first_hole(item.name + output + private + excluded + included):
                self.doubt = self.doubt or doubt
            elif output.strip() in ("", "true"):
                passes = not _has_compile(f"{private};{excluded}") and (not included or _has_compile(included))
                yield _Edge(disk.full_path(unescape(item.name)), "all" in _assets(private), passes)

    def _nearest_build(self, path: str, root: Evaluation) -> Evaluation | None:
        """NuGet chooses by the framework of the root, however deep the project lies."""
        if (outer := self._load(path, self._properties_for(path))) is None:
            return None
        builds = self._inner_builds(outer)
        if not outer.frameworks:
            return outer
        try:
            offered = {name: framework_of_project(each) for name, each in builds.items()}
            return builds.get(nearest_to(root, offered) or "")
        except NotModelled:
            self.doubt = self.doubt or UNKNOWN_FRAMEWORK
            return None

    def _properties_for(self, path: str) -> Mapping[str, str]:
        """Those that the build will give it, so that it is loaded only once."""
        if not self._solution:
            return self._given
        given = {key: each for key, each in self._given.items() if key.lower() not in ("configuration", "platform")}
        if assigned := self._solution.get(path.lower()):
            given |= {"Configuration": escape(assigned.configuration), "Platform": escape(assigned.platform)}
        return given

    def _inner_builds(self, outer: Evaluation) -> dict[str, Evaluation]:
        path, given = outer.entry.path, outer.reading.properties
        builds = {name: self._load(path, {**given, "TargetFramework": name}) for name in outer.frameworks}
        return {name: each for name, each in builds.items() if each} or {"": outer}

    def _load(self, path: str, properties: Mapping[str, str]) -> Evaluation | None:
        if not self._build.trace.follows_projects:
            self.doubt = hole("other projects, which are not followed")
            return None
        try:
            return self._build.evaluation(path, properties, self._caller)
        except OSError:
            return None


def _assets(text: str) -> list[str]:
    return [each.strip() for each in text.split(";") if each.strip()]


def _has_compile(assets: str) -> bool:
    return not {"all", "compile"}.isdisjoint(_assets(assets))
