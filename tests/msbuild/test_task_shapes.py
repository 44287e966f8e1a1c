"""Parameters that MSBuild refuses, and values that cannot be what was meant."""

import re
import shutil
import subprocess

import pytest

from tests.msbuild.miniature import project
from tests.support.fixture import Fixture, check_diagnostics

REFUSED = [
    '<Copy SourceFiles="a" «Folder»="b" ContinueOnError="true"/>',
    '<«MakeDir» ContinueOnError="true"/>',
    '<«Move» SourceFiles="$(MSBuildProjectFile)"/>',
    '<Message Text="a" Importance="«loud»"/>',
    '<WriteLinesToFile File="f" Overwrite="«1»"/>',
    '<Exec Command="exit" Timeout="«soon»"/>',
    '<MakeDir Directories="o"><Output TaskParameter="«Created»" ItemName="X"/></MakeDir>',
    '<PropertyGroup><P>always</P></PropertyGroup><Touch Files="f" AlwaysCreate="«$(P)»"/>',
]
TAKEN = [
    '<message text="a" importance=" High "/>',
    '<MakeDir Directories=""/>',
    '<Touch Files="f" AlwaysCreate="!no" ForceTouch="$(Unset)"/>',
    '<MakeDir Directories="o"><Output TaskParameter="directoriescreated" ItemName="X"/></MakeDir>',
]
INLINE = (
    '<UsingTask TaskName="Greet" TaskFactory="RoslynCodeTaskFactory" AssemblyFile="t.dll">'
    '<ParameterGroup><Name Required="true"/></ParameterGroup><Task><Code Type="{}">;</Code></Task></UsingTask>'
)


def in_target(tasks, top=""):
    return project(f'{top}<Target Name="A">{tasks}</Target>')


@pytest.mark.parametrize("tasks", REFUSED)
def test_check_and_plan_give_the_same_error(tasks):
    (found,) = check_diagnostics(in_target(tasks), "error invalid-attribute")
    assert Fixture(in_target(tasks)).project().plan([]).error.message == found.message


@pytest.mark.parametrize("tasks", TAKEN)
def test_what_msbuild_takes_is_left_alone(tasks):
    check_diagnostics(in_target(tasks))
    assert Fixture(in_target(tasks)).project().plan([]).error is None


@pytest.mark.needs(program="dotnet")
def test_the_real_msbuild_agrees(tmp_path):
    for number, tasks in enumerate([*REFUSED, *TAKEN]):
        text = f'<Project><Target Name="A">{re.sub("[«»]", "", tasks)}</Target></Project>'
        (tmp_path / f"t{number}.proj").write_text(text)
    (tmp_path / "all.proj").write_text(
        '<Project><ItemGroup><Each Include="t*.proj"/></ItemGroup><Target Name="A">'
        '<MSBuild Projects="%(Each.Identity)" ContinueOnError="ErrorAndContinue"/></Target></Project>'
    )
    command = [shutil.which("dotnet"), "msbuild", "all.proj", "-nodeReuse:false", "-tl:off"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert set(map(int, re.findall(r"t(\d+)\.proj\(.*?\): error", ran.stdout))) == set(range(len(REFUSED)))


def test_an_inline_task_is_held_to_its_parameters_unless_its_code_declares_them():
    check_diagnostics(in_target('<Greet «Nmae»="a"/>', INLINE.format("Fragment")), "error invalid-attribute")
    check_diagnostics(in_target('<Greet Other="a"/>', INLINE.format("Class")))


@pytest.mark.parametrize(
    ("tasks", "expected"),
    [
        ("""<«Delete» Condition="'$(X)' != ''"/>""", "warning invalid-attribute"),
        ('<Message Text="a" Importance="«loud»" ContinueOnError="true"/>', "warning invalid-attribute"),
        ('<Csc «Optimise»="true" FromANewerCompiler="1"/>', "warning invalid-attribute"),
        ('<«Frobnicate» Level="2"/>', "warning unknown-task"),
    ],
)
def test_what_msbuild_may_get_past_is_no_error(tasks, expected):
    check_diagnostics(in_target(tasks), expected)


@pytest.mark.parametrize(
    ("element", "expected"),
    [
        ("<OutputType>«Dll»</OutputType>", ["warning invalid-value"]),
        ("<OutputType>Bundle</OutputType>", []),
        ("<TreatWarningsAsErrors>«enable»</TreatWarningsAsErrors>", ["warning invalid-value"]),
        ("<TargetFrameworks>net8.0«,»net9.0</TargetFrameworks>", ["warning invalid-value"]),
        ("<«RuntimeIdentifier»>win-x64;linux-x64</RuntimeIdentifier>", ["warning invalid-value"]),
        ("<NoWarn>1</NoWarn><NoWarn>CS1591«$(NoWarn)»</NoWarn>", ["warning invalid-value"]),
        ("<NoWarn>CS1591«$(NoWarn)»</NoWarn>", ["hint invalid-value"]),
        ("<NoWarn>1;</NoWarn><NoWarn>$(NoWarn)2;</NoWarn>", []),
        ("""<P Condition="'$(OS)' != '«Windows»'"/>""", ["warning invalid-value"]),
        ("""<OS>Linux</OS><P Condition="'$(OS)' == 'Linux'"/>""", []),
        ("""<P Condition="'$(Configuration)' == '«Relase»'"/>""", ["warning invalid-value"]),
        ("""<P Condition="'$(Configuration)' == 'Debug2'"/>""", []),
        ("""<P Condition="'$(Configuration)|$(Platform)' == '«Debug»'"/>""", ["warning invalid-value"]),
        ("""<P Condition="'$(Configuration)|$(Platform)' == 'Debug|x86'"/>""", []),
    ],
)
def test_values_of_properties(element, expected):
    check_diagnostics(in_target("", f"<PropertyGroup>{element}</PropertyGroup>"), *expected)


def test_an_unread_library_may_have_its_own_unzip():
    unread = '<Import Project="«packages/Tasks.1.0.0/build/Tasks.targets»"/>'
    check_diagnostics(in_target('<Unzip ZipFileName="a.zip"/>', unread), "information unresolved-import")


def test_values_of_metadata():
    items = '<None Update="a" CopyToOutputDirectory="«true»"/><None Update="b" CopyToOutputDirectory="false"/>'
    check_diagnostics(in_target("", f"<ItemGroup>{items}</ItemGroup>"), "warning invalid-value")
