"""The XML of the project that MSBuild makes of a solution, and of the wrappers that put dependencies first."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from targetlens.dialects.msbuild.expressions.escaping import escape
from targetlens.dialects.msbuild.loading.generated import Part, generate
from targetlens.dialects.msbuild.loading.solutions import CONTENTS, METAPROJECT
from targetlens.dialects.msbuild.loading.solutions.solution import STANDARD_TARGETS, Configuration, Member, Solution
from targetlens.limits import LimitError
from targetlens.model.dialect import Sources
from targetlens.syntax import Document, XmlPolicy

_INITIAL_TARGETS = ("ValidateSolutionConfiguration", "ValidateToolsVersions", "ValidateProjects")
_PASSED_ON = "BuildingSolutionFile=true;" + ";".join(
    f"{name}=$({name})"
    for name in (CONTENTS, "SolutionDir", "SolutionExt", "SolutionFileName", "SolutionName", "SolutionPath")
)
_XML_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\n": "&#10;"})
_NOT_IN_XML = re.compile("[\0-\x1f\ud800-\udfff\ufffe\uffff]")


def _xml(text: str) -> str:
    return _NOT_IN_XML.sub("_", text.translate(_XML_ESCAPES))


def _literal(text: str) -> str:
    return _xml(escape(text))


def solution_properties(solution: Solution, chosen: Configuration) -> dict[str, str]:
    """What a solution tells its projects about itself, not escaped."""
    return {**path_properties(solution), CONTENTS: _contents(solution, chosen) if solution.has(chosen) else ""}


def path_properties(solution: Solution) -> dict[str, str]:
    """Those that are the same in every configuration."""
    host, path = solution.host, solution.document.path
    name, extension = host.paths.splitext(host.name_of(path))
    return {
        "SolutionDir": host.folder_of(path).rstrip(host.paths.sep) + host.paths.sep,
        "SolutionExt": extension,
        "SolutionFileName": name + extension,
        "SolutionName": name,
        "SolutionPath": path,
    }


def _contents(solution: Solution, chosen: Configuration) -> str:
    """From this, a project learns the configurations of its references."""
    lines = ["<SolutionConfiguration>"]
    built = {each: each.guid for each in solution.built_in(chosen) if each.is_known_type}
    for member in solution.members:
        if assigned := member.assignments.get(chosen.key):
            needed = (built[each.member] for each in member.dependencies if each.member in built)
            dependencies = "".join(f'<ProjectDependency Project="{_xml(guid)}" />' for guid in needed)
            lines.append(
                f'  <ProjectConfiguration Project="{_xml(member.guid)}" AbsolutePath="{_xml(member.path)}" '
                f'BuildProjectInSolution="{assigned.is_built}">{_xml(str(assigned.configuration))}{dependencies}'
                "</ProjectConfiguration>"
            )
    return "\n".join((*lines, "</SolutionConfiguration>"))


class Metaproject:
    """For one configuration of the solution. `others` are requested names that it passes on to its projects."""

    def __init__(
        self,
        solution: Solution,
        sources: Sources,
        policy: XmlPolicy,
        chosen: Configuration,
        others: Sequence[str],
        has_sdk: bool,
    ) -> None:
        self.solution = solution
        self.chosen = chosen
        self.built = solution.built_in(chosen)
        self._sources = sources
        self._policy = policy
        self._has_sdk = has_sdk
        # An SDK adds no more to a solution than its restore, so the lack of one need not put the rest in doubt.
        self._others = others if has_sdk or "Restore" in others else [*others, "Restore"]
        self._top = solution.entry.span(0, 0)
        self._is_project = {each: each.is_known_type or self._has_project_root(each) for each in self.built}
        attributes = f'DefaultTargets="Build" InitialTargets="{";".join(_INITIAL_TARGETS)}"'
        self.document = generate(solution.document.path + METAPROJECT, attributes, self._parts(), self._top, policy)

    def wrappers(self) -> Iterator[Document]:
        """A project that has dependencies, or that MSBuild cannot build, is asked through one of these."""
        for member in filter(self._is_wrapped, self.built):
            parts = [
                (self._item(each), span) for each, span in member.dependencies if each and each in self._is_project
            ]
            for name in (*STANDARD_TARGETS, *self._others):
                own = self._call(name, _literal(member.path), self._settings(member)) * self._is_project[member]
                parts.append((_target(name, self._call_all(name) + own), member.path_span))
            yield generate(member.path + METAPROJECT, 'DefaultTargets="Build"', parts, member.path_span, self._policy)

    def _has_project_root(self, member: Member) -> bool:
        try:
            document = self._sources.document(member.path, self._policy)
        except (OSError, LimitError):
            return False
        root = document.root
        if root is None or root.local_name != "Project" or document.problems:
            return False
        if root.namespace:
            return root.namespace.lower().endswith("/developer/msbuild/2003")
        # Reporting Services has a format of its own with such a root.
        return root.get("ToolsVersion") != "2.0" and not {"xmlns:xsd", "xmlns:xsi"} <= root.attributes.keys()

    def _is_wrapped(self, member: Member) -> bool:
        return not self._is_project[member] or any(each.member in self._is_project for each in member.dependencies)

    def _parts(self) -> Iterator[Part]:
        """What comes before the imports can be replaced by them, and what comes after replaces theirs."""
        top = self._top
        for member in self.built:
            place = self.solution.kept.get(member, member.name_span)
            for name in (*STANDARD_TARGETS, *self._others):
                own = member.target_name if name == "Build" else f"{member.target_name}:{name}"
                yield _target(own, self._call(name, self._path(member), self._settings_to_ask(member))), place
        yield from ((_target(name, self._call_all(name)), top) for name in self._others)
        yield from ((text, top) for text in self._properties_and_imports())
        yield from ((self._item(member), member.path_span) for member in self.built)
        yield _target(_INITIAL_TARGETS[0], "" if self.solution.has(self.chosen) else self._refusal()), top
        yield from ((_target(name, ""), top) for name in (*_INITIAL_TARGETS[1:], "GetSolutionConfigurationContents"))
        yield from ((_target(name, self._call_all(name)), top) for name in STANDARD_TARGETS)

    def _properties_and_imports(self) -> Iterator[str]:
        solution, default = self.solution, self.solution.default_configuration
        yield from [_extension_import("ImportBefore")] * self._has_sdk
        yield from _directory_import("Props")
        yield self._local_import("before")
        defaults = {"Configuration": default.name, "Platform": default.platform}
        own = solution_properties(solution, self.chosen)
        if solution.filter:
            own["SolutionFilterName"] = solution.host.paths.splitext(solution.host.name_of(solution.filter.path))[0]
        yield (
            "<PropertyGroup>"
            + "".join(
                f"""<{key} Condition="'$({key})' == ''">{_literal(each)}</{key}>""" for key, each in defaults.items()
            )
            + "".join(f"<{key}>{_literal(each)}</{key}>" for key, each in own.items())
            + "</PropertyGroup>"
        )
        yield from [_extension_import("ImportAfter")] * self._has_sdk
        yield from _directory_import("Targets")
        yield self._local_import("after")

    def _local_import(self, moment: str) -> str:
        host, path = self.solution.host, self.solution.document.path
        name = f"{moment}.{host.name_of(path).removesuffix('x')}.targets"
        file = _literal(host.paths.join(host.folder_of(path), name))
        return f"""<Import Project="{file}" Condition="Exists('{file}')"/>"""

    def _refusal(self) -> str:
        known = _literal(", ".join(f"'{each}'" for each in self.solution.configurations) or "none")
        text = f"The solution has no configuration '$(Configuration)|$(Platform)'. It has {known}."
        return f"""<Error Condition="'$(SkipInvalidConfigurations)' != 'true'" Text="{text}"/>"""

    def _path(self, member: Member) -> str:
        return _literal(member.path + METAPROJECT * self._is_wrapped(member))

    def _settings(self, member: Member) -> str:
        return _as_properties(member.assignments[self.chosen.key].configuration)

    def _settings_to_ask(self, member: Member) -> str:
        return _as_properties(self.chosen) if self._is_wrapped(member) else self._settings(member)

    def _item(self, member: Member) -> str:
        name, platform = map(_literal, member.assignments[self.chosen.key].configuration)
        return (
            f'<ItemGroup><ProjectReference Include="{self._path(member)}" Configuration="{name}" '
            f'Platform="{platform}" AdditionalProperties="{self._settings_to_ask(member)}"/></ItemGroup>'
        )

    def _call_all(self, name: str) -> str:
        return self._call(name, "@(ProjectReference->Reverse())" if name == "Clean" else "@(ProjectReference)", "")

    @staticmethod
    def _call(name: str, projects: str, settings: str) -> str:
        targets = "" if name == "Build" else _literal(name)
        return f'<MSBuild Projects="{projects}" Targets="{targets}" Properties="{settings};{_PASSED_ON}"/>'


def _as_properties(configuration: Configuration) -> str:
    return f"Configuration={_literal(configuration.name)};Platform={_literal(configuration.platform)}"


def _target(name: str, body: str) -> str:
    return f'<Target Name="{_literal(name)}">{body}</Target>'


def _extension_import(moment: str) -> str:
    folder = rf"$(MSBuildExtensionsPath)\$(MSBuildToolsVersion)\SolutionFile\{moment}"
    condition = f"'$(ImportByWildcardBeforeSolution)' != 'false' and Exists('{folder}')"
    return rf'<Import Project="{folder}\*" Condition="{condition}"/>'


def _directory_import(kind: str) -> tuple[str, str]:
    path, is_wanted = f"DirectorySolution{kind}Path", f"'$(ImportDirectorySolution{kind})' != 'false'"
    nearest = f"$([MSBuild]::GetPathOfFileAbove('Directory.Solution.{kind.lower()}', '$(MSBuildProjectDirectory)'))"
    return (
        f"""<PropertyGroup Condition="{is_wanted} and '$({path})' == ''"><{path}>{nearest}</{path}></PropertyGroup>""",
        f"""<Import Project="$({path})" Condition="{is_wanted} and Exists('$({path})')"/>""",
    )
