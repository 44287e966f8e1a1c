"""Tasks that Ant refuses for their attributes, children or values: `check`, `plan` and the real Ant must agree."""

import re
import shutil
import subprocess

import pytest

from tests.ant.helpers import outline, plan, project
from tests.support.fixture import Fixture, check_diagnostics

REFUSED = [
    "<«antcall»/>",
    '<«gzip» src="a.txt"/>',
    '<«copy» todir="o"/>',
    '<«copy» file="a.txt" failonerror="false"/>',
    '<«delete» quiet="true"/>',
    "<«javac»/>",
    '<«loadfile» srcfile="a.txt"/>',
    '<«replace» file="a.txt"/>',
    '<«replaceregexp» file="a.txt" match="a"/>',
    '<«untar» src="a.txt"/>',
    '<«typedef» name="x"/>',
    '<«available» file="a.txt"/>',
    '<«property» name="x"/>',
    '<copy todir="o"><«fileset» includes="*"/></copy>',
    '<tstamp><«format» pattern="y"/></tstamp>',
    '<condition property="c"><not><«isreference»/></not></condition>',
    '<copy todir="o"><fileset dir="." «include»="*.txt"/></copy>',
    '<mkdir dir="o"><«fileset» dir="."/></mkdir>',
    "<sequential>«text»<echo/></sequential>",
    '<sleep seconds="«soon»"/>',
    '<echo level="«INFO»" message="a"/>',
    '<property name="l" value="loud"/><echo level="«${l}»" message="a"/>',
    '<presetdef name="say"><echo/></presetdef><say «mesage»="a"/>',
    '<macrodef name="m"><sequential><mkdir «folder»="o"/></sequential></macrodef><m/>',
    '<«late»/><macrodef name="late"><sequential/></macrodef>',
]
TAKEN = [
    '<condition property="c"><available file="a.txt"/></condition>',
    '<concat><string value="a"/><filterchain><fixcrlf eol="lf"/></filterchain></concat>',
    '<copy toDir="o" id="c" taskname="t"><fileset file="*.txt"/></copy>',
    '<path id="p"><pathelement location="lib/*"/></path>',
    '<macrodef name="n"><element name="more" optional="yes"/>'
    '<sequential><copy todir="o" file="a.txt"><more/></copy></sequential></macrodef><n/>',
    '<macrodef name="e"><attribute name="l"/><sequential><echo level="@{l}"/></sequential></macrodef><e l="info"/>',
    '<echoxml><any thing="goes">here</any></echoxml>',
]


def build(tasks, top=""):
    return {"build.xml": project(f'{top}<target name="all">{tasks}</target>'), "a.txt": "a"}


def unmarked(text):
    return re.sub("[«»]", "", text)


@pytest.mark.parametrize("tasks", REFUSED)
def test_check_and_plan_give_the_same_error(tasks):
    failure = plan(f'<target name="all">{unmarked(tasks)}</target>', files={"a.txt": "a"}).error
    (found,) = check_diagnostics(build(tasks), f"error {failure.code}")
    assert found.message == failure.message


@pytest.mark.parametrize("tasks", TAKEN)
def test_what_ant_takes_is_left_alone(tasks):
    assert Fixture(build(tasks)).diagnostics() == []
    assert outline(plan(f'<target name="all">{tasks}</target>', files={"a.txt": "a"})) == "all"


@pytest.mark.needs(program="ant")
def test_the_real_ant_agrees(tmp_path):
    bodies = [*map(unmarked, REFUSED), *TAKEN]
    names = [f"t{number}" for number in range(len(bodies))]
    targets = "".join(f'<target name="{name}">{body}</target>' for name, body in zip(names, bodies, strict=True))
    (tmp_path / "build.xml").write_text(project(f'{targets}<target name="all" depends="{",".join(names)}"/>'))
    (tmp_path / "a.txt").write_text("a")
    ant = [shutil.which("ant"), "-keep-going"]
    ran = subprocess.run(ant, cwd=tmp_path, capture_output=True, text=True, stdin=subprocess.DEVNULL, check=False)
    assert re.findall(r"Target '(t\d+)' failed", ran.stdout + ran.stderr) == names[: len(REFUSED)]


@pytest.mark.parametrize(
    ("tasks", "expected"),
    [
        ('<mkdir «dri»="o" if:set="p"/>', "warning invalid-attribute"),
        (
            '<condition property="c"><or><isset property="os.name"/><«istrue»/></or></condition>',
            "warning invalid-attribute",
        ),
        ('<copy todir="o"><«filest» dir="."/></copy>', "warning invalid-element"),
        ('<delete dir="o" quiet="«1»"/>', "warning invalid-value"),
        ('<delete dir="o" quiet="«0»"/>', "hint invalid-value"),
        ('<delete file="«*.tmp»"/>', "warning unexpanded-wildcard"),
        ('<«var» name="a" value="b"/>', "warning unknown-task"),
        ("<«frobnicate»/>", "warning unknown-task"),
    ],
)
def test_what_ant_may_get_past_is_no_error(tasks, expected):
    check_diagnostics(build(tasks), expected)


def test_an_importer_may_define_a_type_that_is_like_one_of_ants():
    copy = '<copy todir="a"><fileset dir="."/><{}/></copy>'
    part = '-- part.xml\n<project><target name="a">{}</target></project>'
    for tag, severity in (("jobmapper", "HINT"), ("globmaper", "WARNING")):
        assert [each.severity.name for each in Fixture(part.format(copy.format(tag))).diagnostics()] == [severity]


def test_a_sub_build_may_inherit_its_tasks():
    caller = project('<taskdef resource="tasks.xml"/><target name="all"><ant dir="sub"/></target>')
    check_diagnostics({"sub/build.xml": build("<frobnicate/>")["build.xml"], "build.xml": caller})


def test_a_value_that_is_left_for_the_user_is_not_judged():
    check_diagnostics(build('<echo level="${level}" message="a"/>'))


def test_a_refused_task_at_the_top_still_defines_what_it_would():
    files = build("", '<import file="more.xml" «optinal»="true"/><target name="b" depends="c"/>')
    check_diagnostics(files | {"more.xml": '<project><target name="c"/></project>'}, "error invalid-attribute")
