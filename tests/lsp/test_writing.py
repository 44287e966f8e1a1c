"""What completion and lenses need of the protocol."""

from tests.support.client import RICH, position

TEXT = """<project>
<target name="a" depends="b, " />
<target name="b" extensionOf="ready"><echo message="one, "/></target>
<extension-point name="ready"/>
<tar
</project>"""
HOOKS = """<Project><Target Name="Build"/><Target Name="A" AfterTargets="Build" BeforeTargets="B"/>
<Target Name="B" AfterTargets="Build"/><Target Name="Dangling" AfterTargets="Biuld"/></Project>"""


def start(client, path, text, options=None):
    path.write_bytes(text.encode())
    client.initialize([path.parent], RICH, options)
    return client.open(path)


def items(client, uri, after, trigger=None):
    context = {"triggerKind": 2, "triggerCharacter": trigger} if trigger else {"triggerKind": 1}
    place = {"textDocument": {"uri": uri}, "position": position(TEXT, TEXT.rindex(after) + len(after))}
    found = client.request("textDocument/completion", {**place, "context": context})
    return {each["label"]: each for each in found["items"]}


def test_lists_open_by_themselves_only_where_they_help(client, folder):
    uri = start(client, folder / "build.xml", TEXT, {"suggestCommand": "suggest"})
    assert list(items(client, uri, '"b, ', " ")) == ["ready"]
    assert items(client, uri, '"one, ', " ") == items(client, uri, '"b, " ', " ") == {}
    attributes = items(client, uri, '"b, " ')
    assert attributes["extensionOf"]["command"]["command"] == "suggest"
    assert "command" not in attributes["description"]
    assert items(client, uri, "<tar")["tar"]["filterText"] == "tar "


def test_a_client_that_names_no_command_is_sent_none(client, folder):
    assert "command" not in items(client, start(client, folder / "build.xml", TEXT), '"b, " ')["extensionOf"]


def test_a_working_hook_says_when_it_runs(client, folder):
    lenses = client.request("textDocument/codeLens", {"textDocument": {"uri": start(client, folder / "a.proj", HOOKS)}})
    titles = [each["command"]["title"] for each in lenses if each["command"]["command"].endswith("showUses")]
    assert titles == ["2 uses", "runs before B; after Build", "runs after Build", "1 use", "0 uses"]
