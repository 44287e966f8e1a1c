"""Malformed XML is reported where the mistake is, and what a tool accepts is not reported."""

import pytest

from tests.support.fixture import check_diagnostics


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ('<a x="1"\n «x»="2"\n y="3"\n/>', "'x' is given twice"),
        ('<x x="1"\n y="2" «y»="3"\n></x>', "'y' is given twice"),
        ('<a\n «p:x»="1"\n y="2"\n/>', "xmlns:p"),
        ('<«p:a»\n y="2"\n/>', "xmlns:p"),
        ('<a x="1"\n y="2"«z»="3"\n/>', "a space before each"),
        ("<«--»\n a note, at length\n-->", "begins with '<!--'"),
        ("<a>1 <«2»\n and more</a>", "&lt;"),
        ("<!-- fine -->\n«<!--» a\n note ->\n<b/>", "'-->' is missing"),
        ("<a>\n«<![CDATA[» x\n</a>", "']]>' is missing"),
    ],
)
def test_the_place_of_an_error(body, words):
    text = f"-- build.xml\n<project>\n<description>\n{body}\n</description>\n</project>"
    assert words in check_diagnostics(text, "error xml-syntax")[0].message


@pytest.mark.parametrize(
    ("version", "reference", "is_accepted"),
    [("1.0", "&#x1B«;»", False), ("1.1", "&#x1B;", True), ("1.1", "&#7;", True), ("1.1", "&#0«;»", False)],
)
def test_ant_takes_references_to_control_characters_under_xml_1_1(version, reference, is_accepted):
    text = f'-- build.xml\n<?xml version="{version}"?><project><echo message="{reference}"/></project>'
    check_diagnostics(text, *[] if is_accepted else ["error xml-syntax"])


def test_msbuild_takes_any_character_reference():
    references = "&#x1B;&#0;&#1;&#xD800;&#xFFFF;"
    check_diagnostics(f'-- a.proj\n<Project><Target Name="A"><Message Text="{references}" /></Target></Project>')


@pytest.mark.parametrize("text", ["Notes\n", 'Write this:\n<project default="gone">\nand so on'])
def test_notes_named_like_an_ant_file_are_no_build(text):
    check_diagnostics(f"-- HOWTO.ant\n{text}")


def test_a_stray_character_does_not_hide_an_ant_file():
    check_diagnostics("-- tasks.ant\n«x»<project/>", "error xml-syntax")
