"""A misspelled property that only its own assignments read, as in `<NoWran>$(NoWran);CS1591</NoWran>`."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.loading.reads import is_property, reads_of
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.names import NAMING
from targetlens.model import Code, Diagnostic, Kind
from targetlens.model.checks import BuildCheck
from targetlens.rules.context import Context
from targetlens.rules.names.nearby import nearby_texts
from targetlens.rules.names.typos import clear_typo_of
from targetlens.rules.names.usage import readers
from targetlens.rules.suggestions import maybe_change_to
from targetlens.syntax import Element


def _self_readers(top: Element) -> list[Element]:
    memo = top.block.memo
    if _self_readers not in memo:
        usage = NAMING.usage(top)
        is_possible = top.block.is_tidy and any(kind is Kind.PROPERTY for kind, _ in usage.sets & usage.reads)
        lines = filter(is_property, top.walk()) if is_possible else ()
        memo[_self_readers] = [each for each in lines if each.name.lower() in reads_of(each).every]
    found: list[Element] = memo[_self_readers]
    return found


def _find(context: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    names = NAMING.names(context)
    documents = [each for each, project in readers(context).items() if not project.is_library(each.path)]
    by_key: dict[str, list[Element]] = {}
    for line in (each for document in documents for top in document.elements for each in _self_readers(top)):
        by_key.setdefault(line.name.lower(), []).append(line)
    for key, lines in by_key.items():
        name = Kind.PROPERTY, lines[0].name
        if names.is_foreign(name) or not (meant := clear_typo_of(names, name)):
            continue
        mentions = re.compile(rf"(?i)(?<![\w-]){re.escape(key)}(?![\w-])").findall
        is_alone = sum(len(mentions(each.text)) for each in documents) == sum(
            len(mentions(it.span.text)) for it in lines
        )
        if is_alone and not any(map(mentions, nearby_texts(context))):
            yield from (_typo(each, meant) for each in lines)


def _typo(line: Element, meant: str) -> Diagnostic:
    whole = line.span
    matches = re.finditer(rf"(?i)(?:(?<=[</])|(?<=\$\()){re.escape(line.name)}(?![\w-])", whole.text)
    spans = [whole._replace(first=whole.first + each.start(), last=whole.first + each.end()) for each in matches]
    message = (
        f"Only its own assignment reads the property '{line.name}', so this has no effect. Did you mean '{meant}'?"
    )
    fix = maybe_change_to(meant, *spans)
    return Diagnostic.of(Code.MISSPELLED_NAME, line.name_span, message, fixes=[fix])


CHECK = BuildCheck(_find)
