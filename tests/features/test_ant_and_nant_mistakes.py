"""Mistakes in Ant and NAnt builds that only a part of the build shows, each beside a look-alike that is correct."""

import pytest

from tests.support.fixture import check_diagnostics, split_files

DISK = (
    "-- .git/HEAD\n-- docs/Guide.txt\n-- lib/parser-2.1.jar\n-- src/Main.cs\n-- src/net/MailListener.java\n"
    "-- tools/run.sh\n-- plugins/code-check/src/java/A.java\n"
)
IGNORES = "-- .gitignore\nout\n"
OUT = '<property name="out.dir" value="out"/>'
TASKDEF = '<taskdef name="mine" classname="a.Mine"/>'
UNREAD = """<include buildfile="${environment::get-variable('KIT')}/a.include"/>"""


def ant(tasks, top="", more=""):
    body = f'<project default="a">{top}<target name="a" description="A">{tasks}</target></project>'
    return split_files(f"-- build.xml\n{body}\n{DISK}{more}")


def nant(tasks, top="", more="", name="default.build"):
    body = f'<project name="p" default="a">{top}<target name="a">{tasks}</target></project>'
    return split_files(f"-- {name}\n{body}\n{DISK}{more}")


def guarded(tasks):
    return ant("", f'<target name="b" description="B" if="wanted">{tasks}</target>')


def java(path):
    return ant(f'<java classname="A"><classpath><pathelement location="{path}"/></classpath></java>')


def sources(name, uses='<sources basedir="src"><patternset refid="code"/></sources>'):
    patterns = f'<patternset id="code"><include name="{name}"/></patternset>'
    return nant(f'<csc target="exe" output="a.exe">{uses}</csc>', patterns)


def excluding(name):
    patterns = f'<patternset id="p"><exclude name="{name}"/></patternset>'
    return ant('<javac srcdir="src"><patternset refid="p"/></javac>', patterns)


def macro(body):
    return ant(
        '<m module="a"/>', f'<macrodef name="m"><attribute name="module"/><sequential>{body}</sequential></macrodef>'
    )


def in_condition(test, top=""):
    return ant(f'<condition property="holds">{test}</condition>', top)


def when(test):
    return nant(f'<echo message="a" if="${{{test}}}"/>', OUT)


PAIRS = {
    "missing-file": [
        (java("«lib/parser-2.0.jar»"), java("lib/parser-2.1.jar")),
        (guarded('<copy file="«docs/Giude.txt»" todir="out"/>'), guarded('<copy file="docs/Extra.txt" todir="out"/>')),
        (
            guarded('<copy file="«lib/parser-3.0.jar»" todir="out"/>'),
            guarded('<get src="u" dest="lib/parser-3.0.jar"/><copy file="lib/parser-3.0.jar" todir="out"/>'),
        ),
        (
            sources("«Gone.cs»"),
            sources(
                "Main.cs",
                '<sources basedir="src"><patternset refid="code"/></sources>'
                '<resources basedir="docs"><patternset refid="code"/></resources>',
            ),
        ),
        (excluding("«net/MailListenner.java»"), excluding("net/NewsListener.java")),
        (
            ant('<javac srcdir="«plugins/check/src/java»"/>', TASKDEF + "<mine/>"),
            ant('<exec executable="make"><arg value="plugins/check"/></exec><javac srcdir="plugins/check/src/java"/>'),
        ),
        (
            ant('<exec executable="make"/><copy file="«docs/News.txt»" todir="out"/>', more=IGNORES),
            ant('<exec executable="make"/><copy file="out/News.txt" todir="docs"/>', more=IGNORES),
        ),
        (
            ant('<zip destfile="a.zip"><zipfileset file="«NOTICE»"/></zip>'),
            ant('<delete><fileset file="NOTICE"/></delete>'),
        ),
        (
            ant('<delete><fileset dir="." includes="*.jar"/></delete><copy file="«lib/parser-r7.jar»" todir="out"/>'),
            ant('<delete><fileset dir="." includes="*.jar"/></delete><copy file="app.jar" todir="out"/>'),
        ),
        (
            nant('<copy todir="out"><fileset basedir="«web»"/></copy>'),
            nant('<delete><fileset basedir="web"/></delete>'),
        ),
        (
            nant('<nant><buildfiles><include name="«src/app.build»"/></buildfiles></nant>'),
            nant('<nant><buildfiles><include name="src/*.build"/></buildfiles></nant>'),
        ),
    ],
    "path-case": [
        (ant('<exec executable="«tools/Run.sh»"/>'), ant('<exec executable="Docs"/>')),
        (nant('<exec program="«tools/Run.sh»"/>'), nant('<exec program="tools/other.sh"/>')),
    ],
    "wrong-sigil": [
        (ant('<mkdir dir="«${out.dir}}»"/>', OUT), ant('<echo>{"a": ${out.dir}}</echo>', OUT)),
        (nant('<mkdir dir="«${out.dir}}»"/>', OUT), nant('<echo file="a" message="${out.dir}}"/>', OUT)),
        (ant('<mkdir dir="«${out.dir/a}»"/>', OUT), ant('<echo message="${other/a}"/>', OUT)),
        (ant('<mkdir dir="«%{out.dir}»"/>', OUT), ant('<echo message="%{name}"/>', OUT)),
        (ant('<mkdir dir="«out.dir»/a"/>', OUT), ant('<mkdir dir="other.dir/a"/>', OUT)),
        (nant('<mkdir dir="«@{out.dir}»"/>', OUT), nant('<echo message="HEAD@{upstream}"/>', OUT)),
        (ant('<touch file="a-«$v».jar"/>', '<property name="v" value="1"/>'), ant('<touch file="a-$w.jar"/>')),
        (
            ant('<echo message="${build-label}"/><echo message="«$build-label»"/>'),
            ant('<echo message="$build-label"/>'),
        ),
        (
            ant('<java classname="A"><arg value="«$(mode)»"/></java>', '<property name="mode" value="a"/>'),
            ant('<exec executable="bash"><arg value="$(mode)"/></exec>', '<property name="mode" value="a"/>'),
        ),
        (macro('<echo message="«@{modlue}»"/>'), macro('<echo message="@{module} @{upstream}"/>')),
        (
            in_condition('<isset property="«${suite}»"/>', '<property name="p" value="${suite}.xml"/>'),
            in_condition('<isset property="${suite}"/>'),
        ),
        (
            ant('<available file="docs" property="«${has.docs}»"/><fail unless="has.docs"/>'),
            ant('<available file="docs" property="${result}"/>'),
        ),
        (when("directory::exists(«'out.dir'»)"), when("directory::exists('other.dir')")),
        (when("«'out.dir'» == 'a'"), when("out.dir == 'out.dir'")),
        (nant('<echo message="«$(path::combine»(a, b))"/>'), nant('<echo message="$(std::move(a))"/>')),
    ],
    "undefined-id": [
        (
            ant('<pathconvert property="p" refid="«tools»"/>'),
            ant('<mine into="tools"/><pathconvert property="p" refid="tools"/>', TASKDEF),
        ),
        (
            nant('<copy todir="out"><fileset refid="«pages»"/></copy>'),
            nant(
                '<copy todir="out"><fileset refid="pages"/></copy>',
                more='-- a.include\n<project><fileset id="pages"/></project>',
            ),
        ),
    ],
    "duplicate-item": [
        (ant("", '<target name="b" description="B" depends="a, «a»"/>'), ant('<echo message="a, a"/>')),
        (
            ant('<zip destfile="a.zip" basedir="docs" includes="*.txt, *.md, «*.txt»"/>'),
            ant('<zip destfile="a.zip" basedir="docs" includes="*.txt" excludes="*.txt"/>'),
        ),
        (
            ant(
                '<antcall target="b"><param name="p" value="1"/><param name="«p»" value="2"/></antcall>',
                '<target name="b"/>',
            ),
            ant(
                '<manifest file="a"><attribute name="Class-Path" value="a"/>'
                '<attribute name="Class-Path" value="b"/></manifest>'
            ),
        ),
        (
            ant('<mkdir dir="a"/><mkdir dir="b"/><«mkdir» dir="a"/>'),
            ant('<mkdir dir="a"/><delete dir="a"/><mkdir dir="a"/>'),
        ),
        (
            nant("", '<property name="p" value="1"/><«property» name="p" value="1"/>'),
            nant("", '<property name="p" value="1"/><property name="p" value="2"/><property name="p" value="1"/>'),
        ),
        (
            ant("", '<path id="p"/><path id="«p»" location="lib"/>'),
            ant('<path id="p" location="lib"/>', '<path id="p"/>'),
        ),
        (
            ant('<jar destfile="a.jar" basedir="docs"><«fileset» dir="docs" includes="*.txt"/></jar>'),
            ant('<jar destfile="a.jar" basedir="docs" includes="*.md"><fileset dir="docs" includes="*.txt"/></jar>'),
        ),
    ],
    "duplicate-import": [
        (
            ant("", '<import file="b.xml"/><«import» file="b.xml"/>', '-- b.xml\n<project name="b"/>'),
            ant("", '<include file="b.xml" as="x"/><include file="b.xml" as="y"/>', '-- b.xml\n<project name="b"/>'),
        ),
    ],
    "read-before-set": [
        (ant('<echo message="${«env.HOME»}"/>'), ant('<echo message="${env.HOME}"/>', '<property environment="env"/>')),
        (
            ant("", '<property name="p" value="${«env.HOME»}"/><property environment="env"/>'),
            ant('<echo message="${env.HOME}"/>', more='-- all.xml\n<project><property environment="env"/></project>'),
        ),
        (
            ant(
                "",
                '<target name="p"><available file="docs" property="x"/>'
                '</target><target name="b" description="B" if="«x»"><echo/></target>',
            ),
            ant(
                "",
                '<target name="p"><property name="x" value="1"/></target>'
                '<target name="b" description="B" if="x"><echo/></target>',
            ),
        ),
        (
            ant("", f'<target name="init">{OUT}</target><target name="clean"><delete dir="${{«out.dir»}}"/></target>'),
            ant("", f'<target name="init">{OUT}</target><target name="wipe"><delete dir="${{out.dir}}"/></target>'),
        ),
    ],
    "invalid-value": [
        (ant('<fileset dir="docs" includes="«*.txt;*.md»"/>'), ant('<fileset dir="docs" includes="*.txt,*.md"/>')),
        (
            ant('<fileset dir="docs"><include name="«*.txt,*.md»"/></fileset>'),
            ant('<fileset dir="docs"><include name="*.java,v"/></fileset>'),
        ),
        (in_condition('<equals arg1="«os.name»" arg2="Linux"/>'), in_condition('<equals arg1="1" arg2="0"/>')),
        (
            ant("", '<target name="b" description="B" if="«x,y»"><echo/></target>'),
            ant("", '<target name="b" description="B" if="jdk1.2+"><echo/></target>'),
        ),
    ],
    "unexpanded-wildcard": [
        (ant('<java classname="A" classpath="«lib/*.jar»"/>'), ant('<java classname="A" classpath="lib/*"/>')),
        (nant('<delete file="«out/*.dll»"/>'), nant('<exec program="a"><arg file="out/*.dll"/></exec>')),
    ],
    "invalid-attribute": [
        (ant('<exec executable="a" osfamily="«linux»"/>'), ant('<exec executable="a" osfamily="Unix"/>')),
        (nant('<csc target="«dll»" output="a"/>'), nant('<csc target="Library" output="a"/>')),
        (nant('<«copy» file="docs/Guide.txt"/>'), nant('<delete><fileset basedir="docs"/></delete>')),
        (nant("", '<target name="b" «depend»="a"/>'), nant("", '<target name="b" owner="a"/>')),
    ],
    "invalid-element": [
        (
            guarded('<«condition» property="p" value="1"/>'),
            guarded('<condition property="p"><os family="mac"/></condition>'),
        ),
        (
            nant('<copy todir="out"><fileset><«inclde» name="a"/></fileset></copy>'),
            nant('<copy todir="out"><fileset><newer name="a"/></fileset></copy>'),
        ),
    ],
    "unknown-task": [
        (ant('<«mkdri» dir="a"/>', '<taskdef resource="a.xml"/>'), ant("<javac2/>", '<taskdef resource="a.xml"/>')),
        (
            nant('<«mkdri» dir="a"/>', '<loadtasks assembly="docs/Guide.txt"/>'),
            nant("<nunit3/>", '<loadtasks assembly="docs/Guide.txt"/>'),
        ),
    ],
}
CASES = [(code, *pair) for code, pairs in PAIRS.items() for pair in pairs]
IDS = [f"{code}-{number}" for code, pairs in PAIRS.items() for number in range(len(pairs))]


@pytest.mark.parametrize(("code", "mistake", "look_alike"), CASES, ids=IDS)
def test_the_mistake_is_reported_and_its_look_alike_is_not(code, mistake, look_alike):
    check_diagnostics(mistake, f"warning {code}")
    check_diagnostics(look_alike)


def test_a_clear_typo_is_reported_beside_an_include_that_was_not_read():
    top = OUT + UNREAD.replace('="$', '="«$').replace('"/>', '»"/>')
    check_diagnostics(
        nant('<mkdir dir="${«out.dri»}"/>', top), "information unresolved-import", "warning undefined-property"
    )
    check_diagnostics(nant('<mkdir dir="${kit.dir}"/>', top), "information unresolved-import")


def test_a_property_that_a_build_above_sets_is_a_hint():
    above = f"-- all.build\n<project>{OUT}</project>"
    check_diagnostics(nant('<mkdir dir="${«out.dir»}"/>', more=above, name="app/app.build"), "hint undefined-property")
    check_diagnostics(nant('<mkdir dir="${«out.dir»}"/>', more=above), "warning undefined-property")


def test_a_loop_over_files_tells_nant_from_ant():
    loop = '<foreach item="File" in="." property="f"><echo message="${f}"/></foreach>'
    check_diagnostics(nant(loop, name="loops.xml"))
