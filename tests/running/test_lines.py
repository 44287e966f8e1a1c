from hypothesis import given
from hypothesis import strategies as st

from targetlens_server.running.lines import LONGEST_LINE, LineSplitter


def split(chunks, encodings=("utf-8",)):
    splitter = LineSplitter(encodings)
    return [line for chunk in chunks for line in splitter.feed(chunk)] + splitter.finish()


def test_every_line_end_counts_once_and_the_last_line_needs_none():
    assert split([b"a\nb\r\nc\rd\n\ne"]) == ["a", "b", "c", "d", "", "e"]


@given(st.text("ab\r\né€😀\u2028"), st.integers(1, 5))
def test_lines_do_not_depend_on_where_the_chunks_end(text, size):
    data = text.encode()
    chunks = [data[start : start + size] for start in range(0, len(data), size)]
    assert split(chunks) == [line.decode() for line in data.splitlines()]


def test_a_line_without_end_comes_in_parts_of_whole_characters():
    text = "€" * LONGEST_LINE
    parts = LineSplitter().feed(text.encode())
    assert len(parts) == 3
    assert "".join(split([text.encode()])) == text


def test_bytes_that_are_not_utf8_are_read_in_the_code_page_that_gives_words():
    lines = [b"\xef\xbb\xbf" + "créé\n".encode(), "créé\n".encode("cp1252"), "créé\n".encode("cp850")]
    assert split(lines, ["cp1252", "cp850"]) == ["créé"] * 3


def test_bytes_that_fit_no_encoding_are_replaced():
    assert split([b"a\xffb\n"]) == ["a\ufffdb"]
