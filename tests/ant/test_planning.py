"""What the recorded cases leave out. Each expectation was tried on Ant 1.10.13."""

import pytest

from tests.ant.helpers import load, outline, plan, verdict


def test_each_step_says_why_it_is_there():
    found = plan("""<property name="set" value="1"/>
        <target name="a" if="set"/><target name="b" extensionOf="point" if="unset"/><extension-point name="point"/>
        <target name="all" depends="a,point"><antcall target="a"><param name="n" value="1"/></antcall></target>""")
    assert [(step.reason, step.depth, dict(step.properties)) for step in found.steps] == [
        ("dependency of 'all'; if=\"set\", which is set", 0, {}),
        ("extends 'point'; skipped: if=\"unset\", which is not set", 0, {}),
        ("dependency of 'all'", 0, {}),
        ("the default target", 0, {}),
        ("called by <antcall> in 'all'; if=\"set\", which is set", 1, {"n": "1"}),
    ]


def test_a_plan_leaves_the_project_as_it_was():
    loaded = load('<target name="all" unless="p"><property name="p" value="1"/></target>')
    assert [outline(loaded.plan(["all", "all"])) for _ in range(2)] == ["all all-"] * 2


def test_the_top_level_sees_the_request():
    body = """<condition property="p"><equals arg1="${ant.project.invoked-targets}" arg2="a,all"/></condition>
        <target name="a"/><target name="all" if="p"/>"""
    assert outline(plan(body, "a", "all")) == "a all"
    assert outline(plan(body)) == "all-"


def test_a_call_at_the_top_level_runs_before_any_target():
    other = {"o.xml": '<project default="o"><target name="o"/></project>'}
    assert outline(plan('<ant antfile="o.xml"/><target name="all"/>', files=other)) == "o all"


def test_given_properties_refer_to_each_other():
    assert verdict("", 'if="${a}"', properties={"a": "${b}", "b": "on"}).status == "run"


@pytest.mark.parametrize(
    ("call", "basedir"),
    [
        ('<ant antfile="sub/build.xml"/>', "/project"),
        ('<ant antfile="sub/build.xml" inheritAll="false"/>', "/project/sub/own"),
        ('<ant dir="sub" inheritAll="false"/>', "/project/sub"),
        ('<ant dir="sub" useNativeBasedir="true"/>', "/project/sub/own"),
        ('<subant buildpath="sub"/>', "/project/sub/own"),
        ('<subant genericantfile="sub/build.xml"><dirset dir="." includes="sub"/></subant>', "/project/sub"),
    ],
)
def test_the_basedir_of_a_called_project(call, basedir):
    callee = '<project default="t" basedir="own"><target name="t"><fail message="${basedir}"/></target></project>'
    found = plan(f'<target name="all">{call}</target>', files={"sub/build.xml": callee, "sub/own/keep": ""})
    assert found.error.message.endswith(f": {basedir}")


def test_subant_takes_a_fileset_in_sorted_order_and_may_tolerate_failures():
    files = {
        f"{name}/build.xml": f'<project default="{name}"><target name="{name}"><fail/></target></project>'
        for name in "cab"
    }
    call = '<subant failonerror="{}"><fileset dir="." includes="*/build.xml" excludes="b/"/></subant>'
    assert outline(plan(f'<target name="all">{call.format("no")}</target>', files=files)) == "all a c"
    assert outline(plan(f'<target name="all">{call.format("yes")}</target>', files=files)) == "all a !build-fails"


def test_a_propertyset_passes_only_what_it_selects():
    found = plan("""<target name="a" if="x.a"/><target name="b" if="y"/>
        <target name="all"><property name="x.a" value="1"/><property name="y" value="1"/>
            <antcall inheritAll="false"><target name="a"/><target name="b"/>
                <propertyset><propertyref prefix="x."/></propertyset></antcall></target>""")
    assert outline(found) == "all a b-"


def test_a_dropped_included_extender_breaks_every_sort():
    library = {"lib.xml": '<project name="lib"><target name="x" extensionOf="point"/></project>'}
    body = '<extension-point name="point"/><target name="lib.x"/><target name="all"/><include file="lib.xml"/>'
    assert outline(plan(body, files=library)) == "!duplicate-target"


@pytest.mark.parametrize(
    ("tasks", "code"),
    [
        ('<echo message="${x"/>', "invalid-expression"),
        ("<echo>${x</echo>", "invalid-expression"),
        ('<property name="x"/>', "invalid-attribute"),
        ('<condition property="x"/>', "invalid-element"),
        ('<condition property="x"><os family="linux"/></condition>', "invalid-attribute"),
        ("<antcall/>", "invalid-attribute"),
        ('<loadproperties srcfile="gone"/>', "missing-import"),
        ('<macrodef name="m"><attribute name="a"/><sequential/></macrodef><m/>', "invalid-attribute"),
    ],
)
def test_a_task_that_ant_refuses_ends_the_plan(tasks, code):
    assert outline(plan(f'<target name="all">{tasks}</target>')) == f"all !{code}"


def test_and_stops_at_the_first_test_that_fails():
    assert verdict('<condition property="p"><and><isset property="x"/><equals/></and></condition>').status == "skip"


def test_a_missing_dtd_stops_the_load():
    text = '<!DOCTYPE project PUBLIC "-//ANT//DTD project//EN" "{}"><project/>'
    assert load("", files={"build.xml": text.format("project.dtd")}).load_error().code == "missing-import"
    assert load("", files={"build.xml": text.format("https://example.invalid/a.dtd")}).load_error() is None


def test_paths_on_windows():
    files = {"Lib/a.xml": '<project><target name="a"/></project>'}
    body = """<import file="lib\\A.xml"/><import file="C:/project/Lib/a.xml"/><property name="p" location="x/../y"/>
        <target name="all" depends="a"><fail message="${p}"/></target>"""
    found = plan(body, files=files, system="windows")
    assert outline(found) == "a all !build-fails"
    assert found.error.message.endswith("C:\\project\\y")


def test_a_local_at_the_top_level_ends_with_its_file():
    files = {"lib.xml": '<project><local name="p"/><property name="q" value="1"/></project>'}
    body = '<import file="lib.xml"/><property name="p" value="1"/><target name="all" if="p"/>'
    assert outline(plan(body, files=files)) == "all"


def test_a_pattern_may_be_nested_in_matches():
    body = '<condition property="p"><matches string="abc"><regexp pattern="b"/></matches></condition>'
    assert outline(plan(f'{body}<target name="all" if="p"/>')) == "all"


def test_a_file_that_was_never_built_is_not_up_to_date():
    body = '<uptodate property="p" srcfile="build.xml" targetfile="a.jar"/><target name="all" unless="p"/>'
    assert outline(plan(body)) == "all"
    assert outline(plan(body, files={"a.jar": ""})) == "all?"
    assert outline(plan(f'<jar destfile="a.jar"/>{body}')) == "all?"
