"""Projects that belong to a solution, and the paths of their references."""

import pytest

from targetlens.features import navigation
from targetlens.features.completion import complete, signature
from targetlens.features.navigation import outline, overlays
from targetlens.features.navigation.hover import hover
from targetlens.workspace.request import request_for
from tests.lsp.test_solutions import SOLUTIONS
from tests.support.fixture import Fixture, completions, hover_text

APP = r"""<Project>
  <PropertyGroup>
    <SolutionDir Condition="'$(SolutionDir)' == '*Undefined*'">..\</SolutionDir>
    <Drop>$(Solution‸Dir)drop</Drop>
  </PropertyGroup>
  <Import Project="$(SolutionDir)shared.targets" />
  <Target Name="Build" DependsOnTargets="Shared"><Message Text="$(Drop)" /></Target>
</Project>"""
FILES = {
    "All.slnx": '<Solution><Project Path="App/App.csproj" /></Solution>',
    "App/App.csproj": APP,
    "Loose/Loose.csproj": '<Project><Target Name="Build" /></Project>',
    "shared.targets": '<Project><Target Name="Shared" /></Project>',
}
CHOSEN = {**FILES, "targetlens.toml": 'solution = "All.slnx"'}


def test_a_hover_says_what_each_solution_would_pass():
    text = hover_text({**FILES, "Loose/Other.slnx": '<Solution><Project Path="../App/App.csproj" /></Solution>'})
    assert "is not set" in text
    assert "In a build of ../All.slnx it is /project/." in text
    assert "In a build of ../Loose/Other.slnx it is /project/Loose/." in text


def test_a_solution_changes_no_diagnostic_until_it_is_chosen():
    alone = {name: text for name, text in FILES.items() if name != "All.slnx"}
    assert [each.message for each in Fixture(FILES).diagnostics()] == [
        each.message for each in Fixture(alone).diagnostics()
    ]


@pytest.mark.parametrize(("system", "folder"), [("linux", "/project/"), ("windows", "C:\\project\\")])
def test_a_project_is_read_and_run_with_the_chosen_solution(system, folder):
    fixture = Fixture(CHOSEN, system=system)
    text = hover(*fixture.at, is_markdown=False).text
    assert f"= {folder} (given in the solution All.slnx)" in text
    assert "In a build of" not in text
    assert fixture.diagnostics() == []
    project = fixture.project()
    assert [each.name for each in project.plan(["Build"]).steps] == ["Shared", "Build"]
    assert request_for(fixture.workspace, project, [], {}).properties["SolutionDir"] == folder
    assert fixture.project("Loose/Loose.csproj").evaluation.value("SolutionDir") is None


def test_the_users_own_value_wins():
    assert Fixture(CHOSEN, {"solutiondir": "/x/"}).project().evaluation.value("SolutionDir") == "/x/"


def test_a_project_that_is_taken_out_of_the_solution_loses_its_properties():
    fixture = Fixture(CHOSEN)
    solution = fixture.host.absolute("All.slnx")
    fixture.workspace.open(solution, fixture.texts[solution])
    assert fixture.workspace.analysis(fixture.path).project.is_complete
    start = fixture.texts[solution].index("App/")
    fixture.edit(solution, start, start + 3, "Gone")
    assert not fixture.workspace.analysis(fixture.path).project.is_complete


@pytest.mark.parametrize(
    ("value", "problem"), [('"Gone.sln"', "does not exist"), ('"App/App.csproj"', "must be"), ("3", "must be")]
)
def test_a_wrong_choice_is_reported(value, problem):
    fixture = Fixture({**FILES, "targetlens.toml": f"solution = {value}"})
    [found] = fixture.workspace.configuration("/project").problems
    assert problem in found


@pytest.mark.parametrize("name", SOLUTIONS)
def test_every_feature_answers_anywhere_in_a_solution(name):
    fixture = Fixture({name: "", **SOLUTIONS, "App/App.csproj": FILES["Loose/Loose.csproj"]})
    workspace, path, text = fixture.workspace, fixture.path, fixture.text()
    assert outline.outline(workspace, path) == overlays.tokens(workspace, path) == []
    assert overlays.step_hints(workspace, path, 0, len(text)) == []
    reached = set()
    for offset in range(len(text) + 1):
        for feature in (hover, complete, signature):
            feature(workspace, path, offset)
        reached.update(each.path for each in navigation.definition(workspace, path, offset))
    assert "/project/App/App.csproj" in reached


@pytest.mark.parametrize("system", ["linux", "windows"])
@pytest.mark.parametrize(
    "body",
    [
        "<ItemGroup>{}</ItemGroup>",
        "<Choose><When Condition='true'><ItemGroup>{}</ItemGroup></When></Choose>",
    ],
)
@pytest.mark.parametrize("start", ["..\\Loose\\", "../Loose/", "$(MSBuildThisFileDirectory)../Loose/"])
def test_the_path_of_a_reference_completes_and_jumps(system, body, start):
    line = f'<ProjectReference Include="{start}Lo‸ose.csproj" />'
    files = {**FILES, "App/App.csproj": f"<Project>{body.format(line)}</Project>"}
    assert completions(files, system=system) == ["Loose.csproj"]
    fixture = Fixture(files, system=system)
    assert [each.path for each in navigation.definition(*fixture.at)] == [fixture.host.absolute("Loose/Loose.csproj")]
