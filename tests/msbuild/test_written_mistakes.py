"""Mistakes that the text alone shows, in any project: one that is whole, one that is not all there, and a lone file."""

import pytest

from tests.support.fixture import Fixture, fixed, split_files
from tests.support.mistakes import replay_mistake

OWN = (
    "<PropertyGroup><StageDir>s/</StageDir></PropertyGroup>"
    '<ItemGroup><Doc Include="a" Shelf="b"/></ItemGroup>'
    '<Target Name="PrepareAssets"><Message Text="$(StageDir) @(Doc) %(Doc.Shelf)"/></Target>'
)
FRAMES = {
    "whole": "-- build.proj\n<Project>{}</Project>",
    "incomplete": '-- App.csproj\n<Project>{}<Import Project="$(VSToolsPath)/Web.targets"/></Project>',
    "lone": "-- shared.targets\n<Project>{}</Project>",
}
DISK = "\n-- .git/HEAD\n-- docs/guide.txt\n-- keys/Official.snk\n-- tools/run.proj\n<Project/>\n"
HERE = "$(MSBuildThisFileDirectory)"


def properties(lines):
    return f"<PropertyGroup>{lines}</PropertyGroup>"


def value(text):
    return properties(f"<B>{text}</B>")


def items(lines, condition=""):
    return f'<ItemGroup Condition="{condition}">{lines}</ItemGroup>'


def optional(lines):
    return items(lines, "'$(Extra)' == 'true'")


def tasks(lines, attributes=""):
    return f'<Target Name="Work" {attributes}>{lines}</Target>'


def when(condition):
    return f'<PropertyGroup Condition="{condition}"><B>1</B></PropertyGroup>'


def files(frame, body):
    return split_files(FRAMES[frame].format(OWN + body) + DISK)


def warnings(fixture):
    found = [each for each in fixture.diagnostics() if each.severity.name in ("ERROR", "WARNING")]
    return [each for each in found if each.code != "unresolved-import"]


# Each mistake, and what looks like it but is right.
MISTAKES = {
    "wrong-sigil": [
        (value("«(StageDir)»x"), value("(OtherDir)x")),
        (value("$(StageDir)a;«(StageDir)»b"), value("x (StageDir): $(StageDir)")),
        (tasks('<RemoveDir Directories="«%(Other.Identity»"/>'), tasks('<Message Text="100%(about"/>')),
        (value("$(Other)«(Product)»"), value("$(Other)(x86)")),
        (items('<Copied Include="«%(Doc.Shelf)»"/>'), tasks(items('<Copied Include="%(Doc.Shelf)"/>'))),
        (value("«#(StageDir)»/x"), properties("<Description>Fills it (StageDir) first</Description>")),
        (tasks('<Exec Command="tool «(StageDir)» -v"/>'), tasks('<Exec Command="if (StageDir) { x }"/>')),
        (value("$(«(StageDir)»)"), value("$(StageDir.Replace('(StageDir)', ''))")),
        (value("«$$(StageDir)»"), value("Outer$$(StageDir)")),
        (value("«$(ArtifactsDir»/x"), tasks('<Message Text="Write $(name and go on"/>')),
        (value("«$([System.IO.Path]::»GetFileName('a')"), value("$([System.IO.Path]::GetFileName('a'))")),
        (value("«$(StageDir))»x"), value("Tools ($(StageDir))")),
        (value("«([MSBuild]::»Add(1, 2))"), value("pwsh -c ([System.IO.Path]::GetTempPath())")),
        (value("«$(StageDir).Trim('/')»"), value("$(StageDir).Run()")),
        (tasks('<Message Text="«@(Doc.Shelf)»"/>'), tasks('<Message Text="$(StageDir.Length)"/>')),
        (tasks("<Message Text=\"«$(Doc»->'%(Shelf)')\"/>"), tasks("<Message Text=\"$(StageDir)->'x'\"/>")),
        (value("«%(StageDir)»"), value("%(Doc.Shelf)")),
        (properties("<NoWarn>«@(NoWarn)»;1</NoWarn>"), properties("<Gathered>@(Gathered)</Gathered>")),
        (
            tasks('<CreateProperty><Output TaskParameter="Value" PropertyName="«$(Rev)»"/></CreateProperty>'),
            tasks('<CreateProperty><Output TaskParameter="Value" PropertyName="$(RevName)"/></CreateProperty>'),
        ),
        (when("'«UseCache»' == 'true'"), when("'true' == 'false'")),
        (when("'«${Cache}»' != ''"), when("'$usecache$' != ''")),
    ],
    "invalid-expression": [
        (
            properties("<B Condition=\"'$(X)' != ''\">«$(X.StartWith('a'))»</B>"),
            properties("<B Condition=\"'$(X)' != ''\">$(X.get_Length())</B>"),
        ),
        (tasks('<Message Text="«$([System.Path]::GetTempPath())»"/>'), value("$([System.TimeSpan]::Zero)")),
    ],
    "invalid-value": [
        (value(' «Condition»="false">a'), value("Condition=good")),
        (properties("<UseCache>«flase»</UseCache>"), properties("<Shape>tree</Shape>")),
        (
            properties("<WarningsAsErrors>«true»</WarningsAsErrors>"),
            properties("<WarningsAsErrors>1</WarningsAsErrors>"),
        ),
        (properties("<LangVersion>«lastest»</LangVersion>"), properties("<LangVersion>latestMajor</LangVersion>")),
        (
            properties("<TargetFrameworks>net48;«netstandart2.0»</TargetFrameworks>"),
            properties("<TargetFrameworks>net48;netcore50</TargetFrameworks>"),
        ),
        (
            items('<PackageReference Include="A" Version="1" IncludeAssets="build; «analysers»"/>'),
            items('<PackageReference Include="A" Version="1" IncludeAssets="Build, Analyzers;future"/>'),
        ),
        (
            tasks('<MSBuild Projects="$(P)" Properties="A=1« »Platform=x64"/>'),
            tasks('<MSBuild Projects="$(P)" Properties="A=1; Platform=x64;Args=-x y=2"/>'),
        ),
        (when("'$(Configuration)' == '«Release|x64»'"), when("'$(X)' == 'Release|x64'")),
        (
            items('<None Update="a" CopyToOutputDirectory="«Copy if newer»"/>'),
            items('<None Update="a" CopyToOutputDirectory="OnDemand"/>'),
        ),
        (
            '<Import Project="tools/run.proj" Condition="Exists(\'«tools/rnu.proj»\')"/>',
            '<Import Project="tools/run.proj" Condition="Exists(\'tools\')"/>',
        ),
        (when("'$(X)' == '«ture»'"), when("'$(X)' == 'pure'")),
        (when("'$(X)' == '«true »'"), when("'$(X)' == 'a '")),
        (when("'$(Configuration)|$(X)' == '«Relase|x64»'"), when("'$(Configuration)|$(X)' == 'Release2|x64'")),
        (when("'$(TargetFramework)' == '«.NETFramework»'"), when("'$(TargetFrameworkIdentifier)' == '.NETFramework'")),
        (when("'$(X)' == 'a' «and» '$(X)' == 'b'"), when("'$(X)' == 'a' and '$(Y)' == 'b'")),
        (when("'$(X)' != 'a' «or» '$(X)' != 'b'"), when("'$(X)' != 'a' or '$(X)' != 'b' and '$(Y)' == 'c'")),
        (
            properties("<Tool Condition=\"'$(Tool)' «!=» ''\">t.exe</Tool>"),
            properties("<Tool Condition=\"'$(Tool)' != ''\">$(Tool).exe</Tool>"),
        ),
    ],
    "ineffective-assignment": [
        (
            "<PropertyGroup Condition=\"'$(X)' == 'a'\"><B>1</B><«B»>2</B></PropertyGroup>",
            "<PropertyGroup Condition=\"'$(X)' == 'a'\"><B>1</B><C>$(B)</C><B>2</B></PropertyGroup>",
        ),
        (
            items('<Doc Include="c"><Shelf>1</Shelf><«Shelf»>2</Shelf></Doc>'),
            items('<Doc Include="c"><Shelf>1</Shelf><Shelf>%(Doc.Shelf)2</Shelf></Doc>'),
        ),
    ],
    "duplicate-item": [
        (properties("<NoWarn>CS1;CS2;«CS1»</NoWarn>"), properties("<Steps>a;b;a</Steps>")),
        (tasks("", 'DependsOnTargets="PrepareAssets;«PrepareAssets»"'), tasks("", 'DependsOnTargets="PrepareAssets"')),
        (
            items('<Doc Update="a" Shelf="c"/><«Doc» Update="a" Shelf="c"/>'),
            items('<Doc Update="a" Shelf="c"/><Doc Update="a" Shelf="d"/>'),
        ),
        (
            optional('<Signed Include="$(Out)a.dll"/><Signed Include="«$(Out)a.dll»"/>'),
            optional('<Signed Include="$(Out)a.dll"/><Signed Include="$(Out)a.dll" Key="b"/>'),
        ),
        (
            tasks(items('<Using Include="System"/><Using Include="«System»"/>')),
            tasks(items('<Args Include="a.txt"/><Args Include="a.txt"/><Word Include="-v"/><Word Include="-v"/>')),
        ),
        (
            when("'$(X)' == 'a'").replace("<B>1</B>", "<TargetFrameworks>net48;«net48»</TargetFrameworks>"),
            when("'$(X)' == 'a'").replace("<B>1</B>", "<TargetFrameworks>net48;net481</TargetFrameworks>"),
        ),
    ],
    "duplicate-import": [
        (
            '<Import Project="$(VSToolsPath)/A.targets"/><Import Project="«$(VSToolsPath)\\A.targets»"/>',
            '<Import Project="$(Next)/A.targets"/><Import Project="$(Next)/A.targets"/>',
        )
    ],
    "misspelled-name": [
        (properties("<«TreatWarningAsError»>true</TreatWarningAsError>"), properties("<IsPackage>true</IsPackage>")),
        (properties("<«LanguageVersion»>9</LanguageVersion>"), properties("<PublishDirectory>a</PublishDirectory>")),
        (items('<None Update="a" «CopyToOutputDir»="Always"/>'), items('<None Update="a" CopyToDropDir="Always"/>')),
        (
            properties("<OwnBuiltPackagesRootPath>a</OwnBuiltPackagesRootPath><B>$(«OwnPackagesRootPath»)</B>"),
            properties("<OwnBuiltPath>a</OwnBuiltPath><B>$(OwnPath)</B>"),
        ),
        (value("$(«MSBuildThisDirectory»)"), value("$(TargetDirectory)")),
        (
            tasks(items('<_Stale Include="a"/>') + '<Message Text="@(«Stale»)"/>'),
            properties("<_Stale>$(Stale)</_Stale>"),
        ),
        (
            tasks(properties("<_ToolExePath>a</_ToolExePath>") + '<Message Text="$(«_ToolPath»)"/>'),
            tasks(properties("<_ToolExePath>a</_ToolExePath>") + '<Message Text="$(_ToolPath) $(_ToolExePath)"/>'),
        ),
        (
            tasks('<MSBuild Projects="$(P)" Properties="A=1;«Configuraton»=Release"/>'),
            tasks('<MSBuild Projects="$(P)" Properties="A=1;Configurations=Release"/>'),
        ),
        (items('<Doc Include="c" «Conditon»="false"/>'), items('<Doc Include="c" Conditions="false"/>')),
        (properties("<«AllowUnsafeBlock»>true</AllowUnsafeBlock>"), properties("<Author>me</Author>")),
        (value("$(«MSBuildThisFileDir»)"), value("$(MSBuildToolsDir)")),
        (tasks('<Message Text="%(Doc.«RecursiveDirectory»)"/>'), tasks('<Message Text="%(Doc.RootDirectory)"/>')),
    ],
    "update-in-target": [
        (tasks(items('<Doc «Update»="a" Shelf="c"/>')), tasks(items('<Doc Update="*" Shelf="c"/>'))),
    ],
    "unexpanded-wildcard": [(when("Exists('«$(Out)/*.txt»')"), when("Exists('$(Out.Replace(`*`, ``))')"))],
    "read-before-set": [
        (
            properties("<Full>$(«Major»).1</Full><Major>2</Major>"),
            properties("<Major>2</Major><Full>$(Major).1</Full>"),
        ),
    ],
    "missing-target": [
        (tasks("", 'DependsOnTargets="«PrepareAsets»"'), tasks("", 'AfterTargets="PrepareSounds"')),
    ],
    "unknown-task": [
        (tasks('<«Mesage» Text="a"/>'), '<UsingTask TaskName="Mesage" AssemblyName="a"/>' + tasks("<Mesage/>")),
        (
            '<UsingTask TaskName="StampFile" AssemblyName="a"/>' + tasks("<«StampFiel»/>"),
            '<UsingTask TaskName="StampFile" AssemblyName="a"/>' + tasks("<stampfile/>"),
        ),
    ],
    "invalid-attribute": [
        (
            tasks('<«Copy» SourceFiles="@(More)" DestinationFolder="o" DestinationFiles="o/a"/>', "Condition='$(X)'"),
            tasks('<Copy SourceFiles="@(More)" DestinationFolder="$(A)" DestinationFiles="$(B)"/>', "Condition='$(X)'"),
        ),
        (tasks('<WriteLinesToFile File="«a;b»"/>'), tasks('<WriteLinesToFile File="a;" Lines="a;b"/>')),
        (tasks('<Exec Command="a" Timeout="«5s»"/>'), tasks('<Exec Command="a" Timeout="5000"/>')),
    ],
    "path-case": [
        (
            tasks(f'<Exec Command="cat «{HERE}Docs/guide.txt»"/>'),
            tasks(f'<Exec Command="cat {HERE}Docs/guide.txt > a\\b"/>'),
        ),
        (
            optional(f'<Compile Include="«{HERE}Docs/guide.txt»"/>'),
            items(f'<Compile Include="{HERE}Docs/guide.txt"/>', "'$(OS)' == 'Windows_NT'"),
        ),
        (items(f'<None Update="«{HERE}docs/Guide.txt»"/>'), items(f'<None Include="{HERE}docs/gone.txt"/>')),
        (properties(f"<Guide>«{HERE}Docs/guide.txt»</Guide>"), properties(f"<OutputDir>{HERE}Docs/</OutputDir>")),
        (
            when(f"Exists('«{HERE}docs/Guide.txt»')"),
            when(f"Exists('{HERE}docs/Guide.txt') or Exists('{HERE}docs/guide.txt')"),
        ),
        (
            "<Import Project=\"«Tools/run.proj»\" Condition=\"'$(X)' == 'a'\"/>",
            "<Import Project=\"$(Y)Tools/run.proj\" Condition=\"'$(X)' == 'a'\"/>",
        ),
    ],
    "missing-file": [
        (
            optional(f'<ProjectReference Include="«{HERE}toosl/run.proj»"/>'),
            items(f'<ProjectReference Include="{HERE}toosl/run.proj"/>', f"Exists('{HERE}toosl/run.proj')"),
        ),
        (items(f'<Built Include="«{HERE}tool/run.proj»"/>'), items(f'<Built Include="{HERE}later/a.proj"/>')),
        (
            when("'$(X)' == 'a'").replace(
                "<B>1</B>", f"<AssemblyOriginatorKeyFile>«{HERE}keys/Oficial.snk»</AssemblyOriginatorKeyFile>"
            ),
            when("'$(X)' == 'a'").replace(
                "<B>1</B>", "<AssemblyOriginatorKeyFile>$(Y)keys/Oficial.snk</AssemblyOriginatorKeyFile>"
            ),
        ),
        (
            tasks(f'<Copy SourceFiles="«{HERE}docs/gide.txt»" DestinationFolder="o"/>', "Condition=\"'$(X)' == 'a'\""),
            tasks(f'<Copy SourceFiles="{HERE}docs/made.txt" DestinationFolder="o"/>', "Condition=\"'$(X)' == 'a'\""),
        ),
    ],
}
CASES = [(code, *pair) for code, pairs in MISTAKES.items() for pair in pairs]


@pytest.mark.parametrize("frame", FRAMES)
@pytest.mark.parametrize(("code", "mistake", "look_alike"), CASES, ids=[each[1][:70] for each in CASES])
def test_a_mistake_is_reported_and_its_look_alike_is_not(frame, code, mistake, look_alike):
    fixture = Fixture(files(frame, mistake))
    found = warnings(fixture)
    assert [each.code for each in found] == [code], [each.message for each in found]
    fixture.assert_marked(each.span for each in found)
    assert [each.message for each in warnings(Fixture(files(frame, look_alike)))] == []


@pytest.mark.parametrize(("frame", "count"), [("whole", 0), ("incomplete", 1), ("lone", 1)])
def test_the_names_of_an_sdk_count_where_it_may_be_used_unseen(frame, count):
    found = warnings(Fixture(files(frame, properties("<ProduceRefrenceAssembly>true</ProduceRefrenceAssembly>"))))
    assert [each.message.endswith("'ProduceReferenceAssembly'?") for each in found] == [True] * count


FILL = '<Target Name="Fill"><ItemGroup><Found Include="a"/></ItemGroup></Target>'
CALL = '<CallTarget Targets="Fill"/>'


@pytest.mark.parametrize(
    ("body", "codes"),
    [
        (tasks("<Message/>", "DependsOnTargets='Fill' Condition=\"'@(«Found»)' != ''\""), ["early-condition"]),
        (tasks("<Message Condition=\"'@(Found)' != ''\"/>", "DependsOnTargets='Fill'"), []),
        (items('<Found Include="b"/>') + tasks("", "DependsOnTargets='Fill' Condition=\"'@(Found)' != ''\""), []),
        (tasks(f'{CALL}<Message Text="@(«Found»)"/>'), ["read-before-set"]),
        (tasks(f'{CALL}<Message Text="@(Found)"/>', 'DependsOnTargets="Fill"'), []),
        (tasks(f'{CALL}<Message Text="@(Found)"/>') + '<Target Name="All" DependsOnTargets="Fill;Work"/>', []),
    ],
)
def test_a_list_that_is_filled_too_late(body, codes):
    fixture = Fixture(files("whole", FILL + body))
    assert [each.code for each in warnings(fixture)] == codes
    fixture.assert_marked(each.span for each in warnings(fixture))


def test_a_call_outside_the_brackets_is_moved_in():
    fixture = fixed(files("whole", value("$(Stage‸Dir).Trim('/')")), "Change to '$(StageDir.Trim('/'))'")
    assert warnings(fixture) == []


def test_an_absent_sdk_that_a_shared_file_imports_is_no_second_import_of_that_file():
    texts = {
        "App.csproj": '<Project Sdk="Acme.Sdk/1.0"/>',
        "Directory.Build.props": '<Project><Import Project="Sdk.props" Sdk="Acme.More/1.0"/></Project>',
    }
    assert warnings(Fixture(texts)) == []


def test_a_switch_of_the_first_half_of_the_sdk(tmp_path, dotnet_root):
    switch = properties("<UseArtifactsOutput>true</UseArtifactsOutput>")
    project = (
        f'<Project Sdk="Microsoft.NET.Sdk">{properties("<TargetFramework>net10.0</TargetFramework>")}{{}}</Project>'
    )
    case = {
        "files": {"App.csproj": project.format(switch)},
        "expect": [{"file": "App.csproj", "line": 1, "severity": "warning", "mentions": ["Directory.Build.props"]}],
        "fixed": {"App.csproj": project.format(""), "Directory.Build.props": f"<Project>{switch}</Project>"},
    }
    replay_mistake(case, tmp_path, dotnet_root)
