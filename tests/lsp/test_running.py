import shutil
from pathlib import Path

import psutil
import pytest

from tests.support.client import ErrorReply, at, range_of
from tests.support.processes import survivors

pytestmark = pytest.mark.system

needs_ant = pytest.mark.needs(program="ant")
EXAMPLE = Path(__file__).parents[2] / "examples" / "ant"
SLOW = '<project><target name="slow"><echo>waiting</echo><sleep minutes="5"/></target></project>'


def output(client):
    return "\n".join(each["params"]["message"] for each in client.received if each.get("method") == "window/logMessage")


def run(client, uri, target, **more):
    argument = {"uri": uri, "targets": [target], **more}
    question = client.question("workspace/executeCommand", {"command": "targetlens.runTarget", "arguments": [argument]})
    client.send(question)
    return question


def open_build(client, folder, text, **options):
    (folder / "build.xml").write_bytes(text.encode())
    client.initialize(options=options)
    return client.open(folder / "build.xml")


@needs_ant
def test_a_click_on_a_lens_in_the_example_runs_ant(client, folder):
    shutil.copytree(EXAMPLE, folder, dirs_exist_ok=True)
    client.initialize()
    lenses = client.request("textDocument/codeLens", {"textDocument": {"uri": client.open(folder / "build.xml")}})
    lens = next(each["command"] for each in lenses if each["command"]["title"].endswith("(default)"))
    assert client.command(lens["command"], *lens["arguments"]) == {"exitCode": 0}
    assert "BUILD SUCCESSFUL" in output(client)
    progress = [each["params"]["value"] for each in client.received if each.get("method") == "$/progress"]
    assert (progress[0]["cancellable"], progress[-1]["kind"]) == (True, "end")
    assert lens["arguments"][0]["targets"][0] in [each.get("message") for each in progress]


@needs_ant
def test_a_failure_becomes_a_diagnostic_until_the_next_edit(client, folder):
    text = '<project>\n<target name="a &amp; $(b)">\n  <fail status="7" message="${why}"/>\n</target></project>'
    uri = open_build(client, folder, text)
    assert client.answer(run(client, uri, "a & $(b)", properties={"why": "it 'is' so"})) == {"exitCode": 7}
    (found,) = client.diagnostics(uri, bool)
    assert (found["message"], found["range"]) == ("it 'is' so", range_of(text, text.splitlines()[2].strip()))
    client.send(client.edit(uri, text))
    assert client.diagnostics(uri) == []


@needs_ant
def test_a_good_run_clears_the_problems_of_its_own_build_only(client, folder):
    text = '<project><target name="good"/><target name="bad"><fail message="no"/></target></project>'
    one = open_build(client, folder, text)
    (folder / "other.xml").write_text(text)
    other = client.open(folder / "other.xml")

    def failing_after(uri, target):
        client.answer(run(client, uri, target))
        pushes = [each["params"] for each in client.received if each.get("method") == "textDocument/publishDiagnostics"]
        return {uri for uri, found in {each["uri"]: each["diagnostics"] for each in pushes}.items() if found}

    assert failing_after(one, "bad") == {one}
    assert failing_after(other, "bad") == {one, other}
    assert failing_after(one, "good") == {other}


@needs_ant
def test_a_build_that_asks_for_input_cannot_take_the_protocols(client, folder):
    uri = open_build(client, folder, '<project><target name="ask"><input addproperty="x"/></target></project>')
    assert client.answer(run(client, uri, "ask")) == {"exitCode": 1}


@needs_ant
@pytest.mark.parametrize("way", ["progress", "request", "exit"])
def test_the_server_answers_during_a_build_and_ends_its_processes(client, folder, way):
    (folder / "build.xml").write_bytes(SLOW.encode())
    client.initialize([folder])
    client.wait_for_scan()
    server = psutil.Process(client.process.pid)
    workers = server.children(recursive=True)
    uri = client.open(folder / "build.xml")
    client.received.clear()
    question = run(client, uri, "slow")
    client.notification("window/logMessage", lambda parameters: "waiting" in parameters["message"])
    processes = [each for each in server.children(recursive=True) if each not in workers]
    assert "slow" in client.request("textDocument/hover", at(uri, SLOW, "slow"))["contents"]["value"]
    if way == "progress":
        client.notify("window/workDoneProgress/cancel", {"token": client.notification("$/progress")["token"]})
        assert client.answer(question)["exitCode"] != 0
    elif way == "request":
        client.notify("$/cancelRequest", {"id": question["id"]})
        with pytest.raises(ErrorReply, match="cancel"):
            client.answer(question)
    else:
        client.notify("exit", None)
    assert processes
    assert survivors(processes) == []


@pytest.mark.parametrize(
    ("options", "target", "reason"),
    [
        ({"ant": {"path": "no-such-ant"}}, "slow", "no-such-ant"),
        ({"trusted": False}, "slow", "not trusted"),
        ({}, "-slow", "option"),
    ],
)
def test_a_run_that_cannot_start_says_why(client, folder, options, target, reason):
    uri = open_build(client, folder, SLOW, **options)
    with pytest.raises(ErrorReply, match=reason):
        client.answer(run(client, uri, target))


def test_the_command_line_is_supplied_without_running_anything(client, folder):
    tool = folder / "my-ant"
    tool.write_text("")
    uri = open_build(client, folder, SLOW, ant={"path": str(tool), "arguments": ["-v"]}, properties={"a": "1"})
    found = client.command("targetlens.commandLine", {"uri": uri, "targets": ["slow"], "properties": {"b": "2"}})
    assert (found["program"], found["folder"]) == (str(tool), str(folder))
    assert {"-v", "-Da=1", "-Db=2", "slow"} <= set(found["arguments"])


@pytest.mark.parametrize("command", ["runTarget", "commandLine"])
def test_a_missing_tool_is_told_with_its_setting_and_no_flag(client, folder, command):
    uri = open_build(client, folder, SLOW, ant={"path": "no-such-ant"})
    with pytest.raises(ErrorReply, match=r"'no-such-ant'.* in the setting targetlens\.ant\.path\.$") as refusal:
        client.command(f"targetlens.{command}", {"uri": uri})
    assert refusal.value.data == {"setting": "targetlens.ant.path"}
