"""What a client needs to ask the user which project a fragment is run through."""

FRAGMENT = '<project name="common"><target name="deploy"/></project>'
IMPORTER = '<project default="deploy"><import file="../common.xml"/></project>'


def write_sites(folder, count):
    (folder / "common.xml").write_text(FRAGMENT)
    for number in range(count):
        (folder / f"site{number}").mkdir()
        (folder / f"site{number}" / "build.xml").write_text(IMPORTER)


def test_every_importer_is_listed_although_the_scan_has_only_begun(client, folder):
    write_sites(folder, 30)
    client.initialize([folder])
    importers = client.command("targetlens.importers", {"uri": (folder / "common.xml").as_uri()})
    assert len(set(importers)) == 30
    assert client.command("targetlens.importers", {"uri": importers[0]}) == []


def test_a_lens_in_a_fragment_names_the_fragment(client, folder):
    write_sites(folder, 1)
    client.initialize([folder])
    uri = client.open(folder / "common.xml")
    (importer,) = client.command("targetlens.importers", {"uri": uri})
    lenses = client.request("textDocument/codeLens", {"textDocument": {"uri": uri}})
    assert lenses[0]["command"]["arguments"] == [{"uri": importer, "targets": ["deploy"], "fragment": uri}]
