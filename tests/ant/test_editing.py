"""The dialect's side of the editor's features."""

import pytest

from targetlens.model import GIVEN, Kind
from tests.ant.helpers import load, project
from tests.support.fixture import (
    Fixture,
    check_definition,
    check_diagnostics,
    check_references,
    completions,
    fixed,
    hover_text,
    renamed,
)

GO = """<macrodef name="go"><attribute name="goal"/><sequential><antcall target="@{goal}"/></sequential></macrodef>"""


def build(body, **others):
    """Other files are given as `lib_xml=…`."""
    return {"build.xml": project(body), **{name.replace("_", "."): text for name, text in others.items()}}


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('<target name="all"><antcall target="«gone»"/></target>', "error missing-target"),
        ('<target name="all"><antcall><target name="«gone»"/></antcall></target>', "error missing-target"),
        ('<target name="all" if="p"><antcall target="«gone»"/></target>', "warning missing-target"),
        ('<target name="all"><antcall target="«gone»" if:set="p"/></target>', "warning missing-target"),
        (
            '<taskdef resource="antcontrib.xml"/>'
            '<target name="all"><if><isset property="p"/><then><antcall target="«gone»"/></then></if></target>',
            "warning missing-target",
        ),
        (
            '<property name="t" value="x"/><target name="all"><antcall target="«${t}»"/></target>',
            "warning missing-target",
        ),
        (f'{GO}<target name="all"><go goal="«gone»"/></target>', "error missing-target"),
        ('<target name="all"><antcall target="«all»"/></target>', "error cycle"),
        ('<target name="all" unless="p"><antcall target="«all»"/></target>', "warning cycle"),
        ('<target name="a"/><target name="all" depends="a«,»"/>', "error invalid-attribute"),
        ('<target name="all" «Depends»="a"/>', "error invalid-attribute"),
        ('<target name="all" extensionOf="«p»" onMissingExtensionPoint="warn"/>', "warning missing-extension-point"),
        ('<target name="all"/><bindtargets targets="all" extensionPoint="«all»"/>', "error not-an-extension-point"),
        ('<extension-point name="all"/><bindtargets targets="«gone»" extensionPoint="all"/>', "error missing-target"),
        ('<target name="all"><«ecko»/></target>', "warning unknown-task"),
        ('<target name="all"/><«tagret» name="b"/>', "warning unknown-task"),
        ('<target name="all"><echo «mesage»="x"/></target>', "error invalid-attribute"),
        ('<target name="all"><echo message="«${x»"/></target>', "error invalid-expression"),
        ('<target name="all"><«import» file="a.xml"/></target>', "error invalid-element"),
        (f'{GO}<target name="all"><«go»/></target>', "error invalid-attribute"),
        ('<import file="«gone.xml»"/><target name="all" depends="theirs"/>', "error missing-import"),
        ('<import file="«BUILD.xml»"/><target name="all"/>', "warning missing-import"),
        ('<fail unless="sdk"/><import file="«sdk.xml»"/><target name="all"/>', "information unresolved-import"),
        ('<import file="a.xml" if:set="p"/><target name="all" depends="«a»"/>', "warning missing-target"),
        ('<«import»><fileset file="made.xml"/></import><target name="all" depends="a"/>', "warning missing-import"),
        ('<import><fileset dir="«made»"/></import><target name="all" depends="a"/>', "warning missing-import"),
        (
            '<target name="a"/><target name="all"><antcall target="a"><«property»/></antcall></target>',
            "error invalid-element",
        ),
        ('<«macrodef» name="m"/><target name="all"/>', "error invalid-element"),
        (
            '<import file="a.xml" optional="yes"/><target name="all"><antcall target="«a»"/></target>',
            "warning missing-target",
        ),
    ],
)
def test_a_problem_is_as_severe_as_it_is_certain(body, expected):
    check_diagnostics(build(body), expected)


@pytest.mark.parametrize(
    "body",
    [
        '<target name="all"><antcall target="${t}"/><ant dir="${d}" target="t"/></target>',
        '<target name="all"><taskdef name="ecko" classname="A"/></target><target name="b"><ecko/></target>',
        '<taskdef resource="tasks.xml"/><target name="all"><ecko/></target>',
        '<taskdef resource="net/sf/antcontrib/antlib.xml"/><target name="all"><var name="a" value="b"/><for/></target>',
        '<macrodef name="m"><element name="jars"/><sequential><jars/></sequential></macrodef><target name="all"/>',
        '<target name="all"><echo>$${x</echo><script language="js">"${"</script></target>',
        '<target name="-a"/><target name="all"><script language="js">project.executeTarget("-a")</script></target>',
        '<target name="all" extensionOf="p" onMissingExtensionPoint="ignore"/>',
        '<fail unless="p"/><target name="all"/>',
        '<import optional="yes" file="a.xml"><fileset dir="made" erroronmissingdir="no"/></import><target name="all"/>',
    ],
)
def test_a_working_build_is_left_alone(body):
    check_diagnostics(build(body))


def test_a_failing_check_in_an_import_is_no_diagnostic():
    check_diagnostics(
        build('<import file="lib.xml"/><target name="all"/>', lib_xml='<project><fail unless="p"/></project>')
    )


def test_a_generated_part_of_a_netbeans_project_is_a_fragment():
    text = '<project default="a"><target name="a" depends="«init»"/></project>'
    check_diagnostics({"jfx-impl.xml": text}, "hint missing-target")


def test_the_fix_of_a_task_changes_both_tags():
    assert "<echo>x</echo>" in fixed(build('<target name="all"><ec‸ko>x</ecko></target>'), "Change to").text()


@pytest.mark.parametrize(
    "files",
    [
        build(
            '<include file="lib.xml"/>',
            lib_xml='<project name="l"><target name="«a»"/><target name="b" depends="‸a"/></project>',
        ),
        build(
            '<import file="lib.xml"/><target name="all" depends="l.‸a"/>',
            lib_xml='<project name="l"><target name="«a»"/></project>',
        ),
        build(
            '<target name="all"><ant antfile="o.xml" target="‸a"/></target>',
            o_xml='<project><target name="«a»"/></project>',
        ),
        build(
            '<target name="all"><subant target="‸a" buildpath="o.xml"/></target>',
            o_xml='<project><target name="«a»"/></project>',
        ),
        build('<target name="all"><ant antfile="o.‸xml"/></target>', o_xml='«»<project default="a"/>'),
        build(f'{GO}<target name="«a»"/><target name="all"><go goal="‸a"/></target>'),
        build('<property name="«p»" value="1"/><property name="p" value="2"/><target name="all" if="‸p"/>'),
        build('<property file="a.properties" prefix="x"/><echo>${x.‸p}</echo>', a_properties="q=1\n«p»=2"),
        build('<target name="all"><property file="a.properties"/><echo>${‸p}</echo></target>', a_properties="«p»=2"),
        build('<path id="«cp»"/><target name="all"><javac classpathref="c‸p"/></target>'),
        build('<macrodef name="«m»"><sequential/></macrodef><target name="all"><‸m/></target>'),
        build('<macrodef name="m"><attribute name="«a»"/><sequential><echo>@{‸a}</echo></sequential></macrodef>'),
    ],
)
def test_definition(files):
    check_definition(files)


def test_every_way_to_name_a_property():
    check_references(
        build(
            """<macrodef name="need"><attribute name="n"/><sequential><fail unless="@{n}"/></sequential></macrodef>
            <property file="a.properties"/><condition property="«‸p»"><isset property="«p»"/></condition>
            <target name="p" unless="«p»"><echo if:set="«p»" message="&lt;${«p»} $${p}">${«p»}</echo><need n="«p»"/>
                <antcall target="all"><param name="«p»" value="p"/></antcall></target><target name="all"/>""",
            a_properties="q=${«p»}",
        )
    )


def test_hover_tells_which_assignment_won_and_why_the_others_lost():
    text = hover_text(
        build(
            """<property file="a.properties"/><property name="p" value="late"/>
            <target name="all"><property name="p" value="later"/><echo>${‸p}</echo></target>""",
            a_properties="p=first\np=second",
        )
    )
    for expected in ("second", "a later line of the file", "ignored: it is already set", "when 'all' runs"):
        assert expected in text


def test_where_a_value_comes_from():
    loaded = load('<property environment="env"/><property name="p" value="2"/>', properties={"p": "1"})
    origins = [loaded.editor.symbol(Kind.PROPERTY, name).origin for name in ("p", "env.X", "basedir", "ant.file.main")]
    assert origins == [GIVEN, "the environment", "built in", "built in"]
    assert loaded.editor.symbol(Kind.PROPERTY, "q") is None


def test_hover_on_the_language():
    assert "Copies files" in hover_text(build('<target name="all"><co‸py/></target>'))
    assert "dependencies run in any case" in hover_text(build('<target name="all" i‸f="p"/>'))


def test_a_rename_reaches_arguments_and_bindings():
    body = (
        GO
        + """<extension-point name="all"/><bindtargets targets="b, {0}" extensionPoint="all"/>
        <target name="{0}"/><target name="b"><go goal="{0}"/></target>"""
    )
    before = build(body.replace('name="{0}"', 'name="‸a"').replace("{0}", "a"))
    assert renamed(before, "new").text() == project(body.replace("{0}", "new"))


@pytest.mark.parametrize(
    ("kind", "name"),
    [(Kind.TARGET, "a,b"), (Kind.TARGET, " a"), (Kind.TARGET, "${a}"), (Kind.PROPERTY, "On"), (Kind.PROPERTY, "a}")],
)
def test_names_that_would_change_the_build_are_refused(kind, name):
    loaded = load("")
    assert loaded.dialect.refusal(kind, name)
    assert loaded.dialect.refusal(kind, "a-b.c") is None


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('<target name="a"/><target name="b"/><target name="all" depends="a, «‸»', ["b"]),
        ('<target name="a"/><target name="all"><antcall target="«‸»"/></target>', ["a"]),
        ('<target name="all"><ant antfile="o.xml"><target name="«‸»"/></ant></target>', ["theirs"]),
        (f'{GO}<target name="a"/><target name="all"><go goal="«‸»"/></target>', ["a"]),
        ('<extension-point name="p"/><target name="a"/><bindtargets extensionPoint="«‸»"/>', ["p"]),
        ('<path id="cp"/><javac classpathref="«c‸»"/>', ["cp"]),
        ('<import file="${basedir}/«o‸»"/>', ["o.xml"]),
        ('<available type="«‸»"/>', ["file", "dir"]),
        ('<copy overwrite="«‸»"/>', ["true", "false"]),
        ('<target name="a" onMissingExtensionPoint="«‸»"/>', ["fail", "warn", "ignore"]),
        ('<macrodef name="m"><attribute name="a"/><sequential><echo>@{«‸»</echo></sequential></macrodef>', ["a"]),
        ("<echo>$${‸</echo>", []),
    ],
)
def test_completion_is_exactly(body, expected):
    assert completions(build(body, o_xml='<project><target name="theirs"/></project>')) == expected


@pytest.mark.parametrize(
    ("body", "offered", "absent"),
    [
        ('<property name="a.b" value="1"/><echo message="x ${«a.‸c»}/y"/>', "a.b", "a.c"),
        ('<target name="t"><exec outputproperty="out"/></target><target name="all" if="«‸»"/>', "out", "t"),
        ("<«‸»", "target", "equals"),
        (f'{GO}<target name="all"><«‸»</target>', "go", "import"),
        ('<condition property="p"><not><«‸»</not></condition>', "equals", "echo"),
        ('<target name="all"><antcall><param «‸»/></antcall></target>', "location", "type"),
        ('<fileset dir="."><include «‸»/></fileset>', "name", "as"),
        ("<include «‸»/>", "as", "name"),
        (f"{GO}<go «‸»/>", "goal", "target"),
        ('<echo file="a" «‸»/>', "if:set", "file"),
    ],
)
def test_completion_fits_the_place(body, offered, absent):
    names = completions(build(body))
    assert offered in names
    assert absent not in names


@pytest.mark.parametrize(
    ("old", "new", "is_amended"),
    [
        ("hello", "hello ${", True),
        ('depends="a"', 'depends="a,"', True),
        ('target="a"', 'target="gone"', True),
        ('name="all"', 'name="al"', False),
        ("<echo>", '<property file="a.properties"/><echo>', False),
        ("<echo>", '<presetdef name="e"><echo/></presetdef><echo>', False),
    ],
)
def test_an_edit_loads_the_project_again_only_if_it_must(old, new, is_amended):
    body = '<target name="a"/><target name="all" depends="a"><echo>hello</echo><antcall target="a"/></target>'
    fixture = Fixture(build(body, a_properties="p=1"))
    fixture.edit(fixture.path, 0, 0, "")
    assert fixture.diagnostics() == []
    before, start = fixture.workspace.analysis(fixture.path), fixture.text().index(old)
    fixture.edit(fixture.path, start, start + len(old), new)
    after, fresh = fixture.workspace.analysis(fixture.path), Fixture(fixture.texts)
    assert (after is before) == is_amended
    assert [each.message for each in fixture.diagnostics()] == [each.message for each in fresh.diagnostics()]
    errors = [each.plan([]).error for each in (after.project, fresh.project())]
    assert len({error and (error.code, error.span.start) for error in errors}) == 1


def test_an_import_in_another_format_may_be_for_a_project_helper():
    files = build('<import file="«lib.groovy»"/><target name="all" depends="theirs"/>', lib_groovy="target('theirs')")
    check_diagnostics(files, "warning xml-syntax")


def test_a_project_named_as_netbeans_names_its_parts_is_a_fragment():
    text = '<project name="tests-impl" default="run"><target name="run" depends="«init»"/></project>'
    check_diagnostics({"tests.xml": text}, "hint missing-target")
