"""The safeguards around edits, as clients with and without them see them."""

import pytest

from tests.support.client import RICH, ErrorReply, at, range_of

pytestmark = pytest.mark.system

MAIN = '<project><import file="lib.xml"/><target name="init"/><target name="all" depends="ini"/></project>'
LIB = '<project><target name="lib" depends="init"/></project>'
CAREFUL = {
    "workspace": {"workspaceEdit": {"documentChanges": True, "changeAnnotationSupport": {}}},
    "textDocument": {
        "completion": {"completionItem": {"insertReplaceSupport": True}},
        "codeAction": {**RICH["textDocument"]["codeAction"], "disabledSupport": True},
    },
}


def start(client, folder, capabilities=CAREFUL):
    (folder / "build.xml").write_bytes(MAIN.encode())
    (folder / "lib.xml").write_bytes(LIB.encode())
    client.initialize([folder], capabilities)
    uri = client.open(folder / "build.xml")
    client.diagnostics(uri)
    return uri


def rename(client, uri):
    return client.request("textDocument/rename", {**at(uri, MAIN, '"in'), "newName": "setup"})


def test_edits_carry_versions_and_follow_the_disk(client, folder):
    uri = start(client, folder)
    client.send(client.edit(uri, MAIN + "\n"))
    (folder / "lib.xml").write_bytes(b"\n\n" + LIB.encode())
    edit = rename(client, uri)
    main, lib = edit["documentChanges"]
    assert [each["textDocument"].get("version") for each in (main, lib)] == [2, None]
    assert lib["edits"] == [{"range": range_of("\n\n" + LIB, "init"), "newText": "setup"}]
    assert "changeAnnotations" not in edit


def test_what_is_left_is_shown_logged_and_to_be_confirmed(client, folder):
    uri = start(client, folder)
    (folder / "ci.sh").write_text("\nant init")
    edit = rename(client, uri)
    ((key, annotation),) = edit["changeAnnotations"].items()
    assert annotation["needsConfirmation"]
    assert "ci.sh:2" in annotation["description"]
    assert {each["annotationId"] for change in edit["documentChanges"] for each in change["edits"]} == {key}
    assert "ci.sh:2" in client.notification("window/showMessage")["message"]
    client.notification("window/logMessage", lambda parameters: f"{folder / 'ci.sh'}:2" in parameters["message"])


@pytest.mark.parametrize("capabilities", [CAREFUL, RICH], ids=["careful", "plain"])
def test_a_refused_edit_says_why(client, folder, capabilities):
    uri = start(client, folder, capabilities)
    (folder / "build.xml").write_bytes(f"{MAIN}<!-- ö -->".encode("latin-1"))
    client.send(client.edit(uri, f"{MAIN}<!-- \ufffd -->"))
    with pytest.raises(ErrorReply, match="wrong encoding"):
        rename(client, uri)
    place = {"textDocument": {"uri": uri}, "range": range_of(MAIN, 'ini"'), "context": {"diagnostics": []}}
    actions = [each for each in client.request("textDocument/codeAction", place) if each["kind"] == "quickfix"]
    assert not any("edit" in each for each in actions)
    if capabilities is CAREFUL:
        assert "wrong encoding" in actions[0]["disabled"]["reason"]
    else:
        assert "wrong encoding" in client.notification("window/showMessage")["message"]
    assert not client.request("textDocument/completion", at(uri, MAIN, 'depends="i'))["items"]
    assert client.notification("window/showMessage")["message"].startswith("No completion here.")


def test_completion_has_an_insert_and_a_replace_range(client, folder):
    uri = start(client, folder)
    item = client.request("textDocument/completion", at(uri, MAIN, 'depends="i'))["items"][0]
    ranges = {"insert": range_of(MAIN, "i", after="depends="), "replace": range_of(MAIN, "ini", after="depends=")}
    assert item["textEdit"] == {"newText": "init", **ranges}


def test_moving_an_imported_file_updates_its_import_and_another_file_nothing(client, folder):
    start(client, folder)

    def move(old, new):
        files = [{"oldUri": (folder / old).as_uri(), "newUri": (folder / new).as_uri()}]
        return client.request("workspace/willRenameFiles", {"files": files})

    (change,) = move("lib.xml", "ant/lib.xml")["documentChanges"]
    assert change["edits"] == [{"range": range_of(MAIN, "lib.xml"), "newText": "ant/lib.xml"}]
    assert move("notes.txt", "other.txt") is None
