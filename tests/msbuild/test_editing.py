"""Navigation, hover, completion, rename and lenses, through the shared features."""

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from targetlens import dialects
from targetlens.dialects.msbuild import DIALECT
from targetlens.features import completion, navigation
from targetlens.features.navigation import hover, overlays
from targetlens.features.rename import RenameError, rename
from targetlens.syntax import Document
from tests.msbuild.miniature import project, sdk_project
from tests.support.fixture import Fixture, check_definition, check_references, completions, hover_text, renamed

NO_SDK = '-- a.csproj\n<Project Sdk="Microsoft.NET.Sdk">{}</Project>'


@pytest.mark.parametrize(
    ("name", "text", "is_msbuild"),
    [
        ("a.csproj", "", True),
        ("a.fsproj", "<Project><Propertygroups /></Project>", True),
        ("tasks.xml", '<Project><Target Name="A" /></Project>', True),
        ("a.build", '<Project xmlns="http://schemas.microsoft.com/developer/msbuild/2003" />', True),
        ("a.uvproj", "<Project><SchemaVersion /><Targets /></Project>", False),
        ("a.vcproj", "<VisualStudioProject />", False),
        ("a.props", "key=value", False),
        ("template.csproj", "<Project><ItemGroup>$if$ ($modern$) <Reference /> $endif$</ItemGroup></Project>", False),
        ("plan.xml", '<Project xmlns="http://schemas.microsoft.com/project"><Tasks /></Project>', False),
    ],
)
def test_which_files_are_msbuilds(name, text, is_msbuild):
    found = dialects.identify(name, Document(f"/{name}", text, DIALECT.policy))
    assert (found is not None and found.name == "msbuild") is is_msbuild


def test_a_name_inside_a_list_property_is_a_reference():
    check_definition(
        project('<PropertyGroup><BuildDependsOn>mi‸ne</BuildDependsOn></PropertyGroup><Target Name="«Mine»" />')
    )


def test_a_list_property_leads_to_each_place_that_added_to_it():
    body = """<PropertyGroup><Steps>Lost</Steps><«Steps»>A</Steps><«Steps»>$(Steps);B</Steps></PropertyGroup>
        <Target Name="All" DependsOnTargets="$(St‸eps)" /><Target Name="A" /><Target Name="B" />"""
    check_definition(project(body))


def test_every_kind_of_use_of_a_target():
    check_references("""
        -- a.proj
        <Project DefaultTargets="«go»" InitialTargets="«Go»">
          <PropertyGroup><Steps>«Go»</Steps><Steps Condition="false">«Go»</Steps><Text>Go</Text></PropertyGroup>
          <Target Name="«G‸o»" />
          <Target Name="B" DependsOnTargets="$(Steps)" AfterTargets="«GO»">
            <PropertyGroup><Steps>«Go»</Steps></PropertyGroup>
            <CallTarget Targets="«Go»" />
            <MSBuild Projects="@(Others)" Targets="Go" />
            <OnError ExecuteTargets="«Go»" />
          </Target>
        </Project>
        -- b.proj
        <Project><Target Name="C"><MSBuild Projects="a.proj" Targets="«Go»" /></Target></Project>
    """)


def test_every_kind_of_use_of_an_item():
    check_references(
        project("""<ItemGroup><«Fi‸le» Include="a" /></ItemGroup>
        <Target Name="A" Inputs="@(«file»->'%(Filename)')" Outputs="%(«File».Identity)">
          <CreateItem><Output TaskParameter="Include" ItemName="«File»" /></CreateItem>
        </Target>""")
    )


def test_paths_lead_to_their_files():
    body = """<Import Project="«a.props»" /><Import Project="«b.props»" Condition="false" />
        <ItemGroup><ProjectReference Include="«lib\\c.proj»;gone.proj" /></ItemGroup>"""
    fixture = Fixture(project(body, "-- a.props\n<Project />\n-- b.props\n<Project />\n-- lib/c.proj\n<Project />"))
    fixture.assert_marked(span for span, _ in navigation.links(fixture.workspace, fixture.path))


def test_renaming_a_property_rewrites_both_tags_and_every_use():
    text = """
        -- a.proj
        <Project TreatAsLocalProperty="{0}">
          <PropertyGroup><{0}>1</{0}><Other Condition="$({0}.Length) > 0">$({0}) Old</Other></PropertyGroup>
          <Target Name="A"><Exec><Output TaskParameter="ExitCode" PropertyName="{0}{1}" /></Exec></Target>
        </Project>
    """
    assert renamed(text.format("Old", "‸"), "New").text() == Fixture(text.format("New", "")).text()


def test_a_rename_warns_of_a_list_that_a_target_puts_together():
    body = """<ItemGroup><Step Include="Go" /></ItemGroup><Target Name="G‸o" />
        <Target Name="Set"><PropertyGroup><Steps>$(Steps);%(Step.Identity)</Steps></PropertyGroup></Target>
        <Target Name="Use" DependsOnTargets="$(Steps)" />"""
    computed, left = rename(*Fixture(project(body)).at, "New").warnings
    assert "build.proj:3" in computed
    assert "build.proj:2" in left


@pytest.mark.parametrize(
    ("body", "name", "reason"),
    [
        ('<Target Name="Mi‸ne" />', "a.b", "does not allow '.'"),
        ('<Target Name="Mi‸ne" />', "build", "already a target"),
        ('<Target Name="A" AfterTargets="Bu‸ild" />', "Make", "SDK"),
        ("<PropertyGroup><Mi‸ne /></PropertyGroup>", "MSBuildProjectName", "reserves"),
        ("<PropertyGroup><A>$(MSBuildThis‸File)</A></PropertyGroup>", "B", "built in"),
    ],
)
def test_renames_that_are_refused(body, name, reason):
    with pytest.raises(RenameError, match=reason):
        renamed(sdk_project(body), name)


def test_hover_takes_the_description_from_the_banner():
    assert "\nComes before the compiler.\n" in hover_text(sdk_project('<Target Name="A" AfterTargets="Pre‸pare" />'))


@pytest.mark.parametrize(
    ("comments", "expected"),
    [
        ("<!-- Ships it. --><!-- targetlens-ignore: cycle -->", "Ships it."),
        ('<!-- <Target Name="Old" /> -->', ""),
        ("<!-- Not this. --><PropertyGroup />", ""),
    ],
)
def test_which_comment_describes_a_target(comments, expected):
    loaded = Fixture(project(f'{comments}<Target Name="A" />')).project()
    assert loaded.description(loaded.find("A")) == expected


def test_hover_shows_a_targets_attributes():
    assert "Returns: @(X)" in hover_text(project('<Target Name="‸A" Returns="@(X)" />'))


def test_hover_tells_a_propertys_history():
    body = """<PropertyGroup><P>one</P>
        <P Condition="false">two</P>
        <P>three</P><Q>$(‸P)</Q></PropertyGroup>
        <Target Name="A"><PropertyGroup><P>four</P></PropertyGroup></Target>"""
    text = hover_text(project(body))
    for expected in ("= three", "one in build.proj:2: a later", "build.proj:3: skipped", "when 'A' runs"):
        assert expected in text
    assert "= 100%41 (given with -D" in hover_text(project(body), properties={"p": "100%41"})


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("<Message Text=\"$([System.IO.Path]::Com‸bine('a'))\" />", "Joins paths"),
        ('<Message Text="$(A.Trim().Subs‸tring(1))" />', "Substring(start[, length])"),
        ('<Message Text="@(A->Dist‸inct())" />', "without repeats"),
        ('<Message Text="%(Full‸Path)" />', "full path"),
        ("<Co‸py />", "Copies files"),
        ('<Delete Fi‸les="" />', "list of items. Required."),
    ],
)
def test_hover_on_the_language(written, expected):
    assert expected in hover_text(project(f'<Target Name="A">{written}</Target>'))


def test_with_no_sdk_the_usual_targets_complete_and_hover():
    assert {"Build", "Pack", "CoreCompile"} <= {*completions(NO_SDK.format('<Target Name="A" AfterTargets="‸" />'))}
    assert "NuGet package" in hover_text(NO_SDK.format('<Target Name="A" AfterTargets="Pa‸ck" />'))


def test_the_inner_builds_targets_complete():
    body = (
        '<PropertyGroup><TargetFrameworks>a;b</TargetFrameworks></PropertyGroup><Target Name="A" BeforeTargets="‸" />'
    )
    assert "CoreCompile" in completions(sdk_project(body))


KNOWN = """<PropertyGroup><Mine>1</Mine><Steps>One</Steps></PropertyGroup>
<ItemGroup><Thing Include="a" Size="1" /></ItemGroup>
<UsingTask TaskName="My.Inline"><ParameterGroup><Answer Output="true" /></ParameterGroup></UsingTask>
<Target Name="One" /><Target Name="Two" DependsOnTargets="$(Steps)" />
"""


@pytest.mark.parametrize(
    ("typed", "offered", "left_out"),
    [
        ('<Target Name="A" DependsOnTargets="One;«T‸»', "Two", "One"),
        ('<Target Name="A"><CallTarget Targets="«‸»" /></Target>', "One", "A"),
        ('<Target Name="A"><MSBuild Projects="lib/b.proj" Targets="«‸»" /></Target>', "Far", "One"),
        ("<PropertyGroup><Steps>$(Steps);\n  «T‸w»\n</Steps></PropertyGroup>", "Two", "Mine"),
        ('<Target Name="A" DependsOnTargets="$(«M‸i»)" />', "Mine", "One"),
        ("<PropertyGroup><P>$([«System.I‸»</P></PropertyGroup>", "System.IO.Path", "Mine"),
        ("<PropertyGroup><P>$([MSBuild]::«Ver‸»</P></PropertyGroup>", "VersionEquals", "Combine"),
        ("<PropertyGroup><P>$(Mine.Trim().«‸»)</P></PropertyGroup>", "Replace", "Mine"),
        ('<Target Name="A" Inputs="@(«Th‸»->Count())" />', "Thing", "Mine"),
        ('<Target Name="A" Inputs="@(Thing->«‸»)" />', "Distinct", "Mine"),
        ('<Target Name="A" Outputs="%(Thing.«‸»)" />', "Size", "HintPath"),
        ('<Target Name="A" Condition="!«Ex‸»" />', "Exists", "Mine"),
        ("<«Ta‸»", "Target", "Message"),
        ('<Target Name="A"><«‸»</Target>', "Inline", "Import"),
        ("<PropertyGroup><«‸»</PropertyGroup>", "TargetFramework", "MSBuildProjectName"),
        ('<ItemGroup><PackageReference Include="x" «‸»/></ItemGroup>', "PrivateAssets", "Include"),
        ('<Target Name="A"><Copy «‸»/></Target>', "SourceFiles", "CopiedFiles"),
        ('<Target Name="A"><Message Importance="«‸»" /></Target>', "high", "true"),
        ('<Target Name="A"><Inline><Output TaskParameter="«‸»" /></Inline></Target>', "Answer", "Mine"),
        ('<Import Project="$(MSBuildThisFileDirectory)lib\\«‸»" />', "b.proj", "lib/"),
        ('<Sdk Name="«‸»" />', "Microsoft.NET.Sdk", "Mine"),
    ],
)
def test_completion(typed, offered, left_out):
    names = completions(project(KNOWN + typed, '-- lib/b.proj\n<Project><Target Name="Far" /></Project>'))
    assert offered in names
    assert left_out not in names


def test_a_property_that_is_made_of_the_environment_is_still_the_users():
    body = "<PropertyGroup><K‸ey>$(TOKEN)</Key></PropertyGroup>"
    assert "<New>$(TOKEN)</New>" in renamed(project(body), "New", environment={"TOKEN": "secret"}).text()


def test_a_dot_after_a_finished_expression_is_plain_text():
    assert completions(project("<PropertyGroup><P>$(Name).‸</P></PropertyGroup>")) == []


def test_signature_help_counts_the_arguments():
    found = completion.signature(*Fixture(project("<PropertyGroup><P>$(A.Replace(',', ‸</P></PropertyGroup>")).at)
    assert (found.label, found.parameters[found.active]) == ("Replace(old, new[, comparison])", "new")


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (sdk_project(""), ["Build", "Rebuild", "Clean"]),
        (NO_SDK.format(""), ["Build", "Rebuild", "Clean"]),
        (project('<Target Name="Build" />'), ["Build"]),
    ],
)
def test_lenses_on_the_root(files, expected):
    fixture = Fixture(files)
    assert [each.name for each in overlays.actions(fixture.workspace, fixture.path)] == expected


RICH = """<PropertyGroup><Steps>Find;_Other</Steps><Late>$(Late);Use</Late><Late>Find</Late><S>abc</S></PropertyGroup>
<Target Name="All" DependsOnTargets="$(Steps);Use" AfterTargets="Fnd"><Mesage Text="$(S.Substring(9))" /></Target>
<Target Name="Find"><PropertyGroup><Found>1</Found><Late>Gone</Late></PropertyGroup></Target>
<Target Name="Use" DependsOnTargets="Set" Condition="'$(X)' == '1'"><CallTarget Targets="Lost" /></Target>
<Target Name="Set" DependsOnTargets="$(Late)"><PropertyGroup><X>1</X></PropertyGroup></Target>
<Target Name="_Other" BeforeTargets="Find" /><Target Name="All" DependsOnTargets="Use" />"""
PIECES = st.sampled_from(
    ["", "x", ";", "Use;", "Set;", "All;", "$(Late);", "$(Steps);", "<PropertyGroup><S /></PropertyGroup>", '"', "<"]
)
SPOTS = [at + 2 for at in range(len(RICH)) if RICH[at : at + 2] in ('="', '">')]


def observed(fixture):
    (view,) = fixture.workspace.views(fixture.path)
    problems = [
        (each.span.start, each.span.end, each.severity, each.message, [r.span.start for r in each.related])
        for each in fixture.diagnostics()
    ]
    uses = [(each.span.start, str(each.name), each.role) for each in view.analysis.resolver.all_references()]
    return problems, sorted(uses)


@pytest.mark.slow
@given(st.lists(st.tuples(st.sampled_from(SPOTS), st.sampled_from([0, 0, 1, 3, 7]), PIECES), min_size=1, max_size=4))
@example([(471, 0, "<"), (602, 0, "All;")])
def test_after_edits_all_is_as_after_a_fresh_read(edits):
    fixture = Fixture(project(RICH))
    fixture.edit(fixture.path, 0, 0, "")
    observed(fixture)
    for spot, length, piece in sorted(edits, reverse=True):
        start = spot + len("<Project>\n")
        fixture.edit(fixture.path, start, start + length, piece)
        assert observed(fixture) == observed(Fixture({"build.proj": fixture.text()}))


def test_the_fix_for_a_lost_name_follows_an_edit_of_the_lists_owner():
    body = """<PropertyGroup><AllDependsOn>$(AllDependsOn);A</AllDependsOn>
        <AllDependsOn>B</AllDependsOn></PropertyGroup>
        <Target Name="All" DependsOnTargets="$(AllDependsOn)">‸</Target><Target Name="A" /><Target Name="B" />"""
    fixture = Fixture(project(body))
    fixture.edit(fixture.path, 0, 0, "")
    assert 'AfterTargets="All"' in fixture.diagnostics()[0].message
    fixture.edit(fixture.path, fixture.offset, fixture.offset, "<Message />")
    assert 'BeforeTargets="All"' in fixture.diagnostics()[0].message


def test_typing_inside_a_target_does_not_load_the_project_again():
    fixture = Fixture(sdk_project('<Target Name="A" DependsOnTargets="‸"><Message Text="" /></Target>'))
    fixture.edit(fixture.path, 0, 0, "")
    analysis = fixture.workspace.analysis(fixture.path)
    for offset, character in enumerate("Buil", fixture.offset):
        fixture.edit(fixture.path, offset, offset, character)
        assert [each.code for each in fixture.diagnostics()] == ["missing-target"]
    assert fixture.workspace.analysis(fixture.path) is analysis


def test_no_half_typed_file_makes_a_feature_raise():
    text = f"<Project DefaultTargets='$(Steps)'>{KNOWN}{RICH}<Import Project='$(S)/*.props' /></Project>"
    answered = 0
    for end in range(0, len(text), 3):
        fixture = Fixture({"a.proj": text[:end] + "‸"})
        answers = fixture.diagnostics(), completion.complete(*fixture.at), completion.signature(*fixture.at)
        answered += any((*answers, hover.hover(*fixture.at), overlays.tokens(fixture.workspace, fixture.path)))
    assert answered > len(text) // 4


@pytest.mark.parametrize(
    ("body", "is_passed"),
    [
        ('<Target Name="A"><MSBuild Projects="o.proj" Properties="X=1;Mode=2" /></Target>', True),
        ('<Target Name="A"><MSBuild Projects="o.proj" RemoveProperties="Mode" /></Target>', True),
        ('<ItemGroup><ProjectReference Include="o.proj" AdditionalProperties="Mode=2" /></ItemGroup>', True),
        (
            """<ItemGroup><P Include="o.proj"><Properties>Mode=2</Properties></P></ItemGroup>
            <Target Name="A"><MSBuild Projects="@(P)" Targets="B" /></Target>""",
            True,
        ),
        ('<Target Name="A"><MSBuild Projects="o.proj" Properties="X=$(Mode)" /></Target>', False),
    ],
)
def test_a_property_is_renamed_where_it_is_passed_and_in_what_gets_it(body, is_passed):
    callee = """-- o.proj\n<Project><Target Name="B" Condition="'$(Mode)' == '2'" /></Project>"""
    fixture = renamed(project(f"<PropertyGroup><Mo‸de>1</Mode></PropertyGroup>{body}", callee), "Kind")
    assert "Mode" not in fixture.text()
    assert ("$(Kind)" in fixture.text("o.proj")) == is_passed


@pytest.mark.parametrize(
    "call", ['Projects="$(Where)" Properties="Mode=2"', 'Projects="build.proj" Properties="$(All)"']
)
def test_a_rename_warns_of_properties_that_are_passed_out_of_sight(call):
    body = f'<PropertyGroup><Mo‸de>1</Mode></PropertyGroup><Target Name="A"><MSBuild {call} /></Target>'
    assert "build.proj:2" in rename(*Fixture(project(body)).at, "Kind").warnings[0]
