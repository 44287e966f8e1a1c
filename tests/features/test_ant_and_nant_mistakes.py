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
TEXT_SLOT = '<macrodef name="m"><text name="t"/><sequential><touch file="a">@{t}</touch></sequential></macrodef>'
STAMPS = '<target name="b"><tstamp/></target>'
CONTRIB = '<taskdef resource="net/sf/antcontrib/antlib.xml"/>'
OFF = '<property name="quick" value="false"/>'
PROBE = '<available file="{}" property="found"/>'
PACKS = '<zip destfile="out/App.zip" basedir="docs"/><copy file="{}" todir="site"/>'
LINES = '<foreach item="Line" in="{}" property="line"><echo message="a"/></foreach>'
LOADS = '<target name="b"><property file="app.properties"/></target>'
USES_ID = '<target name="b"><pathconvert property="list" refid="{}"/></target>'
DEFINES_SET = '<target name="b"><fileset id="fs"/></target>'
AFTER_ITS_PROBE = (
    '<target name="b" {}="{}"><echo>b</echo></target><target name="all" depends="b,probe"/>'
    '<target name="probe"><available file="docs" property="found"/></target>'
)
SUB_BUILDS = "-- a/build.xml\n<project/>\n-- b/build.xml\n<project/>\n"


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


def shipping(patterns):
    return ant(f'<copy todir="out"><fileset dir="docs" {patterns}/></copy>')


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
    "misspelled-name": [
        (ant('<mkdir dir="${«out»}/a"/>', OUT), ant('<echo message="${out} ${out.dir}"/>', OUT)),
        (ant('<mkdir dir="${«out»}"/>', OUT), ant('<mkdir dir="${out}"/>', OUT, "-- README.md\nRun ant -Dout=a\n")),
        (
            ant('<mkdir dir="${«site.dir»}"/><mkdir dir="${site}"/>', '<property name="site" value="out"/>'),
            ant('<mkdir dir="${site}"/>', '<property name="site" value="${site.dir}/a"/>'),
        ),
    ],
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
        (ant('<gunzip src="«docs/all.gz»"/>'), ant('<gzip src="docs/Guide.txt" destfile="a.gz"/><gunzip src="a.gz"/>')),
        (ant('<java jar="«lib/tool.jar»" fork="true"/>'), ant('<java jar="lib/parser-2.1.jar" fork="true"/>')),
        (shipping('excludes="«Giude.txt»"'), shipping('includes="Optional.txt"')),
        (shipping('includes="*.html,«Guide.md»"'), shipping('includes="*.html,Guide.pdf"')),
        (ant('<exec executable="«tolos/run.sh»"/>'), ant('<exec executable="./configure"/>')),
        (
            ant("", '<property file="«docs/lcoal.properties»"/>', "-- docs/local.properties\n"),
            ant("", '<property file="docs/locale.properties"/>', "-- docs/local.properties\n"),
        ),
        (
            java("«lib/mail.jar»"),
            ant('<java classname="A" classpath="${mail}"/>', '<property name="mail" value="lib/mail.jar"/>'),
        ),
        (nant(LINES.format("«docs/list.txt»")), nant(LINES.format("docs/Guide.txt"))),
    ],
    "path-case": [
        (ant('<mine from="«docs/guide.txt»"/>', TASKDEF), ant('<mine from="docs/other.txt"/>', TASKDEF)),
        (ant('<exec executable="«tools/Run.sh»"/>'), ant('<exec executable="Docs"/>')),
        (nant('<exec program="«tools/Run.sh»"/>'), nant('<exec program="tools/other.sh"/>')),
        (ant(PROBE.format("«docs/guide.txt»")), ant(PROBE.format("docs/guide.txt") + PROBE.format("docs/Guide.txt"))),
        (ant(PACKS.format("«out/app.zip»")), ant(PACKS.format("out/App.zip"))),
        (
            ant('<exec executable="sh"><arg value="«tools/Run.sh»"/></exec>'),
            ant('<exec executable="sh" dir="docs"><arg value="tools/Run.sh"/></exec>'),
        ),
    ],
    "wrong-sigil": [
        (ant('<mkdir dir="«${${out.dir}»/a"/>', OUT), ant('<mkdir dir="${${out.dir}.name}/a"/>', OUT)),
        (
            ant('<if><equals arg1="«out.dir»" arg2="a"/><then/></if>', OUT + CONTRIB),
            ant('<if><equals arg1="${out.dir}" arg2="out.dir"/><then/></if>', OUT + CONTRIB),
        ),
        (
            ant('<java classname="A" classpath="«${cp}»"/>', '<path id="cp" location="src"/>'),
            ant('<java classname="A" classpathref="cp"/>', '<path id="cp"><pathelement path="${cp}"/></path>'),
        ),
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
        (macro('<mkdir dir="«@(module)»/a"/>'), macro('<echo message="me@module/a @{module}"/>')),
        (macro('<mkdir dir="«@{module»/a"/>'), macro('<mkdir dir="@{module}/a"/>')),
        (
            ant('<for list="a" param="it"><sequential><echo>«${it}»</echo></sequential></for>', CONTRIB),
            ant('<foreach list="a" param="it" target="b"/>', CONTRIB + '<target name="b"><echo>${it}</echo></target>'),
        ),
        (
            in_condition('<contains string="«os.name»" substring="W"/>'),
            in_condition('<contains string="a" substring="W"/>'),
        ),
        (nant('<mkdir dir="«out.dir»/a"/>', OUT), nant('<mkdir dir="other.dir/a"/>', OUT)),
        (when("property::is-readonly(«out.dir»)"), when("property::is-readonly('out.dir')")),
        (
            ant('<pathconvert property="all"><path location="."/></pathconvert><fail unless="«${all}»"/>'),
            ant('<checksum file="docs/Guide.txt" verifyproperty="all"/><fail unless="${all}"/>'),
        ),
    ],
    "undefined-id": [
        (
            ant('<mkdir dir="lib"/><java classname="A" classpathref="«lib»"/>'),
            ant('<mine as="lib"/><java classname="A" classpathref="lib"/>', TASKDEF),
        ),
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
        (
            nant('<delete><fileset><excludes name="a"/><«excludes» name="a"/></fileset></delete>'),
            nant('<delete><fileset><excludes name="a"/><excludes name="b"/></fileset></delete>'),
        ),
        (
            guarded('<path id="p"><pathelement path="src"/><«pathelement» path="src"/></path>'),
            guarded('<path id="p"><pathelement path="src"/><pathelement path="lib"/></path>'),
        ),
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
        (
            ant('<zip destfile="a.zip"><fileset dir="docs"/><«fileset» dir="docs" includes="*.txt"/></zip>'),
            ant('<zip destfile="a.zip"><fileset dir="docs"/><zipfileset dir="docs" prefix="again"/></zip>'),
        ),
        (
            ant('<junit><test name="A"/><«test» name="A"/></junit>'),
            ant('<junit><test name="A"/><test name="B"/></junit>'),
        ),
        (ant('<java classname="A" classpath="src:«src»"/>'), ant('<java classname="A" classpath="C:/a;C:/b"/>')),
        (ant('<delete dir="out"/><«delete» dir="out"/>'), ant('<delete dir="out" failonerror="false"/>' * 2)),
        (
            ant(
                "", '<presetdef name="say"><echo/></presetdef><presetdef name="«say»"><echo level="info"/></presetdef>'
            ),
            ant("", '<presetdef name="say"><echo/></presetdef><presetdef name="say"><say level="info"/></presetdef>'),
        ),
        (
            ant('<ant dir="a"/><ant dir="b"/><«ant» dir="a"/>', more=SUB_BUILDS),
            ant('<ant dir="a"/><ant dir="b"/>' * 2, more=SUB_BUILDS),
        ),
    ],
    "duplicate-import": [
        (
            ant("", '<import file="b.xml"/><«import» file="b.xml"/>', '-- b.xml\n<project name="b"/>'),
            ant("", '<include file="b.xml" as="x"/><include file="b.xml" as="y"/>', '-- b.xml\n<project name="b"/>'),
        ),
    ],
    "read-before-set": [
        (ant("<echo>${«TODAY»}</echo>", STAMPS), ant("<tstamp/><echo>${TODAY}</echo>", STAMPS)),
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
        (
            ant('<path id="cp"/><antcall target="b"/>', USES_ID.format("«cp»")),
            ant('<path id="cp"/><antcall target="b" inheritRefs="true"/>', USES_ID.format("cp")),
        ),
        (
            ant("<echo>${«title»}</echo>", LOADS, "-- app.properties\ntitle=a\n"),
            ant('<property file="app.properties"/><echo>${title}</echo>', LOADS, "-- app.properties\ntitle=a\n"),
        ),
        (ant("", AFTER_ITS_PROBE.format("if", "«found»")), ant("", AFTER_ITS_PROBE.format("unless", "found"))),
        (
            ant("", '<path id="p" location="${«v»}"/><target name="b"><property name="v" value="1"/></target>'),
            ant("", '<property name="v" value="1"/><path id="p" location="${v}"/>'),
        ),
        (
            nant('<copy todir="out"><fileset refid="«fs»"/></copy>', DEFINES_SET),
            nant('<call target="b"/><copy todir="out"><fileset refid="fs"/></copy>', DEFINES_SET),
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
        (ant("", '<property name="debug" value="«ture»"/>'), ant("", '<property name="debug" value="future"/>')),
        (nant('<property name="debug" value="«flase»"/>'), nant('<property name="debug" value="flash"/>')),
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
        (nant('<delete><fileset basedir="docs">«>»</fileset></delete>'), nant("<echo>></echo>")),
        (
            guarded('<«condition» property="p" value="1"/>'),
            guarded('<condition property="p"><os family="mac"/></condition>'),
        ),
        (
            nant('<copy todir="out"><fileset><«inclde» name="a"/></fileset></copy>'),
            nant('<copy todir="out"><fileset><newer name="a"/></fileset></copy>'),
        ),
        (nant('<mkdir dir="out"> «verbose="true">»</mkdir>'), nant('<echo> verbose="true"></echo>')),
    ],
    "unknown-task": [
        (ant('<«mkdri» dir="a"/>', '<taskdef resource="a.xml"/>'), ant("<javac2/>", '<taskdef resource="a.xml"/>')),
        (
            nant('<«mkdri» dir="a"/>', '<loadtasks assembly="docs/Guide.txt"/>'),
            nant("<nunit3/>", '<loadtasks assembly="docs/Guide.txt"/>'),
        ),
    ],
    "ineffective-guard": [
        (in_condition('<isset property="«quick»"/>', OFF), in_condition('<not><isset property="quick"/></not>', OFF)),
        (ant('<fail if="«quick»"/>', OFF), ant('<fail unless="quick"/>', OFF)),
        (
            nant("""<echo message="a" if="«${property::exists('quick')}»"/>""", OFF),
            nant("""<echo message="a" if="${property::exists('quick') and quick}"/>""", OFF),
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


def test_an_import_that_was_not_read_may_make_a_missing_file():
    top = '<property environment="env"/><import file="«${env.KIT}/rules.xml»"/>'
    check_diagnostics(
        ant('<copy file="«made.txt»" todir="out"/>', top), "information unresolved-import", "hint missing-file"
    )


def test_a_program_is_not_taken_to_write_among_many_sources():
    tasks = '<exec executable="make"/><copy file="«docs/Notes.txt»" todir="out"/>'
    check_diagnostics(ant(tasks), "hint missing-file")
    check_diagnostics(ant(tasks, more="-- docs/a.txt\n-- docs/b.txt\n-- docs/c.txt\n"), "warning missing-file")


def test_ids_that_maven_or_a_library_task_knows_are_left_alone():
    check_diagnostics(ant('<java classname="A" classpathref="maven.test.classpath"/>'))
    check_diagnostics(ant('<r:repositories xmlns:r="antlib:r"><r:one refid="central"/></r:repositories>'))
    resolves = '<r:resolve xmlns:r="antlib:r"><path refid="cp"/></r:resolve><java classname="A" classpathref="cp"/>'
    check_diagnostics(ant(resolves))
    check_diagnostics(ant(resolves, '<target name="b"><path id="cp"/></target>'))


def test_a_file_address_of_an_entity_may_start_from_the_working_folder():
    build = '<!DOCTYPE project [<!ENTITY part SYSTEM "{}parts/a.ent">]><project>{}</project>'
    files = "-- parts/build.xml\n{}\n-- parts/a.ent\n<echo/>"
    check_diagnostics(split_files(files.format(build.format("file:", "&part;"))))
    check_diagnostics(split_files(files.format(build.format("", "&«part»;"))), "error missing-import")


def test_an_import_from_a_submodule_that_is_not_checked_out_is_no_error():
    top, modules = '<import file="«common/build.xml»"/>', '-- .gitmodules\n[submodule "common"]\n\tpath = common\n'
    check_diagnostics(ant("", top, modules), "information unresolved-import")
    check_diagnostics(ant("", top), "error missing-import")
    top = '<include buildfile="«common/a.include»"/>'
    check_diagnostics(nant("", top, modules), "information unresolved-import")


def test_text_in_a_macro_is_stray_unless_attributes_are_all_of_it():
    check_diagnostics(macro('«echo message="@{module}"/>»'), "error invalid-element")
    check_diagnostics(ant("", TEXT_SLOT))


def test_a_read_that_its_own_element_guards_is_not_early():
    tasks = '<exec executable="a" xmlns:if="ant:if"><arg value="${v}" if:set="v"/></exec>'
    check_diagnostics(ant(tasks, '<target name="b"><property name="v" value="1"/></target>'))


def test_a_loop_over_files_tells_nant_from_ant():
    loop = '<foreach item="File" in="." property="f"><echo message="${f}"/></foreach>'
    check_diagnostics(nant(loop, name="loops.xml"))
