"""Properties that reach a run from elsewhere than -D reach the plan too, and hover says where they come from."""

import pytest

from targetlens.settings import Reading, Running
from targetlens.workspace.request import request_for
from tests.support.fixture import Fixture, hover_text

MSBUILD = {"src/app.proj": '<Project><Target Name="A" Condition="$(M‸ode) == on"/></Project>'}
ANT = {"build.xml": '<project default="a"><target name="a" if="${m‸ode}"/></project>'}
NANT = {"a.build": '<project default="a"><target name="a" if="${m‸ode}"/></project>'}
FILES = {"on": "yes=true\nmode=${yes}", "off": "mode=false"}
TERMINAL = Running("/ant", in_terminal=True)


def load(files, properties=None, arguments=None, **options):
    fixture = Fixture(files, **options)
    return fixture.workspace.load(fixture.path, Reading(properties or {}, arguments=arguments or {}))


def given(files, **options):
    return dict(load({**MSBUILD, **files}, **options).plan([]).steps[0].properties)


@pytest.mark.parametrize(
    ("text", "properties"),
    [
        ("-nologo -p:A=1\n  # -p:B=2\n/Property:C=3#4;A=5", {"A": "5", "C": "3#4"}),
        ('\ufeff--property:A=1,B="x;y"\r\n"-P:C=two words"', {"A": "1", "B": "x;y", "C": "two words"}),
        ("-p:A=a%3Bb;Root=%MSBuildThisFileDirectory%", {"A": "a;b", "Root": "ROOT/"}),
        ("-p:A=1 @more.rsp -p:C=3", {"A": "more", "C": "3"}),
    ],
)
def test_the_syntax_of_a_response_file(text, properties):
    root = Fixture(MSBUILD).host.working_folder
    files = {"Directory.Build.rsp": text, "src/more.rsp": "-p:A=more;C=more @more.rsp"}
    assert given(files) == {name: value.replace("ROOT", root) for name, value in properties.items()}


def test_the_order_in_which_msbuilds_sources_win():
    files = {
        "Directory.Build.rsp": "-p:Far=1",
        "src/Directory.Build.rsp": "-p:A=near;B=near;C=near;D=near",
        "src/MSBuild.rsp": "-p:B=beside;C=beside",
    }
    found = given(files, properties={"c": "flag", "d": "flag"}, arguments={"msbuild": ["-v:m", "/p:D=argument"]})
    assert found == {"A": "near", "B": "beside", "c": "flag", "D": "argument"}
    assert given(files, arguments={"msbuild": ["-noAutoRsp"]}) == {}


def test_a_variable_in_a_response_file_counts_and_is_concealed():
    files = {**MSBUILD, "Directory.Build.rsp": "-p:Mode=%SWITCH% -p:Kept=%UNSET%"}
    (step,) = load(files, environment={"SWITCH": "on"}).plan([]).steps
    assert (step.status, step.properties) == ("run", {"Mode": "…", "Kept": "%UNSET%"})


def test_a_new_response_file_is_noticed():
    fixture = Fixture(MSBUILD)
    assert fixture.workspace.analysis(fixture.path).project.plan([]).steps[0].status == "skip"
    fixture.host.write(fixture.host.absolute("Directory.Build.rsp"), "-p:Mode=on")
    fixture.workspace.refresh()
    assert fixture.workspace.analysis(fixture.path).project.plan([]).steps[0].status == "run"


@pytest.mark.parametrize(
    ("files", "environment", "source"),
    [
        ({**MSBUILD, "Directory.Build.rsp": "-p:Mode=on"}, {}, "Directory.Build.rsp"),
        (ANT, {"ANT_ARGS": "-Dmode=on"}, "ANT_ARGS"),
        (ANT, {"ANT_OPTS": "-Dmode=on"}, "ANT_OPTS"),
    ],
)
def test_hover_names_the_source(files, environment, source):
    value = "is a concealed value from the environment" if environment else "= on"
    assert hover_text(files, environment=environment).splitlines()[0].endswith(f"{value} (given in {source})")


@pytest.mark.parametrize(
    ("files", "options", "status"),
    [
        (ANT, {"arguments": {"ant": ["-v", "-Dmode=true"]}}, "run"),
        (ANT, {"arguments": {"ant": ["-Dmode", "true"]}}, "run"),
        (ANT, {"arguments": {"ant": ["-Dmode=true"]}, "properties": {"mode": "false"}}, "skip"),
        (ANT, {"arguments": {"ant": ["-Dmode=true"]}, "environment": {"ANT_ARGS": "-Dmode=false"}}, "run"),
        (ANT, {"environment": {"ANT_OPTS": "-Xmx1g '-Dmode=true'"}}, "run"),
        (ANT, {"environment": {"ANT_OPTS": "-Dmode=true", "ANT_ARGS": "-Dmode=false"}}, "skip"),
        (ANT | FILES, {"arguments": {"ant": ["-propertyfile", "absent", "-propertyfile", "on"]}}, "run"),
        (ANT | FILES, {"arguments": {"ant": ["-Dmode=false", "-propertyfile", "on"]}}, "skip"),
        (ANT | FILES, {"environment": {"ANT_ARGS": "-propertyfile on -propertyfile off"}}, "run"),
        (ANT, {"arguments": {"msbuild": ["-Dmode=true"]}}, "skip"),
        (NANT, {"arguments": {"nant": ["-D:mode=true"]}, "properties": {"mode": "false"}}, "run"),
    ],
)
def test_arguments_and_ants_variables_decide_a_step(files, options, status):
    assert [step.status for step in load(files, **options).plan([]).steps] == [status]


@pytest.mark.parametrize("variable", ["ANT_ARGS", "ANT_OPTS"])
def test_a_plan_does_not_show_what_ants_variables_hold(variable):
    text = """<project default="a"><target name="b" if="${key}"/>
      <target name="a"><antcall target="b"><param name="p" value="${key}"/></antcall><fail>${key}</fail></target>
    </project>"""
    plan = load({"build.xml": text}, environment={variable: "-Dkey=hunter2"}).plan([])
    assert len(plan.steps) == 2
    assert "hunter2" not in repr([[(each.reason, each.properties) for each in plan.steps], plan.error.message])


@pytest.mark.parametrize(
    ("name", "script", "has_colour"),
    [
        (".antrc", 'ANT_ARGS="-logger org.apache.tools.ant.NoBannerLogger"', False),
        (".ant/ant.conf", "[ -f ~/more ] && . ~/more", False),
        (".antrc", '# ANT_ARGS="-logger x"\nANT_OPTS=-Xmx1g', True),
    ],
)
def test_ant_is_never_given_a_second_logger(name, script, has_colour):
    fixture = Fixture({**ANT, "/ant": "", f"/home/me/{name}": script}, environment={"HOME": "/home/me"})
    request = request_for(fixture.workspace, fixture.workspace.load(fixture.path), [], {})
    assert ("-logger" in request.command(TERMINAL).arguments) == has_colour


def test_hover_gives_the_value_for_each_framework():
    text = """<Project><PropertyGroup>
      <TargetFrameworks>net8.0;net9.0</TargetFrameworks>
      <IsCrossTargetingBuild Condition="'$(TargetFramework)' == ''">true</IsCrossTargetingBuild>
      <Out>bin/$(Target‸Framework)</Out>
    </PropertyGroup></Project>"""
    first = hover_text({"app.proj": text}).splitlines()[0]
    assert first == "TargetFramework (property) = net8.0 or net9.0 (given in TargetFrameworks)"


def test_the_startup_directory_is_where_a_run_starts_in_called_projects_too():
    files = {
        "src/app.proj": '<Project><Target Name="A‸"><MSBuild Projects="../lib/lib.proj"/></Target></Project>',
        "lib/lib.proj": '<Project><Import Project="$(MSBuildStartupDirectory)/here.targets"/></Project>',
        "src/here.targets": '<Project><Target Name="B"/></Project>',
    }
    plan = load(files).plan([])
    assert ([step.name for step in plan.steps], plan.error) == (["A", "B"], None)


@pytest.mark.parametrize("value", ["ON", "%SWITCH%"])
def test_a_property_function_takes_a_value_from_a_response_file(value):
    text = '<Project><Target Name="A‸" Condition="$(Mode.ToLower().Equals(`on`))"/></Project>'
    project = load({"app.proj": text, "Directory.Build.rsp": f"-p:Mode={value}"}, environment={"SWITCH": "ON"})
    assert [step.status for step in project.plan([]).steps] == ["run"]
