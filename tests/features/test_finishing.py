"""Completion that leaves little to type."""

import pytest

from targetlens.features.completion import complete, is_welcome_after
from targetlens.features.diagnostics.fixes import fixes
from targetlens.features.navigation.hover import hover
from targetlens.host import LocalHost
from targetlens.workspace.workspace import Workspace
from tests.support.fixture import Fixture, completions

ANT = '<project>\n<target name="a">\n%s\n</target>\n<target name="b"/></project>'
MSBUILD = '<Project>\n<Target Name="A">\n%s\n</Target>\n</Project>'


def word(name, text, wanted):
    return next(each for each in complete(*Fixture({name: text}).at).words if each.name == wanted)


def accepted(name, text):
    """The fixture after the first word is taken."""
    fixture = Fixture({name: text})
    fixture.workspace.open(fixture.path, fixture.text())
    found = complete(*fixture.at)
    fixture.edit(fixture.path, found.span.start, found.span.end, found.texts[0])
    return fixture


@pytest.mark.parametrize(
    ("name", "text", "typed", "first"),
    [
        ("build.xml", "<project>\n<tar‸\n</project>", "tar", "target"),
        ("build.xml", ANT % "<co‸", "co", "copy"),
        ("build.xml", ANT % '<fileset dir="."><ex‸</fileset>', "ex", "exclude"),
        ("a.build", ANT % "<c‸", "c", "call"),
        ("a.proj", MSBUILD % "<Co‸", "Co", "Copy"),
        ("a.proj", "<Project><ItemGroup>\n<Pack‸\n</ItemGroup></Project>", "Pack", "PackageReference"),
        ("a.proj", "<Project><PropertyGroup>\n<Null‸\n</PropertyGroup></Project>", "Null", "Nullable"),
        ("a.proj", '<Project><ItemGroup><None Include="a" Cop‸=""/></ItemGroup></Project>', "Cop", "CopyToOutput"),
    ],
)
def test_what_people_use_comes_first_and_the_half_typed_name_not_at_all(name, text, typed, first):
    assert next(each for each in completions({name: text}) if each.startswith(typed)).startswith(first)


def test_a_whole_name_that_is_written_elsewhere_is_offered():
    assert "Docs" in completions({"a.proj": '<Project><ItemGroup><Docs Include="a"/>\n<Docs‸\n</ItemGroup></Project>'})


@pytest.mark.parametrize(
    ("name", "text", "wanted", "snippet"),
    [
        ("a.proj", MSBUILD % "<Copy‸", "Copy", 'Copy SourceFiles="$1" DestinationFolder="$2" />'),
        ("build.xml", ANT % "<mk‸", "mkdir", 'mkdir dir="$1"$0/>'),
        ("build.xml", ANT % "<copy><f‸</copy>", "fileset", 'fileset dir="$1"$0/>'),
        (
            "build.xml",
            '<project><macrodef name="m"><attribute name="x"/><attribute name="y" default=""/><sequential/></macrodef>'
            "\n<m‸\n</project>",
            "m",
            'm x="$1"$0/>',
        ),
    ],
)
def test_an_element_brings_what_it_requires(name, text, wanted, snippet):
    assert word(name, text, wanted).snippet == snippet


@pytest.mark.parametrize(
    ("name", "text", "listed", "free"),
    [
        ("build.xml", '<project><target name="a" ‸/></project>', "depends", "description"),
        ("a.build", '<project><target name="a" ‸/></project>', "depends", "description"),
        ("a.proj", '<Project><Target Name="A" ‸/></Project>', "AfterTargets", "Inputs"),
        ("a.proj", MSBUILD % "<Message ‸/>", "Importance", "Text"),
        ("a.proj", "<Project><PropertyGroup><‸</PropertyGroup></Project>", "OutputType", "Authors"),
        ("a.proj", "<Project><ItemGroup><‸</ItemGroup></Project>", "PackageReference", "Using"),
        ("a.proj", "<Project><‸</Project>", "Import", "Target"),
        ("a.proj", MSBUILD % "<‸", "CallTarget", "Message"),
    ],
)
def test_a_list_opens_where_there_is_one(name, text, listed, free):
    assert (word(name, text, listed).opens_list, word(name, text, free).opens_list) == (True, False)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (ANT % "<echo>hi</‸", ANT % "<echo>hi</echo>"),
        (ANT % "<echo>hi</e‸x>", ANT % "<echo>hi</echo>"),
        (ANT % "<copy>\n<fileset/><path></path>\n</‸", ANT % "<copy>\n<fileset/><path></path>\n</copy>"),
        ('<project><target name="a">\n</‸\n<target name="b"/></project>', ANT.replace("\n", "", 1).replace("%s\n", "")),
        ('<project><target name="a"/>\n</‸', '<project><target name="a"/>\n</project>'),
    ],
)
def test_an_end_tag_closes_the_open_element(before, after):
    assert accepted("build.xml", before).text() == after


@pytest.mark.parametrize("inside", ["<!-- </‸ -->", "<echo><![CDATA[</‸]]></echo>"])
def test_no_end_tag_is_offered_in_text(inside):
    assert completions({"build.xml": ANT % inside}) == []


@pytest.mark.parametrize("typed", ["‸", "<‸", "pro‸\n", "\n‸"])
@pytest.mark.parametrize(
    "name", ["build.xml", "default.build", "Directory.Build.props", "Directory.Build.targets", "a.proj"]
)
def test_an_empty_file_offers_a_sound_skeleton(name, typed):
    fixture = accepted(name, typed)
    assert fixture.text().lower().strip().startswith("<project")
    assert [each.message for each in fixture.diagnostics()] == []


@pytest.mark.parametrize("name", ["build.xml", "default.build", "Directory.Build.props"])
def test_the_error_of_an_empty_file_has_the_skeleton_as_its_fix(name):
    fixture = Fixture({name: "‸"})
    fixture.workspace.open(fixture.path, "")
    ((_, fix),) = fixes(fixture.workspace, fixture.path, 0, 0)
    fixture.edit(fixture.path, 0, 0, fix.edits[0].text)
    assert fixture.text().lower().startswith("<project")
    assert fixture.diagnostics() == []


@pytest.mark.parametrize(
    ("name", "text", "opens"),
    [
        ("a.build", '<project><target name="a" depends="b ‸"/><target name="b"/></project>', True),
        ("build.xml", '<project><target name="a" depends="b ‸"/><target name="b c"/></project>', False),
        ("build.xml", '<project><target name="a" depends="b, ‸"/><target name="b"/></project>', True),
        ("a.proj", '<Project><Target Name="A" AfterTargets="B;\n  ‸"/></Project>', True),
        ("a.proj", MSBUILD % '<Message Text="a; ‸"/>', False),
    ],
)
def test_a_space_opens_the_targets_only_where_a_new_name_begins(name, text, opens):
    assert is_welcome_after(" ", *Fixture({name: text}).at) == opens


def test_cards_advise_a_hook_and_the_order_counts_the_targets_of_the_sdk(dotnet_root, tmp_path):
    text = """<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>
      <Target Name="Ship" DependsOnTargets="Build"/><Target Name="Stamp" BeforeTargets="BeforeBuild"/></Project>"""
    path = tmp_path / "a.csproj"
    path.write_text(text)
    host = LocalHost()
    host.environment = {"DOTNET_ROOT": str(dotnet_root), "HOME": str(tmp_path)}
    card, order = (hover(Workspace(host), str(path), text.index(each), False).text for each in ("BeforeBuild", "Ship"))
    assert 'give a target of your own BeforeTargets="BeforeBuild"' in card
    assert "edefine" not in card
    rows = order.partition("Order")[2].splitlines()[2:]
    assert [each for each in rows if "targets of the SDK" not in each] == ["- Stamp", "- Build", "- Ship"]


def test_the_usual_targets_of_the_sdk_come_before_the_rest_with_a_line_of_help(dotnet_root, tmp_path):
    text = """<Project Sdk="Microsoft.NET.Sdk">
      <PropertyGroup><TargetFrameworks>net10.0</TargetFrameworks></PropertyGroup>
      <Target Name="Own"/><Target Name="Stamp" AfterTargets=""/></Project>"""
    path = tmp_path / "a.csproj"
    path.write_text(text)
    host = LocalHost()
    host.environment = {"DOTNET_ROOT": str(dotnet_root), "HOME": str(tmp_path)}
    words = complete(Workspace(host), str(path), text.index('""/>') + 1).words
    assert [each.name for each in words[:4]] == ["Own", "Build", "Rebuild", "Clean"]
    assert words[2].description == "Cleans, then builds."


def test_a_skeleton_follows_an_xml_declaration():
    fixture = accepted("build.xml", '<?xml version="1.0"?>\n‸')
    assert fixture.text().startswith('<?xml version="1.0"?>\n<project')
    assert fixture.diagnostics() == []
