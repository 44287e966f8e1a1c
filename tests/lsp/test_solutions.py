"""A solution in the editor."""

import pytest

from tests.support.client import range_of

_KIND = "{FAE04EC0-301F-11D3-BF4B-00C04F79EFBC}"
_GUID = "{00000000-0000-0000-0000-00000000000%d}"
SOLUTIONS = {
    "All.sln": "\r\nMicrosoft Visual Studio Solution File, Format Version 12.00\r\n"
    + "".join(
        f'Project("{_KIND}") = "{name}", "{name}\\{name}.csproj", "{_GUID % number}"\r\nEndProject\r\n'
        for number, name in enumerate(("App", "Lib"))
    )
    + "Global\r\n\tGlobalSection(SolutionConfigurationPlatforms) = preSolution\r\n"
    "\t\tDebug|Any CPU = Debug|Any CPU\r\n\tEndGlobalSection\r\nEndGlobal\r\n",
    "All.slnx": '<Solution>\n<Project Path="App/App.csproj" />\n<Project Path="Lib/Lib.csproj" />\n</Solution>\n',
    "Some.slnf": '{"solution": {"path": "All.sln",\n"projects": ["App\\\\App.csproj"]}}',
}


@pytest.fixture
def started(client, folder):
    for name, text in SOLUTIONS.items():
        (folder / name).write_bytes(text.encode())
    for name in ("App", "Lib"):
        (folder / name).mkdir()
        (folder / name / f"{name}.csproj").write_text('<Project><Target Name="Build" /></Project>')
    client.initialize([folder])
    client.wait_for_scan()
    return client


def members(client):
    files = client.command("targetlens.files")
    assert {uri for each in files for uri in each.get("projects", ())} <= {each["uri"] for each in files}
    return {
        each["uri"].rpartition("/")[2]: [uri.rpartition("/")[2] for uri in each["projects"]]
        for each in files
        if "projects" in each
    }


def test_the_scan_lists_each_solution_with_its_projects(started):
    both = ["App.csproj", "Lib.csproj"]
    assert members(started) == {"All.sln": both, "All.slnx": both, "Some.slnf": ["App.csproj"]}


@pytest.mark.parametrize("name", SOLUTIONS)
def test_a_solution_has_lenses_and_links(started, folder, name):
    uri = started.open(folder / name, SOLUTIONS[name])
    document = {"textDocument": {"uri": uri}}
    lenses = started.request("textDocument/codeLens", document)
    titles = [each["command"]["title"] for each in lenses]
    assert titles == ["▶ Run Build (default)", "Plan", "▶ Run Rebuild", "▶ Run Clean"]
    assert {each["range"]["start"]["line"] for each in lenses} == {int(name == "All.sln")}
    argument = lenses[1]["command"]["arguments"][0]
    assert argument == {"uri": uri, "targets": ["Build"]}
    assert "Build" in [each["target"] for each in started.command("targetlens.plan", argument)["steps"]]
    assert started.request("textDocument/documentLink", document)[0]["target"].endswith("/App/App.csproj")
    assert started.diagnostics(uri) == []


@pytest.mark.parametrize("name", ["All.sln", "All.slnx"])
def test_diagnostics_and_members_follow_an_edit(started, folder, name):
    uri = started.open(folder / name, SOLUTIONS[name])
    place = range_of(SOLUTIONS[name], "Lib.csproj")
    started.send(started.edit(uri, "Lob.csproj", place["start"], place["end"]))
    assert [each["code"] for each in started.diagnostics(uri, bool)] == ["missing-project"]
    assert members(started)[name] == ["App.csproj"]
