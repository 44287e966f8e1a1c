"""Each request once through the real server. What the features answer is tested without it."""

import pytest

from tests.support.client import Client, ErrorReply, at, range_of

TEXT = """<project default="all">
  <import file="lib.xml"/>
  <property name="out" value="dist"/>
  <extension-point name="ready"/>
  <target name="all" depends="compile, ready" description="All of it"><echo message="${out}"/></target>
  <target name="typo" depends="compiel"/>
  <target name="-dead"/>
</project>
"""
LIB = '<project>\n<target name="compile" description="Compiles"/><target name="sign" extensionOf="ready"/></project>'


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    made = tmp_path_factory.mktemp("requests").resolve()
    (made / "build.xml").write_bytes(TEXT.encode())
    (made / "lib.xml").write_bytes(LIB.encode())
    return made


@pytest.fixture(scope="module")
def editor(home):
    started = Client()
    started.commands = started.initialize([home])["executeCommandProvider"]["commands"]
    started.open(home / "build.xml")
    yield started
    started.close()


@pytest.fixture
def uri(home):
    return (home / "build.xml").as_uri()


def whole(uri):
    return {"textDocument": {"uri": uri}, "range": range_of(TEXT, TEXT)}


def test_diagnostics_have_codes_and_grey_out_what_is_unreachable(editor, uri):
    found = [(each["code"], each["severity"], each.get("tags"), each["source"]) for each in editor.diagnostics(uri)]
    assert found == [("missing-target", 1, None, "targetlens"), ("unreachable-target", 4, [1], "targetlens")]


def test_completion_replaces_the_name(editor, uri):
    items = editor.request("textDocument/completion", at(uri, TEXT, "compie"))["items"]
    item = next(each for each in items if each["label"] == "compile")
    assert item["textEdit"] == {"range": range_of(TEXT, "compiel"), "newText": "compile"}
    assert item["documentation"] == "Compiles"
    assert sorted(items, key=lambda each: each["sortText"]) == items


def test_hover_references_highlights_and_implementation(editor, uri, home):
    place, lib = at(uri, TEXT, "ready"), (home / "lib.xml").as_uri()
    assert "Extended by: `sign`" in editor.request("textDocument/hover", place)["contents"]["value"]
    found = editor.request("textDocument/references", {**place, "context": {"includeDeclaration": False}})
    assert [each["uri"] for each in found] == [uri, lib]
    assert [each["kind"] for each in editor.request("textDocument/documentHighlight", place)] == [3, 2]
    assert editor.request("textDocument/implementation", place) == [{"uri": lib, "range": range_of(LIB, "sign")}]


def test_symbols_and_links(editor, uri, home):
    document = {"textDocument": {"uri": uri}}
    found = editor.request("textDocument/documentSymbol", document)
    assert [each["name"] for each in found] == ["out", "ready", "all", "typo", "-dead"]
    assert [each["name"] for each in editor.request("workspace/symbol", {"query": "sgn"})] == ["sign"]
    assert editor.request("textDocument/documentLink", document) == [
        {"range": range_of(TEXT, "lib.xml"), "target": (home / "lib.xml").as_uri()}
    ]


def test_call_hierarchy_reaches_files_that_are_not_open(editor, uri):
    (item,) = editor.request("textDocument/prepareCallHierarchy", at(uri, TEXT, "compile"))
    (incoming,) = editor.request("callHierarchy/incomingCalls", {"item": item})
    assert (incoming["from"]["name"], incoming["fromRanges"]) == ("all", [range_of(TEXT, "compile")])
    outgoing = editor.request("callHierarchy/outgoingCalls", {"item": incoming["from"]})
    assert [each["to"]["name"] for each in outgoing] == ["compile", "ready"]


def test_every_lens_carries_a_command_of_the_server(editor, uri):
    lenses = [each["command"] for each in editor.request("textDocument/codeLens", {"textDocument": {"uri": uri}})]
    assert [each["title"] for each in lenses[3:6]] == ["▶ Run all (default)", "Plan", "1 use"]
    assert {each["command"] for each in lenses} <= set(editor.commands)
    for lens, shown in zip(lenses[4:6], ["Then it fails", "build.xml:1"], strict=True):
        editor.command(lens["command"], *lens["arguments"])
        assert shown in editor.notification("window/showMessage")["message"]


def test_hints_and_tokens(editor, uri):
    assert "= dist" in [each["label"] for each in editor.request("textDocument/inlayHint", whole(uri))]
    data = editor.request("textDocument/semanticTokens/full", {"textDocument": {"uri": uri}})["data"]
    assert data[:10] == [0, 18, 3, 0, 0, 2, 18, 3, 1, 1]


def test_rename_and_its_refusal(editor, uri, home):
    place = at(uri, TEXT, "compile")
    assert editor.request("textDocument/prepareRename", place) == {
        "range": range_of(TEXT, "compile"),
        "placeholder": "compile",
    }
    assert editor.request("textDocument/rename", {**place, "newName": "javac"})["changes"] == {
        uri: [{"range": range_of(TEXT, "compile"), "newText": "javac"}],
        (home / "lib.xml").as_uri(): [{"range": range_of(LIB, "compile"), "newText": "javac"}],
    }
    with pytest.raises(ErrorReply, match="already a target named 'all'"):
        editor.request("textDocument/rename", {**place, "newName": "all"})


def test_quick_fixes(editor, uri):
    asked = {"textDocument": {"uri": uri}, "range": range_of(TEXT, "compiel"), "context": {"diagnostics": []}}
    found = editor.request("textDocument/codeAction", asked)
    assert [(each["title"], each.get("isPreferred")) for each in found] == [
        ("Change to 'compile'", True),
        ("Create the target 'compiel'", None),
        ("Suppress missing-target here", None),
    ]


def test_commands_answer_with_the_json_of_the_command_line(editor, uri, home):
    through_fragment = editor.command("targetlens.targets", {"uri": (home / "lib.xml").as_uri()})
    assert (through_fragment["dialect"], through_fragment["default"]) == ("ant", ["all"])
    assert (
        editor.command("targetlens.plan", {"uri": uri, "properties": {"a": "b"}})["error"]["code"] == "missing-target"
    )
    graph = editor.command("targetlens.graph", {"uri": uri, "targets": ["ready"]})
    assert [(each["from"], each["to"], each["kind"]) for each in graph["edges"]] == [("ready", "sign", "extends")]
    projects = editor.command("targetlens.graph", {"uri": uri, "projects": True})
    assert [each["kind"] for each in projects["nodes"]] == ["project"]


def test_signature_help(editor, home):
    text = """<project><echo message="${string::substring('abc', 1, 2)}"/></project>"""
    found = editor.request("textDocument/signatureHelp", at(editor.open(home / "a.build", text), text, "', 1"))
    assert (found["activeParameter"], len(found["signatures"][0]["parameters"])) == (1, 3)


def test_a_client_with_no_capabilities_gets_plain_answers_and_run_as_an_action(client, home, uri):
    client.initialize([home], capabilities={})
    client.open(home / "build.xml")
    assert client.request("textDocument/hover", at(uri, TEXT, "ready"))["contents"]["kind"] == "plaintext"
    assert "location" in client.request("textDocument/documentSymbol", {"textDocument": {"uri": uri}})[0]
    items = client.request("textDocument/completion", at(uri, TEXT, "<prop"))["items"]
    assert items
    assert not any("$" in each["textEdit"]["newText"] for each in items)
    asked = {"textDocument": {"uri": uri}, "range": range_of(TEXT, "All of it"), "context": {"diagnostics": []}}
    assert client.request("textDocument/codeAction", asked) == [
        {"title": "Run all", "command": "targetlens.runTarget", "arguments": [{"uri": uri, "targets": ["all"]}]}
    ]
    assert [each["method"] for each in client.received if "id" in each] == []
