"""References reach the files of every configuration, and of any number of projects."""

import pytest

from targetlens.features.navigation import overlays
from targetlens.features.navigation.occurrences import references
from targetlens.features.rename import RenameError
from tests.features.test_while_typing import use_every_feature
from tests.support.fixture import Fixture, check_definition, check_diagnostics, check_references, renamed

RELEASE = """Condition="'$(Configuration)' == 'Release'" """


@pytest.mark.parametrize(
    "importing",
    [
        f'<Import Project="Release.targets" {RELEASE}/>',
        f'<ImportGroup {RELEASE}><Import Project="$(MSBuildThisFileDirectory)Rel*.targets"/></ImportGroup>',
        """<Import Project="$(Configuration).targets" Condition="Exists('$(Configuration).targets')"/>""",
    ],
)
def test_msbuild_imports_that_are_off_by_default(importing):
    check_references(
        f"""
        -- a.proj
        <Project><Target Name="«Pa‸ck»"/>{importing}</Project>
        -- Release.targets
        <Project><Import Project="deep/more.props" Condition="'$(More)' != ''"/>
        <Target Name="Sign" AfterTargets="«Pack»"/></Project>
        -- deep/more.props
        <Project><Target Name="More" DependsOnTargets="«Pack»"/></Project>
        -- deep/unrelated.targets
        <Project><Target Name="Other" AfterTargets="Pack"/></Project>
        """
    )


def test_a_file_that_is_off_by_default_is_read_through_its_importer():
    files = """
        -- a.proj
        <Project><Target Name="%s"/><Import Project="r.targets" Condition="'$(R)' != ''"/></Project>
        -- r.targets
        <Project><Target Name="Sign" DependsOnTargets="%s"/></Project>
        """
    check_definition(files % ("«Pack»", "Pa‸ck"))
    check_diagnostics(files % ("Pack", "Pack"))
    assert "Did you mean 'Pack'?" in check_diagnostics(files % ("Pack", "«Pakc»"), "warning missing-target")[0].message


NANT_ALTERNATIVES = """
    -- a.build
    <project default="all"><property name="os" value="unix" overwrite="false"/>
      <include buildfile="tasks-${os}.include"/>
      <if test="${os == 'mac'}"><include buildfile="mac.include"/></if>
      <target name="all" depends="«si‸gn»"/></project>
    -- tasks-unix.include
    <project><target name="«sign»"/></project>
    -- tasks-win.include
    <project><target name="«sign»"/><target name="more" depends="all, «sign»"/></project>
    -- mac.include
    <project><target name="notarize"><call target="«sign»"/></target></project>
    """


def test_nant_includes_that_exclude_each_other_share_their_names_and_are_no_duplicates():
    check_references(NANT_ALTERNATIVES)
    assert Fixture(NANT_ALTERNATIVES).diagnostics() == []


@pytest.mark.parametrize("task", ["import", 'include as="os"'])
def test_the_other_files_of_a_computed_ant_import(task):
    prefix = "os." * ("as" in task)
    files = f"""
        -- build.xml
        <project><property name="os" value="unix"/><{task} file="tasks-${{os}}.xml"/>
          <target name="all" depends="«{prefix}si‸gn»"/></project>
        -- tasks-unix.xml
        <project><target name="«sign»"/></project>
        -- tasks-win.xml
        <project><target name="«sign»"/><target name="more" depends="«sign»"/></project>
        -- tasks.xml
        <project><target name="sign"/></project>
        """
    check_references(files)
    assert Fixture(files).diagnostics() == []


@pytest.mark.parametrize("system", ["linux", "windows"])
def test_the_other_files_of_a_computed_path_to_properties(system):
    check_references(
        """
        -- build.xml
        <project><property file="${basedir}/conf/${env}.properties"/>
          <target name="a"><sequential><property file="sites/${site}/a.properties"/></sequential>
          <echo>${«u‸rl»}</echo></target></project>
        -- conf/dev.properties
        «url»=a
        -- conf/live.properties
        «url»=b
        -- sites/north/a.properties
        «url»=c
        -- messages.properties
        url=d
        """,
        system=system,
    )


def test_a_path_that_is_nothing_but_a_property_takes_in_no_other_file():
    check_references(
        """
        -- build.xml
        <project><property file="${settings}"/><property file="${dir}/a.properties"/><echo>${«u‸rl»}</echo></project>
        -- b.properties
        url=a
        -- sub/a.properties
        url=a
        """
    )


def test_a_properties_file_that_is_read_with_and_without_a_prefix():
    files = """
        -- build.xml
        <project><property file="a.properties"/><property file="a.properties" prefix="old"/>
          <echo>${%s} ${old.%s} ${other.ver}</echo></project>
        -- a.properties
        «ver»=1
        -- second/build.xml
        <project><loadproperties srcfile="../a.properties" prefix="p"/><echo>${p.«ver»} ${ver}</echo></project>
        """
    check_references(files % ("«v‸er»", "«ver»"))
    for text, new_name in (files % ("v‸er", "ver"), "v"), (files % ("ver", "v‸er"), "old.v"):
        fixture = renamed(text, new_name)
        assert "${v} ${old.v} ${other.ver}" in fixture.text("build.xml")
        assert "${p.v} ${ver}" in fixture.text("second/build.xml")
        assert fixture.text("a.properties") == "v=1\n"


def test_a_new_name_is_refused_if_it_is_taken_under_a_prefix():
    files = """
        -- build.xml
        <project><property file="a.properties"/><property file="a.properties" prefix="old"/>
          <property name="old.v" value="2"/></project>
        -- a.properties
        v‸er=1
        """
    with pytest.raises(RenameError, match=r"already a property named 'old\.v'"):
        renamed(files, "v")


def test_a_value_reads_names_under_the_prefix_if_its_task_says_so():
    check_references(
        """
        -- build.xml
        <project><loadproperties srcfile="a.properties" prefix="p"/><echo>${«p.v‸er»}</echo></project>
        -- a.properties
        «ver»=1
        jar=a-${«ver»}.jar
        """
    )


@pytest.mark.parametrize("spelling", ["ver\\\n    sion", "ver\\\r\nsion", "v\\u0065rsion"])
def test_a_use_that_is_split_by_a_line_continuation_or_has_an_escape(spelling):
    build = '<project><property name="«ver‸sion»" value="1"/><property file="a.properties"/></project>'
    check_references({"build.xml": build, "a.properties": f"jar=a-${{«{spelling}»}}.jar\n"})


def test_an_importer_under_exclude_is_searched_but_not_checked():
    fixture = Fixture(
        """
        -- targetlens.toml
        exclude = ["old/"]
        -- common.xml
        <project><target name="«in‸it»"/></project>
        -- old/build.xml
        <project><import file="../common.xml"/><target name="a" depends="«init»"/></project>
        -- old/own/build.xml
        <project><target name="init"/></project>
        """
    )
    fixture.assert_marked(each.span for each in references(*fixture.at))
    assert fixture.workspace.index.importers(fixture.path) == []


# A file with a target, a module that imports it, and a project that asks all modules for it.
MODULES = {
    "ant": (
        ("common.xml", '<project><target name="«pa‸ck»"/></project>'),
        ("build.xml", '<project><import file="../common.xml"/>%s</project>', '<target name="a" depends="«pack»"/>'),
        '<project><target name="all"><subant target="«pack»"><fileset dir="." includes="%s/build.xml"/></subant>'
        "</target></project>",
    ),
    "nant": (
        ("common.include", '<project><target name="«pa‸ck»"/></project>'),
        (
            "a.build",
            '<project><include buildfile="../common.include"/>%s</project>',
            '<target name="a" depends="«pack»"/>',
        ),
        '<project><target name="all"><nant target="«pack»"><buildfiles><include name="%s/*.build"/></buildfiles></nant>'
        "</target></project>",
    ),
    "msbuild": (
        ("common.targets", '<Project><Target Name="«pa‸ck»"/></Project>'),
        (
            "a.proj",
            '<Project><Import Project="../common.targets"/>%s</Project>',
            '<Target Name="a" AfterTargets="«pack»"/>',
        ),
        '<Project><ItemGroup><P Include="%s/a.proj"/></ItemGroup>'
        '<Target Name="all"><MSBuild Projects="@(P)" Targets="«pack»"/></Target></Project>',
    ),
}


@pytest.mark.parametrize("dialect", MODULES)
def test_more_modules_than_are_kept_are_each_loaded_once(dialect, monkeypatch):
    common, (name, module, use), caller = MODULES[dialect]
    fixture = Fixture(dict([common, (name, caller % "m*"), *((f"m{each}/{name}", module % use) for each in range(70))]))
    loads, load = [], fixture.workspace._load
    monkeypatch.setattr(fixture.workspace, "_load", lambda path, *rest: loads.append(path) or load(path, *rest))
    fixture.assert_marked(each.span for each in references(*fixture.at))
    assert len(loads) == len(set(loads))
    assert len(fixture.workspace.loaded()) == 64


@pytest.mark.parametrize("dialect", MODULES)
def test_a_call_of_a_module_that_never_writes_the_name(dialect):
    common, (name, module, _), caller = MODULES[dialect]
    check_references(
        dict([common, (name, caller % "m49"), *((f"m{each}/{name}", module % "") for each in range(10, 50))])
    )


@pytest.mark.parametrize(
    "call",
    [
        '<MSBuild Projects="%(P.Identity)" Targets="«Pack»"/>',
        '<MSBuild Projects="%(P.RelativeDir)%(P.Filename).proj" Targets="Other;«Pack»"/>',
        """<MSBuild Projects="@(P->'%(FullPath)')" Targets="«Pack»"/>""",
        '<ItemGroup><Q Include="s*/*.proj"/></ItemGroup><MSBuild Projects="@(Q)" Targets="«Pack»"/>',
    ],
)
def test_projects_that_are_named_by_items(call):
    check_references(
        f"""
        -- all.proj
        <Project><ItemGroup><P Include="sub/*.proj"/></ItemGroup><Target Name="All">{call}</Target></Project>
        -- sub/a.proj
        <Project><Target Name="«Pa‸ck»"/></Project>
        -- sub/b.proj
        <Project><Target Name="«Pack»"/></Project>
        """
    )


def test_buildfiles_follows_its_reference_and_its_excludes():
    check_references(
        """
        -- all.build
        <project><fileset id="set" basedir="src"><include name="**/*.build"/><exclude name="old/**"/></fileset>
          <target name="all"><nant target="«pack»"><buildfiles refid="set"/></nant></target></project>
        -- src/a.build
        <project><target name="«pa‸ck»"/></project>
        -- src/deep/er/b.build
        <project><target name="«pack»"/></project>
        -- src/old/c.build
        <project><target name="pack"/></project>
        """
    )


@pytest.mark.parametrize(
    "files",
    [
        {
            "a.proj": f'<Project><Target Name="«pa‸ck»"/><Import Project="r.targets" {RELEASE}/></Project>',
            "r.targets": '<Project><Target Name="a" DependsOnTargets=""/></Project>',
        },
        {
            "a.build": '<project><target name="«pa‸ck»"/><include buildfile="r.include" if="false"/></project>',
            "r.include": '<project><target name="a" depends=""/></project>',
        },
        {
            "build.xml": '<project><target name="«pa‸ck»"/><import file="r-${x}.xml" optional="true"/></project>',
            "r-1.xml": '<project><target name="a" depends=""/></project>',
        },
    ],
)
def test_typing_in_a_file_that_is_off_by_default(files):
    fixture = Fixture(files)
    path = fixture.host.absolute(list(files)[1])
    start = fixture.text(path).index('""') + 1
    for count, letter in enumerate("pack"):
        fixture.edit(path, start + count, start + count, letter)
        assert len(references(*fixture.at)) == 1 + (letter == "k")
    for offset in range(len(fixture.text(path))):
        use_every_feature(fixture.workspace, path, offset)
    (action,) = overlays.actions(fixture.workspace, path)
    assert (action.entry, action.can_start) == (path, True)
    assert [each.uses for each in overlays.actions(fixture.workspace, fixture.path) if each.name == "pack"] == [1]
    fixture.marked.append((path, start, start + 4))
    fixture.assert_marked(each.span for each in references(*fixture.at))


def test_projects_that_only_refer_to_each_other_are_not_all_loaded():
    module = """<Project><Import Project="../common.targets"/>
        <ItemGroup><ProjectReference Include="../m%d/a.proj"/></ItemGroup></Project>"""
    fixture = Fixture(dict([MODULES["msbuild"][0], *((f"m{each}/a.proj", module % (each + 1)) for each in range(60))]))
    fixture.assert_marked(each.span for each in references(*fixture.at))
    assert len(fixture.workspace.loaded()) < 45
