"""Bytes to text, as the file's tool would have it."""

import codecs
import re
from contextlib import suppress
from typing import NamedTuple

from targetlens.syntax.policy import XmlPolicy

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_UNMARKED = ((b"<\0\0\0", "utf-32-le"), (b"\0\0\0<", "utf-32-be"), (b"<\0", "utf-16-le"), (b"\0<", "utf-16-be"))
_DECLARATION = re.compile(r"""\ufeff?<\?xml\s[^>]*?encoding\s*=\s*["']([^"'>]*)""")
# Names that Java or .NET know and Python does not.
_ALIASES = {
    "windows-31j": "cp932",
    "windows-874": "cp874",
    "unicode": "utf-16",
    "ucs-2": "utf-16",
    "iso-10646-ucs-2": "utf-16",
    "iso-10646-ucs-4": "utf-32",
    "iso-8859-8-i": "iso-8859-8",
}


class Problem(NamedTuple):
    """A reason for which the tool would not read the file, between two offsets of its text."""

    start: int
    end: int
    message: str
    is_limit: bool = False


def decode(data: bytes, policy: XmlPolicy) -> tuple[str, Problem | None]:
    mark, found = next(((mark, name) for mark, name in _MARKS if data.startswith(mark)), (b"", None))
    data = data[len(mark) :]
    if policy.form == "plain":
        return data.decode(found or _as_editors_guess(data, policy), "replace"), None
    found = found or next((name for start, name in _UNMARKED if data.startswith(start)), "utf-8")
    if not policy.obeys_declared_encoding:
        if not mark and found != "utf-8":
            message = "The file is saved as UTF-16 or UTF-32 with no byte order mark, so the tool reads it as UTF-8."
            return data.decode(found, "replace"), Problem(0, 1, message)
        return data.decode(found, "replace"), None

    declaration = _DECLARATION.match(data[:1024].decode(found, "replace"))
    declared = _codec(declaration[1]) if declaration else None
    if declaration and declared and _width(declared) != _width(found):
        saved = _width(found) or "one byte a character, or as UTF-8"
        message = f"The file declares the encoding {declaration[1]}, but is saved as {saved}. Make the two agree."
        return data.decode(found, "replace"), Problem(*declaration.span(1), message)
    encoding = declared if declared and not _width(found) else found
    try:
        return data.decode(encoding), None
    except UnicodeDecodeError as error:
        text = data.decode(encoding, "replace")
        if encoding not in ("utf-8", "ascii"):
            return text, None
        at = len(data[: error.start].decode(encoding))
        message = (
            f"The byte 0x{data[error.start]:02X} is not {encoding.upper()}. "
            'Save the file as UTF-8, or name its encoding: <?xml version="1.0" encoding="windows-1252"?>.'
        )
        return text, Problem(at, at + 1, message)


def encode_as(text: str, old_data: bytes, old_text: str, policy: XmlPolicy) -> bytes | None:
    """An edited text in the encoding of the file that it came from; nothing if any other byte would change."""
    mark, marked = next(((mark, name) for mark, name in _MARKS if old_data.startswith(mark)), (b"", None))
    declared = _codec(declared_encoding(old_text) or "utf-8")
    for codec in filter(None, (marked, declared, "utf-8", policy.encoding, *(name for _, name in _UNMARKED))):
        with suppress(UnicodeError):
            if mark + old_text.encode(codec) == old_data:
                data = mark + text.encode(codec)
                return data if decode(data, policy)[0] == text else None
    return None


def _as_editors_guess(data: bytes, policy: XmlPolicy) -> str:
    """Columns must be those that an editor counts, or an edit of a closed file would land beside its place."""
    try:
        data.decode()
    except UnicodeDecodeError:
        return policy.encoding
    return "utf-8"


def declared_encoding(text: str) -> str | None:
    declaration = _DECLARATION.match(text)
    return declaration[1] if declaration else None


def unknown_encoding(text: str) -> Problem | None:
    """Every tool refuses a declared encoding that does not exist, even one that would not obey it."""
    declaration = _DECLARATION.match(text)
    if declaration and _codec(declaration[1]) is None:
        return Problem(*declaration.span(1), f"There is no encoding named '{declaration[1]}'.")
    return None


def _codec(declared: str) -> str | None:
    name = declared.lower().removeprefix("x-")
    try:
        codec = codecs.lookup(_ALIASES.get(name, name)).name
        b"<".decode(codec, "replace")
    except (LookupError, ValueError):
        return None
    return None if "escape" in codec or codec == "punycode" else codec


def _width(codec: str) -> str:
    return codec[:6].upper() if codec.startswith(("utf-16", "utf-32")) else ""
