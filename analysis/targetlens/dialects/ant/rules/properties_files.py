"""Mistakes in the lines of a properties file: a key given twice, a wrong sigil, a misspelled `true` or `false`."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.ant.loading.properties_file import PropertyLine, entries
from targetlens.dialects.ant.project import AntProject
from targetlens.dialects.ant.rules.names import SIGILS
from targetlens.model import Code, Diagnostic, Kind, Related
from targetlens.model.checks import BuildCheck
from targetlens.rules.boolean_typos import boolean_typo
from targetlens.rules.context import Context
from targetlens.rules.names.sigils import Text, misbraced, miswritten
from targetlens.rules.names.usage import readers
from targetlens.syntax import Document, Value


def _find(context: Context[AntProject]) -> Iterator[Diagnostic]:
    for document in (each for each in readers(context) if each.root is None and each.policy.form == "plain"):
        seen: dict[str, PropertyLine] = {}
        for line in entries(document):
            if (earlier := seen.get(line.key)) and earlier.value != line.value and line.key[:1].isalpha():
                yield _repeated(document, earlier, line)
            seen[line.key] = line
            span = document.span(*line.value_range)
            yield from boolean_typo(span.text, span)
            if "$" in span.text or "{" in span.text:
                value = Value(span.text, span)
                found = (*miswritten(value, Text.FOREIGN, "{}", {"$": Kind.PROPERTY}), *misbraced(value, Text.FOREIGN))
                # Other programs read such files too, but only Ant's own syntax can mean the value of a path.
                is_path = "/" in span.text and " " not in span.text and "://" not in span.text
                judged = (
                    each._replace(text=Text.PLAIN) if is_path and not each.name.isupper() else each for each in found
                )
                yield from SIGILS.judge(context, (each for each in judged if each.name != line.key))


def _repeated(document: Document, earlier: PropertyLine, line: PropertyLine) -> Diagnostic:
    first = document.span(*earlier.key_range)
    message = f"'{line.key}' is also given in line {first.line}, whose value this replaces. Remove or rename one."
    return Diagnostic.of(
        Code.DUPLICATE_ITEM, document.span(*line.key_range), message, [Related(first, "The first one is here")]
    )


CHECK = BuildCheck(_find)
