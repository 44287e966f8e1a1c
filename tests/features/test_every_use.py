"""References reach the files of every configuration, and of any number of projects."""

import pytest

from tests.support.fixture import Fixture, check_definition, check_diagnostics, check_references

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
