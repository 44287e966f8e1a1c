"""Names that are read before they are set, assignments and guards that do nothing; beside `mistakes.jsonl`."""

import pytest

from tests.support.fixture import Fixture
from tests.support.mistakes import replay_mistake

CODES = ("read-before-set", "set-too-late", "ineffective-assignment", "ineffective-guard")


def ant(body):
    return f'-- build.xml\n<project default="all">{body}</project>'


def nant(body):
    return f'-- default.build\n<project default="all">{body}</project>'


def msbuild(body):
    return f"-- app.proj\n<Project>{body}</Project>"


def found_in(text):
    fixture = Fixture(text)
    found = [each for each in fixture.diagnostics() if each.code in CODES]
    fixture.assert_marked(each.span for each in found)
    return found


def fixed(problem):
    text = problem.span.document.text
    for span, new in sorted(problem.fixes[0].edits, key=lambda edit: -edit.span.start):
        text = text[: span.start] + new + text[span.end :]
    return text


EARLY_READS = {
    "below in the same target": ant('<target name="all"><mkdir dir="${«d»}"/><property name="d" value="x"/></target>'),
    "at the top, from a target": ant(
        '<property name="jar" value="a-${«DSTAMP»}.jar"/><target name="all"><tstamp/></target>'
    ),
    "dependencies in the wrong order": ant(
        """<target name="all" depends="a,b"/><target name="a"><echo>${«v»}</echo></target>
        <target name="b"><basename property="v" file="x"/></target>"""
    ),
    "one call after another": ant(
        """<target name="all"><antcall target="a"/><antcall target="b"/></target>
        <target name="a"><junit failureproperty="bad"/></target><target name="b"><fail if="«bad»"/></target>"""
    ),
    "an id under a call": ant(
        """<target name="all"><antcall target="a"/><javac srcdir="." classpathref="«cp»"/></target>
        <target name="a"><path id="cp"/></target>"""
    ),
    "a task from another target": ant(
        """<target name="all"><«lint»/></target>
        <target name="tools"><taskdef name="lint" classname="a.Lint"/></target>"""
    ),
    "nant, below": nant('<target name="all"><echo message="${«v»}"/><property name="v" value="1"/></target>'),
    "after a task that is not known": ant(
        """<target name="all"><lint/><mkdir dir="${«d»}"/></target>
        <target name="init"><property name="d" value="x"/></target>"""
    ),
    "nant, another target": nant(
        """<target name="all"><echo message="${«v»}"/></target>
        <target name="init"><property name="v" value="1"/></target>"""
    ),
    "msbuild, another target": msbuild(
        """<Target Name="All"><Exec Command="tag $(«V»)"/></Target>
        <Target Name="Init"><PropertyGroup><V>1</V></PropertyGroup></Target>"""
    ),
    "msbuild, set by the caller": msbuild(
        """<Target Name="All"><PropertyGroup><V>1</V></PropertyGroup><CallTarget Targets="Tag"/></Target>
        <Target Name="Tag"><Exec Command="tag $(«V»)"/></Target>"""
    ),
    "msbuild, a branch": msbuild(
        """<Choose><When Condition="'$(«Kind»)' == 'a'"><PropertyGroup><X>1</X></PropertyGroup></When></Choose>
        <PropertyGroup><Kind>a</Kind></PropertyGroup>"""
    ),
}
IGNORED = {
    "a default above its condition": ant(
        """<property name="sh" value="cmd"/><condition property="«sh»" value="sh"><istrue value="true"/></condition>
        <target name="all"/>"""
    ),
    "a default above a condition that is false here": ant(
        """<property name="sh" value="sh"/><condition property="«sh»" value="cmd"><os family="os/2"/></condition>
        <target name="all"/>"""
    ),
    "twice in a row": ant('<property name="a" value="1"/><property name="«a»" value="2"/><target name="all"/>'),
    "after a dependency": ant(
        """<target name="init"><property name="a" value="1"/></target>
        <target name="all" depends="init"><property name="«a»" value="2"/></target>"""
    ),
    "two programs, one output": ant(
        """<target name="all"><exec executable="a" outputproperty="out"/>
        <exec executable="b" outputproperty="«out»"/><echo>${out}</echo></target>"""
    ),
    "a macro that runs a program": ant(
        """<macrodef name="m"><attribute name="x"/><sequential><exec executable="@{x}" outputproperty="«o»"/>
        <echo>${o}</echo></sequential></macrodef><target name="all"><m x="a"/><m x="b"/></target>"""
    ),
}
GUARDS = {
    "a condition with else": ant(
        """<condition property="win" else="false"><os family="unix"/></condition>
        <target name="all" unless="«win»"><echo/></target>"""
    ),
    "on fail": ant('<property name="strict" value="no"/><target name="all"><fail if="«strict»"/></target>'),
    "nant, no tasks": nant(
        """<property name="docs" value="false"/><target name="a"><echo message="a"/></target>
        <target name="all" depends="a" if="«${docs}»"/>"""
    ),
}
QUIET = {
    "a test before the default": ant(
        """<condition property="given"><isset property="v"/></condition><property name="v" value="1"/>
        <target name="all"/>"""
    ),
    "set by a dependency that may be skipped": ant(
        """<target name="a" if="x"><property name="v" value="1"/></target>
        <target name="all" depends="a"><echo>${v}</echo></target>"""
    ),
    "run once in each call": ant(
        """<target name="all"><antcall target="a"/><antcall target="a"/></target>
        <target name="a" unless="done"><property name="done" value="true"/></target>"""
    ),
    "a path that is used later": ant(
        """<path id="run"><path refid="cp"/></path><target name="all"><path id="cp"/></target>"""
    ),
    "an importer's value over a default": ant('<property name="v" value="1"/><import file="lib.xml"/>')
    + '\n-- lib.xml\n<project name="lib"><target name="all"><property name="v" value="2"/></target></project>',
    "a default that wins when asked for alone": ant(
        """<target name="all" depends="a,b"/><target name="a"><property name="v" value="1"/></target>
        <target name="b"><property name="v" value="2"/></target>"""
    ),
    "nant, tested first": nant(
        """<property name="v" value="1" unless="${property::exists('v')}"/><target name="all"/>"""
    ),
    "msbuild, the same answer either way": msbuild(
        """<PropertyGroup><X Condition="'$(C)' == 'Release'">1</X><C>Debug</C></PropertyGroup>"""
    ),
    "msbuild, an import's own guard": msbuild("""<Import Project="a.props" Condition="'$(Has)' != 'true'"/>""")
    + "\n-- a.props\n<Project><PropertyGroup><Has>true</Has></PropertyGroup></Project>",
    "an exclusion that is optional": ant(
        """<target name="a"><javac srcdir="."><exclude name="${v}"/></javac></target>
        <target name="all" depends="a"><property name="v" value="A.java"/></target>"""
    ),
    "msbuild, a switch that a line above may set": msbuild(
        """<PropertyGroup><On Condition="'$(Other)' == 'true'">false</On></PropertyGroup>
        <PropertyGroup Condition="'$(On)' != 'false'"><A>1</A></PropertyGroup>
        <PropertyGroup><On Condition="!Exists('a.props')">false</On></PropertyGroup>"""
    ),
    "msbuild, a list that starts empty": msbuild(
        """<Target Name="All"><PropertyGroup><A>$(A) -x</A></PropertyGroup></Target>"""
    ),
}


@pytest.mark.parametrize(
    ("code", "text"),
    [
        pytest.param(code, text, id=name)
        for code, cases in ((CODES[0], EARLY_READS), (CODES[2], IGNORED), (CODES[3], GUARDS))
        for name, text in cases.items()
    ],
)
def test_a_mistake_is_reported_with_the_other_place(code, text):
    [problem] = found_in(text)
    assert (problem.code, len(problem.related)) == (code, 1)


@pytest.mark.parametrize("text", QUIET.values(), ids=QUIET)
def test_an_idiom_is_left_alone(text):
    assert found_in(text) == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (EARLY_READS["msbuild, another target"], '<Target Name="All" DependsOnTargets="Init">'),
        (IGNORED["a macro that runs a program"], '<sequential><local name="o"/><exec'),
        (GUARDS["on fail"], '<fail if="${strict}"/>'),
        (msbuild("<PropertyGroup><A>$(«B»)</A> <B>1</B></PropertyGroup>"), "<B>1</B><A>$(B)</A></PropertyGroup>"),
        (
            msbuild("<PropertyGroup><A>$(A);x</A></PropertyGroup><PropertyGroup><«A»>y</A></PropertyGroup>"),
            "<A>$(A);y</A>",
        ),
    ],
)
def test_the_fix(text, expected):
    [problem] = found_in(text)
    assert expected in fixed(problem)


@pytest.mark.parametrize(
    ("line", "derived"),
    [
        ("<GenerateDocumentationFile>true</GenerateDocumentationFile>", "DocumentationFile"),
        ("<TargetName>other</TargetName>", "TargetFileName"),
        ("<PublishDir>site/</PublishDir>", None),
        ("<Nullable>enable</Nullable>", None),
    ],
)
def test_what_the_sdk_has_used_before_directory_build_targets(line, derived, tmp_path, dotnet_root):
    files = {
        "App.csproj": '<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><TargetFramework>net10.0</TargetFramework>'
        "</PropertyGroup></Project>",
        "Directory.Build.targets": f"<Project><PropertyGroup>{line}</PropertyGroup></Project>",
    }
    expected = {"file": "Directory.Build.targets", "line": 1, "severity": "warning", "mentions": [derived]}
    replay_mistake({"files": files, "expect": [expected] if derived else [], "fixed": None}, tmp_path, dotnet_root)
