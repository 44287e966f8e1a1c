"""Text for hovers, as Markdown or plain. What comes from a build file always stays text."""

import re
from collections.abc import Sequence

_SIGNIFICANT = re.compile(r"[\\`*_\[\]<>&~|#$!]|^[-+=]|(?<=\d)[.)](?=\s)|:(?=//)|(?<=www)\.|@")
_LONGEST_CODE = 400


def some(items: Sequence[str], most: int = 12, total: int | None = None) -> list[str]:
    """The first few, and how many more there are of a `total` that is by default all of them."""
    more = (len(items) if total is None else total) - most
    return [*items[:most], f"and {more:,} more"] if more > 0 else list(items)


class Page:
    def __init__(self, is_markdown: bool) -> None:
        self._is_markdown = is_markdown
        self._paragraphs: list[str] = []

    def text(self, text: str) -> str:
        line = " ".join(text.split())
        return _SIGNIFICANT.sub(r"\\\g<0>", line) if self._is_markdown else line

    def code(self, text: str) -> str:
        line = " ".join(text.split()) if "\n" in text or "\r" in text else text
        line = line[:_LONGEST_CODE] + "…" if len(line) > _LONGEST_CODE else line
        if not line.strip():
            return "(empty)"
        if not self._is_markdown:
            return line
        fence = "`" * (max(map(len, re.findall("`+", line)), default=0) + 1)
        return f"{fence} {line} {fence}" if len(fence) > 1 else f"`{line}`"

    def strong(self, markup: str) -> str:
        return f"**{markup}**" if self._is_markdown else markup

    def add(self, markup: str) -> None:
        if markup:
            self._paragraphs.append(markup)

    def add_list(self, items: list[str]) -> None:
        self.add("\n".join(f"- {item}" for item in items))

    def __str__(self) -> str:
        return "\n\n".join(self._paragraphs)
