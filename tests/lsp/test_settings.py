"""What clients declare and configure."""

import sys

import pytest

from targetlens_server.client_settings import ClientSettings, Settings
from tests.support.client import RICH, ErrorReply, range_of
from tests.support.memory_host import MemoryHost

GUARDED = '<project><target name="deploy" unless="dry.run"/></project>'
START = {"properties": {"a": "1"}, "ant": {"path": "ant"}}
FLAT = {"properties": {"a": "1"}, "ant.path": "ant"}


@pytest.mark.parametrize(
    ("at_start", "changes", "wanted"),
    [
        (None, [], FLAT),
        ({}, [None], FLAT),
        (START, [None], {}),
        (None, [{}], {}),
        (None, [{"properties": {"b": "2"}}], {"properties": {"b": "2"}}),
        (START, [{**START, "ant": {"path": ""}}], {"properties": {"a": "1"}}),
        (None, [{"exclude": ["x"]}], {**FLAT, "exclude": ["x"]}),
    ],
)
def test_a_removed_setting_is_reset_and_options_that_stand_apart_are_kept(at_start, changes, wanted):
    given = ClientSettings(START)
    given.take(at_start, is_change=False)
    for change in changes:
        given.take(change, is_change=True)
    assert given.values == wanted


def test_a_property_that_the_server_started_with_can_be_removed(client, folder):
    client.settings = {"properties": {"dry.run": "true"}}
    client.initialize(options={**client.settings, "trusted": False})
    uri = client.open(folder / "build.xml", GUARDED)

    def status():
        return client.command("targetlens.plan", {"uri": uri, "targets": ["deploy"]})["steps"][0]["status"]

    assert status() == "skip"
    client.notify("workspace/didChangeConfiguration", {"settings": {"targetlens": {}}})
    assert status() == "run"
    with pytest.raises(ErrorReply, match="not trusted"):
        client.command("targetlens.commandLine", {"uri": uri})


@pytest.mark.parametrize(
    ("system", "folder", "written", "program", "root"),
    [
        ("linux", "/ws", "tools/x", "/ws/tools/x", None),
        ("linux", "/ws", "${workspaceFolder}/../x", "/x", None),
        ("linux", "/ws", ".x", ".x", "/ws/.x"),
        ("linux", "/ws", "~/x", "/home/me/x", None),
        ("linux", "/ws", "/opt/x", "/opt/x", None),
        ("windows", "D:\\ws", "tools/x", "D:\\ws\\tools\\x", None),
        ("windows", "D:\\ws", "${workspaceFolder}\\x", "D:\\ws\\x", None),
    ],
)
def test_paths_count_from_the_workspace_folder(system, folder, written, program, root):
    host = MemoryHost(system=system, environment={"HOME": "/home/me"})
    values = {"ant.path": written, "msbuild.dotnetRoot": written, "ant.arguments": ["-lib", "${workspaceFolder}/lib"]}
    settings = Settings(values, host, folder)
    assert settings.running["ant"].path == program
    assert settings.running["ant"].arguments == ["-lib", f"{folder}/lib"]
    assert settings.reading.options == {"msbuild.dotnetRoot": root or program, "ant.path": program}


def test_the_folder_variable_without_a_folder_is_named():
    (problem,) = Settings({"ant.path": "${workspaceFolder}/ant"}, MemoryHost()).problems
    assert "targetlens.ant.path" in problem and "no folder is open" in problem


@pytest.mark.parametrize("command", ["targetlens.runTarget", "targetlens.commandLine"])
def test_nothing_runs_while_the_configuration_file_is_broken(client, folder, command):
    (folder / "build.xml").write_text(GUARDED)
    (folder / "targetlens.toml").write_text('[properties]\n"dry.run" = "true\n')
    client.initialize([folder], options={"ant": {"path": sys.executable}})
    argument = {"uri": (folder / "build.xml").as_uri(), "targets": ["deploy"]}
    with pytest.raises(ErrorReply, match=r"targetlens\.toml.*line 2"):
        client.command(command, argument)
    (folder / "targetlens.toml").write_text('[properties]\n"dry.run" = "true"\n')
    assert "-Ddry.run=true" in client.command("targetlens.commandLine", argument)["arguments"]


def test_enumeration_values_of_a_later_protocol_are_ignored(client, folder):
    kinds = {"valueSet": [1, 99]}
    capabilities = {
        "general": {"positionEncodings": ["utf-64", "utf-8"]},
        "workspace": {
            "symbol": {"symbolKind": kinds, "tagSupport": kinds},
            "workspaceEdit": {"resourceOperations": ["copy"], "failureHandling": "new"},
        },
        "textDocument": {
            "hover": {"contentFormat": ["html", "markdown"]},
            "completion": {"completionItemKind": kinds, "insertTextMode": 99},
            "publishDiagnostics": {"tagSupport": kinds},
            "semanticTokens": {"requests": {}, "tokenTypes": [], "tokenModifiers": [], "formats": ["absolute"]},
            "rename": {"prepareSupportDefaultBehavior": 99},
        },
    }
    answer = client.request("initialize", {"processId": None, "capabilities": capabilities, "trace": "compact"})
    assert answer["capabilities"]["positionEncoding"] == "utf-8"
    client.notify("initialized", {})
    uri = client.open(folder / "build.xml", GUARDED)
    place = {"textDocument": {"uri": uri}, "position": range_of(GUARDED, "dep")["end"]}
    assert client.request("textDocument/hover", place)["contents"]["kind"] == "markdown"
    assert client.log == ""


@pytest.mark.parametrize("answer", [{"result": None}, {"result": []}, {"error": {"code": -32601, "message": "no"}}])
def test_a_client_without_an_answer_for_the_configuration_gets_the_defaults(client, folder, answer):
    client.configuration_reply = answer
    client.initialize()
    client.wait(lambda message: message.get("method") == "workspace/configuration")
    assert client.diagnostics(client.open(folder / "build.xml", GUARDED)) == []
    assert client.log == ""


@pytest.mark.parametrize("capabilities", [RICH, {}], ids=["literals", "commands"])
def test_code_actions_are_literals_only_for_a_client_that_knows_them(client, folder, capabilities):
    text = '<project><target name="build"/><target name="all" depends="biuld"/></project>'
    client.initialize(capabilities=capabilities)
    uri = client.open(folder / "build.xml", text)
    place = {"textDocument": {"uri": uri}, "range": range_of(text, "biuld"), "context": {"diagnostics": []}}
    actions = client.request("textDocument/codeAction", place)
    assert {isinstance(each.get("command"), str) for each in actions} == {not capabilities}
