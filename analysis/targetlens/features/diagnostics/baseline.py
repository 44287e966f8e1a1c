"""A record of known findings, so that a repository with old problems is told only of new ones."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from targetlens.host import Host
from targetlens.model import Diagnostic
from targetlens.syntax import PLAIN_TEXT
from targetlens.syntax.decoding import decode

VERSION = 1
_LONGEST_NAME = 200


class BaselineError(Exception):
    """The message completes a sentence that begins with the file's name."""


class Key(NamedTuple):
    """What tells a finding from others while lines come and go. `name` is the text that it marks."""

    file: str
    code: str
    target: str
    name: str


def key_of(diagnostic: Diagnostic, host: Host, folder: str) -> Key:
    span = diagnostic.span
    try:
        file = str(host.paths.relpath(host.real_path(span.path), host.real_path(folder)))
    except ValueError:  # on another drive
        file = span.path
    element = span.document.element_at(span.start + (span.text[:1] == "<"))
    top = element.top if element else None
    is_target = top is not None and top.local_name.lower() in ("target", "extension-point")
    target = (top.get("name") or top.get("Name") or "") if top and is_target else ""
    name = " ".join(span.text.split())[:_LONGEST_NAME]
    return Key(file.replace(host.paths.sep, "/"), str(diagnostic.code), target, name)


class Baseline:
    """Paths start from `folder`, which is the file's own."""

    def __init__(self, host: Host, folder: str, counts: Counter[Key]) -> None:
        self._host = host
        self._folder = folder
        self._counts = counts

    @classmethod
    def of(cls, host: Host, folder: str, diagnostics: Iterable[Diagnostic]) -> Baseline:
        return cls(host, folder, Counter(key_of(each, host, folder) for each in diagnostics))

    @classmethod
    def read(cls, host: Host, folder: str, data: bytes) -> Baseline:
        try:
            table = json.loads(decode(data, PLAIN_TEXT)[0])
        except (ValueError, RecursionError) as error:
            raise BaselineError(f"is not a baseline: {error}") from None
        if not isinstance(table, dict) or type(table.get("version")) is not int or "findings" not in table:
            raise BaselineError("is not a baseline: it lacks 'version' or 'findings'")
        if table["version"] != VERSION:
            raise BaselineError(f"has format version {table['version']}, and this targetlens reads only {VERSION}")
        if not isinstance(table["findings"], list):
            raise BaselineError("is damaged: 'findings' is not a list")
        counts: Counter[Key] = Counter()
        for number, finding in enumerate(table["findings"], 1):
            fields = finding if isinstance(finding, dict) else {}
            parts, count = [fields.get(name) for name in Key._fields], fields.get("count", 1)
            if not all(isinstance(each, str) for each in parts) or type(count) is not int or count < 1:
                raise BaselineError(f"is damaged: finding {number} needs {', '.join(Key._fields)} and a count above 0")
            counts[Key._make(parts)] += count
        return cls(host, folder, counts)

    def text(self) -> str:
        """One finding on each line, sorted, so that it reads well in a diff."""
        rows = [json.dumps({**key._asdict(), "count": count}) for key, count in sorted(self._counts.items())]
        findings = "[\n" + ",\n".join(f"    {row}" for row in rows) + "\n  ]" if rows else "[]"
        return f'{{\n  "version": {VERSION},\n  "findings": {findings}\n}}\n'

    def new_among(self, diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
        """Of several with one key, those past the recorded number."""
        left: Counter[Key] = Counter()
        for key, count in self._counts.items():
            left[self._comparable(key)] += count
        found = []
        for diagnostic in diagnostics:
            key = self._comparable(key_of(diagnostic, self._host, self._folder))
            left[key] -= 1
            if left[key] < 0:
                found.append(diagnostic)
        return found

    def _comparable(self, key: Key) -> Key:
        return key._replace(file=self._host.key(key.file))
