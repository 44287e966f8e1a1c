"""The server may crash, stall or lose its worker, but never in silence."""

import contextlib
import os
import sys
import time

import psutil
import pytest

from tests.support.client import PATIENCE, SERVER, Client, ErrorReply, at, position
from tests.support.processes import survivors, workers_of

TEXT = '<project><target name="a"/></project>'
IN_LOADING = """
import os
from targetlens.workspace.workspace import Workspace
load = Workspace._load
def broken(self, path, *rest):
    if "bad" in os.path.basename(path):
        {}
    return load(self, path, *rest)
Workspace._load = broken
"""


@pytest.fixture
def sabotaged(tmp_path):
    """Starts a server in which, as in its workers, some code has run first."""
    with contextlib.ExitStack() as stack:

        def start(code):
            (tmp_path / "sitecustomize.py").write_text(code)
            paths = os.pathsep.join([str(tmp_path), *filter(None, [os.environ.get("PYTHONPATH")])])
            client = Client(SERVER, {**os.environ, "PYTHONPATH": paths})
            stack.callback(client.close)
            return client

        yield start


def listed(client):
    return {each["uri"].rpartition("/")[2]: each.get("error") for each in client.command("targetlens.files")}


def shown(client):
    return [each["params"]["message"] for each in client.received if each.get("method") == "window/showMessage"]


@pytest.mark.parametrize(
    ("code", "cause"),
    [("None.end()", "AttributeError"), ("os._exit(9)", "ended with status 9")],
    ids=["exception", "death"],
)
def test_files_that_crash_the_scan_are_named_and_hide_no_others(sabotaged, folder, code, cause):
    for name in ("a.xml", "bad1.xml", "bad2.xml", "z.xml"):
        (folder / name).write_text(TEXT.replace("<project", '<project default="a"'))
    client = sabotaged(IN_LOADING.format(code))
    client.initialize([folder])
    client.wait_for_scan()
    found = listed(client)
    assert {name: error and cause in error for name, error in found.items()} == {
        "a.xml": None,
        "bad1.xml": True,
        "bad2.xml": True,
        "z.xml": None,
    }
    (message,) = shown(client)
    assert "bad1.xml" in message and cause in message


def test_a_file_that_is_read_for_ever_does_not_hold_up_the_scan(sabotaged, folder):
    for name in ("bad.proj", "good.proj"):
        (folder / name).write_text("<Project/>")
    # Only the clock of a worker that is in the bad file runs fast.
    impatient = """
import sys
if "serve" in sys.orig_argv:
    from targetlens_server.lsp.scanner import Scanner
    check = Scanner.check_progress
    def hurried(self):
        if "bad" in os.path.basename(path := self._round.reading[0] or ""):
            self._round.reading = path, self._round.reading[1] - 100
        check(self)
    Scanner.check_progress = hurried
"""
    client = sabotaged(IN_LOADING.format("while True: pass") + impatient)
    client.initialize([folder])
    client.wait_for_scan()
    found = listed(client)
    assert "more than 120 seconds" in found["bad.proj"] and found["good.proj"] is None


def test_an_open_file_that_crashes_does_not_look_free_of_problems(sabotaged, folder):
    client = sabotaged(IN_LOADING.format("None.end()"))
    client.initialize()
    uri = client.open(folder / "bad.xml", TEXT)
    (found,) = client.diagnostics(uri)
    assert "internal error (AttributeError" in found["message"]
    with pytest.raises(ErrorReply, match="AttributeError"):
        client.command("targetlens.targets", {"uri": uri})


def test_an_edit_that_crashes_is_not_lost(sabotaged, folder):
    client = sabotaged("from targetlens.workspace.workspace import Workspace\nWorkspace.edit = lambda *_: 1 / 0")
    client.initialize()
    uri = client.open(folder / "build.xml", TEXT)
    client.send(client.edit(uri, ' depends="gone"', position(TEXT, TEXT.index("/>"))))
    assert [each["code"] for each in client.diagnostics(uri)] == ["missing-target"]
    assert "ZeroDivisionError" in shown(client)[0]


def test_a_worker_that_cannot_start_is_an_error_and_not_an_empty_workspace(sabotaged, folder):
    (folder / "build.xml").write_text(TEXT)
    client = sabotaged("import os, sys\nif '-c' in sys.orig_argv: os._exit(3)")
    client.initialize([folder])
    assert "status 3" in client.notification("window/showMessage")["message"]
    with pytest.raises(ErrorReply, match="status 3"):
        client.command("targetlens.files")
    uri = client.open(folder / "build.xml")
    assert client.diagnostics(uri) == []
    with pytest.raises(ErrorReply, match="status 3"):
        client.request("textDocument/rename", {**at(uri, TEXT, '"a'), "newName": "b"})


@pytest.mark.system
def test_a_killed_worker_is_started_again(client, folder):
    (folder / "build.xml").write_text(TEXT)
    client.initialize([folder])
    client.wait_for_scan()
    workers = workers_of(client.process)
    assert survivors(workers, 0) == workers
    (folder / "new.proj").write_text("<Project/>")
    client.notify("workspace/didChangeWatchedFiles", {"changes": [{"uri": (folder / "new.proj").as_uri(), "type": 1}]})
    client.wait_for_scan()
    assert listed(client) == {"build.xml": None, "new.proj": None}
    assert shown(client) == []


@pytest.mark.parametrize("way", ["input", "exit", "signal"])
@pytest.mark.parametrize("stall", ["while True: pass", "threading.Event().wait()"], ids=["busy", "stuck"])
def test_a_server_that_no_longer_answers_still_ends_with_its_worker(folder, stall, way):
    script = f"""
import sys, threading
from targetlens.features.navigation import hover
from targetlens_server.lsp import serve
def stall(*_):
    print("stalled", file=sys.stderr, flush=True)
    {stall}
hover.hover = stall
serve()
"""
    with contextlib.closing(Client([sys.executable, "-c", script])) as client:
        client.initialize([folder])
        assert client.request("targetlens/ping") is None
        processes = [psutil.Process(client.process.pid), *workers_of(client.process)]
        client.send(client.question("textDocument/hover", at(client.open(folder / "build.xml", TEXT), TEXT, '"a')))
        deadline = time.monotonic() + PATIENCE
        while "stalled" not in client.log:
            assert time.monotonic() < deadline
            time.sleep(0.01)
        {"input": client.process.stdin.close, "exit": lambda: client.notify("exit", None)}.get(
            way, client.process.terminate
        )()
        assert survivors(processes) == []
