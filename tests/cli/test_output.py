"""Terminals, encodings, pipes and paths."""

import io
import json
import os
import subprocess

import pytest

from targetlens.model import Diagnostic, Related, Severity
from targetlens.syntax import PLAIN_TEXT, Document
from targetlens_server.cli import check, console
from targetlens_server.cli.console import Console, width
from targetlens_server.cli.excerpts import diagnostic_lines
from targetlens_server.cli.paths import shown_from
from targetlens_server.cli.tables import wrapped
from tests.support.memory_host import MemoryHost

LOOP = '<target name="main" depends="日本"/><target name="日本" depends="main"/>'


@pytest.fixture
def terminal(monkeypatch):
    """Makes consoles of 60 columns, and returns each with what was written to it."""
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setattr(console, "_takes_escapes", lambda stream: True)
    monkeypatch.setattr(Console, "columns", 60)

    class Screen(io.StringIO):
        def isatty(self):
            return True

    return lambda: (Console(screen := Screen()), screen)


def excerpt(marked, out=None):
    """The source line and the marks below it, for a text whose span is «marked»."""
    start, end = marked.index("«"), marked.index("»") - 1
    span = Document("f", marked.replace("«", "").replace("»", ""), PLAIN_TEXT).span(start, end)
    lines = diagnostic_lines(out or Console(io.StringIO()), Diagnostic(span, Severity.ERROR, "cycle", "M."), str)
    return [line.partition("| ")[2] for line in list(lines)[1:]]


@pytest.mark.parametrize(
    ("marked", "source", "marks"),
    [
        ("a\r\nb «cd» e\r\nf", "b cd e", "  ^^"),
        ("\t\tb\t«c\td»", "b    c    d", "     ^^^^^^"),
        ("日本 «語» x", "日本 語 x", "     ^^"),
        ("e\u0301 «x»", "e\u0301 x", "  ^"),
        ("a «b\nc» d", "a b", "  ^"),
        ("abc«»", "abc", "   ^"),
        ("\x1b[2J\u202e «x»", "\\x1b[2J\\u202e x", "              ^"),
    ],
)
def test_the_marks_stand_under_the_span(marked, source, marks):
    assert excerpt(marked) == [source, marks]


@pytest.mark.parametrize("filler", ["a", "語", "\t."])
@pytest.mark.parametrize(("before", "after"), [(0, 9000), (9000, 0), (9000, 9000), (140, 140)])
def test_a_long_line_is_cut_around_the_span(filler, before, after):
    source, marks = excerpt(f"{filler * before}«name»{filler * after}")
    assert width(source) <= 152
    assert marks == " " * width(source[: source.index("name")]) + "^^^^"
    assert (source.startswith("..."), source.endswith("...")) == (before > 0, after > 0)


def test_a_long_span_is_cut_at_its_end():
    source, marks = excerpt(f"x «{'y' * 9000}»")
    assert (source[:4], source[-4:], marks) == ("x yy", "y...", "  " + "^" * (len(source) - 2))


def test_the_marks_follow_what_a_legacy_encoding_shows():
    out = Console(io.TextIOWrapper(io.BytesIO(), "cp437"))
    assert excerpt("語 «x»", out) == ["\\u8a9e x", "       ^"]


def test_many_related_places_are_counted_not_listed():
    span = Document("f", "x", PLAIN_TEXT).span(0, 1)
    diagnostic = Diagnostic(span, Severity.ERROR, "cycle", "M.", [Related(span, "edge")] * 20)
    lines = list(diagnostic_lines(Console(io.StringIO()), diagnostic, str))
    assert lines[0] == "f:1:1: error: M. [cycle]"
    assert lines[3:] == ["  f:1:1: edge"] * 12 + ["  and 8 more places"]


def test_colour_is_for_terminals_unless_declined(terminal, monkeypatch):
    assert Console(io.StringIO()).paint("x", "green") == "x"
    assert terminal()[0].paint("x", "green") == "\x1b[32mx\x1b[0m"
    monkeypatch.setenv("NO_COLOR", "1")
    assert terminal()[0].paint("x", "green") == "x"


def test_the_last_column_wraps_on_a_terminal_only(terminal):
    text = "word " * 8 + "end"
    assert wrapped(Console(io.StringIO()), text, 30) == text
    assert wrapped(terminal()[0], text, 30) == "word " * 5 + "word\n" + " " * 30 + "word word end"


def test_progress_appears_only_when_the_work_is_long_and_is_wiped(terminal, monkeypatch):
    clock = iter([0.0, 0.1, 0.6, 0.61])
    monkeypatch.setattr(check, "monotonic", lambda: next(clock))
    out, screen = terminal()
    progress = check.Progress(out)
    for done in range(3):
        progress.show(done, 1000)
    progress.clear()
    assert screen.getvalue() == "\rChecking 2 of 1,000 files\x1b[K\r\x1b[K"


@pytest.mark.parametrize("words", [["targets"], ["plan"], ["why", "main"], ["check"], ["graph"]], ids=str)
def test_control_characters_in_a_file_never_reach_the_terminal(folder, words):
    name = "a&#155;2J&#10;::error::b&#x202e;"
    folder.ant(f'<target name="main" depends="{name}"/><target name="{name}" description="&#155;"/>')
    folder.write({"part.build": '<project><target name="x" depends="\x1b[2J"/></project>'})
    result = folder.run(words[0], "." if words == ["check"] else "build.xml", *words[1:])
    text = result.out + result.err
    assert text.replace("\n", "").isprintable()
    assert "\n::" not in text
    assert result.out


@pytest.mark.parametrize("encoding", ["ascii", "cp437", "cp1252", "shift_jis"])
def test_a_legacy_encoding_spoils_nothing(folder, encoding):
    def run(*words):
        environment = {**os.environ, "PYTHONIOENCODING": encoding}
        return subprocess.run([*folder.program, *words], cwd=folder.path, env=environment, capture_output=True)

    folder.ant(LOOP)
    text = run("check")
    loop = "main → 日本 → main" if encoding == "shift_jis" else "main -> \\u65e5\\u672c -> main"
    assert text.returncode == 1
    assert loop in text.stdout.decode(encoding)
    assert "main → 日本 → main" in json.loads(run("check", "--format", "json").stdout)[0]["message"]
    assert "日本" in run("graph", "build.xml").stdout.decode("utf-8")


@pytest.mark.parametrize(("command", "status"), [("targets", 0), ("graph", 0), ("check", 1)])
def test_a_reader_that_has_gone_changes_nothing(folder, command, status):
    folder.ant('<target name="main"/><target name="other" depends="gone"/>')
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        done = subprocess.run(
            [*folder.program, command, "build.xml"], cwd=folder.path, stdout=pipe, stderr=subprocess.PIPE
        )
    assert done.returncode == status
    assert b"Error" not in done.stderr


@pytest.mark.parametrize(
    ("system", "folder", "path", "shown"),
    [
        ("linux", "/home/me/app", "/home/me/app/src/build.xml", "src/build.xml"),
        ("linux", "/home/me/app", "/home/me/app2/build.xml", "../app2/build.xml"),
        ("linux", "/home/me/app", "/usr/share/a.targets", "/usr/share/a.targets"),
        ("linux", "/a/b/c/d", "/a/x.xml", "/a/x.xml"),
        ("linux", "/", "/build.xml", "build.xml"),
        ("macos", "/Users/me/App", "/users/me/app/Build.xml", "Build.xml"),
        ("windows", "C:\\work\\app", "c:\\Work\\App\\src\\A.csproj", "src\\A.csproj"),
        ("windows", "C:\\work\\app", "D:\\work\\app\\A.csproj", "D:\\work\\app\\A.csproj"),
        ("windows", "C:\\", "C:\\A.csproj", "A.csproj"),
        ("windows", "C:\\work", "\\\\files\\share\\A.csproj", "\\\\files\\share\\A.csproj"),
    ],
)
def test_a_shown_path_opens_from_the_working_folder(system, folder, path, shown):
    host = MemoryHost(system=system, working_folder=folder)
    assert shown_from(host, folder)(path) == shown
    assert host.key(host.absolute(shown)) == host.key(path)
