"""An edit changes no byte outside the names that it means to change."""

import pytest

from targetlens.features import completion
from targetlens.features.diagnostics.fixes import fixes, offers
from targetlens.features.guard import EditError, Guard, applied
from targetlens.features.rename import rename
from targetlens.model import Edit, Kind
from tests.support.fixture import Fixture, fixed, renamed

MAIN = '<project><property file="a.properties"/><import file="lib.xml"/><echo>${v‸er}</echo></project>'
LATIN = '<?xml version="1.0" encoding="ISO-8859-1"?>\n'


def with_bytes(name, data):
    fixture = Fixture({"build.xml": MAIN, "a.properties": "ver=1\n", "lib.xml": "<project/>"})
    fixture.host.write(name, data)
    return fixture, fixture.host.absolute(name)


def text_after(fixture, path, new_name):
    return applied([each for each in rename(*fixture.at, new_name).edits if each.span.path == path])


@pytest.mark.parametrize(
    ("name", "text", "encoding", "advice"),
    [
        ("a.properties", "# Größe\nver=1\n", "latin-1", "as ISO-8859-1"),
        ("lib.xml", LATIN + "<!-- Größe -->\n<project><echo>${ver}</echo></project>", "latin-1", "as ISO-8859-1"),
        ("lib.xml", "<project><echo>${ver}</echo></project>", "utf-32", "with the encoding"),
        ("lib.xml", "<project><echo>${ver}</echo></project>", "utf-16-le", "with the encoding"),
    ],
)
def test_a_closed_file_that_is_not_utf8_is_edited_only_once_it_is_open(name, text, encoding, advice):
    fixture, path = with_bytes(name, text.encode(encoding))
    with pytest.raises(EditError, match=f"{name} is not UTF-8.*Open it {advice}"):
        rename(*fixture.at, "v2")
    fixture.workspace.open(path, text)
    assert text_after(fixture, path, "v2") == text.replace("{ver}", "{v2}").replace("ver=", "v2=")


def test_a_latin1_file_has_the_same_values_once_it_is_open():
    fixture, path = with_bytes("a.properties", "ver=Größe".encode("latin-1"))
    fixture.workspace.open(path, "ver=Größe")
    assert fixture.project().editor.symbol(Kind.PROPERTY, "ver").value == "Größe"


def test_a_refusal_names_every_file_that_stands_in_the_way():
    fixture, _ = with_bytes("a.properties", "# ö\nver=1".encode("latin-1"))
    fixture.host.write("lib.xml", f"{LATIN}<project><echo>ö ${{ver}}</echo></project>".encode("latin-1"))
    with pytest.raises(EditError, match=r"^a\.properties is not UTF-8.*either: lib\.xml"):
        rename(*fixture.at, "v2")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_closed_file_in_unicode_is_edited(encoding):
    fixture, path = with_bytes("lib.xml", "<project><echo>Größe ${ver}</echo></project>".encode(encoding))
    assert text_after(fixture, path, "é") == "<project><echo>Größe ${é}</echo></project>"


def test_a_file_that_reads_in_two_encodings_is_refused_where_the_columns_differ():
    text = LATIN + "<project><echo>é{}${{ver}}</echo></project>"
    with pytest.raises(EditError, match="columns of line 2"):
        rename(*with_bytes("lib.xml", text.format(" ").encode())[0].at, "v2")
    assert len(rename(*with_bytes("lib.xml", text.format("\n").encode())[0].at, "v2").edits) == 3


def test_a_buffer_that_has_lost_letters_gets_no_edit():
    text = LATIN + '<project default="al"><!-- Größe --><target name="all"/></project>'
    fixture, path = with_bytes("build.xml", text.encode("latin-1"))
    fixture.workspace.open(path, text.encode("latin-1").decode("utf-8", "replace"))
    at = fixture.workspace, path, text.index('al"')
    with pytest.raises(EditError, match="wrong encoding"):
        rename(fixture.workspace, path, text.index("all"), "b")
    with pytest.raises(EditError, match="wrong encoding"):
        completion.complete(*at)
    assert not fixes(*at, at[2])
    assert {"wrong encoding" in each.refusal for each in offers(*at, at[2])} == {True}


def test_a_utf8_file_can_be_open_in_the_wrong_encoding_too():
    fixture, path = with_bytes("a.properties", "# Ł\nver=1")
    fixture.workspace.open(path, "# Ł\nver=1".encode().decode("cp1252", "replace"))
    with pytest.raises(EditError, match="wrong encoding"):
        rename(*fixture.at, "v2")


def test_a_replacement_character_that_the_disk_has_too_is_no_loss():
    fixture, path = with_bytes("a.properties", "# \ufffd\nver=1")
    fixture.workspace.open(path, "# \ufffd\nver=1")
    assert text_after(fixture, path, "v2") == "# \ufffd\nv2=1"


def test_a_caller_that_writes_the_bytes_itself_needs_no_open_file():
    fixture, path = with_bytes("a.properties", "# Größe\nver=1\n".encode("latin-1"))
    span = fixture.workspace.views(fixture.path)[0].analysis.documents[path].span(8, 11)
    assert applied(Guard(fixture.workspace, path, writes_bytes=True).checked([Edit(span, "v")])) == "# Größe\nv=1\n"


def test_a_closed_file_is_read_again_though_its_size_and_time_are_the_same():
    fixture = Fixture({"build.xml": MAIN, "a.properties": "ver=1\nx=2\n", "lib.xml": "<project/>"})
    fixture.diagnostics()
    fixture.host.write("a.properties", "x=2\nver=1\n", modified=1.0)
    assert text_after(fixture, fixture.host.absolute("a.properties"), "v") == "x=2\nv=1\n"


def test_letters_that_the_declared_encoding_may_lack_become_references():
    fixture, path = with_bytes("lib.xml", LATIN + "<project><echo>${ver}</echo></project>")
    assert "${&#1103;}" in text_after(fixture, path, "я")
    fixture, path = with_bytes("lib.xml", LATIN + "<project><echo><![CDATA[${ver}]]></echo></project>")
    with pytest.raises(EditError, match="CDATA"):
        rename(*fixture.at, "я")


ENTITIES = '<!DOCTYPE project [<!ENTITY deps "b,c">]><project>{}<target name="c"/><target name="a" {}/></project>'


def test_a_name_that_comes_from_an_entity_is_left_alone():
    with pytest.raises(EditError, match="the entity &deps;"):
        renamed({"build.xml": ENTITIES.format('<target name="b‸"/>', 'depends="&deps;"')}, "x")
    fixture = Fixture({"build.xml": ENTITIES.format('<target name="B"/>', 'depends="&de‸ps;"')})
    refused = [each.fix.title for each in offers(*fixture.at, fixture.offset) if each.refusal]
    assert refused == ["Change to 'B'"]
    with pytest.raises(EditError, match="entity"):
        completion.complete(*fixture.at)


def test_a_name_beside_an_entity_is_renamed():
    text = ENTITIES.format('<target name="b"/><target name="d‸"/>', 'depends="&deps;,d"')
    assert '"&deps;,x"' in renamed({"build.xml": text}, "x").text()


def test_an_element_in_an_entity_is_renamed_only_where_its_offsets_hold():
    text = """<!DOCTYPE project [<!ENTITY t "<target{}name='b'/>">]><project default="b‸">&t;</project>"""
    assert "name='x'" in renamed({"build.xml": text.format(" ")}, "x").text()
    with pytest.raises(EditError, match="inside an entity"):
        renamed({"build.xml": text.format("\r\n")}, "x")
    with pytest.raises(EditError, match="malformed"):
        renamed({"build.xml": text.format(" ")}, "50%")


@pytest.mark.parametrize("name", ["#ver", "!ver", "a#b", "größe"])
def test_a_new_name_stays_a_key_in_a_properties_file(name):
    fixture = renamed({"build.xml": MAIN, "a.properties": "ver=1\nall=${ver}!\n", "lib.xml": "<project/>"}, name)
    assert [fixture.project().editor.symbol(Kind.PROPERTY, each).value for each in (name, "all")] == ["1", "1!"]


def test_nant_fixes_are_escaped_and_keep_the_prefix():
    text = """<project><target name="a&amp;bc"/>
        <target name="x" if="${target::has-executed('a&amp;b‸d')}"/></project>"""
    assert "('a&amp;bc')" in fixed({"a.build": text}, "Change to").text()
    root = '<n:project xmlns:n="http://nant.sf.net/release/0.92/nant.xsd" default="{}">{}</n:project>'
    assert '<n:target name="a"/>' in fixed({"a.build": root.format("a‸", "")}, "Create").text()


FRAMES = {
    "build.xml": '<project><property name="ver" value="1"/><target name="init"/><target name="pack"/>{}</project>',
    "a.build": '<project><property name="ver" value="1"/><target name="init"/><target name="pack"/>{}</project>',
    "a.proj": '<Project><PropertyGroup><ver/></PropertyGroup><Target Name="init"/><Target Name="pack"/>{}</Project>',
}


@pytest.mark.parametrize(
    ("name", "frame", "before", "word", "after"),
    [
        ("build.xml", '<target name="a" depends="{}"/>', "‸init", "pack", "pack,init"),
        ("build.xml", '<target name="a" depends="{}"/>', "pa‸init", "pack", "pack,init"),
        ("build.xml", '<target name="a" depends="{}"/>', "‸ typo", "pack", "pack, typo"),
        ("build.xml", '<target name="a" depends="{}"/>', "in‸it", "pack", "pack"),
        ("build.xml", '<target name="a" depends="{}"/>', "‸,init", "pack", "pack,init"),
        ("a.build", '<target name="a" depends="{}"/>', "‸init", "pack", "pack,init"),
        ("a.proj", '<Target Name="a" DependsOnTargets="{}"/>', "‸init", "pack", "pack;init"),
        ("a.proj", '<Target Name="a" DependsOnTargets="{}"/>', "p‸$(More)", "pack", "pack;$(More)"),
        ("build.xml", '<echo message="{}"/>', "${v‸/${b}", "ver", "${ver}/${b}"),
        ("build.xml", '<echo message="{}"/>', "${v‸}", "ver", "${ver}"),
        ("a.build", '<echo message="{}"/>', "${v‸", "ver", "${ver}"),
        ("a.build", '<echo message="{}"/>', "${v‸.jar", "ver", "${ver}.jar"),
        ("a.build", '<echo message="{}"/>', "${v‸er", "ver", "${ver}"),
        ("a.proj", '<Target Name="a" Inputs="{}"/>', "$(‸bin/a", "ver", "$(ver)bin/a"),
        ("a.build", '<echo message="{}"/>', "${v‸ + 'x'}", "ver", "${ver + 'x'}"),
        ("a.proj", '<Target Name="a" Condition="{}"/>', "Exists('$(v‸')", "ver", "Exists('$(ver)')"),
        ("a.proj", '<Target Name="a" Condition="{}"/>', "$(v‸.Trim())", "ver", "$(ver.Trim())"),
    ],
)
def test_completion_keeps_the_next_name_and_closes_what_is_open(name, frame, before, word, after):
    fixture = Fixture({name: FRAMES[name].format(frame.format(before))})
    found = completion.complete(*fixture.at)
    text = found.texts[[each.name for each in found.words].index(word)]
    assert applied([Edit(found.span, text)]) == FRAMES[name].format(frame.format(after))
