import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from targetlens.syntax import Document, XmlPolicy
from targetlens.syntax.cursor import cursor_at
from targetlens.syntax.lines import LineIndex
from tests.support.client import position
from tests.syntax.strategies import FRAGMENTS, documents, edits, placed


def read(text):
    return Document("build.xml", text, XmlPolicy())


def shape(document):
    names = [(each.name, each.span.start) for each in document.elements_named("a", "target")]
    return (
        document.problems,
        names,
        [*map(document.contains, ("<!--", "a b", "></", "target"))],
        [
            (
                each.name,
                each.parent and each.parent.span.start,
                (each.span.start, each.tag_span.end, each.content_span.end, each.span.end),
                (each.is_closed, each.attributes, each.text),
                (stray := each.stray_text()) and stray.start,
            )
            for each in (document.root.walk() if document.root else ())
        ],
    )


@given(documents())
def test_scanner_agrees_with_lxml_on_well_formed_text(text):
    document = read(text)
    theirs = [
        (each.tag, dict(each.attrib), (each.text or "") + "".join(child.tail or "" for child in each))
        for each in etree.fromstring(text.encode()).iter(etree.Element)
    ]
    assert document.problems == []
    assert [(each.name, each.attributes, each.text) for each in document.root.walk()] == theirs


@given(documents())
def test_every_character_of_a_value_knows_where_it_is_written(text):
    for element in read(text).root.walk():
        assert element.text_value.text == element.text
        for attribute in element.written_attributes:
            assert attribute.value.text == element.get(attribute.name)
            for index, character in enumerate(attribute.value.text):
                span = attribute.value.span(index, index + 1)
                quote = "'" if character == '"' else '"'
                assert etree.fromstring(f"<a b={quote}{text[span.start : span.end]}{quote}/>").get("b") == character
                assert attribute.value.index_at(span.start) == index


@given(documents(), edits())
def test_edits_and_their_undoing_give_the_tree_of_a_fresh_read(text, changes):
    document = read(text)
    assert document.problems == []
    undo = []
    for change in changes:
        start, end, inserted = placed(change, document.text)
        undo.append((start, start + len(inserted), document.text[start:end]))
        document.edit(start, end, inserted)
        assert shape(document) == shape(read(document.text))
    for change in reversed(undo):
        document.edit(*change)
        assert shape(document) == shape(read(document.text))
    assert document.text == text


@given(st.lists(FRAGMENTS, max_size=25).map("".join), st.sampled_from(["", "<project>"]))
def test_any_text_gets_a_tree_and_the_verdict_of_lxml(noise, start):
    document = read(start + noise)
    try:
        etree.fromstring(document.text.encode())
        is_well_formed = True
    except etree.XMLSyntaxError:
        is_well_formed = False
    assert (document.problems == []) == is_well_formed
    assert all(0 <= each.start <= each.end <= len(document.text) for each in document.problems)
    for offset in range(len(document.text) + 1):
        cursor = cursor_at(document, offset)
        assert cursor is None or cursor.word.touches(offset)


@given(st.text("a\r\n😀é\u2028\x0c\x85", max_size=30), edits(st.text("a\r\n😀", max_size=4)))
def test_line_index_follows_edits_in_every_encoding(text, changes):
    index = LineIndex(text)
    for change in changes:
        start, end, inserted = placed(change, text)
        text = text[:start] + inserted + text[end:]
        index.replace(start, end, text)
        for offset in range(len(text) + 1):
            for encoding in ("utf-8", "utf-16", "utf-32") if text[offset - 1 : offset + 1] != "\r\n" else ():
                line, column = position(text, offset, encoding).values()
                assert index.position(offset, encoding) == (line, column)
                assert index.offset(line, column, encoding) == offset


@pytest.mark.parametrize("junk", ["<", "</", "</a>"])
def test_what_is_left_of_a_tag_is_no_text_even_where_text_has_been(junk):
    document = read(f"<project>x<b/>{junk}<c/></project>")
    document.edit(9, 10, "")
    assert shape(document) == shape(read(document.text))
    assert document.root.stray_text() is None
