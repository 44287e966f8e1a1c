"""Whole runs with the real `dotnet msbuild`, on projects that need no package."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from targetlens.dialects.msbuild.tool import MSBuildTool
from targetlens.model import Severity
from targetlens.model.tool import Report, TargetStarted
from tests.support.command import run_command
from tests.support.output import events
from tests.support.processes import survivors

pytestmark = [pytest.mark.system, pytest.mark.needs(program="dotnet")]
# Under Wine 8 the .NET runtime itself crashes in a build of an SDK-style project.
compiles = pytest.mark.not_under_wine

EXAMPLES = Path(__file__).parents[2] / "examples" / "msbuild"
NO_FEEDS = "<configuration><packageSources><clear /></packageSources></configuration>"
QUIET = {
    "DOTNET_CLI_TELEMETRY_OPTOUT": "1",
    "DOTNET_CLI_WORKLOAD_UPDATE_NOTIFY_DISABLE": "1",
    "DOTNET_GENERATE_ASPNET_CERTIFICATE": "false",
    "DOTNET_ADD_GLOBAL_TOOLS_TO_PATH": "false",
    "DOTNET_NOLOGO": "1",
    "UseSharedCompilation": "false",  # or a compiler would outlive the test
}
SCRIPT = """<Project>
  <Target Name="two words &amp; more">
    <ItemGroup><Entry Include="$(Value)" /></ItemGroup>
    <Message Text="hello" />
    <WriteLinesToFile File="out.txt" Lines="@(Entry)" />
  </Target>
</Project>"""


@pytest.fixture
def folder(tmp_path):
    folder = shutil.copytree(EXAMPLES, tmp_path / "my work", ignore=shutil.ignore_patterns("bin", "obj", "out"))
    (folder / "NuGet.Config").write_text(NO_FEEDS)
    return folder.resolve()


@pytest.fixture
def environment(tmp_path):
    program = Path(shutil.which("dotnet")).resolve()
    environment = {**os.environ, **QUIET, "DOTNET_ROOT": str(program.parent), "DOTNET_CLI_HOME": str(tmp_path)}
    version = subprocess.run([program, "--version"], env=environment, capture_output=True, text=True, check=False)
    if not version.stdout.startswith("10."):
        pytest.skip("the newest .NET SDK is not version 10")
    return environment


@pytest.fixture
def targetlens(folder, environment, capfd):
    def ask(*words):
        result = run_command(words, folder, environment)
        return result.status, result.out + capfd.readouterr().out

    return ask


@pytest.mark.parametrize(
    ("value", "entries"),
    [
        ('a=b "c" 100%', ['a=b "c" 100%']),
        ("a,b;c d", ["a,b", "c d"]),
        ("%41 é", ["%41 é"]),
    ],
)
def test_names_and_values_arrive_intact(targetlens, folder, value, entries):
    (folder / "a b.proj").write_text(SCRIPT)
    status, output = targetlens("run", "a b.proj", "-D", f"Value={value}", "two words & more")
    assert (status, events(MSBuildTool(), output.splitlines())) == (0, [TargetStarted("two words & more")])
    assert (folder / "out.txt").read_text(encoding="utf-8").splitlines() == entries


def test_cancelling_ends_dotnet_and_what_it_started(folder, environment):
    (folder / "wait.py").write_text("import time\nprint('is waiting', flush=True)\ntime.sleep(120)")
    task = f"""<Exec Command='"{sys.executable}" wait.py' />"""
    (folder / "slow.proj").write_text(f'<Project><Target Name="Slow">{task}</Target></Project>', encoding="utf-8")
    call = [sys.executable, "-m", "targetlens_server", "run", "slow.proj"]
    with subprocess.Popen(call, cwd=folder, env=environment, stdout=subprocess.PIPE) as command:
        assert any(b"is waiting" in line for line in command.stdout)
        processes = psutil.Process(command.pid).children(recursive=True)
        command.terminate()
        assert len(processes) >= 3, "dotnet, its shell and the script"
        assert survivors(processes) == []


@compiles
def test_a_compilers_error_is_read_with_its_place(targetlens, folder):
    source = folder / "app" / "Program.cs"
    source.write_text("System.Console.WriteLine(missing);")
    status, output = targetlens("run", "app/App.csproj")
    message = "CS0103: The name 'missing' does not exist in the current context"
    assert status == 1
    assert [each for each in events(MSBuildTool(), output.splitlines()) if isinstance(each, Report)] == [
        Report(Severity.ERROR, message, str(source), 1, 26)
    ]


@compiles
def test_the_example_app_is_restored_and_published_as_planned(targetlens, folder, tmp_path):
    request = ["app/App.csproj", "-D", "Configuration=Release", "Publish"]
    steps = json.loads(targetlens("plan", *request, "--json")[1])["steps"]
    promised = [step["target"] for step in steps if step["status"] == "run"]
    assert {"WriteVersion", "CoreCompile", "Archive"} <= set(promised)

    # MSBuild takes further switches from this file; only a detailed log names every target.
    (folder / "app" / "Directory.Build.rsp").write_text(f'-flp:"logfile={tmp_path / "build.log"};verbosity=detailed"')
    assert targetlens("run", *request)[0] == 0
    assert (folder / "app" / "bin" / "App.zip").is_file()
    log = (tmp_path / "build.log").read_text(encoding="utf-8")
    ran = iter(re.findall(r'Target "([^"]+)" in (?:file|project) ', log))
    assert [name for name in promised if name not in ran] == []
