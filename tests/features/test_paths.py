"""Inputs that are missing, or spelled in another letter case than on the disk."""

import pytest

from tests.msbuild.miniature import project, sdk_project
from tests.support.fixture import check_diagnostics, fixed, split_files

GIT = "-- .git/HEAD\n"
DISK = f"{GIT}-- docs/Changes.md\n-- lib/parser-2.1.jar\n-- src/main/A.java\n"
MISSING, CASE = "warning missing-file", "warning path-case"


def ant(tasks, more=DISK, top=""):
    return split_files(f'-- build.xml\n<project>{top}<target name="a">{tasks}</target></project>\n{more}')


def nant(tasks, more=DISK):
    return split_files(f'-- default.build\n<project name="p"><target name="a">{tasks}</target></project>\n{more}')


def items(lines, more=DISK):
    return sdk_project(f"<ItemGroup>{lines}</ItemGroup>", more)


def target(tasks, more=DISK, top=""):
    return project(f'{top}<Target Name="A">{tasks}</Target>', more)


@pytest.mark.parametrize(
    "files",
    [
        ant('<copy file="«docs/gone.md»" todir="out"/>'),
        ant('<copy file="«docs/gone.md»" tofile="out/gone.md"/>'),
        ant('<move file="«docs/gone.md»" todir="out"/>'),
        ant('<replace file="«docs/gone.md»" token="a" value="b"/>'),
        ant('<copy file="«${d}/gone.md»" todir="out"/>', top='<property name="d" location="docs"/>'),
        ant('<zip destfile="a.zip"><zipfileset dir="«manual»"/></zip>'),
        ant('<jar destfile="a.jar" basedir="src" manifest="«src/MANIFEST.MF»"/>'),
        ant('<javac srcdir="src/main:«src/extra»"/>'),
        ant('<javac><src path="«source»"/></javac>'),
        ant('<path id="p"><pathelement location="«lib/parser-2.0.jar»"/></path>'),
        ant('<path id="p"><fileset dir="lib"><include name="«parser-2.0.jar»"/></fileset></path>'),
        ant('<path id="p"><pathelement location="«lib/lexer.jar»"/></path>'),
        items('<Compile Include="«src\\mian\\**\\*.cs»"/>'),
        project('<UsingTask TaskName="T" AssemblyFile="«lib/parser-2.0.jar»"/>', DISK),
        ant('<ant dir="«module»"/>'),
        ant(
            '<copy todir="o"><fileset dir="src"><exclude name="«LoggingLisetner.java»" unless="x"/></fileset></copy>',
            f"{GIT}-- src/LoggingListener.java\n",
        ),
        ant('<ant dir="docs" antfile="«manual.xml»"/>'),
        ant('<exec executable="make"/><copy file="«docs/Chagnes.md»" todir="out"/>'),
        ant('<exec executable="make"/><copy file="«old/main/A.java»" todir="out"/>'),
        ant('<copy file="«docs/Chagnes.md»" todir="out"/>', "-- docs/Changes.md\n"),
        nant('<copy file="«docs\\gone.md»" todir="out"/>'),
        nant('<csc target="exe" output="a.exe" keyfile="«a.snk»"/>'),
        nant('<zip zipfile="a.zip"><fileset basedir="docs"><include name="«Chagnes.md»"/></fileset></zip>'),
        items('<Compile Include="src/main/A.java;«Gone.cs»"/>'),
        items('<EmbeddedResource Include="«$(MSBuildProjectDirectory)\\Gone.resx»"/>'),
        items('<None Include="«gone.json»" CopyToOutputDirectory="Always"/>'),
        items('<Reference Include="P"><HintPath>«lib\\parser-2.0.jar»</HintPath></Reference>'),
        sdk_project("<PropertyGroup><ApplicationIcon>«app.ico»</ApplicationIcon></PropertyGroup>", GIT),
        target('<Copy SourceFiles="«gone.md»" DestinationFolder="out"/>'),
        target(
            '<Copy SourceFiles="@(D)" DestinationFolder="out"/>', top='<ItemGroup><D Include="«a.md»"/></ItemGroup>'
        ),
    ],
)
def test_a_missing_input_is_reported(files):
    check_diagnostics(files, MISSING)


@pytest.mark.parametrize(
    "files",
    [
        ant('<copy file="docs/gone.md" todir="out"/>', ""),
        ant('<copy file="docs/gone.md" todir="out"/>', f"{DISK}-- docs/.gitignore\ngone.*\n"),
        ant('<copy todir="out"><fileset dir="made"/></copy>', f"{DISK}-- .gitignore\nmade/\n"),
        ant('<copy file="../other/a.md" todir="out"/>'),
        ant('<copy todir="out"><fileset dir="." includes="Changes.md"/></copy>'),
        ant(
            '<copy todir="out"><fileset dir="." includes="test-sources/**,test-resources/**"/></copy>',
            f"{GIT}-- test-resources/a\n",
        ),
        ant('<copy todir="out"><fileset dir="docs"><exclude name="Charges.md"/></fileset></copy>'),
        ant(
            '<copy todir="out"><fileset dir="src"><exclude name="LoggingListener2.java"/></fileset></copy>',
            f"{GIT}-- src/LoggingListener1.java\n",
        ),
        ant('<copy file="${passed}/a.md" todir="out"/>'),
        ant(
            '<copy file="made/a.md" todir="out"/>',
            top='<target name="b"><unzip src="docs/Changes.md" dest="made"/></target>',
        ),
        ant('<exec executable="make"><arg value="docs/a.md"/></exec><copy file="docs/a.md" todir="out"/>'),
        ant('<copy todir="out"><fileset dir="gone" erroronmissingdir="false"/></copy>'),
        ant('<delete><fileset dir="gone"/></delete><property file="local.properties"/>'),
        ant('<path id="p"><pathelement location="extra/optional.jar"/></path>'),
        nant('<if test="${file::exists(\'a.md\')}"><copy file="a.md" todir="out"/></if>'),
        nant('<csc target="exe" output="a.exe"/><copy file="a.exe" todir="out"/>'),
        items('<None Include="gone.md"/><Compile Include="obj/Made.cs;$(Passed)A.cs"/>'),
        items('<Compile Include="Gone.cs"/><Compile Remove="Gone.cs"/>'),
        items("<Compile Include=\"Gone.cs\" Condition=\"'$(Old)' == 'true'\"/>"),
        sdk_project("<PropertyGroup><AssemblyOriginatorKeyFile>a.snk</AssemblyOriginatorKeyFile></PropertyGroup>", GIT),
        project('<ItemGroup><Page Include="home"/></ItemGroup>', GIT),
        target('<Copy SourceFiles="gone.md" DestinationFolder="out" ContinueOnError="true"/>'),
        target('<Touch Files="a.md" AlwaysCreate="true"/><Copy SourceFiles="a.md" DestinationFolder="out"/>'),
    ],
)
def test_a_path_that_may_be_absent_is_left_alone(files):
    check_diagnostics(files)


@pytest.mark.parametrize(
    "files",
    [
        ant('<exec executable="configure"/><copy file="«config.h»" todir="out"/>'),
        ant('<exec executable="cvs"/><copy file="«Changes.md»" todir="out"/>'),
        target('<Exec Command="configure"/><Copy SourceFiles="«config.h»" DestinationFolder="out"/>'),
    ],
)
def test_it_is_a_hint_if_a_program_runs_first(files):
    check_diagnostics(files, "hint missing-file")


@pytest.mark.parametrize("system", ["linux", "macos", "windows"])
@pytest.mark.parametrize(
    "files",
    [
        ant('<property file="«docs/changes.txt»"/>', f"{GIT}-- docs/Changes.txt\n"),
        ant('<copy todir="out"><fileset dir="src" includes="«Main/*.java»"/></copy>'),
        nant('<copy file="«Docs/Changes.md»" todir="out"/>'),
        target('<Copy SourceFiles="«docs\\changes.md»" DestinationFolder="out"/>'),
    ],
)
def test_letter_case_is_checked_on_every_system(files, system):
    check_diagnostics(files, CASE, system=system)


@pytest.mark.parametrize(
    ("written", "corrected"),
    [
        ("$(MSBuildProjectDirectory)\\DOCS\\changes.md", "$(MSBuildProjectDirectory)\\docs\\Changes.md"),
        ("SRC/**/*.cs", "src/**/*.cs"),
        ("docs/Chagnes.md", "docs/Changes.md"),
        ("src\\A.java", "src\\main\\A.java"),
    ],
)
def test_the_fix_keeps_properties_and_slashes(written, corrected):
    assert f'"{corrected}"' in fixed(items(f'<Compile Include="‸{written}"/>'), "Change to").text()


def test_a_path_from_the_environment_is_never_shown():
    check_diagnostics(items('<Compile Include="$(SECRET).cs"/>'), environment={"SECRET": "hunter2"})


def test_a_file_beside_an_import_gets_the_folder_of_that_import():
    shared = '<Project><ItemGroup><Compile Include="‸A.cs"/></ItemGroup></Project>'
    files = sdk_project('<Import Project="eng/a.props"/>', f"-- eng/a.props\n{shared}\n-- eng/A.cs\n")
    assert '"$(MSBuildThisFileDirectory)A.cs"' in fixed(files, "Begin with").text()


def test_a_tutorial_gets_hints():
    build = '<project><target name="a"><copy todir="out"><fileset dir="«lib»"/></copy></target></project>'
    check_diagnostics(f"-- tutorial/one/build.xml\n{build}\n{GIT}", "hint missing-file")


def test_a_build_that_lacks_nearly_everything_gets_hints():
    lines = "".join(f'<Compile Include="«{name}.cs»"/>' for name in "ABCDE")
    check_diagnostics(items(lines), *["hint missing-file"] * 5)


@pytest.mark.parametrize(("icon", "expected"), [("«logo.png»", [MISSING]), ("icon.png", [])])
def test_the_icon_of_a_package_must_be_packed(icon, expected):
    properties = f"<IsPackable>true</IsPackable><PackageId>A</PackageId><PackageIcon>{icon}</PackageIcon>"
    item = '<None Include="art/icon.png" Pack="true" PackagePath=""/>'
    body = f"<PropertyGroup>{properties}</PropertyGroup><ItemGroup>{item}</ItemGroup>"
    check_diagnostics(sdk_project(body, "-- art/icon.png\n"), *expected)
