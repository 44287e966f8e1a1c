"""Classic and C++ projects, against a stand-in that is laid out as Visual Studio is."""

import pytest

from targetlens.features.diagnostics import diagnostics
from targetlens.settings import Reading, Running
from targetlens.workspace.workspace import Workspace
from tests.support.memory_host import MemoryHost

NEW = r"C:\Program Files\Microsoft Visual Studio\2022\Community"
OLD = r"C:\Program Files (x86)\Microsoft Visual Studio\2019\BuildTools"
CLASSIC = r"""<Project DefaultTargets="Build">
  <Import Project="$(MSBuildExtensionsPath)\$(MSBuildToolsVersion)\Microsoft.Common.props" />
  <Import Project="$(MSBuildToolsPath)\Microsoft.CSharp.targets" />
  <Import Project="$(MSBuildExtensionsPath32)\Microsoft\VisualStudio\v$(VisualStudioVersion)\Web.targets" />
  <Target Name="Mine" AfterTargets="Web" />
</Project>"""
CPP = r"""<Project DefaultTargets="Build"><Import Project="$(VCTargetsPath)\Microsoft.Cpp.targets" /></Project>"""


def installed(root, major, has_cpp=True):
    version = "15.0" if major == 15 else "Current"
    files = {
        f"MSBuild/{version}/Bin/MSBuild.exe": "",
        f"MSBuild/{version}/Microsoft.Common.props": "<Project />",
        f"MSBuild/{version}/Bin/Microsoft.CSharp.targets": '<Project><Target Name="Build" /></Project>',
        f"MSBuild/Microsoft/VisualStudio/v{major}.0/Web.targets": (
            '<Project><Target Name="Web" AfterTargets="Build" /></Project>'
        ),
    }
    if has_cpp:
        folder = "Common7/IDE/VC/VCTargets" if major == 15 else f"MSBuild/Microsoft/VC/v{major}0"
        files[f"{folder}/Microsoft.Cpp.targets"] = '<Project><Target Name="Build" /></Project>'
    return {f"{root}/{name}": text for name, text in files.items()}


def opened(name, text, files, setting=None, system="windows", environment=None):
    host = MemoryHost({name: text, **files}, system, environment)
    workspace = Workspace(host, Reading(options={"msbuild.visualStudioRoot": setting} if setting else {}))
    path = host.absolute(name)
    return workspace.analysis(path).project, [each.message for each in diagnostics(workspace, path)]


@pytest.mark.parametrize(
    ("root", "major"),
    [(NEW, 17), (OLD, 16), (OLD.replace("2019", "2017"), 15), (NEW.replace("2022", "18"), 18)],
)
def test_the_usual_paths_are_tried(root, major):
    classic, problems = opened("a.csproj", CLASSIC, installed(root, major))
    assert (problems, [each.name for each in classic.plan([]).steps]) == ([], ["Build", "Web", "Mine"])
    cpp, problems = opened("a.vcxproj", CPP, installed(root, major))
    assert (problems, cpp.is_complete) == ([], True)
    assert cpp.is_library(cpp.find("Build").element.document.path)


def test_the_newest_that_fits_is_read():
    both = installed(NEW, 17, has_cpp=False) | installed(OLD, 16)
    assert opened("a.csproj", CLASSIC, both)[0].evaluation.value("VsInstallRoot") == NEW
    assert opened("a.vcxproj", CPP, both)[0].evaluation.value("VsInstallRoot") == OLD
    in_prompt, _ = opened("a.csproj", CLASSIC, both, environment={"VSINSTALLDIR": OLD + "\\"})
    assert in_prompt.evaluation.value("VisualStudioVersion") == "16.0"


@pytest.mark.parametrize(("system", "root"), [("windows", r"D:\Tools\VS"), ("linux", "/mnt/vs")])
@pytest.mark.parametrize("inside", ["", "/MSBuild", "/MSBuild/Current/Bin"])
def test_the_setting_names_it(system, root, inside):
    project, problems = opened("a.csproj", CLASSIC, installed(root, 16) | installed(NEW, 17), root + inside, system)
    assert (problems, project.evaluation.value("VisualStudioVersion")) == ([], "16.0")
    assert project.is_library(project.find("Web").element.document.path)


def test_functions_know_it_in_a_project_that_imports_it_through_another_file():
    calls = ("IsRunningFromVisualStudio", "GetVsInstallRoot", "GetToolsDirectory32")
    group = f"<PropertyGroup><A>{'|'.join(f'$([MSBuild]::{each}())' for each in calls)}</A></PropertyGroup>"
    files = installed(NEW, 17) | {"shared.targets": f"<Project>{group}</Project>"}
    text = '<Project ToolsVersion="4.0"><Import Project="shared.targets" /></Project>'
    assert opened("a.csproj", text, files)[0].evaluation.value("A") == rf"True|{NEW}|{NEW}\MSBuild\Current\Bin"
    assert opened("a.proj", text, files)[0].evaluation.value("A").reason == "the result of [MSBuild]::GetVsInstallRoot"


def test_a_wrong_setting_is_reported_and_nothing_else_is_tried():
    project, problems = opened("a.vcxproj", CPP, installed(NEW, 17), r"D:\Nowhere")
    assert not project.is_complete
    assert any("msbuild.visualStudioRoot names a folder without MSBuild" in each for each in problems)


@pytest.mark.parametrize("path", [r"$(VCTargetsPath)\Microsoft.Cpp.targets", r"$(MSBuildToolsPath)\Absent.targets"])
def test_a_part_that_is_not_installed_is_no_error(path):
    text = f'<Project><Import Project="{path}" /><Target Name="A" DependsOnTargets="B" /></Project>'
    project, problems = opened("a.vcxproj", text, installed(r"D:\VS", 17, has_cpp=False), r"D:\VS")
    assert project.load_error() is None
    assert ["is not installed here" in each for each in problems] == [True]


@pytest.mark.parametrize(
    "text",
    [CLASSIC.replace("<Project ", '<Project Sdk="Microsoft.NET.Sdk" '), '<Project><Target Name="A" /></Project>'],
)
def test_other_projects_are_read_as_dotnet_reads_them(text):
    assert opened("a.csproj", text, installed(NEW, 17))[0].evaluation.value("MSBuildRuntimeType") == "Core"


@pytest.mark.parametrize("name", ["a.csproj", "a.slnx"])
def test_a_run_starts_the_msbuild_that_was_read(name):
    files = {"a.csproj": CLASSIC, "a.slnx": '<Solution><Project Path="a.csproj" /></Solution>'}
    project, _ = opened(name, files[name], files | installed(r"D:\VS", 16) | installed(NEW, 17), r"D:\VS")
    command = project.dialect.tool().command(project, [], {}, Running(), project.sources)
    assert command.program == r"D:\VS\MSBuild\Current\Bin\MSBuild.exe"
