"""Finding a name in all the text files under some folders, whatever their kind."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from html import escape
from itertools import chain, islice

from targetlens.limits import LimitError
from targetlens.syntax import Document, Span, XmlPolicy
from targetlens.syntax.decoding import decode
from targetlens.workspace.discovery import every_file
from targetlens.workspace.workspace import Workspace

# Of one folder. A file that is opened alone may lie in the home folder.
MOST_FILES = 100_000
_ANY_TEXT = XmlPolicy(form="plain", encoding="latin-1")
_BINARY = re.compile(
    r"(?i)\.(?:7z|a|bin|bmp|bz2|class|dll|dylib|ear|exe|gif|gz|ico|iso|jar|jpe?g|lib|mp[34]|msi|nupkg|o|pdb|pdf|png|pyc"
    r"|so|tar|tgz|ttf|war|woff2?|xz|zip)\Z"
)
_ESCAPES = ("&#{};", "\\u{:04x}", "\\u{:04X}")
_CONTINUATION = r"(?:\\(?:\r\n?|\n)[ \t\f]*)"
# `-Dname=…` and `-name` count; `re-name`, `name-2` and `name.txt` are other words. `prefix.name` may be the same name.
_BEFORE = r"(?:(?<=[-/]D)|(?<!\w)(?<!\w-))"
_AFTER = r"(?!\w|[-.]\w)"


class TextSearch:
    """Whole words, in unsaved buffers and on the disk as it is now. `unread` gets what was not searched in full."""

    def __init__(self, workspace: Workspace, names: Iterable[str], ignores_case: bool) -> None:
        self.unread: list[str] = []
        self._workspace = workspace
        spellings = sorted({each for name in names for each in _spellings(name)}, key=lambda each: (-len(each), each))
        self._needles = [each.lower() for each in spellings]
        words = "|".join(f"{_CONTINUATION}*".join(map(re.escape, each)) for each in spellings)
        # In `%(name.Extension)` the dot ends the name.
        pattern = rf"{_BEFORE}(?:{words}){_AFTER}|(?<=%\()(?:{words})(?=\.)"
        self._pattern = re.compile(pattern, re.IGNORECASE if ignores_case else 0)

    def everywhere(self, folders: Iterable[str], paths: Iterable[str]) -> Iterator[list[Span]]:
        """The matches of each file that has any, among the paths and under the folders."""
        workspace, seen = self._workspace, set()
        for path in chain(paths, *map(self._files_under, folders)):
            workspace.checkpoint()
            if (key := workspace.host.key(path)) not in seen:
                seen.add(key)
                if found := self._in_file(path):
                    yield found

    def _files_under(self, folder: str) -> Iterator[str]:
        every = every_file(self._workspace.host, folder, lambda path, _: self.unread.append(path))
        texts = (each for each in every if not _BINARY.search(each))
        yield from islice(texts, MOST_FILES)
        if next(texts, None):
            self.unread.append(folder)

    def _in_file(self, path: str) -> list[Span]:
        text = self._text(path)
        joined = re.sub(_CONTINUATION, "", text).lower()
        if "\0" in text or not any(each in joined for each in self._needles):
            return []
        document = Document(path, text, _ANY_TEXT)
        return [document.span(*each.span()) for each in self._pattern.finditer(text)]

    def _text(self, path: str) -> str:
        host = self._workspace.host
        if buffer := self._workspace.files.buffer(path):
            return buffer.text
        try:
            return decode(host.read(path), _ANY_TEXT)[0] if host.is_file(path) else ""
        except (OSError, LimitError):
            self.unread.append(path)
            return ""


def _spellings(name: str) -> set[str]:
    """As it is, in XML, and in a properties file."""
    escaped = ("".join(each if each.isascii() else form.format(ord(each)) for each in name) for form in _ESCAPES)
    return {name, escape(name, quote=False), *escaped}
