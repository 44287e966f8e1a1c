"""The workspace on the disk: links, and files that go away."""

import shutil

import pytest

from tests.support.client import at

MAIN = '<project><import file="../c.xml"/><import file="lib.xml"/><target name="all" depends="c, lib"/></project>'


def tell(client, *paths):
    changes = [{"uri": each.as_uri(), "type": 1 if each.exists() else 3} for each in paths]
    client.notify("workspace/didChangeWatchedFiles", {"changes": changes})


def symbols(client):
    return sorted(each["location"]["uri"] for each in client.request("workspace/symbol", {"query": ""}))


def files(client):
    return [each["uri"] for each in client.command("targetlens.files")]


@pytest.mark.parametrize("is_workspace", [True, False])
def test_a_folder_that_is_opened_through_a_link_is_read_where_it_really_is(client, folder, is_workspace):
    real, link = folder / "deep" / "real", folder / "link"
    real.mkdir(parents=True)
    link.symlink_to(real, target_is_directory=True)
    (real / "build.xml").write_text(MAIN)
    (real / "lib.xml").write_text('<project><target name="lib"/></project>')
    (real.parent / "c.xml").write_text('<project><target name="c"/></project>')
    client.initialize([link] * is_workspace, options={"ant": {"path": client.process.args[0]}})
    uri = client.open(link / "build.xml")
    assert client.diagnostics(uri) == []

    def defined(part):
        return client.request("textDocument/definition", at(uri, MAIN, part, after="depends"))[0]["uri"]

    assert (defined("c"), defined("li")) == ((real.parent / "c.xml").as_uri(), (link / "lib.xml").as_uri())
    targets = client.command("targetlens.targets", {"uri": uri})["targets"]
    assert {each["name"]: each["file"] for each in targets}["lib"] == str(link / "lib.xml")
    assert str(real / "build.xml") in client.command("targetlens.commandLine", {"uri": uri})["arguments"]
    assert files(client) == [uri]


@pytest.mark.parametrize(("place", "is_scanned_again"), [("", True), ("src", True), ("node_modules/a", False)])
def test_only_a_gitignore_that_counts_starts_a_new_scan(client, folder, place, is_scanned_again):
    client.initialize([folder])
    client.wait_for_scan()
    client.received.clear()
    (folder / place).mkdir(parents=True, exist_ok=True)
    (folder / place / ".gitignore").write_text("old/")
    tell(client, folder / place / ".gitignore")
    symbols(client)
    assert ("window/workDoneProgress/create" in [each.get("method") for each in client.received]) == is_scanned_again


@pytest.mark.parametrize("how", ["delete", "rename", "delete folder", "rename folder", "delete unwatched"])
@pytest.mark.parametrize("state", ["never opened", "open", "closed"])
def test_what_is_deleted_or_renamed_is_no_longer_listed(client, folder, how, state):
    old, new = folder / "old", folder / "new"
    old.mkdir()
    main, lib = old / "build.xml", old / "lib.xml"
    main.write_text('<project default="all"><import file="lib.xml"/><target name="all"/></project>')
    lib.write_text('<project><target name="lib"/></project>')
    client.initialize([folder])
    client.wait_for_scan()
    if state != "never opened":
        client.diagnostics(client.open(main))
    assert symbols(client) == [main.as_uri(), lib.as_uri()]

    if how == "rename folder":
        old.rename(new)
        tell(client, old, new)
        projects, left = [new / "build.xml"], [new / "build.xml", new / "lib.xml"]
    elif how == "rename":
        renamed = main.rename(old / "main.xml")
        tell(client, main, renamed)
        projects, left = [renamed], [lib, renamed]
    elif how == "delete":
        main.unlink()
        tell(client, main)
        projects = left = [lib]
    else:
        shutil.rmtree(old)
        if how == "delete folder":
            tell(client, old)
        projects = left = []
    if state == "closed":
        client.notify("textDocument/didClose", {"textDocument": {"uri": main.as_uri()}})
    assert symbols(client) == [each.as_uri() for each in left]
    assert files(client) == [each.as_uri() for each in projects]
