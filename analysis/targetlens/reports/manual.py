"""Each code's page of the manual, as Markdown."""

from __future__ import annotations

import re
import textwrap

from targetlens.model import Code

_WIDTH = 120


def explanation(code: Code) -> str:
    """Without a heading."""
    text = f"{code.summary} {code.advice}"
    paragraph = textwrap.fill(text, _WIDTH, break_long_words=False, break_on_hyphens=False)
    examples = (_example(name, diff) for name, diff in example_files(code).items())
    return "\n\n".join([paragraph, f"Usual severity: {code.severity.name.lower()}.", *examples]) + "\n"


def example_files(code: Code) -> dict[str, str]:
    """The diff of each file, by its name."""
    parts = re.split(r"(?m)^--- (.+)\n", code.example)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def _example(name: str, diff: str) -> str:
    if re.search(r"(?m)^[-+]", diff):
        return f"`{name}`\n\n```diff\n{diff}```"
    language = "xml" if diff.lstrip().startswith("<") else "text"
    return f"`{name}`\n\n```{language}\n{textwrap.dedent(diff)}```"
