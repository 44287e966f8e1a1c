"""How expressions and loading differ on Windows and macOS."""

import pytest

from targetlens.model.unknown import Unknown
from tests.msbuild.loading import items, load, plan_of, problems, properties, summary

FILES = {r"src\a.cs": "", r"src\Deep\b.cs": "", r"eng\lib.props": "<Project><Target Name='Lib' /></Project>"}


def on_windows(body=""):
    return load(body, FILES, system="windows", environment={"Path": r"C:\bin"})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"src\a.cs", r"src\a.cs"),
        (r"$(MSBuildProjectDirectory)\..\x", r"C:\project\..\x"),
        ("$(MSBuildThisFileDirectory)|$(MSBuildThisFileDirectoryNoRoot)", "C:\\project\\|project\\"),
        ("$(MSBuildProjectFullPath)|$(MSBuildProjectDirectoryNoRoot)", r"C:\project\build.proj|project"),
        ("$(OS)|$(PATH)", r"Windows_NT|C:\bin"),
        ("@(Found)", r"SRC\a.cs;SRC\Deep\b.cs"),
        ("@(Found->'%(RecursiveDir)')", ";Deep\\"),
        ("@(Named)", r"x\y/z.cs"),
        ("@(Named->'%(FullPath)|%(RelativeDir)|%(Filename)')", r"C:\project\x\y\z.cs|x\y/|z"),
        ("@(Named->'%(RootDir)|%(Directory)')", "C:\\|project\\x\\y\\"),
        ("@(Left)", r"src\a.cs"),
    ],
)
def test_values(text, expected):
    project = on_windows(
        items(
            r'<Found Include="SRC\**\*.cs" /><Named Include="x\y/z.cs" />'
            r'<Left Include="src\**;gone\x" Exclude="src/deep/**" /><Left Remove="c:/PROJECT/gone/x" />'
        )
    )
    assert project.expand(text, project.entry) == expected


def test_exists_takes_either_slash_and_any_case():
    project = on_windows()
    assert project.holds(r"Exists('SRC/deep\B.cs') and !Exists('src\a.cs\')", project.entry) is True


@pytest.mark.parametrize("text", [r"Exists('\\server\share\x')", r"'$(Registry:HKEY_CURRENT_USER\A@B)' == ''"])
def test_shares_and_the_registry_are_unknown(text):
    project = on_windows()
    assert isinstance(project.holds(text, project.entry), Unknown)


@pytest.mark.parametrize("system", ["windows", "macos"])
def test_a_disk_that_ignores_case_needs_no_warning_and_reads_a_file_once(system):
    files = {"eng/lib.props": f"<Project>{properties(N='$(N)x')}</Project>"}
    project = load(r'<Import Project="ENG\Lib.props" /><Import Project="eng/lib.props" />', files, system=system)
    assert (project.problems, project.value("N")) == ([], "x")


@pytest.mark.parametrize(
    ("path", "severity"),
    [
        (r"C:\Program Files (x86)\Tool\x.targets", "information"),
        (r"Z:\tools\x.targets", "information"),
        (r"\\server\share\x.targets", "information"),
        (r"..\packages\A.1.0\x.targets", "information"),
        (r"C:\project\absent.targets", "error"),
    ],
)
def test_absent_imports(path, severity):
    assert [found[0] for found in problems(on_windows(f'<Import Project="{path}" />'))] == [severity]


def test_one_project_spelled_in_two_ways_is_one_instance():
    body = r'<Target Name="A"><MSBuild Projects="eng\lib.props;ENG/LIB.props" /></Target>'
    assert summary(plan_of(on_windows(body), [])) == "A Lib"


def test_a_written_file_is_unknown_in_any_spelling():
    body = r"""<Target Name="A"><Touch Files="out\a" /></Target><Target Name="B" Condition="Exists('OUT/A')" />"""
    assert summary(plan_of(on_windows(body), ["A", "B"])) == "A B?"
