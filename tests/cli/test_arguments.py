import subprocess
import sys

import pytest

from targetlens import __version__
from targetlens_server.cli.arguments import parse


@pytest.mark.parametrize(
    "words",
    [
        ["--json", "-D", "x=1", "build.xml", "a", "b"],
        ["build.xml", "--json", "a", "-Dx=1", "b"],
        ["build.xml", "a", "b", "-D", "x=1", "--json"],
        ["--json", "-Dx=1", "--", "build.xml", "a", "b"],
        ["build.xml", "a", "--json", "-Dx=0", "-Dx=1", "--", "b"],
    ],
)
def test_options_stand_anywhere(words):
    options = parse(["plan", *words])
    assert (options.file, options.targets, options.json, options.properties) == (
        "build.xml",
        ["a", "b"],
        True,
        {"x": "1"},
    )


def test_all_names_after_two_hyphens_are_targets():
    options = parse(["plan", "build.xml", "--", "-init", "--json", "--", "-h"])
    assert (options.targets, options.json) == (["-init", "--json", "--", "-h"], False)


def test_a_value_may_be_empty_or_hold_anything():
    options = parse(["targets", "build.xml", "-D", "a=", "-Db=x = y", "-D", "c=-d", "-De=f=g"])
    assert options.properties == {"a": "", "b": "x = y", "c": "-d", "e": "f=g"}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "name a command"),
        (["paln"], "Did you mean 'plan'?"),
        (["-Da=b", "plan"], "Options come after the command"),
        (["plan", "build.xml", "-init"], "put -- before it"),
        (["plan", "build.xml", "--jsno"], "Did you mean '--json'?"),
        (["plan", "build.xml", "-D", "debug"], "-D takes NAME=VALUE, not 'debug'"),
        (["plan", "build.xml", "-D", "=1"], "-D takes NAME=VALUE"),
        (["targets", "build.xml", "main"], "'main' is one argument too many"),
        (["why", "build.xml"], "name the target"),
        (["check", "--json"], "Use --format json"),
        (["check", "--format", "xml"], "invalid choice"),
        (["serve", "-Da=b"], "there is no option"),
        (["plan", "main"], "cannot read 'main': no such file. Did you mean build.xml?"),
        (["targets", "."], "it is a folder, not a file. Did you mean build.xml?"),
        (["run", "gone.xml"], "cannot read 'gone.xml'"),
    ],
)
def test_a_wrong_call_names_its_cause(folder, words, message):
    result = folder.ant('<target name="main"/>').run(*words)
    assert (result.status, result.out) == (2, "")
    assert message in result.err


@pytest.mark.parametrize("command", ["targets", "plan", "why", "graph", "check", "run", "serve"])
def test_each_command_has_help(folder, command):
    assert f"\n  {command} " in folder.run("--help").out
    result = folder.run(command, "--help")
    assert (result.status, result.err) == (0, "")
    assert result.out.startswith(f"usage: targetlens {command}")
    assert folder.run("help", command) == result


def test_the_module_gives_the_version(folder):
    done = subprocess.run([*folder.program, "--version"], capture_output=True, text=True, check=True)
    assert done.stdout == f"targetlens {__version__}\n"


@pytest.mark.parametrize("command", ["targets", "plan", "graph", "check", "run"])
def test_a_wrong_key_in_the_configuration_is_a_wrong_call(folder, command):
    result = folder.ant('<target name="main"/>').write({"targetlens.toml": "exlude = []"}).run(command, "build.xml")
    assert (result.status, result.out) == (2, "")
    assert "unknown key 'exlude'. Did you mean 'exclude'?" in result.err


@pytest.mark.parametrize("command", ["targets", "plan", "graph", "check"])
def test_reading_commands_import_nothing_slow(folder, command):
    folder.ant('<target name="main"/>')
    source = (
        "import sys\nbefore = set(sys.modules)\nfrom targetlens_server.cli import main\n"
        f"assert main([{command!r}, 'build.xml']) == 0\nprint(*set(sys.modules) - before)"
    )
    done = subprocess.run([sys.executable, "-c", source], cwd=folder.path, capture_output=True, text=True, check=True)
    slow = {"pygls", "lsprotocol", "asyncio", "subprocess", "targetlens.dialects.msbuild.project"}
    assert not slow.intersection(done.stdout.split())
