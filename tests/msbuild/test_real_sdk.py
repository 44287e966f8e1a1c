"""With the real .NET SDK: what must stay quiet, the fixes that the warnings name, and the examples."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.support.command import run_command
from tests.support.conformance import lay_out, load_cases

EXAMPLES = Path(__file__).parents[2] / "examples" / "msbuild"
CASES = {case["id"].partition("/")[2]: case for case in load_cases("msbuild-sdk")}


@pytest.fixture
def ask(dotnet_root, tmp_path):
    def ask(*words):
        environment = {"DOTNET_ROOT": str(dotnet_root), "HOME": str(tmp_path), "USERPROFILE": str(tmp_path)}
        return json.loads(run_command(words, tmp_path, environment).out)

    return ask


def test_no_file_of_the_sdk_shows_anything(ask, dotnet_root):
    files = [
        path for path in dotnet_root.rglob("*") if path.suffix.lower() in (".props", ".targets") and path.is_file()
    ]
    assert len(files) > 250
    assert ask("check", "--format", "json", *files) == []


@pytest.mark.parametrize("frameworks", ["TargetFramework>net10.0<", "TargetFrameworks>net10.0;netstandard2.0<"])
@pytest.mark.parametrize(
    ("name", "sdk"),
    [
        ("a.csproj", ""),
        ("a.vbproj", ""),
        ("a.fsproj", ""),
        ("a.csproj", ".Web"),
        ("a.csproj", ".Razor"),
        ("a.csproj", ".Worker"),
    ],
)
def test_a_fresh_project_shows_nothing(ask, tmp_path, name, sdk, frameworks):
    written = f"<{frameworks}/{frameworks.partition('>')[0]}>"
    (tmp_path / name).write_text(
        f'<Project Sdk="Microsoft.NET.Sdk{sdk}"><PropertyGroup>{written}</PropertyGroup></Project>'
    )
    assert ask("check", "--format", "json") == []


EMBEDDING = """<Target Name="Embed" BeforeTargets="ResolveStaticWebAssetsEmbeddingRules">
    <ItemGroup><StaticWebAssetsEmbeddedConfiguration Include="Rule" /></ItemGroup></Target>"""


@pytest.mark.parametrize(
    ("sdk", "more", "inner"),
    [
        ("", "", "run"),
        (".Web", "", "run"),
        (".Razor", "", "run"),
        (".Worker", "", "run"),
        (".Razor", EMBEDDING, "maybe"),
    ],
)
def test_a_hook_on_build_runs_for_each_framework_and_once_more(ask, tmp_path, sdk, more, inner):
    frameworks = "<PropertyGroup><TargetFrameworks>net10.0;net9.0</TargetFrameworks></PropertyGroup>"
    hook = '<Target Name="Mine" AfterTargets="Build" />'
    (tmp_path / "a.csproj").write_text(f'<Project Sdk="Microsoft.NET.Sdk{sdk}">{frameworks}{more}{hook}</Project>')
    steps = [step for step in ask("plan", "a.csproj", "--json")["steps"] if step["target"] == "Mine"]
    found = [(step["properties"].get("TargetFramework"), step["status"]) for step in steps]
    assert found == [("net10.0", inner), ("net9.0", inner), (None, "run")]


def test_a_fresh_blazor_project_is_planned_without_the_package_that_the_sdk_adds(ask, tmp_path):
    framework = "<PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>"
    (tmp_path / "a.csproj").write_text(f'<Project Sdk="Microsoft.NET.Sdk.BlazorWebAssembly">{framework}</Project>')
    plan = ask("plan", "a.csproj", "--json")
    assert plan["error"] is None
    assert [step["status"] for step in plan["steps"] if step["target"] == "ResolveWasmOutputs"] == ["maybe"]


@pytest.mark.parametrize("name", ["console", "central-packages", "project-reference", "depends-on-directory-targets"])
def test_restored_projects_that_build_as_meant_show_nothing(ask, tmp_path, name):
    lay_out(CASES[name], tmp_path)
    assert ask("check", "--format", "json", CASES[name]["entry"]) == []


def test_hooks_that_follow_the_work_get_only_a_hint(ask, tmp_path):
    lay_out(CASES["hooks"], tmp_path)
    found = ask("check", "--format", "json", CASES["hooks"]["entry"])
    assert {(each["severity"], each["code"]) for each in found} == {("hint", "surprising-hook")}
    assert [each["message"].split("'")[1] for each in found] == ["Build", "Clean", "Publish", "Pack"]


@pytest.mark.parametrize(
    ("name", "hook", "can_move"),
    [
        ("BeforeBuild", 'BeforeTargets="BeforeBuild"', True),
        ("AfterBuild", 'AfterTargets="Build"', True),
        ("BeforePublish", 'BeforeTargets="PrepareForPublish"', False),
        ("AfterPublish", 'AfterTargets="Publish"', False),
        ("Publish", 'AfterTargets="Publish"', False),
    ],
)
def test_the_fixes_of_a_dead_target_work(ask, tmp_path, name, hook, can_move):
    def runs(project_body, late_body=""):
        framework = "<PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>"
        proof = '<Target Name="Proof" />'
        (tmp_path / "a.csproj").write_text(
            f'<Project Sdk="Microsoft.NET.Sdk">{framework}{proof}{project_body}</Project>'
        )
        (tmp_path / "Directory.Build.targets").write_text(f"<Project>{late_body}</Project>")
        return "Proof" in [step["target"] for step in ask("plan", "a.csproj", "Publish", "--json")["steps"]]

    dead = f'<Target Name="{name}" DependsOnTargets="Proof" />'
    assert not runs(dead)
    (found,) = ask("check", "--format", "json")
    assert hook in found["message"]
    assert ("Directory.Build.targets" in found["message"]) is can_move is runs("", dead)
    assert runs(f'<Target Name="Mine" {hook} DependsOnTargets="Proof" />')


def test_the_examples_are_clean(ask):
    assert ask("check", "--format", "json", EXAMPLES) == []
    steps = ask("plan", EXAMPLES / "app" / "App.csproj", "--json")["steps"]
    names = [step["target"] for step in steps]
    assert names.index("WriteVersion") < names.index("CoreCompile")


@pytest.mark.needs(program="xbuild")
def test_the_example_script_runs_as_planned(tmp_path):
    xbuild = shutil.which("xbuild")
    folder = shutil.copytree(EXAMPLES / "script", tmp_path / "script", ignore=shutil.ignore_patterns("out"))
    steps = json.loads(run_command(["plan", "build.proj", "--json", "-D", "Official=true"], folder).out)["steps"]
    assert [step["target"] for step in steps] == ["Prepare", "WriteNotes", "Sign", "Announce", "Ship"]
    subprocess.run([xbuild, "build.proj", "/p:Official=true"], cwd=folder, check=True, capture_output=True)
    assert (folder / "out" / "notes.txt.signed").read_text().strip() == "Signed: 1.0.0"
