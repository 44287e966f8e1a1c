"""What MSBuild accepts in silence though it does not do what was meant, and the fixes that are offered."""

import pytest

from tests.msbuild.miniature import project, sdk_project, with_sdk
from tests.support.fixture import check_diagnostics, fixed

BODY = '<Message Text="x" />'
COMMON = '<Import Project="$(MSBuildToolsPath)/Common.targets" />'


def steps(fixture, *request):
    return [step.name for step in fixture.project().plan(request).steps]


def test_after_build_in_an_sdk_project_is_dead():
    (found,) = check_diagnostics(
        sdk_project(f'<Target Name="«AfterBuild»">{BODY}</Target>'), "warning overridden-target"
    )
    assert 'AfterTargets="Build"' in found.message
    assert "move it to Directory.Build.targets" in found.message
    assert found.related[0].span.path.endswith("Common.targets")


@pytest.mark.parametrize("name", ["Pack", "Publish", "AfterPublish"])
def test_directory_build_targets_is_not_offered_where_it_would_not_help(name):
    (found,) = check_diagnostics(sdk_project(f'<Target Name="«{name}»">{BODY}</Target>'), "warning overridden-target")
    assert "Directory.Build.targets" not in found.message


def test_directory_build_targets_can_lose_too():
    late = f"""-- Directory.Build.targets
        <Project><Target Name="AfterBuild">{BODY}</Target><Target Name="«Pack»">{BODY}</Target></Project>"""
    check_diagnostics(sdk_project("", late), "warning overridden-target")


@pytest.mark.parametrize(
    ("name", "request_", "place"),
    [("AfterBuild", "Build", -1), ("BeforeBuild", "Build", 0), ("AfterPublish", "Publish", -1)],
)
def test_the_fix_makes_the_target_run_when_it_was_meant_to(name, request_, place):
    corrected = fixed(sdk_project(f"<Target Name='{name}‸'>{BODY}</Target>"), "Turn into the hook")
    assert steps(corrected, request_)[place] == f"Custom{name}"
    assert "Targets='" in corrected.text()


def test_with_several_frameworks_the_hook_stays_in_the_inner_builds():
    body = f"""<PropertyGroup><TargetFrameworks>a;b</TargetFrameworks></PropertyGroup>
        <Target Name="AfterBuild‸">{BODY}</Target>"""
    assert 'AfterTargets="AfterBuild"' in fixed(sdk_project(body), "Turn into the hook").text()


def test_a_dead_target_with_a_hook_only_needs_a_name():
    corrected = fixed(sdk_project(f'<Target Name="AfterBuild‸" AfterTargets="Clean">{BODY}</Target>'), "Rename to")
    assert steps(corrected, "Clean") == ["Clean", "CustomAfterBuild"]


def test_after_build_is_known_to_be_dead_even_with_no_sdk():
    text = f'-- a.csproj\n<Project Sdk="«Microsoft.NET.Sdk»"><Target Name="«AfterBuild»">{BODY}</Target></Project>'
    check_diagnostics(text, "information unresolved-import", "warning overridden-target")


def test_a_classic_override_works_only_below_the_import():
    check_diagnostics(with_sdk(f'-- a.csproj\n<Project>{COMMON}<Target Name="AfterBuild">{BODY}</Target></Project>'))
    above = with_sdk(f'-- a.csproj\n<Project><Target Name="«AfterBuild»">{BODY}</Target>\n{COMMON}</Project>')
    assert "below the import in line 2" in check_diagnostics(above, "warning overridden-target")[0].message


def test_overriding_what_one_imports_is_deliberate():
    shared = f'-- shared.targets\n<Project><Target Name="A">{BODY}</Target></Project>'
    check_diagnostics(project('<Import Project="shared.targets" /><Target Name="A" />', shared))
    check_diagnostics(
        project(f'<Target Name="«A»">{BODY}</Target><Import Project="shared.targets" />', shared),
        "warning overridden-target",
    )


def test_empty_definitions():
    check_diagnostics(
        sdk_project("", '-- Directory.Build.props\n<Project><Target Name="Pack" Condition="true" /></Project>')
    )
    (found,) = check_diagnostics(sdk_project('<Target Name="«Clean»" />'), "warning overridden-target")
    assert found.message.endswith("To switch that one off, move this to Directory.Build.targets.")


def test_conditions_do_not_choose_between_definitions():
    body = '<Target Name="«A»" Condition="true" /><Target Name="a" Condition="false" />'
    check_diagnostics(project(body), "warning overridden-target")


def addition(name, marked=True):
    written = f"«{name}»" if marked else name
    return f'<PropertyGroup><{written}>$({name});Mine</{name}></PropertyGroup><Target Name="Mine" />'


def test_an_addition_that_the_sdk_throws_away():
    (found,) = check_diagnostics(sdk_project(addition("BuildDependsOn")), "warning overwritten-property")
    assert found.message.startswith("'Mine' is lost from 'BuildDependsOn': Common.targets sets it again later")
    assert found.message.endswith('Move this to Directory.Build.targets, or give the target AfterTargets="Build".')


def test_a_list_that_no_target_reads_is_not_fixed_by_moving():
    (found,) = check_diagnostics(sdk_project(addition("PublishDependsOn")), "warning overwritten-property")
    assert found.message.endswith('Give the target AfterTargets="Publish".')


def test_additions_that_stay():
    check_diagnostics(sdk_project(addition("PrepareDependsOn", marked=False)))
    check_diagnostics(
        sdk_project("", f"-- Directory.Build.targets\n<Project>{addition('BuildDependsOn', marked=False)}</Project>")
    )


@pytest.mark.parametrize(
    "assignments",
    [
        "<Steps>A</Steps></PropertyGroup><PropertyGroup><Steps>B</Steps>",
        "<Steps>$(Steps);A</Steps><Steps>$(Steps.Replace('A', 'B').Split(';'))</Steps>",
        "<Steps>$(Steps);A</Steps><Kept>$(Steps)</Kept><Steps>$(Kept);B</Steps>",
        "<Steps>$(Steps);A</Steps><Steps>A;B</Steps>",
    ],
)
def test_reassignments_that_lose_nothing_by_accident(assignments):
    targets = '<Target Name="All" DependsOnTargets="$(Steps)" /><Target Name="A" /><Target Name="B" />'
    check_diagnostics(project(f"<PropertyGroup>{assignments}</PropertyGroup>{targets}"))


EARLY = """
<Target Name="Find"><Exec Command="x"><Output TaskParameter="ExitCode" PropertyName="Found" /></Exec></Target>
<Target Name="Use" DependsOnTargets="Find" Condition="'$(«Found»)' == '0'" />
"""


@pytest.mark.parametrize("more", ["", '<Target Name="All" DependsOnTargets="Use;Find" />'])
def test_a_condition_that_is_read_before_its_property_is_set(more):
    (found,) = check_diagnostics(project(EARLY + more), "warning early-condition")
    assert 'DependsOnTargets="Find;Use"' in found.message


@pytest.mark.parametrize(
    "more",
    [
        '<Target Name="All" DependsOnTargets="Find;Use" />',
        '<Target Name="All" DependsOnTargets="Early;Late" /><Target Name="Early" DependsOnTargets="Find" />'
        '<Target Name="Late"><CallTarget Targets="Use" /></Target>',
        '<Target Name="Other"><PropertyGroup><Found>0</Found></PropertyGroup></Target>',
        "<PropertyGroup><Found Condition=\"'$(X)' != ''\">0</Found></PropertyGroup>",
    ],
)
def test_a_condition_whose_property_may_be_set_in_time(more):
    check_diagnostics(project(EARLY.replace("«", "").replace("»", "") + more))


def test_a_misspelled_task():
    check_diagnostics(project('<Target Name="A"><«Mesage» Text="x" /></Target>'), "warning unknown-task")
    corrected = fixed(project('<Target Name="A"><Me‸sage Text="x"></Mesage></Target>'), "Change to 'Message'")
    assert '<Message Text="x"></Message>' in corrected.text()


def test_tasks_that_are_not_typos():
    declared = '<UsingTask TaskName="My.Tasks.Massage" AssemblyFile="x.dll" />'
    check_diagnostics(project(f'{declared}<Target Name="A"><Massage /><message /><VCMessage /></Target>'))


@pytest.mark.parametrize(
    ("body", "severity"),
    [
        ("<Target Name=\"A\" Condition=\"«'$(X)' = 'a'»\" />", "error"),
        ("<Target Name=\"A\" Condition=\"«'%(I.M)' == ''»\" />", "error"),
        ('<Target Name="A"><Message Text="«$(X.Trim() + 1)»" /></Target>', "error"),
        ('<Target Name="A"><Message Text="«$([MSBuild]::Divide(1, 0))»" /></Target>', "error"),
        ('<Target Name="A"><Message Condition="«Exist(\'a\')»" /></Target>', "error"),
        ('<Target Name="A" Condition="false"><Message Condition="«a b»" /></Target>', "warning"),
        ('<Target Name="A"><PropertyGroup Condition="false"><P>«$(A$(B))»</P></PropertyGroup></Target>', "warning"),
        ('<PropertyGroup Condition="false"><P Condition="«a = b»" /></PropertyGroup>', "warning"),
        (
            '<PropertyGroup><S>abc</S></PropertyGroup><Target Name="A"><Message Text="«$(S.Substring(9))»" /></Target>',
            "error",
        ),
    ],
)
def test_broken_expressions_that_the_load_does_not_meet(body, severity):
    check_diagnostics(project(body), f"{severity} invalid-expression")


@pytest.mark.parametrize(
    "inside",
    [
        '<Message Text="$([MSBuild]::Add($(Passed), 1))" Condition="$(AlsoPassed)" />',
        '<Message Text="$(%(I.Name)) $(Pkg%(I.Id).Trim())" />',
        "<Message Text=\"$([System.IO.File]::ReadAllText('made-earlier'))\" />",
        '<Message Text="$(S.Substring(9))" Condition="$(S.Length) > 9" />',
        '<PropertyGroup><S>a much longer text</S></PropertyGroup><Message Text="$(S.Substring(9))" />',
    ],
)
def test_expressions_that_work_in_a_real_build(inside):
    check_diagnostics(project(f'<PropertyGroup><S>abc</S></PropertyGroup><Target Name="A">{inside}</Target>'))


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        ('Inputs="«a»">', "error invalid-attribute"),
        ("Inputs=\"«a»\" Condition=\"'$(X)' != ''\">", "warning invalid-attribute"),
        ('><Exec Command="x" ContinueOnError="«sometimes»" />', "error invalid-attribute"),
        ('Returns="a" KeepDuplicateOutputs="«maybe»">', "error invalid-expression"),
        ('><ItemGroup><B Include="«a;out/@(A)»" /><B Include="$(More)@(A)" /></ItemGroup>', "error invalid-expression"),
    ],
)
def test_attributes_that_load_but_fail_when_used(target, expected):
    check_diagnostics(project(f'<Target Name="A" {target}</Target>'), expected)


def test_a_switched_off_stand_in_of_a_shared_file_is_there_to_be_replaced():
    shared = """-- Directory.Build.props
        <Project><Target Name="Pack" DependsOnTargets="Build" Condition="false" /></Project>"""
    check_diagnostics(sdk_project("", shared))


@pytest.mark.parametrize(("framework", "severity"), [("net9.0", "error"), ("$(FromBootstrap)", "information")])
def test_a_framework_that_is_still_open_may_bring_the_missing_target(framework, severity):
    body = f"""<PropertyGroup><TargetFramework>{framework}</TargetFramework></PropertyGroup>
        <Target Name="Native" DependsOnTargets="«PrepareDevice»" />"""
    check_diagnostics(sdk_project(body), f"{severity} missing-target")
