"""Mistakes that show only in a project that is all there. Each is marked, and has a look-alike that is right."""

import pytest

from tests.msbuild.test_written_mistakes import items, properties, tasks, warnings
from tests.support.fixture import Fixture
from tests.support.mistakes import replay_mistake

GET = '<Target Name="Get">{}</Target>'
REVISION = GET.format(properties("<Revision>1</Revision>"))
FOUND = items('<Found Include="a"/>')
SHOW = '<Target Name="Show"><Message Text="@(Found)"/></Target>'
ZIP = tasks('<Message Text="$(Zip)"/>', 'DependsOnTargets="Get"')
WRITE = '<WriteLinesToFile File="out/a.txt" Lines="a"/>'
MOVE = '<Message Text="@(Made)"/>'

SCRIPTS = [
    (
        "read-before-set",
        properties("<Zip>a-$(«Revision»).zip</Zip>") + ZIP + REVISION,
        properties("<Zip Condition=\"'$(Revision)' != ''\">a-$(Revision).zip</Zip>") + ZIP + REVISION,
    ),
    (
        "read-before-set",
        items('<All Include="@(«Found»)"/>') + FOUND,
        items('<All Include="b" Exclude="@(Found)"/>') + FOUND,
    ),
    (
        "read-before-set",
        tasks("", 'DependsOnTargets="Show;Get"') + SHOW.replace("Found", "«Found»") + GET.format(FOUND),
        tasks("", 'DependsOnTargets="Get;Show"') + SHOW + GET.format(FOUND),
    ),
    (
        "read-before-set",
        tasks(FOUND + '<CallTarget Targets="Show"/>') + SHOW.replace("Found", "«Found»"),
        tasks('<CallTarget Targets="Show"/>', 'DependsOnTargets="Get"') + SHOW + GET.format(FOUND),
    ),
    (
        "early-glob",
        tasks(items('<Made Include="«out/*.txt»"/>') + WRITE + MOVE),
        tasks(WRITE + items('<Made Include="out/*.txt"/>') + MOVE),
    ),
    (
        "ineffective-assignment",
        properties("<Label>a</Label>") + properties("<«Label»>b</Label>"),
        properties("<Label>a</Label><Old>$(Label)</Old>") + properties("<Label>b</Label>"),
    ),
    (
        "misspelled-name",
        properties("<ToolsDirectory>a</ToolsDirectory>") + tasks('<Message Text="$(«ToolsDir»)"/>'),
        properties("<ToolsDirectory>a</ToolsDirectory>") + tasks('<Message Text="$(ToolsDir) $(ToolsDirectory)"/>'),
    ),
    (
        "invalid-attribute",
        tasks('<Copy SourceFiles="«docs»" DestinationFolder="o"/>'),
        tasks('<Copy SourceFiles="docs/a.txt" DestinationFolder="o"/>'),
    ),
    (
        "invalid-attribute",
        items('<Doc Include="docs/*"/>') + tasks('<Copy SourceFiles="«@(Doc)»" DestinationFiles="o"/>'),
        items('<Doc Include="docs/*"/>') + tasks('<Copy SourceFiles="@(Doc)" DestinationFiles="o;p"/>'),
    ),
    (
        "invalid-value",
        properties("<Desktop>A;B</Desktop><DefineConstants>«$(Desktop)»C</DefineConstants>"),
        properties("<Desktop>A;B;</Desktop><DefineConstants>$(Desktop)C</DefineConstants>"),
    ),
    (
        "path-case",
        tasks('<Touch Files="o" AlwaysCreate="true"/>', 'Inputs="«Docs/a.txt»" Outputs="o"'),
        tasks('<Touch Files="o" AlwaysCreate="true"/>', 'Inputs="docs/a.txt;later.txt" Outputs="o"'),
    ),
    (
        "duplicate-item",
        items('<Reference Include="A, Version=1"/><Reference Include="«A»" Private="true"/>'),
        items('<Reference Include="A, Version=1"/><Reference Include="A" Aliases="old"/>'),
    ),
]


def script(body):
    return Fixture({"build.proj": f"<Project>{body}</Project>", "docs/a.txt": "", "docs/b.txt": ""})


@pytest.mark.parametrize(("code", "mistake", "look_alike"), SCRIPTS, ids=[each[0] for each in SCRIPTS])
def test_in_a_script(code, mistake, look_alike):
    fixture = script(mistake)
    assert [each.code for each in warnings(fixture)] == [code]
    fixture.assert_marked(each.span for each in warnings(fixture))
    assert warnings(script(look_alike)) == []


@pytest.mark.parametrize(
    ("written", "meant"),
    [("Get Show", "Get;Show"), ("Gets", None), ("PackDependsOn", "$(PackDependsOn)"), ("CopyAsset", "CopyAssets")],
)
def test_a_dependency_in_a_project_that_is_not_all_there(written, meant):
    others = properties("<PackDependsOn>Get</PackDependsOn>") + '<Target Name="CopyAssets"/>' + GET.format("")
    others += '<Target Name="Show" DependsOnTargets="Get"/><Import Project="$(VSToolsPath)/Web.targets"/>'
    found = warnings(script(tasks("", f'DependsOnTargets="{written}"') + others))
    assert [each.message.rpartition("mean ")[2] for each in found] == ([f"'{meant}'?"] if meant else [])


def classic(body, **more):
    files = {
        "src/App/App.csproj": f'<Project>{body}<Import Project="$(VSToolsPath)/Web.targets"/></Project>',
        "src/App/packages.config": '<packages><package id="Acme.Log" version="3.1.0"/></packages>',
        "packages/repositories.config": "",
        ".git/HEAD": "",
    }
    return Fixture(files | more)


@pytest.mark.parametrize(
    ("path", "more", "meant"),
    [
        ("«../packages»/Acme.Log.3.1.0/a.dll", {}, "../../packages"),
        ("../packages/Acme.Log.3.1.0/a.dll", {"src/NuGet.config": ""}, None),
        ("../../packages/Acme.Log.«3.0.0»/a.dll", {}, "3.1.0"),
        ("../../packages/Acme.Log.3.0.0/a.dll", {"packages/Acme.Log.3.0.0/a.dll": ""}, None),
        ("../../packages/Acme.Log.3.1.0.0/a.dll", {}, None),
        ("../../packages/Other.1.0/a.dll", {}, None),
    ],
)
def test_a_path_that_no_restore_makes(path, more, meant):
    fixture = classic(items(f'<Reference Include="Acme.Log"><HintPath>{path}</HintPath></Reference>'), **more)
    assert [each.message.rpartition("mean ")[2] for each in warnings(fixture)] == ([f"'{meant}'?"] if meant else [])
    fixture.assert_marked(each.span for each in warnings(fixture))


def test_a_file_that_is_downloaded_beside_the_project():
    download = tasks('<DownloadFile SourceUrl="https://example.org/{}" DestinationFolder="."/>')
    content = items('<Content Include="logo.png"/>')
    assert warnings(classic(content + download.format("logo.png"))) == []
    assert [each.code for each in warnings(classic(content + download.format("icon.png")))] == ["missing-file"]


@pytest.mark.parametrize(("ignored", "severity"), [("*.vcxproj", "INFORMATION"), ("*.user", "WARNING")])
def test_a_project_of_a_solution_that_a_script_makes(ignored, severity):
    solution = '<Solution><Project Path="Native.vcxproj"/></Solution>'
    found = Fixture({"All.slnx": solution, ".gitignore": ignored, ".git/HEAD": ""}).diagnostics()
    assert [each.severity.name for each in found if each.code == "missing-project"] == [severity]


def test_no_restore_brings_a_project():
    fixture = classic(items('<ProjectReference Include="../../packages/Gone/Gone.csproj"/>'))
    assert [each.code for each in warnings(fixture)] == ["missing-file"]


@pytest.mark.parametrize(("count", "expected"), [(1, []), (5, ["missing-file"])])
def test_a_program_is_not_taken_to_write_among_many_sources(count, expected):
    body = properties("<PreBuildEvent>gen</PreBuildEvent>") + items('<Compile Include="Parts/Gone.cs"/>')
    fixture = classic(body, **{f"src/App/Parts/Part{each}.cs": "" for each in range(count)})
    assert [each.code for each in warnings(fixture)] == expected


@pytest.mark.parametrize(("folder", "expected"), [("$(MSBuildExtensionsPath32)", []), ("docs", ["invalid-attribute"])])
def test_an_import_whose_path_is_set_only_where_a_tool_is_installed(folder, expected):
    setting = properties(f"<ToolTargets Condition=\"Exists('{folder}/F.targets')\">F.targets</ToolTargets>")
    assert [each.code for each in warnings(script(setting + '<Import Project="$(ToolTargets)"/>'))] == expected


def project(body):
    framework = properties("<TargetFramework>net10.0</TargetFramework>")
    return f'<Project Sdk="Microsoft.NET.Sdk">{framework}{body}</Project>'


def shared(body):
    return f"<Project>{body}</Project>"


APP, PROPS, TARGETS, PACKAGES = (
    "App.csproj",
    "Directory.Build.props",
    "Directory.Build.targets",
    "Directory.Packages.props",
)
FOR_TESTS = shared(properties("<IsPackable Condition=\"'$(IsTestProject)' == 'true'\">false</IsPackable>"))
FLAT = shared(properties("<AppendTargetFrameworkToOutputPath>false</AppendTargetFrameworkToOutputPath>"))
SUFFIX = shared(properties("<VersionSuffix>beta</VersionSuffix>"))
PUBLISHED = items('<Made Include="$(PublishDir)**"/>')
WHEN = "<ItemGroup Condition=\"'$({})' == '{}'\"/>"


def central(version, switches=""):
    switch = properties(f"<ManagePackageVersionsCentrally>true</ManagePackageVersionsCentrally>{switches}")
    return shared(switch + items(f'<PackageVersion Include="A" Version="{version}"/>'))


def package(metadata=""):
    return project(items(f'<PackageReference Include="A" {metadata}/>'))


NO_OVERRIDES = "<CentralPackageVersionOverrideEnabled>false</CentralPackageVersionOverrideEnabled>"
HOOK = tasks("<Message/>", 'BeforeTargets="CoreCompile" AfterTargets="{}"')
# The files, of which the first has the mistake; a word of the message; and the changes that correct it.
WITH_THE_SDK = [
    (
        {PROPS: FOR_TESTS, APP: project(properties("<IsTestProject>true</IsTestProject>"))},
        "IsTestProject",
        {PROPS: None},
    ),
    ({TARGETS: FLAT, APP: project("")}, "OutputPath", {TARGETS: None, PROPS: FLAT}),
    ({TARGETS: SUFFIX, APP: project("")}, "Version", {TARGETS: None, PROPS: SUFFIX}),
    (
        {APP: project(properties("<Copyright>a</Copyright>")), TARGETS: shared(properties("<Copyright>b</Copyright>"))},
        "Directory.Build.targets",
        {TARGETS: None, PROPS: shared(properties("<Copyright>b</Copyright>"))},
    ),
    (
        {APP: project(PUBLISHED + tasks(MOVE, 'AfterTargets="Publish"'))},
        "wildcard",
        {APP: project(tasks(PUBLISHED + MOVE, 'AfterTargets="Publish"'))},
    ),
    (
        {APP: project(WHEN.format("TargetFramework", "net10"))},
        "net10.0",
        {APP: project(WHEN.format("TargetFramework", "net9.0"))},
    ),
    (
        {APP: project(properties("<Version>v1.0</Version>"))},
        "Version",
        {APP: project(properties("<Version>1.0-rc.1+a</Version>"))},
    ),
    ({APP: project(HOOK.format("Build"))}, "CoreCompile", {APP: project(HOOK.format("GetAssemblyAttributes"))}),
    ({APP: package()}, "NU1015", {APP: package('Version="1"')}),
    ({PACKAGES: central("1.*"), APP: package()}, "NU1011", {PACKAGES: central("1")}),
    ({APP: package('VersionOverride="2"'), PACKAGES: central("1", NO_OVERRIDES)}, "NU1013", {PACKAGES: central("1")}),
]


def test_an_absent_sdk_may_switch_packing_off(tmp_path, dotnet_root):
    absent = '<Import Project="Sdk.props" Sdk="Acme.Sdk" Version="1.0.0"/>'
    readme = shared(items('<None Include="README.md" Pack="true" PackagePath=""/>'))
    case = {
        "files": {TARGETS: readme, PROPS: shared(absent), APP: project(properties("<IsPackable>true</IsPackable>"))},
        "expect": [{"file": TARGETS, "line": 1, "severity": "warning", "mentions": ["README.md"]}],
        "fixed": {APP: project("")},
    }
    replay_mistake(case, tmp_path, dotnet_root)


@pytest.mark.parametrize(("files", "word", "fixed"), WITH_THE_SDK, ids=[each[1] for each in WITH_THE_SDK])
def test_with_the_sdk(files, word, fixed, tmp_path, dotnet_root):
    severity = "error" if word in ("NU1011", "NU1013") else "warning"
    expected = {"file": next(iter(files)), "line": 1, "severity": severity, "mentions": [word]}
    replay_mistake({"files": files, "expect": [expected], "fixed": fixed}, tmp_path, dotnet_root)
