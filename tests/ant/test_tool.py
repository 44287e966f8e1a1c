import os
import shutil
import subprocess
from pathlib import Path
from xml.sax.saxutils import quoteattr

import pytest

from targetlens.dialects.ant import DIALECT
from targetlens.host import LocalHost
from targetlens.model import Severity
from targetlens.model.tool import CannotRunError, Report, TargetStarted
from targetlens.settings import Running
from targetlens.workspace.workspace import Workspace
from tests.ant.helpers import load, outline
from tests.support.command import run_command
from tests.support.output import events

EXAMPLE = Path(__file__).parents[2] / "examples" / "ant"
pytestmark = pytest.mark.system
needs_ant = pytest.mark.needs(program="ant")
WINDOWS = {"system": "windows", "environment": {"PATH": "C:\\ant\\bin;C:\\java"}}


def command(targets=(), properties=None, running=None, files=(), **options):
    loaded = load("", files=dict.fromkeys(files, ""), **options)
    return DIALECT.tool().command(loaded, targets, properties or {}, running or Running(), loaded.sources)


def test_the_setting_beats_ant_home_which_beats_path():
    files, environment = ("/set/ant", "/home/bin/ant", "/bin/ant"), {"PATH": "/bin", "ANT_HOME": "/home"}
    assert command(running=Running("/set/ant"), files=files, environment=environment).program == "/set/ant"
    assert command(files=files, environment=environment).program == "/home/bin/ant"
    assert command(files=files, environment={"PATH": "/bin", "ANT_HOME": "/gone"}).program == "/bin/ant"
    with pytest.raises(CannotRunError, match="ANT_HOME"):
        command(files=files)


@pytest.mark.parametrize("path", ["/opt/ant", "/opt/ant/bin"])
def test_the_setting_may_name_ants_folder(path):
    found = command(running=Running(path), files=["/opt/ant/bin/ant"], environment={"ANT_HOME": "/other"})
    assert (found.program, found.environment) == ("/opt/ant/bin/ant", {"ANT_HOME": "/opt/ant"})
    with pytest.raises(CannotRunError, match="There is no '/opt/bin/ant'"):
        command(running=Running("/opt"), files=["/opt/ant/bin/ant"])


@needs_ant
def test_the_colours_of_a_real_run_are_not_dimmed(tmp_path, monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("ANT_OPTS", "-Dkept=yes")
    (path := tmp_path / "build.xml").write_text("<project><echo>${kept}</echo><fail/></project>")
    host = LocalHost()
    found = DIALECT.tool().command(Workspace(host).load(str(path)), [], {}, Running(in_terminal=True), host)
    words, environment = [found.program, *found.arguments], {**os.environ, **found.environment}
    done = subprocess.run(words, env=environment, capture_output=True, text=True, check=False)
    assert "\x1b[33m     [echo] yes" in done.stdout
    assert "\x1b[1;31m" in done.stderr


def test_the_arguments():
    found = command(["a b"], {"p": ""}, Running("/bin/ant", ["-v"]), ["/bin/ant"])
    assert (found.arguments, found.folder) == (["-f", "/project/build.xml", "-v", "-Dp=", "a b"], "/project")


def test_colours_only_in_a_terminal_and_unless_refused():
    running = Running("/bin/ant", in_terminal=True)
    assert "-logger" in command(running=running, files=["/bin/ant"]).arguments
    assert "-logger" not in command(running=running, files=["/bin/ant"], environment={"NO_COLOR": "1"}).arguments


@pytest.mark.parametrize(("targets", "properties", "why"), [(["-init"], {}, "hyphen"), ([], {"a=b": "c"}, "'='")])
def test_what_ant_would_misread_is_refused(targets, properties, why):
    with pytest.raises(CannotRunError, match=why):
        command(targets, properties, Running("/bin/ant"), ["/bin/ant"])


def test_on_windows_java_is_started_in_place_of_the_batch_file():
    files = ["C:\\ant\\bin\\ant.bat", "C:\\ant\\lib\\ant-launcher.jar", "C:\\java\\java.exe"]
    found = command(["a&b"], files=files, **WINDOWS)
    assert found.program == files[2]
    assert found.arguments == [
        *("-classpath", files[1], "-Dant.home=C:\\ant", "org.apache.tools.ant.launch.Launcher"),
        *("-f", "C:\\project\\build.xml", "a&b"),
    ]


def test_a_batch_file_without_a_launcher_gets_only_harmless_arguments():
    assert command(["a b"], files=["C:\\ant\\bin\\ant.cmd"], **WINDOWS).program.endswith("ant.cmd")
    with pytest.raises(CannotRunError, match="batch file"):
        command(["a&b"], files=["C:\\ant\\bin\\ant.cmd"], **WINDOWS)


def test_output_gives_targets_and_the_innermost_place_of_a_failure():
    text = """Buildfile: C:\\p\\build.xml

a b:
     [echo] not a target:
    [javac] C:\\p\\A.java:3: error: ';' expected

BUILD FAILED
C:\\p\\build.xml:4: The following error occurred while executing this line:
C:\\p\\lib.xml:9: Compile failed
see above
\tat org.apache.tools.ant.Main

Total time: 0 seconds"""
    assert events(DIALECT.tool(), text.split("\n")) == [
        TargetStarted("a b"),
        Report(Severity.ERROR, "';' expected", "C:\\p\\A.java", 3),
        Report(Severity.ERROR, "Compile failed\nsee above", "C:\\p\\lib.xml", 9),
    ]


def test_a_failure_without_a_place():
    assert events(DIALECT.tool(), ["BUILD FAILED", 'Target "x" does not exist. ']) == [
        Report(Severity.ERROR, 'Target "x" does not exist.')
    ]


def run_ant(path, targets, properties):
    host = LocalHost()
    found = DIALECT.tool().command(Workspace(host).load(str(path)), targets, properties, Running(), host)
    done = subprocess.run([found.program, *found.arguments], cwd=found.folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return [event.name for event in events(DIALECT.tool(), done.stdout.split("\n"))]


@needs_ant
def test_odd_names_and_values_reach_the_real_ant_intact(tmp_path):
    names = ["a b", "it's", "x&y;z", "$(echo no)", "`echo no`", "100%", "back\\slash"]
    value = "a  'b' & $(echo no) `echo no` \\ | > c"
    path = tmp_path / "odd & name" / "build.xml"
    path.parent.mkdir()
    targets = "".join(f"<target name={quoteattr(name)}/>" for name in names)
    path.write_text(f'<project>{targets}<echo file="seen" message="${{p}}"/></project>')
    assert run_ant(path, names, {"p": value}) == names
    assert (path.parent / "seen").read_text() == value


@needs_ant
def test_the_real_ant_builds_the_example_as_planned(tmp_path):
    path = shutil.copytree(EXAMPLE, tmp_path / "example") / "build.xml"
    found = Workspace(LocalHost()).load(str(path)).plan([])
    assert outline(found) == "init pages assets content minify- dist checksum"
    assert run_ant(path, [], {}) == [step.name for step in found.steps]
    assert (path.parent / "build" / "website-1.2.0.zip.sha256").is_file()


def test_the_example_has_no_diagnostic():
    assert run_command(["check", ".", "--format", "json"], EXAMPLE).out.strip() == "[]"
