import pytest

from targetlens_server.lsp import uris
from tests.support.client import RICH, at, position, range_of
from tests.support.memory_host import MemoryHost

pytestmark = pytest.mark.system

MAIN = '<project><import file="lib.xml"/><target name="all" depends="lib"/></project>'
LIB = '<project><target name="lib"/></project>'


def codes(found):
    return [each["code"] for each in found]


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8", "utf-32"])
def test_positions_are_right_in_each_encoding(client, folder, encoding):
    capabilities = client.initialize(capabilities={**RICH, "general": {"positionEncodings": [encoding]}})
    assert capabilities["positionEncoding"] == encoding
    text = "<project>\r\n<!-- \u2028\x85 -->\r"
    text += '<target description="😀\u2028é" name="ä😀" depends="😀x, gone"/><target name="😀x"/>\n</project>'
    uri = client.open(folder / "build.xml", text)
    assert [each["range"] for each in client.diagnostics(uri)] == [range_of(text, "gone", encoding)]
    (found,) = client.request("textDocument/definition", at(uri, text, "😀", encoding, after="depends"))
    assert found == {"uri": uri, "range": range_of(text, "😀x", encoding, after="gone")}

    client.send(client.edit(uri, "😀😀", *range_of(text, "one", encoding).values()))
    text = text.replace("gone", "g😀😀")
    assert [each["range"] for each in client.diagnostics(uri)] == [range_of(text, "g😀😀", encoding)]


def test_every_version_that_is_caught_up_to_gets_a_push_and_closing_clears(client, folder):
    client.initialize()
    uri = client.open(folder / "build.xml", LIB)
    assert client.diagnostics(uri) == []
    client.send(client.edit(uri, " ", position(LIB, 9)))
    assert client.diagnostics(uri) == []
    client.send(client.edit(uri, LIB.replace("/>", ' depends="x"/>')))
    assert codes(client.diagnostics(uri)) == ["missing-target"]
    client.notify("textDocument/didClose", {"textDocument": {"uri": uri}})
    assert client.notification("textDocument/publishDiagnostics") == {"uri": uri, "diagnostics": []}


def test_a_burst_of_edits_is_analysed_once(client, folder):
    client.initialize()
    uri = client.open(folder / "build.xml", LIB)
    client.diagnostics(uri)
    client.send(*(client.edit(uri, " ", position(LIB, 9)) for _ in range(10)))
    assert client.notification("textDocument/publishDiagnostics")["version"] == 11


def test_an_imported_file_updates_its_importer_from_the_editor_and_from_the_disk(client, folder):
    (folder / "lib.xml").write_text(LIB)
    client.initialize()
    main = client.open(folder / "build.xml", MAIN)
    assert client.diagnostics(main) == []
    lib = client.open(folder / "lib.xml")
    client.send(client.edit(lib, "x", range_of(LIB, "lib")["end"]))
    assert codes(client.diagnostics(main)) == ["missing-target"]
    client.notify("textDocument/didClose", {"textDocument": {"uri": lib}})
    assert client.diagnostics(main) == []
    # No watcher tells of this.
    (folder / "lib.xml").unlink()
    assert codes(client.diagnostics(main)) == ["missing-import"]


def test_a_file_that_is_open_under_two_uris_follows_whichever_is_edited(client, folder):
    client.initialize()
    first = client.open(folder / "build.xml", LIB)
    second = client.open(None, LIB, first.replace("build.xml", "%62uild.xml"))
    broken = LIB.replace("/>", ' depends="gone"/>')
    client.send(client.edit(first, broken))
    assert codes(client.diagnostics(first, bool)) == ["missing-target"]
    assert client.request("textDocument/definition", at(second, LIB, '"lib'))[0]["uri"] == second
    client.notify("textDocument/didClose", {"textDocument": {"uri": first}})
    client.send(client.edit(second, ' depends="lib"', range_of(LIB, '"lib"')["end"]))
    assert codes(client.diagnostics(second, bool)) == ["cycle"]


def test_a_fragment_follows_importers_that_are_made_and_deleted(client, folder):
    (folder / "lib.xml").write_text('<project><target name="lib" depends="init"/></project>')
    client.initialize([folder])
    client.wait_for_scan()
    lib = client.open(folder / "lib.xml")
    assert [each["severity"] for each in client.diagnostics(lib)] == [4]

    main = folder / "app" / "build.xml"
    main.parent.mkdir()
    main.write_text('<project><import file="../lib.xml"/><target name="init"/></project>')
    client.notify("workspace/didChangeWatchedFiles", {"changes": [{"uri": main.as_uri(), "type": 1}]})
    assert client.diagnostics(lib) == []
    lens = client.request("textDocument/codeLens", {"textDocument": {"uri": lib}})[0]
    assert lens["command"]["arguments"] == [{"uri": main.as_uri(), "targets": ["lib"], "fragment": lib}]

    main.unlink()
    client.notify("workspace/didChangeWatchedFiles", {"changes": [{"uri": main.as_uri(), "type": 3}]})
    assert [each["severity"] for each in client.diagnostics(lib)] == [4]


def test_a_loose_fragment_finds_the_importer_beside_it(client, folder):
    (folder / "build.xml").write_text('<project><import file="lib.xml"/><target name="init"/></project>')
    (folder / "lib.xml").write_text('<project><target name="lib" depends="init, gone"/></project>')
    client.initialize()
    found = client.diagnostics(client.open(folder / "lib.xml"), lambda found: len(found) == 1)
    assert found[0]["severity"] == 1


def test_folders_come_and_go_and_the_exclude_setting_applies(client, folder):
    for name in ("one/build.xml", "one/old/build.xml", "two/a.proj"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(LIB if name.endswith("xml") else '<Project><Target Name="Liberate"/></Project>')
    client.initialize([folder / "one"], options={"targetlens": {"exclude": ["old/"]}})

    def symbols():
        client.wait_for_scan()
        return [each["name"] for each in client.request("workspace/symbol", {"query": "lib"})]

    assert symbols() == ["lib"]
    added, removed = ([{"uri": (folder / name).as_uri(), "name": name}] for name in ("two", "one"))
    client.notify("workspace/didChangeWorkspaceFolders", {"event": {"added": added, "removed": removed}})
    assert symbols() == ["Liberate"]
    assert client.command("targetlens.files") == [
        {"uri": (folder / "two/a.proj").as_uri(), "dialect": "msbuild", "entry": True}
    ]


def test_settings_beat_the_configuration_file_and_wrong_ones_are_named(client, folder):
    (folder / "targetlens.toml").write_text('exclued = []\n[properties]\nlib = "gone"\n')
    (folder / "lib.xml").write_text(LIB)
    client.initialize([folder])
    uri = client.open(folder / "build.xml", MAIN.replace("lib.xml", "${lib}.xml"))
    assert codes(client.diagnostics(uri)) == ["missing-import"]
    assert "'exclued'" in client.notification("window/showMessage")["message"]
    client.settings = {"properties": {"lib": "lib"}, "ant": {"arguments": "-v"}}
    client.notify("workspace/didChangeConfiguration", {"settings": None})
    assert client.diagnostics(uri) == []
    assert "targetlens.ant.arguments must be a list" in client.notification("window/showMessage")["message"]


@pytest.mark.parametrize(
    ("system", "uri", "path", "back"),
    [
        ("linux", "file:///a%20b/%C3%A9%23%25.xml", "/a b/é#%.xml", None),
        ("linux", "file://localhost/a/../é#1.xml", "/é#1.xml", "file:///%C3%A9%231.xml"),
        ("windows", "file:///c%3A/My%20Dir/a.proj", "C:\\My Dir\\a.proj", "file:///C:/My%20Dir/a.proj"),
        ("windows", "file:///C:/a.proj", "C:\\a.proj", None),
        ("windows", "file://server/share/a.proj", "\\\\server\\share\\a.proj", None),
    ],
)
def test_uris_and_paths(system, uri, path, back):
    host = MemoryHost(system=system)
    assert uris.to_path(host, uri) == path
    assert uris.from_path(host, path) == (back or uri)


def test_problems_that_are_not_sent_are_counted(client, folder):
    client.initialize()
    names = ",".join(f"x{each}" for each in range(1003))
    found = client.diagnostics(
        client.open(folder / "build.xml", f'<project><target name="a" depends="{names}"/></project>')
    )
    assert codes(found) == ["missing-target"] * 1000 + ["limit"]
    assert found[-1]["message"].startswith("3 more problems")
