"""MSBuild: project files of .NET and Visual C++, and the `.props` and `.targets` files that they import."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from targetlens.dialects.msbuild.loading import solutions
from targetlens.model import Kind, Word
from targetlens.model.arrangement import Arrangement
from targetlens.model.checks import Rules
from targetlens.model.dialect import Consumer, Dialect, Members, Sources
from targetlens.model.project import Project
from targetlens.model.tool import Tool
from targetlens.settings import Reading
from targetlens.syntax import Document, XmlPolicy

_NAMESPACE = "://schemas.microsoft.com/developer/msbuild/2003"
_FRAGMENTS = (".props", ".targets", ".projitems", ".pubxml")
# Other tools name their files `.somethingproj` too, and some give them a `<Project>` root.
_CERTAIN_NAMES = (".csproj", ".vbproj", ".fsproj", ".vcxproj", ".proj", *_FRAGMENTS)
# No project imports these, which is worth a warning.
_MISNAMED = ("directory.build.prop", "directory.build.target", "directory.packages.prop")
_SIGNS = frozenset(
    ("propertygroup", "itemgroup", "itemdefinitiongroup", "import", "importgroup", "usingtask", "choose")
)
# By the end of the file's name, what follows `<Project`.
_SKELETONS = {
    "directory.packages.props": """>
\t<PropertyGroup>
\t\t<ManagePackageVersionsCentrally>true</ManagePackageVersionsCentrally>
\t</PropertyGroup>
\t<ItemGroup>
\t\t$0
\t</ItemGroup>""",
    ".props": ">\n\t<PropertyGroup>\n\t\t$0\n\t</PropertyGroup>",
    ".targets": '>\n\t<Target Name="${1:Announce}" AfterTargets="${2:Build}">\n\t\t$0\n\t</Target>',
    ".proj": '>\n\t<Target Name="${1:Build}">\n\t\t$0\n\t</Target>',
}


def _is_template(document: Document) -> bool:
    """Visual Studio fills in such a file when it makes a new project. Until then it is no build."""
    text = document.text if len(document.text) < 50_000 and document.path.lower().endswith("proj") else ""
    return any(mark in text for mark in ("$if$", "$safeprojectname$</", "$targetframeworkversion$</"))


class MSBuild(Dialect):
    name = "msbuild"
    title = "MSBuild"
    has_literal_names = True
    policy = XmlPolicy(
        obeys_declared_encoding=False,
        normalizes=False,
        reads_doctype=False,
        drops_blank_text=True,
        checks_character_references=False,
    )
    arrangement = Arrangement(
        place_properties=r"(?i)MSBuildAllProjects|_?Directory(Build(Props|Targets)|PackagesProps)(Path|BasePath|File)",
        remarks=("Label",),
        conditions=("Condition",),
        is_empty_unset=True,
    )

    def owns_namespace(self, document: Document) -> bool:
        root = document.root
        is_own = root is not None and root.local_name == "Project" and root.namespace.lower().endswith(_NAMESPACE)
        return is_own and not _is_template(document)

    def owns_name(self, file_name: str) -> bool:
        return file_name.endswith(("proj", ".msbuild", *_FRAGMENTS, *_MISNAMED))

    def likelihood(self, document: Document) -> int:
        root = document.root
        if root is None:
            return 0 if document.text.lstrip()[:1] in ("", "<") else -1
        if root.local_name != "Project" or _is_template(document):
            return -1
        if "Sdk" in root.attributes or document.path.lower().endswith(_CERTAIN_NAMES):
            return 3
        if root.namespace:
            return -1
        for child in root.children:
            if child.name.lower() in _SIGNS or (child.name in ("Target", "Sdk") and "Name" in child.attributes):
                return 3
        return -1 if root.children else 0

    def is_fragment(self, document: Document, file_name: str) -> bool:
        return file_name.endswith((*_FRAGMENTS, ".user", ".tasks", ".overridetasks", *_MISNAMED))

    def load(self, entry: Document, sources: Sources, reading: Reading) -> Project:
        from targetlens.dialects.msbuild.loading.switches import global_properties

        folder = reading.folder or sources.folder_of(entry.path)
        given = global_properties(sources, folder, reading)
        return self._project(entry, sources, reading._replace(properties=given, folder=folder))

    def _project(self, entry: Document, sources: Sources, reading: Reading) -> Project:
        from targetlens.dialects.msbuild.loading.evaluation import Evaluation
        from targetlens.dialects.msbuild.project import MSBuildProject

        return MSBuildProject(self, Evaluation(entry, sources, reading))

    def consumer_of(self, file: Document, sources: Sources, load: Callable[[str], Project | None]) -> Consumer | None:
        from targetlens.dialects.msbuild.loading.evaluation import Evaluation
        from targetlens.dialects.msbuild.loading.packing import consumer_of
        from targetlens.dialects.msbuild.project import MSBuildProject

        def evaluate(path: str) -> Evaluation | None:
            project = load(path)
            return project.evaluation if isinstance(project, MSBuildProject) else None

        return consumer_of(file, sources, evaluate)

    def definitions_in(self, switch: str) -> list[str] | None:
        name, colon, text = switch.partition(":")
        if not colon or name.lower() not in ("-p", "-property", "--property"):
            return None
        from targetlens.dialects.msbuild.expressions.escaping import unescape
        from targetlens.dialects.msbuild.loading.switches import split_list

        return [unescape(each) for each in split_list(text) or [""]]

    def skeletons(self, file_name: str) -> Sequence[Word]:
        found = (body for ending, body in _SKELETONS.items() if file_name.endswith(ending))
        return [Word(Kind.ELEMENT, "<Project>", "", "skeleton", f"<Project{each}\n</Project>\n") for each in found][:1]

    def rules(self) -> Rules:
        from targetlens.dialects.msbuild.rules import RULES

        return RULES

    def refusal(self, kind: Kind, name: str) -> str | None:
        from targetlens.dialects.msbuild.loading.naming import refusal

        return refusal(kind, name)

    def tool(self) -> Tool:
        from targetlens.dialects.msbuild.tool import MSBuildTool

        return MSBuildTool()


class Solutions(MSBuild):
    """The same tool on files that are told by their names alone, and are not read as XML."""

    policy = solutions.AS_TEXT

    def owns_name(self, file_name: str) -> bool:
        return file_name.endswith(solutions.EXTENSIONS)

    def _project(self, entry: Document, sources: Sources, reading: Reading) -> Project:
        from targetlens.dialects.msbuild.loading.solutions.evaluation import SolutionEvaluation
        from targetlens.dialects.msbuild.loading.solutions.reading import read_solution
        from targetlens.dialects.msbuild.project import SolutionProject

        return SolutionProject(
            self, SolutionEvaluation(read_solution(entry, sources), sources, reading, MSBuild.policy)
        )

    def members(self, file: Document, sources: Sources) -> Members:
        from targetlens.dialects.msbuild.loading.solutions.metaproject import path_properties
        from targetlens.dialects.msbuild.loading.solutions.reading import read_solution

        solution = read_solution(file, sources)
        return Members([*dict.fromkeys(each.path for each in solution.listed)], path_properties(solution))

    def rules(self) -> Rules:
        from targetlens.dialects.msbuild.rules import solution_members

        of_projects = super().rules()
        return of_projects._replace(checks=[*of_projects.checks, solution_members.CHECK])


DIALECT = MSBuild()
SOLUTIONS = Solutions()
