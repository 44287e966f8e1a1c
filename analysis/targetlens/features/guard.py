"""The check that every edit goes through: it must change the text that it means to, and no other byte."""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import TypeVar

from targetlens.limits import LimitError
from targetlens.model import Edit
from targetlens.rules.naming import relative_name
from targetlens.syntax import Document, Span, escapes, wellformed
from targetlens.syntax.decoding import declared_encoding, decode
from targetlens.workspace.workspace import Workspace

_Result = TypeVar("_Result")
_MARKS_EDITORS_KNOW = {codecs.BOM_UTF8: "utf-8-sig", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
_REOPEN = "(in VS Code: Change File Encoding, then Reopen with Encoding)"
_HEADER_LENGTH = 3000
_COMMENT = re.compile(r"(?ms)<!--.*?(?:-->|\Z)|^[ \t]*[#!][^\r\n]*")
_SAYS_GENERATED = re.compile(
    r"(?i)auto-?generated|automatically generated|@generated|do not (?:edit|modify) this file|(?-i:DO NOT EDIT)"
    r"|\bgenerated (?:automatically|by|from|file)\b|file (?:is|was) generated"
)


class EditError(Exception):
    """The message says why an edit is refused, and what to do."""


class StaleFileError(EditError):
    """The edits were worked out from older text than the disk has."""

    def __init__(self, path: str, name: str) -> None:
        super().__init__(f"{name} is changing on the disk. Try again.")
        self.path = path


def with_fresh_files(workspace: Workspace, compute: Callable[[], _Result]) -> _Result:
    """Compute again if `Guard` finds that a closed file has changed, which its size and time need not show."""
    read_again: set[str] = set()
    while True:
        try:
            return compute()
        except StaleFileError as stale:
            if stale.path in read_again:
                raise
            read_again.add(stale.path)
            workspace.close(stale.path)


class Guard:
    """For one request, made in the file `seen_from`.

    With `writes_bytes`, the caller saves closed files itself in their own encoding, so no editor has to guess it.
    """

    def __init__(self, workspace: Workspace, seen_from: str, writes_bytes: bool = False) -> None:
        self._workspace = workspace
        self._seen_from = seen_from
        self._writes_bytes = writes_bytes
        self._on_disk: dict[str, bytes | None] = {}

    def checked(self, edits: Iterable[Edit]) -> list[Edit]:
        """The edits in order, each once, spelled for their files' encodings. Raises `EditError`."""
        by_file: dict[str, dict[tuple[int, int, str], Edit]] = {}
        for edit in edits:
            span = edit.span
            by_file.setdefault(self._workspace.files.identity(span.path), {})[span.start, span.end, edit.text] = edit
        accepted: list[Edit] = []
        refusals: dict[str, EditError] = {}
        for _, each in sorted(by_file.items()):
            in_order = [each[key] for key in sorted(each)]
            try:
                accepted += self._in_one_file(in_order)
            except StaleFileError:
                raise
            except EditError as refusal:
                refusals[self._name(in_order[0].span.path)] = refusal
        if refusals:
            first, *others = refusals
            also = f" These cannot be edited as they are either: {', '.join(others)}." if others else ""
            raise EditError(f"{refusals[first]}{also}")
        return accepted

    def generated_files(self, edits: Iterable[Edit]) -> Iterator[str]:
        for path, document in {each.span.path: each.span.document for each in edits}.items():
            if _says_it_is_generated(document):
                yield f"{self._name(path)} says that it is generated. Change its source too, or this edit will be lost."

    def cautions(self, edits: Sequence[Edit]) -> Iterator[str]:
        """What the user should know before accepting the edits."""
        yield from self.generated_files(edits)
        for path, document in {each.span.path: each.span.document for each in edits}.items():
            if not self._workspace.files.buffer(path) and len(set(re.findall(r"\r\n?|\n", document.text))) > 1:
                yield f"{self._name(path)} has mixed line ends, which some editors normalise when they save."

    def check_place(self, span: Span) -> None:
        """Whether anything may be written over a span. Raises `EditError`."""
        self._check_file(span.document)
        self._check_span(span)

    def spelled(self, text: str, span: Span) -> str:
        """With character references for what the tool might not read back as the editor saves it."""
        if text.isascii() or span.document.policy.form == "plain" or self._is_unicode(span.document):
            return text
        if escapes.is_in_cdata(span):
            raise EditError(f"{self._where(span)} is CDATA in a file that is not UTF-8. Use a name in ASCII.")
        return text.encode("ascii", "xmlcharrefreplace").decode()

    def _in_one_file(self, edits: Sequence[Edit]) -> list[Edit]:
        document = edits[0].span.document
        for each in {edit.span.document for edit in edits}:
            self._check_file(each)
        for edit in edits:
            self._check_span(edit.span)
        for before, after in pairwise(edits):
            if after.span.start < before.span.end or after.span.start == before.span.start:
                raise EditError(f"{self._where(after.span)} would need two different edits. Change it by hand.")
        spelled = [Edit(span, self.spelled(text, span)) for span, text in edits]
        if not document.problems and not _stays_well_formed(spelled):
            raise EditError(f"The edit would leave malformed XML in {self._name(document.path)}. Try a plainer name.")
        return spelled

    def _check_file(self, document: Document) -> None:
        path, name = document.path, self._name(document.path)
        if self._workspace.files.buffer(path):
            saved = self._bytes(path) if "\ufffd" in document.text else None
            if saved is not None and "\ufffd" not in (_as_editors_read(saved) or ""):
                raise EditError(
                    f"{name} is open in the wrong encoding: saving it would destroy the letters that show as \ufffd. "
                    f"Without saving, reopen it {_with_encoding(document, saved)} {_REOPEN}."
                )
        elif (data := self._bytes(path)) is None or decode(data, document.policy)[0] != document.text:
            raise StaleFileError(path, name)
        elif not self._writes_bytes and _as_editors_read(data) is None:
            raise self._must_be_open(document, "is not UTF-8, so the editor could destroy its letters")

    def _check_span(self, span: Span) -> None:
        document = span.document
        # An element in an entity's text is placed by its decoded offsets.
        if span.block is not document.head and not document.text.startswith(span.block.text, span.block.start):
            raise EditError(f"The name is inside an entity of {self._name(span.path)}. Change it there by hand.")
        if entity := _entity_in(span):
            raise EditError(
                f"At {self._where(span)} the name comes from the entity {entity}, which may hold more or be used "
                "elsewhere. Write its text out there, or change the entity by hand."
            )
        if not self._writes_bytes and not self._workspace.files.buffer(span.path):
            line = document.text[document.lines.line_start(span.line - 1) : span.end]
            if not line.isascii() and _as_editors_read(self._bytes(span.path) or b"") != document.text:
                reason = f"can be read in two encodings, which disagree on the columns of line {span.line}"
                raise self._must_be_open(document, reason)

    def _must_be_open(self, document: Document, reason: str) -> EditError:
        how = _with_encoding(document, self._bytes(document.path) or b"")
        return EditError(f"{self._name(document.path)} {reason}. Open it {how} {_REOPEN}, keep it open, and try again.")

    def _is_unicode(self, document: Document) -> bool:
        declared = declared_encoding(document.text) or "utf-8"
        return declared.lower().startswith("utf") and _as_editors_read(self._bytes(document.path) or b"") is not None

    def _bytes(self, path: str) -> bytes | None:
        if path not in self._on_disk:
            try:
                self._on_disk[path] = self._workspace.host.read(path)
            except (OSError, LimitError):
                self._on_disk[path] = None
        return self._on_disk[path]

    def _name(self, path: str) -> str:
        return relative_name(self._workspace.host, path, self._seen_from)

    def _where(self, span: Span) -> str:
        return f"{self._name(span.path)}:{span.line}"


def applied(edits: Sequence[Edit]) -> str:
    """The text of one file after its edits, which are in order."""
    text, parts, done = edits[0].span.document.text, [], 0
    for span, replacement in edits:
        parts += [text[done : span.start], replacement]
        done = span.end
    return "".join([*parts, text[done:]])


def _stays_well_formed(edits: Sequence[Edit]) -> bool:
    document = edits[0].span.document
    return document.policy.form == "plain" or wellformed.would_be_well_formed(document, applied(edits))


def _says_it_is_generated(document: Document) -> bool:
    """In a comment before its first task, target or key."""
    if document.root:
        end = document.elements[0].span.start if document.elements else len(document.text)
    else:
        end = first.start() if (first := re.search(r"(?m)^[ \t]*[^#!\s]", document.text)) else 0
    return any(map(_SAYS_GENERATED.search, _COMMENT.findall(document.text[: min(end, _HEADER_LENGTH)])))


def _as_editors_read(data: bytes) -> str | None:
    """The text, if the bytes leave no doubt: they have a byte order mark that editors know, or are UTF-8."""
    codec = next((codec for mark, codec in _MARKS_EDITORS_KNOW.items() if data.startswith(mark)), "utf-8")
    try:
        text = data.decode(codec)
    except UnicodeDecodeError:
        return None
    # The former is UTF-32 or unmarked UTF-16, the latter ISO-2022.
    return None if "\0" in text or "\x1b" in text else text


def _with_encoding(document: Document, data: bytes) -> str:
    declared = declared_encoding(document.text) or ("ISO-8859-1" if document.policy.encoding == "latin-1" else "")
    if declared and declared.lower() != "utf-8" and _as_editors_read(data) is None:
        return f"as {declared}"
    return "with the encoding that it was saved in"


def _entity_in(span: Span) -> str | None:
    """The first reference to a declared entity that a span covers or cuts."""
    document = span.document
    if not (document.entities or document.doctype) or escapes.is_in_cdata(span):
        return None
    text = span.block.text
    for match in escapes.REFERENCE.finditer(text, max(text.rfind("&", 0, span.first), 0)):
        if match.start() >= span.last:
            break
        if match.end() > span.first and match[1] not in escapes.PREDEFINED and not match[1].startswith("#"):
            return match[0]
    return None
