"""The commands take a fragment through the importer that the client names."""

import pytest

from tests.support.client import ErrorReply

FILES = {
    "common.xml": '<project name="common"><target name="wipe" if="armed"/></project>',
    "build.xml": '<project default="wipe"><property name="armed" value="1"/><import file="common.xml"/></project>',
    "other/build.xml": '<project default="x"><include file="../common.xml"/><target name="x"/></project>',
    "lone/build.xml": '<project default="a"><target name="a"/></project>',
    "my-ant": "",
}


@pytest.fixture
def uris(client, folder):
    for name, text in FILES.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    client.initialize(options={"ant": {"path": str(folder / "my-ant")}})
    found = {name: client.open(folder / name) for name in FILES if name.endswith(".xml")}
    for name in ("build.xml", "other/build.xml"):
        client.command("targetlens.targets", {"uri": found[name]})
    return found


def test_the_importers_of_a_fragment_are_listed_nearest_first(client, uris):
    importers = {name: client.command("targetlens.targets", {"uri": uri})["importers"] for name, uri in uris.items()}
    assert importers.pop("common.xml") == [uris["build.xml"], uris["other/build.xml"]]
    assert not any(importers.values())


@pytest.mark.parametrize(
    ("through", "target", "status"),
    [(None, "wipe", "run"), ("other/build.xml", "common.wipe", "skip"), ("common.xml", "wipe", "skip")],
)
def test_the_plan_and_the_command_line_take_the_same_importer(client, folder, uris, through, target, status):
    argument = {"uri": uris["common.xml"], "targets": ["wipe"], "through": uris.get(through)}
    steps = client.command("targetlens.plan", argument)["steps"]
    assert [(each["target"], each["status"]) for each in steps] == [(target, status)]
    words = client.command("targetlens.commandLine", argument)["arguments"]
    assert (words[1], words[-1]) == (str(folder / (through or "build.xml")), target)


def test_a_project_that_does_not_import_the_file_is_refused(client, uris):
    with pytest.raises(ErrorReply, match="does not import"):
        client.command("targetlens.plan", {"uri": uris["common.xml"], "through": uris["lone/build.xml"]})


def test_nothing_runs_without_the_properties_of_a_broken_configuration(client, folder, uris):
    (folder / "targetlens.toml").write_text('[properties]\n"dry.run" = "true')
    with pytest.raises(ErrorReply, match=r"targetlens\.toml"):
        client.command("targetlens.commandLine", {"uri": uris["build.xml"]})


def test_a_property_among_the_tools_arguments_reaches_the_plan(client, folder):
    (folder / "build.xml").write_text('<project default="a"><target name="a" if="armed"/></project>')
    client.initialize(options={"ant": {"arguments": ["-Darmed=1"]}})
    steps = client.command("targetlens.plan", {"uri": client.open(folder / "build.xml")})["steps"]
    assert [(each["status"], each["properties"]) for each in steps] == [("run", {"armed": "1"})]
