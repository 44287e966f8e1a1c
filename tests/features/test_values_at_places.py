"""Hovers and hints give the value that a build has at the place, which need not be the one after loading."""

import pytest

from targetlens import limits
from targetlens.features.navigation.hover import hover
from targetlens.features.navigation.value_hints import value_hints
from targetlens.host import LocalHost
from targetlens.workspace.workspace import Workspace
from tests.support.fixture import Fixture, hover_text


def ant(body, default="all", **more):
    return {"build.xml": f'<project default="{default}">\n{body}\n</project>', **more}


def nant(body):
    return {"default.build": f'<project default="all">\n{body}\n</project>'}


def msbuild(body, **more):
    return {"app.proj": f"<Project>\n{body}\n</Project>", **more}


def checked_hover(files):
    """Once the file's diagnostics have loaded its importers."""
    fixture = Fixture(files)
    fixture.diagnostics()
    return hover(*fixture.at, is_markdown=False).text


def first_line(files, **options):
    return hover_text(files, **options).splitlines()[0].partition(") ")[2]


def hints(files, folders=(), **options):
    fixture = Fixture(files, **options)
    found = value_hints(fixture.workspace, fixture.path, 0, len(fixture.text()), folders)
    return [(each.span.text, each.text) for each in found]


LITE = '<property name="mode" value="lite"/>'
FULL = '<property name="mode" value="full"/>'
LOOP = '<foreach item="String" in="a,b" delim="," property="x">'
FILES = '<fileset><include name="${mo‸de}"/></fileset>'
SHOW = '<target name="show"><echo message="${mo‸de}"/></target>'
CALL = '<antcall target="show"><param name="mode" value="full"/></antcall>'
MS_LITE = "<PropertyGroup><Mode>lite</Mode></PropertyGroup>"
MS_SHOW = '<Target Name="Show"><Message Text="$(Mo‸de)"/></Target>'
MS_CALL = '<MSBuild Projects="app.proj" Targets="Show" Properties="Mode=full"/>'
MACRO = """<macrodef name="say"><attribute name="m"/><sequential>
    <local name="mode"/><property name="mode" value="@{m}"/><echo message="${mo‸de}"/></sequential></macrodef>"""


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (ant(f'{LITE}<target name="all">{CALL}</target>{SHOW}'), "= full"),
        (ant(f'{LITE}<target name="all" depends="show">{CALL}</target>{SHOW}'), "= lite or full"),
        (ant(f'{LITE}<target name="all" depends="show"/><target name="x">{CALL}</target>{SHOW}'), "= lite or full"),
        (ant(f'{LITE}<target name="all"/><target name="other">{CALL}</target>{SHOW}'), "= full"),
        (ant(f'<target name="a">{LITE}</target><target name="b" depends="a,show"/>{SHOW}', "a"), "= lite"),
        (ant(f'<target name="all"><echo message="${{mo‸de}}"/>{LITE}</target>'), "is not set here"),
        (ant(f'<echo message="${{mo‸de}}"/>{LITE}<target name="all"/>'), "is not set here"),
        (ant(f'{LITE}{MACRO}<target name="all"><say m="a"/><say m="b"/></target>'), "= a or b"),
        (ant(f'{LITE}{MACRO}<target name="all"/><target name="other"><say m="a"/></target>'), "= a"),
        (ant(f'{LITE}<target name="all">{CALL.replace("mode", "mo‸de")}</target><target name="show"/>'), "= full"),
        (ant('<property name="mo‸de" value="lite"/><target name="all"/>'), "= lite"),
        (ant(f'{LITE}<target name="all" if="absent"><echo message="${{mo‸de}}"/></target>'), "= lite"),
        (ant('<property file="a.properties"/><target name="all"/>', **{"a.properties": "b=${‸a}\na=1"}), "= 1"),
        (nant(f'{LITE}<target name="all">{FULL}<call target="show"/></target>{SHOW}'), "= full"),
        (nant(f'{LITE}<target name="all"/>{SHOW}'), "= lite"),
        (nant(f'<target name="all">{LOOP}<echo message="${{‸x}}"/></foreach></target>'), "= a or b"),
        (nant(f'{LITE}<target name="all"><delete>{FILES}</delete></target>'), "= lite"),
        (msbuild(f'{MS_LITE}<Target Name="All">{MS_CALL}</Target>{MS_SHOW}'), "= full"),
        (msbuild(f'{MS_LITE}<Target Name="All" DependsOnTargets="Show">{MS_CALL}</Target>{MS_SHOW}'), "= lite or full"),
        (msbuild(f'<Target Name="All"/><Target Name="A" BeforeTargets="Show">{MS_LITE}</Target>{MS_SHOW}'), "= lite"),
        (msbuild(f'<ItemGroup><I Include="$(Mo‸de)"/></ItemGroup>{MS_LITE}<Target Name="All"/>'), "= lite"),
        (msbuild("<PropertyGroup><E/><A>$(‸E)</A><E>1</E></PropertyGroup>"), "is empty here"),
        (msbuild("<PropertyGroup><A>$(MSBuildThis‸File)</A></PropertyGroup>"), "= app.proj (built in)"),
    ],
)
def test_the_first_line_has_the_value_at_the_place(files, expected):
    assert first_line(files) == expected


def test_a_file_that_is_read_early_is_told_what_comes_later():
    early = {"early.props": "<Project><PropertyGroup><Out>$(Mo‸de)</Out></PropertyGroup></Project>"}
    assert hover_text(msbuild(f'<Import Project="early.props"/>\n{MS_LITE}<Target Name="A"/>', **early)).split(
        "\n\n"
    ) == [
        "Mode (property) is not set here",
        "- Set later to lite in app.proj:3",
    ]


def test_each_value_says_which_way_leads_to_it():
    text = hover_text(ant(f'{LITE}<target name="all" depends="show"/>\n<target name="x">{CALL}</target>{SHOW}'))
    assert "- lite: in the default build\n- full: in the build of x, with mode=full, through build.xml:3" in text


def test_a_skipped_target_does_not_hide_its_own_assignment():
    text = hover_text(ant(f'<target name="all" if="absent">{LITE}<echo message="${{mo‸de}}"/></target>'))
    assert text.startswith("mode (property) is unknown")
    assert 'No build comes here (skipped: if="absent", which is not set)' in text


def test_past_the_limit_on_builds_a_hover_says_so(monkeypatch):
    monkeypatch.setattr(limits, "EVENTS_FOR_A_HOVER", 30)
    callers = "".join(f'<target name="t{each}">{CALL}</target>' for each in range(9))
    assert "there may be other values" in hover_text(ant(f'<target name="all"/>{callers}{SHOW}'))


def test_a_hover_follows_an_edit():
    fixture = Fixture(ant(f'{SHOW}<target name="all">{CALL}</target>'))
    assert value_hints(fixture.workspace, fixture.path, 0, 999)[0].text == "= full"
    start = fixture.text().index("full")
    fixture.edit(fixture.path, start, start + 4, "half")
    assert value_hints(fixture.workspace, fixture.path, 0, 999)[0].text == "= half"


def test_an_item_lists_its_items_at_the_place():
    body = """<ItemGroup><I Include="a;b"/></ItemGroup>
    <Target Name="All"><ItemGroup><I Remove="a"/><I Include="c"/></ItemGroup>
    <Message Text="@(‸I)"/><ItemGroup><I Include="d"/></ItemGroup></Target>"""
    assert hover_text(msbuild(body)) == "I (item) has 2 items here\n\n- b from app.proj:2\n- c from app.proj:3"


@pytest.mark.parametrize(
    "place", ['<Message Text="$(K‸ey)"/>', '<Message Text="@(‸I)"/>', '<Message Text="$(TO‸KEN)"/>']
)
def test_the_environment_is_concealed(place):
    body = '<PropertyGroup><Key>x$(TOKEN)</Key></PropertyGroup><ItemGroup><I Include="$(Key)"/></ItemGroup>'
    files, options = msbuild(f'{body}<Target Name="A">{place}</Target>'), {"environment": {"TOKEN": "hunter2"}}
    text = hover_text(files, **options)
    assert "concealed" in text
    assert "hunter2" not in text
    assert hints(files, **options) == []


def test_a_hint_follows_the_whole_attribute_and_only_where_it_tells_something():
    body = """<property name="v" value="1.0"/><property name="out" location="build"/>
    <target name="all"><exec executable="x" outputproperty="u"/>
    <jar destfile="${out}/app-${v}.jar" basedir="${basedir}" comment="${unset}" manifest="${v}${u}"/></target>"""
    assert hints(ant(body)) == [
        ('destfile="${out}/app-${v}.jar"', "= build/app-1.0.jar"),
        ('basedir="${basedir}"', "= ."),
    ]


@pytest.mark.parametrize("system", ["linux", "windows"])
def test_a_hinted_path_starts_at_the_workspace(system):
    files = {"sub/build.xml": '<project><property name="o" location="out"/><mkdir dir="${o}"/></project>'}
    folder = Fixture(files, system=system).host.working_folder
    assert hints(files, [folder], system=system)[0][1].replace("\\", "/") == "= sub/out"


def test_hints_in_msbuild_follow_the_order_of_evaluation():
    body = """<PropertyGroup><A>$(B)</A><B>1</B><C>$(B)</C><C Condition="'$(B)' == '1'">$(C)2</C>
    <D Condition="false">$(B)</D></PropertyGroup>
    <ItemGroup><I Include="a;b"/></ItemGroup><Target Name="T"><Message Text="$(C)%(I.Identity)"/></Target>"""
    assert hints(msbuild(body)) == [
        ("$(B)", "= 1"),
        ("Condition=\"'$(B)' == '1'\"", "= true"),
        ("$(C)2", "= 12"),
        ('Text="$(C)%(I.Identity)"', "= 12a | 12b"),
    ]


def test_a_condition_is_hinted_with_its_result_in_every_batch():
    body = """<PropertyGroup><B>ab</B><C Condition="!$(B.Contains('a'))">1</C></PropertyGroup>
    <ItemGroup><I Include="a;b"/></ItemGroup><Target Name="T"><Message Condition="%(I.Identity) == a"/>
    <Exec Command="x"><Output TaskParameter="ExitCode" PropertyName="E"/></Exec>
    <Message Condition="$(E) == 0"/></Target>"""
    assert [text for _, text in hints(msbuild(body))] == ["= false", "= true | false"]


def test_where_no_build_comes_only_values_that_no_target_assigns_are_hinted():
    body = f"""{LITE}<property name="v" value="1"/><target name="all" depends="missing">
    <antcall target="x"><param name="mode" value="full"/></antcall></target>
    <target name="x"><echo message="${{mode}}" file="${{v}}.txt"/></target>"""
    assert hints(ant(body)) == [('file="${v}.txt"', "= 1.txt")]


@pytest.mark.parametrize("hook", ['BeforeTargets="BeforeCompile"', 'AfterTargets="Clean"'])
def test_each_framework_has_its_value(dotnet_root, tmp_path, monkeypatch, hook):
    monkeypatch.setenv("DOTNET_ROOT", str(dotnet_root))
    text = f"""<Project Sdk="Microsoft.NET.Sdk">
    <PropertyGroup><TargetFrameworks>net10.0;net10.0-windows</TargetFrameworks></PropertyGroup>
    <Target Name="Mine" {hook}><Message Text="$(TargetFramework)"/></Target></Project>"""
    path = tmp_path.resolve() / "App.csproj"
    path.write_text(text)
    found = hover(Workspace(LocalHost()), str(path), text.index("$(Target") + 3, is_markdown=False)
    assert "= net10.0 or net10.0-windows" in found.text.splitlines()[0]


def test_an_assignment_that_a_call_overrides_is_not_called_unreached():
    text = hover_text(ant(f'{LITE}\n<target name="all">{CALL}</target>{SHOW}'))
    assert text.endswith("while loading, but that does not count here")


PASSING = '<project default="all"><target name="all"/><target name="other">{}</target></project>'


@pytest.mark.parametrize(
    "files",
    [
        ant(LITE + SHOW, "show", **{"m/build.xml": PASSING.format(f'<ant dir="..">{FULL}</ant>')}),
        ant(LITE + SHOW, "show", **{"m/build.xml": PASSING.format(f'{FULL}<ant dir=".." target="show"/>')}),
        nant(f'<property name="mode" value="lite" overwrite="false"/><target name="all" depends="show"/>{SHOW}')
        | {"m.build": PASSING.format(f'{FULL}<nant buildfile="default.build"/>')},
        msbuild(MS_LITE + MS_SHOW, **{"m.proj": f'<Project><Target Name="A">{MS_CALL}</Target></Project>'}),
        {"common.xml": f"<project>{SHOW}</project>"}
        | {
            f"{folder}/build.xml": f'<project default="show">{mode}<import file="../common.xml"/></project>'
            for folder, mode in (("a", LITE), ("b", FULL))
        },
    ],
)
def test_the_values_that_other_projects_bring_are_shown_too(files):
    assert checked_hover(files).splitlines()[0].endswith("= lite or full")


def test_past_the_limit_on_other_projects_a_hover_says_so(monkeypatch):
    monkeypatch.setattr(limits, "OTHER_PROJECTS_FOR_A_HOVER", 1)
    importer = '<project default="show"><property name="mode" value="%s"/><import file="../common.xml"/></project>'
    text = checked_hover({"common.xml": f"<project>{SHOW}</project>"} | {f"{x}/build.xml": importer % x for x in "abc"})
    assert "- a: in the default build\n- b: in the default build (b/build.xml)" in text
    assert "More projects lead here" in text
