"""The examples in the manual are run as they stand."""

import re
import shlex
from pathlib import Path

import pytest

from targetlens.model import Code
from targetlens.reports.manual import example_files
from tools import diagnostics_page

ROOT = Path(__file__).parents[2]
DIAGNOSTICS = (ROOT / "docs" / "diagnostics.md").read_text(encoding="utf-8")
COMMAND_LINE = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page, re.MULTILINE | re.DOTALL)


def without(diff, mark):
    return "".join(line[1:] for line in diff.splitlines(keepends=True) if not line.startswith(mark))


def findings(folder, code, left_out):
    files = {name: without(diff, left_out) for name, diff in example_files(code).items()}
    first = next(iter(files))
    found = folder.write(files).json("check", first, "--format", "json")
    if code is Code.BUILD_FAILS and (error := folder.json("plan", first, "--json")["error"]):
        found.append({"severity": "error", **error})
    return {(each["code"], each["severity"]) for each in found}


def test_the_page_of_codes_is_up_to_date():
    assert diagnostics_page.current_page() == DIAGNOSTICS, "run: python -m tools.diagnostics_page"


@pytest.mark.parametrize("code", Code)
def test_an_example_shows_its_code_alone_and_its_fix_works(folder, request, code):
    if "Microsoft.NET.Sdk" in code.example:
        request.getfixturevalue("sdk_project")
    assert findings(folder, code, "+") == {(code, code.severity.name.lower())}
    if any(without(diff, "+") != without(diff, "-") for diff in example_files(code).values()):
        assert findings(folder, code, "-") == set()


def test_the_ways_to_silence_a_code_work(folder):
    commented = blocks(DIAGNOSTICS, "xml")[0]
    assert folder.ant(commented.partition("\n")[2], default="deploy").run("check").status == 1
    folder.ant(f'{commented}<target name="-unused"/>', default="deploy")
    assert folder.write({"targetlens.toml": blocks(DIAGNOSTICS, "toml")[0]}).run("check")[:2] == (0, "")


@pytest.mark.parametrize("session", blocks(COMMAND_LINE, "console"), ids=lambda session: session.partition("\n")[0])
def test_a_command_prints_what_the_manual_shows(folder, session):
    call, _, shown = session.partition("\n")
    folder.write({"build.xml": blocks(COMMAND_LINE, "xml")[0]})
    assert folder.run(*shlex.split(call.removeprefix("$ targetlens "))).out == shown


@pytest.mark.parametrize("command", ["targets", "plan", "why", "explain", "graph", "check", "run"])
def test_the_manual_has_every_option(folder, command):
    section = re.search(rf"^## {command}\n(.*?)(?=^## |\Z)", COMMAND_LINE, re.MULTILINE | re.DOTALL)[1]
    options = re.findall(r"^  (--[\w-]+)", folder.run(command, "--help").out, re.MULTILINE)
    assert options
    assert [option for option in options if f"`{option}" not in section] == []


def test_the_pre_commit_hook_checks_the_build_files_among_those_staged(folder):
    hook = dict(re.findall(r"^[- ] (\w+): '?(.*?)'?$", (ROOT / ".pre-commit-hooks.yaml").read_text(), re.MULTILINE))
    files = {
        "build.xml": '<project default="gone"><target name="a"/></project>',
        "A.CSPROJ": '<Project DefaultTargets="Gone"><Target Name="A"/></Project>',
        "meson.build": "project('a', 'c')",
        "pom.xml": "<project><modelVersion>4</modelVersion></project>",
        "Main.java": "class Main {}",
    }
    staged = [name for name in files if re.search(hook["files"], name)]
    result = folder.write(files).run(*hook["entry"].split()[1:], *staged)
    assert "Main.java" not in staged
    assert (result.status, result.err) == (1, "Checked 2 files: 2 errors.\n")


def test_the_typo_of_the_readme_is_reported_as_shown(folder):
    example = ROOT / "examples" / "ant"
    files = {each.name: each.read_text(encoding="utf-8") for each in example.iterdir() if each.is_file()}
    files["build.xml"] = files["build.xml"].replace("content, minify", "content, minfy")
    result = folder.write(files).run("check")
    (shown,) = blocks((ROOT / "README.md").read_text(encoding="utf-8"), "text")
    assert shown == f"$ targetlens check\n{result.out}{result.err}"
