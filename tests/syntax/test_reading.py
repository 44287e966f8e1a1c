import codecs

import pytest

from targetlens import limits
from targetlens.syntax import Document, XmlPolicy
from targetlens.syntax.cursor import cursor_at
from targetlens.syntax.decoding import decode
from targetlens.syntax.entities import pasted_children
from tests.support.fixture import strip_marks

STANDARD = XmlPolicy()
AS_MSBUILD = XmlPolicy(obeys_declared_encoding=False, normalizes=False, reads_doctype=False, drops_blank_text=True)


def read(text, policy=STANDARD):
    return Document("build.xml", text, policy)


def names(document):
    return [each.get("name") for each in document.elements]


@pytest.mark.parametrize(
    "half_typed",
    [
        '<target name="b" depends="',
        '<target name="b" depends="a, >\n    <echo/>\n  </target>',
        '<target name="b" depends="a\n    <echo/>\n  </target>',
        '<target name="b" depends="a, if="x"/>',
        '<target name="b" dep/>',
        '<target name="b">',
        '<target name="b">\n    <echo/>',
        '<target name="b">\n    <ec\n  </target>',
        '<target name="b">\n    <echo>\n  </target>',
        '<target name="b"></echo></target>',
    ],
)
def test_a_half_typed_element_leaves_its_neighbours_alone(half_typed):
    document = read(f'<project>\n  <target name="a"/>\n  {half_typed}\n  <target name="c"/>\n</project>')
    assert names(document) == ["a", "b", "c"]
    assert len(document.problems) == 1


def test_an_edit_rescans_only_the_element_that_it_touches():
    text, offset, _ = strip_marks('<project><target name="a"/><target name="b‸"/><target name="c"/></project>')
    document = read(text)
    first, second, third = document.elements
    span = third.value_span("name")
    change = document.edit(offset, offset, "ig")
    assert (change.removed, [each.get("name") for each in change.added]) == ([second], ["big"])
    assert document.elements == [first, *change.added, third]
    assert document.text[span.start : span.end] == "c"


def test_names_in_a_list_have_spans_across_lines_and_references():
    document = read('<!DOCTYPE p [<!ENTITY two "b,c">]><p depends=" a&#45;1,\r\n &two;, d&amp;e "/>')
    entries = [(name, span.text) for name, span in document.root.value("depends").split(",")]
    assert entries == [("a-1", "a&#45;1"), ("b", "&two;"), ("c", "&two;"), ("d&e", "d&amp;e")]


@pytest.mark.parametrize(
    ("marked", "message"),
    [
        ('<p><a «b»="x></a></p>', "no closing quote"),
        ("<p><«a»></p>", "never closed"),
        ("<p><«a» \n</p>", "not finished"),
        ("<p><a «b»/></p>", "needs a value"),
        ("<p>\r\r a «&» b</p>", "&amp;"),
        (' <?xm«l» version="1.0"?><p/>', "very first"),
        ('<?xml version="1.0" encoding="«klingon»"?><p/>', "no encoding named"),
    ],
)
def test_a_problem_says_what_is_wrong_and_where(marked, message):
    text, _, spans = strip_marks(marked)
    (problem,) = read(text).problems
    assert message in problem.message
    assert [(problem.start, problem.end)] == spans


def test_independent_problems_are_all_reported():
    document = read('<p>\n<a b="1" b="2"/>\n<c d="/>\n<e>&nope;</e>\n</p>')
    assert [document.lines.line_of(each.start) for each in document.problems] == [1, 2, 3]


@pytest.mark.parametrize(
    "text", ['<p xmlns:a="antlib:a b"/>', '<?xml version="1.1"?><p/>', '<!DOCTYPE p SYSTEM "p.dtd"><p>&x;</p>']
)
def test_what_only_libxml2_minds_is_no_problem(text):
    assert read(text).problems == []


def test_a_policy_can_keep_line_ends_and_ignore_the_doctype():
    document = read('<!DOCTYPE p [<!ENTITY e "x">]><p a="1\r\n2"> <!-- c --> b\r\n</p>', AS_MSBUILD)
    assert (document.root.get("a"), document.root.text, document.problems) == ("1\r\n2", " b\r\n", [])
    assert read('<!DOCTYPE p [<!ENTITY e "x">]><p>&e;</p>', AS_MSBUILD).problems


@pytest.mark.parametrize(
    ("mark", "codec", "declared", "name"),
    [
        (codecs.BOM_UTF8, "utf-8", "UTF-8", "é😀"),
        (codecs.BOM_UTF16_LE, "utf-16-le", "UTF-16", "é😀"),
        (codecs.BOM_UTF16_BE, "utf-16-be", "UTF-16", "é😀"),
        (b"", "utf-16-le", "UTF-16", "é"),
        (b"", "cp1252", "windows-1252", "é€"),
        (b"", "shift_jis", "Shift_JIS", "構築"),
        (b"", "cp932", "Windows-31J", "①"),
    ],
)
def test_files_decode_by_their_mark_and_declaration(mark, codec, declared, name):
    text = f'<?xml version="1.0" encoding="{declared}"?><p name="{name}"/>'
    assert decode(mark + text.encode(codec), STANDARD) == (text, None)


def test_bytes_that_the_tool_refuses_are_explained():
    text, problem = decode(b'<p name="caf\xe9"/>', STANDARD)
    assert "0xE9 is not UTF-8" in problem.message
    assert text[problem.start : problem.end] == "\ufffd"
    _, problem = decode('<?xml version="1.0" encoding="UTF-8"?><p/>'.encode("utf-16"), STANDARD)
    assert "saved as UTF-16" in problem.message


def test_a_policy_can_ignore_the_declared_encoding():
    text, problem = decode(b'<?xml version="1.0" encoding="windows-1252"?><p a="\xe9"/>', AS_MSBUILD)
    assert (text[-4], problem) == ("\ufffd", None)


def test_an_entity_bomb_is_a_limit_and_is_not_expanded():
    levels = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(12))
    document = read(f'<!DOCTYPE p [<!ENTITY e0 "ha">{levels}]><p a="&e12;">&e12;</p>')
    assert [each.is_limit for each in document.problems] == [True]
    assert (document.root.get("a"), document.root.text) == ("&e12;", "&e12;")


def test_deep_nesting_is_a_limit():
    depth = limits.ELEMENT_DEPTH
    assert read("<a>" * depth + "</a>" * depth).problems == []
    assert [each.is_limit for each in read("<a>" * (2 * depth) + "</a>" * (2 * depth)).problems] == [True]


def test_too_many_tags_are_a_limit():
    document = read(f"<p>{'<a/>' * limits.TAGS}</p>")
    assert ([each.is_limit for each in document.problems], document.elements) == ([True], [])


def test_elements_of_an_internal_entity_stand_where_they_are_declared():
    document = read("""<!DOCTYPE p [<!ENTITY e '<t name="in"/>'>]><p><t name="a"/>&e;<t name="z"/></p>""")
    spans = [each.value_span("name") for each in pasted_children(document.root, lambda *_: None)]
    assert [document.text[each.start : each.end] for each in spans] == ["a", "in", "z"]


@pytest.mark.parametrize(
    ("marked", "zone", "element", "word"),
    [
        ("<p><a><‸</a></p>", "element-name", "a", ""),
        ("<p><a><ec‸</a></p>", "element-name", "a", "ec"),
        ("<p><a ‸/></p>", "attribute-name", "a", ""),
        ('<p><a na‸me="x"/></p>', "attribute-name", "a", "name"),
        ('<p><a name="‸\n</p>', "attribute-value", "a", ""),
        ('<p><a name="‸', "attribute-value", "a", ""),
        ("<p><a>‸</a></p>", "text", "a", ""),
    ],
)
def test_the_cursor_knows_its_zone(marked, zone, element, word):
    text, offset, _ = strip_marks(marked)
    cursor = cursor_at(read(text), offset)
    assert (cursor.zone, cursor.element.name, cursor.word.text) == (zone, element, word)


@pytest.mark.parametrize("marked", ["<p><!-- ‸ --></p>", "<p><a></‸a></p>", "<p/>‸"])
def test_there_is_no_cursor_where_nothing_can_be_completed(marked):
    text, offset, _ = strip_marks(marked)
    assert cursor_at(read(text), offset) is None
