"""Diagnostics for closed files, and progress for requests that search the workspace."""

import sys

import pytest

from tests.support.client import Client, ErrorReply, at, range_of

BROKEN = '<project default="a"><!-- 🙂 --><target name="a" depends="gone"/></project>'
SOUND = BROKEN.replace(' depends="gone"', "")
WHOLE = {"diagnostics": {"scope": "workspace"}}
CANCELLED = -32800
# The search goes on until it is cancelled.
ENDLESS_SEARCH = """
import time
from targetlens.features import rename
from targetlens.features.navigation import occurrences
from targetlens_server.cli import main

def search(workspace, *_):
    while True:
        workspace.checkpoint()
        time.sleep(0.01)

occurrences.references = rename.rename = search
main(["serve"])
"""


def write(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def start(client, folder, settings=None):
    client.settings = settings
    client.initialize([folder], options=settings)


def tell(client, path):
    client.notify("workspace/didChangeWatchedFiles", {"changes": [{"uri": path.as_uri(), "type": 2}]})


def pushed(client, path):
    """The codes in the next push for a closed file."""
    found = client.notification(
        "textDocument/publishDiagnostics", lambda each: each["uri"] == path.as_uri() and each.get("version") is None
    )
    return [each["code"] for each in found["diagnostics"]]


def progress_begun(client, title):
    return client.notification("$/progress", lambda each: each["value"].get("title") == title)["token"]


def test_a_closed_file_gets_the_diagnostics_that_it_has_when_open(client, folder):
    path = write(folder / "build.xml", BROKEN)
    start(client, folder, WHOLE)
    closed = client.diagnostics(path.as_uri())
    assert [each["range"] for each in closed] == [range_of(BROKEN, "gone")]
    assert client.diagnostics(client.open(path)) == closed


def test_problems_follow_files_that_are_changed_made_and_deleted(client, folder):
    first = write(folder / "build.xml", BROKEN)
    start(client, folder, WHOLE)
    assert pushed(client, first) == ["missing-target"]
    tell(client, write(first, SOUND))
    assert pushed(client, first) == []
    tell(client, second := write(folder / "new" / "build.xml", BROKEN))
    assert pushed(client, second) == ["missing-target"]
    second.unlink()
    second.parent.rmdir()
    tell(client, second.parent)
    assert pushed(client, second) == []


def test_a_change_to_what_a_closed_file_reads_checks_it_again(client, folder):
    text = (
        '<project default="a"><property file="p.txt"/><import file="${lib}"/><target name="a" depends="b"/></project>'
    )
    path = write(folder / "build.xml", text)
    write(folder / "one.xml", "<project/>")
    write(folder / "two.xml", '<project><target name="b"/></project>')
    write(folder / "p.txt", "lib=one.xml")
    start(client, folder, WHOLE)
    assert pushed(client, path) == ["missing-target"]
    tell(client, write(folder / "p.txt", "lib=two.xml\n"))
    assert pushed(client, path) == []


def test_closing_without_saving_brings_back_the_problems_of_the_saved_file(client, folder):
    path = write(folder / "build.xml", BROKEN)
    start(client, folder, WHOLE)
    assert pushed(client, path) == ["missing-target"]
    uri = client.open(path, SOUND)
    assert client.diagnostics(uri) == []
    client.notify("textDocument/didClose", {"textDocument": {"uri": uri}})
    assert pushed(client, path) == ["missing-target"]


@pytest.mark.parametrize("settings", [{"diagnostics": {"scope": "open"}}, {**WHOLE, "exclude": ["old/"]}])
def test_a_change_of_settings_clears_what_they_no_longer_cover(client, folder, settings):
    path = write(folder / "old" / "build.xml", BROKEN)
    start(client, folder, WHOLE)
    assert pushed(client, path) == ["missing-target"]
    client.notify("workspace/didChangeConfiguration", {"settings": {"targetlens": settings}})
    assert pushed(client, path) == []


def test_the_command_checks_without_the_setting_and_a_fix_clears_its_problem(client, folder):
    path = write(folder / "build.xml", BROKEN)
    write(folder / "other" / "build.xml", SOUND)
    start(client, folder)
    assert client.command("targetlens.checkWorkspace") == {"files": 2, "errors": 1, "warnings": 0}
    assert pushed(client, path) == ["missing-target"]
    tell(client, write(path, SOUND))
    assert pushed(client, path) == []


def test_the_command_can_be_cancelled_and_run_again(client, folder):
    write(folder / "build.xml", BROKEN)
    start(client, folder)
    client.send(question := client.question("workspace/executeCommand", {"command": "targetlens.checkWorkspace"}))
    client.notify("window/workDoneProgress/cancel", {"token": progress_begun(client, "Checking build files")})
    with pytest.raises(ErrorReply) as refusal:
        client.answer(question)
    assert refusal.value.code == CANCELLED
    assert client.command("targetlens.checkWorkspace")["errors"] == 1


def test_the_command_reports_to_a_client_that_has_its_own_progress_and_cancels_the_request(client, folder):
    write(folder / "build.xml", BROKEN)
    start(client, folder)
    parameters = {"command": "targetlens.checkWorkspace", "workDoneToken": "mine"}
    client.send(question := client.question("workspace/executeCommand", parameters))
    assert progress_begun(client, "Checking build files") == "mine"
    client.notify("$/cancelRequest", {"id": question["id"]})
    with pytest.raises(ErrorReply) as refusal:
        client.answer(question)
    assert refusal.value.code == CANCELLED


def test_the_command_needs_a_folder_and_a_wrong_scope_is_reported(client):
    client.initialize(options={"diagnostics": {"scope": "all"}})
    assert '"open" or "workspace"' in client.notification("window/showMessage")["message"]
    with pytest.raises(ErrorReply, match="No folder is open"):
        client.command("targetlens.checkWorkspace")


@pytest.mark.parametrize(
    ("method", "title", "more"),
    [
        ("references", "Finding references", {"context": {"includeDeclaration": True}}),
        ("rename", "Renaming", {"newName": "b"}),
    ],
)
def test_a_long_search_shows_progress_that_cancels_it(folder, method, title, more):
    client = Client([sys.executable, "-c", ENDLESS_SEARCH])
    try:
        start(client, folder)
        client.wait_for_scan()
        uri = client.open(folder / "build.xml", SOUND)
        client.send(question := client.question(f"textDocument/{method}", {**at(uri, SOUND, 'a"/>'), **more}))
        token = progress_begun(client, title)
        client.notify("window/workDoneProgress/cancel", {"token": token})
        with pytest.raises(ErrorReply) as refusal:
            client.answer(question)
        assert refusal.value.code == CANCELLED
        client.notification("$/progress", lambda each: each["token"] == token and each["value"]["kind"] == "end")
    finally:
        client.close()
