import os
import shlex
import signal
import subprocess
import sys

import psutil
import pytest

from tests.support.processes import STUBBORN_TREE, survivors

pytestmark = pytest.mark.system
needs_ant = pytest.mark.needs(program="ant")


def run(folder, *words, **options):
    """In a process of its own, since the tool writes to the real standard output."""
    return subprocess.run([*folder.program, "run", *words], cwd=folder.path, capture_output=True, text=True, **options)


def fake_tool(folder, source, name="tool"):
    """A program that runs some Python."""
    words = [sys.executable, str(folder.path / "tool.py")]
    if os.name == "nt":
        name, launcher = f"{name}.cmd", f"@{subprocess.list2cmdline(words)} %*\r\n"
    else:
        launcher = f'#!/bin/sh\nexec {shlex.join(words)} "$@"\n'
    folder.write({"tool.py": source, name: launcher})
    (folder.path / name).chmod(0o755)
    return str(folder.path / name)


def arguments_given(folder, *words, name="tool"):
    tool = fake_tool(folder, "import sys\nprint(*sys.argv[1:], sep='\\n')", name)
    return run(folder, "--tool", tool, *words).stdout.splitlines()


@needs_ant
def test_ant_gets_the_target_the_properties_and_the_input(folder):
    name = "a b &amp; $(c)"
    echo = '<input addproperty="typed"/><echo>[${one}|${two}|${typed}]</echo>'
    folder.ant(f'<target name="main"/><target name="{name}">{echo}</target>')
    folder.write({"targetlens.toml": '[properties]\none = "file"\ntwo = "file"'})
    done = run(folder, "build.xml", "a b & $(c)", "-D", "two=x; y", input="hello\n")
    assert done.returncode == 0, done.stderr
    assert "[file|x; y|hello]" in done.stdout


@needs_ant
def test_the_status_of_ant_is_passed_on(folder):
    assert run(folder.ant('<target name="main"><fail status="7"/></target>'), "build.xml").returncode == 7


@needs_ant
def test_a_fragment_runs_through_its_importer_under_its_prefix(folder):
    folder.ant('<property name="from" value="importer"/><include file="parts/part.xml"/><target name="main"/>')
    folder.write({"parts/part.xml": '<project name="part"><target name="t"><echo>${from}</echo></target></project>'})
    done = run(folder, "parts/part.xml", "t")
    assert "[echo] importer" in done.stdout
    assert "Running through build.xml" in done.stderr


def test_a_typo_is_pointed_out_after_the_tool_has_failed(folder):
    done = run(folder.ant('<target name="main"/>'), "build.xml", "mian", "--tool", fake_tool(folder, "exit(3)"))
    assert done.returncode == 3
    assert "Did you mean 'main'?" in done.stderr


def test_more_arguments_reach_the_tool(folder):
    given = arguments_given(folder.ant('<target name="main"/>'), "build.xml", "--tool-arg=-v", "--tool-arg=a b")
    assert given[given.index("-v") + 1] == "a b"


def test_an_sdk_project_is_restored_unless_declined(folder):
    folder.write({"App.csproj": '<Project Sdk="Microsoft.NET.Sdk"/>'})
    assert "-restore" in arguments_given(folder, "App.csproj", name="dotnet")
    assert "-restore" not in arguments_given(folder, "App.csproj", "--no-restore", name="dotnet")


def test_a_flag_beats_the_configuration_in_any_letter_case(folder):
    folder.msbuild('<Target Name="A"/>').write({"targetlens.toml": '[properties]\nMode = "file"\nKept = "1"'})
    given = arguments_given(folder, "app.proj", "-D", "mode=flag")
    assert [word for word in given if word.startswith("-p:")] == ["-p:Kept=1", "-p:mode=flag"]


def test_a_missing_tool_gets_advice(folder):
    result = folder.ant('<target name="main"/>').run("run", "build.xml", environment={"PATH": ""})
    assert result.status == 2
    assert "--tool" in result.err


def test_a_tool_that_cannot_start_is_a_wrong_call(folder):
    result = folder.ant('<target name="main"/>').run("run", "build.xml", "--tool", "build.xml")
    assert result.status == 2
    assert "cannot be started" in result.err


def test_a_name_that_the_tool_would_take_for_an_option_is_refused(folder):
    done = run(
        folder.ant('<target name="-main"/>'), "--tool", fake_tool(folder, "print(1)"), "build.xml", "--", "-main"
    )
    assert (done.returncode, done.stdout) == (2, "")
    assert "'-main'" in done.stderr


@pytest.mark.parametrize("ending", ["terminate", "kill"])
def test_the_tree_ends_with_the_command(folder, ending):
    words = ["run", "build.xml", "--tool", fake_tool(folder.ant('<target name="main"/>'), STUBBORN_TREE)]
    with subprocess.Popen([*folder.program, *words], cwd=folder.path, stdout=subprocess.PIPE) as command:
        processes = [psutil.Process(int(command.stdout.readline())) for _ in range(3)]
        getattr(command, ending)()
    assert survivors(processes) == []


if os.name == "posix":

    def test_a_tool_that_a_signal_ends_gives_the_status_that_a_shell_would(folder):
        tool = fake_tool(folder.ant('<target name="main"/>'), "import os\nos.kill(os.getpid(), 9)")
        assert run(folder, "build.xml", "--tool", tool).returncode == 128 + signal.SIGKILL

    def test_the_tool_has_the_terminal_and_answers_ctrl_c_itself(folder):
        source = (
            "import sys, time\ntry:\n    print(sys.stdin.isatty(), sys.stdout.isatty(), flush=True)\n"
            "    time.sleep(60)\nexcept KeyboardInterrupt:\n    time.sleep(0.3)\n    sys.exit(9)"
        )
        words = ["run", "build.xml", "--tool", fake_tool(folder.ant('<target name="main"/>'), source)]
        keyboard, terminal = os.openpty()
        # A shell starts background jobs, perhaps these tests, with Ctrl+C ignored, and children inherit that.
        log_in = (
            "import os, signal, sys\nsignal.signal(signal.SIGINT, signal.SIG_DFL)\n"
            f"os.login_tty({terminal})\nos.execv(sys.argv[1], sys.argv[1:])"
        )
        call = [sys.executable, "-c", log_in, *folder.program, *words]
        with subprocess.Popen(call, cwd=folder.path, pass_fds=[terminal]) as command, open(keyboard, "r+b", 0) as user:
            os.close(terminal)
            assert user.readline().split() == [b"True", b"True"]
            user.write(b"\x03")
            assert command.wait() == 9
