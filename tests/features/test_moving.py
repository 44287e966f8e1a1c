import pytest

from targetlens.features.rename.moving import move
from tests.support.fixture import Fixture

EMPTY = "<project/>"


def moved(files, old, new, system="linux"):
    """The fixture with the edits made, and the warnings."""
    fixture = Fixture(files, system=system)
    absolute = fixture.host.absolute
    edits, warnings, _ = move(fixture.workspace, {absolute(old): absolute(new)}, [fixture.host.working_folder])
    fixture.apply(edits)
    return fixture, " ".join(warnings)


@pytest.mark.parametrize("system", ["linux", "windows"])
@pytest.mark.parametrize(
    ("written", "old", "new", "expected"),
    [
        ("../lib/a.xml", "lib/a.xml", "lib/b.xml", "../lib/b.xml"),
        ("../lib/a.xml", "lib/a.xml", "app/x/a.xml", "x/a.xml"),
        ("../lib/a.xml", "lib", "deep/er", "../deep/er/a.xml"),
        ("../lib/a.xml", "app", "apps/one", "../../lib/a.xml"),
        ("..\\lib\\a.xml", "lib/a.xml", "b.xml", "..\\b.xml"),
        ("${basedir}/../lib/a.xml", "lib/a.xml", "app/a.xml", "${basedir}/a.xml"),
        ("${lib}/a.xml", "lib/a.xml", "lib/x/a.xml", "${lib}/x/a.xml"),
        ("./../lib/a.xml", "app/build.xml", "app/main.xml", "./../lib/a.xml"),
    ],
)
def test_an_import_follows_the_move(written, old, new, expected, system):
    text = '<project default="a"><property name="lib" location="../lib"/><import file="%s"/></project>'
    fixture, warnings = moved({"app/build.xml": text % written, "lib/a.xml": EMPTY}, old, new, system)
    assert (fixture.text(), warnings) == (text % expected, "")


def test_a_moved_fragment_keeps_its_imports_and_leaves_what_starts_from_the_project():
    text = '<project><import file="%s"/><property file="p.properties"/></project>'
    files = {"a.xml": text % "b.xml", "build.xml": '<project><import file="a.xml"/></project>', "b.xml": EMPTY}
    fixture, warnings = moved(files | {"p.properties": "a=1"}, "a.xml", "lib/a.xml")
    assert (fixture.text(), warnings) == (text % "../b.xml", "")


def test_msbuild_imports_of_other_configurations_and_project_references_follow():
    text = """<Project><Import Project="$(MSBuildThisFileDirectory)%s\\s.props" Condition="'$(X)' == '1'"/>
      <ItemGroup><ProjectReference Include="%s/b.proj"/></ItemGroup></Project>"""
    files = {"a.proj": text % ("lib", "lib"), "lib/s.props": "<Project/>"}
    fixture, warnings = moved(files | {"lib/b.proj": '<Project><Import Project="s.props"/></Project>'}, "lib", "src")
    assert (fixture.text(), warnings) == (text % ("src", "src"), "")
    assert '"s.props"' in fixture.text("lib/b.proj")


@pytest.mark.parametrize(
    ("written", "old", "new"),
    [("${lib}/a.xml", "lib", "src"), ("lib/${name}.xml", "lib/a.xml", "lib/b.xml"), ("lib/a.xml", "lib", "${x}")],
)
def test_a_path_that_cannot_be_rewritten_is_left_with_a_warning(written, old, new):
    properties = '<property name="lib" location="lib"/><property name="name" value="a"/>'
    text = f'<project>{properties}<import file="{written}"/></project>'
    fixture, warnings = moved({"build.xml": text, "lib/a.xml": EMPTY}, old, new)
    assert fixture.text() == text
    assert "build.xml (for " in warnings


def test_the_name_in_a_script_is_told():
    files = {"build.xml": '<project><import file="a.xml"/></project>', "a.xml": EMPTY, "ci.sh": "cp a.xml out"}
    assert moved(files, "a.xml", "b.xml")[1].endswith("Look at ci.sh:1.")


@pytest.mark.parametrize("system", ["linux", "windows"])
@pytest.mark.parametrize(
    "imports",
    [
        '<Import Project="lib/a.props"/><Import Project="b.props" Condition="\'$(X)\' == \'1\'"/>',
        '<Import Project="lib/a.props;b.props"/>',
        "<Import Project=\"b.props;lib/a.props\" Condition=\"'$(X)' == '1'\"/>",
        '<Import Project="lib/a.props" Condition="Exists(\'lib/a.props\')"/>',
        "<ImportGroup Condition=\"exists( '$(MSBuildThisFileDirectory)lib/a.props' )\">"
        '<Import Project="$(MSBuildThisFileDirectory)lib/a.props"/></ImportGroup>',
    ],
)
def test_an_msbuild_import_follows_among_others_and_with_its_guard(imports, system):
    text = f"<Project>{imports}</Project>"
    files = {"a.proj": text, "lib/a.props": "<Project/>", "b.props": "<Project/>"}
    fixture, warnings = moved(files, "lib/a.props", "src/c.props", system)
    assert (fixture.text(), warnings) == (text.replace("lib/a.props", "src/c.props"), "")


def test_a_nant_include_follows_with_its_guard():
    text = """<project><include buildfile="a.include" if="${file::exists('a.include')}"/></project>"""
    fixture, warnings = moved({"default.build": text, "a.include": EMPTY}, "a.include", "b.include")
    assert (fixture.text(), warnings) == (text.replace("a.include", "b.include"), "")


@pytest.mark.parametrize("call", ['dir="sub"', 'antfile="build.xml" dir="${basedir}/sub"'])
def test_the_folder_of_a_call_follows(call):
    text = f'<project><target name="a"><ant {call}/></target></project>'
    fixture, warnings = moved({"build.xml": text, "sub/build.xml": EMPTY}, "sub", "x/y")
    assert (fixture.text(), warnings) == (text.replace("sub", "x/y"), "")


def test_a_path_that_is_left_is_told_although_another_one_follows():
    calls = '<ant antfile="sub/build.xml"/><ant dir="${dir}"/>'
    text = f'<project><property name="dir" value="sub"/><target name="a">{calls}</target></project>'
    assert "build.xml (for " in moved({"build.xml": text, "sub/build.xml": EMPTY}, "sub", "lib")[1]


def test_the_folder_of_a_set_of_called_files_follows():
    call = '<subant><fileset dir="mods" includes="*/build.xml"/></subant>'
    text = f'<project><target name="a">{call}</target></project>'
    fixture, warnings = moved({"build.xml": text, "mods/a/build.xml": EMPTY, "mods/b/build.xml": EMPTY}, "mods", "lib")
    assert (fixture.text(), warnings) == (text.replace("mods", "lib"), "")
