"""Everything at once, while the scan is under way."""

import json
import random
import time

import pytest

from tests.support.client import ErrorReply, at

PROJECTS = 16
PROJECT = """<Project Sdk="Microsoft.NET.Sdk">
<PropertyGroup><TargetFrameworks>net10.0;net9.0;net8.0</TargetFrameworks></PropertyGroup>
<Target Name="Own{number}" DependsOnTargets="Shared" />
</Project>"""
CANCELLED_OR_OVERTAKEN = (-32800, -32801)


@pytest.mark.usefixtures("dotnet_root")
@pytest.mark.parametrize("seed", [1, 2])
def test_requests_edits_disk_changes_and_runs_during_the_scan(client, folder, seed):
    chance = random.Random(seed)
    (folder / "Directory.Build.targets").write_text('<Project><Target Name="Shared" /></Project>')

    def write(number):
        path = folder / f"p{number}" / f"p{number}.csproj"
        path.parent.mkdir(exist_ok=True)
        path.write_text(PROJECT.format(number=number))
        return path

    def tell(path, kind):
        client.notify("workspace/didChangeWatchedFiles", {"changes": [{"uri": path.as_uri(), "type": kind}]})

    def ask(method, parameters):
        client.send(question := client.question(method, parameters))
        questions.append(question)

    def command(name, path, **more):
        ask("workspace/executeCommand", {"command": name, "arguments": [{"uri": path.as_uri(), **more}]})

    lasting = [write(number) for number in range(PROJECTS)]
    passing, questions = [], []
    # The run is real, but needs no SDK: Python stands in for the tool, and fails at its first argument.
    client.settings = {"msbuild": {"path": client.process.args[0]}}
    client.initialize([folder], options=client.settings)
    text = PROJECT.format(number=0)
    uri = client.open(lasting[0])
    client.notification("$/progress", lambda parameters: parameters["value"]["kind"] == "report")
    for step in range(30):
        match chance.choice(["targets"] * 4 + ["edit", "hover", "symbols", "create", "delete", "rescan", "run"]):
            case "targets":
                command("targetlens.targets", chance.choice(lasting))
            case "edit":
                client.send(client.edit(uri, text + " " * step))
            case "hover":
                ask("textDocument/hover", at(uri, text, "Shar"))
            case "symbols":
                ask("workspace/symbol", {"query": "Own"})
            case "create":
                passing.append(write(PROJECTS + step))
                tell(passing[-1], 1)
            case "delete" if passing:
                (gone := passing.pop(0)).unlink()
                tell(gone, 3)
            case "rescan":
                (folder / ".gitignore").write_text(f"# {step}")
                tell(folder / ".gitignore", 2)
            case "run":
                command("targetlens.runTarget", chance.choice(lasting), targets=["Shared"])
        time.sleep(chance.uniform(0, 0.08))

    for question in questions:
        try:
            client.answer(question)
        except ErrorReply as error:
            assert error.code in CANCELLED_OR_OVERTAKEN, (json.dumps(question), error)
    broken = text.replace('"Shared"', '"Gone"')
    client.send(client.edit(uri, broken))
    assert "missing-target" in [each["code"] for each in client.diagnostics(uri)]
    # A rename waits for the end of the scan.
    client.request("textDocument/rename", {**at(uri, broken, "Own"), "newName": "Mine"})
    listed = [each["uri"] for each in client.command("targetlens.files")]
    assert sorted(listed) == sorted(each.as_uri() for each in (*lasting, *passing))
    assert "Traceback" not in client.log
