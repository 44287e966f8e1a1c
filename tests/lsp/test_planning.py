import pytest

from tests.support.client import ErrorReply

CALLER = '<Project><Target Name="All"><MSBuild Projects="{}" Targets="Make"/></Target></Project>'
CALLED = '<Project><Target Name="Make"><Message Text="for $(Who)"/></Target></Project>'


def build_of(folder, count):
    names = [f"p{number}.proj" for number in range(count)]
    for name in names:
        (folder / name).write_text(CALLED)
    (folder / "all.proj").write_text(CALLER.format(";".join(names)))
    return (folder / "all.proj").as_uri()


def test_an_overview_agrees_with_the_separate_commands(client, folder):
    argument = {"uri": build_of(folder, 2), "properties": {"Who": "me", "Unread": "1"}, "tasks": True}
    client.initialize([folder])
    overview = client.command("targetlens.overview", argument)
    plan = client.command("targetlens.plan", argument)
    del plan["loadingTasks"]
    for step in plan["steps"]:
        del step["properties"]
    assert overview["plan"] == plan
    assert plan["steps"][1]["tasks"][0]["parameters"] == {"Text": "for me"}
    assert "Unread" in plan["warnings"][0]
    assert overview["graph"] == client.command("targetlens.graph", argument)
    assert overview["projects"] == client.command("targetlens.graph", {**argument, "projects": True})
    assert [each["targets"] for each in overview["projects"]["nodes"]] == [["All"], ["Make"], ["Make"]]


def test_an_overview_names_the_project_that_fails_in_a_shared_file(client, folder):
    argument = {"uri": build_of(folder, 2)}
    (folder / "shared.targets").write_text('<Project><Target Name="Make"><Error Text="no"/></Target></Project>')
    (folder / "p1.proj").write_text('<Project><Import Project="shared.targets"/></Project>')
    client.initialize([folder])
    overview = client.command("targetlens.overview", argument)
    assert overview["plan"]["error"]["file"].endswith("shared.targets")
    assert overview["failingProject"] == overview["projects"]["nodes"][2]["file"]


def planning(client, command, uri):
    parameters = {"command": f"targetlens.{command}", "arguments": [{"uri": uri}], "workDoneToken": "mine"}
    client.send(question := client.question("workspace/executeCommand", parameters))
    return question


def next_progress(client):
    return client.notification("$/progress", lambda each: each["token"] == "mine")["value"]


@pytest.mark.parametrize("command", ["plan", "graph", "overview"])
def test_progress_names_each_project(client, folder, command):
    uri = build_of(folder, 2)
    client.initialize([folder])
    client.answer(planning(client, command, uri))
    assert [(each["kind"], each.get("message")) for each in (next_progress(client) for _ in range(4))] == [
        ("begin", None),
        ("report", "Reading project 1: p0.proj"),
        ("report", "Reading project 2: p1.proj"),
        ("end", None),
    ]


def test_a_long_plan_is_cancelled_and_the_next_one_is_whole(client, folder):
    uri = build_of(folder, 8)
    # So that reading them outlasts the way of the cancellation by far.
    filler = "".join(f"<PropertyGroup><P{n}>$(P{n - 1}.Length)</P{n}></PropertyGroup>" for n in range(1, 1500))
    for path in folder.glob("p*.proj"):
        path.write_text(CALLED.replace("<Project>", "<Project>" + filler))
    client.initialize()
    question = planning(client, "overview", uri)
    while next_progress(client)["kind"] != "report":
        pass
    client.notify("$/cancelRequest", {"id": question["id"]})
    with pytest.raises(ErrorReply, match="cancelled"):
        client.answer(question)
    assert len(client.command("targetlens.plan", {"uri": uri})["steps"]) == 9
