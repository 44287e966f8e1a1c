"""What completion and lenses need of the protocol."""

from targetlens import limits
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


def items(client, uri, after, trigger=None, text=TEXT):
    context = {"triggerKind": 2, "triggerCharacter": trigger} if trigger else {"triggerKind": 1}
    place = {"textDocument": {"uri": uri}, "position": position(text, text.rindex(after) + len(after))}
    found = client.request("textDocument/completion", {**place, "context": context})
    return {each["label"]: each for each in found["items"]}


def test_lists_open_by_themselves_only_where_they_help(client, folder):
    uri = start(client, folder / "build.xml", TEXT, {"suggestCommand": "suggest"})
    assert list(items(client, uri, '"b, ', " ")) == ["ready"]
    assert items(client, uri, '"one, ', " ") == items(client, uri, '"ready">', ">") == {}
    attributes = items(client, uri, '"b, " ', " ")
    assert attributes["extensionOf"]["command"]["command"] == "suggest"
    assert "command" not in attributes["description"]
    assert items(client, uri, "<tar")["tar"]["filterText"] == "tar "


def test_a_start_tag_opens_the_values_with_their_meanings_in_view(client, folder):
    text = "<Project><PropertyGroup>\n<OutputType>\n</PropertyGroup><PropertyGroup><BuildDependsOn></BuildDependsOn>"
    text += '</PropertyGroup><Target Name="Build" DependsOnTargets="$(BuildDependsOn)"/><Target Name="A"/></Project>'
    client.initialize([folder], {"textDocument": {"completion": {"completionItem": {"labelDetailsSupport": True}}}})
    uri = client.open(folder / "a.proj", text)
    values = items(client, uri, "<OutputType>", ">", text)
    assert values["Exe"]["labelDetails"] == {"description": "A console application."}
    assert "A" in items(client, uri, "<BuildDependsOn>", None, text)
    assert items(client, uri, "<BuildDependsOn>", ">", text) == {}


def test_a_client_that_names_no_command_is_sent_none(client, folder):
    assert "command" not in items(client, start(client, folder / "build.xml", TEXT), '"b, " ')["extensionOf"]


def test_a_working_hook_says_when_it_runs(client, folder):
    lenses = client.request("textDocument/codeLens", {"textDocument": {"uri": start(client, folder / "a.proj", HOOKS)}})
    titles = [each["command"]["title"] for each in lenses if each["command"]["command"].endswith("showUses")]
    assert titles == ["2 uses", "runs before B; after Build", "runs after Build", "1 use", "0 uses"]


def test_projects_that_only_refer_to_a_library_leave_its_counts_exact(client, folder):
    for number in range(limits.IMPORTERS_WHILE_TYPING + 2):
        targets = "Stamp" if number == limits.IMPORTERS_WHILE_TYPING + 1 else "Other"
        call = f'<Project><Target Name="A"><MSBuild Projects="lib.proj" Targets="{targets}"/></Target></Project>'
        (folder / f"app{number}.proj").write_text(call)
    uri = start(client, folder / "lib.proj", '<Project><Target Name="Stamp"/></Project>')
    client.wait_for_scan()
    lenses = client.request("textDocument/codeLens", {"textDocument": {"uri": uri}})
    assert lenses[-1]["command"]["title"] == "1 use"
