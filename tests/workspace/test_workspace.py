import pytest

from targetlens.features.diagnostics import diagnostics
from targetlens.features.diagnostics.checking import Check
from targetlens.host import LocalHost
from targetlens.spelling import nearest
from targetlens.workspace import discovery
from targetlens.workspace.configuration import Configuration
from targetlens.workspace.scan import Scan
from targetlens.workspace.workspace import Workspace
from tests.support.fixture import Fixture
from tests.support.memory_host import MemoryHost

MAIN = '<project><import file="lib.xml"/><target name="all" depends="lib"/></project>'
LIB = '<project><target name="lib"/></project>'


def codes(workspace, name):
    return [each.code for each in diagnostics(workspace, workspace.host.absolute(name))]


def test_a_buffer_wins_over_the_disk_until_it_is_closed():
    workspace = Workspace(MemoryHost({"build.xml": MAIN, "lib.xml": LIB}))
    assert codes(workspace, "build.xml") == []
    workspace.open("/project/lib.xml", "<project/>")
    assert codes(workspace, "build.xml") == ["missing-target"]
    workspace.close("/project/lib.xml")
    assert codes(workspace, "build.xml") == []


def test_files_that_are_made_changed_and_deleted_reach_their_importers():
    host = MemoryHost({"build.xml": MAIN})
    workspace = Workspace(host)
    assert codes(workspace, "build.xml") == ["missing-import"]
    for change, expected in [
        (lambda: host.write("lib.xml", LIB), []),
        (lambda: host.write("lib.xml", "<project/>"), ["missing-target"]),
        (lambda: host.remove("lib.xml"), ["missing-import"]),
    ]:
        change()
        assert workspace.refresh() == {"/project/lib.xml"}
        assert codes(workspace, "build.xml") == expected


def test_an_edit_to_a_properties_file_reaches_its_importer():
    fixture = Fixture("""
        -- build.xml
        <project><property file="a.properties"/><import file="${lib}.xml"/></project>
        -- a.properties
        lib=lib‸
        -- lib.xml
        <project/>
        """)
    assert codes(fixture.workspace, "build.xml") == []
    fixture.edit(fixture.path, fixture.offset, fixture.offset, "x")
    assert codes(fixture.workspace, "build.xml") == ["missing-import"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "build.xml",
            '<project><target name="a"/><target name="b" depends="a‸"><echo message="x‸"/></target></project>',
        ),
        ("a.build", '<project><target name="a"/><target name="b" depends="a‸"><echo message="x‸"/></target></project>'),
        (
            "a.proj",
            '<Project><Target Name="a"/><Target Name="b" DependsOnTargets="a‸"><Message Text="x‸"/></Target></Project>',
        ),
    ],
)
def test_typing_in_a_target_does_not_load_the_project_again(name, text):
    fixture = Fixture({name: text})
    fixture.edit(fixture.path, 0, 0, "")
    analysis = fixture.workspace.views(fixture.path)[0].analysis
    fixture.edit(fixture.path, fixture.offset, fixture.offset, "y")
    fixture.edit(fixture.path, text.index("‸"), text.index("‸"), "z")
    assert codes(fixture.workspace, name) == ["missing-target"]
    assert fixture.workspace.views(fixture.path)[0].analysis is analysis


def test_a_shared_file_is_parsed_once():
    host = MemoryHost({"build.xml": MAIN, "other.xml": MAIN, "lib.xml": LIB})
    workspace = Workspace(host)
    assert workspace.load("/project/build.xml").documents[1] is workspace.load("/project/other.xml").documents[1]


@pytest.mark.parametrize("system", ["windows", "macos"])
def test_a_buffer_wins_in_any_letter_case_where_the_disk_ignores_it(system):
    host = MemoryHost({"build.xml": MAIN, "LIB.xml": "<project/>"}, system)
    workspace = Workspace(host)
    assert codes(workspace, "build.xml") == ["missing-target"]
    workspace.open(host.absolute("LIB.xml"), LIB)
    assert codes(workspace, "build.xml") == []


def test_a_buffer_wins_through_a_link(tmp_path):
    (tmp_path / "build.xml").write_text(MAIN)
    (tmp_path / "real.xml").write_text("<project/>")
    (tmp_path / "lib.xml").symlink_to(tmp_path / "real.xml")
    workspace = Workspace(LocalHost())
    assert codes(workspace, str(tmp_path / "build.xml")) == ["missing-target"]
    workspace.open(str(tmp_path / "real.xml"), "<project></project>")
    assert codes(workspace, str(tmp_path / "build.xml")) == ["missing-target"]
    workspace.edit(str(tmp_path / "real.xml"), 9, 9, '<target name="lib"/>')
    assert codes(workspace, str(tmp_path / "build.xml")) == []


def test_discovery_does_not_follow_a_loop_of_links(tmp_path):
    (tmp_path / "build.xml").write_text(LIB)
    (tmp_path / "again").symlink_to(tmp_path)
    (tmp_path / "self.xml").symlink_to(tmp_path / "self.xml")
    assert Check(Workspace(LocalHost()), [str(tmp_path)]).files == [str(tmp_path / "build.xml")]


@pytest.mark.parametrize("system", ["linux", "windows"])
def test_discovery_honours_gitignore_and_excludes(system):
    kept = ["build.xml", "sub/keep.proj"]
    passed_over = ["out/build.xml", "sub/a.proj", "old/build.xml", "node_modules/x/build.xml", "notes.txt"]
    settings = {
        ".gitignore": "/out/\r\n*.proj\n!\n",
        "sub/.gitignore": "!keep.proj",
        "targetlens.toml": 'exclude = ["old"]',
    }
    host = MemoryHost({**dict.fromkeys([*kept, *passed_over], LIB), **settings}, system)
    found = discovery.candidates(host, host.working_folder, Workspace(host).is_excluded)
    assert list(found) == [host.absolute(each) for each in kept]


def test_the_scan_follows_files_as_they_come_and_go():
    host = MemoryHost({"build.xml": MAIN})
    scan = Scan(Workspace(host))

    def importers_after(findings):
        list(findings)
        return [each.path for each in scan.workspace.index.importers("/project/lib.xml")]

    assert importers_after(scan.folder("/project")) == []
    host.write("lib.xml", LIB)
    assert importers_after(scan.changed(["/project/lib.xml"])) == ["/project/build.xml"]
    host.remove("build.xml")
    host.write("moved/build.xml", MAIN.replace("lib.xml", "../lib.xml"))
    assert importers_after(scan.changed(["/project/build.xml", "/project/moved"])) == ["/project/moved/build.xml"]
    host.remove("moved/build.xml")
    assert importers_after(scan.changed(["/project/moved"])) == []
    assert list(scan.workspace.index.surveys) == ["/project/lib.xml"]


@pytest.mark.parametrize("path", ["/project", "/project/parts", "/project/parts/part.xml"])
def test_check_finds_the_importer_of_a_fragment(path):
    host = MemoryHost(
        {
            ".git/HEAD": "",
            "app/build.xml": '<project><import file="../parts/part.xml"/><target name="init"/></project>',
            "parts/part.xml": '<project><target name="part" depends="init, gone"/></project>',
        },
        working_folder="/project",
    )
    found = Check(Workspace(host), [path]).diagnostics
    assert [(each.span.text, each.severity.name) for each in found] == [("gone", "ERROR")]


def test_check_of_an_entry_reports_what_is_wrong_in_its_imports():
    host = MemoryHost({"build.xml": MAIN, "lib.xml": '<project><target name="lib" depends="gone"/></project>'})
    assert [each.span.path for each in Check(Workspace(host), ["/project/build.xml"]).diagnostics] == [
        "/project/lib.xml"
    ]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("exclued = []", "unknown key 'exclued'. Did you mean 'exclude'?"),
        ('[ant]\npath = "x"', "cannot name a program"),
        ('exclude = "x"', "'exclude' must be a list"),
        ("properties = 1", "'properties' must be a table"),
        ("[properties]\nv = 1.10", "'properties.v' must be a string"),
        ('[severity]\ncycel = "off"', "'severity.cycel': there is no such code. Did you mean 'cycle'?"),
        ('[severity]\ncycle = "loud"', "'severity.cycle' must be one of"),
        ("exclude = [", "cannot be read"),
        (b"# \xe9", "not UTF-8"),
    ],
)
def test_a_wrong_configuration_gets_a_message_that_names_the_cause(text, problem):
    (found,) = Configuration(MemoryHost({"targetlens.toml": text}), "/project/targetlens.toml").problems
    assert problem in found


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_configuration_reads_as_people_save_it(encoding):
    host = MemoryHost({"targetlens.toml": '[properties]\r\na.b = "é"\r\nc = true\r\n'.encode(encoding)})
    assert Configuration(host, "/project/targetlens.toml").properties == {"a.b": "é", "c": "true"}


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("Biuld", "Build"),
        ("build", "Build"),
        ("uild", "Build"),
        ("CoerCompiel", "CoreCompile"),
        ("jra", "jar"),
        ("war2", None),
        ("j", None),
    ],
)
def test_near_misses(typed, meant):
    assert nearest(typed, ["Rebuild", "Build", "CoreCompile", "jar"]) == meant
