"""What only a real build can tell is `maybe`, with its cause; all else stays certain."""

import pytest

from tests.ant.helpers import load, outline, plan, verdict

SETTERS = {
    '<exec executable="git" outputproperty="p"/>': "the output of <exec> in 'init'",
    '<exec executable="git" resultproperty="p"/>': "<exec>",
    '<java classname="A"><redirector errorproperty="p"/></java>': "<java>",
    '<input addproperty="p"/>': "<input>",
    '<loadfile property="p" srcfile="a.txt"/>': "<loadfile>",
    '<tstamp><format property="p" pattern="y"/></tstamp>': "<tstamp>",
    '<xmlproperty file="a.xml"/>': "<xmlproperty>",
    '<loadproperties resource="a.properties"/>': "<loadproperties>",
    '<property url="https://example.invalid/a"/>': "example.invalid",
    '<script language="js">x</script>': "<script>",
    "<custom/>": "<custom>",
    '<junit failureproperty="p"/>': "<junit>",
    '<uptodate property="p" srcfile="a" targetfile="build.xml"/>': "<uptodate>",
    '<available property="p" classname="a.B"/>': "a.B",
    '<property environment="env"/><property name="p" value="${env.CI}"/>': "environment variable 'CI'",
    '<property name="p" value="${java.version}"/>': "java.version",
    '<touch><fileset dir="a"/></touch><available property="p" file="a"/>': "<touch>",
    '<mkdir dir="a/b"/><available property="p" file="a"/>': "<mkdir>",
    '<delete file="build.xml"/><available property="p" file="build.xml"/>': "<delete>",
    '<exec executable="make"/><available property="p" file="a"/>': "<exec>",
    '<echo file="a.properties">p=1</echo><property file="a.properties"/>': "<echo>",
    '<exec executable="make"/><property file="a.properties"/>': "<exec>",
    '<if><http url="x"/><then><property name="p" value="true"/></then></if>': "<http>",
    '<for param="x"><fileset dir="."/><sequential><var name="p" value="on"/></sequential></for>': "<for>",
    '<trycatch property="p"><try><echo/></try></trycatch>': "<trycatch>",
    '<tstamp/><property name="q${DSTAMP}" value="1"/><property name="p" value="${q1}"/>': "<tstamp>",
}


@pytest.mark.parametrize("tasks", SETTERS)
def test_a_value_that_a_task_makes_is_named_in_the_reason(tasks):
    step = verdict(tasks, 'if="${p}"')
    assert step.status == "maybe"
    assert SETTERS[tasks] in step.reason


@pytest.mark.parametrize(
    ("tasks", "status"),
    [
        ('<exec executable="git" outputproperty="p"/>', "run"),
        ('<exec executable="git" outputproperty="p" osfamily="mac"/>', "maybe"),
        ('<exec executable="git" outputproperty="q"/><javac srcdir="." destdir="."/>', "skip"),
        ('<property name="p" value="1"/><custom/>', "run"),
        ('<custom/><property name="p" value="1"/>', "run"),
        ('<property environment="env"/>', "skip"),
        ('<xmlproperty file="a.xml" prefix="x"/>', "skip"),
        ('<ivy:retrieve xmlns:ivy="antlib:org.apache.ivy.ant"/>', "skip"),
        ('<mkdir dir="out"/><available property="p" file="out/a.jar"/>', "skip"),
        ('<delete><fileset dir="." includes="**/*.class"/></delete><available property="p" file="build.xml"/>', "run"),
        ('<delete><fileset dir="." includes="*.xml"/></delete><available property="p" file="build.xml"/>', "maybe"),
        ('<property file="${user.home}/build.properties"/>', "skip"),
        ('<condition property="p"><or><http url="x"/><os family="unix"/></or></condition>', "run"),
        ('<condition property="p"><and><http url="x"/><os family="windows"/></and></condition>', "skip"),
        ('<condition property="p" else="no"><http url="x"/></condition>', "run"),
        ('<if><isset property="x"/><then/><else><property name="p" value="1"/></else></if>', "run"),
        ('<property name="p" value="1"/><var name="p" unset="true"/>', "skip"),
        ('<sequential><local name="p"/><custom/></sequential>', "maybe"),
    ],
)
def test_doubt_reaches_no_further_than_it_must(tasks, status):
    assert verdict(tasks, environment={"HOME": "/home/me"}).status == status


@pytest.mark.parametrize(("system", "families"), [("linux", "unix"), ("macos", "mac unix"), ("windows", "windows")])
def test_the_system_is_known(system, families):
    test = '<condition property="p"><os family="{}"/></condition>'
    held = [each for each in ("mac", "unix", "windows") if verdict(test.format(each), system=system).status == "run"]
    assert held == families.split()


UNSURE = '<available property="u" classname="a.B"/>'


def test_what_a_doubtful_target_does_is_doubtful_and_fails_nothing():
    found = plan(f"""{UNSURE}
        <target name="a" if="u"><property name="p" value="1"/><antcall target="b"/><antcall target="gone"/></target>
        <target name="b"/><target name="c" if="p"/><target name="all" depends="a,c,b"/>""")
    assert outline(found) == "a? b? c? b all"


def test_a_recursion_that_an_unknown_ends_is_listed_once():
    found = plan(f"""{UNSURE}<target name="all"><antcall target="again"/></target>
        <target name="again" if="u"><antcall target="all"/></target>""")
    assert outline(found) == "all again? all?"


def test_a_call_of_an_unknown_name_is_listed_as_written():
    found = plan('<target name="all"><input addproperty="t"/><antcall target="run-${t}"/></target>')
    assert outline(found) == "all run-${t}?"
    assert "<input>" in found.steps[1].reason


def test_an_unknown_passes_through_a_macro_whatever_its_locals_hide():
    macro = """<macrodef name="m"><attribute name="v"/>
        <sequential><local name="x"/><property name="p" value="@{v}"/></sequential></macrodef>"""
    assert verdict('<input addproperty="x"/><m v="${x}"/>', 'if="${p}"', macro).status == "maybe"


def test_calls_inside_containers():
    targets = '<target name="a"/><target name="b"/>'
    calls = '<antcall target="a"/><antcall target="b"/>'
    assert outline(plan(f'{targets}<target name="all"><parallel>{calls}</parallel></target>')) == "all a? b?"
    assert outline(plan(f'{targets}<target name="all"><x><y>{calls}</y></x></target>')) == "all a? b?"
    loop = '<for list="b,a" param="t"><sequential><antcall target="@{t}"/></sequential></for>'
    assert outline(plan(f'{targets}<target name="all">{loop}</target>')) == "all b a"
    each = '<foreach list="1,2" param="n" target="a"/>'
    assert outline(plan(f'{targets}<target name="all">{each}</target>')) == "all a a"


def test_a_build_file_that_an_earlier_task_makes_is_no_error():
    found = plan('<target name="all"><unzip src="a.zip" dest="a"/><ant dir="a" target="t"/></target>')
    assert outline(found) == "all t?"


@pytest.mark.parametrize(
    "top",
    [
        '<import><javaresource name="a.xml"/></import>',
        '<import><url url="https://example.invalid/a.xml"/></import>',
        '<import file="https://example.invalid/a.xml"/>',
        '<property environment="env"/><import file="${env.LIB}/a.xml"/>',
        '<import file="${ant.home}/a.xml"/>',
        '<get src="https://example.invalid/a.xml" dest="a.xml"/><import file="a.xml"/>',
        '<exec executable="configure"/><import file="a.xml"/>',
        '<script language="js">project.addTarget("theirs", t)</script>',
    ],
)
def test_an_import_that_cannot_be_followed_leaves_the_project_open(top):
    loaded = load(f'{top}<target name="all" depends="theirs"/>')
    assert [problem.code for problem in loaded.problems] == ["unresolved-import"]
    assert not loaded.is_complete
    assert loaded.load_error() is None
    assert outline(loaded.plan([])) == "theirs? all"


def test_an_unset_property_in_an_import_fails_the_plan_but_is_no_error_in_the_file():
    loaded = load('<import file="${lib}/a.xml"/><target name="all"/>')
    assert [problem.code for problem in loaded.problems] == ["unresolved-import"]
    assert loaded.load_error_for_editor() is None
    assert outline(loaded.plan([])) == "!missing-import"


def test_the_environment_stays_out_of_messages():
    secret = {"environment": {"HOME": "/home/s3cret"}}
    bodies = [
        '<import file="${user.home}/a.xml"/>',
        '<import file="${user.name}.xml"/>',
        '<target name="all"><fail message="${user.home}"/></target>',
        '<target name="all"><antcall target="${user.name}"/></target>',
        '<target name="all"><ant dir="${user.home}"/></target>',
        """<macrodef name="m"><attribute name="v"/><sequential><fail>@{v}</fail></sequential></macrodef>
        <target name="all"><m v="${user.home}"/></target>""",
    ]
    for body in bodies:
        loaded = load(body, **secret)
        assert "s3cret" not in " ".join(problem.message for problem in [*loaded.problems, loaded.plan([]).error])
