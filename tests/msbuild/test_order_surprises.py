"""Wildcards that are expanded too early, and hooks that run at another time than they seem to."""

import pytest

from tests.msbuild.miniature import project, sdk_project
from tests.support.fixture import Fixture, check_diagnostics, fixed

USE = '<Message Text="@(Found)"/>'


def listing(include, maker, use=USE, more=""):
    return project(
        f"""<PropertyGroup><Out>out</Out></PropertyGroup><ItemGroup><Found Include={include}/></ItemGroup>
        <Target Name="Use" DependsOnTargets="Make">{use}</Target>
        <UsingTask TaskName="Minify" AssemblyFile="m.dll"/><Target Name="Make"{maker}</Target>""",
        more,
    )


@pytest.mark.parametrize(
    ("pattern", "maker"),
    [
        ("$(Out)\\*.txt", '><Touch Files="$(Out)/a.txt" AlwaysCreate="true"/>'),
        ("out/*.zip", '><ZipDirectory SourceDirectory="." DestinationFile="out/a.zip"/>'),
        ("out/lib/*.dll", '><Unzip SourceFiles="a.zip" DestinationFolder="out"/>'),
        ("out/*.js", ' Inputs="a.ts" Outputs="out/a.js"><Exec Command="tsc"/>'),
        ("gen/*.cs", '><Exec Command="protoc --csharp_out=gen a.proto"/>'),
        ("out/*.css", '><Minify OutputFile="$(Out)/site.css"/>'),
        ("App/bin/Release/*.dll", '><Exec Command="dotnet build App"/>'),
        ("out/*.txt", '><PropertyGroup><F>out/a.txt</F></PropertyGroup><WriteLinesToFile File="$(F)"/>'),
        ("out/**", '><Copy SourceFiles="@(X)" DestinationFiles="@(X->\'out/%(Filename)\')"/>'),
    ],
)
def test_a_wildcard_misses_what_a_dependency_makes(pattern, maker):
    (found,) = check_diagnostics(listing(f'"«{pattern}»"', maker), "warning early-glob")
    assert "before 'Make'" in found.message


@pytest.mark.parametrize(
    ("include", "use"),
    [
        ('"out/*.md"', USE),
        ('"out/*.txt" Exclude="out/a.txt"', USE),
        ('"out/*.txt" Condition="false"', USE),
        ('"**/*"', USE),
        ('"out/*.txt"', '<Delete Files="@(Found)"/>'),
        ('"out/*.txt"', f'<ItemGroup><Found Include="out/a.txt"/></ItemGroup>{USE}'),
    ],
)
def test_a_wildcard_that_is_not_after_the_new_file(include, use):
    check_diagnostics(listing(include, '><WriteLinesToFile File="out/a.txt"/>', use))


def test_a_list_that_is_read_before_the_files_are_made():
    check_diagnostics(listing('"out/*.txt"', f'>{USE}<WriteLinesToFile File="out/a.txt"/>'))


def test_the_order_within_a_target_counts():
    maker = '></Target><Target Name="Called"><WriteLinesToFile File="out/a.txt" Condition="{}"/>'
    call = '<CallTarget Targets="Called"/>'
    check_diagnostics(listing('"«out/*.txt»"', maker.format("true"), call + USE), "warning early-glob")
    check_diagnostics(listing('"out/*.txt"', maker.format("true"), USE + call))
    check_diagnostics(listing('"out/*.txt"', maker.format("false"), call + USE))


def test_a_file_that_is_there_may_be_under_version_control():
    files = listing('"«out/*.txt»"', '><WriteLinesToFile File="out/a.txt"/>', more="-- out/a.txt\nx")
    check_diagnostics(files, "hint early-glob")


def test_a_path_from_the_environment_is_not_quoted():
    body = '<Target Name="A" Inputs="a" Outputs="$(SECRET)/a.txt"><Touch Files="b.txt"/></Target>'
    assert Fixture(project(body), environment={"SECRET": "hidden"}).diagnostics() == []


def test_a_hook_before_build_is_moved_to_the_start():
    fixture = fixed(sdk_project('<Target Name="Mine" BeforeTargets="Bu‸ild"/>'), "Change to 'BeforeBuild'")
    assert fixture.project().plan([]).steps[0].name == "Mine"


def test_a_hook_on_a_point_that_never_runs():
    check_diagnostics(sdk_project('<Target Name="Mine" AfterTargets="«AfterPublish»"/>'), "warning surprising-hook")
    check_diagnostics(sdk_project('<Target Name="Mine" AfterTargets="AfterPublish;Publish"/>'))
    check_diagnostics(sdk_project('<Target Name="Mine" AfterTargets="AfterBuild"/>'))


def test_a_hook_adds_sources_after_the_compiler():
    text = '<Target Name="Mine" {}><ItemGroup><Compile Include="a.cs"/></ItemGroup></Target>'
    for late in ('BeforeTargets="«Build»"', 'AfterTargets="«CoreCompile»"'):
        check_diagnostics(sdk_project(text.format(late)), "warning surprising-hook")
    check_diagnostics(sdk_project(text.format('BeforeTargets="CoreCompile"')))


def test_two_anchors_are_no_order():
    text = '<Target Name="Mine" BeforeTargets="{}" AfterTargets="{}"/>'
    check_diagnostics(sdk_project(text.format("Prepare", "«CoreCompile»")), "warning surprising-hook")
    check_diagnostics(sdk_project(text.format("CoreCompile", "Prepare")))
    check_diagnostics(sdk_project(text.format("Prepare", "Clean")))


@pytest.mark.parametrize("separator", [",", ", ", " ", "|"])
def test_anchors_need_semicolons(separator):
    text = f'<Target Name="Mine" AfterTargets="Bu‸ild{separator}Clean"/>'
    assert '"Build;Clean"' in fixed(sdk_project(text), "Change to").text()
