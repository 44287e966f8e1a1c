"""A misspelled `true` or `false` that Ant or NAnt keeps in a property, or compares with one."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.model import Code, Diagnostic
from targetlens.model.checks import ElementCheck
from targetlens.model.project import Project
from targetlens.rules.context import Context
from targetlens.rules.suggestions import change_to
from targetlens.syntax import Element, Span

_TYPO = re.compile(r"""=\s*["']([Tt](?:ure|reu|rrue|ruee)|[Ff](?:lase|asle|ales|alsee|lse))["']""")


def _find(_: Context[Project], top: Element) -> Iterator[Diagnostic]:
    for element in top.walk() if _TYPO.search(top.block.text) else ():
        for key in ("value", "default", "else", "arg1", "arg2"):
            if text := element.get(key):
                yield from boolean_typo(text, element.value_span(key))


def boolean_typo(text: str, span: Span) -> Iterator[Diagnostic]:
    if _TYPO.fullmatch(f'="{text}"'):
        meant = "true" if text[0] in "Tt" else "false"
        message = f"'{text}' is neither true nor false to whatever tests it. Did you mean '{meant}'?"
        yield Diagnostic.of(Code.INVALID_VALUE, span, message, (), [change_to(meant, span)])


CHECK = ElementCheck(_find, uses_values=False)
