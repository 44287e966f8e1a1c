"""Missing targets, cycles, dangling hooks and unreachable targets: where they sit, and how severe they are."""

import pytest

from targetlens import limits
from tests.msbuild.miniature import project, sdk_project, with_sdk
from tests.support.fixture import Fixture, check_diagnostics, fixed

FRAMEWORKS = "<PropertyGroup><TargetFrameworks>net8.0;net9.0</TargetFrameworks></PropertyGroup>"


@pytest.mark.parametrize(
    "body",
    [
        '<Target Name="A" DependsOnTargets="b; «Gone» " /><Target Name="B" />',
        "<PropertyGroup><Steps>\n«Gone»;<!-- note -->\n</Steps></PropertyGroup>"
        '<Target Name="A" DependsOnTargets="$(Steps)" />',
        '<Target Name="A" Condition="\'$(Skip)\' != \'true\'" DependsOnTargets="«Gone»" />',
        '<Target Name="A"><calltarget targets="«Gone»" /></Target>',
        '<Target Name="A"><MSBuild Projects="$(MSBuildProjectFile)" Targets="«Gone»" /></Target>',
        '<Target Name="A"><Error Text="x" /><OnError ExecuteTargets="«Gone»" /></Target>',
    ],
)
def test_a_missing_target_that_is_certain_to_be_met(body):
    check_diagnostics(project(body), "error missing-target")


@pytest.mark.parametrize(
    "body",
    [
        '<Target Name="A" Condition="\'$(Go)\' == \'true\'" DependsOnTargets="«Gone»" />',
        '<Target Name="A" DependsOnTargets="«Deploy$(Stage)»" />',
        '<Target Name="A"><CallTarget Targets="«Gone»" Condition="Exists(\'made\')" /></Target>',
        '<Target Name="A" Inputs="a" Outputs="b"><CallTarget Targets="«Gone»" /></Target>',
        '<Target Name="A"><Exec Command="x" /><OnError ExecuteTargets="«Gone»" /></Target>',
        '<PropertyGroup><Steps>«Gone»</Steps></PropertyGroup><Target Name="A" DependsOnTargets="$(Steps)" />'
        '<Target Name="B"><PropertyGroup><Steps /></PropertyGroup></Target>',
    ],
)
def test_a_missing_target_that_depends_on_something(body):
    check_diagnostics(project(body), "warning missing-target")


@pytest.mark.parametrize(
    ("path", "condition"),
    [
        ("$(Tools)/t.targets", "'$(Tools)' != ''"),
        ("packages/P.1.0/P.targets", None),
        ("C:\\Program Files\\Kit\\Kit.targets", None),
        ("$(MSBuildProgramFiles32)/Kit/Kit.targets", None),
    ],
)
def test_a_target_that_an_absent_import_may_supply_is_a_warning_only_as_a_near_miss(path, condition):
    condition = condition or f"Exists('{path}')"
    body = f'<Import Project="{path}" Condition="{condition}" /><Target Name="Prepare" />'
    body += '<Target Name="A" DependsOnTargets="«Supplied»;«Prepar»" />'
    check_diagnostics(project(body), "information missing-target", "warning missing-target")


def test_a_called_project_may_get_a_target_from_its_packages():
    other = '-- other.proj\n<Project><ItemGroup><PackageReference Include="P" /></ItemGroup></Project>'
    body = '<Target Name="A"><MSBuild Projects="other.proj" Targets="«Supplied»" /></Target>'
    check_diagnostics(project(body, other), "information missing-target")


def test_a_target_that_is_switched_off_asks_for_nothing():
    check_diagnostics(project('<Target Name="A" Condition="false" DependsOnTargets="Gone" />'))


def test_projects_that_fill_a_list_of_the_sdks_differently_do_not_mix():
    other = '-- other.csproj\n<Project Sdk="Microsoft.NET.Sdk" />'
    body = "<PropertyGroup><PrepareDependsOn>«Gone»</PrepareDependsOn></PropertyGroup>"
    fixture = Fixture(sdk_project(body, other))
    fixture.workspace.analysis("/project/other.csproj").resolver.unresolved()
    fixture.assert_marked(each.span for each in fixture.diagnostics())


def test_default_and_initial_targets():
    text = '-- a.proj\n<Project DefaultTargets="«Gone»" InitialTargets="A;«Lost»"><Target Name="A" /></Project>'
    check_diagnostics(text, "error missing-target", "error missing-target")


def test_the_default_of_an_imported_file_that_is_never_read():
    check_diagnostics("""
        -- a.proj
        <Project DefaultTargets="A"><Import Project="b.targets" /><Target Name="A" /></Project>
        -- b.targets
        <Project DefaultTargets="Gone" />
    """)


def test_a_name_from_the_environment_is_never_shown():
    body = '<Target Name="A" DependsOnTargets="$(TOKEN)" AfterTargets="x$(TOKEN)" />'
    check_diagnostics(project(body), environment={"TOKEN": "secret"})


@pytest.mark.parametrize(
    ("more", "expected"), [("", "information"), ("-- obj/app.csproj.nuget.g.props\n<Project />\n", "error")]
)
def test_a_package_may_define_a_name_until_it_is_restored(more, expected):
    body = '<ItemGroup><PackageReference Include="P" /></ItemGroup><Target Name="A" DependsOnTargets="«Gone»" />'
    check_diagnostics(sdk_project(body, more), f"{expected} missing-target")


def test_a_target_of_another_project():
    body = """<Target Name="A">
        <MSBuild Projects="other.proj" Targets="There;«Gone»" />
        <MSBuild Projects="other.proj" Targets="Gone" SkipNonexistentTargets="true" />
    </Target>"""
    check_diagnostics(
        project(body, '-- other.proj\n<Project><Target Name="There" /></Project>'), "error missing-target"
    )


def test_a_name_that_only_the_inner_builds_have_is_known():
    check_diagnostics(
        sdk_project(FRAMEWORKS + '<Target Name="A" DependsOnTargets="CoreCompile" AfterTargets="Pack" />')
    )


def test_with_no_sdk_nothing_is_called_missing():
    text = """
        -- a.csproj
        <Project Sdk="«Microsoft.NET.Sdk»"><Target Name="A" DependsOnTargets="X" AfterTargets="Y" /></Project>
    """
    check_diagnostics(text, "information unresolved-import")
    check_diagnostics(text.replace('"Y"', '"«Biuld»"'), "information unresolved-import", "warning dangling-hook")


def test_a_workload_that_is_not_installed_may_define_any_name():
    files = sdk_project('<Import Sdk="Android" Project="Sdk.targets" /><Target Name="A" DependsOnTargets="Gone" />')
    manifest = "/usr/share/dotnet/sdk-manifests/9.0.100/android/1.0.0/WorkloadManifest.json"
    check_diagnostics(files | {manifest: '{"packs": {"Android": {"version": "1.0.0"}}}'})


def test_a_cycle_names_the_default_build_that_meets_it():
    (found,) = check_diagnostics(
        sdk_project('<Target Name="Mine" BeforeTargets="«CoreCompile»" DependsOnTargets="Build" />'), "error cycle"
    )
    assert "Mine → Build → CoreCompile → Mine" in found.message
    assert "The default build, of 'Build', meets it." in found.message


def test_a_cycle_hidden_in_a_property_names_its_entry():
    body = """<PropertyGroup><Steps>«A»</Steps></PropertyGroup><Target Name="First" />
        <Target Name="A" DependsOnTargets="B" /><Target Name="B" DependsOnTargets="$(Steps)" />"""
    (found,) = check_diagnostics(project(body), "error cycle")
    assert "Asking for 'A' meets it." in found.message


def test_a_cycle_that_a_condition_cuts_is_a_warning():
    body = """<Target Name="A" DependsOnTargets="B" />
        <Target Name="B" Condition="'$(X)' != ''" DependsOnTargets="«A»" />"""
    check_diagnostics(project(body), "warning cycle")
    check_diagnostics(project(body), "error cycle", properties={"X": "1"})


@pytest.mark.parametrize(
    "body",
    [
        '<Target Name="A" AfterTargets="B" /><Target Name="B" AfterTargets="A" />',
        '<Target Name="A" AfterTargets="B" DependsOnTargets="B" /><Target Name="B" />',
        '<Target Name="A"><MSBuild Projects="$(MSBuildProjectFile)" Targets="A" Properties="X=1"'
        " Condition=\"'$(X)'==''\" /></Target>",
    ],
)
def test_rings_that_msbuild_does_not_mind(body):
    check_diagnostics(project(body))


def test_a_call_back_into_a_running_target():
    body = '<Target Name="A"><CallTarget Targets="«B»" /></Target><Target Name="B" DependsOnTargets="A" />'
    check_diagnostics(project(body), "error cycle")


def test_a_misspelled_hook_is_a_warning_with_a_fix():
    check_diagnostics(sdk_project('<Target Name="A" AfterTargets="«Biuld»" />'), "warning dangling-hook")
    corrected = fixed(sdk_project('<Target Name="A" AfterTargets="Bi‸uld" />'), "Change to 'Build'")
    assert 'AfterTargets="Build"' in corrected.text()


def test_a_hook_on_an_optional_target_is_a_hint():
    check_diagnostics(sdk_project('<Target Name="A" BeforeTargets="«GetBuildVersion»" />'), "hint dangling-hook")


def test_a_hook_is_dangling_only_if_no_importer_has_the_anchor():
    check_diagnostics("""
        -- shared.targets
        <Project><Target Name="Hook" AfterTargets="Deploy" /></Project>
        -- a.proj
        <Project><Import Project="shared.targets" /><Target Name="Deploy" /></Project>
        -- b.proj
        <Project><Import Project="shared.targets" /></Project>
    """)


def test_a_fragment_alone_may_hook_the_usual_targets():
    check_diagnostics('-- Directory.Build.targets\n<Project><Target Name="A" AfterTargets="Build" /></Project>')


def test_internal_targets_that_nothing_reaches():
    body = """<Target Name="A" /><Target Name="«_Dead»" /><Target Name="_Asked" Returns="@(X)" />
        <Target Name="_Named" /><ItemGroup><Call Include="x" Targets="_Named" /></ItemGroup>"""
    check_diagnostics(project(body), "hint unreachable-target")


def test_the_sdks_own_files_stay_quiet():
    check_diagnostics(with_sdk(f'-- app.csproj\n<Project Sdk="Microsoft.NET.Sdk">{FRAMEWORKS}</Project>'))


def test_a_long_chain_of_additions_and_a_list_that_doubles():
    chain = "<P>$(P);A</P>" * 5000 + "<Q>$(Q);$(Q)</Q>" * 18
    body = f"""<PropertyGroup><P>«Gone»</P>{chain}</PropertyGroup>
        <Target Name="A" /><Target Name="B" DependsOnTargets="$(P);$(Q)" />"""
    check_diagnostics(project(body), "error missing-target")


def test_an_after_hook_that_depends_on_what_waits_for_its_anchor():
    body = '<Target Name="Mine" AfterTargets="CoreCompile" DependsOnTargets="«Bu‸ild»" />'
    (found,) = check_diagnostics(sdk_project(body), "error cycle")
    assert found.message.endswith("Build → CoreCompile → Mine → Build. The default build, of 'Build', meets it.")
    assert "DependsOnTargets" not in fixed(sdk_project(body), "Remove the edge").text()


def test_such_a_ring_may_fail_from_one_entry_only():
    body = """<Target Name="A" /><Target Name="B" DependsOnTargets="A" />
        <Target Name="Hook" AfterTargets="A" DependsOnTargets="«B»" />"""
    assert "Asking for 'B' meets it." in check_diagnostics(project(body), "error cycle")[0].message
    check_diagnostics(project(body.replace("«B»", "B").replace('"B"', '"_B"')))


def test_a_ring_that_only_a_request_for_a_hook_meets_is_a_hint():
    body = """<Target Name="Build" /><Target Name="Post" AfterTargets="Build" />
        <Target Name="Pre" BeforeTargets="«Post»" DependsOnTargets="Build" />"""
    assert "Asking for 'Pre' meets it." in check_diagnostics(project(body), "hint cycle")[0].message
    (found,) = check_diagnostics(project(body + '<Target Name="All" DependsOnTargets="Pre" />'), "error cycle")
    assert "Asking for 'All' meets it." in found.message


def test_targets_that_call_each_other():
    body = """<Target Name="A"><CallTarget Targets="B" /></Target>
        <Target Name="B"><CallTarget Targets="«A»" /></Target>"""
    check_diagnostics(project(body), "error cycle")


def test_many_targets_that_read_one_long_list_end_at_a_limit(monkeypatch):
    monkeypatch.setattr(limits, "PLAN_STEPS", 50)
    targets = "".join(f'<Target Name="T{number}" DependsOnTargets="$(P)" />' for number in range(20))
    text = (
        f'-- a.proj\n<«Project»><PropertyGroup><P>{"A;" * 20}</P></PropertyGroup><Target Name="A" />{targets}</Project>'
    )
    check_diagnostics(text, "warning limit")


def test_projects_that_share_an_sdk_each_resolve_its_names_for_themselves():
    hooked = '<Target Name="Absent" DependsOnTargets="OnlyForInnerBuilds" />'
    text = """<Project Sdk="Microsoft.NET.Sdk">
        <PropertyGroup><TargetFrameworks>a</TargetFrameworks></PropertyGroup>{}</Project>"""
    files = {"plain.csproj": text.format(""), "hooked.csproj": text.format(hooked), "again.csproj": text.format("")}
    fixture = Fixture(with_sdk("-- empty.txt\n") | files)
    for name, expected in zip(files, ([], ["Absent"], []), strict=True):
        analysis = fixture.workspace.analysis(fixture.host.absolute(name))
        edges = analysis.resolver.edges_to(analysis.project.find("OnlyForInnerBuilds"))
        assert [edge.source.name for edge in edges if edge.reference.role == "after"] == expected


def test_a_platform_that_no_workload_here_knows_may_define_any_name():
    platform = "<PropertyGroup><TargetPlatformIdentifier>android</TargetPlatformIdentifier></PropertyGroup>"
    check_diagnostics(sdk_project(f'{platform}<Target Name="A" DependsOnTargets="Gone" />'))


def test_a_search_upwards_that_finds_nothing_is_told_as_such():
    path = r"$([MSBuild]::GetDirectoryNameOfFileAbove($(MSBuildThisFileDirectory), dir.props))\dir.props"
    (found,) = check_diagnostics(project(f'<Import Project="«{path}»" />'), "error missing-import")
    assert found.message == "No folder above holds a file named 'dir.props'."
