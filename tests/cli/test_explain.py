import pytest

SECRET = {"TOKEN": "hunter2"}
PROJECT = """<Import Project="early.props"/>
<PropertyGroup>
  <Mode Condition="'$(Mode)' == ''">lite</Mode>
  <Mode Condition="'$(Full)' == 'true'">full</Mode>
  <Key>x$(TOKEN)</Key>
</PropertyGroup>
<ItemGroup>
  <File Include="a;b;c"/>
  <File Remove="b"/>
  <File Update="c" Kind="$(Mode)"/>
  <Secret Include="$(Key)" Also="$(TOKEN)"/>
</ItemGroup>
<Target Name="Build">
  <PropertyGroup><Mode>$(Mode)+</Mode></PropertyGroup>
  <ItemGroup><File Include="d"/></ItemGroup>
  <Message Text="$(Mode) $(Key) @(Secret) %(Secret.Also)"/>
</Target>
<Target Name="Other" Condition="'$(Mode)' != 'none'">
  <Message Text="$(Mode)"/>
</Target>"""


@pytest.fixture
def project(folder):
    early = "<Project><PropertyGroup>\n<Out>bin/$(Mode)</Out></PropertyGroup></Project>"
    return folder.msbuild(PROJECT).write({"early.props": early})


def story(report):
    return [(each["line"], each["effect"], each["value"]) for each in report["history"]]


@pytest.mark.parametrize("name", ["Mode", "mode", "$(Mode)"])
def test_each_assignment_says_how_it_fared(project, name):
    report = project.json("explain", "app.proj", name, "--json")
    assert (report["kind"], report["value"], report["unknown"]) == ("property", "lite", None)
    assert story(report) == [(4, "set", "lite"), (5, "skipped", None)]
    assert [each["won"] for each in report["history"]] == [True, False]
    assert "$(Full)" in report["history"][1]["reason"]
    assert [(each["line"], each["reason"]) for each in report["elsewhere"]] == [(15, "when 'Build' runs")]


def test_a_given_value_beats_the_files(project):
    report = project.json("explain", "app.proj", "Mode", "--json", "-D", "Mode=x", "-D", "Full=true")
    assert (report["value"], story(report)[1][:2]) == ("x", (5, "ignored"))
    assert "-D" in report["origin"]


def test_the_imports_that_led_to_an_assignment(project):
    assert "imported by app.proj:2" in project.run("explain", "app.proj", "Out").out


@pytest.mark.parametrize(
    ("words", "value"),
    [
        (["--at", "early.props:2"], None),
        (["--at", "app.proj:5"], "lite"),
        (["--at", "app.proj:15"], "lite"),
        (["--at", "app.proj:17"], "lite+"),
        (["--at", "app.proj:20", "--for", "Other"], "lite"),
        (["--at", "app.proj:20", "--for", "Build", "--for", "Other"], "lite+"),
        (["--for", "Build"], "lite"),
    ],
)
def test_a_moment_in_the_build(project, words, value):
    assert project.json("explain", "app.proj", "Mode", "--json", *words)["value"] == value


@pytest.mark.parametrize(
    ("words", "status", "said"),
    [
        (["Mode", "--at", "app.proj:20"], 1, "not reached in the default build"),
        (["Mode", "--at", "app.proj:99"], 1, "no line app.proj:99"),
        (["Mode", "--at", "app.proj:20", "--for", "Othr"], 1, "Othr"),
        (["Mode", "--at", "app.proj"], 2, "FILE:LINE"),
        (["Mode", "--at", "gone.props:1"], 2, "not a file"),
        (["--at", "app.proj:1"], 2, "need the name"),
    ],
)
def test_a_moment_that_does_not_exist(project, words, status, said):
    result = project.run("explain", "app.proj", *words)
    assert (result.status, result.out) == (status, "")
    assert said in result.err


def test_items_and_the_lines_that_made_them(project):
    report = project.json("explain", "app.proj", "@(File)", "--json")
    items = [(each["identity"], each["metadata"], each["line"]) for each in report["items"]]
    assert items == [("a", {}, 9), ("c", {"Kind": "lite"}, 9)]
    assert story(report) == [(9, "add", "a;b;c"), (10, "remove", "b"), (11, "update", "c")]
    assert project.json("explain", "app.proj", "@(File)", "--json", "--at", "app.proj:17")["value"] == "a;c;d"


@pytest.mark.parametrize(("typed", "meant"), [("Mdoe", "Mode"), ("@(Fiel)", "@(File)"), ("File", "@(File)")])
def test_a_misspelled_name_gets_the_nearest(project, typed, meant):
    assert f"Did you mean '{meant}'?" in project.run("explain", "app.proj", typed).out


@pytest.mark.parametrize("words", [[], ["Key"], ["TOKEN"], ["@(Secret)"], ["Key", "--at", "app.proj:17"]])
@pytest.mark.parametrize("form", ["--json", "--all"])
def test_the_environment_is_concealed(project, words, form):
    result = project.run("explain", "app.proj", *words, form, environment=SECRET)
    assert result.status == 0
    assert "hunter2" not in result.out + result.err


def test_a_fragment_is_explained_through_an_importer(project):
    assert project.json("explain", "early.props", "Mode", "--json", "--through", "app.proj")["value"] == "lite"
    assert project.json("explain", "early.props", "Mode", "--json", "--through", "early.props")["value"] is None


def test_an_inherited_value_has_its_callers_story(folder):
    folder.ant('<target name="main">\n<property name="p" value="1"/><ant antfile="sub.xml"/></target>')
    folder.write({"sub.xml": '<project default="a">\n<target name="a">\n<echo>${p}</echo></target></project>'})
    report = folder.json("explain", "build.xml", "p", "--json", "--at", "sub.xml:3")
    assert [(each["file"], each["line"], each["target"]) for each in report["history"]] == [("build.xml", 3, "main")]


def inputs(folder, file, *words):
    found = folder.json("explain", file, "--json", *words)["inputs"]
    return {each["name"]: (each["default"], each["targets"]) for each in found}


def test_inputs_in_msbuild(project):
    expected = {"Full": (None, ["Other"]), "Key": ("x", []), "Mode": ("lite", ["Other"]), "TOKEN": (None, [])}
    assert inputs(project, "app.proj") == expected


def test_inputs_in_ant_switch_targets_through_other_properties(folder):
    folder.ant("""<property name="v" value="1"/><property name="unread" value="1"/>
        <condition property="signs"><isset property="key"/></condition>
        <target name="main" if="signs"><echo>${v} ${basedir}</echo></target>""")
    expected = {"key": (None, ["main"]), "signs": (None, ["main"]), "v": ("1", [])}
    assert inputs(folder, "build.xml") == inputs(folder, "build.xml", "-D", "v=2") == expected


def test_inputs_in_nant_switch_the_targets_of_calls(folder):
    text = """<project default="a"><property name="full" value="false" overwrite="false"/>
        <target name="a"><if test="${full}"><call target="b"/></if></target><target name="b"/></project>"""
    assert inputs(folder.write({"a.build": text}), "a.build") == {"full": ("false", ["b"])}


def test_a_solution_has_the_inputs_of_its_projects(folder):
    text = '<Project><PropertyGroup><X>{}</X></PropertyGroup><Target Name="Build" Condition="$(On)$(X)"/></Project>'
    solution = '<Solution><Project Path="a.csproj"/><Project Path="b.csproj"/></Solution>'
    folder.write({"s.slnx": solution, "a.csproj": text.format(1), "b.csproj": text.format(2)})
    assert inputs(folder, "s.slnx") == {"On": (None, ["Build"]), "X": (None, ["Build"])}


def test_a_solutions_inputs_have_the_values_that_it_passes(folder):
    member = (
        "<Project><PropertyGroup><Out>$(SolutionName)-$(Configuration)</Out><B>$(Out)</B></PropertyGroup></Project>"
    )
    hook = '<Project><Target Name="Sign" AfterTargets="Build" Condition="$(Key)"/></Project>'
    folder.write({"s.slnx": '<Solution><Project Path="a.csproj"/></Solution>', "a.csproj": member})
    found = inputs(folder.write({"Directory.Solution.targets": hook}), "s.slnx")
    assert (found["Configuration"], found["Out"], found["Key"]) == (("Debug", []), ("s-Debug", []), (None, ["Sign"]))
    assert "for the solution itself" in folder.run("explain", "s.slnx", "Out").out


def test_what_a_solution_generates_is_placed_in_the_solution(folder):
    member = '<Project><Target Name="Build"/></Project>'
    folder.write({"s.slnx": '<Solution>\n<Project Path="a.csproj"/></Solution>', "a.csproj": member})
    places = [
        *folder.json("explain", "s.slnx", "Configuration", "--json")["history"],
        *folder.json("explain", "s.slnx", "@(ProjectReference)", "--json")["items"],
        *(task for step in folder.json("plan", "s.slnx", "--tasks", "--json")["steps"] for task in step["tasks"]),
    ]
    assert [(each["file"], each["line"]) for each in places] == [("s.slnx", 1), ("s.slnx", 2), ("s.slnx", 1)]
    assert "MSBuild Projects" not in folder.run("plan", "s.slnx", "--tasks").out
    assert "MSBuild Projects" in folder.run("plan", "s.slnx", "--tasks", "--all").out


def test_metadata_keeps_its_spelling_wherever_it_comes_from(folder):
    folder.msbuild(
        "<ItemDefinitionGroup><B><ByDefault>1</ByDefault></B></ItemDefinitionGroup>"
        '<ItemGroup><A Include="x" CopiedOver="2"/><B Include="@(A)"/></ItemGroup>'
    )
    (item,) = folder.json("explain", "app.proj", "@(B)", "--json")["items"]
    assert item["metadata"] == {"ByDefault": "1", "CopiedOver": "2"}


def test_a_dynamic_property_has_the_value_that_reading_it_would_give(folder):
    text = """<project default="a"><property name="d" value="is ${v}" dynamic="true"/><property name="v" value="1"/>
    <target name="a"><foreach item="String" in="2" delim="," property="i"><echo message="${d}"/>
    <property name="v" value="${i}"/></foreach>
    <echo message="done"/></target><target name="b" if="${v == '1'}"/></project>"""
    folder.write({"a.build": text})
    report = folder.json("explain", "a.build", "d", "--json")
    assert (report["value"], story(report)) == ("is 1", [(1, "set", "is ${v}")])
    assert folder.json("explain", "a.build", "d", "--at", "a.build:4", "--json")["value"] == "is 2"
    assert inputs(folder, "a.build")["d"] == ("is 1", [])


def test_a_line_that_only_holds_others_or_is_in_a_properties_file_is_reached(folder):
    folder.write({"a.properties": "v=1\n"}).ant(
        '<property file="a.properties"/><macrodef name="m">\n<sequential>\n<echo/></sequential></macrodef>'
        '<target name="main"><m/></target>'
    )
    found = [
        folder.json("explain", "build.xml", "v", "--at", each, "--json") for each in ("a.properties:1", "build.xml:3")
    ]
    assert [(each["value"], each["at"]["line"]) for each in found] == [(None, 2), ("1", 4)]


def test_a_property_that_is_only_passed_on_is_no_input(folder):
    folder.msbuild('<Target Name="A"><MSBuild Projects="b.proj" Properties="Given=$(Read)"/></Target>')
    assert list(inputs(folder, "app.proj")) == ["Read"]
