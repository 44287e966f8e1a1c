"""Misspelled names and wrong sigils, beyond the recorded mistakes."""

import pytest

from targetlens.rules.names.likeness import Likeness, likeness
from tests.support.fixture import Fixture, completions

CODES = ("misspelled-name", "wrong-sigil")
FILES = {
    "ant": (
        "build.xml",
        '<project default="a"><property name="out.dir" value="o/x"/><path id="libs.path"/>{}</project>',
    ),
    "nant": ("default.build", '<project default="a"><property name="out.dir" value="o/x"/>{}</project>'),
    "msbuild": (
        "build.proj",
        "<Project><PropertyGroup><StageFolder>s</StageFolder></PropertyGroup>"
        '<ItemGroup><Manual Include="a" Audience="all"/></ItemGroup>{}</Project>',
    ),
}


def build(dialect, body, **others):
    name, frame = FILES[dialect]
    target = '<Target Name="a">{}</Target>' if dialect == "msbuild" else '<target name="a">{}</target>'
    return {name: frame.format(target.format(body)), **others}


def found_in(fixture):
    return [each for each in fixture.diagnostics() if each.code in CODES]


@pytest.mark.parametrize(
    ("dialect", "body", "right"),
    [
        ("ant", "<echo>${«out.Dir»}</echo>", "out.dir"),
        ("ant", "<echo>${«out_dir»} ${out.dir}</echo>", "out.dir"),
        ("ant", "<echo>${«dir.out»}</echo>", "out.dir"),
        ("ant", "<echo>${«basdir»}</echo>", "basedir"),
        ("ant", '<javac classpathref="«lib.path»"/>', "libs.path"),
        ("ant", '<javac classpathref="«${libs.path}»"/>', "libs.path"),
        ("ant", '<echo>${out.dir}</echo><property name="«out.dirr»" value="b"/>', "out.dir"),
        ("ant", '<mkdir dir="«$out.dir»/a"/>', "${out.dir}"),
        ("ant", '<mkdir dir="«$out.dir}»/a"/>', "${out.dir}"),
        ("ant", '<mkdir dir="«{$out.dir}»/a"/>', "${out.dir}"),
        ("ant", '<mkdir dir="«$(out.dir}»/a"/>', "${out.dir}"),
        ("ant", '<mkdir dir="«${out.dir }»/a"/>', "${out.dir}"),
        ("ant", '<mkdir dir="${basedir}/«{out.dir}»"/>', "${out.dir}"),
        ("ant", '<exec executable="ls"><arg value="«$(out.dir)»"/></exec>', "${out.dir}"),
        ("ant", '<fail unless="«${out.dir}»"/>', "out.dir"),
        (
            "ant",
            '<macrodef name="m"><attribute name="to"/><sequential><echo>«${to}»</echo></sequential></macrodef>',
            "@{to}",
        ),
        (
            "ant",
            '<macrodef name="m"><attribute name="to"/><sequential><echo>«{to}»</echo></sequential></macrodef>',
            "@{to}",
        ),
        ("nant", '<mkdir dir="«{out.dir}»"/>', "${out.dir}"),
        ("nant", '<fileset id="sources"/><copy todir="a"><fileset refid="«soruces»"/></copy>', "sources"),
        ("nant", "<echo if=\"${«'${out.dir}'» == 'a'}\"/>", "out.dir"),
        ("msbuild", '<Message Text="$(«StageFolde») and StageFolde"/>', "StageFolder"),
        ("msbuild", '<Message Text="$(«Stagefoder»)"/>', "StageFolder"),
        ("msbuild", '<Message Text="$(«MSBuildThisFileDirectroy»)"/>', "MSBuildThisFileDirectory"),
        ("msbuild", '<Message Text="%(Manual.«Audeince»)"/>', "Audience"),
        ("msbuild", "<PropertyGroup><«AsemblyName»>a</AsemblyName></PropertyGroup>", "AssemblyName"),
        ("msbuild", '<ItemGroup><«PackageRefrence» Include="a"/></ItemGroup>', "PackageReference"),
        ("msbuild", '<Message Text="«$(StageFolder}»"/>', "$(StageFolder)"),
        ("msbuild", '<Message Text="«$(StageFolder )»"/>', "$(StageFolder)"),
        ("msbuild", '<Message Text="«$StageFolder»/a"/>', "$(StageFolder)"),
        ("msbuild", "<Message Condition=\"'«(StageFolder)»' == ''\"/>", "$(StageFolder)"),
        ("msbuild", '<Exec Command="ls «${StageFolder}»"/>', "$(StageFolder)"),
        ("msbuild", '<Message Text="«@{Manual}»"/>', "@(Manual)"),
        ("msbuild", '<Message Text="«@(Manual»"/>', "@(Manual)"),
        ("msbuild", "<Message Text=\"@(Manual->'«$(Filename)»')\"/>", "%(Filename)"),
    ],
)
def test_a_mistake_is_marked_and_its_fix_removes_it(dialect, body, right):
    fixture = Fixture(build(dialect, body))
    (found,) = found_in(fixture)
    fixture.assert_marked([found.span])
    assert right in found.message
    assert {edit.text for edit in found.fixes[0].edits} == {right}
    fixture.apply(found.fixes[0].edits)
    assert found_in(fixture) == []


@pytest.mark.parametrize(
    ("dialect", "body"),
    [
        ("ant", "<echo>${out.dir} ${out.dirs} ${out.dir2} ${OUT_DIR} ${-out.dir} $${out.dri}</echo>"),
        ("ant", "<!-- Pass -Dout.dri=x for the other one. --><echo>${out.dri}</echo>"),
        ("ant", '<custom result="out.dri"/><echo>${out.dri}</echo>'),
        ("ant", '<xmlproperty file="a.xml" prefix="out"/><echo>${out.dri}</echo>'),
        ("ant", '<replace file="a" token="{out.dir}" value="b"/><echo>{out.dir}</echo>'),
        ("ant", '<script language="javascript">f($out.dir)</script>'),
        ("ant", '<property name="on" value="true"/><fail if="${on}"/>'),
        ("ant", '<available file="a" property="has.a"/><fail if="${has.a}"/>'),
        ("nant", "<echo message=\"${string::replace(out.dir, '${out.dir}', '{out.dir}')}\"/>"),
        ("msbuild", '<Exec Command="StageFolder=1; echo ${StageFolder} $StageFolder"/>'),
        ("msbuild", '<Message Text="the folder (StageFolder) is called {stagefolder}"/>'),
        ("msbuild", "<Message Text=\"$(StageFolder.Replace('{StageFolder}', 'a')) {StageFolder}\"/>"),
        ("msbuild", '<MSBuild Projects="build.proj" Targets="a" Properties="Manual=a"/><Message Text="$(Manual)"/>'),
        ("msbuild", '<Message Text="%(Manual.StageFolder) %(StageFolder)"/>'),
        ("msbuild", "<Message Condition=\"'$(Compile)' == 'true'\"/>"),
    ],
)
def test_a_look_alike_is_left_alone(dialect, body):
    assert found_in(Fixture(build(dialect, body))) == []


@pytest.mark.parametrize(
    ("name", "other", "expected"),
    [
        ("_bestBinlaceFrameworks", "_bestBinPlaceFrameworks", Likeness.TYPO),
        ("BuildoFlder", "BuildFolder", Likeness.TYPO),
        ("https.proxy", "http.proxy", Likeness.RELATED),
        ("Enviroment", "Environment", Likeness.TYPO),
        ("javac.home", "java.home", Likeness.RELATED),
        ("war.file", "jar.file", Likeness.NONE),
        ("test.dir", "dest.dir", Likeness.NONE),
        ("ImportPath", "ExportPath", Likeness.NONE),
        ("XHarnessPath", "HarnessPath", Likeness.NONE),
        ("jdk11.home", "jdk17.home", Likeness.NONE),
        ("___", "_.__", Likeness.NONE),
    ],
)
def test_names_of_one_family_are_no_typos(name, other, expected):
    assert likeness(name, other, lambda _: False) is expected


@pytest.mark.parametrize(
    ("body", "text", "is_reported"),
    [
        ("<echo>${out.dri}</echo>", "out.dri=elsewhere", False),
        ("<echo>${out.dri}</echo>", "copied=${out.dri}", True),
        ('<property name="out.dri" value="${out.dir}"/>', "path=${out.dri}", False),
        ('<property name="out.dri" value="${out.dir}"/>', "out.dri=copied", True),
    ],
)
def test_a_file_nearby_may_set_or_read_the_name(body, text, is_reported):
    fixture = Fixture(build("ant", body, **{"conf/release.properties": text}))
    assert bool(found_in(fixture)) is is_reported


def test_the_name_that_is_written_once_may_be_the_typo_and_no_fix_is_automatic():
    found = found_in(Fixture(build("ant", "<echo>${out.dri}</echo><echo>${out.dri}</echo>")))
    assert [each.span.text for each in found] == ["out.dir", "out.dri", "out.dri"]
    assert not any(fix.is_only_answer for each in found for fix in each.fixes)
    assert found[1].related[0].span == found[0].span


def test_setting_the_name_in_another_target_ends_the_warnings():
    fixture = Fixture(build("ant", '<echo>${out.dir} ${out.dri} $(new.one)</echo></target><target name="b"><echo/>'))
    assert [each.span.text for each in found_in(fixture)] == ["out.dri"]
    start = fixture.text().index("<echo/>")
    fixture.edit(fixture.path, start, start, '<property name="out.dri" value="1"/><property name="new.one" value="1"/>')
    assert [each.span.text for each in found_in(fixture)] == ["$(new.one)"]


@pytest.mark.parametrize(
    ("dialect", "body", "typo", "right"),
    [
        ("ant", '<property name="out.dirr" value="${out.dir}"/><echo>${out‸}</echo>', "out.dirr", "out.dir"),
        ("nant", '<echo if="${property::exists(\'out.dri\')}" message="${out‸}"/>', "out.dri", "out.dir"),
        ("msbuild", "<PropertyGroup><AsemblyName>a</AsemblyName><As‸</PropertyGroup>", "AsemblyName", "AssemblyName"),
    ],
)
def test_completion_does_not_offer_a_typo_back(dialect, body, typo, right):
    offered = completions(build(dialect, body))
    assert right in offered
    assert typo not in offered


def test_a_condition_that_comes_before_all_items_means_a_property():
    body = """<ItemGroup><Queue Include="a"/></ItemGroup><PropertyGroup Condition="'$(Queue)' == 'a'"/>"""
    assert found_in(Fixture({"build.proj": f"<Project>{body}</Project>"})) == []


def test_a_file_with_no_importer_in_sight_gets_a_warning_for_a_clear_typo_only():
    body = "<PropertyGroup><Stage>$(Configuraton)</Stage><Locale>$(Locales)</Locale></PropertyGroup>"
    (found,) = found_in(Fixture({"shared.targets": f"<Project>{body}</Project>"}))
    assert (found.span.text, found.severity.name) == ("Configuraton", "WARNING")


@pytest.mark.parametrize(("written", "codes"), [("$out.dri}", ["wrong-sigil"]), ("$other}", []), ("{ $out.dri}", [])])
def test_a_lost_bracket_is_reported_with_a_typo_too(written, codes):
    assert [each.code for each in found_in(Fixture(build("ant", f'<mkdir dir="{written}"/>')))] == codes


def test_a_changed_letter_in_a_word_of_two_is_no_typo():
    assert found_in(Fixture(build("ant", "<echo>${otversion}</echo>"))) == []
