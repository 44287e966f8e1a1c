"""The answer of `diff`, for a terminal and for a pull request."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from targetlens.features.navigation.markup import Page
from targetlens.reports import Record
from targetlens_server.cli.console import Console, Style, count, visible
from targetlens_server.cli.diff_sentences import Piece, Role, Sentences

_STYLES: dict[Role, Style] = {"words": "plain", "name": "bold", "old": "red", "new": "green", "value": "cyan"}
# GitHub refuses a comment of more than 65,536 characters, so each of the three parts gets less than a third.
_PART_CHARACTERS = 20_000


def text_lines(out: Console, report: Record, base: str, root: str, is_whole: bool) -> Iterator[str]:
    sentences = Sentences(root, is_whole)
    written, following = _split(report)

    def line(pieces: Iterable[Piece]) -> str:
        return "".join(out.paint(text or '""', _STYLES[role]) for role, text in pieces)

    def groups(changes: Sequence[Record]) -> Iterator[str]:
        for projects, group in sentences.by_projects(changes):
            yield from (line(projects), *(f"  {line(each)}" for each in group), "")

    yield from groups(written)
    if following and is_whole:
        yield from (out.paint("What follows from that:", "bold"), "", *groups(following))
    elif following:
        yield out.paint(f"{_following(following)} (--all shows {'them' if following[1:] else 'it'}):", "dim")
        for kind in dict.fromkeys(each["kind"] for each in following):
            names = list(dict.fromkeys(each["name"] for each in following if each["kind"] == kind))
            yield f"  {kind} {line(sentences.listed('name', names))}"
        yield ""
    if gaps := list(_gaps(report, sentences, root)):
        yield from (out.paint("Not compared:", "yellow"), *(f"  {line(each)}" for each in gaps), "")
    yield line(_summary(report, base))


def markdown_lines(report: Record, base: str, root: str, is_whole: bool) -> Iterator[str]:
    sentences, page = Sentences(root, is_whole), Page(is_markdown=True)
    written, following = _split(report)

    def line(pieces: Iterable[Piece]) -> str:
        return "".join(_words(page, text) if role == "words" else page.code(visible(text)) for role, text in pieces)

    def groups(changes: Sequence[Record]) -> Iterator[str]:
        for projects, group in sentences.by_projects(changes):
            yield from (line(projects), "", *(f"- {line(each)}" for each in group), "")

    def part(lines: Iterable[str]) -> Iterable[str]:
        return lines if is_whole else _capped(list(lines))

    yield from ("### What this changes in the build", "", line(_summary(report, base)), "", *part(groups(written)))
    if following:
        yield from (f"<details><summary>{_following(following)}</summary>", "", *part(groups(following)))
        yield from ("</details>", "")
    if gaps := list(_gaps(report, sentences, root)):
        yield from ("**Not compared**", "", *part(f"- {line(each)}" for each in gaps))


def _words(page: Page, text: str) -> str:
    """A reason may quote the user's text. The spaces round it are ours."""
    return " " * text.startswith(" ") + page.text(visible(text)) + " " * (text.endswith(" ") and not text.isspace())


def _capped(lines: Sequence[str]) -> Iterator[str]:
    room = _PART_CHARACTERS
    for index, each in enumerate(lines):
        if (room := room - len(each) - 1) < 0:
            yield from ("", f"{count(sum(map(bool, lines[index:])), 'more line')} left out; `--all` prints all.", "")
            return
        yield each


def _split(report: Record) -> tuple[list[Record], list[Record]]:
    changes = report["changes"]
    return [each for each in changes if each["written"]], [each for each in changes if not each["written"]]


def _following(changes: Sequence[Record]) -> str:
    return f"{count(len(changes), 'more change follows', 'more changes follow')} from that"


def _gaps(report: Record, sentences: Sentences, root: str) -> Iterator[list[Piece]]:
    files: dict[str, list[str]] = {}
    for each in report["uncompared"]:
        files.setdefault(each["reason"], []).append(each["file"])
    for reason, paths in files.items():
        yield [*sentences.listed("value", paths, 3), ("words", f": {reason.replace(root, '')}")]


def _summary(report: Record, base: str) -> list[Piece]:
    changes, compared = report["changes"], report["compared"]
    since: list[Piece] = [("words", " since "), ("value", base), ("words", ".")]
    if changes:
        changed = {path for each in changes for path in each["projects"]}
        among = f"{len(changed):,} of " * (len(changed) < len(compared)) + count(len(compared), "compared project")
        return [("words", f"{count(len(changes), 'change')} in {among}"), *since]
    if report["uncompared"]:
        return [("words", "No change in what could be compared"), *since]
    if compared:
        return [("words", f"No change in {count(len(compared), 'compared project')}"), *since]
    return [("words", "No project reads a file that has changed"), *since]
