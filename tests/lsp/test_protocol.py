"""Whatever comes in, the server answers and lives on."""

import sys
import time

import pytest

from targetlens_server.framing import Framer
from tests.support.client import PATIENCE, Client, ErrorReply, at, frame, position

pytestmark = pytest.mark.system

TEXT = '<project><target name="a"/></project>'


def error_code(client, question):
    with pytest.raises(ErrorReply) as caught:
        client.answer(question)
    return caught.value.code


def test_malformed_messages_and_unknown_documents_get_error_replies(client, folder):
    client.send(early := client.question("textDocument/hover", {}))
    assert error_code(client, early) == -32002
    client.initialize()
    for junk, code in [(b"{not json", -32700), (b"\xff\xfe\x00", -32700), (b"[1]", -32600), (b'{"id": {}}', -32600)]:
        client.send(junk)
        assert error_code(client, {"id": None}) == code
    for method, parameters, code in [
        ("no/such", {}, -32601),
        ("textDocument/hover", {"position": "here"}, -32602),
        ("textDocument/hover", at((folder / "gone.xml").as_uri(), "a", "a"), -32602),
        ("textDocument/codeLens", {"textDocument": {"uri": "git:/a.xml"}}, -32602),
        ("workspace/executeCommand", {"command": "targetlens.plan"}, -32602),
        ("workspace/executeCommand", {"command": "targetlens.plan", "arguments": [3]}, -32602),
        ("workspace/executeCommand", {"command": "nope", "arguments": []}, -32602),
    ]:
        client.send(question := client.question(method, parameters))
        assert error_code(client, question) == code, (method, parameters)
    client.notify(
        "textDocument/didChange", {"textDocument": {"uri": "file:///gone", "version": 1}, "contentChanges": []}
    )
    client.notify("textDocument/didOpen", {"textDocument": None})

    uri = client.open(folder / "build.xml", TEXT)
    client.send(client.edit(uri, "\n", {"line": 99, "character": 99}))
    assert client.diagnostics(uri) == []
    assert client.request("shutdown") is None
    client.send(late := client.question("textDocument/hover", at(uri, TEXT, "a")))
    assert error_code(client, late) == -32600
    client.notify("exit", None)
    assert client.process.wait(PATIENCE) == 0


def test_a_cancellation_that_comes_too_late_is_not_logged(client):
    client.initialize()
    client.notify("$/cancelRequest", {"id": 999})
    client.request("targetlens/ping")
    assert "999" not in client.log


def test_requests_that_are_cancelled_or_overtaken_are_not_worked_on(client, folder):
    client.initialize()
    uri = client.open(folder / "build.xml", TEXT)
    client.diagnostics(uri)
    cancelled = client.question("textDocument/hover", at(uri, TEXT, '"a'))
    overtaken = client.question("textDocument/codeLens", {"textDocument": {"uri": uri}})
    cancel = {"method": "$/cancelRequest", "params": {"id": cancelled["id"]}}
    client.send(cancelled, overtaken, cancel, client.edit(uri, " ", position(TEXT, 9)))
    assert (error_code(client, cancelled), error_code(client, overtaken)) == (-32800, -32801)


def test_an_open_document_that_is_no_file_gets_empty_answers(client):
    client.initialize()
    uri = client.open(None, TEXT, "git:/repository/build.xml?ref=HEAD")
    assert client.request("textDocument/codeLens", {"textDocument": {"uri": uri}}) is None


def test_a_refusal_is_a_reply_and_no_traceback(client, folder):
    client.initialize()
    uri = client.open(folder / "build.xml", TEXT)
    refused = [
        client.question("initialize", {"processId": None, "capabilities": {}}),
        client.question("textDocument/didClose", {"textDocument": {"uri": uri}}),
        client.question("textDocument/rename", {**at(uri, TEXT, '"a'), "newName": "a,b"}),
    ]
    client.send(*refused)
    assert [error_code(client, each) for each in refused] == [-32600, -32601, -32803]
    assert client.log == ""


@pytest.mark.parametrize(("interruption", "code"), [("cancel", -32800), ("edit", -32801)])
def test_a_long_search_gives_way(folder, interruption, code):
    endless = """
import sys, time
from targetlens.features.navigation import occurrences
from targetlens_server.lsp import serve
def references(workspace, *_):
    print("searching", file=sys.stderr, flush=True)
    while True:
        time.sleep(0.01)
        workspace.checkpoint()
occurrences.references = references
serve()
"""
    client = Client([sys.executable, "-c", endless])
    try:
        client.initialize()
        uri = client.open(folder / "build.xml", TEXT)
        asked = client.question(
            "textDocument/references", {**at(uri, TEXT, '"a'), "context": {"includeDeclaration": True}}
        )
        client.send(asked)
        while "searching" not in client.log and client.process.poll() is None:
            time.sleep(0.01)
        cancel = {"method": "$/cancelRequest", "params": {"id": asked["id"]}}
        client.send(cancel if interruption == "cancel" else client.edit(uri, " ", position(TEXT, 9)))
        assert error_code(client, asked) == code
    finally:
        client.close()


def test_hints_wait_for_a_pause_in_typing_and_hold_nothing_up(client, folder):
    client.initialize()
    uri = client.open(folder / "build.xml", TEXT)
    whole = {"textDocument": {"uri": uri}, "range": {"start": position(TEXT, 0), "end": position(TEXT, len(TEXT))}}
    hints = client.question("textDocument/inlayHint", whole)
    jump = client.question("textDocument/definition", at(uri, TEXT, '"a'))
    client.send(client.edit(uri, " ", position(TEXT, len(TEXT))), hints, jump)
    answered = [client.wait(lambda message: "method" not in message) for _ in range(2)]
    assert [(each["id"], "result" in each) for each in answered] == [(jump["id"], True), (hints["id"], True)]


# The first simulation never ends by itself.
STUCK_ONCE = """
import sys, time
from targetlens.dialects.ant import DIALECT
from targetlens.dialects.ant.project import AntProject
from targetlens_server.lsp import serve
simulate, rules = AntProject.simulate, DIALECT.rules()._replace(checks=[])
def stuck(project, request, trace):
    AntProject.simulate = simulate
    print("simulating", file=sys.stderr, flush=True)
    while True:
        time.sleep(0.01)
        trace.checkpoint()
AntProject.simulate, DIALECT.rules = stuck, lambda: rules
serve()
"""


@pytest.mark.parametrize("method", ["hover", "inlayHint"])
@pytest.mark.parametrize(("interruption", "code"), [("cancel", -32800), ("edit", -32801), ("completion", None)])
def test_a_request_that_simulates_a_build_gives_way_to_typing(folder, method, interruption, code):
    text = '<project default="a"><property name="p" value="one"/><target name="a"><echo>${p}</echo></target></project>'
    client = Client([sys.executable, "-c", STUCK_ONCE])
    try:
        client.initialize()
        uri = client.open(folder / "build.xml", text)
        whole = {"start": position(text, 0), "end": position(text, len(text))}
        client.send(slow := client.question(f"textDocument/{method}", {**at(uri, text, "${"), "range": whole}))
        while "simulating" not in client.log and client.process.poll() is None:
            time.sleep(0.01)
        if code:
            cancel = {"method": "$/cancelRequest", "params": {"id": slow["id"]}}
            client.send(cancel if interruption == "cancel" else client.edit(uri, " ", position(text, 8)))
            assert error_code(client, slow) == code
        else:
            assert client.request("textDocument/completion", at(uri, text, "${"))["items"]
            assert "one" in str(client.answer(slow))
        assert "Traceback" not in client.log
    finally:
        client.close()


def test_a_handler_that_raises_gives_an_error_reply_and_a_log_line(folder):
    broken = (
        "from targetlens.features.navigation import hover; from targetlens_server.lsp import serve;"
        "hover.hover = lambda *_: print('stray output') or 1 / 0; serve()"
    )
    client = Client([sys.executable, "-c", broken])
    try:
        client.initialize()
        uri = client.open(folder / "build.xml", TEXT)
        with pytest.raises(ErrorReply, match="ZeroDivisionError"):
            client.request("textDocument/hover", at(uri, TEXT, '"a'))
        assert len(client.request("textDocument/definition", at(uri, TEXT, '"a'))) == 1
        assert "ZeroDivisionError" in client.log
    finally:
        client.close()


def test_messages_are_found_however_the_bytes_are_cut():
    stream = frame({"id": "é"}) + b"Content-Type: x\r\ncontent-length:2\r\n\r\n{}"
    framer = Framer()
    assert [each for byte in stream for each in framer.feed(bytes([byte]))] == [{"jsonrpc": "2.0", "id": "é"}, {}]
