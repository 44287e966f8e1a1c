import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from targetlens.dialects.ant.expressions.values import ExpansionError, expand, unclosed_at
from targetlens.dialects.ant.loading.properties_file import parse, resolve
from tests.ant.helpers import load, outline, verdict


def read(text):
    return {entry.key: entry.value for entry in parse(text)}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a=1\r\nb : 2\rc 3\n  d", {"a": "1", "b": "2", "c": "3", "d": ""}),
        ("# a=1\n  ! b=2\\\nc=#3", {"c": "#3"}),
        ("a = = 1 ", {"a": "= 1 "}),
        ("a=1,\\\n    2,\\\r\n\t3", {"a": "1,2,3"}),
        ("a\\\n  b=1", {"ab": "1"}),
        ("a=1\\\\\nb=2\\", {"a": "1\\", "b": "2"}),
        ("a=1\\\n\nb=2", {"a": "1", "b": "2"}),
        ("a\\ b\\=c=\\t\\q\\u00e9\\ud83d\\ude00", {"a b=c": "\tqé😀"}),
        ("=1\n\n", {"": "1"}),
    ],
)
def test_java_syntax(text, expected):
    assert read(text) == expected


def test_a_short_unicode_escape_is_malformed():
    assert [entry.is_malformed for entry in parse("a=C:\\users\nb=C:\\\\users")] == [True, False]


@pytest.mark.parametrize(
    ("data", "expected", "complaint"),
    [
        (b"p=1\nq=1", "q all", None),
        ("p=1\nq=1".encode("utf-8-sig"), "q all-", "byte order mark"),
        ("# notes\np=1\nq=1".encode("utf-8-sig"), "q all", None),
        ("p=1\nq=1".encode("utf-16"), "q- all-", "UTF-16"),
    ],
)
def test_java_takes_a_byte_order_mark_for_text(data, expected, complaint):
    body = '<property file="a"/><target name="q" if="q"/><target name="all" depends="q" if="p"/>'
    loaded = load(body, files={"a": data})
    assert outline(loaded.plan([])) == expected
    assert [complaint in problem.message for problem in loaded.problems] == ([True] if complaint else [])


@pytest.mark.parametrize(("text", "status"), [("p=on", "run"), ("p=off", "skip"), ("p=é", "maybe")])
def test_loadproperties_is_sure_of_ascii_only(text, status):
    tasks = '<loadproperties srcfile="a" encoding="UTF-8"/>'
    assert verdict(tasks, 'if="${p}"', files={"a": text}).status == status


def test_the_use_of_an_escaped_reference_depends_on_hash_order():
    found = resolve({"user": "${escaped}", "escaped": "$${b}", "b": "1"}, {}.get, lambda _: None)
    assert found["escaped"] == "${b}"
    assert "order" in found["user"].reason


def _escaped(text):
    return "".join({"\n": "\\n", "\r": "\\r"}.get(c, f"\\{c}" if c in "\\=: #!\t" else c) for c in text)


AWKWARD = st.text("ab\\=: #!\t\r\nu0${}", max_size=30)


@given(st.dictionaries(AWKWARD.filter(bool), AWKWARD, max_size=4), st.sampled_from(["=", " : ", " ", "=\\\n "]))
def test_what_is_written_is_read_back(pairs, separator):
    assert read("\n".join(_escaped(key) + separator + _escaped(value) for key, value in pairs.items())) == pairs


@given(AWKWARD)
def test_any_text_gives_entries_in_order_that_resolve_or_are_refused(text):
    offsets = [offset for entry in parse(text) for offset in (*entry.key_range, *entry.value_range)]
    assert offsets == sorted(offsets)
    with contextlib.suppress(ExpansionError):
        assert resolve(read(text), {}.get, lambda _: None).keys() == read(text).keys()


def test_a_circular_definition_is_refused_unless_a_name_is_already_set():
    written = {"a": "${b}", "b": "${a}"}
    with pytest.raises(ExpansionError, match="itself"):
        resolve(written, {}.get, lambda _: None)
    assert resolve(written, {"a": "1"}.get, lambda _: None) == {"b": "1"}


def _expand_by_hand(text, values):
    result = ""
    while text:
        if text.startswith("$$"):
            piece, text = "$", text[2:]
        elif text.startswith("${"):
            name, brace, text = text[2:].partition("}")
            if not brace:
                return None
            piece = values.get(name, f"${{{name}}}")
        else:
            piece, text = text[0], text[1:]
        result += piece
    return result


@given(st.lists(st.sampled_from(["$", "${", "}", "a", "b", "${a}", "{"]), max_size=10).map("".join))
def test_expansion_agrees_with_reading_a_character_at_a_time(text):
    values = {"a": "${b}$$", "b": ""}
    expected = _expand_by_hand(text, values)
    assert (unclosed_at(text) is None) == (expected is not None)
    if expected is None:
        with pytest.raises(ExpansionError):
            expand(text, values.get)
    else:
        assert expand(text, values.get) == expected
